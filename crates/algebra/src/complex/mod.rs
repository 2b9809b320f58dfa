//! Complex balls, and polynomials evaluated on them.

mod ball;
mod evaluation;

pub use ball::ComplexBall;
