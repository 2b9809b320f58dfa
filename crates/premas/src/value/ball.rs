//! Real and complex numbers that are known to lie in a ball.

use std::fmt;

use premas_algebra::{ComplexBall, Rational};
use premas_syntax::text;

/// A real number that lies within a radius of a midpoint. It prints as `1.25 +/- 3e-18`, rounded outwards.
///
/// ```
/// let answer = premas::solve(&"x^2 = 2".parse()?, &Default::default(), &premas::Runtime::threads(1))?;
/// let root = &answer.solutions[1]["x"].re;
/// assert!(root.lower().pow(2) < 2.into() && root.upper().pow(2) > 2.into());
/// assert_eq!(root.to_f64(), 2f64.sqrt());
/// # Ok::<(), premas::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Ball {
    pub(crate) inner: premas_algebra::Ball,
    /// The correct digits that it is printed with.
    pub(crate) digits: u32,
}

impl Ball {
    /// The midpoint.
    pub fn mid(&self) -> Rational {
        self.inner.mid()
    }

    /// The radius, which is 0 for an exact number.
    pub fn rad(&self) -> Rational {
        self.inner.rad()
    }

    /// The lower end.
    pub fn lower(&self) -> Rational {
        self.mid() - self.rad()
    }

    /// The upper end.
    pub fn upper(&self) -> Rational {
        self.mid() + self.rad()
    }

    /// Whether the number lies between the ends.
    pub fn contains(&self, value: &Rational) -> bool {
        (value - self.mid()).abs() <= self.rad()
    }

    /// The double nearest to the midpoint.
    pub fn to_f64(&self) -> f64 {
        self.inner.to_f64()
    }

    /// The double nearest to the midpoint as it is printed, without the digits that the radius makes noise.
    pub(crate) fn printed_f64(&self) -> f64 {
        text::midpoint(&self.inner, self.digits).parse().unwrap_or_else(|_| self.to_f64())
    }
}

impl fmt::Display for Ball {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text::ball(&self.inner, self.digits))
    }
}

/// A complex number that lies in a rectangle. A number that is proved real has exactly 0 as its imaginary part.
///
/// ```
/// let answer = premas::solve(&"z^2 + 4 = 0".parse()?, &Default::default(), &premas::Runtime::threads(1))?;
/// assert!(answer.solutions[1]["z"].im.contains(&2.into()));
/// # Ok::<(), premas::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Complex {
    /// The real part.
    pub re: Ball,
    /// The imaginary part.
    pub im: Ball,
}

impl Complex {
    pub(crate) fn new(ComplexBall { re, im }: ComplexBall, digits: u32) -> Self {
        Self { re: Ball { inner: re, digits }, im: Ball { inner: im, digits } }
    }
}

impl fmt::Display for Complex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&text::complex(&self.re.inner, &self.im.inner, self.re.digits))
    }
}
