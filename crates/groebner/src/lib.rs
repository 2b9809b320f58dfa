//! Gröbner bases and verified solutions of systems with rational coefficients.
//!
//! F4 runs once modulo a prime and leaves a trace (`f4`). Other primes replay it eight at a time (`lanes`), go on to a
//! lex basis or a rational parametrization (`quotient`), and are lifted to the rationals ([`modular`]). For [`solve`],
//! the roots of the parametrization are isolated (`roots`) and turned into boxes.

mod answer;
mod error;
mod exact;
mod f4;
mod lanes;
pub mod modular;
mod order;
mod quotient;
mod roots;
mod solve;
mod staircase;
mod subsystem;
#[cfg(test)]
mod tests;

pub use answer::{Basis, Solution, Solutions, Terms};
pub use error::{Error, Limit};
pub use exact::{CompactBasis, Component, Parametrization, basis, characteristic_set, parametrize};
pub use order::Order;
pub use roots::complex_roots;
pub use solve::{SolveOptions, crowded, solve};
pub use staircase::{dimension, normal_set};
pub use subsystem::{least_residual, square_subsystem};

/// Adds this crate's kinds of job.
pub fn register(registry: &mut premas_cluster::Registry) {
    registry.add::<modular::Learn>();
    registry.add::<modular::Replay>();
    registry.add::<roots::Evaluate>();
    registry.add::<solve::Refine>();
}
