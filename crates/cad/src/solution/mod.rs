//! Solution formulas: from a set in cylindrical form to a short formula with polynomial atoms.
//!
//! A formula is guessed from the signs of polynomials at sample points, and then compared with the set by a
//! decomposition. The cells on which they differ give new samples. What is returned has passed that comparison.

mod guess;
mod levels;
mod samples;
mod separate;
mod signs;

pub(crate) use self::levels::Levels;
use std::collections::BTreeSet;
use std::sync::Arc;

use premas_algebra::Formula;
use premas_numeric::real_algebraic::Point;

use self::samples::Samples;
use crate::error::Stop;
use crate::lifting::{Boundary, LiftingProblem, Matrix, Tree, decompose};
use crate::logic::{self, Signs};
use crate::order::Heuristic;
use crate::session::Session;

pub(crate) use self::signs::SignsJob;

/// The most polynomials of the problem itself that are tried as atoms, beside the set's boundaries.
const HINTS: usize = 40;
/// After so many wrong guesses, a formula that can be read off the tree is good enough.
const MOST_ROUNDS: usize = 12;

/// A formula for the set. The atoms of `hint` may be used in it.
pub(crate) fn describe(session: &mut Session, tree: &Tree, levels: &Levels, hint: &Formula) -> Result<Formula, Stop> {
    let direct = transcribe(tree, levels).map(|formula| logic::simplify(&formula));
    if let Some(direct) = direct.as_ref().filter(|direct| logic::atom_count(direct) <= 2 || levels.order.len() == 1) {
        return Ok(direct.clone());
    }
    let mut pool = BTreeSet::new();
    tree.collect_factors(&mut pool);
    pool.extend(levels.factors_of(hint).into_iter().take(HINTS));
    let mut samples = Samples::new(tree, pool, levels.order.len());
    let region = Matrix::Region(Arc::new(tree.clone()));
    let mut guess = guess::Guess::constant(false);
    for round in 0.. {
        let formula = guess.to_formula(samples.pool(), levels);
        if let Some(direct) = direct.as_ref().filter(|_| round == MOST_ROUNDS) {
            return Ok(direct.clone());
        }
        let compiled = Matrix::compile(&formula, &levels.order, 0, Heuristic::Written);
        let matrix = Matrix::Iff(region.clone().into(), compiled.into());
        let outcome =
            decompose(session, LiftingProblem { matrix, objective: None, keep_samples: true }, &Point::default())?;
        tracing::debug!(round, atoms = logic::atom_count(&formula), "compared a guess");
        if outcome.tree == Tree::Leaf(true) {
            return Ok(direct.into_iter().chain([formula]).min_by_key(logic::size).expect("there is a formula"));
        }
        samples.add(session, outcome.into_samples(), &guess)?;
        guess = samples.guess(session)?;
    }
    unreachable!("there are finitely many sign conditions to get wrong")
}

/// The tree as a formula, where each boundary is the graph of a polynomial.
pub(crate) fn transcribe(tree: &Tree, levels: &Levels) -> Option<Formula> {
    let Tree::Split { branches, .. } = tree else { return tree.truth().map(Formula::Bool) };
    let left_of = |end: &Boundary| {
        end.factor
            .is_explicit()
            .then(|| levels.atom(&end.factor, if end.inclusive { Signs::NONPOSITIVE } else { Signs::NEGATIVE }))
    };
    let (mut cases, mut started) = (Vec::new(), Formula::Bool(true));
    for branch in branches {
        let before_end = branch.end.as_ref().map_or(Some(Formula::Bool(true)), left_of)?;
        let after_start = std::mem::replace(&mut started, logic::negated(&before_end));
        cases.push(logic::all([after_start, before_end, transcribe(&branch.tree, levels)?]));
    }
    Some(logic::any(cases))
}
