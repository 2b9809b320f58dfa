//! Finds out which rows will reduce to zero, without reducing them.
//!
//! A random functional on the columns without a pivot extends, by back-substitution, to one that vanishes on the pivot
//! rows. Its value on any row is then its value on the row's remainder. A few more functionals than the remainders have
//! rank show which of them depend on earlier ones. A mistake, of probability about `1/p`, loses a row as an unlucky prime does.

use premas_algebra::Rng;
use premas_cluster::{Cancel, Cancelled};

use crate::lanes::{Field, LANES, Lanes};

/// A row's columns and coefficients.
pub(super) type Entries<'a> = (&'a [u32], &'a [u32]);

/// The numbers of the sources whose remainders are independent of those before them; `None` if most are.
///
/// The field has one prime in all lanes, and the pivots are monic and come by leading column.
pub(super) fn independent_rows(
    field: &Field,
    width: usize,
    pivots: &[Entries],
    sources: &[Entries],
    cancel: &Cancel,
) -> Result<Option<Vec<usize>>, Cancelled> {
    let mut rng = Rng::new(field.primes()[0].into());
    // The functionals' values on the sources, eight sources a vector, in echelon form.
    let mut echelon: Vec<(usize, Vec<Lanes>)> = Vec::new();
    while 3 * echelon.len() < sources.len() {
        cancel.spend(pivots.iter().chain(sources).map(|row| row.0.len() as u64).sum())?;
        let mut functionals: Vec<Lanes> = (0..width).map(|_| field.random(&mut rng)).collect();
        for (columns, values) in pivots.iter().rev() {
            functionals[columns[0] as usize] = field.neg(field.row_dot(&columns[1..], &values[1..], &functionals));
        }
        let mut images: Vec<_> =
            sources.iter().map(|(columns, values)| field.row_dot(columns, values, &functionals)).collect();
        images.resize(sources.len().next_multiple_of(LANES), Lanes::ZERO);
        for lane in 0..LANES {
            let mut values: Vec<_> = images.chunks(LANES).map(|rows| Lanes::from_fn(|row| rows[row].0[lane])).collect();
            let at = |values: &[Lanes], source: usize| Lanes::splat(values[source / LANES].0[source % LANES]);
            for (first, earlier) in &echelon {
                let factor = field.neg(at(&values, *first));
                field.add_multiple(&mut values[first / LANES..], factor, &earlier[first / LANES..]);
            }
            let Some(first) = values.iter().flat_map(|values| values.0).position(|value| value != 0) else {
                let mut found: Vec<usize> = echelon.iter().map(|(first, _)| *first).collect();
                found.sort_unstable();
                return Ok(Some(found));
            };
            let inverse = field.inverse(at(&values, first));
            field.scale(&mut values, inverse);
            echelon.push((first, values));
        }
    }
    Ok(None)
}
