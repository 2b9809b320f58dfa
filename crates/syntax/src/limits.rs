//! What the readers refuse. Each limit is checked before the work that it guards is done.

/// The size of a file in bytes.
pub const FILE_BYTES: u64 = 128 << 20;
/// Brackets, signs, quantifiers and connectives inside one another.
pub const NESTING: u32 = 2_000;
/// Variables and inexact constants together.
pub const VARIABLES: usize = 10_000;
/// The degree in one variable.
pub const DEGREE: u32 = 1_000_000;
/// The `q` of `x^(p/q)`.
pub const ROOT_DEGREE: u32 = 100;
/// The `n` of `1en` and `1e-n`.
pub const DECIMAL_EXPONENT: u32 = 100_000;
/// The bytes that expanding may produce, intermediate results included, in a file of no length.
pub const EXPANSION_BYTES: u64 = 100 << 20;
/// What each byte of the file adds to [`EXPANSION_BYTES`].
pub const EXPANSION_PER_BYTE: u64 = 32;
