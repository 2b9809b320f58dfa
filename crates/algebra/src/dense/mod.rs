//! Floating-point numbers for dense linear algebra beyond double precision.

mod float;

pub use float::Float;
