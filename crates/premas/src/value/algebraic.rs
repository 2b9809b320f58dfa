//! Real algebraic numbers.

use premas_algebra::{Integer, Rational, bits_for_digits};
use premas_numeric::real_algebraic::RealAlgebraic;

use super::Ball;

/// A real root of an irreducible integer polynomial, known exactly. It prints in closed form up to degree 2.
///
/// ```
/// let sentence = "exists x: x^2 = 2 and x > 0".parse()?;
/// let witness = premas::qe(&sentence, &Default::default(), &premas::Runtime::threads(1))?.witness.unwrap();
/// assert_eq!(witness[0].1.ball(30).to_f64(), 2f64.sqrt());
/// # Ok::<(), premas::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Algebraic(pub(crate) RealAlgebraic);

impl Algebraic {
    /// A ball around it, with this many correct digits.
    pub fn ball(&self, digits: u32) -> Ball {
        Ball { inner: self.0.ball(bits_for_digits(digits + 4)), digits }
    }

    /// The number, if it is rational.
    pub fn as_rational(&self) -> Option<Rational> {
        self.0.as_rational()
    }

    /// The coefficients of its minimal polynomial, the constant first.
    pub fn minimal_polynomial(&self) -> &[Integer] {
        self.0.minimal_polynomial().coefficients()
    }

    /// How many real roots of that polynomial are smaller.
    pub fn index(&self) -> usize {
        self.0.index()
    }
}
