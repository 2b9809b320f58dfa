//! Expanding expressions while the set of variables is still growing.
//!
//! A [`Sum`] is a bare list of sparse terms, so that adding is appending and reading takes linear time. Products of
//! sums go to FLINT. Every step that can produce more than it consumes first pays the [`Budget`].

mod budget;
mod constants;
mod logic;
mod number;
mod product;
mod sum;
mod symbols;

pub(crate) use budget::Budget;
pub(crate) use logic::Logic;
pub(crate) use sum::Symbol;
pub(crate) use sum::{Layout, Sum};
pub(crate) use symbols::Function;
pub(crate) use symbols::Symbols;

/// The state that all expressions of one file share.
pub(crate) struct Expander {
    pub symbols: Symbols,
    pub budget: Budget,
}

impl Expander {
    pub fn new(file_bytes: usize) -> Self {
        Self { symbols: Symbols::default(), budget: Budget::new(file_bytes) }
    }
}

/// Runs one level of a recursion whose depth the input decides, on a new stack if this one is nearly used up.
pub(crate) fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, level)
}
