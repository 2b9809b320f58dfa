//! Boxes in complex space.

use premas_algebra::ComplexBall;
use premas_groebner::Solution;

pub(super) fn hull(a: &[ComplexBall], b: &[ComplexBall], bits: u32) -> Vec<ComplexBall> {
    a.iter().zip(b).map(|(a, b)| ComplexBall::new(a.re.union(&b.re, bits), a.im.union(&b.im, bits))).collect()
}

pub(crate) fn are_disjoint(solutions: &[Solution]) -> bool {
    solutions.iter().enumerate().all(|(i, solution)| !solutions[..i].iter().any(|other| other.overlaps(solution)))
}

/// Disjoint boxes: those that overlap become one, which holds as many solutions as they did together.
pub(crate) fn merged(solutions: Vec<Solution>, bits: u32) -> Vec<Solution> {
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
pub(super) fn is_sharp(solution: &Solution, wanted: u32) -> bool {
    let wanted = i64::from(wanted);
    solution.point.iter().all(|x| x.accuracy_bits() > wanted || x.contains_zero() && x.log2_above() < -2 * wanted)
}
