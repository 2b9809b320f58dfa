//! Boxes in complex space: joining them, and keeping them disjoint, in print too.

use premas_algebra::{Ball, ComplexBall};

use crate::{Solution, Solutions};

/// The groups with a box so near another that the two might meet once they are rounded for printing.
pub fn crowded(groups: &[Vec<Solution>]) -> Vec<usize> {
    let roomy = |value: &ComplexBall| {
        let radius = value.re.rad_ball().add(&value.im.rad_ball(), 32);
        value.clone().widened(&radius.mul_2exp(6))
    };
    // Boxes that meet have projections that meet, so a sweep along one line finds them.
    let direction: Vec<ComplexBall> = (1..=groups.iter().flatten().next().map_or(0, |solution| solution.point.len()))
        .map(|index| ComplexBall::from_f64((index as f64).cos(), (index as f64).sin()))
        .collect();
    let mut boxes: Vec<(Ball, Vec<ComplexBall>, usize)> = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        for solution in group {
            let point: Vec<_> = solution.point.iter().map(roomy).collect();
            boxes.push((ComplexBall::dot(&point, &direction, 64).re, point, index));
        }
    }
    boxes.sort_by_cached_key(|(shadow, ..)| shadow.mid() - shadow.rad());
    let mut found = Vec::new();
    for (place, (shadow, point, index)) in boxes.iter().enumerate() {
        for (_, other, other_index) in boxes[place + 1..].iter().take_while(|later| later.0.overlaps(shadow)) {
            if point.iter().zip(other).all(|(a, b)| a.overlaps(b)) {
                found.extend([*index, *other_index]);
            }
        }
    }
    found.sort_unstable();
    found.dedup();
    found
}

impl Solutions {
    /// For each solution, at least `digits`, and enough that boxes rounded outwards to so many digits stay disjoint.
    pub fn digits_to_print(&self, digits: u32) -> Vec<u32> {
        let parts = self.solutions.iter().flat_map(|solution| &solution.point).flat_map(|value| [&value.re, &value.im]);
        let known = parts.filter(|part| !part.is_exact()).map(|part| part.accuracy_bits() / 3).fold(1000, i64::max);
        let mut needed = vec![digits; self.solutions.len()];
        // Uncertain coefficients can leave boxes crowded at any number of digits. These only must not come to meet.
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
