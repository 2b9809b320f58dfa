//! Gaussian elimination, with a matrix and a choice of pivots for each lane.

use super::complex::Complex;
use super::lanes::Lanes;
use super::real::Real;

/// Rows are exchanged only for a pivot that is this many times as large, since lanes pay for each other's exchanges.
const EXCHANGE_GAIN: f64 = 4.0;

/// Solves `A·X = B` in place. Each of the `n` rows has that of `A`, then that of `B`, which becomes that of `X`.
///
/// A singular matrix gives infinities or NaN in its lane.
#[inline(always)]
pub fn eliminate<R: Real>(matrix: &mut [Complex<R>], n: usize) {
    let splat = <R::Lanes as Lanes>::splat;
    let width = matrix.len() / n;
    for row in matrix.chunks_exact_mut(width) {
        let mut size = splat(0.0);
        for entry in &row[..n] {
            size = size + entry.size();
        }
        let factor = R::exactly(splat(1.0) / size);
        for entry in row {
            *entry = entry.scale(factor);
        }
    }
    for k in 0..n {
        let (pivot_row, below) = matrix[k * width..].split_at_mut(width);
        let (mut best, mut place) = (pivot_row[k].size() * splat(EXCHANGE_GAIN), splat(-1.0));
        for (index, row) in below.chunks_exact(width).enumerate() {
            let size = row[k].size();
            place = Lanes::choose(best.less(size), splat(index as f64), place);
            best = best.larger(size);
        }
        for (index, row) in below.chunks_exact_mut(width).enumerate() {
            let is_chosen = (place - splat(index as f64)).magnitude().less(splat(0.5));
            if <R::Lanes as Lanes>::any(is_chosen) {
                for (a, b) in pivot_row[k..].iter_mut().zip(&mut row[k..]) {
                    (*a, *b) = (Complex::select(is_chosen, *b, *a), Complex::select(is_chosen, *a, *b));
                }
            }
        }
        let reciprocal = pivot_row[k].reciprocal();
        for entry in &mut pivot_row[k + 1..] {
            *entry = *entry * reciprocal;
        }
        for row in below.chunks_exact_mut(width) {
            let factor = -row[k];
            for (entry, above) in row[k + 1..].iter_mut().zip(&pivot_row[k + 1..]) {
                *entry = factor.times_plus(*above, *entry);
            }
        }
    }
    for k in (1..n).rev() {
        let (above, solved) = matrix.split_at_mut(k * width);
        for row in above.chunks_exact_mut(width) {
            let factor = -row[k];
            for (entry, known) in row[n..].iter_mut().zip(&solved[n..width]) {
                *entry = factor.times_plus(*known, *entry);
            }
        }
    }
}

/// An approximate inverse of a matrix of `n` rows.
#[inline(always)]
pub fn inverse<R: Real>(entries: &[Complex<R>], n: usize) -> Vec<Complex<R>> {
    let mut matrix = vec![Complex::zero(); 2 * n * n];
    for (index, (row, given)) in matrix.chunks_exact_mut(2 * n).zip(entries.chunks_exact(n)).enumerate() {
        row[..n].copy_from_slice(given);
        row[n + index] = Complex::new(1.0, 0.0);
    }
    eliminate(&mut matrix, n);
    for row in 0..n {
        matrix.copy_within((2 * row + 1) * n..(2 * row + 2) * n, row * n);
    }
    matrix.truncate(n * n);
    matrix
}
