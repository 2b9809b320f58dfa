//! Zero decomposition by elimination, with its branches as jobs.

mod advance;
mod basis;
mod branch;
mod dimension;
mod first;
mod redundancy;
mod simplify;
mod steps;

use std::sync::Arc;

use premas_algebra::Poly;
use premas_cluster::{Cancel, Cancelled, Executor, Job, Task};
use serde::{Deserialize, Serialize};

pub(crate) use self::advance::STEP_WORK;
use self::advance::{Progress, advance};
pub(crate) use self::branch::Branch;
pub(crate) use self::first::{Advance, first_branch};
pub(crate) use self::redundancy::irredundant;
use self::steps::Eliminator;
use crate::Error;
use crate::problem::Problem;

/// The work, and the size of a branch, at which a search that is not essential gives up.
const BRIEF_WORK: u64 = 100_000;
const BRIEF_SIZE: u64 = 400;

/// Settled branches, which hold all points of the branches explored at which nothing in `generic` vanishes.
///
/// Points that lie on no component of the problem's least dimension may be missing.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Found {
    pub(crate) settled: Vec<Branch>,
    pub(crate) generic: Vec<Poly>,
    /// Whether the modular route found all solutions of the problem, in disjoint chains.
    pub(crate) is_disjoint: bool,
    /// Whether branches below the problem's least dimension were left out.
    pub(crate) has_gaps: bool,
    /// What it took, in products of words.
    pub(crate) work: u64,
}

impl Found {
    pub(crate) fn append(&mut self, mut other: Self) {
        self.settled.append(&mut other.settled);
        self.generic.append(&mut other.generic);
        self.has_gaps |= other.has_gaps;
        self.work += other.work;
    }
}

pub(crate) struct Explore;

impl Job for Explore {
    const KIND: &'static str = "decompose.branch-2";
    type Context = Problem;
    type Input = Branch;
    type Output = Progress;

    fn run(problem: &Problem, branch: Branch, cancel: &Cancel) -> Result<Progress, Cancelled> {
        advance(problem, branch, false, cancel)
    }
}

/// Whether a little work here shows that `accept` holds of every branch large enough for a component.
pub(crate) fn explore_briefly(
    problem: &Problem,
    root: Branch,
    accept: impl Fn(&Branch) -> Result<bool, Cancelled>,
    cancel: &Cancel,
) -> Result<bool, Cancelled> {
    let mut eliminator = Eliminator::new(problem, vec![root], cancel);
    let mut work = 0;
    while let Some(branch) = eliminator.open.pop() {
        cancel.check()?;
        work += branch.size();
        match branch.lowest_open_level() {
            _ if problem.nvars - branch.slots().count() < problem.least_dimension => {}
            _ if work > BRIEF_WORK || branch.size() > BRIEF_SIZE => return Ok(false),
            Some(variable) => eliminator.step(branch, variable)?,
            None if accept(&branch)? => {}
            None => return Ok(false),
        }
    }
    Ok(true)
}

/// Settles the branches. The result is sorted, so that it does not depend on the order in which jobs end.
pub(crate) fn explore(problem: &Arc<Problem>, roots: Vec<Branch>, executor: &mut Executor) -> Result<Found, Error> {
    let tasks = |branches: Vec<Branch>| {
        branches.into_iter().map(|branch| Task { cost: branch.size() as f64, input: branch }).collect()
    };
    let mut queue = executor.queue::<Explore>();
    let context = queue.share(problem.clone());
    queue.submit(&context, tasks(roots));
    let mut all = Found::default();
    while let Some((_, (found, open))) = queue.next_result()? {
        all.append(found);
        problem.allows(all.work)?;
        if !open.is_empty() {
            queue.submit(&context, tasks(open));
        }
    }
    all.settled.sort_by_cached_key(Branch::sort_key);
    all.generic.sort();
    all.generic.dedup();
    tracing::debug!(chains = all.settled.len(), all.work, "explored");
    Ok(all)
}
