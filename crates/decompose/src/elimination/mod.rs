//! Zero decomposition by elimination, with its branches as jobs.
//!
//! A branch is first taken by pseudo-remainders (`steps`), within a budget of work. If that does not settle it, their
//! work is dropped and a Gröbner basis splits it (`basis`). If that is over its budget too, both budgets grow. From a
//! certain budget on, what the pseudo-remainders have done is kept, and their open branches become jobs.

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

pub(crate) use self::basis::knob;
pub(crate) use self::branch::Branch;
use self::dimension::Dimension;
pub(crate) use self::first::{Advance, first_branch};
pub(crate) use self::redundancy::irredundant;
use self::steps::Eliminator;
use crate::Error;
use crate::finite::{self, Finite, Form};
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

/// What was found of a branch, and what is still open.
type Progress = (Found, Vec<Branch>);

fn budget(effort: u32) -> u64 {
    knob("B0", 1_000_000).saturating_mul(4u64.saturating_pow(effort))
}

/// The work of one job.
struct Session<'a> {
    problem: &'a Problem,
    cancel: &'a Cancel,
    found: Found,
    open: Vec<Branch>,
}

impl Session<'_> {
    /// Keeps what `work` does, if it ends within the budget and returns true.
    fn attempt(
        &mut self,
        budget: u64,
        work: impl FnOnce(&mut Eliminator, &mut Found) -> Result<bool, Cancelled>,
    ) -> Result<Option<bool>, Cancelled> {
        let (outcome, work) = self.cancel.within(budget, |cancel| {
            let (mut eliminator, mut found) = (Eliminator::new(self.problem, Vec::new(), cancel), Found::default());
            let is_done = work(&mut eliminator, &mut found)?;
            Ok(is_done.then_some((Found { generic: eliminator.generic, ..found }, eliminator.open)))
        })?;
        self.found.work += work;
        Ok(outcome.map(|done| {
            let Some((found, mut open)) = done else { return false };
            self.found.append(found);
            self.open.append(&mut open);
            true
        }))
    }

    /// Steps depth first for a fixed amount of work. Gives the branch of a step that is over the budget.
    fn by_steps(&mut self, effort: u32, stops_at_first: bool) -> Result<Option<Branch>, Cancelled> {
        let (problem, start) = (self.problem, self.found.work);
        while self.found.work - start < knob("J", 20_000_000).max(4 * budget(effort))
            && (!stops_at_first || self.found.settled.is_empty())
            && let Some(mut branch) = self.open.pop()
        {
            let Some(variable) = branch.lowest_open_level() else {
                self.settle(branch)?;
                continue;
            };
            let step =
                |eliminator: &mut Eliminator, _: &mut Found| eliminator.step(branch.clone(), variable).map(|()| true);
            if self.attempt(budget(effort), step)?.is_some() {
                continue;
            }
            if problem.modular
                && !branch.is_probed
                && self.dispose_of(
                    &mut branch,
                    budget(effort).saturating_mul(if stops_at_first { 2 } else { knob("P", 16) }),
                )?
            {
                continue;
            }
            return Ok(Some(branch));
        }
        Ok(None)
    }

    /// Whether the branch's dimension leaves nothing to eliminate.
    fn dispose_of(&mut self, branch: &mut Branch, budget: u64) -> Result<bool, Cancelled> {
        let problem = self.problem;
        let t0 = std::time::Instant::now();
        let (dimension, work) = self.cancel.within(budget, |cancel| problem.dimension_of(branch, cancel))?;
        tracing::debug!(
            work,
            ms = t0.elapsed().as_millis(),
            ok = !matches!(dimension, None | Some(Dimension::Other)),
            "by probe {}",
            dimension.is_some()
        );
        self.found.work += work;
        branch.is_probed = dimension.is_some();
        match dimension {
            None | Some(Dimension::Other) => return Ok(false),
            Some(Dimension::Empty) => {}
            Some(Dimension::TooLow) => self.found.has_gaps = true,
            Some(Dimension::Finite(equations)) => {
                let executor = &mut Executor::inline_under(self.cancel);
                let finite = finite::chains(problem.nvars, &equations, Form::Factored, problem.seed, executor);
                // Elimination can go on after any failure but a cancellation.
                let Ok(Finite::Chains { chains, .. }) = finite else { return self.cancel.check().map(|()| false) };
                self.found.settled.extend(chains.into_iter().map(|chain| Branch::of_chain(problem.nvars, chain)));
            }
        }
        Ok(true)
    }

    /// A chain that comes from a characteristic set is checked against the equations.
    fn settle(&mut self, mut branch: Branch) -> Result<(), Cancelled> {
        let chain = branch.chain_below(self.problem.nvars, self.cancel).with_witness(self.problem.witness);
        for equation in self.problem.equations.iter().filter(|_| !branch.last_basis.is_empty()) {
            if !chain.reduce(equation)?.is_zero() {
                branch.require_zero(equation.clone());
                self.open.push(branch);
                return Ok(());
            }
        }
        self.found.settled.push(branch);
        Ok(())
    }
}

fn advance(problem: &Problem, mut root: Branch, stops_at_first: bool, cancel: &Cancel) -> Result<Progress, Cancelled> {
    let t0 = std::time::Instant::now();
    let mut steps = Session { problem, cancel, found: Found::default(), open: Vec::new() };
    // Where pseudo-remainders have swollen once, they will again.
    if !root.last_basis.is_empty()
        && !root.is_probed
        && steps.dispose_of(&mut root, budget(0) * knob("P", 16) * knob("P0", 2))?
    {
        return Ok((steps.found, Vec::new()));
    }
    steps.open.push(root.clone());
    let swollen = steps.by_steps(root.effort, stops_at_first)?;
    tracing::debug!(
        root.effort,
        work = steps.found.work,
        ms = t0.elapsed().as_millis(),
        open = usize::from(swollen.is_some()),
        settled = steps.found.settled.len(),
        "steps {root}"
    );
    let Some(swollen) = swollen else { return Ok((steps.found, steps.open)) };
    tracing::debug!("swollen {swollen}");
    let (effort, is_early) = (root.effort + 1, root.effort < knob("E", 2) as u32);
    if problem.modular && !root.is_restarted {
        let t0 = std::time::Instant::now();
        let mut basis =
            Session { found: Found { work: steps.found.work, ..Found::default() }, open: Vec::new(), ..steps };
        let budget = budget(root.effort).saturating_mul(if root.effort <= knob("E", 2) as u32 {
            knob("K", 8)
        } else {
            knob("K2", 1)
        });
        let restart = basis.attempt(budget, |eliminator, _| eliminator.restart(&root))?;
        tracing::debug!(
            work = basis.found.work - steps.found.work,
            ms = t0.elapsed().as_millis(),
            ok = restart == Some(true),
            "by basis"
        );
        match restart {
            Some(true) => return Ok((basis.found, basis.open)),
            None if is_early => return Ok((basis.found, vec![Branch { effort, ..root }])),
            _ => steps.found.work = basis.found.work,
        }
    }
    steps.open.iter_mut().for_each(|branch| branch.effort = 0);
    steps.open.push(Branch { effort: if swollen.assumed == root.assumed { effort } else { 0 }, ..swollen });
    Ok((steps.found, steps.open))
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
