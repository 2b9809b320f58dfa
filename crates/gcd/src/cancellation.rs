//! Cancelling the roots that agree within a relative distance, which no unit of the variable changes.
//!
//! 1. The exact GCD is divided out, and the roots of the rest are isolated.
//! 2. The first input's roots are paired with each other input's, the nearest pairs first.
//! 3. The divisor has the mean of each group. A cofactor keeps its input's other roots and its leading coefficient.

use premas_algebra::{ComplexBall, Float, Rational, bits_for_digits};
use premas_cluster::Executor;

use crate::answer::{Found, Root};
use crate::fit::Fit;
use crate::polynomial::ExactPoly;
use crate::problem::GcdProblem;
use crate::roots::{roots, with_roots};
use crate::{Error, exact};

/// Irrational coefficients keep this many times the printed digits, since a root of multiplicity `m` keeps only
/// `1/m` of them.
const DIGITS_FACTOR: u32 = 8;

pub(crate) fn find(problem: &GcdProblem, tolerance: &Rational, executor: &mut Executor) -> Result<Found, Error> {
    let exact_gcd = problem.exact_gcd(&executor.cancel_token())?;
    let known = problem.known_divisor(exact_gcd.as_ref(), None);
    let digits = problem.precision.printed_digits();
    let bits = bits_for_digits(digits) + 32;
    let mut remaining = Vec::new();
    for (input, cofactor) in problem.inputs.iter().zip(&known.cofactors) {
        let poly = if input.rounding.is_zero() { cofactor.clone() } else { input.poly.rounded(DIGITS_FACTOR * digits) };
        let copies = |(root, multiplicity)| std::iter::repeat_n(root, multiplicity as usize);
        remaining.push(Vec::from_iter(roots(&poly, bits, executor)?.into_iter().flat_map(copies)));
    }
    let groups = groups(&remaining, exact::log2(tolerance), bits);
    let mut fit = known;
    if !groups.is_empty() {
        let count = ComplexBall::from_rational(&(remaining.len() as u64).into(), bits);
        let sum = |group: &Vec<usize>| {
            group.iter().zip(&remaining).fold(ComplexBall::zero(), |sum, (&index, roots)| sum.add(&roots[index], bits))
        };
        let means = Vec::from_iter(groups.iter().map(|group| sum(group).div(&count, bits)));
        // Of a pair of nearly real roots only one may cancel. Dropping the imaginary parts moves both to the real axis.
        let printed = |poly: ExactPoly| if problem.is_complex() { poly } else { poly.re.into() }.rounded(digits);
        let cofactor = |(input, roots): (usize, &Vec<ComplexBall>)| {
            let is_left = |&(index, _): &(usize, _)| groups.iter().all(|group| group[input] != index);
            let left = Vec::from_iter(roots.iter().enumerate().filter(is_left).map(|(_, root)| root));
            printed(with_roots(left.into_iter(), bits).scaled(&problem.inputs[input].poly.leading_coefficient()))
        };
        let divisor = printed(with_roots(means.iter(), bits)).times(&fit.divisor);
        fit = Fit::measure(&problem.inputs, divisor, remaining.iter().enumerate().map(cofactor).collect());
    }
    Ok(Found { exact_degree: exact_gcd.as_ref().map(ExactPoly::degree), ..Found::new(fit, problem.precision) })
}

/// The groups of roots that agree within `2^tolerance`, each as one index for every input.
fn groups(roots: &[Vec<ComplexBall>], tolerance: f64, bits: u32) -> Vec<Vec<usize>> {
    let mut groups = Vec::from_iter((0..roots[0].len()).map(|index| vec![index]));
    for (input, others) in roots.iter().enumerate().skip(1) {
        let mut pairs = Vec::new();
        for (place, group) in groups.iter().enumerate() {
            let apart = others.iter().map(|other| separation(&roots[0][group[0]], other, tolerance, bits));
            pairs.extend(apart.enumerate().filter_map(|(index, apart)| Some((apart?, place, index))));
        }
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut is_used = vec![false; others.len()];
        for (_, place, index) in pairs {
            if groups[place].len() == input && !std::mem::replace(&mut is_used[index], true) {
                groups[place].push(index);
            }
        }
        groups.retain(|group| group.len() > input);
    }
    groups
}

/// The binary logarithm of `|a − b| / max(|a|, |b|)`, if that is at most the tolerance's.
fn separation(a: &ComplexBall, b: &ComplexBall, tolerance: f64, bits: u32) -> Option<f64> {
    /// Roots that are exactly the tolerance apart agree, whatever the rounding of a logarithm.
    const SLACK: f64 = 1e-12;
    let difference = a.sub(b, bits);
    if difference.contains_zero() {
        return Some(f64::NEG_INFINITY);
    }
    if (difference.log2_below() - a.log2_above().max(b.log2_above())) as f64 > tolerance {
        return None;
    }
    let size = |z: &ComplexBall| Float::from_rational(&z.abs(bits).mid(), 53).log2();
    Some(size(&difference) - size(a).max(size(b))).filter(|&apart| apart <= tolerance + SLACK)
}

/// Lists the roots of the divisor, which are those that cancel.
pub(crate) fn list_roots(found: &mut Found, executor: &mut Executor) -> Result<(), Error> {
    let bits = bits_for_digits(found.precision.printed_digits());
    let root = |(value, multiplicity)| Root { value, multiplicity, condition: None };
    found.roots = roots(&found.fit.divisor, bits, executor)?.into_iter().map(root).collect();
    Ok(())
}
