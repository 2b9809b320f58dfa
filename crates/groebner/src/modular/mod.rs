//! From one learning prime, through many replayed ones, to rational numbers.

mod batch;
mod divisor;
mod driver;
mod learning;
mod plan;
mod reconstruction;
mod separation;

pub(crate) use batch::{append_words, words};
pub(crate) use divisor::common_divisor;
pub(crate) use driver::{Learn, Replay, compute};
pub(crate) use learning::Goal;
pub(crate) use plan::Layout;
pub use plan::{Image, ReplayPlan};
pub(crate) use reconstruction::Reconstruct;

pub use crate::lanes::LANES;
