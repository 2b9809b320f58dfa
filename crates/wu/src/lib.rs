//! Wu's characteristic-set method, exact and stabilized.
//!
//! `routes` chooses how a system is solved. `search` is the method as a state machine that asks for rounds of pseudo-remainders, and `jobs` computes them.
//! `modes` runs searches on an executor, and `stability` judges the rungs of the precision ladder.
#![forbid(unsafe_code)]

mod answer;
mod basis;
mod chain;
mod fast;
mod jobs;
mod modes;
mod options;
mod prem;
mod rationalize;
mod regular;
mod remainders;
mod routes;
mod rung;
mod search;
mod simplify;
mod slot;
mod split;
mod stability;
mod units;
mod working_set;

pub use answer::{Answer, Chain, Error, Outcome, Polynomials, Route, RungReport, Verdict};
pub use options::{Mode, Options, Strategy};
pub use routes::{exact, finite_decomposition, stabilized};

use premas_algebra::{BallArithmetic, Exact};

/// Adds this crate's job types.
pub fn register(registry: &mut premas_cluster::Registry) {
    registry.add::<jobs::PremasJob<Exact>>();
    registry.add::<jobs::PremasJob<BallArithmetic>>();
    registry.add::<rung::WholeRun<Exact>>();
    registry.add::<rung::WholeRun<BallArithmetic>>();
    registry.add::<basis::BasisRun>();
    premas_decompose::register(registry);
}
