//! Real constants that can be evaluated afresh at any precision.

use serde::{Deserialize, Serialize};

use crate::{Ball, Rational};

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Constant {
    Rational(Rational),
    /// One unknown value within `radius` of `center`.
    Uncertain {
        center: Box<Constant>,
        radius: Rational,
    },
    Pi,
    Sqrt(Box<Constant>),
    Sin(Box<Constant>),
    Cos(Box<Constant>),
    Inverse(Box<Constant>),
    Power(Box<Constant>, u32),
    Sum(Vec<Constant>),
    Product(Vec<Constant>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ConstantError {
    #[error("the square root of a number that is or may be negative")]
    NegativeRoot,
    #[error("division by a number that is or may be zero")]
    ZeroDivisor,
}

impl Constant {
    /// A ball that contains every value that the constant may have. An error may go away at a higher precision.
    pub fn ball(&self, bits: u32) -> Result<Ball, ConstantError> {
        Ok(self.evaluate(bits + 16, true)?.round(bits))
    }

    /// A ball around the value that the constant has with every uncertain part at its center.
    pub fn center(&self, bits: u32) -> Result<Ball, ConstantError> {
        Ok(self.evaluate(bits + 16, false)?.round(bits))
    }

    fn evaluate(&self, bits: u32, with_radii: bool) -> Result<Ball, ConstantError> {
        let of = |inner: &Self| inner.evaluate(bits, with_radii);
        let finite = |ball: Ball, error| if ball.is_finite() { Ok(ball) } else { Err(error) };
        match self {
            Self::Rational(value) => Ok(Ball::from_rational(value, bits)),
            Self::Uncertain { center, radius } if with_radii => {
                Ok(of(center)?.widened(&Ball::from_rational(radius, 64)))
            }
            Self::Uncertain { center, .. } => of(center),
            Self::Pi => Ok(Ball::pi(bits)),
            Self::Sqrt(inner) => finite(of(inner)?.sqrt(bits), ConstantError::NegativeRoot),
            Self::Sin(inner) => Ok(of(inner)?.sin(bits)),
            Self::Cos(inner) => Ok(of(inner)?.cos(bits)),
            Self::Inverse(inner) => finite(of(inner)?.inverse(bits), ConstantError::ZeroDivisor),
            Self::Power(base, exponent) => Ok(of(base)?.pow((*exponent).into(), bits)),
            Self::Sum(parts) => parts.iter().try_fold(Ball::zero(), |sum, part| Ok(sum.add(&of(part)?, bits))),
            Self::Product(parts) => parts.iter().try_fold(Ball::one(), |all, part| Ok(all.mul(&of(part)?, bits))),
        }
    }

    /// Whether some part has a radius that no precision shrinks.
    pub fn is_uncertain(&self) -> bool {
        match self {
            Self::Rational(_) | Self::Pi => false,
            Self::Uncertain { center, radius } => !radius.is_zero() || center.is_uncertain(),
            Self::Sqrt(inner) | Self::Sin(inner) | Self::Cos(inner) | Self::Inverse(inner) | Self::Power(inner, _) => {
                inner.is_uncertain()
            }
            Self::Sum(parts) | Self::Product(parts) => parts.iter().any(Self::is_uncertain),
        }
    }
}
