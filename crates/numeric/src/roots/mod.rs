//! The complex roots of a polynomial in one variable.

mod aberth;
mod disc;
mod isolate;
mod scaling;
mod secular;
pub mod smith;
mod start;
mod sweeps;
mod values;

pub use self::disc::Root;
pub use self::isolate::{complex_roots, isolate};

pub(crate) use sweeps::Sweeps;
pub(crate) use values::Evaluate;
pub use values::value_at;

#[cfg(test)]
mod tests;
