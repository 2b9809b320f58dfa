//! A disc that holds one root, and Newton's method within it.

use premas_algebra::{ComplexBall, UniPoly};
use serde::{Deserialize, Serialize};

use super::values::value_at;

/// A disc that holds one root and is far from all the others. Lengths are binary logarithms.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Root {
    /// Exact, and real just if the root is.
    pub center: ComplexBall,
    pub radius: i64,
    /// No other root is this near the centre. It exceeds the radius by [`isolation`] or more.
    pub clearance: i64,
    /// A precision that is enough to evaluate the polynomial near the root.
    pub bits: u32,
}

/// The logarithm of a ratio of clearance to radius from which Newton's method converges at once.
pub(super) fn isolation(degree: usize) -> i64 {
    i64::from(degree.ilog2()) + 5
}

impl Root {
    pub fn is_real(&self) -> bool {
        self.center.im.is_zero()
    }

    /// The correct bits that tell this root well from its neighbours.
    pub fn parting_bits(&self) -> u32 {
        (self.center.log2_above() - self.clearance + 12).clamp(0, 1 << 24) as u32
    }

    /// Whether any root of the polynomial that lies in `ball` must be this one.
    pub fn owns(&self, ball: &ComplexBall) -> bool {
        ball.sub(&self.center, 32).log2_above() <= self.clearance
    }

    /// Whether this is a root of `factor`, which divides the polynomial.
    ///
    /// A polynomial `h` of degree `d` has a root within `d·|h/h′|` of any point. That is inside the clearance only if
    /// the root is this one, and the isolation is wide enough for the converse.
    pub fn is_root_of(&self, factor: &UniPoly) -> bool {
        factor.degree() > 0 && newton_radius(factor, &factor.derivative(), &self.center, self.bits) <= self.clearance
    }

    /// A ball around the root, found by Newton's method with `bits` more than evaluation loses.
    pub fn enclosure(&mut self, poly: &UniPoly, derivative: &UniPoly, bits: u32) -> ComplexBall {
        let size = self.center.log2_above();
        let mut point = self.center.clone();
        let mut radius = self.radius;
        let mut accuracy = size.saturating_sub(radius).clamp(8, bits.max(8).into()) as u32;
        while radius > size - i64::from(bits) && radius > ComplexBall::LOG_OF_ZERO {
            accuracy = accuracy.saturating_mul(2);
            let precision = self.bits + accuracy;
            let value = poly.evaluate_at_center(&point, precision);
            let slope = derivative.evaluate_at_center(&point, precision);
            let step = value.div(&slope, accuracy + 32);
            let bound = if step.is_zero() { ComplexBall::LOG_OF_ZERO } else { step.log2_above() + degree_bits(poly) };
            let disc = point.clone().widened(&power_of_two(bound));
            if bound < radius && self.owns(&disc) {
                (self.center, self.radius, radius) = (point.clone(), bound, bound);
            }
            if step.is_finite() {
                point = point.sub(&step, accuracy + 32).mid_ball();
            }
        }
        let error = power_of_two(self.radius);
        if self.is_real() { self.center.re.clone().widened(&error).into() } else { self.center.clone().widened(&error) }
    }
}

fn power_of_two(exponent: i64) -> premas_algebra::Ball {
    let one = premas_algebra::Ball::one();
    if exponent <= ComplexBall::LOG_OF_ZERO { Default::default() } else { one.mul_2exp(exponent) }
}

fn degree_bits(poly: &UniPoly) -> i64 {
    poly.degree().next_power_of_two().ilog2().into()
}

/// The logarithm of a distance from `point` within which `poly` has a root.
pub(super) fn newton_radius(poly: &UniPoly, derivative: &UniPoly, point: &ComplexBall, bits: u32) -> i64 {
    let (value, slope) = (value_at(poly, point, 16, bits).0, value_at(derivative, point, 16, bits).0);
    if value.is_zero() { ComplexBall::LOG_OF_ZERO } else { value.div(&slope, 32).log2_above() + degree_bits(poly) }
}
