//! Complex balls, and polynomials evaluated on them.

mod ball;
mod evaluation;
mod roots;

pub use ball::ComplexBall;
