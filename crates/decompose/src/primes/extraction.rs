//! The primes of a case on which some variables are independent, and the rest of the case.

use premas_algebra::{Integer, Poly, Rng};
use premas_cluster::{Cancel, Executor};
use premas_groebner::GradedBasis;
use premas_modular::monomials::independent_variables;
use serde::{Deserialize, Serialize};

use super::contraction::{Fields, LOW_DEGREE};
use super::points::points;
use super::slice::{Orbit, Slice, Walk, generic_count, with_few_zeros};
use super::splitting::Unsplit;
use super::stage::{Setting, Stage, if_within};
use crate::Error;
use crate::triangular::factors_within;

/// Other symbols are tried while a field's leading coefficients have a factor of a higher degree.
const FAIR_DEGREE: u32 = 4;

/// So many other choices of symbols are tried, each with this much work.
const OTHER_CHOICES: usize = 10;
const CHOICE_WORK: u64 = 4_000_000;

#[derive(Serialize, Deserialize)]
pub(super) struct Extracted {
    /// All of the case's dimension.
    pub primes: Vec<GradedBasis>,
    /// Larger ideals, with the case's other minimal primes that are wanted.
    pub rest: Vec<GradedBasis>,
}

pub(super) struct Extract;

impl Stage for Extract {
    const KIND: &'static str = "components.extract-2";
    type Input = Unsplit;
    type Output = Extracted;

    fn cost(case: &Unsplit) -> u64 {
        case.basis.words()
    }

    fn run(setting: &Setting, case: &Unsplit, seed: u64, executor: &mut Executor) -> Result<Extracted, Error> {
        let ideal = &case.basis;
        let itself = || Ok(Extracted { primes: vec![ideal.clone()], rest: Vec::new() });
        let cancel = &executor.cancel_token();
        let nvars = ideal.nvars();
        // A hypersurface in a linear space is irreducible if its polynomial is.
        let curved = Vec::from_iter(ideal.polynomials().iter().filter(|poly| poly.total_degree() > 1));
        match curved[..] {
            [] => return itself(),
            [only] if matches!(&factors_within(only, cancel)?[..], [same] if same.total_degree() == only.total_degree()) =>
            {
                return itself();
            }
            _ if ideal.dimension() == 0 => {
                return Ok(Extracted { primes: points(ideal, seed, executor)?, rest: Vec::new() });
            }
            _ => {}
        }
        let symbols = independent_variables(nvars, ideal.leading_monomials());
        // If no leading monomial has a symbol, the quotient ring is a free module over them, with nothing to saturate.
        let is_free = ideal.leading_monomials().iter().all(|lead| symbols.iter().all(|&x| lead[x] == 0));
        let found = if is_free {
            let orbits = Slice::new(nvars, &symbols, seed).orbits(&case.generators, seed, executor)?;
            if let [Orbit { multiplicity: 1, .. }] = orbits[..] {
                return itself();
            }
            Fields::new(case, symbols, orbits, seed, executor)?
        } else {
            let low = Vec::from_iter(case.nonzero.iter().filter(|poly| poly.total_degree() <= LOW_DEGREE).cloned());
            let wanted = ideal.clone().saturated(&low, seed, executor)?;
            if wanted != *ideal {
                return Ok(Extracted { primes: Vec::new(), rest: vec![wanted] });
            }
            simplest_fields(case, symbols, seed, executor)?
        };
        let primes = found.primes(case, seed, executor)?;
        let mut is_all = is_free || primes[0] == *ideal;
        // Where no lower dimension is wanted, it is enough that the degrees add up.
        if !is_all && ideal.dimension() == setting.least_dimension {
            let mut sum = Integer::zero();
            for (prime, least) in primes.iter().zip(least_multiplicities(case, &found, seed, cancel)?) {
                sum += &(prime.degree(cancel)? * Integer::from(least as u64));
            }
            is_all = sum == ideal.degree(cancel)?;
        }
        let mut rest = Vec::from_iter((!is_all).then(|| ideal.clone()));
        for prime in &primes {
            for piece in std::mem::take(&mut rest) {
                let generators = if piece == *ideal { &case.generators[..] } else { piece.polynomials() }.to_vec();
                rest.append(&mut without(setting, piece, generators, prime, seed, executor)?);
            }
        }
        Ok(Extracted { primes, rest })
    }
}

/// The fields over symbols with few zeros, whose leading coefficients have factors of low degrees.
fn simplest_fields(case: &Unsplit, symbols: Vec<usize>, seed: u64, executor: &mut Executor) -> Result<Fields, Error> {
    let cancel = &executor.cancel_token();
    let over = |symbols: Vec<usize>, executor: &mut Executor| {
        let orbits = Slice::new(case.basis.nvars(), &symbols, seed).orbits(&case.generators, seed, executor)?;
        Fields::new(case, symbols, orbits, seed, executor)
    };
    let first = with_few_zeros(case, symbols, Walk::Downhill, seed, cancel)?.remove(0);
    let mut best = over(first.clone(), executor)?;
    if best.highest_degree() > FAIR_DEGREE {
        let choices = with_few_zeros(case, first.clone(), Walk::Random, seed, cancel)?;
        for symbols in choices.into_iter().filter(|symbols| *symbols != first).take(OTHER_CHOICES) {
            let other = if_within(CHOICE_WORK, cancel, |executor| over(symbols, executor))?;
            tracing::debug!(
                best = best.highest_degree(),
                other = other.as_ref().map(Fields::highest_degree),
                "tried other symbols"
            );
            if let Some(other) = other.filter(|other| other.highest_degree() < best.highest_degree()) {
                best = other;
            }
            if best.highest_degree() <= FAIR_DEGREE {
                break;
            }
        }
    }
    Ok(best)
}

/// A lower bound on each field's multiplicity. The orbits tell it if their slice is like a generic one.
fn least_multiplicities(case: &Unsplit, found: &Fields, seed: u64, cancel: &Cancel) -> Result<Vec<usize>, Error> {
    let Fields { symbols, orbits, fields, .. } = found;
    let degrees = Vec::from_iter(fields.iter().map(|own| own.0.degree()));
    let mut sorted = degrees.clone();
    sorted.sort_unstable();
    let zeros: usize = orbits.iter().map(|orbit| orbit.degree * orbit.multiplicity).sum();
    let is_told = orbits.iter().any(|orbit| orbit.multiplicity > 1)
        && orbits.iter().map(|orbit| orbit.degree).eq(sorted)
        && generic_count(case, symbols, u64::MAX, seed, cancel)?.is_some_and(|count| count.degree == zeros);
    let least = |degree: usize| {
        orbits.iter().find(|orbit| is_told && orbit.degree == degree).map_or(1, |orbit| orbit.multiplicity)
    };
    Ok(degrees.into_iter().map(least).collect())
}

/// Ideals that hold the wanted components of `ideal` but for the prime's.
///
/// The prime's generators of the lowest degree go first. Saturation by a random combination of them leaves the
/// components on which not all vanish. Then they join the ideal, and the next degree has a far smaller task.
fn without(
    setting: &Setting,
    mut ideal: GradedBasis,
    mut generators: Vec<Poly>,
    prime: &GradedBasis,
    seed: u64,
    executor: &mut Executor,
) -> Result<Vec<GradedBasis>, Error> {
    let (nvars, cancel) = (ideal.nvars(), &executor.cancel_token());
    if !prime.includes(&ideal, cancel)? {
        return Ok(vec![ideal]);
    }
    let mut rng = Rng::new(premas_modular::problem_seed(&ideal, seed));
    let mut pieces = Vec::new();
    while ideal.dimension() > setting.least_dimension || ideal.degree(cancel)? > prime.degree(cancel)? {
        let members = prime.polynomials().iter().zip(prime.leading_monomials());
        let new = Vec::from_iter(members.filter(|(_, lead)| !ideal.leads(lead)).map(|(poly, _)| poly.clone()));
        let Some(lowest) = new.chunk_by(|a, b| a.total_degree() == b.total_degree()).next() else { break };
        let combination = lowest.iter().fold(Poly::zero(nvars), |sum, poly| sum + poly.scale(&rng.next_u64().into()));
        tracing::debug!(terms = combination.term_count(), degree = combination.total_degree(), "taking out a prime");
        pieces.push(GradedBasis::of_saturation(nvars, &generators, &[combination.into_primitive()], seed, executor)?);
        if lowest.len() == new.len() {
            break;
        }
        generators.extend_from_slice(lowest);
        ideal = GradedBasis::new(nvars, &generators, seed, executor)?;
    }
    pieces.retain(|piece| piece.dimension() >= setting.least_dimension.max(0));
    Ok(pieces)
}
