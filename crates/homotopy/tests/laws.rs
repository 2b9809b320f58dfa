//! Laws of the start systems and the tracker, on seeded random systems.

use premas_algebra::{Integer, Poly, Rng, System, trials};
use premas_cluster::{Executor, Registry, Schedule};
use premas_homotopy::{Continuation, Monodromy, Start, Target};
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
            let found = run.into_solutions(Vec::new()).solutions;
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
        (run.fates(), run.into_solutions(Vec::new()))
    };
    let mut registry = Registry::new();
    premas_homotopy::register(&mut registry);
    assert_eq!(solve(&mut Executor::inline()), solve(&mut Executor::threads(3, Schedule::Dynamic, registry)));
}

fn by_monodromy(target: &Target, seed: u64, executor: &mut Executor) -> (Start, Solutions) {
    let mut search = Monodromy::new(target, None, seed, executor).unwrap();
    assert!(search.advance(u64::MAX, None, executor).unwrap());
    let start = Start::from_monodromy(&search, target);
    let zeros = Continuation::run(target, &start, executor).unwrap().into_solutions(Vec::new()).solutions;
    (start, Solutions::finite(zeros))
}

/// The stopping test is no proof, so a few searches may end short.
#[test]
fn monodromy_mostly_stops_at_the_mixed_volume_without_knowing_it() {
    let (mut rng, executor, mut short) = (Rng::new(2), &mut Executor::inline(), 0);
    for seed in 0..trials(30) {
        let system = sparse_system(&mut rng);
        let target = Target::new(&system, None, 16, seed).unwrap();
        let volume = Start::polyhedral(&target, seed, u64::MAX, executor).unwrap().unwrap().paths();
        let found = by_monodromy(&target, seed, executor).0.paths();
        assert!(found <= volume, "{seed} {system:?}");
        short += u64::from(found < volume);
    }
    assert!(10 * short <= trials(30), "{short}");
}

/// Power sums are symmetric whatever their constant terms are, and those of even degree also ignore signs.
#[test]
fn one_solution_stands_for_its_orbit() {
    for (degrees, order) in [(&[1, 2, 3, 4][..], 24), (&[2, 4, 6], 48), (&[1, 2, 6], 6), (&[2, 8], 8)] {
        let n = degrees.len();
        let sum = |&degree: &u32| {
            let constant = Poly::constant(n, &(i64::from(degree) + 4).into());
            (0..n).fold(constant, |sum, k| sum + Poly::variable(n, k).pow(degree))
        };
        let target = Target::new(&System::from_polys(n, degrees.iter().map(sum)), None, 16, 1).unwrap();
        let executor = &mut Executor::inline();
        let (start, found) = by_monodromy(&target, 1, executor);
        assert_eq!(start.loops().unwrap().symmetries, order);
        let all = Continuation::run(&target, &Start::total_degree(&target, 1), executor)
            .unwrap()
            .into_solutions(Vec::new())
            .solutions;
        assert_eq!([found.solutions.len(), all.len()], [degrees.iter().product::<u32>() as usize; 2]);
        assert!(
            all.iter().all(|zero| found.solutions.iter().any(|other| other.overlaps(zero) && other.real == zero.real))
        );
    }
}

#[test]
fn monodromy_does_not_depend_on_the_workers() {
    let target = Target::new(&cyclic(6), None, 16, 1).unwrap();
    let mut registry = Registry::new();
    premas_homotopy::register(&mut registry);
    let [alone, shared] =
        [Executor::inline(), Executor::threads(3, Schedule::Dynamic, registry)].map(|mut executor| {
            let (start, found) = by_monodromy(&target, 1, &mut executor);
            (start.loops(), found)
        });
    assert_eq!((&alone, alone.1.solutions.len()), (&shared, 156));
}
