//! Minimal primes, on unions and products of varieties that are known to be irreducible.

use premas_algebra::{Poly, Rng, trials};
use premas_cluster::{Cancel, Executor, Registry, Schedule};
use premas_decompose::{Component, Effort, Options, certified, components, decompose, radical};
use premas_groebner::GradedBasis;

use crate::support::*;

fn ideal(nvars: usize, generators: &[Poly]) -> GradedBasis {
    GradedBasis::new(nvars, generators, 1, &mut Executor::inline()).unwrap()
}

fn found(nvars: usize, equations: &[Poly]) -> Vec<Component> {
    components(nvars, equations, nvars, Effort::Unbounded, 1, &mut Executor::inline()).unwrap()
}

fn primes(found: Vec<Component>) -> Vec<GradedBasis> {
    let mut primes = Vec::from_iter(found.into_iter().map(|own| own.prime));
    primes.sort();
    primes
}

/// A twisted cubic's cone, or the graph of some polynomials over a root that Eisenstein's criterion makes irreducible.
/// With `is_absolute` it is irreducible over the complex numbers too. The coordinates are then mixed.
fn prime(nvars: usize, is_absolute: bool, rng: &mut Rng) -> Vec<Poly> {
    let mut x = Vec::from_iter((0..nvars).map(|variable| Poly::variable(nvars, variable)));
    (1..nvars).for_each(|last| x.swap(last, rng.below(last as u64 + 1) as usize));
    let scale = [1, 1, 1, 10i64.pow(15)][rng.below(4) as usize];
    let number = |rng: &mut Rng| Poly::constant(nvars, &(rng.between(-2, 2) * scale).into());
    for target in 0..nvars {
        if rng.below(3) == 0 {
            let shear = if target > 0 { x[rng.below(target as u64) as usize].clone() } else { Poly::zero(nvars) };
            x[target] = &x[target] + shear + number(rng);
        }
    }
    if nvars == 4 && rng.below(6) == 0 {
        return vec![&x[0] * &x[2] - x[1].pow(2), &x[1] * &x[3] - x[2].pow(2), &x[0] * &x[3] - &x[1] * &x[2]];
    }
    let dimension = rng.below(nvars as u64) as usize;
    let mut generators = Vec::new();
    for level in dimension..nvars {
        let mut lower = || if level > 0 { x[rng.below(level as u64) as usize].clone() } else { Poly::one(nvars) };
        let [a, b] = [lower(), lower()];
        let degree = 1 + rng.below(3) as u32;
        generators.push(match rng.below(3) {
            0 if level == dimension && dimension > 0 => x[level].pow(degree) - &x[0],
            1 if level == dimension && !is_absolute => {
                x[level].pow(degree) - (a * b + Poly::one(nvars)).scale(&3.into())
            }
            0 => &x[level] - a * b,
            _ => &x[level] - a * number(rng) - number(rng),
        });
    }
    generators
}

/// A union of planted primes, as a product of their ideals, some with a squared generator, or as their intersection.
fn union(nvars: usize, is_absolute: bool, rng: &mut Rng) -> (Vec<Poly>, Vec<GradedBasis>) {
    let planted = Vec::from_iter((0..1 + rng.below(3)).map(|_| prime(nvars, is_absolute, rng)));
    let is_product = rng.below(2) == 0;
    let mut equations = vec![Poly::one(nvars)];
    for mut generators in planted.clone() {
        if rng.below(4) == 0 {
            generators[0] = generators[0].pow(2);
        }
        equations = match is_product {
            true => equations.iter().flat_map(|a| generators.iter().map(move |b| a * b)).collect(),
            false => {
                let both =
                    ideal(nvars, &equations).intersection(&ideal(nvars, &generators), 1, &mut Executor::inline());
                both.unwrap().polynomials().to_vec()
            }
        };
    }
    // Sums hide the factors.
    for index in 1..equations.len() {
        equations[index] = &equations[index] + &equations[index - 1];
    }
    let mut all = Vec::from_iter(planted.iter().map(|generators| ideal(nvars, generators)));
    all.sort();
    all.dedup();
    let is_minimal =
        |own: &&GradedBasis| !all.iter().any(|other| other != *own && own.includes(other, &Cancel::never()).unwrap());
    (equations, all.iter().filter(is_minimal).cloned().collect())
}

#[test]
fn the_components_of_a_union_are_the_planted_ones_and_their_chains_saturate_to_them() {
    for round in 0..trials(150) {
        let nvars = 2 + round as usize % 3;
        let (equations, planted) = union(nvars, false, &mut Rng::new(round));
        let found = found(nvars, &equations);
        for Component { prime, chain, .. } in &found {
            let chain = chain.as_ref().unwrap();
            let closure =
                GradedBasis::of_saturation(nvars, &chain.polynomials, &chain.nonzero, 1, &mut Executor::inline());
            assert_eq!(closure.as_ref(), Ok(prime), "round {round}");
            assert_eq!(chain.free_variables(nvars).len() as i32, prime.dimension(), "round {round}");
        }
        assert_eq!(primes(found), planted, "round {round}");
    }
}

#[test]
fn the_components_of_a_product_are_the_products_and_their_degrees_multiply() {
    for round in 0..trials(40) {
        let rng = &mut Rng::new(round);
        let sides = [union(2, false, rng), union(2, true, rng)];
        let joined = |left: &[Poly], right: &[Poly]| {
            let right = right.iter().map(|poly| poly.renamed(4, &[Some(1), Some(3)]));
            Vec::from_iter(left.iter().map(|poly| poly.renamed(4, &[Some(0), Some(2)])).chain(right))
        };
        let degree = |prime: &GradedBasis| prime.degree(&Cancel::never()).unwrap();
        let product = |a: &GradedBasis, b: &GradedBasis| {
            (ideal(4, &joined(a.polynomials(), b.polynomials())), degree(a) * degree(b))
        };
        let mut planted = Vec::from_iter(sides[0].1.iter().flat_map(|a| sides[1].1.iter().map(move |b| product(a, b))));
        let mut found =
            Vec::from_iter(found(4, &joined(&sides[0].0, &sides[1].0)).into_iter().map(|own| (own.prime, own.degree)));
        planted.sort();
        found.sort();
        assert_eq!(found, planted, "round {round}");
    }
}

#[test]
fn conjugate_roots_split_into_their_orbits() {
    // Where x^n = y^n = t, the quotient y/x is a root of one cyclotomic polynomial.
    let [t, x, y] = [0, 1, 2].map(|variable| Poly::variable(3, variable));
    for (n, divisors) in [(2, 2), (3, 2), (4, 3), (6, 4)] {
        let hidden = [x.pow(n) - &t, y.pow(n) - &t + (x.pow(n) - &t) * &y];
        assert_eq!(found(3, &hidden).len(), divisors);
    }
}

#[test]
fn the_radical_has_the_zeros_of_the_system_and_the_workers_change_nothing() {
    let mut registry = Registry::default();
    premas_decompose::register(&mut registry);
    let threads = &mut Executor::threads(3, Schedule::Dynamic, registry);
    for round in 0..trials(60) {
        let rng = &mut Rng::new(round);
        let nvars = 2 + round as usize % 3;
        let equations = random_system(nvars, 1 + rng.below(3), rng).integer_equations().unwrap();
        assert_eq!(components(nvars, &equations, nvars, Effort::Unbounded, 1, threads), Ok(found(nvars, &equations)));
        let radical = radical(nvars, &equations, nvars, 1, threads).unwrap();
        assert_eq!(ideal(nvars, &radical).includes(&ideal(nvars, &equations), &Cancel::never()), Ok(true));
        for poly in radical {
            let rest = GradedBasis::of_saturation(nvars, &equations, &[poly], 1, &mut Executor::inline());
            assert_eq!(rest.unwrap().dimension(), -1, "round {round}");
        }
    }
}

#[test]
fn strata_are_a_decomposition_whatever_the_workers() {
    let mut registry = Registry::default();
    premas_decompose::register(&mut registry);
    let threads = &mut Executor::threads(3, Schedule::Dynamic, registry);
    let mut options = Options::default();
    options.first_turns[0] = 0;
    for round in 0..trials(100) {
        let rng = &mut Rng::new(round);
        let nvars = 2 + round as usize % 3;
        let system = random_system(nvars, 1 + rng.below(nvars as u64), rng);
        let found = decompose(&system, &options, &mut Executor::inline()).unwrap();
        assert_decomposes(&system, &found);
        if round % 4 == 0 {
            assert_eq!(decompose(&system, &options, threads).unwrap().chains, found.chains, "round {round}");
            assert!(certified(&system, found, &options, &mut Executor::inline()).unwrap().is_some(), "round {round}");
        }
    }
}

#[test]
fn saturation_without_elimination_agrees_with_that_by_an_inverse() {
    let executor = &mut Executor::inline();
    for round in 0..trials(100) {
        let rng = &mut Rng::new(round);
        let factor = sparse(3, 1 + rng.below(3), 2, rng);
        let mut equations = random_system(3, 2, rng).integer_equations().unwrap();
        equations[0] = &equations[0] * factor.pow(rng.below(3) as u32);
        let expected = GradedBasis::of_saturation(3, &equations, std::slice::from_ref(&factor), 1, executor);
        assert_eq!(ideal(3, &equations).saturation(&factor, 1, executor), expected, "round {round}");
    }
}
