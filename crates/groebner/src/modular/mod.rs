//! From one learning prime, through many replayed ones, to rational numbers.

mod divisor;
mod driver;
mod family;
mod learning;
mod lifting;
mod plan;
mod separation;

pub(crate) use divisor::common_divisor;
pub(crate) use driver::{BasisProblem, Learn, compute, retrying};
pub use family::{Family, FamilyModulo};
pub(crate) use family::{LearnMember, member};
pub(crate) use learning::Goal;
pub(crate) use lifting::Replay;
pub(crate) use plan::Layout;
pub use plan::{Image, ReplayPlan};
