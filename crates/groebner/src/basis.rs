//! A basis, whichever arithmetic found it.

use premas_modular::monomials::Order;
use serde::{Deserialize, Serialize};

/// A polynomial's exponent vectors and non-zero coefficients, the leading term first.
pub type Terms<C> = Vec<(Vec<u32>, C)>;

/// A reduced Gröbner basis.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Basis<C> {
    pub order: Order,
    /// Monic, by increasing leading monomial. None for the zero ideal.
    pub polynomials: Vec<Terms<C>>,
}

impl<C> Basis<C> {
    /// Sorts the terms and the polynomials, none of which may be zero.
    pub fn new(order: Order, mut polynomials: Vec<Terms<C>>) -> Self {
        polynomials.iter_mut().for_each(|terms| terms.sort_by(|a, b| order.compare(&b.0, &a.0)));
        polynomials.sort_by(|a, b| order.compare(&a[0].0, &b[0].0));
        Self { order, polynomials }
    }

    pub fn leading_monomials(&self) -> Vec<Vec<u32>> {
        self.polynomials.iter().map(|terms| terms[0].0.clone()).collect()
    }
}
