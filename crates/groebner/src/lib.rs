//! Gröbner bases and verified solutions of systems with rational coefficients.

mod answer;
mod order;
mod staircase;

pub use answer::{Basis, Solution, Solutions, Terms};
pub use order::Order;
pub use staircase::{dimension, normal_set};

/// Adds this crate's kinds of job.
pub fn register(_registry: &mut premas_cluster::Registry) {}
