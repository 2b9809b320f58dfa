//! The reduced Gröbner basis, stabilized.

use std::sync::Arc;

use premas_algebra::{Ladder, System};
use premas_cluster::Executor;
use premas_groebner::{Basis, Terms};
use serde::{Deserialize, Serialize};

use crate::arithmetic::Arithmetic;
use crate::climb::{Judged, in_order, stabilize};
use crate::failure::Outcome;
use crate::field::{Entry, Field};
use crate::ranges::{Reached, Survey};
use crate::rung::{Problem, Rung, Scope, Work};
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
    let problem = Arc::new(Problem::new(system, options));
    let (run, report) = stabilize::<BasisWork>(executor, &problem, &Ladder::PAPER)?;
    if system.is_uncertain() && !report.approximate {
        return over_ranges(executor, &problem, report);
    }
    Ok(StableBasis { basis: run.result.basis, report })
}

/// The basis for every value of the uncertain constants or, failing that, for the values at which a head vanishes.
fn over_ranges(executor: &mut Executor, problem: &Arc<Problem>, at_centers: Report) -> Result<StableBasis, Error> {
    let options = &problem.options;
    let survey = Survey::new(executor, problem, options.order, at_centers.bits)?;
    let mut reached = Reached::Nothing;
    if options.numbers != Numbers::Ball {
        let bits = options.bits.map_or(survey.bits(1), |_| at_centers.bits);
        let rung = Rung { bits, order: options.order, scope: Scope::Ranges { taylor_order: None, margin: None } };
        let found = in_order::<BasisWork, _>(executor, problem, [rung], |_, outcome| outcome.ok())?;
        reached = found.map_or(Reached::Nothing, |run| Reached::Result(rung, Box::new(run)));
    }
    let most_cost = (RANGE_BUDGET / survey.products).max(survey.least_cost());
    for tolerant in [false, true] {
        if !matches!(reached, Reached::Result(..)) {
            reached = survey.climb::<BasisWork>(executor, most_cost, tolerant, |found| found.is_tight)?;
        }
    }
    let Reached::Result(rung, run) = reached else { return Err(problem.ranges_too_wide()) };
    let approximate = run.decisions.has_guessed();
    // "No solutions" would have to hold for every value.
    if approximate && premas_groebner::dimension(problem.nvars(), &run.result.basis.leading_monomials()) < 0 {
        return Err(problem.ranges_too_wide());
    }
    let report = Report {
        bits: rung.bits,
        approximate,
        zeros: run.decisions.zeros,
        weakest: run.weakest.or(at_centers.weakest),
        ranges: Some(survey.ranges(!approximate, Some(rung))),
        ..at_centers
    };
    Ok(StableBasis { basis: run.result.basis, report })
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct FoundBasis {
    pub basis: Basis<Coefficient>,
    /// Whether the widths are mostly the true effect of the uncertain constants.
    is_tight: bool,
}

pub(crate) struct BasisWork;

impl Work for BasisWork {
    const KIND: &'static str = "basis-rung-2";
    type Output = FoundBasis;

    fn finish<A: Arithmetic>(
        field: &mut Field<A>,
        _problem: &Problem,
        _scope: Scope,
        basis: &Basis<Entry<A::Number>>,
    ) -> Outcome<FoundBasis> {
        let describe = |terms: &Terms<Entry<A::Number>>| {
            terms.iter().map(|(monomial, entry)| (monomial.clone(), field.describe(&entry.value))).collect()
        };
        Ok(FoundBasis {
            basis: Basis::new(basis.order, basis.polynomials.iter().map(describe).collect()),
            is_tight: basis.polynomials.iter().flatten().all(|(_, entry)| field.arithmetic.is_tight(&entry.value)),
        })
    }
}

impl Judged for FoundBasis {
    const PREFERS_FIXED_BITS: bool = true;

    fn is_sharp(&self, Problem { options, .. }: &Problem) -> bool {
        let has_digits = |(_, c): &(_, Coefficient)| c.ball.accuracy_bits() >= i64::from(options.wanted_bits());
        options.bits.is_some() && options.digits.is_none() || self.basis.polynomials.iter().flatten().all(has_digits)
    }

    fn agrees_with(&self, other: &Self) -> bool {
        let (own, others) = (&self.basis.polynomials, &other.basis.polynomials);
        let mut terms = own.iter().flatten().zip(others.iter().flatten());
        own.iter().map(Vec::len).eq(others.iter().map(Vec::len))
            && terms.all(|(a, b)| a.0 == b.0 && a.1.ball.overlaps(&b.1.ball))
    }
}
