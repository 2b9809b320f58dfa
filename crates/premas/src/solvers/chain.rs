//! Triangular sets.

use crate::Polynomial;

/// Polynomials with rising main variables. It stands for their zeros at which nothing in `nonzero` vanishes.
///
/// ```
/// let chains = premas::wu(&"vars x < y; x*y = 1".parse()?, &Default::default(), &premas::Runtime::threads(1))?.chains;
/// assert_eq!((chains[0].polynomials[0].to_string(), chains[0].nonzero[0].to_string()), ("x*y - 1".into(), "x".into()));
/// assert_eq!((chains[0].degree(), &chains[0].free[..]), (1, &["x".to_owned()][..]));
/// # Ok::<(), premas::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Chain {
    /// Lowest main variable first.
    pub polynomials: Vec<Polynomial>,
    /// The factors of the initials, and any that were divided out on the way.
    pub nonzero: Vec<Polynomial>,
    /// The variables, other than parameters, that are the main variable of no polynomial.
    pub free: Vec<String>,
}

impl Chain {
    pub(super) fn new(system: &premas_algebra::System, polynomials: Vec<Polynomial>, nonzero: Vec<Polynomial>) -> Self {
        let led: Vec<usize> = polynomials.iter().filter_map(|poly| Some(poly.leader()?.0)).collect();
        let free = (system.parameters..system.variables.len()).filter(|variable| !led.contains(variable));
        Self { free: free.map(|variable| system.variables[variable].clone()).collect(), polynomials, nonzero }
    }

    /// The product of the main degrees, as far as it fits: the points for almost every value of the free variables.
    pub fn degree(&self) -> u128 {
        self.polynomials
            .iter()
            .filter_map(Polynomial::leader)
            .fold(1, |product, (_, degree)| product.saturating_mul(degree.into()))
    }
}
