//! The numbers and polynomials of answers.

mod algebraic;
mod ball;
mod polynomial;

pub use algebraic::Algebraic;
pub use ball::{Ball, Complex};
pub use polynomial::{Coefficient, Polynomial};
pub(crate) use polynomial::{Names, Terms};
