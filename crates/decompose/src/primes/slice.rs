//! Independent variables, and what integer values for them tell of an ideal.

use premas_algebra::{Integer, Poly, Rng, UniPoly};
use premas_cluster::{Cancel, Cancelled, Executor};
use premas_groebner::{Count, Counter, Parametrization, parametrize};

use super::splitting::Unsplit;
use crate::Error;
use crate::generic::Extension;

/// The values of a slice over ℚ are below this. A special one costs time, and does not change the answer.
const SMALL_VALUES: i64 = 200;

/// So many exchanges of a symbol are tried for each variable.
const EXCHANGES: usize = 3;
const RANDOM_EXCHANGES: usize = 12;

/// Counting the zeros after an exchange may take this many times the work that it took before, or the least work.
const EXCHANGE_SHARE: u64 = 8;
const LEAST_EXCHANGE_WORK: u64 = 200_000;

/// Integer values for some symbols. By Hilbert's theorem, nearly all keep a field irreducible.
pub(super) struct Slice {
    values: Vec<Option<Integer>>,
}

impl Slice {
    pub fn new(nvars: usize, symbols: &[usize], seed: u64) -> Self {
        Self::below(SMALL_VALUES, nvars, symbols, seed)
    }

    fn below(bound: i64, nvars: usize, symbols: &[usize], seed: u64) -> Self {
        let mut rng = Rng::new(seed);
        Self { values: (0..nvars).map(|x| symbols.contains(&x).then(|| rng.between(2, bound).into())).collect() }
    }

    /// The polynomial in the unknowns alone.
    fn of(&self, poly: &Poly) -> Poly {
        let term = |(exponents, coefficient): (Vec<u32>, &Integer)| {
            let mut coefficient = coefficient.clone();
            let mut left = Vec::new();
            for (exponent, value) in exponents.into_iter().zip(&self.values) {
                match value {
                    None => left.push(exponent),
                    Some(value) if exponent > 0 => coefficient *= &value.pow(exponent.into()),
                    Some(_) => {}
                }
            }
            (left, coefficient)
        };
        Poly::from_terms(self.unknowns(), poly.terms().map(term))
    }

    fn equations(&self, generators: &[Poly], cancel: &Cancel) -> Result<Vec<Poly>, Cancelled> {
        cancel.spend(generators.iter().map(Poly::words).sum::<u64>() * 4 * self.values.len() as u64)?;
        Ok(generators.iter().map(|poly| self.of(poly).into_primitive()).collect())
    }

    fn unknowns(&self) -> usize {
        self.values.iter().filter(|value| value.is_none()).count()
    }

    /// The ideal's zeros on the slice, as classes of conjugates by rising degree. None if there are infinitely many.
    pub fn orbits(&self, generators: &[Poly], seed: u64, executor: &mut Executor) -> Result<Vec<Orbit>, Error> {
        let cancel = &executor.cancel_token();
        let found = parametrize(self.unknowns(), &self.equations(generators, cancel)?, seed, executor)?;
        let orbit = |(part, factor): (usize, UniPoly)| Orbit {
            degree: factor.degree(),
            multiplicity: found.components[part].multiplicity,
        };
        let mut orbits = Vec::from_iter(factors_of(&found, cancel)?.into_iter().map(orbit));
        orbits.sort_by_key(|orbit| (orbit.degree, orbit.multiplicity));
        Ok(orbits)
    }

    /// Whether the basis stays one on the slice, with this many zeros. Then it is a field's if the slice's is.
    pub fn specializes(&self, basis: &Extension, degree: usize) -> bool {
        basis.leading.iter().all(|lead| !self.of(&lead.0).is_zero()) && basis.degree() == degree
    }
}

/// The zeros of one irreducible polynomial.
pub(super) struct Orbit {
    pub degree: usize,
    pub multiplicity: usize,
}

/// The ideal's zeros at random values of the symbols, if they are finitely many and the budget suffices.
pub(super) fn generic_count(
    case: &Unsplit,
    symbols: &[usize],
    budget: u64,
    seed: u64,
    cancel: &Cancel,
) -> Result<Option<Count>, Cancelled> {
    let slice = Slice::below(1 << 30, case.basis.nvars(), symbols, seed);
    let found =
        Counter::new(slice.unknowns(), slice.equations(&case.generators, cancel)?, seed).estimate(budget, cancel)?;
    Ok(found.filter(|count| count.dimension == 0))
}

/// The irreducible factors of a parametrization's polynomials, each with the place of its part.
pub(super) fn factors_of(found: &Parametrization, cancel: &Cancel) -> Result<Vec<(usize, UniPoly)>, Cancelled> {
    let mut factors = Vec::new();
    for (place, part) in found.components.iter().enumerate() {
        cancel.spend(part.poly.to_poly(1, 0).factoring_cost())?;
        factors.extend(part.poly.factor().factors.into_iter().map(|(factor, _)| (place, factor)));
    }
    Ok(factors)
}

/// How a symbol is exchanged for an unknown.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Walk {
    /// Whenever that lowers the count of zeros. A symbol of a low degree is tried first.
    Downhill,
    /// Whenever that does not raise it.
    Random,
}

/// Choices of as many independent variables as the `symbols`, by the rising count of the zeros over them. With few
/// zeros the basis over them is short.
pub(super) fn with_few_zeros(
    case: &Unsplit,
    mut symbols: Vec<usize>,
    walk: Walk,
    seed: u64,
    cancel: &Cancel,
) -> Result<Vec<Vec<usize>>, Cancelled> {
    let nvars = case.basis.nvars();
    let count = |symbols: &[usize], budget: u64| generic_count(case, symbols, budget, seed, cancel);
    let Some(Count { degree: mut fewest, work, .. }) = count(&symbols, u64::MAX)? else { return Ok(vec![symbols]) };
    let budget = work.saturating_mul(EXCHANGE_SHARE).max(LEAST_EXCHANGE_WORK);
    let degrees = Vec::from_iter(case.basis.polynomials().iter().map(Poly::degrees));
    let mut variables = Vec::from_iter((0..nvars).filter(|&x| degrees.iter().any(|own| own[x] > 0)));
    // The shortest polynomials come first, and tell most.
    let weight = |x: usize| (1..).zip(&degrees).map(|(place, own)| u64::from(own[x]) * 1000 / place).sum::<u64>();
    variables.sort_by_cached_key(|&x| weight(x));
    let mut exchanges = Vec::from_iter(variables.iter().flat_map(|&x| variables.iter().map(move |&y| [x, y])));
    exchanges.sort_by_cached_key(|&[symbol, unknown]| 1000 * weight(symbol) / weight(unknown).max(1));
    let mut rng = Rng::new(seed);
    let mut choices = vec![(fewest, symbols.clone())];
    let mut tried = vec![symbols.clone()];
    while match walk {
        Walk::Downhill => fewest > 1 && tried.len() <= EXCHANGES * nvars,
        Walk::Random => tried.len() <= RANDOM_EXCHANGES * nvars,
    } {
        if walk == Walk::Random {
            exchanges.sort_by_cached_key(|_| rng.next_u64());
        }
        let exchanged = |&[symbol, unknown]: &[usize; 2]| {
            let place = symbols.iter().position(|&x| x == symbol).filter(|_| !symbols.contains(&unknown))?;
            let mut others = symbols.clone();
            others[place] = unknown;
            others.sort_unstable();
            Some(others).filter(|others| !tried.contains(others))
        };
        let Some(others) = exchanges.iter().find_map(exchanged) else { break };
        if let Some(Count { degree, .. }) = count(&others, budget)? {
            choices.push((degree, others.clone()));
            if degree < fewest || degree == fewest && walk == Walk::Random {
                fewest = degree;
                symbols.clone_from(&others);
            }
        }
        tried.push(others);
    }
    tracing::debug!(?symbols, zeros = fewest, tried = tried.len(), "chose independent variables");
    choices.sort_by_key(|choice| choice.0);
    Ok(choices.into_iter().map(|choice| choice.1).collect())
}
