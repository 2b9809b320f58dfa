//! From residues back to numbers.

mod remaindering;

pub use remaindering::Remaindering;
