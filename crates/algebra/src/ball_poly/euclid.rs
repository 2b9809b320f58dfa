//! Euclid's algorithm on balls in one variable, with every degree decided by the residues.

use super::BallArithmetic;
use super::tracked::Tracked;
use crate::Breakdown;

fn trim(poly: &mut Vec<Tracked>) {
    while poly.last().is_some_and(Tracked::is_zero) {
        poly.pop();
    }
}

impl BallArithmetic {
    /// The monic GCD of two dense polynomials, constant terms first.
    pub(super) fn euclid(&self, mut a: Vec<Tracked>, mut b: Vec<Tracked>) -> Result<Vec<Tracked>, Breakdown> {
        trim(&mut a);
        trim(&mut b);
        while let Some((head, tail)) = b.split_last() {
            let inverse = self.reciprocal(head)?;
            while a.len() > tail.len() {
                let quotient = self.times(&a.pop().unwrap_or_default(), &inverse);
                let shift = a.len() - tail.len();
                for (target, coefficient) in a[shift..].iter_mut().zip(tail) {
                    self.subtract_product(target, &quotient, coefficient)?;
                }
                trim(&mut a);
            }
            std::mem::swap(&mut a, &mut b);
        }
        let Some(head) = a.pop() else { return Ok(a) };
        let inverse = self.reciprocal(&head)?;
        Ok(a.iter().map(|coefficient| self.times(coefficient, &inverse)).chain([Tracked::one()]).collect())
    }
}
