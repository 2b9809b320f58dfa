//! Elimination on integer polynomials, under a budget of work.

use std::convert::Infallible;
use std::ops::ControlFlow;

use super::{Domain, pseudo_division, subresultants};
use crate::{Poly, Polynomial};

/// Integer polynomials. The function is told each operation's [cost](Poly::product_cost) beforehand, and may refuse it.
struct Metered<F>(F);

impl<E, F: Fn(u64) -> Result<(), E>> Domain for Metered<F> {
    type Poly = Poly;
    type Error = E;

    fn mul(&mut self, a: &Poly, b: &Poly) -> Result<Poly, E> {
        self.0(a.product_cost(b)).map(|()| a * b)
    }

    fn cross(&mut self, a: &Poly, b: &Poly, c: &Poly, d: &Poly) -> Result<Poly, E> {
        self.0(b.product_cost(a) + c.product_cost(d)).map(|()| if a.is_one() { b - c * d } else { a * b - c * d })
    }

    fn quotient(&mut self, f: &Poly, divisor: &Poly) -> Result<Poly, E> {
        self.0(f.product_cost(divisor) / 4).map(|()| f.divide(divisor).expect("subresultants divide exactly"))
    }

    fn lowest_terms(&mut self, a: &Poly, b: &Poly) -> Result<(Poly, Poly), E> {
        self.0(b.gcd_cost(a))?;
        let (_, b, a) = b.gcd_cofactors(a);
        Ok((a, b))
    }
}

impl Poly {
    /// `(h, r)` with `h·self ≡ r` modulo `divisor`, and `r` of lower degree in `variable` than `divisor`.
    ///
    /// `h` divides a power of the divisor's leading coefficient: each step scales by no more than it must.
    pub fn scaled_remainder(&self, divisor: &Self, variable: usize) -> (Self, Self) {
        let Ok(result) = self.try_scaled_remainder(divisor, variable, |_| Ok::<(), Infallible>(()));
        result
    }

    /// The same. `spend` is told the [cost](Self::product_cost) of each product beforehand, and may give up.
    pub fn try_scaled_remainder<E>(
        &self,
        divisor: &Self,
        variable: usize,
        spend: impl Fn(u64) -> Result<(), E>,
    ) -> Result<(Self, Self), E> {
        let (f, g) = (self.coefficients_in(variable), divisor.coefficients_in(variable));
        let division = pseudo_division(&mut Metered(spend), f, &g)?;
        Ok((division.multiplier, Self::from_coefficients(self.nvars(), variable, division.remainder)))
    }

    /// `other`, then each subresultant in `variable` whose degree is its index, by falling degree and up to sign.
    ///
    /// `other` has a positive degree, at most that of `self`. Wherever the leading coefficient of `self` is not 0, the
    /// last of these whose leading coefficient is not 0 is the GCD. `spend` is told the cost of each product, and may give up.
    pub fn regular_subresultants<E>(
        &self,
        other: &Self,
        variable: usize,
        spend: impl Fn(u64) -> Result<(), E>,
    ) -> Result<Vec<Self>, E> {
        self.subresultants_until(other, variable, |_| false, spend)
    }

    /// The same, up to the first after `other` that `is_last`.
    pub fn subresultants_until<E>(
        &self,
        other: &Self,
        variable: usize,
        is_last: impl Fn(&Self) -> bool,
        spend: impl Fn(u64) -> Result<(), E>,
    ) -> Result<Vec<Self>, E> {
        let mut sequence = vec![other.clone()];
        let (a, b) = (self.coefficients_in(variable), other.coefficients_in(variable));
        subresultants(&mut Metered(spend), a, b, |_, regular| {
            sequence.push(Self::from_coefficients(self.nvars(), variable, regular.to_vec()));
            let stops = regular.len() > 1 && sequence.last().is_some_and(&is_last);
            if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        Ok(sequence)
    }
}
