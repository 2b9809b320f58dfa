//! Partial CAD with local projection.
//!
//! A sample point is lifted first. Its truth value comes back with a [`reason::Reason`]: the polynomials on which that
//! value rests. Only these are projected, and only as far as the cell around the sample needs. Cells are laid next to
//! each other in this way until they cover the line, or until one settles a quantifier.

mod covering;
mod driver;
mod evaluate;
mod frame;
mod job;
mod lifter;
mod line;
mod matrix;
mod merge;
mod position;
mod reason;
mod rounds;
mod stack;
mod suspension;
mod tidy;
mod tree;
mod trial;

pub(crate) use driver::{decompose, decompose_in};
pub(crate) use job::LiftingJob;
pub(crate) use lifter::{Lifter, LiftingProblem};
pub(crate) use matrix::Matrix;
pub(crate) use tree::{Boundary, Branch, Tree};
pub(crate) use trial::TrialJob;
