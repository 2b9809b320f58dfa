//! Dense polynomials in one variable with integer coefficients, on FLINT's `fmpz_poly`.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::mem::MaybeUninit;

use crate::flint::*;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Ball, Factored, Integer, Poly, Rational, ffi};

#[repr(transparent)]
pub struct UniPoly(fmpz_poly_struct);

// SAFETY: a polynomial owns its coefficients, and FLINT changes them only through `&mut`.
unsafe impl Send for UniPoly {}
// SAFETY: as above.
unsafe impl Sync for UniPoly {}

impl UniPoly {
    pub fn zero() -> Self {
        Self(fmpz_poly_struct { coeffs: std::ptr::null_mut(), alloc: 0, length: 0 })
    }

    /// The polynomial with these coefficients, the constant term first.
    pub fn new(coefficients: &[Integer]) -> Self {
        let mut result = Self::zero();
        for (power, coefficient) in coefficients.iter().enumerate().rev() {
            // SAFETY: both values are initialised.
            unsafe { fmpz_poly_set_coeff_fmpz(result.raw_mut(), power as i64, coefficient.raw()) };
        }
        result
    }

    /// The minimal polynomial of `2·cos(2π/order)`.
    pub fn minimal_of_cosine(order: u64) -> Self {
        let mut result = Self::zero();
        // SAFETY: the polynomial is initialised.
        unsafe { fmpz_poly_cos_minpoly(result.raw_mut(), order) };
        result
    }

    /// The polynomial, if no variable but this one occurs in it.
    pub fn from_poly(poly: &Poly, variable: usize) -> Option<Self> {
        let mut result = Self::zero();
        let alone = poly.degrees().iter().enumerate().all(|(other, &degree)| other == variable || degree == 0);
        // SAFETY: both polynomials are initialised and the index is in range.
        (alone
            && unsafe {
                fmpz_mpoly_get_fmpz_poly(result.raw_mut(), poly.raw(), poly.flint_index(variable), poly.ctx())
            } != 0)
            .then_some(result)
    }

    pub fn to_poly(&self, nvars: usize, variable: usize) -> Poly {
        let mut result = Poly::zero(nvars);
        // SAFETY: both polynomials are initialised and the index is in range.
        unsafe { fmpz_mpoly_set_fmpz_poly(result.raw_mut(), self.raw(), result.flint_index(variable), result.ctx()) };
        result
    }

    pub(crate) fn raw(&self) -> *const fmpz_poly_struct {
        &self.0
    }

    pub(crate) fn raw_mut(&mut self) -> *mut fmpz_poly_struct {
        &mut self.0
    }

    /// The coefficients, the constant term first; none for 0.
    pub fn coefficients(&self) -> &[Integer] {
        // SAFETY: FLINT keeps `length` initialised integers there, and `Integer` is a transparent `fmpz`.
        unsafe { ffi::slice(self.0.coeffs.cast(), self.0.length) }
    }

    pub fn is_zero(&self) -> bool {
        self.0.length == 0
    }

    /// The degree; 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.coefficients().len().saturating_sub(1)
    }

    fn apply(&self, function: unsafe extern "C" fn(*mut fmpz_poly_struct, *const fmpz_poly_struct)) -> Self {
        let mut result = Self::zero();
        // SAFETY: both polynomials are initialised.
        unsafe { function(result.raw_mut(), self.raw()) };
        result
    }

    pub fn derivative(&self) -> Self {
        self.apply(fmpz_poly_derivative)
    }

    /// `f(x + offset)`.
    pub fn shifted(&self, offset: &Integer) -> Self {
        let mut result = Self::zero();
        // SAFETY: all three are initialised.
        unsafe { fmpz_poly_taylor_shift(result.raw_mut(), self.raw(), offset.raw()) };
        result
    }

    /// The associate with content 1 and a positive leading coefficient.
    pub fn primitive(&self) -> Self {
        self.apply(fmpz_poly_primitive_part)
    }

    pub fn gcd(&self, other: &Self) -> Self {
        let mut result = Self::zero();
        // SAFETY: all three polynomials are initialised.
        unsafe { fmpz_poly_gcd(result.raw_mut(), self.raw(), other.raw()) };
        result
    }

    /// A polynomial whose product with this one is an integer modulo `modulus`. It is 0 if the two share a factor.
    pub fn cofactor_modulo(&self, modulus: &Self) -> Self {
        let (mut resultant, mut cofactor, mut other) = (Integer::zero(), Self::zero(), Self::zero());
        let (a, b) = (self.primitive(), modulus.primitive());
        // SAFETY: all five are initialised and distinct, and both inputs are primitive.
        unsafe { fmpz_poly_xgcd(resultant.raw_mut(), cofactor.raw_mut(), other.raw_mut(), a.raw(), b.raw()) };
        if resultant.is_zero() { Self::zero() } else { cofactor.primitive() }
    }

    /// The quotient, if the division is exact over ℤ.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        let mut quotient = Self::zero();
        // SAFETY: all three polynomials are initialised and the divisor is not 0.
        (!divisor.is_zero() && unsafe { fmpz_poly_divides(quotient.raw_mut(), self.raw(), divisor.raw()) } != 0)
            .then_some(quotient)
    }

    /// The irreducible factors over ℚ, lowest degree first.
    pub fn factor(&self) -> Factored<Self> {
        self.factor_by(fmpz_poly_factor)
    }

    /// Pairwise coprime square-free factors, lowest degree first.
    pub fn factor_squarefree(&self) -> Factored<Self> {
        self.factor_by(fmpz_poly_factor_squarefree)
    }

    fn factor_by(
        &self,
        by: unsafe extern "C" fn(*mut fmpz_poly_factor_struct, *const fmpz_poly_struct),
    ) -> Factored<Self> {
        let mut found = MaybeUninit::uninit();
        // SAFETY: FLINT initialises `found` and fills `num` factors, each swapped for 0 before `found` is cleared.
        let (unit, mut factors) = unsafe {
            fmpz_poly_factor_init(found.as_mut_ptr());
            let mut found = found.assume_init();
            by(&mut found, self.raw());
            let take = |i| (Self(std::ptr::replace(found.p.add(i), std::mem::zeroed())), *found.exp.add(i) as u32);
            let factors: Vec<_> = (0..found.num as usize).map(take).collect();
            let unit = Integer::view(&found.c).clone();
            fmpz_poly_factor_clear(&mut found);
            (unit, factors)
        };
        factors.sort_by(|(a, _), (b, _)| (a.degree(), a.coefficients()).cmp(&(b.degree(), b.coefficients())));
        Factored { unit, factors }
    }

    pub fn evaluate(&self, point: &Rational) -> Rational {
        let mut value = Rational::zero();
        // SAFETY: all values are initialised.
        unsafe { fmpz_poly_evaluate_fmpq(value.raw_mut(), self.raw(), point.raw()) };
        value
    }

    pub fn evaluate_ball(&self, point: &Ball, bits: u32) -> Ball {
        let mut value = Ball::zero();
        // SAFETY: all values are initialised.
        unsafe { arb_fmpz_poly_evaluate_arb(value.raw_mut(), self.raw(), point.raw(), bits.into()) };
        value
    }
}

ring_operators!(UniPoly, fmpz_poly_add, fmpz_poly_sub, fmpz_poly_mul, fmpz_poly_neg);

impl Default for UniPoly {
    fn default() -> Self {
        Self::zero()
    }
}

impl Drop for UniPoly {
    fn drop(&mut self) {
        // SAFETY: the polynomial is initialised and not used again.
        unsafe { fmpz_poly_clear(self.raw_mut()) };
    }
}

impl Clone for UniPoly {
    fn clone(&self) -> Self {
        self.apply(fmpz_poly_set)
    }
}

impl PartialEq for UniPoly {
    fn eq(&self, other: &Self) -> bool {
        self.coefficients() == other.coefficients()
    }
}

impl Eq for UniPoly {}

impl Hash for UniPoly {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.coefficients().hash(state);
    }
}

impl fmt::Debug for UniPoly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.coefficients().fmt(f)
    }
}

impl Serialize for UniPoly {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.coefficients().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for UniPoly {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self::new(&Vec::deserialize(deserializer)?))
    }
}
