//! From one learning prime, through many replayed ones, to rational numbers.

mod batch;
mod divisor;
mod driver;
mod learning;
mod lifting;
mod plan;
mod reconstruction;
mod separation;

pub(crate) use batch::{append_words, words};
pub(crate) use divisor::common_divisor;
pub(crate) use driver::{Learn, compute};
pub(crate) use learning::Goal;
pub(crate) use lifting::Replay;
pub(crate) use plan::Layout;
pub use plan::{Image, ReplayPlan};
pub(crate) use reconstruction::Reconstruct;

pub use crate::lanes::LANES;
