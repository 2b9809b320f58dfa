//! Laws on seeded random problems, against a plain full decomposition over single points.
//!
//! Under test the slices of work are so short that many stacks are suspended.

mod elimination;
mod optimization;
mod oracle;
mod random;
mod suspension;
