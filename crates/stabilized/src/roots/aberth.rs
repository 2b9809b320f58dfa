//! All roots of a monic polynomial with ball coefficients, by the Durand–Kerner–Aberth iteration.

use premas_algebra::{Ball, ComplexBall};
use premas_cluster::{Cancel, Cancelled};

/// The precision of the first stage, and of whatever only steers the iteration.
const ROUGH_BITS: u32 = 64;

/// Approximate roots, as exact points, each moved until the polynomial's value there cannot be told from zero.
pub(super) fn approximate_roots(f: &[Ball], bits: u32, cancel: &Cancel) -> Result<Vec<ComplexBall>, Cancelled> {
    let zeros = f.iter().take_while(|coefficient| coefficient.is_zero()).count();
    let f = &f[zeros..];
    let mut roots = starting_points(f);
    let mut stage = ROUGH_BITS.min(bits);
    loop {
        iterate(f, &mut roots, stage, cancel)?;
        if stage == bits {
            break;
        }
        stage = (2 * stage).min(bits);
    }
    roots.extend(vec![ComplexBall::zero(); zeros]);
    Ok(roots)
}

/// Boxes of which each connected group of `m` holds `m` roots, for every polynomial in the balls.
pub(super) fn enclose_roots(f: &[Ball], bits: u32, cancel: &Cancel) -> Result<Vec<ComplexBall>, Cancelled> {
    let zeros = f.iter().take_while(|coefficient| coefficient.is_zero()).count();
    let points = approximate_roots(&f[zeros..], bits, cancel)?;
    let f = complex(&f[zeros..], bits);
    let mut boxes = smith_boxes(&f, &points, bits, cancel)?;
    let spread = spread_clusters(&f, &points, &boxes, bits);
    if spread != points {
        let width = |boxes: &[ComplexBall]| boxes.iter().map(|found| i128::from(found.log2_radius())).sum::<i128>();
        boxes = std::cmp::min_by_key(boxes, smith_boxes(&f, &spread, bits, cancel)?, |boxes| width(boxes));
    }
    boxes.extend(vec![ComplexBall::zero(); zeros]);
    Ok(boxes)
}

/// `|f(z)| / ∏ |z − other|`.
fn correction<'a>(
    f: &[ComplexBall],
    z: &ComplexBall,
    others: impl Iterator<Item = &'a ComplexBall>,
    bits: u32,
) -> Ball {
    let distances = others.map(|other| z.sub(other, ROUGH_BITS).abs(ROUGH_BITS));
    distances.fold(z.evaluate(f, bits).abs(ROUGH_BITS), |quotient, distance| quotient.div(&distance, ROUGH_BITS))
}

/// Covers of Smith's discs around any distinct points, whose radii are the degree times Durand and Kerner's corrections.
fn smith_boxes(
    f: &[ComplexBall],
    points: &[ComplexBall],
    bits: u32,
    cancel: &Cancel,
) -> Result<Vec<ComplexBall>, Cancelled> {
    let degree = Ball::from_f64(points.len() as f64);
    let cover = |(i, point): (usize, &ComplexBall)| {
        let correction = correction(f, point, points[..i].iter().chain(&points[i + 1..]), bits);
        cancel.check().map(|()| point.clone().widened(&correction.mul(&degree, ROUGH_BITS)))
    };
    points.iter().enumerate().map(cover).collect()
}

/// Points that lie too close make their discs huge. Each cluster's are put on a circle as wide as the cluster is.
fn spread_clusters(f: &[ComplexBall], points: &[ComplexBall], boxes: &[ComplexBall], bits: u32) -> Vec<ComplexBall> {
    let mut spread = points.to_vec();
    let mut unseen: Vec<usize> = (0..points.len()).collect();
    while let Some(first) = unseen.pop() {
        let mut cluster = vec![first];
        cluster.extend(
            unseen.extract_if(.., |i| boxes[*i].contains(&points[first]) && boxes[first].contains(&points[*i])),
        );
        if cluster.len() == 1 {
            continue;
        }
        let count = cluster.len() as f64;
        let sum = cluster.iter().fold(ComplexBall::zero(), |sum, &i| sum.add(&points[i], bits));
        let center = sum.div(&ComplexBall::from_f64(count, 0.0), bits).mid_ball();
        let others = (0..points.len()).filter(|i| !cluster.contains(i)).map(|i| &points[i]);
        let log_radius = correction(f, &center, others, bits).log2_size() / count;
        if log_radius.is_finite() {
            for (&i, offset) in cluster.iter().zip(circle(cluster.len(), log_radius, 0.0)) {
                spread[i] = center.add(&offset, bits).mid_ball();
            }
        }
    }
    spread
}

fn circle(count: usize, log_radius: f64, phase: f64) -> impl Iterator<Item = ComplexBall> {
    (0..count).map(move |k| {
        let (angle, scale) = (std::f64::consts::TAU * k as f64 / count as f64 + phase, log_radius.fract().exp2());
        ComplexBall::from_f64(scale * angle.cos(), scale * angle.sin()).mul_2exp(log_radius.trunc() as i64)
    })
}

pub(super) fn complex(f: &[Ball], bits: u32) -> Vec<ComplexBall> {
    f.iter().map(|coefficient| coefficient.round(bits).into()).collect()
}

pub(super) fn derivative(f: &[Ball], bits: u32) -> Vec<Ball> {
    f.iter().zip(0u32..).skip(1).map(|(coefficient, k)| coefficient.mul(&Ball::from_f64(k.into()), bits)).collect()
}

/// Points on circles whose radii the upper hull of the coefficients' sizes gives (Bini).
fn starting_points(f: &[Ball]) -> Vec<ComplexBall> {
    let slope = |(i, a): (usize, f64), (j, b): (usize, f64)| (b - a) / (j - i) as f64;
    let mut hull: Vec<(usize, f64)> = Vec::new();
    for corner in f.iter().map(Ball::log2_size).enumerate().filter(|(_, size)| size.is_finite()) {
        while matches!(hull[..], [.., before, last] if slope(before, last) <= slope(last, corner) + 0.01) {
            hull.pop();
        }
        hull.push(corner);
    }
    // The phase breaks the symmetry about the real axis, which the iteration would never leave.
    let along = |edge: &[(usize, f64)]| circle(edge[1].0 - edge[0].0, -slope(edge[0], edge[1]), 0.7 + edge[0].0 as f64);
    hull.windows(2).flat_map(along).collect()
}

fn iterate(f: &[Ball], roots: &mut [ComplexBall], bits: u32, cancel: &Cancel) -> Result<(), Cancelled> {
    let (values, slopes) = (complex(f, bits), complex(&derivative(f, bits), bits));
    let mut doubles: Vec<_> = roots.iter().map(ComplexBall::to_f64).collect();
    let mut moving: Vec<usize> = (0..roots.len()).collect();
    // A cluster is approached at about one bit a sweep.
    for _ in 0..100 + bits as usize + roots.len() {
        let mut still_moving = Vec::new();
        for i in moving {
            cancel.check()?;
            let powers = roots[i].powers(values.len(), bits);
            let value = ComplexBall::dot(&powers, &values, bits);
            if value.contains_zero() {
                continue;
            }
            let mut slope = ComplexBall::dot(&powers, &slopes, bits);
            slope.sub_mul(&value, &repulsion(roots, &doubles, i), bits);
            let step = value.mid_ball().div(&slope.mid_ball(), bits);
            if step.is_finite() {
                roots[i] = roots[i].sub(&step.mid_ball(), bits).mid_ball();
                doubles[i] = roots[i].to_f64();
                still_moving.extend((step.log2_above() > roots[i].log2_above() - i64::from(bits) + 2).then_some(i));
            }
        }
        moving = still_moving;
        if moving.is_empty() {
            break;
        }
    }
    Ok(())
}

/// `Σⱼ 1/(zᵢ − zⱼ)`, in doubles wherever they tell the two points apart.
fn repulsion(roots: &[ComplexBall], doubles: &[(f64, f64)], i: usize) -> ComplexBall {
    let (x, y) = doubles[i];
    let (mut re, mut im, mut close) = (0.0, 0.0, ComplexBall::zero());
    for (j, (u, v)) in doubles.iter().enumerate().filter(|&(j, _)| j != i) {
        let norm = (x - u) * (x - u) + (y - v) * (y - v);
        if norm.is_normal() && norm > 1e-16 * (x * x + y * y) {
            (re, im) = (re + (x - u) / norm, im - (y - v) / norm);
        } else {
            let term = roots[i].sub(&roots[j], ROUGH_BITS).inverse(ROUGH_BITS);
            close = if term.is_finite() { close.add(&term, ROUGH_BITS) } else { close };
        }
    }
    close.add(&ComplexBall::from_f64(re, im), ROUGH_BITS).mid_ball()
}

#[cfg(test)]
mod tests {
    use premas_algebra::Rng;

    use super::*;

    fn with_roots(roots: &[Ball], bits: u32) -> Vec<Ball> {
        roots.iter().fold(vec![Ball::one()], |f, root| {
            let mut product = [&[Ball::zero()], &f[..]].concat();
            product.iter_mut().zip(&f).for_each(|(sum, coefficient)| sum.sub_mul(root, coefficient, bits));
            product
        })
    }

    #[test]
    fn roots_of_all_sizes_get_a_box_each() {
        let mut rng = Rng::new(3);
        for degree in 1..12 {
            let mut roots: Vec<_> =
                (0..degree).map(|_| Ball::from_f64(rng.unit() - 0.5).mul_2exp(rng.between(-3, 3).pow(7))).collect();
            roots.extend([Ball::zero(), roots[0].add(&roots[0].mul_2exp(-100), 400)]);
            let boxes = enclose_roots(&with_roots(&roots, 400), 400, &Cancel::never()).unwrap();
            for root in roots {
                assert_eq!(boxes.iter().filter(|found| found.contains(&root.clone().into())).count(), 1);
            }
        }
    }

    #[test]
    fn a_blurred_double_root_gets_boxes_as_wide_as_the_square_root_of_the_blur() {
        let f = [Ball::one().widened(&Ball::from_f64(1e-12)), Ball::from_f64(-2.0), Ball::one()];
        let boxes = enclose_roots(&f, 128, &Cancel::never()).unwrap();
        assert!(boxes.iter().all(|found| found.re.rad().to_f64() < 1e-5));
        for (re, im) in [(1.0 + 1e-6, 0.0), (1.0 - 1e-6, 0.0), (1.0, 1e-6), (1.0, -1e-6)] {
            assert!(boxes.iter().any(|found| found.contains(&ComplexBall::from_f64(re, im))));
        }
    }
}
