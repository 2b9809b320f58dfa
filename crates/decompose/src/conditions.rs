//! Dropping the non-degeneracy conditions that a theorem does not need.
//!
//! The elimination notes whatever it divided by, and much of that belongs to its pivots rather than to the theorem.

use premas_algebra::Poly;
use premas_cluster::{Cancel, Cancelled};

use crate::elimination::{Branch, explore_briefly};
use crate::problem::SearchProblem;
use crate::triangular::Triangular;

/// Conditions that still suffice. One goes, the largest first, if a short search proves the theorem where it vanishes.
pub(crate) fn needed(
    problem: &SearchProblem,
    conclusions: &[Poly],
    mut conditions: Vec<Poly>,
    cancel: &Cancel,
) -> Result<Vec<Poly>, Cancelled> {
    for index in (0..conditions.len()).rev() {
        let condition = conditions.remove(index);
        let equations = [problem.equations.as_slice(), std::slice::from_ref(&condition)].concat();
        let root = Branch::new(problem.nvars, &equations).without(conditions.clone());
        // Only whole components of the hypotheses matter: the rest lie in closures on which the theorem holds.
        let degenerate = SearchProblem { equations, parameters: 0, modular: false, ..*problem };
        let holds = |branch: &Branch| {
            let chain = Triangular::new(problem.nvars, branch.slots(), cancel);
            conclusions.iter().try_fold(true, |holds, conclusion| {
                Ok(holds && !chain.is_surely_regular(conclusion) && chain.reduce(conclusion)?.is_zero())
            })
        };
        if !explore_briefly(&degenerate, root, holds, cancel)? {
            conditions.insert(index, condition);
        }
    }
    Ok(conditions)
}
