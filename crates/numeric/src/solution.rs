//! Solutions as boxes, whichever method found them.

use premas_algebra::{Ball, ComplexBall};
use serde::{Deserialize, Serialize};

/// A box that holds exactly one solution.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Solution {
    /// One rectangle a variable, lowest first.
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
        // Rounded to 32 bits, so that equal coordinates tie although their boxes differ.
        let key = |part: f64, ball_has_zero: bool| {
            let bits = if ball_has_zero { 0 } else { (part.abs().to_bits() + (1 << 19)) >> 20 } as i64;
            if part < 0.0 { -bits } else { bits }
        };
        let coarse = |solution: &Solution| {
            (!solution.real, Vec::from_iter(solution.parts().map(|part| key(part.to_f64(), part.contains_zero()))))
        };
        let mut keyed: Vec<_> = solutions.into_iter().map(|solution| (coarse(&solution), solution)).collect();
        keyed.sort_by(|a, b| a.0.cmp(&b.0).then_with(|| a.1.parts().map(Ball::mid).cmp(b.1.parts().map(Ball::mid))));
        Self { dimension: 0, solutions: keyed.into_iter().map(|entry| entry.1).collect() }
    }
}
