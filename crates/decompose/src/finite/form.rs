//! The forms in which finite chains are given.

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    /// Split over the factors of the lowest polynomials, with the shortest coefficients.
    Factored,
    /// One chain a tower, and monic where that is cheap.
    Whole,
}
