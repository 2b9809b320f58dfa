//! Laws of the whole route, checked against plain arithmetic over the rationals.

mod bases;
mod certificates;
mod generic;
mod prime_fields;
mod solutions;

use premas_algebra::{Integer, Poly, Rng};

use crate::thresholds::Thresholds;

/// Thresholds at which small systems take the paths for large ones.
const LOW: Thresholds = Thresholds {
    least_screened_rows: 4,
    least_sent_rows: 2,
    least_sent_work: 1,
    least_narrow_costs: [0, 0],
    many_solutions: 6,
    most_cached_entries: 200,
    least_degree_for_jobs: 4,
};

/// The low thresholds for even seeds, and those of the program for odd ones.
fn thresholds(seed: u64) -> Thresholds {
    if seed.is_multiple_of(2) { LOW } else { Thresholds::default() }
}

fn variables<const N: usize>() -> [Poly; N] {
    std::array::from_fn(|variable| Poly::variable(N, variable))
}

fn constant(nvars: usize, value: i64) -> Poly {
    Poly::constant(nvars, &Integer::from(value))
}

fn random_poly(nvars: usize, terms: u64, degree: u64, rng: &mut Rng) -> Poly {
    let mut term = || {
        let mut exponents = vec![0; nvars];
        (0..rng.below(degree + 1).max(rng.below(degree + 1)))
            .for_each(|_| exponents[rng.below(nvars as u64) as usize] += 1);
        (exponents, Integer::from(rng.between(-9, 9)))
    };
    Poly::from_terms(nvars, (0..terms).map(|_| term()).collect::<Vec<_>>())
}

fn cyclic(nvars: usize) -> Vec<Poly> {
    let run = |start: usize, length: usize| {
        (start..start + length).fold(Poly::one(nvars), |product, index| product * Poly::variable(nvars, index % nvars))
    };
    let sum = |length| (0..nvars).fold(Poly::zero(nvars), |sum, start| sum + run(start, length));
    (1..nvars).map(sum).chain([run(0, nvars) - Poly::one(nvars)]).collect()
}
