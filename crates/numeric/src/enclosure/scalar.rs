//! The interfaces of the numbers.

use premas_algebra::Ball;

pub trait Ring: Clone {
    fn exactly(value: f64) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;

    #[inline(always)]
    fn add_product(&mut self, a: &Self, b: &Self) {
        *self = self.plus(&a.times(b));
    }

    #[inline(always)]
    fn scaled(&self, factor: f64) -> Self {
        self.times(&Self::exactly(factor))
    }
}

/// A real number, rounded or enclosed.
pub trait Scalar: Ring {
    /// `bits` is the precision of a type that has a choice.
    fn from_ball(ball: &Ball, bits: u32) -> Self;
    fn over(&self, divisor: &Self) -> Self;
    fn sin_cos(&self) -> (Self, Self);
    /// Near the centre.
    fn to_f64(&self) -> f64;
    /// `None` if it is or may be 0.
    fn sign(&self) -> Option<i32>;
}

/// A rounded number.
pub trait Approximate: Scalar {
    /// The angle of the point with this ordinate and that abscissa.
    fn atan2(&self, abscissa: &Self) -> Self;
}

/// A result contains those of all points of the operands.
pub trait Enclosure: Scalar {
    type Point: Approximate;

    fn around(center: &Self::Point, radius: f64) -> Self;
    fn center(&self) -> Self::Point;
    /// An upper bound on the radius.
    fn radius(&self) -> f64;
    /// An upper bound on every absolute value.
    fn bound(&self) -> f64;
    /// A ball around it, if it is finite.
    fn to_ball(&self) -> Ball;
}
