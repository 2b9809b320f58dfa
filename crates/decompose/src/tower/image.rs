//! Sparse polynomials read into a tower.

use super::Tower;

/// Exponents, lowest variable first, and a residue.
pub(crate) type Term = (Vec<u32>, u32);

impl Tower {
    /// The terms as a polynomial at `depth`, perhaps with leading zeros.
    ///
    /// They are distinct, in falling lexicographic order, and exponents beyond the first `depth + 1` are ignored.
    pub(crate) fn polynomial(&self, depth: usize, terms: &[Term]) -> Vec<u32> {
        let size = self.sizes[depth];
        let length = terms.first().map_or(0, |(exponents, _)| exponents[depth] as usize + 1);
        let mut polynomial = vec![0; length * size];
        for group in terms.chunk_by(|a, b| a.0[depth] == b.0[depth]) {
            let target = &mut polynomial[group[0].0[depth] as usize * size..][..size];
            match group {
                [(exponents, value)] if exponents[..depth].iter().all(|&exponent| exponent == 0) => target[0] = *value,
                _ => target.copy_from_slice(&self.element(depth, group)),
            }
        }
        polynomial
    }

    /// Such terms as an element at `depth`.
    pub(crate) fn element(&self, depth: usize, terms: &[Term]) -> Vec<u32> {
        match depth.checked_sub(1) {
            None => vec![terms.first().map_or(0, |term| term.1)],
            Some(level) => self.reduce(level, self.polynomial(level, terms)),
        }
    }
}
