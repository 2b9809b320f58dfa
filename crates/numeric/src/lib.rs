//! Validated numerics: the one certifier of premas.
//!
//! - [`roots`] isolates the complex roots of a polynomial, and [`real_algebraic`] computes exactly with real ones.
//! - [`Equations`] has Newton's method and Krawczyk's test, which give a [`Solution`]: a box with one zero in it.
//! - [`fast`] has the same test in hardware floating point, and vector arithmetic.
//! - [`enclosure`] has real intervals from doubles to any precision, with linear algebra and the same test.
//! - [`Ladder`] is the precisions that a stabilized algorithm climbs.
#![deny(unsafe_code)]

pub mod boxes;
pub mod enclosure;
pub mod fast;
mod krawczyk;
mod ladder;
pub mod real_algebraic;
pub mod roots;
mod solution;

pub use krawczyk::{Center, Equations, Newton};
pub use ladder::{Ladder, LadderError, Stability, Status};
pub use solution::{Solution, Solutions};

/// Adds this crate's kinds of job.
pub fn register(registry: &mut premas_cluster::Registry) {
    registry.add::<roots::Evaluate>();
    registry.add::<roots::Sweeps>();
}
