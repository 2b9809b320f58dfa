//! Laws of the start systems and the tracker, on seeded random systems.

use premas_algebra::{Integer, Poly, Rng, System, trials};
use premas_cluster::{Executor, Registry, Schedule};
use premas_homotopy::{Continuation, Start, Target};
use premas_numeric::Solutions;

/// With a constant term and random coefficients, so that the zeros are as many as the mixed volume.
fn sparse_system(rng: &mut Rng) -> System {
    let nvars = rng.between(1, 4) as usize;
    let equation = |own: usize| {
        let mut monomials = vec![vec![0; nvars], Vec::from_iter((0..nvars).map(|k| u32::from(k == own)))];
        monomials.extend((0..rng.between(1, 4)).map(|_| Vec::from_iter((0..nvars).map(|_| rng.below(3) as u32))));
        let terms = monomials
            .into_iter()
            .map(|monomial| (monomial, Integer::from(rng.between(100_000, 999_999) * (2 * rng.between(0, 1) - 1))));
        Poly::from_terms(nvars, Vec::from_iter(terms))
    };
    System::from_polys(nvars, Vec::from_iter((0..nvars).map(equation)))
}

fn cyclic(n: usize) -> System {
    let window = |start: usize, length: usize| {
        (0..length).fold(Poly::one(n), |product, k| product * Poly::variable(n, (start + k) % n))
    };
    let sums = (1..n).map(|length| (0..n).fold(Poly::zero(n), |sum, start| sum + window(start, length)));
    System::from_polys(n, sums.chain([window(0, n) - Poly::one(n)]))
}

#[test]
fn every_start_system_leads_to_as_many_zeros_as_the_mixed_volume() {
    let (mut rng, executor) = (Rng::new(1), &mut Executor::inline());
    for seed in 0..trials(200) {
        let system = sparse_system(&mut rng);
        let target = Target::new(&system, None, 16, seed).unwrap();
        let polyhedral = Start::polyhedral(&target, seed, u64::MAX, executor).unwrap().unwrap();
        let (volume, mut first) = (polyhedral.paths() as usize, None);
        for start in
            [Some(polyhedral), Start::multihomogeneous(&target, seed), Some(Start::total_degree(&target, seed))]
                .iter()
                .flatten()
        {
            let mut run = Continuation::run(&target, start, executor).unwrap();
            run.search(volume, u64::MAX, executor).unwrap();
            assert_eq!(run.regular().count(), volume, "{:?} {:?} {system:?}", start.kind(), run.fates());
            let found = run.into_regular();
            let first = first.get_or_insert_with(|| found.clone());
            assert!(found.iter().all(|zero| first.iter().any(|other| other.overlaps(zero) && other.real == zero.real)));
        }
    }
}

#[test]
fn cyclic_systems_have_their_published_mixed_volumes() {
    for (n, volume) in [(5, 70), (6, 156), (7, 924), (8, 2560), (9, 11_016)] {
        let target = Target::new(&cyclic(n), None, 16, 1).unwrap();
        assert_eq!(Start::choose(&target, n as u64, &mut Executor::inline()).unwrap().paths(), volume);
    }
}

#[test]
fn the_ends_do_not_depend_on_the_workers() {
    let target = Target::new(&cyclic(7), None, 16, 1).unwrap();
    let solve = |executor: &mut Executor| {
        let start = Start::choose(&target, 1, executor).unwrap();
        let run = Continuation::run(&target, &start, executor).unwrap();
        assert!(run.meets_root_bound());
        (run.fates(), Solutions::finite(run.into_regular()))
    };
    let mut registry = Registry::new();
    premas_homotopy::register(&mut registry);
    assert_eq!(solve(&mut Executor::inline()), solve(&mut Executor::threads(3, Schedule::Dynamic, registry)));
}
