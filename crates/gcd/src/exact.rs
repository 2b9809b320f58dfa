//! Exact arithmetic on polynomials given by their rational coefficients, constant term first.

use std::f64::consts::LOG10_2;

use premas_algebra::{Ball, Float, Integer, Rational, UniPoly};

/// The binary logarithm of the absolute value.
pub(crate) fn log2(value: &Rational) -> f64 {
    Float::from_rational(value, 53).log2()
}

/// `value`, rounded to nearest with `digits` significant decimal digits.
pub(crate) fn round_decimal(value: &Rational, digits: u32) -> Rational {
    round_with(value, digits, |scaled| (scaled + Rational::one().mul_2exp(-1)).floor())
}

/// `value`, rounded up to `digits` significant decimal digits.
pub(crate) fn round_up(value: &Rational, digits: u32) -> Rational {
    round_with(value, digits, Rational::ceil)
}

fn round_with(value: &Rational, digits: u32, round: impl Fn(&Rational) -> Integer) -> Rational {
    if value.is_zero() {
        return Rational::zero();
    }
    let unit = Rational::from(10).pow((log2(value) * LOG10_2).floor() as i64 + 1 - i64::from(digits));
    Rational::from(round(&(value / &unit))) * unit
}

/// An integer polynomial, and the denominator that makes it `coefficients`.
pub(crate) fn cleared(coefficients: &[Rational]) -> (UniPoly, Integer) {
    let denominator = coefficients.iter().fold(Integer::one(), |all, value| all.lcm(value.denominator()));
    let numerators: Vec<Integer> =
        coefficients.iter().map(|value| value.numerator() * denominator.div_exact(value.denominator())).collect();
    (UniPoly::new(&numerators), denominator)
}

/// `poly`, divided by its leading coefficient.
pub(crate) fn monic(poly: &UniPoly) -> Vec<Rational> {
    let coefficients = poly.coefficients();
    coefficients.iter().map(|value| Rational::new(value.clone(), coefficients[poly.degree()].clone())).collect()
}

/// The quotient by a monic divisor, if there is no remainder.
pub(crate) fn quotient(dividend: &[Rational], divisor: &[Rational]) -> Option<Vec<Rational>> {
    let Some(leading) = dividend.last() else { return Some(Vec::new()) };
    let quotient = cleared(dividend).0.divide(&cleared(divisor).0.primitive())?;
    Some(monic(&quotient).iter().map(|value| value * leading).collect())
}

/// `input − divisor·cofactor`, as an integer polynomial and a denominator.
pub(crate) fn residual(input: &[Rational], divisor: &[Rational], cofactor: &[Rational]) -> (UniPoly, Integer) {
    let ((f, f_denominator), (g, g_denominator), (u, u_denominator)) =
        (cleared(input), cleared(divisor), cleared(cofactor));
    let product_denominator = g_denominator * u_denominator;
    let denominator = f_denominator.lcm(&product_denominator);
    let lifted = |poly: UniPoly, from: &Integer| poly * UniPoly::new(&[denominator.div_exact(from)]);
    (lifted(f, &f_denominator) - lifted(g * u, &product_denominator), denominator)
}

/// Bits for the balls that hold norms.
pub(crate) const NORM_BITS: u32 = 96;

/// The 2-norm of `poly / denominator`.
pub(crate) fn norm(poly: &UniPoly, denominator: &Integer) -> Ball {
    let squares = poly.coefficients().iter().fold(Integer::zero(), |sum, value| sum + value * value);
    Ball::from_integer(&squares).sqrt(NORM_BITS).div(&Ball::from_integer(denominator), NORM_BITS)
}

pub(crate) fn upper_bound(ball: &Ball) -> Rational {
    ball.mid() + ball.rad()
}

/// A monic divisor of `poly` over the rationals that has this degree, if there is one.
pub(crate) fn divisor_of_degree(poly: &UniPoly, degree: usize) -> Option<Vec<Rational>> {
    let factored = poly.factor();
    let factors: Vec<&UniPoly> =
        factored.factors.iter().flat_map(|(factor, times)| std::iter::repeat_n(factor, *times as usize)).collect();
    // Subset sum: for each degree that can be reached, the last factor taken to reach it.
    let mut last = vec![None; degree + 1];
    for (index, factor) in factors.iter().enumerate() {
        for total in (factor.degree()..=degree).rev() {
            let rest = total - factor.degree();
            if last[total].is_none() && (rest == 0 || last[rest].is_some()) {
                last[total] = Some(index);
            }
        }
    }
    let mut divisor = UniPoly::new(&[Integer::one()]);
    while divisor.degree() < degree {
        divisor *= factors[last[degree - divisor.degree()]?];
    }
    Some(monic(&divisor))
}
