//! The coordinates that are rational or quadratic, written exactly.

use premas_algebra::{ComplexBall, Integer, Rational, UniPoly};

use super::Solutions;
use crate::Complex;

/// Squares of primes up to this are taken out of a radicand.
const MOST_TRIED: u64 = 1000;

impl Solutions {
    /// For each solution and variable, its value as `3/4` or `1 + sqrt(2)` if it has such a form.
    ///
    /// Forms are looked for only with rational coefficients and at most 32 solutions.
    ///
    /// ```
    /// let answer = premas::solve(&"x^2 = 2*x + 1".parse()?, &Default::default(), &premas::Runtime::threads(1))?;
    /// assert_eq!(answer.exact_forms()[1][0].as_deref(), Some("1 + sqrt(2)"));
    /// # Ok::<(), premas::Error>(())
    /// ```
    pub fn exact_forms(&self) -> Vec<Vec<Option<String>>> {
        let factors = |variable: usize| {
            self.exact.as_ref().and_then(|(found, places)| found.minimal_polynomials(places[variable]?))
        };
        let factors: Vec<_> = (0..self.variables.len()).map(factors).collect();
        let forms = |point: &[Complex]| {
            point.iter().zip(&factors).map(|(value, factors)| form(value, factors.as_ref()?)).collect()
        };
        self.solutions.iter().map(|solution| forms(&solution.point)).collect()
    }

    pub(crate) fn may_have_exact_forms(&self) -> bool {
        self.exact.is_some()
    }
}

/// The value is a root of one of the factors, so it is a root of the only one that its ball allows.
fn form(value: &Complex, factors: &[UniPoly]) -> Option<String> {
    let (ball, bits) = (ComplexBall::new(value.re.inner.clone(), value.im.inner.clone()), 4 * value.re.digits + 64);
    let mut possible = factors
        .iter()
        .filter(|factor| factor.to_poly(1, 0).evaluate_complex(std::slice::from_ref(&ball), bits).contains_zero());
    match (possible.next()?.coefficients(), possible.next()) {
        ([constant, linear], None) => Some(Rational::new(-constant, linear.clone()).to_string()),
        ([c, b, a], None) => {
            let centre = Rational::new(-b, a << 1);
            let mut radicand = b * b - &(&(a * c) << 2);
            let mut scale = Rational::new(Integer::one(), &a.abs() << 1);
            let offset = ball.sub(&ComplexBall::from_rational(&centre, bits), bits);
            let (is_imaginary, sign) =
                if radicand.sign() < 0 { (true, offset.im.sign()?) } else { (false, offset.re.sign()?) };
            radicand = radicand.abs();
            for root in (2..MOST_TRIED).map(Integer::from).chain(radicand.sqrt_exact()) {
                while !root.is_one() && radicand.gcd(&root.pow(2)) == root.pow(2) {
                    (radicand, scale) = (radicand.div_exact(&root.pow(2)), scale * Rational::from(root.clone()));
                }
            }
            let factors = [
                (!scale.numerator().is_one()).then(|| scale.numerator().to_string()),
                (!radicand.is_one()).then(|| format!("sqrt({radicand})")),
                is_imaginary.then(|| "I".into()),
            ];
            let above = Vec::from_iter(factors.into_iter().flatten()).join("*");
            let surd = if scale.is_integer() { above } else { format!("{above}/{}", scale.denominator()) };
            Some(match (centre.is_zero(), sign < 0) {
                (true, is_negative) => format!("{}{surd}", if is_negative { "-" } else { "" }),
                (false, is_negative) => format!("{centre} {} {surd}", if is_negative { '-' } else { '+' }),
            })
        }
        _ => None,
    }
}
