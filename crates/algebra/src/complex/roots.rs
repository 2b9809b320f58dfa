//! The roots of a polynomial whose coefficients are known only as balls.

use crate::flint::*;

use crate::ComplexBall;

impl ComplexBall {
    /// Disjoint balls that each hold one root of every polynomial with its coefficients, lowest first, in these.
    ///
    /// `None` if the coefficients or `bits` are too coarse for that. The degree is positive.
    pub fn isolated_roots(coefficients: &[Self], bits: u32) -> Option<Vec<Self>> {
        let (leading, lower) = coefficients.split_last()?;
        if leading.contains_zero() || !coefficients.iter().all(Self::is_finite) {
            return None;
        }
        if let [constant] = lower {
            return Some(vec![constant.div(leading, bits).neg()]);
        }
        let mut roots = vec![Self::zero(); lower.len()];
        let length = coefficients.len() as i64;
        // SAFETY: a slice of complex balls is an array of `acb`. FLINT only reads the polynomial, which is not cleared,
        // and writes one root a degree.
        let isolated = unsafe {
            let poly = acb_poly_struct { coeffs: coefficients.as_ptr().cast_mut().cast(), length, alloc: length };
            acb_poly_find_roots(
                roots.as_mut_ptr().cast(),
                &poly,
                std::ptr::null(),
                4 * length + i64::from(bits),
                bits.into(),
            )
        };
        (isolated == length - 1).then_some(roots)
    }
}
