//! A chain modulo a prime, at one value of its free variables.
//!
//! What is invertible there has an iterated resultant that is not 0, so it vanishes on no component. The converse fails
//! only for rare primes and values, and callers then decide exactly.

use std::collections::BTreeMap;

use premas_algebra::{Modulus, Poly, Rng};

use crate::tower::{PRIME_BITS, Term, Tower, is_zero};
use crate::triangular::{Triangular, main_degree};

/// Arithmetic in a tower is quadratic in its degree, and dense.
const LARGEST_DEGREE: usize = 4096;

pub(crate) struct Specialization {
    tower: Tower,
    /// The main variable of each level.
    algebraic: Vec<usize>,
    /// The free variables and their values.
    values: Vec<(usize, u64)>,
}

impl Specialization {
    /// The part of the chain in the marked variables, unless it is too large or an initial is not invertible.
    pub(crate) fn new(chain: &Triangular, support: &[bool]) -> Option<Self> {
        Self::modulo(Modulus::new((1 << PRIME_BITS) - 19), chain, support, LARGEST_DEGREE)
    }

    pub(crate) fn modulo(modulus: Modulus, chain: &Triangular, support: &[bool], largest: usize) -> Option<Self> {
        let mut rng = Rng::new(modulus.prime());
        let mut this = Self { tower: Tower::new(modulus), algebraic: Vec::new(), values: Vec::new() };
        for variable in (0..support.len()).filter(|&variable| support[variable]) {
            let Some(slot) = chain.slot(variable) else {
                this.values.push((variable, rng.below(modulus.prime())));
                continue;
            };
            let (depth, degree) = (this.tower.height(), main_degree(slot) as usize);
            let size = this.tower.size(depth);
            if size.saturating_mul(degree) > largest {
                return None;
            }
            this.algebraic.push(variable);
            let image = this.tower.polynomial(depth, &this.terms(slot));
            if is_zero(&image[size * degree..]) {
                return None;
            }
            this.tower.push(this.tower.monic(depth, image).ok()?);
        }
        Some(this)
    }

    pub(crate) fn is_invertible(&self, poly: &Poly) -> bool {
        let image = self.image(poly);
        !is_zero(&image) && self.tower.inverse(&image).is_ok()
    }

    pub(crate) fn image(&self, poly: &Poly) -> Vec<u32> {
        self.tower.element(self.tower.height(), &self.terms(poly))
    }

    /// The terms in the algebraic variables, highest first.
    fn terms(&self, poly: &Poly) -> Vec<Term> {
        let modulus = self.tower.modulus();
        let degrees = poly.degrees();
        let powers = |&(variable, value): &(usize, u64)| -> Vec<u64> {
            let all = std::iter::successors(Some(1), |&power| Some(modulus.mul(power, value)));
            all.take(degrees[variable] as usize + 1).collect()
        };
        let powers: Vec<Vec<u64>> = self.values.iter().map(powers).collect();
        let mut sums = BTreeMap::<Vec<u32>, u64>::new();
        let mut key = Vec::new();
        for (exponents, coefficient) in poly.exponent_table().chunks(poly.nvars()).zip(poly.coefficients()) {
            let factors = self.values.iter().zip(&powers).map(|(&(v, _), powers)| powers[exponents[v] as usize]);
            let value = factors.fold(modulus.of_integer(coefficient), |product, factor| modulus.mul(product, factor));
            key.clear();
            key.extend(self.algebraic.iter().rev().map(|&variable| exponents[variable]));
            if let Some(sum) = sums.get_mut(&key) {
                *sum = modulus.add(*sum, value);
            } else {
                sums.insert(key.clone(), value);
            }
        }
        let term = |(mut exponents, sum): (Vec<u32>, u64)| {
            exponents.reverse();
            (exponents, sum as u32)
        };
        sums.into_iter().rev().map(term).collect()
    }
}
