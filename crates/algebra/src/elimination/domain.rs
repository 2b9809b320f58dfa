//! The ring of the coefficients.

use crate::Polynomial;

/// A GCD domain of polynomials whose operations may fail: for want of precision, or over a budget of work.
pub trait Domain {
    type Poly: Polynomial;
    type Error;

    fn mul(&mut self, a: &Self::Poly, b: &Self::Poly) -> Result<Self::Poly, Self::Error>;
    /// `a·b − c·d`.
    fn cross(
        &mut self,
        a: &Self::Poly,
        b: &Self::Poly,
        c: &Self::Poly,
        d: &Self::Poly,
    ) -> Result<Self::Poly, Self::Error>;
    /// The quotient by a polynomial that is known to divide.
    fn quotient(&mut self, f: &Self::Poly, divisor: &Self::Poly) -> Result<Self::Poly, Self::Error>;
    /// The fraction `a/b` in lowest terms.
    fn lowest_terms(&mut self, a: &Self::Poly, b: &Self::Poly) -> Result<(Self::Poly, Self::Poly), Self::Error>;

    /// Announces the division step `initial·rest − head·tail`, which may be refused.
    fn begin_step(
        &mut self,
        _initial: &Self::Poly,
        _rest: &[Self::Poly],
        _head: &Self::Poly,
        _tail: &[Self::Poly],
    ) -> Result<(), Self::Error> {
        Ok(())
    }
}
