//! The numerical methods that the solvers of premas share: those that find approximations, and those that prove them.
//!
//! | task | where |
//! | --- | --- |
//! | solve a small linear system, in any kind of number | [`linear`] |
//! | minimize a sum of squares | [`gauss_newton`] |
//! | find the complex roots of a polynomial in one variable | [`roots`] |
//! | compute exactly with real roots | [`real_algebraic`] |
//! | prove that a box holds exactly one zero of a system, which makes it a [`Solution`] | [`Equations`], by Newton's method and Krawczyk's test |
//! | merge such boxes, and keep them disjoint | [`boxes`] |
//! | repeat a computation at rising precisions | [`ladder`] |
//!
//! Those proofs run on Arb's balls. Two modules do the same in hardware floating point, for work that is repeated for
//! many points: [`fast`] has complex numbers in vector lanes and discs, and [`enclosure`] has real intervals.
//!
//! The generic code is written over the traits of [`premas_algebra::coefficient`].
#![deny(unsafe_code)]

pub mod boxes;
pub mod enclosure;
pub mod fast;
pub mod gauss_newton;
mod krawczyk;
pub mod ladder;
pub mod linear;
pub mod real_algebraic;
pub mod roots;
mod solution;

pub use krawczyk::{Center, Equations, Newton};
pub use ladder::{Ladder, LadderError, Stability, Status};
pub use solution::{Solution, Solutions, SortKey};

/// Adds this crate's kinds of job.
pub fn register(registry: &mut premas_cluster::Registry) {
    registry.add::<roots::Evaluate>();
    registry.add::<roots::Sweeps>();
}
