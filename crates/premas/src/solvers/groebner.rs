//! The reduced Gröbner basis.

use std::sync::Arc;

use premas_algebra::{DEFAULT_SEED, Poly};
use premas_groebner::{CompactBasis, Ideal};
use premas_modular::monomials::{Order, dimension};

use super::precision::{ApproximateRun, Choice, DEFAULT_DIGITS, not_certifiable};
use super::{Arithmetic, Precision, Significance};
use crate::value::{Names, Terms};
use crate::{Error, Polynomial, Runtime, System, Trust};

/// The options of [`groebner`].
#[derive(Clone, Debug, PartialEq)]
pub struct GroebnerOptions {
    /// The monomial order, in which the first variable is the lowest.
    pub order: Order,
    /// Prove in exact arithmetic whatever primes gave, or fail with [`ErrorKind::Limit`](crate::ErrorKind::Limit).
    pub certify: bool,
    /// By default exact, unless a coefficient is not rational or an option needs another.
    pub arithmetic: Option<Arithmetic>,
    /// Correct digits wanted in each ball. The default is 16, or at fixed bits those that remain.
    pub digits: Option<u32>,
    /// The ladder of approximate arithmetic.
    pub precision: Precision,
    /// How approximate arithmetic treats cancellation.
    pub significance: Significance,
    /// The seed of primes.
    pub seed: u64,
}

impl Default for GroebnerOptions {
    fn default() -> Self {
        let (order, certify, arithmetic, digits, precision, significance) = Default::default();
        Self { order, certify, arithmetic, digits, precision, significance, seed: DEFAULT_SEED }
    }
}

/// The answer of [`groebner`]: monic polynomials by increasing leading monomial.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Basis {
    /// Lowest first.
    pub variables: Vec<String>,
    /// The monomial order.
    pub order: Order,
    /// Of the solution set; -1 if it is empty.
    pub dimension: i32,
    /// The exponents of each polynomial's leading term.
    pub leading_monomials: Vec<Vec<u32>>,
    /// What it rests on.
    pub trust: Trust,
    pub(crate) members: Members,
    names: Names,
}

#[derive(Clone, Debug)]
pub(crate) enum Members {
    Exact(Arc<CompactBasis>),
    Approximate { basis: premas_groebner::Basis<premas_stabilized::Coefficient>, digits: u32, run: Box<ApproximateRun> },
}

impl Basis {
    fn new(names: &[String], order: Order, leading_monomials: Vec<Vec<u32>>, trust: Trust, members: Members) -> Self {
        let dimension = dimension(names.len(), &leading_monomials);
        Self { variables: names.to_vec(), order, dimension, leading_monomials, trust, members, names: names.into() }
    }

    /// How many polynomials there are.
    pub fn len(&self) -> usize {
        self.leading_monomials.len()
    }

    /// Whether the ideal is zero.
    pub fn is_empty(&self) -> bool {
        self.leading_monomials.is_empty()
    }

    /// One polynomial. An exact basis is stored compactly, so each call makes it anew.
    ///
    /// # Panics
    /// If there are not that many.
    pub fn polynomial(&self, index: usize) -> Polynomial {
        let terms = match &self.members {
            Members::Exact(basis) => Terms::Rational(basis.polynomial(index)),
            Members::Approximate { basis, digits, .. } => {
                let terms =
                    basis.polynomials[index].iter().map(|(monomial, value)| (monomial.clone(), value.ball.clone()));
                Terms::Balls(terms.collect(), *digits)
            }
        };
        Polynomial::new(&self.names, terms)
    }

    /// All polynomials, one at a time.
    pub fn polynomials(&self) -> impl ExactSizeIterator<Item = Polynomial> {
        (0..self.len()).map(|index| self.polynomial(index))
    }
}

/// The reduced Gröbner basis.
///
/// ```
/// use premas::{GroebnerOptions, Order, Runtime};
///
/// let options = GroebnerOptions { order: Order::Lex, ..Default::default() };
/// let basis = premas::groebner(&"vars x < y; x*y = 1; y = 2*x".parse()?, &options, &Runtime::threads(1))?;
/// assert_eq!(Vec::from_iter(basis.polynomials().map(|poly| poly.to_string())), ["x^2 - 1/2", "y - 2*x"]);
/// # Ok::<(), premas::Error>(())
/// ```
pub fn groebner(system: &System, options: &GroebnerOptions, runtime: &Runtime) -> Result<Basis, Error> {
    let GroebnerOptions { order, certify, arithmetic, digits, ref precision, ref significance, seed } = *options;
    let (system, names) = (&system.inner, system.variables());
    let Some(options) = Choice { arithmetic, precision, significance }.options(system, order, digits, seed)? else {
        let equations = exact_equations(system)?;
        return runtime.run(|executor| {
            let basis = CompactBasis::new(names.len(), &equations, order, seed, executor)?;
            if certify && !Ideal::new(names.len(), &equations, seed).has_basis(&basis.expanded(), executor)? {
                return Err(premas_groebner::Error::NotProved.into());
            }
            Ok(Basis::new(
                names,
                order,
                basis.leading_monomials(),
                Trust::of_modular_method(certify),
                Members::Exact(basis.into()),
            ))
        });
    };
    if certify {
        return Err(not_certifiable());
    }
    let found = runtime.run(|executor| Ok(premas_stabilized::groebner(system, &options, executor)?))?;
    // At a fixed precision, the digits that remain are what the user is after.
    let digits = digits.unwrap_or(DEFAULT_DIGITS.max(options.bits.map_or(0, |_| found.report.digits())));
    let (leading, run) = (found.basis.leading_monomials(), Box::new(ApproximateRun { report: found.report, options }));
    Ok(Basis::new(names, order, leading, run.trust(), Members::Approximate { basis: found.basis, digits, run }))
}

pub(super) fn exact_equations(system: &premas_algebra::System) -> Result<Vec<Poly>, Error> {
    let complaint =
        "exact arithmetic needs rational coefficients, and some are uncertain or irrational; use --arith ball";
    system.integer_equations().ok_or_else(|| Error::input(complaint))
}
