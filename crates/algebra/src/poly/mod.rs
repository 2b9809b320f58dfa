//! Exact polynomials.

mod cost;
mod divisors;
mod multivariate;
mod rational;
mod recursive;
mod ring;
mod univariate;

pub use divisors::Factored;
pub use multivariate::Poly;
pub use rational::RationalPoly;
pub use univariate::UniPoly;
