//! Lazard's projection, one operation at a time.

mod factor;
mod operation;
mod resultant;

pub(crate) use factor::Factor;
pub(crate) use operation::{Operation, ProjectionJob};
