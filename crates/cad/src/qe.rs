//! Quantifier elimination.

use premas_algebra::{Formula, Quantifier};
use premas_cluster::Executor;
use premas_numeric::real_algebraic::RealAlgebraic;

use crate::error::{Error, Stop};
use crate::logic;
use crate::question::Question;
use crate::session::{MILLISECOND, Session};
use crate::strategy::Strategy;
use crate::witness::Assignment;

/// The result of [`eliminate`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Elimination {
    /// Equivalent to the input over the reals, without quantifiers, in the same variables.
    pub formula: Formula,
    /// For a true sentence that starts with `exists`: each of those variables with a value that makes the rest true.
    pub witness: Option<Vec<(usize, RealAlgebraic)>>,
    /// The sample points that were evaluated, at all levels and in all steps.
    pub cells: u64,
}

/// Eliminates the quantifiers of a formula over the reals.
pub fn eliminate(formula: &Formula, executor: &mut Executor) -> Result<Elimination, Error> {
    Ok(eliminate_in(&mut Session::new(executor), formula)?)
}

/// The same, unless it takes more than about this many milliseconds of work. The work is counted, and not timed.
pub fn eliminate_within(
    milliseconds: u64,
    formula: &Formula,
    executor: &mut Executor,
) -> Result<Option<Elimination>, Error> {
    Ok(Session::new(executor).attempt(milliseconds * MILLISECOND, |session| eliminate_in(session, formula))?)
}

/// The same under one strategy, without trying any other.
pub fn eliminate_by(strategy: Strategy, formula: &Formula, executor: &mut Executor) -> Result<Elimination, Error> {
    let mut session = Session::new(executor);
    session.strategy = Some(strategy);
    Ok(eliminate_in(&mut session, formula)?)
}

fn eliminate_in(session: &mut Session, formula: &Formula) -> Result<Elimination, Stop> {
    let nvars = logic::ring_size(formula);
    let (prepared, total) = logic::prepared(formula, nvars);
    let (mut leading, mut body) = (Vec::new(), formula);
    while let Formula::Quantified(Quantifier::Exists, bound, inner) = body {
        leading.retain(|variable| !bound.contains(variable));
        leading.extend(bound);
        body = inner;
    }
    let (answer, witness) = if logic::free_variables(formula).is_empty() && !leading.is_empty() {
        let decided =
            Question { formula: prepared, nvars: total, blocks: Vec::new(), sense: None }.decompose(session)?;
        let holds = decided.tree.truth() == Some(true);
        let mut assignment = Assignment::default();
        if holds {
            let body = logic::reduce(
                &logic::prepared(body, nvars).0,
                decided.strategy.shortcuts,
                &session.executor.cancel_token(),
            )?;
            let found = assignment.satisfy(session, &body, decided.strategy)?;
            assert!(found, "a true existential sentence has a witness");
        }
        (Formula::Bool(holds), holds.then(|| leading.into_iter().map(|v| (v, assignment.value(v))).collect()))
    } else {
        (without_quantifiers(session, prepared, total)?, None)
    };
    Ok(Elimination { formula: resized(&answer, nvars), witness, cells: session.work.cells })
}

/// Parts that share no free variable are solved apart.
pub(crate) fn without_quantifiers(session: &mut Session, formula: Formula, nvars: usize) -> Result<Formula, Stop> {
    let free: Vec<usize> = logic::free_variables(&formula).into_iter().collect();
    let split = logic::reduce(&formula, logic::Shortcuts::Definitions, &session.executor.cancel_token())?;
    let disjunction = matches!(split, Formula::Or(_));
    let oriented = |formula: &Formula| if disjunction { logic::negated(formula) } else { formula.clone() };
    let parts = logic::independent_parts(&free, &oriented(&split));
    let mut answers = Vec::new();
    for part in parts {
        let formula = oriented(&part);
        let blocks = vec![logic::free_variables(&formula).into_iter().collect()];
        answers.push(Question { formula, nvars, blocks, sense: None }.answer(session)?.0);
        if answers.last() == Some(&Formula::Bool(disjunction)) {
            break;
        }
    }
    Ok(logic::junction(disjunction, answers))
}

/// The formula in a ring of another size.
pub(crate) fn resized(formula: &Formula, nvars: usize) -> Formula {
    logic::map_atoms(formula, &mut |poly, signs| {
        Formula::Atom(poly.resized(nvars), signs.relation().expect("a relation"))
    })
}

/// The variables that occur outside the reach of a quantifier that binds them, in increasing order.
pub fn free_variables(formula: &Formula) -> Vec<usize> {
    logic::free_variables(formula).into_iter().collect()
}
