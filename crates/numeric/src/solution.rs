//! Solutions as boxes, whichever method found them.

use premas_algebra::{Ball, ComplexBall};
use serde::{Deserialize, Serialize};

/// A box that holds exactly one solution.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    /// One rectangle for each variable, lowest first.
    pub point: Vec<ComplexBall>,
    /// Whether every coordinate is real.
    pub real: bool,
    pub multiplicity: usize,
    /// Whether Krawczyk's test on the input equations proved that the box holds a solution.
    pub certified: bool,
}

impl Solution {
    /// A solution that is not marked as certified.
    pub fn new(point: Vec<ComplexBall>, real: bool, multiplicity: usize) -> Self {
        Self { point, real, multiplicity, certified: false }
    }

    /// Whether the box meets real space. Only with uncertain coefficients can it do so and not be `real`.
    pub fn may_be_real(&self) -> bool {
        self.point.iter().all(|value| value.im.contains_zero())
    }

    /// The real and the imaginary part of each coordinate.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Ball> {
        self.point.iter().flat_map(|value| [&value.re, &value.im])
    }

    pub fn sort_key(&self) -> SortKey {
        let mut parts = self.parts().map(coarse);
        SortKey { is_complex: !self.real, first: parts.next().unwrap_or(0), rest: parts.collect() }
    }

    /// Whether the boxes have a point in common.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.point.iter().zip(&other.point).all(|(a, b)| a.overlaps(b))
    }
}

/// The solution set of a system.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solutions {
    /// Over the complex numbers; -1 if there is no solution.
    pub dimension: i32,
    /// Disjoint boxes, the real ones first. Empty unless the dimension is 0.
    pub solutions: Vec<Solution>,
}

impl Solutions {
    /// A set that is empty or infinite.
    pub fn of_dimension(dimension: i32) -> Self {
        Self { dimension, solutions: Vec::new() }
    }

    /// A set of dimension 0, sorted: real solutions first, then by coordinates, lowest variable first.
    pub fn finite(solutions: Vec<Solution>) -> Self {
        Self::of_keyed(solutions.into_iter().map(|solution| (solution.sort_key(), solution)).collect())
    }

    /// The same for solutions that come with their keys. It reads a box only where two keys are equal.
    pub fn of_keyed(mut keyed: Vec<(SortKey, Solution)>) -> Self {
        keyed.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| a.1.parts().map(Ball::mid).cmp(b.1.parts().map(Ball::mid))));
        Self { dimension: 0, solutions: keyed.into_iter().map(|(_, solution)| solution).collect() }
    }
}

/// A solution's place in a list. Its first number decides most comparisons, and is kept at hand.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct SortKey {
    is_complex: bool,
    first: i64,
    rest: Vec<i64>,
}

/// The midpoint rounded to 32 bits, so that equal coordinates tie although their boxes differ.
fn coarse(part: &Ball) -> i64 {
    let mid = part.to_f64();
    let has_zero = mid.abs() <= 2.0 * part.rad_f64() && part.contains_zero();
    let bits = if has_zero { 0 } else { (mid.abs().to_bits() + (1 << 19)) >> 20 } as i64;
    if mid < 0.0 { -bits } else { bits }
}
