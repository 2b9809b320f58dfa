//! The sets of factors that can be 0 together, and Fritz John's conditions on each.
//!
//! Near a point, the zeros of the factors that vanish there are all as feasible as the point is. So a minimum is a local
//! minimum on those zeros, and there the gradients of the objective and of the factors are dependent. That holds at a cusp too.

use premas_algebra::{Formula, Minors, Poly, Relation};
use premas_cad::Signs;
use premas_cluster::{Cancel, Cancelled, MILLISECOND};
use serde::{Deserialize, Serialize};

use super::program::Program;

/// The most partial sets that are looked at.
const MOST_STEPS: usize = 1_000_000;
/// The work in which intervals may refute a partial set.
const PRUNING_ALLOWANCE: u64 = MILLISECOND / 20;
/// The most minors of one size.
const MOST_MINORS: usize = 2000;

/// The zeros of some factors, with the linear ones put into the others.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct ActiveSet {
    /// For each factor of the program: 0, not 0, or left open.
    pub signs: Vec<Signs>,
    /// Each is solved for its variable, which no later one has.
    linear: Vec<(usize, Poly)>,
    others: Vec<Poly>,
    /// Equations that replace Fritz John's conditions, where those have too many solutions.
    pub narrowed: Option<Vec<Poly>>,
}

/// All minors of the greatest size that are not 0. `None` if they are too many.
pub(super) fn maximal_minors(rows: &[Vec<Poly>], nvars: usize) -> Option<Vec<Poly>> {
    let mut minors = Minors::new(nvars);
    for row in rows {
        minors = minors.with_row(row, &mut |_, _| true).filter(|larger| larger.count() <= MOST_MINORS)?;
    }
    Some(minors.into_polys())
}

impl ActiveSet {
    pub fn codimension(&self) -> usize {
        self.linear.len() + self.others.len()
    }

    /// A multiple of the polynomial on the zeros of the linear equations.
    fn reduced(&self, poly: &Poly) -> Poly {
        self.linear.iter().fold(poly.clone(), |poly, (x, equation)| {
            poly.substitute_fraction(*x, &-equation.coefficient(*x, 0), &equation.coefficient(*x, 1))
        })
    }

    fn implies(&self, factor: &Poly) -> bool {
        let reduced = self.reduced(factor);
        reduced.is_zero() || self.others.iter().any(|known| reduced.divide(known).is_some())
    }

    /// The set with one more equation; `None` if that evidently leaves no zero.
    fn with(&self, factor: &Poly, unknowns: usize) -> Option<Self> {
        let (mut set, mut pending) = (self.clone(), vec![factor.clone()]);
        while let Some(poly) = pending.pop() {
            if set.implies(&poly) {
                continue;
            }
            let poly = Some(set.reduced(&poly).squarefree_part()).filter(|poly| !poly.is_constant())?;
            let is_linear = poly.terms().all(|(exponents, _)| exponents[..unknowns].iter().sum::<u32>() <= 1);
            match (0..unknowns).find(|&x| is_linear && poly.degree(x) == 1 && poly.coefficient(x, 1).is_constant()) {
                Some(x) => {
                    set.linear.push((x, poly));
                    pending.append(&mut set.others);
                }
                None => set.others.push(poly),
            }
        }
        Some(set)
    }

    /// What the set says of each factor that it does not leave open.
    pub fn atoms<'a>(&'a self, program: &'a Program) -> impl Iterator<Item = (&'a Poly, Relation)> {
        program.factors.iter().zip(&self.signs).filter_map(|(factor, signs)| Some((factor, signs.relation()?)))
    }

    pub fn formulas(&self, program: &Program) -> Vec<Formula> {
        self.atoms(program).map(|(factor, relation)| Formula::Atom(factor.clone(), relation)).collect()
    }

    /// The equations of the critical points. `None` if they are too many.
    pub fn critical_equations(&self, program: &Program) -> Option<Vec<Poly>> {
        if self.narrowed.is_some() {
            return self.narrowed.clone();
        }
        let gradient = |poly: &Poly| Vec::from_iter((0..program.unknowns).map(|x| poly.derivative(x)));
        let mut equations = Vec::from_iter(self.linear.iter().map(|linear| &linear.1).chain(&self.others).cloned());
        if self.codimension() < program.unknowns {
            let objective = self.reduced(program.objective.primitive());
            let rows = Vec::from_iter(self.others.iter().chain([&objective]).map(gradient));
            for minor in maximal_minors(&rows, program.nvars())?.iter().map(Poly::squarefree_part) {
                equations.extend((!equations.contains(&minor)).then_some(minor));
            }
        }
        Some(equations)
    }
}

/// Sets such that each point of the closure fits the signs of just one. `None` if they are too many.
///
/// A set with as many equations as unknowns leaves the later factors open.
pub(super) fn active_sets(program: &Program, cancel: &Cancel) -> Result<Option<Vec<ActiveSet>>, Cancelled> {
    let open = ActiveSet { signs: vec![Signs::ALL; program.factors.len()], ..Default::default() };
    let (mut pending, mut found) = (vec![(0, open)], Vec::new());
    for _ in 0..MOST_STEPS {
        let Some((next, mut set)) = pending.pop() else { return Ok(Some(found)) };
        cancel.check()?;
        if program.truth(&program.closure, &set.signs) == Some(false) {
            continue;
        } else if next == program.bounding || set.codimension() >= program.unknowns {
            for (place, factor) in program.factors.iter().enumerate().skip(next) {
                set.signs[place] = if set.implies(factor) { Signs::ZERO } else { Signs::ALL };
            }
            found.push(set);
            continue;
        }
        if let Some(mut active) = set.with(&program.factors[next], program.unknowns) {
            active.signs[next] = Signs::ZERO;
            let is_nonzero = |atom: &(&Poly, Relation)| atom.1 == Relation::NotEqual;
            let contradicts = active.atoms(program).filter(is_nonzero).any(|(factor, _)| active.implies(factor));
            if !contradicts && !program.refutes(active.formulas(program), PRUNING_ALLOWANCE, cancel)? {
                pending.push((next + 1, active));
            }
        }
        if !set.implies(&program.factors[next]) {
            set.signs[next] = Signs::NONZERO;
            pending.push((next + 1, set));
        }
    }
    Ok(None)
}
