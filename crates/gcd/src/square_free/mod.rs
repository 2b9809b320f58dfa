//! The nearby polynomial with the fewest distinct roots, by Zeng's method (Mathematics of Computation 74, 2005).
//!
//! 1. The singular values of the polynomial and its derivative bound the number of distinct roots from below.
//! 2. Each number from there on is a job. Interpolation of `f'/f` gives the roots, and its residues their
//!    multiplicities (`structure`).
//! 3. Gauss–Newton steps find the nearest polynomial with those multiplicities (`manifold`). Among these polynomials
//!    the roots are well conditioned, however multiple they are.
//!
//! A structure counts only if it keeps the small coefficients, so the unit of the variable does not decide it.

mod manifold;
mod structure;

use premas_algebra::bits_for_digits;
use premas_algebra::coefficient::Ring;
use premas_cluster::{Cancel, Cancelled, Executor, Job, Lookahead, Shared, Task};

use self::manifold::Factored;
use crate::answer::{Found, Root, Warning};
use crate::balance::balancing_radii;
use crate::input::Input;
use crate::jobs::SpectrumJob;
use crate::linear::{Floating, Gaussian};
use crate::polynomial::ExactPoly;
use crate::precision::{CLEAR_GAP, Precision, in_numbers};
use crate::problem::GcdProblem;
use crate::roots::roots;
use crate::spectrum::Spectrum;
use crate::{Error, divisors, exact};

const MOST_DEGREE: usize = 300;

/// Up to this degree times the square of the number of roots, twice the digits of a double cost next to nothing.
const MOST_WORK_FOR_MORE_DIGITS: usize = 10_000;

/// The factors of the one input. `wanted` is the degree of its GCD with its derivative.
pub(crate) fn find(problem: &GcdProblem, wanted: Option<usize>, executor: &mut Executor) -> Result<Found, Error> {
    let input = &problem.inputs[0];
    let degree = input.degree();
    if degree > MOST_DEGREE && !problem.wants_exact() {
        return Err(Error::TooLarge(format!(
            "approximate factors are found up to degree {MOST_DEGREE}, and this is {degree}"
        )));
    }
    let cancel = &executor.cancel_token();
    let exact = input.rounding.is_zero().then(|| divisors::square_free_factors(&input.poly, cancel)).transpose()?;
    let exact = exact.map(|factors| Factored { unit: input.poly.leading_coefficient(), factors });
    let exact_degree = exact.as_ref().map(Factored::repeated_degree);
    let mut warnings = Vec::new();
    let nearer = match problem.wants_exact() || wanted.is_some() && wanted == exact_degree {
        true => None,
        false => search(problem, wanted, exact_degree, &mut warnings, executor)?,
    };
    let factored = nearer
        .or(exact)
        .unwrap_or_else(|| Factored::with_simple_roots(&input.poly, problem.precision.printed_digits()));
    if let Some(degree) = wanted.filter(|&wanted| wanted != factored.repeated_degree()) {
        return Err(Error::NoStructure { degree });
    }
    let has_roots = problem.nvars() == 1 && degree <= MOST_DEGREE;
    let roots = if has_roots { conditioned_roots(problem, &factored, executor)? } else { Vec::new() };
    let found = Found::new(factored.fit(input), problem.precision);
    let unit = (factored.unit != Gaussian::exactly(1.0) || factored.factors.is_empty())
        .then(|| (ExactPoly::one(problem.nvars()).scaled(&factored.unit), 1));
    Ok(Found { exact_degree, factors: unit.into_iter().chain(factored.factors).collect(), roots, warnings, ..found })
}

/// A structure with more repeated roots than the input has exactly, if one is within the tolerance.
fn search(
    problem: &GcdProblem,
    wanted: Option<usize>,
    exact_degree: Option<usize>,
    warnings: &mut Vec<Warning>,
    executor: &mut Executor,
) -> Result<Option<Factored>, Error> {
    // The root 0 is exact.
    let power = problem.inputs[0].poly.valuation();
    let repeated_zeros = power.saturating_sub(1);
    let lowered = problem.about(vec![problem.inputs[0].lowered(power)]);
    let degree = lowered.inputs[0].degree();
    if degree < 2 {
        return Ok(None);
    }
    let repeated = match wanted.map(|wanted| wanted.saturating_sub(repeated_zeros)) {
        Some(wanted) => wanted.max(1)..=wanted.min(degree - 1),
        None => exact_degree.map_or(0, |exact| exact - repeated_zeros) + 1..=most_repeated(&lowered, executor)?,
    };
    let tasks =
        repeated.rev().map(|repeated| Task { input: degree - repeated, cost: (degree - repeated).pow(2) as f64 });
    let lookahead = Lookahead::of_workers(executor.workers());
    let mut attempts = executor.speculate::<Structure>(&Shared::new(lowered), tasks, lookahead);
    let mut with_fewer = f64::INFINITY;
    while let Some((defect, found)) = attempts.next_result()? {
        if let Some(mut factored) = found {
            warnings.extend(
                (with_fewer - defect < CLEAR_GAP).then(|| Warning::NarrowGap { ratio: (with_fewer - defect).exp2() }),
            );
            divisors::include(&mut factored.factors, ExactPoly::power_of_x(power.min(1)), power as u32);
            return Ok(Some(factored));
        }
        with_fewer = defect;
    }
    Ok(None)
}

/// A bound on the degree of the GCD with the derivative, for any polynomial that keeps the small coefficients.
fn most_repeated(problem: &GcdProblem, executor: &mut Executor) -> Result<usize, Error> {
    let input = &problem.inputs[0];
    let radii = balancing_radii(&problem.inputs);
    let balanced = radii.as_ref().map_or_else(|| input.clone(), |radii| input.stretched(radii));
    let derivative = Input { poly: balanced.poly.derivative(0), ..balanced.clone() };
    let growth = (input.degree() as f64).log2() + exact::log2(&(balanced.norm().mid() / derivative.norm().mid()));
    // In other units, only the limit on the change of each coefficient still holds.
    let tolerance = problem.keeping_limit() * if radii.is_some() { 1.0 } else { 2.0 };
    let pair = Shared::new(problem.about(vec![balanced, derivative]));
    let values = executor.map::<SpectrumJob>(&pair, vec![Task { input: 0, cost: 1.0 }])?.concat();
    Ok(Spectrum::of_values(values, pair.precision).degree_bound_at(pair.degrees(), tolerance + growth.max(0.0)))
}

/// The nearest polynomial with this number of distinct roots, if one is found within the tolerance, after the binary
/// logarithm of the least singular value for that number.
pub(crate) struct Structure;

impl Job for Structure {
    const KIND: &'static str = "gcd-structure";
    type Context = GcdProblem;
    type Input = usize;
    type Output = (f64, Option<Factored>);

    fn run(problem: &GcdProblem, count: usize, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        let is_cheap = problem.inputs[0].degree() * count * count <= MOST_WORK_FOR_MORE_DIGITS;
        let precision = if is_cheap && problem.precision == Precision::Double {
            problem.precision.doubled()
        } else {
            problem.precision
        };
        in_numbers!(precision, problem.is_complex(), T => with_roots::<T>(problem, count, precision.bits(), cancel))
    }
}

fn with_roots<T: Floating>(
    problem: &GcdProblem,
    count: usize,
    bits: u32,
    cancel: &Cancel,
) -> Result<(f64, Option<Factored>), Cancelled> {
    let (defect, guesses) = structure::guesses::<T>(problem, count, bits, cancel)?;
    for guess in guesses {
        if let Some(nearest) = manifold::nearest::<T>(problem, guess, bits, cancel)? {
            return Ok((defect, Some(nearest)));
        }
    }
    Ok((defect, None))
}

fn conditioned_roots(problem: &GcdProblem, factored: &Factored, executor: &mut Executor) -> Result<Vec<Root>, Error> {
    let bits = bits_for_digits(problem.precision.printed_digits());
    let sensitivity = manifold::Sensitivity::of(&problem.inputs[0], factored, &executor.cancel_token())?;
    let mut all = Vec::new();
    for (place, (factor, multiplicity)) in factored.factors.iter().enumerate() {
        for (value, copies) in roots(factor, bits, executor)? {
            let condition = sensitivity.condition(place, &value);
            all.push(Root { value, multiplicity: multiplicity * copies, condition });
        }
    }
    all.sort_by_cached_key(|root| (root.value.re.mid(), root.value.im.mid()));
    Ok(all)
}
