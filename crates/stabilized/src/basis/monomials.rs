//! Monomials by number.

use premas_groebner::Order;
use rustc_hash::FxHashMap;

pub(super) type Monomial = u32;

pub(super) struct Monomials {
    pub order: Order,
    nvars: usize,
    exponents: Vec<u32>,
    /// A bit a variable that occurs, to refute most divisibility quickly.
    masks: Vec<u64>,
    numbers: FxHashMap<Box<[u32]>, Monomial>,
    scratch: Vec<u32>,
}

impl Monomials {
    pub fn new(nvars: usize, order: Order) -> Self {
        Self {
            order,
            nvars,
            exponents: Vec::new(),
            masks: Vec::new(),
            numbers: FxHashMap::default(),
            scratch: Vec::new(),
        }
    }

    pub fn number(&mut self, exponents: &[u32]) -> Monomial {
        if let Some(&known) = self.numbers.get(exponents) {
            return known;
        }
        let number = self.masks.len() as Monomial;
        self.exponents.extend_from_slice(exponents);
        self.masks.push(exponents.iter().enumerate().fold(0, |mask, (i, &e)| mask | u64::from(e > 0) << (i % 64)));
        self.numbers.insert(exponents.into(), number);
        number
    }

    pub fn exponents(&self, monomial: Monomial) -> &[u32] {
        &self.exponents[monomial as usize * self.nvars..][..self.nvars]
    }

    pub fn degree(&self, monomial: Monomial) -> u32 {
        self.exponents(monomial).iter().sum()
    }

    pub fn compare(&self, a: Monomial, b: Monomial) -> std::cmp::Ordering {
        self.order.compare(self.exponents(a), self.exponents(b))
    }

    pub fn divides(&self, a: Monomial, b: Monomial) -> bool {
        self.masks[a as usize] & !self.masks[b as usize] == 0
            && self.exponents(a).iter().zip(self.exponents(b)).all(|(a, b)| a <= b)
    }

    pub fn are_coprime(&self, a: Monomial, b: Monomial) -> bool {
        self.exponents(a).iter().zip(self.exponents(b)).all(|(&a, &b)| a == 0 || b == 0)
    }

    fn combine(&mut self, a: Monomial, b: Monomial, operation: impl Fn(u32, u32) -> u32) -> Monomial {
        let mut scratch = std::mem::take(&mut self.scratch);
        scratch.clear();
        scratch.extend(self.exponents(a).iter().zip(self.exponents(b)).map(|(&a, &b)| operation(a, b)));
        let number = self.number(&scratch);
        self.scratch = scratch;
        number
    }

    pub fn product(&mut self, a: Monomial, b: Monomial) -> Monomial {
        self.combine(a, b, |a, b| a + b)
    }

    pub fn quotient(&mut self, a: Monomial, divisor: Monomial) -> Monomial {
        self.combine(a, divisor, |a, b| a - b)
    }

    pub fn lcm(&mut self, a: Monomial, b: Monomial) -> Monomial {
        self.combine(a, b, u32::max)
    }
}
