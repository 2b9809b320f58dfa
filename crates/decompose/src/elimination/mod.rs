//! Zero decomposition by elimination, with its branches as jobs.

mod branch;
mod normalize;
mod redundancy;
mod steps;

use std::sync::Arc;

use premas_algebra::Poly;
use premas_cluster::{Cancel, Cancelled, Executor, Job, Task};
use serde::{Deserialize, Serialize};

pub(crate) use self::branch::{Branch, size};
pub(crate) use self::redundancy::irredundant;
use self::steps::Eliminator;
use crate::Error;
use crate::finite::{self, Finite};

/// The work after which a job hands its open branches back, in words of the branches that it stepped.
const JOB_WORK: u64 = 20_000;

/// The size from which a branch is worth a Gröbner basis modulo a prime, to see whether it is finite.
const SWOLLEN: u64 = 150;

/// What all branches of one decomposition share.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Problem {
    pub(crate) nvars: usize,
    pub(crate) parameters: usize,
    /// Primitive and not constant.
    pub(crate) equations: Vec<Poly>,
    pub(crate) seed: u64,
    pub(crate) modular: bool,
    /// Whether the conditions of genericity must be in the parameters alone, which takes longer.
    pub(crate) conditions_on_parameters: bool,
}

/// Settled branches, which hold all points of the branches explored at which nothing in `generic` vanishes.
#[derive(Debug, Default, Serialize, Deserialize)]
pub(crate) struct Found {
    pub(crate) settled: Vec<Branch>,
    pub(crate) generic: Vec<Poly>,
}

/// Takes a branch depth first for a fixed amount of work. The output is what it found, and what is still open.
pub(crate) struct Explore;

impl Job for Explore {
    const KIND: &'static str = "decompose.branch";
    type Context = Problem;
    type Input = Branch;
    type Output = (Found, Vec<Branch>);

    fn run(problem: &Problem, branch: Branch, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        let mut eliminator = Eliminator { problem, cancel, open: vec![branch], generic: Vec::new() };
        let (mut settled, mut work) = (Vec::new(), 0);
        while work < JOB_WORK
            && let Some(mut branch) = eliminator.open.pop()
        {
            cancel.check()?;
            work += branch.size();
            let Some(variable) = branch.levels.iter().position(|level| !level.is_settled()) else {
                settled.push(branch);
                continue;
            };
            match finite_chains(problem, &mut branch, cancel)? {
                Some(chains) => settled.extend(chains.into_iter().map(|chain| Branch::of_chain(problem.nvars, chain))),
                None => eliminator.step(branch, variable)?,
            }
        }
        Ok((Found { settled, generic: eliminator.generic }, eliminator.open))
    }
}

/// Chains that hold a swollen branch, if its assumptions leave the system finitely many solutions.
fn finite_chains(problem: &Problem, branch: &mut Branch, cancel: &Cancel) -> Result<Option<Vec<Vec<Poly>>>, Cancelled> {
    let is_hopeless = branch.infinite || problem.equations.len() + branch.assumed.len() < problem.nvars;
    let is_swollen = |level: &branch::Level| {
        level.pending.iter().flat_map(|equation| &equation.factors).chain(&level.slot).any(|poly| size(poly) >= SWOLLEN)
    };
    if !problem.modular || problem.parameters > 0 || is_hopeless || !branch.levels.iter().any(is_swollen) {
        return Ok(None);
    }
    branch.infinite = true;
    let equations = [problem.equations.as_slice(), &branch.assumed].concat();
    match finite::chains(problem.nvars, &equations, problem.seed, &mut Executor::inline_under(cancel)) {
        Ok(Finite::Chains { chains, .. }) => Ok(Some(chains)),
        // Elimination can do without.
        _ => cancel.check().map(|()| None),
    }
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
        if !open.is_empty() {
            queue.submit(&context, tasks(open));
        }
    }
    all.settled.sort_by_cached_key(Branch::sort_key);
    all.generic.sort();
    all.generic.dedup();
    Ok(all)
}
