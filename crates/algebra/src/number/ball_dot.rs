//! Dot products of balls that do not lie side by side.

use crate::flint::*;

use crate::Ball;

impl Ball {
    /// `self -= Σ a·b` with one rounding, which is about twice as fast as subtracting the products one by one.
    pub fn sub_products<'a>(&mut self, pairs: impl Iterator<Item = (&'a Self, &'a Self)>, bits: u32) {
        // SAFETY: the copies are only read, while the balls are borrowed, and own nothing.
        let copies: Vec<[arb_struct; 2]> = pairs.map(|(a, b)| unsafe { [a.raw().read(), b.raw().read()] }).collect();
        let Some(first) = copies.first().map(|_| copies.as_ptr().cast::<arb_struct>()) else { return };
        let start = std::mem::take(self);
        // SAFETY: the copies alternate between the two vectors, and the result aliases no operand.
        unsafe { arb_dot(self.raw_mut(), start.raw(), 1, first, 2, first.add(1), 2, copies.len() as i64, bits.into()) };
    }
}
