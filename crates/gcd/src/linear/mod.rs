//! Dense linear algebra, written once for doubles and for numbers of any precision.

mod band;
mod kernels;
mod matrix;
mod qr;
mod real;
mod singular_values;

pub(crate) use matrix::Matrix;
pub(crate) use qr::Qr;
pub(crate) use real::{Real, norm};
pub(crate) use singular_values::singular_values;
