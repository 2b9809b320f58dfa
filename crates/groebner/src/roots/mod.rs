//! Isolates all complex roots of a squarefree integer polynomial.
//!
//! Durand–Kerner–Aberth iteration runs in doubles as far as they go, and in higher precision on the roots that are left.

mod aberth;
mod complex;
mod secular;
mod values;

use premas_algebra::{ComplexBall, UniPoly};
use premas_cluster::Executor;
use serde::{Deserialize, Serialize};

use crate::Error;
pub(crate) use values::{Evaluate, value_at};

/// A disc that holds one root and is far from all the others. Lengths are binary logarithms.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Root {
    /// Exact, and real just if the root is.
    pub center: ComplexBall,
    pub radius: i64,
    /// No other root is this near the centre. It exceeds the radius by [`isolation`] or more.
    pub clearance: i64,
    /// A precision that is enough to evaluate the polynomial near the root.
    pub bits: u32,
}

/// The logarithm of a ratio of clearance to radius from which Newton's method converges at once.
fn isolation(degree: usize) -> i64 {
    i64::from(degree.ilog2()) + 5
}

impl Root {
    pub fn is_real(&self) -> bool {
        self.center.im.is_zero()
    }

    /// The correct bits that tell this root well from its neighbours.
    pub fn parting_bits(&self) -> u32 {
        (self.center.log2_above() - self.clearance + 12).clamp(0, 1 << 24) as u32
    }

    /// Whether any root of the polynomial that lies in `ball` must be this one.
    pub fn owns(&self, ball: &ComplexBall) -> bool {
        ball.sub(&self.center, 32).log2_above() <= self.clearance
    }

    /// Whether this is a root of `factor`, which divides the polynomial.
    ///
    /// A polynomial `h` of degree `d` has a root within `d·|h/h′|` of any point. That is inside the clearance only if
    /// the root is this one, and the isolation is wide enough for the converse.
    pub fn is_root_of(&self, factor: &UniPoly) -> bool {
        factor.degree() > 0 && newton_radius(factor, &factor.derivative(), &self.center, self.bits) <= self.clearance
    }

    /// A ball around the root, found by Newton's method with `bits` more than evaluation loses.
    pub fn enclosure(&mut self, poly: &UniPoly, derivative: &UniPoly, bits: u32) -> ComplexBall {
        let size = self.center.log2_above();
        let mut point = self.center.clone();
        let mut radius = self.radius;
        let mut accuracy = size.saturating_sub(radius).clamp(8, bits.max(8).into()) as u32;
        while radius > size - i64::from(bits) && radius > ComplexBall::LOG_OF_ZERO {
            accuracy = accuracy.saturating_mul(2);
            let precision = self.bits + accuracy;
            let value = poly.evaluate_at_center(&point, precision);
            let slope = derivative.evaluate_at_center(&point, precision);
            let step = value.div(&slope, accuracy + 32);
            let bound = if step.is_zero() { ComplexBall::LOG_OF_ZERO } else { step.log2_above() + degree_bits(poly) };
            let disc = point.clone().widened(&power_of_two(bound));
            if bound < radius && self.owns(&disc) {
                (self.center, self.radius, radius) = (point.clone(), bound, bound);
            }
            if step.is_finite() {
                point = point.sub(&step, accuracy + 32).mid_ball();
            }
        }
        let error = power_of_two(self.radius);
        if self.is_real() { self.center.re.clone().widened(&error).into() } else { self.center.clone().widened(&error) }
    }
}

fn power_of_two(exponent: i64) -> premas_algebra::Ball {
    let one = premas_algebra::Ball::one();
    if exponent <= ComplexBall::LOG_OF_ZERO { Default::default() } else { one.mul_2exp(exponent) }
}

fn degree_bits(poly: &UniPoly) -> i64 {
    poly.degree().next_power_of_two().ilog2().into()
}

/// The logarithm of a distance from `point` within which `poly` has a root.
fn newton_radius(poly: &UniPoly, derivative: &UniPoly, point: &ComplexBall, bits: u32) -> i64 {
    let (value, slope) = (value_at(poly, point, 16, bits).0, value_at(derivative, point, 16, bits).0);
    if value.is_zero() { ComplexBall::LOG_OF_ZERO } else { value.div(&slope, 32).log2_above() + degree_bits(poly) }
}

/// The real roots, and one of each conjugate pair. The degree is at least 1.
pub(crate) fn isolate(poly: &UniPoly, executor: &mut Executor) -> Result<Vec<Root>, Error> {
    let circles = starting_circles(poly);
    let (points, mut roots) = match secular::approximate(poly, &circles, executor)? {
        Some(found) => found,
        None => (aberth::starting_points(&circles), vec![None; poly.degree()]),
    };
    aberth::complete(poly, points, &mut roots, &executor.cancel_token())?;
    Ok(roots.into_iter().flatten().filter(|root| !root.center.im.is_negative()).collect())
}

/// A ball around each root of a squarefree polynomial, with `bits` correct bits. Real roots have real balls.
pub fn complex_roots(poly: &UniPoly, bits: u32, executor: &mut Executor) -> Result<Vec<ComplexBall>, Error> {
    let (derivative, cancel, mut balls) = (poly.derivative(), executor.cancel_token(), Vec::new());
    for mut root in if poly.degree() == 0 { Vec::new() } else { isolate(poly, executor)? } {
        cancel.check()?;
        let ball = root.enclosure(poly, &derivative, bits + 2);
        balls.extend((!root.is_real()).then(|| ball.conjugate()));
        balls.push(ball);
    }
    Ok(balls)
}

/// A first guess at each root, as the binary logarithm of its modulus and its argument.
///
/// Each edge of the Newton polygon gives a circle with as many points as it is long. The root 0 has the logarithm −∞.
fn starting_circles(poly: &UniPoly) -> Vec<(f64, f64)> {
    let mut hull: Vec<(f64, f64)> = Vec::new();
    for (power, value) in poly.coefficients().iter().enumerate().filter(|(_, value)| !value.is_zero()) {
        let shift = value.bits().saturating_sub(53);
        let (x, y) = (power as f64, (value >> shift).to_f64().abs().log2() + shift as f64);
        while let [.., a, b] = hull[..]
            && (b.1 - a.1) * (x - a.0) <= (y - a.1) * (b.0 - a.0)
        {
            hull.pop();
        }
        hull.push((x, y));
    }
    let mut guesses = vec![(f64::NEG_INFINITY, 0.0); hull[0].0 as usize];
    for edge in hull.windows(2) {
        let count = edge[1].0 - edge[0].0;
        // Turning each circle by the golden angle spreads short edges out, and breaks the symmetry about the real axis.
        let turn = |index: usize| (index as f64 + 0.23 + 0.381966 * edge[0].0) / count * std::f64::consts::TAU;
        guesses.extend((0..count as usize).map(|index| ((edge[0].1 - edge[1].1) / count, turn(index))));
    }
    guesses
}

#[cfg(test)]
mod tests;
