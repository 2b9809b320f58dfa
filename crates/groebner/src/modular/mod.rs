//! From one learning prime, through many replayed ones, to rational numbers.

mod divisor;
mod driver;
mod learning;
mod lifting;
mod primes;
mod recipe;
mod separation;

pub(crate) use divisor::common_divisor;
pub(crate) use driver::{Learn, Replay, compute};
pub(crate) use learning::Goal;
pub use lifting::{Group, Lifted, Lifter};
pub use primes::Primes;
pub(crate) use recipe::Layout;
pub use recipe::{Image, Recipe};

pub use crate::lanes::LANES;
