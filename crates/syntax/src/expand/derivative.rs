//! Partial derivatives, with the chain rule through helpers.

use std::collections::BTreeSet;

use premas_algebra::Rational;

use super::symbols::Helper;
use super::{Expander, Sum, Symbol, deeper};
use crate::error::Reading;

impl Expander {
    pub fn derivative(&mut self, sum: &Sum, variable: Symbol, at: usize) -> Reading<Sum> {
        let mut total = Sum::default();
        self.budget.spend(sum.size(), at)?;
        for symbol in sum.symbols().collect::<BTreeSet<_>>() {
            let inner = match self.symbols.helper(symbol).cloned() {
                Some(helper) => deeper(|| self.helper_derivative(symbol, helper, variable, at))?,
                None if symbol == variable => Sum::number(Rational::one()),
                None => continue,
            };
            let mut outer = sum.copy(&mut self.budget, at)?;
            outer.terms.retain_mut(|term| {
                let Some(power) = term.powers.iter_mut().find(|power| power.0 == symbol) else { return false };
                term.coefficient = &term.coefficient * Rational::from(u64::from(power.1));
                power.1 -= 1;
                term.powers.retain(|power| power.1 > 0);
                true
            });
            total.add(outer.times(inner, &mut self.budget, at)?);
        }
        total.collect(&mut self.budget, at)?;
        Ok(total)
    }

    fn helper_derivative(&mut self, symbol: Symbol, helper: Helper, variable: Symbol, at: usize) -> Reading<Sum> {
        let own = Sum::symbol(symbol);
        let inner =
            helper.argument().map(|argument| self.derivative(argument, variable, at)).transpose()?.unwrap_or_default();
        let outer = match helper {
            Helper::Cos(angle) if angle == variable => return Sum::symbol(symbol + 1).negated(&mut self.budget, at),
            Helper::Sin(angle) if angle == variable => return Ok(Sum::symbol(symbol - 1)),
            Helper::Cos(_) | Helper::Sin(_) => return Ok(inner),
            _ if inner.terms.is_empty() => return Ok(inner),
            Helper::Inverse(_) => own.power(2, &mut self.budget, at)?.negated(&mut self.budget, at)?,
            Helper::Root(_, degree) => {
                let divisor = own.power(degree - 1, &mut self.budget, at)?;
                self.quotient(Sum::number(Rational::from(u64::from(degree)).inverse()), divisor, at)?
            }
            Helper::Abs(value) => self.quotient(value, own, at)?,
        };
        outer.times(inner, &mut self.budget, at)
    }
}
