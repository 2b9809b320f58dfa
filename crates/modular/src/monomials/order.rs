//! Monomial orders.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

/// An order on monomials, in which variable 0 is the lowest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Order {
    /// By the exponent of the highest variable, then of the next.
    Lex,
    /// By total degree; then the monomial with less of the lowest variable is the greater.
    #[default]
    Grevlex,
}

impl Order {
    /// Compares two exponent vectors.
    #[inline]
    pub fn compare(self, a: &[u32], b: &[u32]) -> Ordering {
        let degree = |exponents: &[u32]| exponents.iter().map(|&exponent| u64::from(exponent)).sum::<u64>();
        match self {
            Order::Lex => a.iter().rev().cmp(b.iter().rev()),
            Order::Grevlex => degree(a).cmp(&degree(b)).then_with(|| b.cmp(a)),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Order::Lex => "lex",
            Order::Grevlex => "grevlex",
        }
    }
}
