//! The order in which cases are split and their primes extracted.
//!
//! The work goes in rounds, each of which knows all results of the earlier ones, so it is the same for any workers.

use std::collections::BTreeMap;

use premas_cluster::{Budget, Cancel, Executor, Shared};
use premas_groebner::GradedBasis;

use super::extraction::Extract;
use super::splitting::{Case, Outcome, Split, Unsplit};
use super::stage::{Setting, map};
use crate::Error;

/// Adds to `primes`, none of which lies in another, the minimal ones of the cases that are not within those.
pub(super) fn search(
    setting: &Shared<Setting>,
    mut open: Vec<Case>,
    primes: &mut Vec<GradedBasis>,
    budget: &Budget,
    executor: &mut Executor,
) -> Result<(), Error> {
    let cancel = &executor.cancel_token();
    let mut waiting = BTreeMap::<GradedBasis, Unsplit>::new();
    loop {
        while !open.is_empty() {
            tracing::debug!(cases = open.len(), work = budget.spent(), "splitting");
            for outcome in map::<Split>(setting, std::mem::take(&mut open), budget, executor)? {
                match outcome {
                    Outcome::Cases(mut cases) => open.append(&mut cases),
                    Outcome::Unsplit(case) => {
                        let same = waiting.entry(case.basis.clone()).or_insert_with(|| case.clone());
                        same.nonzero.retain(|poly| case.nonzero.contains(poly));
                    }
                }
            }
        }
        let Some(dimension) = waiting.keys().map(GradedBasis::dimension).max() else { return Ok(()) };
        let mut cases = Vec::new();
        for (basis, case) in std::mem::take(&mut waiting) {
            if basis.dimension() < dimension {
                waiting.insert(basis, case);
            } else if !is_within(&basis, primes, cancel)? {
                cases.push(case);
            }
        }
        tracing::debug!(dimension, cases = cases.len(), work = budget.spent(), "extracting primes");
        let conditions = Vec::from_iter(cases.iter().map(|case| case.nonzero.clone()));
        for (found, nonzero) in map::<Extract>(setting, cases, budget, executor)?.into_iter().zip(conditions) {
            for prime in found.primes {
                if !is_within(&prime, primes, cancel)? {
                    primes.push(prime);
                }
            }
            open.extend(found.rest.iter().map(|rest| Case::new(&[], rest.polynomials(), nonzero.clone())));
        }
    }
}

/// Whether the ideal's zeros lie within those of one of the primes.
fn is_within(ideal: &GradedBasis, primes: &[GradedBasis], cancel: &Cancel) -> Result<bool, Error> {
    for prime in primes {
        if ideal.includes(prime, cancel)? {
            return Ok(true);
        }
    }
    Ok(false)
}
