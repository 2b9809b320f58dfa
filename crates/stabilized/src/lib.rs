//! Gröbner bases and verified solutions on approximate numbers: balls, and Suzuki's significant numbers.
//!
//! The exact algorithm runs unchanged, with a rule for which numbers are zero, at one precision after another until
//! its result is stable (Shirayanagi's stabilization). Each precision is one job.
#![forbid(unsafe_code)]

mod arithmetic;
mod basis;
mod basis_work;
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
mod significant;
mod solutions;
mod solve;

pub use error::Error;
pub use groebner::{StableBasis, groebner};
pub use lex::{LexBasis, lex_basis};
pub use options::{Numbers, Options, Remedy};
pub use report::{Cancellation, Coefficient, Head, Influence, Input, Product, Ranges, Report, Significance, Zeros};
pub use significant::{Significant, SignificantZero};
pub use solutions::StableSolutions;
pub use solve::solve;

/// Adds this crate's kinds of job.
pub fn register(registry: &mut premas_cluster::Registry) {
    registry.add::<rung::RungJob<basis_work::BasisWork>>();
    registry.add::<rung::RungJob<roots::RootsWork>>();
    registry.add::<roots::EncloseJob>();
}
