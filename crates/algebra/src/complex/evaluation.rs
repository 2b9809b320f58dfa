//! Integer polynomials on complex balls.

use crate::flint::*;

use crate::{Ball, ComplexBall, Poly, UniPoly};

impl UniPoly {
    /// Contains the values at all points of `point`.
    pub fn evaluate_complex(&self, point: &ComplexBall, bits: u32) -> ComplexBall {
        ComplexBall::dot_integers(&point.powers(self.coefficients().len(), bits), self.coefficients(), bits)
    }

    /// Contains the value at the centre of `point`. For a short centre the cost is linear in `bits`.
    ///
    /// Goertzel's recurrence `bₖ = aₖ + 2·Re z·bₖ₊₁ − |z|²·bₖ₊₂` divides by the real quadratic with the root `z`.
    /// Rounding `bₖ` by `εₖ` is the same as changing `aₖ` by `εₖ`, so the value is off by at most `Σ |εₖ|·|z|ᵏ`.
    pub fn evaluate_at_center(&self, point: &ComplexBall, bits: u32) -> ComplexBall {
        const EXACT: i64 = i64::MAX;
        let Some((constant, rest)) = self.coefficients().split_first() else { return ComplexBall::zero() };
        let z = point.mid_ball();
        let mut factors = [z.re.mul_2exp(1), Ball::zero()];
        let mut window = [Ball::zero(), Ball::zero()];
        let [mut next, mut coefficient, mut square, mut modulus, mut error] = std::array::from_fn(|_| Ball::zero());
        // SAFETY: all values are initialised, both arrays have two entries, and no dot product aliases its operands.
        // The radii of `modulus` and `error` serve as magnitudes.
        unsafe {
            arb_mul(square.raw_mut(), z.re.raw(), z.re.raw(), EXACT);
            arb_addmul(square.raw_mut(), z.im.raw(), z.im.raw(), EXACT);
            factors[1] = square.neg();
            let (modulus, error) = (&raw mut (*modulus.raw_mut()).rad, &raw mut (*error.raw_mut()).rad);
            acb_get_mag(modulus, z.raw());
            let length = if z.im.is_zero() { 1 } else { 2 };
            if z.im.is_zero() {
                factors[0] = z.re.clone();
            }
            for value in rest.iter().rev() {
                arb_set_round_fmpz(coefficient.raw_mut(), value.raw(), bits.into());
                let (x, y) = (window.as_ptr().cast(), factors.as_ptr().cast());
                arb_dot(next.raw_mut(), coefficient.raw(), 0, x, 1, y, 1, length, bits.into());
                let rounding = &raw mut (*next.raw_mut()).rad;
                mag_add(error, error, rounding);
                mag_mul(error, error, modulus);
                mag_zero(rounding);
                window.swap(0, 1);
                std::mem::swap(&mut window[0], &mut next);
            }
        }
        let mut value = z.mul_real(&window[0], bits).add(&ComplexBall::from_integer(constant), bits);
        if z.im.is_zero() {
            return value.re.widened(&error).into();
        }
        value.re.sub_mul(&square, &window[1], bits);
        value.widened(&error)
    }
}

impl Poly {
    /// Contains the values at all points of the box.
    pub fn evaluate_complex(&self, point: &[ComplexBall], bits: u32) -> ComplexBall {
        if let Some(constant) = self.as_constant() {
            return ComplexBall::from_integer(&constant);
        }
        // A table of a variable's powers pays if most of them occur.
        let table = |(value, degree): (&ComplexBall, u32)| match degree > 2 && degree as usize <= 4 * self.term_count()
        {
            true => value.powers(degree as usize + 1, bits),
            false => Vec::new(),
        };
        let tables: Vec<_> = point.iter().zip(self.degrees()).map(table).collect();
        let monomial = |(exponents, _): (Vec<u32>, _)| {
            let present = point.iter().zip(&tables).zip(exponents).filter(|(_, exponent)| *exponent > 0);
            let factors = present.map(|((value, table), exponent)| {
                table.get(exponent as usize).cloned().unwrap_or_else(|| value.pow(exponent.into(), bits))
            });
            factors.reduce(|product, factor| product.mul(&factor, bits)).unwrap_or_else(ComplexBall::one)
        };
        ComplexBall::dot_integers(&self.terms().map(monomial).collect::<Vec<_>>(), self.coefficients(), bits)
    }
}

#[cfg(test)]
mod tests {
    use crate::trials;
    use crate::{ComplexBall, Integer, Rng, UniPoly};

    #[test]
    fn a_rounded_value_contains_the_exact_one() {
        let mut rng = Rng::new(4);
        for round in 0..trials(300) {
            let coefficients: Vec<Integer> =
                (0..round % 40).map(|_| &Integer::from(rng.between(-999, 999)) << rng.below(200)).collect();
            let poly = UniPoly::new(&coefficients);
            let im = if round % 3 == 0 { 0.0 } else { rng.unit() * 2.0 };
            let point = ComplexBall::from_f64(rng.unit() * 6.0 - 3.0, im);
            let exact = poly.evaluate_complex(&point, 10_000);
            assert_eq!(exact, exact.mid_ball());
            let rounded = poly.evaluate_at_center(&point, 64);
            assert!(rounded.contains(&exact) && rounded.accuracy_bits() > 30);
            assert!(poly.evaluate_complex(&point, 64).contains(&exact));
        }
    }

    #[test]
    fn exponents_bound_the_modulus() {
        let point = ComplexBall::from_f64(3.0, -4.0);
        assert_eq!((point.log2_below(), point.log2_above()), (2, 3));
        assert_eq!(point.log2_radius(), ComplexBall::LOG_OF_ZERO);
        assert_eq!(ComplexBall::zero().inverse(30).log2_above(), -ComplexBall::LOG_OF_ZERO);
    }
}
