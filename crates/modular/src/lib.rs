//! Computation modulo primes, and the way back to rational numbers.
//!
//! Exact solvers avoid long intermediate numbers by working modulo many primes. A typical one takes these steps:
//!
//! 1. It draws [`Primes`] from a [`problem_seed`], so that they depend on the problem. A [`ConstantField`] gives
//!    residues for irrational and measured constants.
//! 2. It computes an image of the answer for each prime. [`lanes`] does that for eight primes at once, and a [`Stream`]
//!    keeps the workers supplied with primes.
//! 3. A [`Lifter`] turns the images into rationals, or a [`Reconstruction`] has the workers do so. With parameters,
//!    [`interpolation`] finds rational functions from their values.
//!
//! Two more modules serve step 2. [`monomials`] has the orders, tables and critical pairs of Gröbner bases. [`tower`]
//! is arithmetic modulo a triangular set, and a [`Specialization`] is a regular chain as such a tower.
#![deny(unsafe_code)]

mod constants;
pub mod interpolation;
#[allow(unsafe_code)]
pub mod lanes;
mod lifting;
pub mod monomials;
mod primes;
mod reconstruction;
mod seed;
mod specialization;
mod stream;
pub mod tower;
mod words;

pub use constants::{Adjunction, ConstantField, Enclosure, Relations, Residues, identity_hint};
pub use lifting::{Group, Lifted, Lifter};
pub use primes::Primes;
pub use reconstruction::{LiftedGroup, PrimeImages, Reconstruction, Sampling};
pub use seed::problem_seed;
pub use specialization::{PolyImage, Specialization, confirm_unit};
pub use stream::{Batches, Stream};
pub use words::Words;

/// Adds this crate's kinds of job. Each black box has [its own](interpolation::register) too.
pub fn register(registry: &mut premas_cluster::Registry) {
    registry.add::<reconstruction::Reconstruct>();
}
