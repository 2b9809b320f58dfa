//! Rational input.

use premas_algebra::{Poly, Rng, System, trials};
use premas_cluster::{Executor, Registry, Schedule};
use premas_modular::monomials::Order;
use premas_numeric::{Stability, Status};
use premas_stabilized::{Error, Numbers, Options};

use crate::paper::ELLIPSES;
use crate::{
    assert_encloses_basis, assert_encloses_solutions, basis, counts, exact_solutions, options, solutions, system,
    try_basis,
};

/// Sparse, so that empty, infinite and multiple solution sets all come up; some with a square or a surplus equation.
fn random_system(rng: &mut Rng) -> System {
    let nvars = rng.between(1, 3) as usize;
    let equation = |rng: &mut Rng| {
        let terms = (0..rng.between(2, 4)).map(|_| {
            let mut exponents = vec![0; nvars];
            (0..rng.below(4)).for_each(|_| exponents[rng.below(nvars as u64) as usize] += 1);
            (exponents, rng.between(-30, 30).into())
        });
        Poly::from_terms(nvars, terms.collect::<Vec<_>>())
    };
    let mut equations: Vec<Poly> = (0..nvars - usize::from(rng.below(6) == 0)).map(|_| equation(rng)).collect();
    match (rng.below(5), &mut equations[..]) {
        (0, [first, ..]) if nvars < 3 => *first = first.pow(2),
        (1, [first, .., last]) => {
            let surplus = &*first * &equation(rng) + &*last;
            equations.push(surplus);
        }
        _ => {}
    }
    System::from_polys(nvars, equations)
}

fn random_options(rng: &mut Rng) -> Options {
    let numbers = [Numbers::Ball, Numbers::Significant][rng.below(2) as usize];
    let mut options = options(numbers, [Order::Lex, Order::Grevlex][rng.below(2) as usize]);
    options.stability = [Stability::Checked, Stability::Agree][rng.below(2) as usize];
    options
}

#[test]
fn random_bases_enclose_the_exact_ones() {
    let mut rng = Rng::new(1);
    for _ in 0..trials(300) {
        let system = random_system(&mut rng);
        let found = basis(&system, &random_options(&mut rng));
        assert_encloses_basis(&found, &system);
        assert!(found.basis.polynomials.iter().flatten().all(|(_, coefficient)| coefficient.ball.accuracy_bits() > 53));
    }
}

#[test]
fn random_solutions_match_the_exact_ones() {
    let mut rng = Rng::new(2);
    for _ in 0..trials(200) {
        let system = random_system(&mut rng);
        let found = solutions(&system, &random_options(&mut rng));
        assert_encloses_solutions(&found, &system);
        let exact = exact_solutions(&system).solutions;
        assert_eq!(counts(&found)[..2], [exact.len(), exact.iter().filter(|solution| solution.real).count()]);
    }
}

#[test]
fn a_near_miss_fools_agreement_but_not_the_check() {
    let (near_miss, mut options) = (system("x - 1; x - 1 - 1e-60"), Options::default());
    let checked = basis(&near_miss, &options);
    assert_eq!((checked.report.status, checked.basis.leading_monomials()), (Status::Checked, vec![vec![0]]));
    assert_eq!(solutions(&near_miss, &options).solutions.dimension, -1);
    options.stability = Stability::Agree;
    let fooled = basis(&near_miss, &options);
    assert_eq!((fooled.report.status, fooled.basis.leading_monomials()), (Status::Agreed, vec![vec![1]]));
    assert!(fooled.report.zeros.assumed > 0);
}

#[test]
fn multiple_clustered_and_unseparated_roots_are_told_apart() {
    let cases = [
        ("x^2; y^2", [1, 1, 4]),
        ("(x - 0.1)^3*(x^2 + 0.3)^2; (y - x)^2", [3, 1, 14]),
        ("(x - 0.1)*(x - 0.1 - 1e-50); y^2 - x", [4, 4, 4]),
        ("(x - 0.1)^2 + 1e-100; y - x", [2, 0, 2]),
        ("(x - 0.1)^2*(x - 0.1 - 1e-30)", [2, 2, 3]),
        ("x^2 - 0.3; y^2 - 0.3; z^2 + 0.3", [8, 0, 8]),
        ("x^2 + y^2 - 0.5; x*y - 0.25; x^3 - 0.125", [1, 1, 1]),
        ("1e-40*x^2 + x - 1; y - 1e-70*x", [2, 2, 2]),
    ];
    for (text, expected) in cases {
        for numbers in [Numbers::Ball, Numbers::Significant] {
            let found = solutions(&system(text), &options(numbers, Order::Grevlex));
            assert_eq!(counts(&found), expected, "{text}");
            assert!(found.verified.iter().all(|&verified| verified));
            let coordinates = found.solutions.solutions.iter().flat_map(|solution| &solution.point);
            assert!(coordinates.into_iter().all(|x| x.accuracy_bits() > 53 || x.log2_above() < -106), "{text}");
        }
    }
}

#[test]
fn the_digits_asked_for_are_reached_or_the_limit_is_reported() {
    let (ellipses, mut options) = (system(ELLIPSES), Options::default());
    options.digits = Some(300);
    assert!(
        basis(&ellipses, &options).basis.polynomials.iter().flatten().all(|term| term.1.ball.accuracy_bits() > 996)
    );
    let found = solutions(&ellipses, &options).solutions.solutions;
    assert!(found.iter().flat_map(|solution| &solution.point).all(|x| x.accuracy_bits() > 996));
    options.max_digits = Some(100);
    assert!(matches!(try_basis(&ellipses, &options), Err(Error::Precision { digits: 100, .. })));
}

#[test]
fn answers_do_not_depend_on_the_workers() {
    let mut registry = Registry::new();
    premas_stabilized::register(&mut registry);
    let mut executor = Executor::threads(3, Schedule::default(), registry);
    let options = options(Numbers::Significant, Order::Lex);
    for text in [ELLIPSES, "x - 1; x - 1 - 1e-60", "x^2 + y^2 - (1 +/- 1e-6); x - sqrt(2)*y"] {
        let system = system(text);
        assert_eq!(premas_stabilized::groebner(&system, &options, &mut executor).unwrap(), basis(&system, &options));
        assert_eq!(premas_stabilized::solve(&system, &options, &mut executor).unwrap(), solutions(&system, &options));
    }
}
