//! Many fractions over one denominator, in lowest terms.
//!
//! A GCD costs as much as ten modular products. Once the factor that all numerators share with the denominator is taken
//! out, each has little more in common with it. One GCD with their product finds all of that.

use super::{Integer, Rational};

/// So many neighbours are taken together. A block that has too much in common with its denominator is cut into parts.
const BLOCK: usize = 64;
const PARTS: usize = 4;

/// A GCD with a number of at most this many bits costs no more than a modular product.
const SHORT_BITS: u64 = 128;

impl Rational {
    /// Each numerator over the denominator, which is positive.
    pub fn all_over(numerators: &[Integer], denominator: &Integer) -> Vec<Self> {
        assert!(denominator.sign() > 0, "the denominator is not positive");
        let mut fractions = Vec::with_capacity(numerators.len());
        for block in numerators.chunks(BLOCK) {
            cancel_block(block, denominator, denominator, &mut fractions);
        }
        fractions
    }
}

/// `bound` divides the denominator, and is a multiple of its GCD with each numerator.
fn cancel_block(numerators: &[Integer], denominator: &Integer, bound: &Integer, fractions: &mut Vec<Rational>) {
    if numerators.len() < PARTS || bound.bits() <= SHORT_BITS {
        for numerator in numerators {
            let factor = numerator.gcd(bound);
            fractions.push(Rational::of_coprime(numerator.div_exact(&factor), denominator.div_exact(&factor)));
        }
        return;
    }
    let common = numerators.iter().fold(bound.clone(), |common, numerator| common.gcd(numerator));
    let numerators = Vec::from_iter(numerators.iter().map(|numerator| numerator.div_exact(&common)));
    let denominator = denominator.div_exact(&common);
    let bound = bound.div_exact(&common);
    let product = numerators.iter().fold(Integer::one(), |product, numerator| (&product * numerator).modulo(&bound));
    let bound = bound.gcd(&product);
    let is_small = bound.bits() <= denominator.bits() / 8;
    for part in numerators.chunks(if is_small { 1 } else { numerators.len().div_ceil(PARTS) }) {
        cancel_block(part, &denominator, &bound, fractions);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Rng, trials};

    #[test]
    fn fractions_together_are_those_taken_alone() {
        let mut rng = Rng::new(33);
        for _ in 0..trials(200) {
            let mut number = |limbs: u64| {
                let limbs = Vec::from_iter((0..=rng.below(limbs)).map(|_| rng.next_u64() >> rng.below(64) | 1));
                Integer::from_limbs(false, &limbs)
            };
            let factors = [number(1), number(2), number(6), number(6), Integer::from(6).pow(40)];
            let own = Vec::from_iter((0..150).map(|_| number(8)));
            let denominator = factors.iter().fold(Integer::one(), |product, factor| &product * factor);
            let odds = factors.each_ref().map(|_| [1, 2, 30, 1000][rng.below(4) as usize]);
            let count = rng.below(150) as usize;
            let numerator = |own: &Integer| {
                let start = own * &Integer::from(rng.between(-40, 40));
                let shared = factors.iter().zip(odds).filter(|(_, odds)| rng.below(*odds) == 0);
                shared.fold(start, |product, (factor, _)| &product * factor)
            };
            let numerators = Vec::from_iter(own[..count].iter().map(numerator));
            let alone = numerators.iter().map(|numerator| Rational::new(numerator.clone(), denominator.clone()));
            assert_eq!(Rational::all_over(&numerators, &denominator), Vec::from_iter(alone));
        }
    }
}
