//! Boxes in complex space: merging those that overlap, and finding the digits that keep the others disjoint in print.

use premas_algebra::{Ball, ComplexBall};

use crate::{Solution, Solutions};

const SAMPLED_BOXES: usize = 256;

/// A linear map from complex space to a line. Boxes that meet have images that meet, so a sweep along the line finds them.
#[derive(Clone)]
pub struct Projection {
    /// Of the real and the imaginary part of each coordinate.
    weights: Vec<[f64; 2]>,
    /// Each radius grows by this part of its centre.
    slack: f64,
}

impl Projection {
    /// Any positive sizes give a valid projection. Those that are typical of the coordinates keep them in scale.
    pub fn new(sizes: &[f64]) -> Self {
        let weight =
            |(variable, size): (usize, &f64)| [0, 1].map(|part| (1.5 + libm::sin((2 * variable + part) as f64)) / size);
        Self {
            weights: sizes.iter().enumerate().map(weight).collect(),
            slack: f64::EPSILON * (4 + 2 * sizes.len()) as f64,
        }
    }

    /// An interval that holds the image of the box, even when each radius grows 256 times.
    pub fn image(&self, solution: &Solution) -> [f64; 2] {
        let mut middle = 0.0;
        let mut reach = 1e-300;
        for (z, weights) in solution.point.iter().zip(&self.weights) {
            let (re, im) = (z.re.to_f64(), z.im.to_f64());
            middle += re * weights[0] + im * weights[1];
            // The last term is the least normal double: arithmetic below it is slow.
            let radius =
                256.0 * (z.re.rad_f64() + z.im.rad_f64()) + self.slack * (re.abs() + im.abs()) + f64::MIN_POSITIVE;
            reach += radius * (weights[0] + weights[1]);
        }
        if (middle + reach).is_finite() { [middle - reach, middle + reach] } else { [f64::MIN, f64::MAX] }
    }
}

/// The pairs of indices of intervals that meet, in rising order.
pub fn meeting_intervals(intervals: &[[f64; 2]]) -> Vec<(usize, usize)> {
    let mut intervals = Vec::from_iter(intervals.iter().copied().zip(0usize..));
    intervals.sort_unstable_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    let mut pairs = Vec::new();
    for (rank, &([_, end], place)) in intervals.iter().enumerate() {
        let later = intervals[rank + 1..].iter().take_while(|later| later.0[0] <= end);
        pairs.extend(later.map(|later| (place.min(later.1), place.max(later.1))));
    }
    pairs.sort_unstable();
    pairs
}

/// The pairs of indices of boxes that may meet when each radius grows 256 times and by `blur` times its centre, in
/// rising order.
fn near_pairs(boxes: &[&Solution], blur: f64) -> Vec<(usize, usize)> {
    let size = |variable: usize| {
        let sample = boxes.iter().step_by(boxes.len() / SAMPLED_BOXES + 1).map(|solution| &solution.point[variable]);
        sample.fold(1e-300f64, |most, z| most.max(z.re.to_f64().abs()).max(z.im.to_f64().abs()))
    };
    let mut projection =
        Projection::new(&Vec::from_iter((0..boxes.first().map_or(0, |first| first.point.len())).map(size)));
    projection.slack += blur;
    meeting_intervals(&Vec::from_iter(boxes.iter().map(|solution| projection.image(solution))))
}

/// The pairs of indices of boxes that meet, in rising order.
pub fn meeting_pairs(boxes: &[&Solution]) -> Vec<(usize, usize)> {
    near_pairs(boxes, 0.0).into_iter().filter(|&(a, b)| boxes[a].overlaps(boxes[b])).collect()
}

/// The groups with a box so near another that the two might meet once they are rounded for printing.
pub fn crowded(groups: &[Vec<Solution>]) -> Vec<usize> {
    let roomy = |value: &ComplexBall| {
        let radius = value.re.rad_ball().add(&value.im.rad_ball(), 32);
        value.clone().widened(&radius.mul_2exp(6))
    };
    let (owners, boxes): (Vec<usize>, Vec<&Solution>) = groups
        .iter()
        .enumerate()
        .flat_map(|(index, group)| group.iter().map(move |solution| (index, solution)))
        .unzip();
    let meet = |&(a, b): &(usize, usize)| {
        boxes[a].point.iter().zip(&boxes[b].point).all(|(a, b)| roomy(a).overlaps(&roomy(b)))
    };
    let mut found =
        Vec::from_iter(near_pairs(&boxes, 0.0).into_iter().filter(meet).flat_map(|(a, b)| [owners[a], owners[b]]));
    found.sort_unstable();
    found.dedup();
    found
}

impl Solutions {
    /// For each solution, at least `digits`, and enough that boxes rounded outwards to so many digits stay disjoint.
    pub fn digits_to_print(&self, digits: u32) -> Vec<u32> {
        let mut needed = vec![digits; self.solutions.len()];
        if near_pairs(&Vec::from_iter(&self.solutions), 32.0 * 0.125f64.powi(digits.min(100) as i32)).is_empty() {
            return needed;
        }
        let parts = self.solutions.iter().flat_map(Solution::parts);
        let known = parts.filter(|part| !part.is_exact()).map(|part| part.accuracy_bits() / 3).fold(1000, i64::max);
        // Uncertain coefficients can leave boxes crowded at any number of digits. For those it is enough that
        // the printed boxes do not meet.
        let wide = crowded(&self.solutions.iter().map(|solution| vec![solution.clone()]).collect::<Vec<_>>());
        loop {
            let rounded = |(solution, &digits): (&Solution, &u32)| {
                let blur = |part: &Ball| part.clone().widened(&part.mul_2exp(-3 * i64::from(digits) - 3));
                let point = solution.point.iter().map(|value| ComplexBall::new(blur(&value.re), blur(&value.im)));
                vec![Solution::new(point.collect(), solution.real, 1)]
            };
            let printed: Vec<_> = self.solutions.iter().zip(&needed).map(rounded).collect();
            let come_to_meet = |a: usize, b: usize| {
                printed[a][0].overlaps(&printed[b][0]) && !self.solutions[a].overlaps(&self.solutions[b])
            };
            let gains = |a: usize| wide.binary_search(&a).is_err() || (0..printed.len()).any(|b| come_to_meet(a, b));
            let mut close = crowded(&printed);
            close.retain(|&index| i64::from(needed[index]) < known && gains(index));
            if close.is_empty() {
                return needed;
            }
            close.iter().for_each(|&index| needed[index] += needed[index].div_ceil(2).max(1));
        }
    }
}

pub fn hull(a: &[ComplexBall], b: &[ComplexBall], bits: u32) -> Vec<ComplexBall> {
    a.iter().zip(b).map(|(a, b)| ComplexBall::new(a.re.union(&b.re, bits), a.im.union(&b.im, bits))).collect()
}

pub fn are_disjoint(solutions: &[Solution]) -> bool {
    solutions.iter().enumerate().all(|(i, solution)| !solutions[..i].iter().any(|other| other.overlaps(solution)))
}

/// Disjoint boxes: those that overlap become one, which holds as many solutions as they did together.
pub fn merged(solutions: Vec<Solution>, bits: u32) -> Vec<Solution> {
    let mut disjoint: Vec<Solution> = Vec::new();
    for mut next in solutions {
        while let Some(index) = disjoint.iter().position(|other| other.overlaps(&next)) {
            let other = disjoint.swap_remove(index);
            next = Solution::new(hull(&next.point, &other.point, bits), false, next.multiplicity + other.multiplicity);
        }
        disjoint.push(next);
    }
    disjoint
}

/// Whether each coordinate has `wanted` correct bits, or may be 0 and is within the square of that accuracy of it.
pub fn is_sharp(solution: &Solution, wanted: u32) -> bool {
    let wanted = i64::from(wanted);
    solution.point.iter().all(|x| x.accuracy_bits() > wanted || x.contains_zero() && x.log2_above() < -2 * wanted)
}
