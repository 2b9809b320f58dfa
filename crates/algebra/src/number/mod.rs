//! Integers, rationals, residues and real balls.

mod ball;
mod ball_dot;
mod ball_scale;
mod ball_wire;
pub mod dyadic;
mod float;
mod integer;
mod lowest_terms;
mod modular_products;
mod modular_roots;
mod modulus;
pub mod packed;
mod rational;
mod remaindering;
mod short_ball;

pub use ball::Ball;
pub use float::Float;
pub use integer::Integer;
pub use modulus::Modulus;
pub use rational::Rational;
pub use remaindering::Remaindering;

/// The bits that hold `digits` decimal digits.
pub fn bits_for_digits(digits: u32) -> u32 {
    (f64::from(digits) * std::f64::consts::LOG2_10).ceil() as u32
}
