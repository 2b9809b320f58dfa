//! Zero decomposition by elimination, with its branches as jobs.

mod branch;
mod first;
mod redundancy;
mod shortcut;
mod simplify;
mod steps;

use std::sync::Arc;

use premas_algebra::Poly;
use premas_cluster::{Cancel, Cancelled, Executor, Job, Task};
use serde::{Deserialize, Serialize};

pub(crate) use self::branch::{Branch, size};
pub(crate) use self::first::{Advance, first_branch};
pub(crate) use self::redundancy::irredundant;
use self::shortcut::{Shortcut, shortcut};
use self::steps::Eliminator;
use crate::Error;
use crate::problem::Problem;

/// The work after which a job hands its open branches back, in words of the branches that it stepped.
const JOB_WORK: u64 = 20_000;

/// The work, and the size of a branch, at which a search that is not essential gives up.
const BRIEF_WORK: u64 = 100_000;
const BRIEF_SIZE: u64 = 400;

/// Settled branches, which hold all points of the branches explored at which nothing in `generic` vanishes.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Found {
    pub(crate) settled: Vec<Branch>,
    pub(crate) generic: Vec<Poly>,
    /// Whether branches below the problem's least dimension were left out.
    pub(crate) has_gaps: bool,
    /// Whether the modular route found all solutions of the problem, in disjoint chains.
    pub(crate) is_disjoint: bool,
}

/// Takes a branch depth first for a fixed amount of work. The output is what it found, and what is still open.
pub(crate) struct Explore;

impl Job for Explore {
    const KIND: &'static str = "decompose.branch-2";
    type Context = Problem;
    type Input = Branch;
    type Output = (Found, Vec<Branch>);

    fn run(problem: &Problem, branch: Branch, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        let mut eliminator = Eliminator { problem, cancel, open: vec![branch], generic: Vec::new() };
        let (mut found, mut work) = (Found::default(), 0);
        while work < JOB_WORK
            && let Some(mut branch) = eliminator.open.pop()
        {
            cancel.check()?;
            work += branch.size();
            let Some(variable) = branch.lowest_open_level() else {
                found.settled.push(branch);
                continue;
            };
            let Some(shortcut) = shortcut(problem, &mut branch, cancel)? else {
                eliminator.step(branch, variable)?;
                continue;
            };
            found.has_gaps |= matches!(shortcut, Shortcut::Embedded);
            if let Shortcut::Finite(chains) = shortcut {
                found.settled.extend(chains.into_iter().map(|chain| Branch::of_chain(problem.nvars, chain)));
            } else if problem.parameters > 0 {
                found.generic.extend(branch.assumptions().last());
            }
        }
        found.generic.append(&mut eliminator.generic);
        Ok((found, eliminator.open))
    }
}

/// Whether a little work here shows that `accept` holds of every branch large enough for a component.
pub(crate) fn explore_briefly(
    problem: &Problem,
    root: Branch,
    accept: impl Fn(&Branch) -> Result<bool, Cancelled>,
    cancel: &Cancel,
) -> Result<bool, Cancelled> {
    let mut eliminator = Eliminator { problem, cancel, open: vec![root], generic: Vec::new() };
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
        all.settled.extend(found.settled);
        all.generic.extend(found.generic);
        all.has_gaps |= found.has_gaps;
        if !open.is_empty() {
            queue.submit(&context, tasks(open));
        }
    }
    all.settled.sort_by_cached_key(Branch::sort_key);
    all.generic.sort();
    all.generic.dedup();
    Ok(all)
}
