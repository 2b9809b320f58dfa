//! Aberth's iteration in doubles on the secular form of a polynomial, after Bini and Robol.
//!
//! With nodes `bᵢ` and Durand–Kerner corrections `Wᵢ = f(bᵢ)/∏(bᵢ − bⱼ)`, a monic `f` is `∏(z − bⱼ)·(1 + Σ Wᵢ/(z − bᵢ))`.
//! Only the `f(bᵢ)` need high precision, and the nearer the nodes are to the roots, the better the form is conditioned.
//! So each round iterates until rounding errors take over, and then makes the points that it reached the new nodes.

use num_complex::Complex64 as Complex;
use premas_algebra::{ComplexBall, UniPoly};
use premas_cluster::{Cancel, Cancelled, Error, Executor, Shared, Task};

use super::Root;
use super::disc::isolation;
use super::scaling::{Scaled, exp2, exponent};
use super::values::{Evaluate, Value};

/// Nodes stay within this many binary orders of 1, so that no product of a few distances leaves the range of doubles.
const RANGE: i64 = 150;
/// Iterations in a round.
const SWEEPS: usize = 12;
/// A node whose correction is relatively smaller than this stays where it is.
const SETTLED: f64 = 1.0 / (1u64 << 49) as f64;
/// Points that one job evaluates.
const POINTS_A_JOB: usize = 32;
/// A round with fewer steps of Horner's rule than this is not worth sending out.
const LEAST_SHARED_STEPS: usize = 50_000;

/// A point near each root, and the roots that are isolated.
type Approximation = (Vec<ComplexBall>, Vec<Option<Root>>);

/// `None` if the roots do not fit into doubles.
pub(super) fn approximate(
    poly: &UniPoly,
    circles: &[(f64, f64)],
    executor: &mut Executor,
) -> Result<Option<Approximation>, Error> {
    if circles.iter().any(|(size, _)| size.is_finite() && size.abs() > RANGE as f64 - 20.0) {
        return Ok(None);
    }
    let on_circle = |&(size, angle): &(f64, f64)| Complex { re: angle.cos(), im: angle.sin() }.scale(size.exp2());
    let mut nodes: Vec<Complex> = circles.iter().map(|circle| on_grid(on_circle(circle))).collect();
    let mut values = vec![Value { bits: 64, ..Value::default() }; nodes.len()];
    let mut moved: Vec<usize> = (0..nodes.len()).collect();
    let cancel = executor.cancel_token();
    let shared = Shared::new(poly.clone());
    let mut weights = Vec::new();
    for round in 0.. {
        let points: Vec<_> = moved.iter().map(|&index| (nodes[index], values[index].bits + 60)).collect();
        let task = |points: &[(Complex, u32)]| Task { input: points.to_vec(), cost: points.len() as f64 };
        let least_points = LEAST_SHARED_STEPS as f64 / nodes.len() as f64;
        let found = executor.map_if_costly::<Evaluate>(
            &shared,
            points.chunks(POINTS_A_JOB).map(task).collect(),
            least_points,
        )?;
        let found = found.into_iter().flatten();
        moved.iter().zip(found).for_each(|(&index, value)| values[index] = value);
        weights = (0..nodes.len()).map(|index| weight(&nodes, index, &values[index])).collect();
        let reached = iterate(&nodes, &weights, &cancel)?;
        moved = advance(&mut nodes, &reached, round < 50 + reached.len());
        tracing::trace!(round, moved = moved.len(), "secular round");
        if moved.is_empty() {
            break;
        }
    }
    let points = nodes.iter().map(|node| ComplexBall::from_f64(node.re, node.im)).collect();
    Ok(Some((points, isolated(&nodes, &weights, &values))))
}

/// Rounds both parts to one unit, which keeps exact arithmetic on the point short.
fn on_grid(point: Complex) -> Complex {
    if point.size() == 0.0 {
        return Complex::default();
    }
    let (unit, shift) = point.split();
    let round = |part: f64| (part * exp2(52)).round() * exp2(shift - 52) + 0.0;
    Complex { re: round(unit.re), im: round(unit.im) }
}

/// Moves the nodes that have somewhere new to go, keeping all distinct, and lists them.
fn advance(nodes: &mut [Complex], reached: &[Complex], allowed: bool) -> Vec<usize> {
    let mut moved = Vec::new();
    for (index, &point) in reached.iter().enumerate().filter(|_| allowed) {
        let point = on_grid(point);
        if (point - nodes[index]).size() > SETTLED * point.size() && !nodes.contains(&point) {
            nodes[index] = point;
            moved.push(index);
        }
    }
    moved
}

/// `Wᵢ` as a mantissa and an exponent, with a relative error of a few roundings for each node.
fn weight(nodes: &[Complex], index: usize, value: &Value) -> (Complex, i64) {
    if value.mantissa.size() == 0.0 {
        return (Complex::default(), ComplexBall::LOG_OF_ZERO);
    }
    let (mut product, mut shift) = (Complex::ONE, 0);
    for others in nodes[..index].chunks(4).chain(nodes[index + 1..].chunks(4)) {
        let factor = others.iter().fold(Complex::ONE, |factor, &other| factor * (nodes[index] - other));
        let (unit, more) = (product * factor).split();
        (product, shift) = (unit, shift + more);
    }
    let (unit, more) = value.mantissa.over(product).split();
    (unit, value.exponent - shift + more)
}

/// Aberth's iteration from the nodes, for each point until its value is lost in rounding errors.
fn iterate(nodes: &[Complex], weights: &[(Complex, i64)], cancel: &Cancel) -> Result<Vec<Complex>, Cancelled> {
    let excess = weights.iter().map(|weight| weight.1 - RANGE).max().unwrap_or(0).max(0);
    let constant = Complex::ONE.scale(exp2(-excess));
    let scaled =
        |&(unit, shift): &(Complex, i64)| unit.scale(if shift - excess < -600 { 0.0 } else { exp2(shift - excess) });
    let weights: Vec<Complex> = weights.iter().map(scaled).collect();
    let mut table = Table::new(nodes, &weights);
    let mut points = nodes.to_vec();
    let is_open = |&index: &usize| weights[index].size() > SETTLED / 8.0 * nodes[index].size() * constant.re;
    let mut open: Vec<usize> = (0..nodes.len()).filter(is_open).collect();
    for _ in 0..SWEEPS {
        cancel.check()?;
        open.retain(|&index| {
            // f = h·∏(z − bⱼ) over the other nodes, where h = (z − bᵢ)·(1 + Σ Wⱼ/(z − bⱼ)) + Wᵢ.
            let (point, sums) = (points[index], table.sums(index, points[index]));
            let (offset, series) = (point - nodes[index], constant + sums.series);
            let value = offset * series + weights[index];
            let noise = 4.0 * f64::EPSILON * (offset.size() * (constant.re + sums.bound) + weights[index].size());
            let step = value.over(series - offset * sums.slope + value * sums.repulsion);
            let next = point - step;
            if value.size() <= noise || !next.is_finite() || exponent(next.size()).abs() > RANGE {
                return false;
            }
            points[index] = next;
            table.set_point(index, next);
            step.size() > f64::EPSILON * next.size()
        });
    }
    Ok(points)
}

const WIDTH: usize = 4;

/// Nodes, weights and current points, in groups that fill vector registers.
struct Table(Vec<[[f64; WIDTH]; 6]>);

/// Sums over the other nodes.
struct Sums {
    /// `Σ Wⱼ/(z − bⱼ)`, minus its derivative, and the sum of its terms' sizes.
    series: Complex,
    slope: Complex,
    bound: f64,
    /// `Σ 1/(z − bⱼ) − 1/(z − zⱼ)`.
    repulsion: Complex,
}

impl Table {
    /// Stands for a node that takes no part: far away, and without weight.
    const ABSENT: [f64; 6] = [1e60, 0.0, 0.0, 0.0, 1e60, 0.0];

    fn new(nodes: &[Complex], weights: &[Complex]) -> Self {
        let mut table = Self(vec![Self::ABSENT.map(|value| [value; WIDTH]); nodes.len().div_ceil(WIDTH)]);
        for (index, (node, weight)) in nodes.iter().zip(weights).enumerate() {
            table.exchange(index, [node.re, node.im, weight.re, weight.im, node.re, node.im]);
        }
        table
    }

    fn exchange(&mut self, index: usize, entry: [f64; 6]) -> [f64; 6] {
        std::array::from_fn(|field| std::mem::replace(&mut self.0[index / WIDTH][field][index % WIDTH], entry[field]))
    }

    fn set_point(&mut self, index: usize, point: Complex) {
        let group = &mut self.0[index / WIDTH];
        (group[4][index % WIDTH], group[5][index % WIDTH]) = (point.re, point.im);
    }

    fn sums(&mut self, index: usize, z: Complex) -> Sums {
        let own = self.exchange(index, Self::ABSENT);
        let mut totals = [[0.0; WIDTH]; 7];
        for [node_re, node_im, weight_re, weight_im, point_re, point_im] in &self.0 {
            for k in 0..WIDTH {
                let to_node = Complex { re: z.re - node_re[k], im: node_im[k] - z.im };
                let to_point = Complex { re: z.re - point_re[k], im: point_im[k] - z.im };
                let norms = [to_node, to_point].map(|distance| distance.re * distance.re + distance.im * distance.im);
                let both = 1.0 / (norms[0] * norms[1]);
                let inverse = to_node.scale(norms[1] * both);
                let term = Complex { re: weight_re[k], im: weight_im[k] } * inverse;
                let (slope, repulsion) = (term * inverse, inverse - to_point.scale(norms[0] * both));
                let parts =
                    [term.re, term.im, slope.re, slope.im, repulsion.re, repulsion.im, term.re.abs() + term.im.abs()];
                totals.iter_mut().zip(parts).for_each(|(total, part)| total[k] += part);
            }
        }
        self.exchange(index, own);
        let total = totals.map(|parts| parts.iter().sum::<f64>());
        let pair = |first: usize| Complex { re: total[first], im: total[first + 1] };
        Sums { series: pair(0), slope: pair(2), repulsion: pair(4), bound: total[6] }
    }
}

/// The roots that Gerschgorin's theorem isolates: the discs of radius `d·|Wᵢ|` around the nodes hold all the roots, and
/// one that meets no other holds exactly one. A disc that meets the real axis is first made symmetric about it, so that
/// its single root is its own conjugate.
fn isolated(nodes: &[Complex], weights: &[(Complex, i64)], values: &[Value]) -> Vec<Option<Root>> {
    let disc = |(&node, &(unit, shift)): (&Complex, &(Complex, i64))| {
        // The factor 2 covers the size's √2 and all rounding errors.
        let radius = 2.0 * nodes.len() as f64 * unit.size() * exp2(shift.max(-900));
        let radius = if unit.is_finite() { radius } else { f64::INFINITY };
        if node.im.abs() <= radius { (Complex { im: 0.0, ..node }, 2.0 * radius) } else { (node, radius) }
    };
    let discs: Vec<(Complex, f64)> = nodes.iter().zip(weights).map(disc).collect();
    let root = |(index, &(center, radius)): (usize, &(Complex, f64))| {
        let others = discs[..index].iter().chain(&discs[index + 1..]);
        let gap = others.map(|&(other, reach)| 0.99 * (center - other).size() - reach).fold(exp2(RANGE), f64::min);
        let radius = if radius == 0.0 { ComplexBall::LOG_OF_ZERO } else { exponent(radius) + 1 };
        let (center, clearance) = (ComplexBall::from_f64(center.re, center.im), exponent(gap));
        let root = Root { center, radius, clearance, bits: values[index].bits };
        (gap > 0.0 && radius + isolation(nodes.len()) <= clearance).then_some(root)
    };
    discs.iter().enumerate().map(root).collect()
}
