//! The reduced Gröbner basis, stabilized.

use premas_algebra::System;
use premas_cluster::{Executor, Shared};
use premas_groebner::Basis;
use premas_numeric::Ladder;

use crate::basis_work::BasisWork;
use crate::climb::{in_order, stabilize};
use crate::ranges::{GenericRun, Reached};
use crate::rung::{Rung, RungProblem, Scope};
use crate::{Coefficient, Error, Numbers, Options, Report};

/// The most ball operations to spend on one run on Taylor models beyond the first order.
const RANGE_BUDGET: f64 = 1e8;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StableBasis {
    /// Each ball contains the true coefficient, for every value of the uncertain ones, unless the report says
    /// `approximate`.
    pub basis: Basis<Coefficient>,
    pub report: Report,
}

/// The reduced, monic Gröbner basis of the system's equations.
pub fn groebner(system: &System, options: &Options, executor: &mut Executor) -> Result<StableBasis, Error> {
    let problem = Shared::new(RungProblem::new(system, options));
    let (run, report) = stabilize::<BasisWork>(executor, &problem, &Ladder::PAPER)?;
    if system.is_uncertain() && !report.approximate {
        return over_ranges(executor, &problem, report);
    }
    Ok(StableBasis { basis: run.result.basis, report })
}

/// The basis for every value of the uncertain constants or, failing that, for the values at which a head vanishes.
fn over_ranges(
    executor: &mut Executor,
    problem: &Shared<RungProblem>,
    at_centers: Report,
) -> Result<StableBasis, Error> {
    let options = &problem.options;
    let generic = GenericRun::new(executor, problem, options.order, at_centers.bits)?;
    let mut reached = Reached::Nothing;
    if options.numbers != Numbers::Ball {
        let bits = options.bits.map_or(generic.bits(1), |_| at_centers.bits);
        let rung = Rung { bits, order: options.order, scope: Scope::Ranges { taylor_order: None, margin: None } };
        let found = in_order::<BasisWork, _>(executor, problem, [rung], |_, outcome| outcome.ok())?;
        reached = found.map_or(Reached::Nothing, |run| Reached::Result(rung, Box::new(run)));
    }
    let most_cost = (RANGE_BUDGET / generic.products).max(generic.least_cost());
    for tolerant in [false, true] {
        if !matches!(reached, Reached::Result(..)) {
            reached = generic.climb::<BasisWork>(executor, most_cost, tolerant, |found| found.is_tight)?;
        }
    }
    let Reached::Result(rung, run) = reached else { return Err(problem.ranges_too_wide()) };
    let approximate = run.decisions.has_guessed();
    // "No solutions" would have to hold for every value.
    if approximate && premas_modular::monomials::dimension(problem.nvars(), &run.result.basis.leading_monomials()) < 0 {
        return Err(problem.ranges_too_wide());
    }
    let report = Report {
        bits: rung.bits,
        approximate,
        zeros: run.decisions.zeros,
        weakest: run.weakest.or(at_centers.weakest),
        ranges: Some(generic.ranges(!approximate, Some(rung))),
        ..at_centers
    };
    Ok(StableBasis { basis: run.result.basis, report })
}
