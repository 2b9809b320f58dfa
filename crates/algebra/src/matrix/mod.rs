//! FLINT's matrix algorithms. A matrix is a list of rows.

mod characteristic;
mod lattice;
mod solve;

pub use characteristic::characteristic_polynomial;
pub use lattice::reduced_lattice;
pub use solve::approximate_solution;
