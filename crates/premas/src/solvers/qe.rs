//! Real quantifier elimination.

use premas_cad::{Heuristic, Shortcuts, Strategy};
use premas_cluster::Executor;

use super::PlotOptions;
use super::plot::{Picture, draw, require};
use crate::{Algebraic, Error, Formula, Runtime, Trust};

/// The options of [`qe`]. By default several strategies are raced.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct QeOptions {
    /// How far to rewrite before the decomposition.
    pub shortcuts: Option<Shortcuts>,
    /// The rule for the order of the variables.
    pub variable_order: Option<Heuristic>,
    /// Leave out the routes for sign-definite conditions and for existential sentences.
    pub cad: bool,
}

impl QeOptions {
    pub(super) fn eliminate(
        &self,
        tree: &premas_algebra::Formula,
        executor: &mut Executor,
    ) -> Result<premas_cad::Elimination, Error> {
        Ok(match (self.shortcuts, self.variable_order) {
            (None, None) if self.cad => premas_cad::eliminate_generally(tree, executor)?,
            (None, None) => premas_cad::eliminate(tree, executor)?,
            (shortcuts, order) => {
                let strategy =
                    Strategy::new(shortcuts.unwrap_or(Shortcuts::Quadratic), order.unwrap_or(Heuristic::Brown));
                premas_cad::eliminate_by(strategy, tree, executor)?
            }
        })
    }
}

/// The answer of [`qe`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Elimination {
    /// Those of the question, bound ones too.
    pub variables: Vec<String>,
    /// Equivalent to the question, with no quantifier.
    pub formula: Formula,
    /// For a true sentence that starts with `exists`, values of those variables that make the rest true.
    pub witness: Option<Vec<(String, Algebraic)>>,
    /// The sample points that were evaluated.
    pub cells: u64,
    /// What it rests on.
    pub trust: Trust,
    /// The question's free variables.
    free: Vec<usize>,
}

/// An equivalent formula without quantifiers, by cylindrical algebraic decomposition.
///
/// ```
/// let question = "forall x: x^2 + b*x + 1 > 0".parse()?;
/// let answer = premas::qe(&question, &Default::default(), &premas::Runtime::threads(1))?;
/// assert_eq!([1, 2].map(|b| answer.formula.holds_at(&[("b", b.into())])), [Some(true), Some(false)]);
/// # Ok::<(), premas::Error>(())
/// ```
pub fn qe(question: &Formula, options: &QeOptions, runtime: &Runtime) -> Result<Elimination, Error> {
    let Formula { names, tree } = question;
    let found = runtime.run(|executor| options.eliminate(tree, executor))?;
    let named = |(variable, value): (usize, _)| (names[variable].clone(), Algebraic(value));
    Ok(Elimination {
        variables: premas_syntax::without_helpers(names).to_vec(),
        formula: Formula { names: names.clone(), tree: found.formula },
        witness: found.witness.map(|witness| witness.into_iter().map(named).collect()),
        cells: found.cells,
        trust: Trust::of_cad(),
        free: premas_cad::free_variables(tree),
    })
}

impl Elimination {
    /// Fails unless the answer to a question with so many free variables can be drawn.
    pub(crate) fn check_plot(free: usize) -> Result<(), Error> {
        require(free == 2, format!("two free variables, and the formula has {free}"))
    }

    /// The set where the formula holds, as SVG. The question must have two free variables.
    pub fn plot(&self, options: &PlotOptions, runtime: &Runtime) -> Result<String, Error> {
        Self::check_plot(self.free.len())?;
        let (title, formula) = ("Where the formula holds".into(), self.formula.tree.clone());
        draw(vec![Picture { title, formula, axes: [self.free[0], self.free[1]] }], &self.variables, options, runtime)
    }
}
