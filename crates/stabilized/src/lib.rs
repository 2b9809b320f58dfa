//! Gröbner bases and verified solutions on approximate numbers: balls, and Suzuki's significant numbers.
//!
//! The exact algorithm runs unchanged, with a rule for which numbers are zero, at one precision after another until
//! its result is stable (Shirayanagi's stabilization). Each precision is one job.

mod arithmetic;
mod basis;
mod climb;
mod error;
mod failure;
mod field;
mod groebner;
mod lex;
mod options;
mod overdetermined;
mod ranges;
mod report;
mod roots;
mod rung;
mod solve;

pub use error::Error;
pub use groebner::{StableBasis, groebner};
pub use lex::{LexBasis, lex_basis};
pub use options::{Numbers, Options, Remedy};
pub use report::{Cancellation, Coefficient, Head, Influence, Input, Product, Ranges, Report, Significance, Zeros};
pub use solve::{StableSolutions, solve};

/// Adds this crate's kinds of job.
pub fn register(registry: &mut premas_cluster::Registry) {
    registry.add::<rung::RungJob<groebner::BasisWork>>();
    registry.add::<rung::RungJob<roots::RootsWork>>();
    registry.add::<roots::EncloseJob>();
}
