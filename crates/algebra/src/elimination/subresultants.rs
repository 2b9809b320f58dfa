//! The subresultant sequence, with Lazard's rule across its gaps.

use crate::Poly;

impl Poly {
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
        let (first, mut previous) = (self.coefficients_in(variable), other.coefficients_in(variable));
        assert!(1 < previous.len() && previous.len() <= first.len(), "the degrees are out of order");
        let mut principal = leading(&previous).pow((first.len() - previous.len()) as u32);
        let mut current = pseudo_remainder(first, &previous, &spend)?;
        let mut sequence = vec![other.clone()];
        while !current.is_empty() {
            let gap = (previous.len() - current.len()) as u32;
            let mut regular = current.clone();
            for _ in 1..gap {
                spend(regular.iter().map(|value| 2 * value.product_cost(leading(&current))).sum())?;
                regular = regular.iter().map(|value| exact(&(value * leading(&current)), &principal)).collect();
            }
            sequence.push(Self::assemble(self.nvars(), variable, &regular));
            if current.len() == 1 || sequence.last().is_some_and(&is_last) {
                break;
            }
            let divisor = principal.pow(gap) * leading(&previous);
            current = pseudo_remainder(previous, &current, &spend)?;
            for value in &mut current {
                spend(value.product_cost(&divisor) / 4)?;
                *value = exact(value, &divisor);
            }
            principal = leading(&regular).clone();
            previous = regular;
        }
        Ok(sequence)
    }
}

fn leading(coefficients: &[Poly]) -> &Poly {
    &coefficients[coefficients.len() - 1]
}

fn exact(dividend: &Poly, divisor: &Poly) -> Poly {
    dividend.divide(divisor).expect("subresultants divide exactly")
}

/// The remainder after scaling by the full power of the leading coefficient, without leading zeros.
fn pseudo_remainder<E>(
    mut rest: Vec<Poly>,
    divisor: &[Poly],
    spend: &impl Fn(u64) -> Result<(), E>,
) -> Result<Vec<Poly>, E> {
    let (head, tail) = divisor.split_last().expect("the divisor is not 0");
    let mut scale = Poly::one(head.nvars());
    while rest.len() > tail.len() {
        let lead = rest.pop().expect("the dividend is the longer");
        let start = rest.len() - tail.len();
        rest[start] = &rest[start] * &scale;
        for (target, coefficient) in rest[start..].iter_mut().zip(tail) {
            spend(target.product_cost(head) + lead.product_cost(coefficient))?;
            *target = &*target * head - &lead * coefficient;
        }
        if start > 0 {
            scale = scale * head;
        }
    }
    while rest.pop_if(|value| value.is_zero()).is_some() {}
    Ok(rest)
}
