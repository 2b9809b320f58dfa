//! What the solvers share of computing modulo a prime.
//!
//! - [`ConstantField`] holds a system's irrational and measured constants exactly, and maps them to residues.
//! - [`tower`] is arithmetic modulo a triangular set, and [`Specialization`] a regular chain as such a tower.
//! - [`problem_seed`] ties [`Primes`] and sample points to the problem, and [`Lifter`] turns residues into rationals.
//! - [`monomials`] has orders, tables and critical pairs.
#![forbid(unsafe_code)]

mod constants;
mod lifting;
pub mod monomials;
mod primes;
mod seed;
mod specialization;
pub mod tower;

pub use constants::{Adjunction, ConstantField, Enclosure, Relations, Residues, identity_hint};
pub use lifting::{Group, Lifted, Lifter};
pub use primes::Primes;
pub use seed::problem_seed;
pub use specialization::{PolyImage, Specialization, confirm_unit};
