//! Gaussian elimination on small real matrices, which are stored row by row.

use super::scalar::{Approximate, Ring, Scalar};

#[inline(always)]
pub fn dot<'a, T: Ring + 'a>(a: impl IntoIterator<Item = &'a T>, b: impl IntoIterator<Item = &'a T>) -> T {
    let mut pairs = a.into_iter().zip(b);
    let mut sum = pairs.next().map_or_else(|| T::exactly(0.0), |(a, b)| a.times(b));
    pairs.for_each(|(a, b)| sum.add_product(a, b));
    sum
}

/// Eliminates below the diagonal in the first `columns`, with partial pivoting. The eliminated entries are left stale.
///
/// Gives whether the exchanges were odd in number, or `None` if a pivot may be 0. On enclosures, success proves these
/// columns independent.
pub fn triangulate<T: Scalar>(matrix: &mut [T], width: usize, columns: usize) -> Option<bool> {
    (0..columns).try_fold(false, |is_odd, k| Some(is_odd != eliminate_column(matrix, width, k)?))
}

/// Gives whether two rows were exchanged.
#[inline(always)]
fn eliminate_column<T: Scalar>(matrix: &mut [T], width: usize, k: usize) -> Option<bool> {
    let (pivot_row, below) = matrix[k * width..].split_at_mut(width);
    let (mut largest, mut best) = (pivot_row[k].to_f64().abs(), None);
    for row in below.chunks_exact_mut(width) {
        if row[k].to_f64().abs() > largest {
            (largest, best) = (row[k].to_f64().abs(), Some(row));
        }
    }
    let is_exchanged = best.map(|row| pivot_row[k..].swap_with_slice(&mut row[k..])).is_some();
    pivot_row[k].sign()?;
    let reciprocal = T::exactly(-1.0).over(&pivot_row[k]);
    for row in below.chunks_exact_mut(width) {
        let factor = row[k].times(&reciprocal);
        row[k + 1..].iter_mut().zip(&pivot_row[k + 1..]).for_each(|(entry, above)| entry.add_product(&factor, above));
    }
    Some(is_exchanged)
}

/// Solves the triangular system in the first rows and columns. `right` becomes the solution.
pub fn back_substitute<T: Scalar>(matrix: &[T], width: usize, right: &mut [T]) {
    for k in (0..right.len()).rev() {
        right[k] = right[k].minus(&dot(&right[k + 1..], &matrix[k * width + k + 1..])).over(&matrix[k * width + k]);
    }
}

/// `None` if a pivot before the last may be 0. The matrix is used up.
pub fn determinant<T: Scalar>(matrix: &mut [T], n: usize) -> Option<T> {
    let sign = T::exactly(if triangulate(matrix, n, n - 1)? { -1.0 } else { 1.0 });
    Some(matrix.iter().step_by(n + 1).fold(sign, |product, pivot| product.times(pivot)))
}

/// The direction that a nearly singular matrix nearly annihilates, by one step of inverse iteration.
pub fn null_vector<T: Approximate>(matrix: &mut [T], n: usize) -> Option<Vec<T>> {
    triangulate(matrix, n, n - 1)?;
    let last = &matrix[n * n - 1];
    let mut vector: Vec<T> = matrix.chunks_exact(n).take(n - 1).map(|row| last.minus(&row[n - 1])).collect();
    back_substitute(matrix, n, &mut vector);
    vector.push(T::exactly(1.0));
    Some(vector)
}

pub fn inverse<T: Approximate>(entries: &[T], n: usize) -> Option<Vec<T>> {
    let mut matrix = vec![T::exactly(0.0); 2 * n * n];
    for (index, (row, given)) in matrix.chunks_exact_mut(2 * n).zip(entries.chunks_exact(n)).enumerate() {
        row[..n].clone_from_slice(given);
        row[n + index] = T::exactly(1.0);
    }
    triangulate(&mut matrix, 2 * n, n)?;
    let mut result = vec![T::exactly(0.0); n * n];
    for (k, row) in matrix.chunks_exact(2 * n).enumerate().rev() {
        let (own, solved) = result[k * n..].split_at_mut(n);
        own.clone_from_slice(&row[n..]);
        for (factor, known) in row[k + 1..n].iter().map(T::negated).zip(solved.chunks_exact(n)) {
            own.iter_mut().zip(known).for_each(|(entry, known)| entry.add_product(&factor, known));
        }
        own.iter_mut().for_each(|entry| *entry = entry.over(&row[k]));
    }
    Some(result)
}

/// The columns in the order in which complete pivoting takes the first `rank` of them. The matrix is used up.
pub fn pivot_order<T: Approximate>(matrix: &mut [T], width: usize, rank: usize) -> Option<Vec<usize>> {
    let mut order: Vec<usize> = (0..width).collect();
    for k in 0..rank {
        let (mut largest, mut best) = (0.0, k);
        for row in matrix[k * width..].chunks_exact(width) {
            for (column, entry) in row.iter().enumerate().skip(k) {
                if entry.to_f64().abs() > largest {
                    (largest, best) = (entry.to_f64().abs(), column);
                }
            }
        }
        order.swap(k, best);
        matrix.chunks_exact_mut(width).for_each(|row| row.swap(k, best));
        eliminate_column(matrix, width, k)?;
    }
    Some(order)
}

/// For each column of `order` past the first `rank`, the vector that is 1 there and 0 at the other such columns, and
/// that the pivot rows annihilate. Every vector of the kernel is a combination of these.
pub fn kernel_basis<T: Scalar>(matrix: &[T], order: &[usize], rank: usize) -> Option<Vec<Vec<T>>> {
    let width = order.len();
    let mut matrix: Vec<T> =
        matrix.chunks_exact(width).flat_map(|row| order.iter().map(|&column| row[column].clone())).collect();
    triangulate(&mut matrix, width, rank)?;
    let vector = |free: usize| {
        let mut solved: Vec<T> = matrix.chunks_exact(width).take(rank).map(|row| row[free].negated()).collect();
        back_substitute(&matrix, width, &mut solved);
        let mut vector = vec![T::exactly(0.0); width];
        order.iter().zip(solved).for_each(|(&column, value)| vector[column] = value);
        vector[order[free]] = T::exactly(1.0);
        vector
    };
    Some((rank..width).map(vector).collect())
}
