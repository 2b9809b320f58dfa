//! What Gröbner bases need of monomials, whatever their coefficients are.

mod hilbert;
mod order;
mod pairs;
mod staircase;
mod table;

pub use hilbert::Numerator;
pub use order::Order;
pub use pairs::{Multiple, Pairs, PolyId, Selection};
pub use staircase::{dimension, divides, independent_variables, normal_set};
pub use table::{Monomial, Monomials};
