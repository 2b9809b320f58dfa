//! A rung's work when the basis itself is wanted.

use premas_groebner::{Basis, Terms};
use serde::{Deserialize, Serialize};

use crate::Coefficient;
use crate::arithmetic::Arithmetic;
use crate::climb::Judged;
use crate::failure::Outcome;
use crate::field::{Entry, Field};
use crate::rung::{RungProblem, Scope, Work};

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct FoundBasis {
    pub basis: Basis<Coefficient>,
    /// Whether the widths are mostly the true effect of the uncertain constants.
    pub is_tight: bool,
}

pub(crate) struct BasisWork;

impl Work for BasisWork {
    const KIND: &'static str = "basis-rung-2";
    type Output = FoundBasis;

    fn finish<A: Arithmetic>(
        field: &mut Field<A>,
        _problem: &RungProblem,
        _scope: Scope,
        basis: &Basis<Entry<A::Number>>,
    ) -> Outcome<FoundBasis> {
        let describe = |terms: &Terms<Entry<A::Number>>| {
            terms.iter().map(|(monomial, entry)| (monomial.clone(), field.describe(&entry.value))).collect()
        };
        Ok(FoundBasis {
            basis: Basis::new(basis.order, basis.polynomials.iter().map(describe).collect()),
            is_tight: basis.polynomials.iter().flatten().all(|(_, entry)| field.arithmetic.is_tight(&entry.value)),
        })
    }
}

impl Judged for FoundBasis {
    const PREFERS_FIXED_BITS: bool = true;

    fn is_sharp(&self, RungProblem { options, .. }: &RungProblem) -> bool {
        let has_digits = |(_, c): &(_, Coefficient)| c.ball.accuracy_bits() >= i64::from(options.wanted_bits());
        options.bits.is_some() && options.digits.is_none() || self.basis.polynomials.iter().flatten().all(has_digits)
    }

    fn agrees_with(&self, other: &Self) -> bool {
        let (own, others) = (&self.basis.polynomials, &other.basis.polynomials);
        let mut terms = own.iter().flatten().zip(others.iter().flatten());
        own.iter().map(Vec::len).eq(others.iter().map(Vec::len))
            && terms.all(|(a, b)| a.0 == b.0 && a.1.ball.overlaps(&b.1.ball))
    }
}
