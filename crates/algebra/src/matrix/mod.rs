//! FLINT's matrix algorithms. A matrix is a list of rows.

mod characteristic;
mod integer;
mod solve;

pub use characteristic::characteristic_polynomial;
pub use integer::{integer_inverse, reduced_lattice};
pub use solve::approximate_solution;
