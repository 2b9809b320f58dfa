//! Integers, rationals, residues and real balls.

mod ball;
mod ball_wire;
mod integer;
mod modulus;
mod rational;

pub use ball::Ball;
pub use integer::Integer;
pub use modulus::Modulus;
pub use rational::Rational;
