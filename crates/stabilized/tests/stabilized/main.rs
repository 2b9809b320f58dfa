//! Stabilized bases and solutions, checked against the exact modular route.

mod exact_input;
mod irrational;
mod paper;
mod uncertain;

use premas_algebra::System;
use premas_cluster::Executor;
use premas_groebner::SolveOptions;
use premas_modular::monomials::Order;
use premas_numeric::Solutions;
use premas_stabilized::{Error, Numbers, Options, StableBasis, StableSolutions};
use premas_syntax::{Source, read_system};

fn system(text: &str) -> System {
    read_system(&Source::new("test", text)).unwrap()
}

fn options(numbers: Numbers, order: Order) -> Options {
    let mut options = Options::default();
    (options.numbers, options.order) = (numbers, order);
    options
}

fn try_basis(system: &System, options: &Options) -> Result<StableBasis, Error> {
    premas_stabilized::groebner(system, options, &mut Executor::inline())
}

#[track_caller]
fn basis(system: &System, options: &Options) -> StableBasis {
    try_basis(system, options).unwrap()
}

#[track_caller]
fn solutions(system: &System, options: &Options) -> StableSolutions {
    premas_stabilized::solve(system, options, &mut Executor::inline()).unwrap()
}

/// The solutions of a rational system to 60 digits.
fn exact_solutions(system: &System) -> Solutions {
    let mut options = SolveOptions::default();
    options.digits = 60;
    let equations = system.integer_equations().unwrap();
    premas_groebner::solve(system.variables.len(), &equations, &options, &mut Executor::inline()).unwrap()
}

/// The basis has the terms of the rational system's, and each ball contains its coefficient.
#[track_caller]
fn assert_encloses_basis(found: &StableBasis, system: &System) {
    let (equations, order) = (system.integer_equations().unwrap(), found.basis.order);
    let exact = premas_groebner::basis(system.variables.len(), &equations, order, 0, &mut Executor::inline()).unwrap();
    assert_eq!(found.basis.leading_monomials(), exact.leading_monomials(), "{system:?}");
    for (own, exact) in found.basis.polynomials.iter().zip(&exact.polynomials) {
        assert!(own.iter().map(|term| &term.0).eq(exact.iter().map(|term| &term.0)), "{system:?}");
        assert!(own.iter().zip(exact).all(|(own, exact)| own.1.ball.contains_rational(&exact.1)), "{system:?}");
    }
}

/// Each box holds as many of the rational system's solutions as it claims, and none is left over.
#[track_caller]
fn assert_encloses_solutions(found: &StableSolutions, system: &System) {
    let (boxes, exact) = (&found.solutions.solutions, exact_solutions(system));
    assert_eq!(found.solutions.dimension, exact.dimension, "{system:?}");
    for own in boxes {
        let held: Vec<_> = exact.solutions.iter().filter(|solution| solution.overlaps(own)).collect();
        assert_eq!(held.iter().map(|solution| solution.multiplicity).sum::<usize>(), own.multiplicity, "{system:?}");
        let is_undecided = !own.real && own.may_be_real();
        assert!(is_undecided || held.iter().all(|solution| solution.real == own.real), "{system:?}");
    }
    assert!(exact.solutions.iter().all(|solution| boxes.iter().filter(|own| own.overlaps(solution)).count() == 1));
}

/// Distinct, real, and with multiplicity.
fn counts(found: &StableSolutions) -> [usize; 3] {
    let boxes = &found.solutions.solutions;
    [boxes.len(), boxes.iter().filter(|own| own.real).count(), boxes.iter().map(|own| own.multiplicity).sum()]
}
