//! Settling branches, as jobs or briefly.

use premas_cluster::{Cancel, Cancelled, Executor, Job, Shared, Task};

use super::advance::{Progress, advance};
use super::branch::Branch;
use super::found::Found;
use super::steps::Eliminator;
use crate::Error;
use crate::problem::SearchProblem;

/// The work, and the size of a branch, at which a search that is not essential gives up.
const BRIEF_WORK: u64 = 100_000;

const BRIEF_SIZE: u64 = 400;

pub(crate) struct Explore;

impl Job for Explore {
    const KIND: &'static str = "decompose.branch-2";
    type Context = SearchProblem;
    type Input = Branch;
    type Output = Progress;

    fn run(problem: &SearchProblem, branch: Branch, cancel: &Cancel) -> Result<Progress, Cancelled> {
        advance(problem, branch, false, cancel)
    }
}

/// Whether a little work here shows that `accept` holds of every branch large enough for a component.
pub(crate) fn explore_briefly(
    problem: &SearchProblem,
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
pub(crate) fn explore(
    problem: &Shared<SearchProblem>,
    roots: Vec<Branch>,
    executor: &mut Executor,
) -> Result<Found, Error> {
    let tasks = |branches: Vec<Branch>| {
        branches.into_iter().map(|branch| Task { cost: branch.size() as f64, input: branch }).collect()
    };
    let mut queue = executor.queue::<Explore>();
    queue.submit(problem, tasks(roots));
    let mut all = Found::default();
    let budget = problem.budget();
    while let Some((_, (found, open))) = queue.next_result()? {
        budget.spend(found.work)?;
        if problem.most_effort.is_some_and(|most| open.iter().any(|branch| branch.effort > most)) {
            return Err(Error::OverBudget);
        }
        all.append(found);
        if !open.is_empty() {
            queue.submit(problem, tasks(open));
        }
    }
    all.settled.sort_by_cached_key(Branch::sort_key);
    all.generic.sort();
    all.generic.dedup();
    tracing::debug!(chains = all.settled.len(), all.work, "explored");
    Ok(all)
}
