//! Wu's characteristic-set method, exact and stabilized.
//!
//! `search` is the method as a state machine that asks for rounds of pseudo-remainders, and `jobs` computes them.
//! `modes` runs searches on an executor, and `stability` judges the rungs of the precision ladder.

mod answer;
mod chain;
mod deviations;
mod fast;
mod jobs;
mod knowledge;
mod modes;
mod options;
mod prem;
mod rationalize;
mod regular;
mod rung;
mod search;
mod simplify;
mod stability;
mod subresultant;
mod tower;

pub use answer::{Answer, Chain, Error, Outcome, Polynomials, RungReport, Verdict};
pub use modes::{exact, stabilized};
pub use options::{Mode, Options, Strategy};

use premas_algebra::{BallArithmetic, Exact};

/// Adds this crate's job types.
pub fn register(registry: &mut premas_cluster::Registry) {
    registry.add::<jobs::PremasJob<Exact>>();
    registry.add::<jobs::PremasJob<BallArithmetic>>();
    registry.add::<rung::WholeRun<Exact>>();
    registry.add::<rung::WholeRun<BallArithmetic>>();
}
