//! The inner loops of F4. Rows that have the same columns go in a batch, for which each sum is read and written once.
//!
//! While a trace is learnt, the lanes hold eight rows modulo one prime, and a coefficient is one word. In a replay they
//! hold eight primes, and a group of rows is reduced together.

use super::{BATCH, Field, GROUP, Lanes, Sums};

/// `sum + Σ a·b` over `count` terms, folded. The count is 1, 2, or even. Four products by themselves fit a word.
macro_rules! add_products {
    ($sum:expr, $count:literal, |$term:ident| ($a:expr, $b:expr), $field:expr) => {{
        let mut sum = $sum;
        let singles: usize = $count % 4;
        for $term in 0..singles {
            sum = mul_add(sum, $a, $b);
        }
        if singles > 0 {
            sum = fold(sum, $field);
        }
        for first in (singles..$count).step_by(4) {
            let mut four = load_wide(&Sums::ZERO);
            for $term in first..first + 4 {
                four = mul_add(four, $a, $b);
            }
            sum = fold(add_wide(sum, fold(four, $field)), $field);
        }
        sum
    }};
}

/// Exactly `N` rows of one length. The last row stands in for those that are lacking.
#[inline(always)]
fn padded<'a, C, const N: usize>(rows: &[&'a [C]], length: usize) -> [&'a [C]; N] {
    let mut padded = [&rows[0][..length]; N];
    for (place, row) in padded.iter_mut().enumerate() {
        *row = &rows[place.min(rows.len() - 1)][..length];
    }
    padded
}

macro_rules! add_rows {
    ($count:literal, $field:ident, $sums:ident, $columns:ident, $factors:ident, $rows:ident) => {{
        let rows = padded::<_, $count>($rows, $columns.len());
        let mut factors = [splat(0); $count];
        for (place, factor) in factors.iter_mut().enumerate() {
            *factor = load($factors.get(place).unwrap_or(&Lanes::ZERO));
        }
        for place in 0..$columns.len() {
            let sum = &mut $sums[$columns[place] as usize];
            *sum = store_wide(add_products!(
                load_wide(sum),
                $count,
                |row| (factors[row], splat(rows[row][place])),
                $field
            ));
        }
    }};
}

macro_rules! add_rows_to_group {
    ($count:literal, $field:ident, $sums:ident, $columns:ident, $factors:ident, $rows:ident) => {{
        let rows = padded::<_, $count>($rows, $columns.len());
        let mut factors = [[splat(0); GROUP]; $count];
        for (place, factors) in factors.iter_mut().enumerate() {
            for (factor, given) in factors.iter_mut().zip($factors.get(place).unwrap_or(&[Lanes::ZERO; GROUP])) {
                *factor = load(given);
            }
        }
        for place in 0..$columns.len() {
            let mut values = [splat(0); $count];
            for (value, row) in values.iter_mut().zip(rows) {
                *value = load(&row[place]);
            }
            for (member, sum) in $sums[$columns[place] as usize].iter_mut().enumerate() {
                *sum = store_wide(add_products!(
                    load_wide(sum),
                    $count,
                    |row| (factors[row][member], values[row]),
                    $field
                ));
            }
        }
    }};
}

macro_rules! row_dots {
    ($count:literal, $field:ident, $columns:ident, $rows:ident, $vectors:ident, $results:ident) => {{
        let rows = padded::<_, $count>($rows, $columns.len());
        let mut sums = [load_wide(&Sums::ZERO); $count];
        let mut place = 0;
        while place + 4 <= $columns.len() {
            let mut values = [splat(0); 4];
            for (value, &column) in values.iter_mut().zip(&$columns[place..place + 4]) {
                *value = load(&$vectors[column as usize]);
            }
            for (sum, row) in sums.iter_mut().zip(rows) {
                let row = &row[place..place + 4];
                *sum = add_products!(*sum, 4, |term| (values[term], splat(row[term])), $field);
            }
            place += 4;
        }
        for place in place..$columns.len() {
            let value = load(&$vectors[$columns[place] as usize]);
            for (sum, row) in sums.iter_mut().zip(rows) {
                *sum = fold(mul_add(*sum, value, splat(row[place])), $field);
            }
        }
        for (result, sum) in $results.iter_mut().zip(sums) {
            *result = store(reduce(sum, $field));
        }
    }};
}

kernels! {
    /// Minus a sum: the multiplier of a monic row that clears it.
    fn multiplier(field, sums: &Sums) -> Lanes {
        store(sub(splat(0), reduce(load_wide(sums), field), field))
    }

    /// The same for each member of a group.
    fn multipliers(field, sums: &[Sums; GROUP]) -> [Lanes; GROUP] {
        let mut results = [Lanes::ZERO; GROUP];
        for (result, sums) in results.iter_mut().zip(sums) {
            *result = store(sub(splat(0), reduce(load_wide(sums), field), field));
        }
        results
    }

    /// `sums[columns] += Σ factorᵢ·rowᵢ`, for 1 to [`BATCH`] rows modulo one prime.
    fn add_rows(field, sums: &mut [Sums], columns: &[u32], factors: &[Lanes], rows: &[&[u32]]) {
        let field = &field.clone();
        match rows.len() {
            1 => add_rows!(1, field, sums, columns, factors, rows),
            2 => add_rows!(2, field, sums, columns, factors, rows),
            3 | 4 => add_rows!(4, field, sums, columns, factors, rows),
            5 | 6 => add_rows!(6, field, sums, columns, factors, rows),
            _ => add_rows!(8, field, sums, columns, factors, rows),
        }
    }

    /// The same for each member of a group, with any number of rows in lanes.
    fn add_rows_to_group(
        field, sums: &mut [[Sums; GROUP]], columns: &[u32], factors: &[[Lanes; GROUP]], rows: &[&[Lanes]]
    ) {
        let field = &field.clone();
        let mut products = 0;
        for factor in factors.as_flattened() {
            products += usize::from(*factor != Lanes::ZERO);
        }
        // In a sparse matrix few members need a row.
        if products <= rows.len() + 1 {
            for (factors, row) in factors.iter().zip(rows) {
                for (member, factor) in factors.iter().enumerate() {
                    if *factor != Lanes::ZERO {
                        let factor = load(factor);
                        for (&column, value) in columns.iter().zip(*row) {
                            add_product!(&mut sums[column as usize][member], factor, load(value), field);
                        }
                    }
                }
            }
            return;
        }
        for (factors, rows) in factors.chunks(4).zip(rows.chunks(4)) {
            match rows.len() {
                1 => add_rows_to_group!(1, field, sums, columns, factors, rows),
                2 => add_rows_to_group!(2, field, sums, columns, factors, rows),
                _ => add_rows_to_group!(4, field, sums, columns, factors, rows),
            }
        }
    }

    /// `sums[columns] += factor·row`, in one member of a group.
    fn add_row_to_member(
        field, sums: &mut [[Sums; GROUP]], member: usize, columns: &[u32], factor: Lanes, row: &[Lanes]
    ) {
        let field = &field.clone();
        let factor = load(&factor);
        for (&column, value) in columns.iter().zip(row) {
            add_product!(&mut sums[column as usize][member], factor, load(value), field);
        }
    }

    /// [`Self::row_dot`] for 1 to [`BATCH`] rows. The results after theirs mean nothing.
    fn row_dots(field, columns: &[u32], rows: &[&[u32]], vectors: &[Lanes]) -> [Lanes; BATCH] {
        let field = &field.clone();
        let mut results = [Lanes::ZERO; BATCH];
        match rows.len() {
            1 => row_dots!(1, field, columns, rows, vectors, results),
            2 => row_dots!(2, field, columns, rows, vectors, results),
            3 | 4 => row_dots!(4, field, columns, rows, vectors, results),
            _ => row_dots!(8, field, columns, rows, vectors, results),
        }
        results
    }

    /// Takes out the sums in these columns, and gives those that are not zero with their columns.
    fn gather(field, sums: &mut [Sums], columns: &[u32]) -> (Vec<u32>, Vec<Lanes>) {
        let field = &field.clone();
        let (mut kept, mut values) = (Vec::new(), Vec::new());
        for &column in columns {
            let sum = &mut sums[column as usize];
            if !sum.is_blank() {
                let value = store(reduce(load_wide(&std::mem::take(sum)), field));
                if value != Lanes::ZERO {
                    kept.push(column);
                    values.push(value);
                }
            }
        }
        (kept, values)
    }

    /// Adds to each lane of the values a multiple of one of their lanes.
    fn add_lane(field, values: &mut [Lanes], lane: usize, factors: Lanes) {
        let field = &field.clone();
        let factors = load(&factors);
        for value in values {
            *value = store(add(load(value), product!(splat(value.0[lane]), factors, field), field));
        }
    }

    /// One lane of the sums in these columns, times a factor.
    fn read_lane(field, sums: &[Sums], lane: usize, columns: &[u32], factor: Lanes, values: &mut [u32]) {
        let field = &field.clone();
        let factor = load(&factor);
        for (&column, value) in columns.iter().zip(values) {
            *value = store(product!(reduce(load_wide(&sums[column as usize]), field), factor, field)).0[lane];
        }
    }

    /// Takes the values in `columns` out of one member of a group.
    fn take_row(field, sums: &mut [[Sums; GROUP]], member: usize, columns: &[u32]) -> Vec<Lanes> {
        let field = &field.clone();
        // There is room for a leading coefficient.
        let mut values = Vec::with_capacity(columns.len() + 1);
        for &column in columns {
            values.push(store(reduce(load_wide(&std::mem::take(&mut sums[column as usize][member])), field)));
        }
        values
    }

    /// Clears the sums in these columns. The result is zero in the lanes where all of them were.
    fn drain(field, sums: &mut [[Sums; GROUP]], columns: &[u32]) -> Lanes {
        let field = &field.clone();
        let mut seen = Lanes::ZERO;
        for &column in columns {
            for sum in &mut sums[column as usize] {
                let value = store(reduce(load_wide(&std::mem::take(sum)), field));
                seen.0.iter_mut().zip(value.0).for_each(|(seen, value)| *seen |= value);
            }
        }
        seen
    }
}
