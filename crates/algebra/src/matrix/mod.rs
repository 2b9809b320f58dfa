//! Exact and multiprecision linear algebra, most of it FLINT's. A matrix is a list of rows.

mod characteristic;
mod echelon;
mod integer;
mod minors;
mod solve;

pub use characteristic::characteristic_polynomial;
pub use echelon::Echelon;
pub use integer::{integer_inverse, reduced_lattice};
pub use minors::Minors;
pub use solve::approximate_solution;
