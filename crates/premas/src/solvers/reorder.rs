//! `--reorder`: a race between the written order of the variables and one that looks better.
//!
//! No estimate tells for sure which order is faster. So each is given a budget of work in turn, and the budget grows
//! until one ends. Work is counted in words and not in seconds, so the same order wins on any machine.

use premas_algebra::System;
use premas_decompose::good_order;

use crate::Error;

const FIRST_BUDGET: u64 = 100_000;
const BUDGET_GROWTH: u64 = 3;

/// `solve` takes an order, as the old index of each variable, and a budget.
pub(super) fn in_best_order<T>(
    system: &System,
    reorder: bool,
    mut solve: impl FnMut(&[usize], Option<u64>) -> Result<T, Error>,
) -> Result<T, Error> {
    let written: Vec<usize> = (0..system.variables.len()).collect();
    let Some(other) = reorder.then(|| good_order(system)).filter(|other| *other != written) else {
        return solve(&written, None);
    };
    let mut budget = FIRST_BUDGET;
    loop {
        for order in [&other, &written] {
            match solve(order, Some(budget)) {
                Err(error) if error.is_over_budget() => tracing::info!(budget, ?order, "the order is put off"),
                outcome => return outcome,
            }
        }
        budget = budget.saturating_mul(BUDGET_GROWTH);
    }
}
