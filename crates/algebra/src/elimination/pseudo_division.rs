//! Division with remainder in one variable, made exact by scaling with the divisor's leading coefficient.

use crate::Poly;

impl Poly {
    /// `(h, r)` with `h·self ≡ r` modulo `divisor`, and `r` of lower degree in `variable` than `divisor`.
    ///
    /// `h` divides a power of the divisor's leading coefficient: each step scales by no more than it must.
    pub fn scaled_remainder(&self, divisor: &Self, variable: usize) -> (Self, Self) {
        let Ok(result) = self.try_scaled_remainder(divisor, variable, |_| Ok::<(), std::convert::Infallible>(()));
        result
    }

    /// The same. `spend` is told the [cost](Self::product_cost) of each product beforehand, and may give up.
    pub fn try_scaled_remainder<E>(
        &self,
        divisor: &Self,
        variable: usize,
        spend: impl Fn(u64) -> Result<(), E>,
    ) -> Result<(Self, Self), E> {
        let mut tail = divisor.coefficients_in(variable);
        let head = tail.pop().expect("a polynomial has a coefficient");
        let mut rest = self.coefficients_in(variable);
        let mut scale = Self::one(self.nvars());
        while rest.len() > tail.len() {
            let lead = rest.pop().expect("the dividend is the longer");
            // A coefficient is scaled only once the divisor reaches it.
            let start = rest.len() - tail.len();
            if start < rest.len() && !scale.is_one() {
                spend(rest[start].product_cost(&scale))?;
                rest[start] = &rest[start] * &scale;
            }
            if lead.is_zero() {
                continue;
            }
            let (factor, multiple) = if head.is_one() {
                (head.clone(), lead)
            } else {
                spend(head.gcd_cost(&lead))?;
                let (_, factor, multiple) = head.gcd_cofactors(&lead);
                (factor, multiple)
            };
            for (target, coefficient) in rest[start..].iter_mut().zip(&tail) {
                spend(target.product_cost(&factor) + multiple.product_cost(coefficient))?;
                if !factor.is_one() {
                    *target = &*target * &factor;
                }
                if !coefficient.is_zero() {
                    *target = &*target - &multiple * coefficient;
                }
            }
            scale = scale * factor;
        }
        Ok((scale, Self::assemble(self.nvars(), variable, &rest)))
    }
}
