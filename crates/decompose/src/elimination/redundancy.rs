//! Removing the chains that the others cover.
//!
//! A settled branch needs its inequations only to stay apart from its siblings: all zeros of its chain at which no
//! initial vanishes are solutions. Without them chains overlap, and many become redundant.

use premas_algebra::Poly;
use premas_cluster::{Cancelled, Executor, Shared};

use super::branch::Branch;
use super::steps::Eliminator;
use super::{Found, explore};
use crate::Error;
use crate::problem::SearchProblem;
use crate::triangular::{Triangular, Vanishing};

/// How the generic points of a chain lie in those of another at which no initial vanishes.
enum Cover {
    None,
    /// All do. What is left lies where one of these vanishes.
    Generic(Vec<Poly>),
    /// The chain must be split by this factor to tell.
    Unclear(Poly),
}

/// Chains that hold the points of the branches, such that no component of one has its generic point on another.
///
/// They start with those of `kept`, and what those hold adds no chain.
pub(crate) fn irredundant(
    problem: &Shared<SearchProblem>,
    found: Found,
    mut kept: Vec<Branch>,
    executor: &mut Executor,
) -> Result<Found, Error> {
    let Found { settled: mut waiting, mut generic, .. } = found;
    let cancel = executor.cancel_token();
    // The highest dimension goes first: a chain can only be covered by chains of at least its own.
    while let Some(length) = waiting.iter().map(|branch| branch.slots().count()).min() {
        let mut eliminator = Eliminator::new(problem, Vec::new(), &cancel);
        for mut branch in waiting.extract_if(.., |branch| branch.slots().count() == length) {
            match first_cover(&branch.chain_below(problem.nvars, &cancel).with_witness(problem.witness), &kept)? {
                Cover::None => kept.push(branch),
                Cover::Unclear(factor) => eliminator.split_chain(branch, factor, true)?,
                Cover::Generic(_) if length == problem.nvars => {}
                Cover::Generic(initials) => {
                    // The exceptions are of lower dimension, so the system's own equations say too little about them.
                    branch.assumed = branch.slots().map(|slot| vec![slot.clone()]).collect();
                    initials.iter().try_for_each(|initial| eliminator.exclude(&mut branch, initial, |_| {}))?;
                }
            }
        }
        generic.append(&mut eliminator.generic);
        if !eliminator.open.is_empty() {
            // The modular route would join the parts of a finite chain again.
            let modular = problem.modular && length < problem.nvars;
            let mut more = explore(
                &Shared::new(SearchProblem { modular, ..SearchProblem::clone(problem) }),
                eliminator.open,
                executor,
            )?;
            waiting.append(&mut more.settled);
            generic.append(&mut more.generic);
        }
    }
    Ok(Found { settled: kept, generic, ..Found::default() })
}

fn first_cover(chain: &Triangular, others: &[Branch]) -> Result<Cover, Cancelled> {
    for other in others {
        match cover(chain, other)? {
            Cover::None => {}
            found => return Ok(found),
        }
    }
    Ok(Cover::None)
}

fn cover(chain: &Triangular, other: &Branch) -> Result<Cover, Cancelled> {
    if other.slots().any(|poly| chain.is_surely_regular(poly)) {
        return Ok(Cover::None);
    }
    let initials: Vec<Poly> = other.slots().map(Poly::initial).filter(|initial| !initial.is_constant()).collect();
    let must_vanish = other.slots().map(|poly| (poly, true));
    let mut unclear = None;
    for (poly, is_equation) in initials.iter().map(|initial| (initial, false)).chain(must_vanish) {
        match chain.vanishing(poly)? {
            Vanishing::Everywhere if !is_equation => return Ok(Cover::None),
            Vanishing::Nowhere if is_equation => return Ok(Cover::None),
            Vanishing::Split(factor) => unclear = unclear.or(Some(factor)),
            _ => {}
        }
    }
    Ok(unclear.map_or(Cover::Generic(initials), Cover::Unclear))
}

impl Branch {
    /// A total order on settled branches: the highest dimension first, then the simplest.
    pub(super) fn sort_key(&self) -> impl Ord + use<> {
        let slots: Vec<Poly> = self.slots().cloned().collect();
        let nonzero: Vec<Poly> = self.levels.iter().flat_map(|level| level.nonzero.clone()).collect();
        (slots.len(), slots.iter().map(Poly::words).sum::<u64>(), slots, nonzero, self.assumed.clone(), self.is_probed)
    }
}
