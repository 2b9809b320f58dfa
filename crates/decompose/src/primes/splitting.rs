//! Splitting a case on the factors of its equations and of its Gröbner basis.

use premas_algebra::{Integer, Poly};
use premas_cluster::{Cancel, Cancelled, Executor};
use premas_groebner::GradedBasis;
use serde::{Deserialize, Serialize};

use super::stage::{Setting, Stage, if_within};
use crate::Error;
use crate::triangular::factors_within;

/// A longer equation is not factored, and of a basis only its shortest polynomials, up to this length together. That
/// loses nothing, since extraction splits any case.
const MOST_FACTORED_WORDS: u64 = 1000;

/// So many products in a basis are enough to choose from.
const MOST_PRODUCTS: usize = 3;

/// The work for a basis of the equations that are no products, while there are some that are.
const PARTIAL_WORK: u64 = 3_000_000;

/// The work that a case counts besides that of its arithmetic.
const CASE_WORK: u64 = 100_000;

/// The primes that hold the equations and none of `nonzero`.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Case {
    /// Polynomials that have no factors, as far as those were sought.
    pub plain: Vec<Poly>,
    /// The equations that the plain ones came from, which generate the same ideal.
    pub generators: Vec<Poly>,
    /// Equations whose factors are still to be sought, each as a product.
    pub products: Vec<Vec<Poly>>,
    pub nonzero: Vec<Poly>,
}

/// A case of whose basis nothing factors.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Unsplit {
    pub basis: GradedBasis,
    /// The basis, or shorter polynomials for the same ideal.
    pub generators: Vec<Poly>,
    pub nonzero: Vec<Poly>,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Outcome {
    Cases(Vec<Case>),
    Unsplit(Unsplit),
}

pub(super) struct Split;

impl Stage for Split {
    const KIND: &'static str = "components.split-2";
    type Input = Case;
    type Output = Outcome;

    fn cost(case: &Case) -> u64 {
        case.plain.iter().chain(case.products.iter().flatten()).map(Poly::words).sum()
    }

    fn run(setting: &Setting, case: &Case, seed: u64, executor: &mut Executor) -> Result<Outcome, Error> {
        let cancel = &executor.cancel_token();
        let mut case = case.clone();
        let no_cases = Ok(Outcome::Cases(Vec::new()));
        // The basis of the plain equations, while they stay the same.
        let mut known: Option<GradedBasis> = None;
        let mut is_first = true;
        loop {
            cancel.spend(CASE_WORK)?;
            let before = case.plain.len();
            if !case.factor(cancel)? {
                return no_cases;
            }
            if let Some(basis) = known.take().filter(|_| case.plain.len() == before) {
                return Ok(match case.products.is_empty() {
                    true => Outcome::Unsplit(case.into_unsplit(basis)),
                    false => Outcome::Cases(case.split()),
                });
            }
            let of_plain = |executor: &mut Executor| Ok(GradedBasis::new(setting.nvars, &case.plain, seed, executor)?);
            let basis = match case.products.is_empty() {
                true => Some(of_plain(executor)?),
                false => if_within(PARTIAL_WORK, cancel, of_plain)?,
            };
            let Some(mut basis) = basis else { return Ok(Outcome::Cases(case.split())) };
            let is_unwanted = |basis: &GradedBasis| basis.dimension() < setting.least_dimension.max(0);
            if is_unwanted(&basis) || basis.holds_any(&case.nonzero, cancel)? {
                return no_cases;
            }
            if std::mem::take(&mut is_first) && basis.dimension() > 0 {
                basis = case.saturate(basis, seed, executor)?;
                if is_unwanted(&basis) {
                    return no_cases;
                }
            }
            case.reduce_products(&basis, cancel)?;
            if case.products.is_empty() {
                case.take_basis(&basis, cancel)?;
            }
            known = Some(basis);
        }
    }
}

impl Case {
    /// The equations `plain`, which are known to have no factors, and those of `more`.
    pub fn new(plain: &[Poly], more: &[Poly], nonzero: Vec<Poly>) -> Self {
        let products = more.iter().filter(|poly| !poly.is_zero()).map(|poly| vec![poly.clone()]).collect();
        Self { plain: plain.to_vec(), generators: plain.to_vec(), products, nonzero }
    }

    fn require(&mut self, poly: Poly) {
        self.generators.push(poly.clone());
        self.plain.push(poly);
    }

    fn into_unsplit(self, basis: GradedBasis) -> Unsplit {
        let is_shorter = 2 * self.generators.iter().map(Poly::words).sum::<u64>() < basis.words();
        let generators = if is_shorter { self.generators } else { basis.polynomials().to_vec() };
        Unsplit { basis, generators, nonzero: self.nonzero }
    }

    /// The basis of the plain equations, saturated by the variables that do not vanish. Without that, most cases of a
    /// binomial ideal would hold only primes that belong to other cases.
    fn saturate(&mut self, basis: GradedBasis, seed: u64, executor: &mut Executor) -> Result<GradedBasis, Error> {
        let variables = self.nonzero.iter().filter(|poly| poly.term_count() == 1).cloned();
        let wanted = basis.clone().saturated(variables.reduce(|a, b| a * b).as_slice(), seed, executor)?;
        if wanted != basis {
            self.generators = wanted.polynomials().to_vec();
            // With no product left, the factors of all the new polynomials are sought next.
            self.plain = if self.products.is_empty() { Vec::new() } else { self.generators.clone() };
        }
        Ok(wanted)
    }

    /// Factors the products, and makes those with one factor that can vanish plain. False if one has none.
    fn factor(&mut self, cancel: &Cancel) -> Result<bool, Cancelled> {
        for product in std::mem::take(&mut self.products) {
            let mut factors = Vec::new();
            for poly in &product {
                factors.extend(factors_if_short(poly, cancel)?);
            }
            factors.retain(|factor| !self.nonzero.contains(factor));
            factors.sort_by_cached_key(|factor| (factor.total_degree(), factor.term_count(), factor.clone()));
            factors.dedup();
            match factors.len() {
                0 => return Ok(false),
                1 => self.require(factors.remove(0)),
                _ => self.products.push(factors),
            }
        }
        Ok(true)
    }

    /// Drops the products that the basis makes 0, and reduces the factors of the others where that shortens them.
    fn reduce_products(&mut self, basis: &GradedBasis, cancel: &Cancel) -> Result<(), Error> {
        let mut remainders = basis.remainders(&self.products.concat(), cancel)?.into_iter();
        self.products.retain_mut(|product| {
            for (factor, remainder) in product.iter_mut().zip(remainders.by_ref()) {
                if remainder.term_count() <= factor.term_count() {
                    *factor = remainder;
                }
            }
            !product.iter().any(Poly::is_zero)
        });
        Ok(())
    }

    /// Makes the basis the plain equations, and adds those of its polynomials that factor as products too. Finitely
    /// many zeros are split by one factorization in one variable, so their basis is not factored.
    fn take_basis(&mut self, basis: &GradedBasis, cancel: &Cancel) -> Result<(), Cancelled> {
        let is_new = |poly: &&Poly| basis.dimension() > 0 && !self.plain.contains(poly);
        let mut new = Vec::from_iter(basis.polynomials().iter().filter(is_new));
        new.sort_by_key(|poly| poly.words());
        let mut words = 0;
        for poly in new {
            words += poly.words();
            let is_sought = words <= MOST_FACTORED_WORDS && self.products.len() < MOST_PRODUCTS;
            let factors = if is_sought { factors_within(poly, cancel)? } else { variable_factors(poly) };
            if factors.len() > 1 || factors[0].total_degree() < poly.total_degree() {
                self.products.push(factors);
            }
        }
        self.plain = basis.polynomials().to_vec();
        Ok(())
    }

    /// A case for each factor of the simplest product: it vanishes, and none before it does.
    fn split(mut self) -> Vec<Self> {
        let rank = |product: &Vec<Poly>| (product.iter().map(Poly::total_degree).max(), product.len());
        let Some(simplest) = (0..self.products.len()).min_by_key(|&place| rank(&self.products[place])) else {
            return Vec::new();
        };
        let mut cases = Vec::new();
        for factor in self.products.remove(simplest) {
            let mut case = self.clone();
            case.products.retain(|product| !product.contains(&factor));
            case.require(factor.clone());
            cases.push(case);
            self.nonzero.push(factor);
        }
        cases
    }
}

/// The variables that divide a polynomial, and what is left of it unless that is a constant.
fn variable_factors(poly: &Poly) -> Vec<Poly> {
    let nvars = poly.nvars();
    let exponents = poly.exponent_table();
    let common =
        Vec::from_iter((0..nvars).map(|x| exponents.iter().skip(x).step_by(nvars).copied().min().unwrap_or(0)));
    let rest = poly.divide(&Poly::from_terms(nvars, [(&common, Integer::one())])).filter(|rest| !rest.is_constant());
    (0..nvars)
        .filter(|&x| common[x] > 0)
        .map(|x| Poly::variable(nvars, x))
        .chain(rest.map(Poly::into_primitive))
        .collect()
}

/// The distinct factors of a polynomial, which are irreducible if it is short.
fn factors_if_short(poly: &Poly, cancel: &Cancel) -> Result<Vec<Poly>, Cancelled> {
    match poly.words() <= MOST_FACTORED_WORDS {
        true => factors_within(poly, cancel),
        false => Ok(variable_factors(poly)),
    }
}
