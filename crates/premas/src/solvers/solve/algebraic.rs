//! The routes through a Gröbner basis or a decomposition.

use premas_algebra::System;
use premas_cluster::Executor;
use premas_numeric::Solution;

use super::found::Found;
use super::isolated::isolating_system;
use super::{Method, SolveOptions};
use crate::solvers::groebner::exact_equations;
use crate::solvers::precision::{Choice, not_certifiable};
use crate::solvers::{ApproximateRun, Arithmetic};
use crate::{Error, Trust, TrustLevel};

pub(super) fn solve(
    system: &System,
    options: &SolveOptions,
    isolated: bool,
    executor: &mut Executor,
) -> Result<Found, Error> {
    let found = by_route(system, options, executor)?;
    if !isolated || found.set.dimension <= 0 {
        return Ok(found);
    }
    if options.certify || !system.is_rational() {
        return Err(Error::limit(
            "--isolated proves no list complete beside curves, and there needs rational coefficients or --method homotopy",
        ));
    }
    let mut points = by_route(&isolating_system(system, options.seed, executor)?, options, executor)?;
    if points.set.dimension > 0 {
        return Err(Error::limit("--isolated: an unlucky prime hid a component; try another --seed"));
    }
    points.set.dimension = found.set.dimension;
    points.set.solutions.iter_mut().for_each(|solution| solution.point.truncate(system.variables.len()));
    Ok(points)
}

fn by_route(system: &System, options: &SolveOptions, executor: &mut Executor) -> Result<Found, Error> {
    let choice =
        Choice { arithmetic: options.arithmetic, precision: &options.precision, significance: &options.significance };
    let approximate = choice.options(system, options.order.unwrap_or_default(), Some(options.digits), options.seed)?;
    if let Some(settings) = approximate.filter(|_| options.method != Method::Wu) {
        return on_approximate_numbers(system, options, settings, executor);
    }
    if let Some(option) = choice.approximate_option().or(options.order.map(|_| "--order")) {
        return Err(Error::input(format!("{option} needs --method groebner with --arith ball or significant")));
    }
    let mut settings = premas_groebner::SolveOptions::default();
    (settings.digits, settings.real_only, settings.certify, settings.seed) =
        (options.digits, options.real, options.certify, options.seed);
    let (set, parametrization) = match (options.method, options.arithmetic) {
        (Method::Wu, None | Some(Arithmetic::Exact)) if system.is_rational() => {
            (premas_decompose::solve(system, &settings, executor)?, None)
        }
        (Method::Wu, None | Some(Arithmetic::Exact)) => {
            return Err(Error::input("--method wu needs rational coefficients; --method groebner takes any"));
        }
        (Method::Wu, _) => {
            return Err(Error::input("--method wu has only exact arithmetic; --method groebner has the others"));
        }
        _ => {
            premas_groebner::solve_parametrized(system.variables.len(), &exact_equations(system)?, &settings, executor)?
        }
    };
    Ok(Found { parametrization, ..Found::new(system, set, Trust::of_modular_method(options.certify)) })
}

fn on_approximate_numbers(
    system: &System,
    options: &SolveOptions,
    settings: premas_stabilized::Options,
    executor: &mut Executor,
) -> Result<Found, Error> {
    let mut found = premas_stabilized::solve(system, &settings, executor)?;
    let listed = &mut found.solutions.solutions;
    let count = listed.iter().map(|solution| solution.multiplicity).sum();
    // A coordinate that is given as exactly 0 may owe that to a prime.
    let is_proved = |solution: &Solution| solution.certified && !solution.point.iter().any(|x| x.is_zero());
    let is_complete = system.bezout_number() == Some(listed.len()) && count == listed.len() && count > 0;
    let run = Box::new(ApproximateRun { report: found.report, options: settings });
    let trust = match is_complete && listed.iter().all(is_proved) && !found.verified.contains(&false) {
        true => Trust::proved("Krawczyk's test proved each box, and they are as many as Bézout's bound allows."),
        false => run.trust(),
    };
    if options.certify && trust.level != TrustLevel::Proved {
        return Err(not_certifiable());
    }
    let unverified = listed
        .iter()
        .zip(found.verified)
        .filter(|(_, verified)| !verified)
        .map(|(solution, _)| solution.clone())
        .collect();
    listed.retain(|solution| !options.real || solution.may_be_real());
    Ok(Found { unverified, run: Some((run, count)), ..Found::new(system, found.solutions, trust) })
}
