//! Lattice reduction.

use std::mem::MaybeUninit;

use flint3_sys::*;

use crate::Integer;

/// An LLL-reduced basis of the lattice that the rows span. They are independent, and of one length.
pub fn reduced_lattice(mut rows: Vec<Vec<Integer>>) -> Vec<Vec<Integer>> {
    let width = rows.first().map_or(0, Vec::len);
    assert!(rows.iter().all(|row| row.len() == width), "the rows differ in length");
    let (mut matrix, mut context) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: FLINT initialises the matrix and the context. Each entry is in range, and is swapped with an initialised
    // integer, so that the matrix is cleared with the zeros that it began with.
    unsafe {
        fmpz_mat_init(matrix.as_mut_ptr(), rows.len() as i64, width as i64);
        fmpz_lll_context_init_default(context.as_mut_ptr());
        let matrix = matrix.as_mut_ptr();
        let mut swap_entries = || {
            for (i, row) in (0..).zip(&mut rows) {
                (0..).zip(row).for_each(|(j, entry)| std::ptr::swap(fmpz_mat_entry(matrix, i, j), entry.raw_mut()));
            }
        };
        swap_entries();
        fmpz_lll(matrix, std::ptr::null_mut(), context.as_ptr());
        swap_entries();
        fmpz_mat_clear(matrix);
    }
    rows
}
