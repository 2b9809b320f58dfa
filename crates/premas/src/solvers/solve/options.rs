//! What `solve` is asked.

use premas_algebra::{DEFAULT_SEED, Rational};
use premas_modular::monomials::Order;

use crate::solvers::{Arithmetic, DEFAULT_DIGITS, Precision, Significance};

/// The route to the solutions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest verified one.
    #[default]
    Auto,
    /// From a Gröbner basis.
    Groebner,
    /// By back-substitution through the chains of a decomposition, in exact arithmetic only.
    Wu,
    /// By homotopy continuation. The list may be incomplete, which [`Solutions::is_complete`](super::Solutions) tells.
    Homotopy,
}

/// The options of [`solve`].
#[derive(Clone, Debug, PartialEq)]
pub struct SolveOptions {
    /// Only the real solutions.
    pub real: bool,
    /// Correct digits wanted in each coordinate, as far as the input's own radii allow.
    pub digits: u32,
    /// Prove the list complete and its multiplicities right, or fail with [`ErrorKind::Limit`](crate::ErrorKind::Limit).
    pub certify: bool,
    /// Values for free variables or parameters.
    pub at: Vec<(String, Rational)>,
    /// The route.
    pub method: Method,
    /// By default exact, unless a coefficient is not rational or an option needs another.
    pub arithmetic: Option<Arithmetic>,
    /// The order of the basis that approximate arithmetic solves from.
    pub order: Option<Order>,
    /// The ladder of approximate arithmetic.
    pub precision: Precision,
    /// How approximate arithmetic treats cancellation.
    pub significance: Significance,
    /// The seed of primes.
    pub seed: u64,
}

impl Default for SolveOptions {
    fn default() -> Self {
        let (real, certify, at, method, arithmetic, order, precision, significance) = Default::default();
        Self {
            real,
            digits: DEFAULT_DIGITS,
            certify,
            at,
            method,
            arithmetic,
            order,
            precision,
            significance,
            seed: DEFAULT_SEED,
        }
    }
}
