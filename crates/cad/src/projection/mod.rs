//! Lazard's projection, one operation at a time.

mod factor;
mod operation;

pub(crate) use factor::Factor;
pub(crate) use operation::{Operation, ProjectionJob};
