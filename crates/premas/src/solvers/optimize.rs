//! The exact optimum as a function of parameters.

use premas_cad::{Method, Sense};

use super::plot::{Picture, draw, draw_laws, require};
use super::{Extremum, Law, Piece, PlotOptions, Range};
use crate::{Error, Formula, Optimization, Runtime, Trust};

/// The options of [`optimize`].
#[derive(Clone, Debug, Default, PartialEq)]
pub struct OptimizeOptions {
    /// Use two plain quantifier eliminations instead of the specialised CAD, for comparison.
    pub plain: bool,
    /// Use the specialised CAD even for a convex quadratic program.
    pub cad: bool,
}

/// The answer of [`optimize`]. The optimal value is the variable `value`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Optimum {
    /// The parameters first.
    pub variables: Vec<String>,
    /// Each distinct optimum, with its region.
    pub value_laws: Vec<Law<Extremum>>,
    /// Each distinct optimizer, with its region. Empty if `optimizer` was too dear to decompose.
    pub optimizer_laws: Vec<Law<Vec<Range>>>,
    /// Cells that cover the parameters' space. Empty for a quadratic program with too many.
    pub pieces: Vec<Piece>,
    /// In the parameters and `value`; false where no optimum is attained.
    pub optimum: Formula,
    /// In the parameters and the decisions; false where no optimum is attained.
    pub optimizer: Formula,
    /// The same as cells, where it has that form.
    pub optimizer_cells: Option<Vec<Vec<Range>>>,
    /// In the parameters and `value`: the infimum or supremum, where no point attains it.
    pub not_attained: Formula,
    /// The parameters for which no point satisfies the constraint.
    pub infeasible: Formula,
    /// The parameters for which the objective has no bound.
    pub unbounded: Formula,
    /// The sample points that were evaluated.
    pub cells: u64,
    /// What it rests on.
    pub trust: Trust,
    pub(crate) parameters: usize,
    pub(crate) sense: Sense,
    parameter_order: Vec<usize>,
}

/// The optimum and its optimizers, for every value of the parameters.
///
/// ```
/// let problem = "params t; maximize x*(2*t - x)".parse()?;
/// let answer = premas::optimize(&problem, &Default::default(), &premas::Runtime::threads(1))?;
/// assert_eq!(answer.optimum.holds_at(&[("t", 3.into()), ("value", 9.into())]), Some(true));
/// # Ok::<(), premas::Error>(())
/// ```
pub fn optimize(problem: &Optimization, options: &OptimizeOptions, runtime: &Runtime) -> Result<Optimum, Error> {
    let (Optimization { names, inner }, method) = (
        problem,
        if options.plain {
            Method::Plain
        } else if options.cad {
            Method::Specialised
        } else {
            Method::Auto
        },
    );
    let found = runtime.run(|executor| Ok(premas_cad::optimize(inner, method, executor)?))?;
    Ok(Optimum {
        variables: premas_syntax::without_helpers(&names[..names.len() - 1]).to_vec(),
        value_laws: Law::of_values(&found.value_laws, names),
        optimizer_laws: Law::of_decisions(&found.optimizer_laws, names),
        parameter_order: found.parameter_order,
        pieces: Piece::all(&found.pieces, names),
        optimum: Formula::of(names, &found.optimum),
        optimizer: Formula::of(names, &found.optimizer),
        optimizer_cells: found.optimizer_cells.map(|cells| cells.iter().map(|cell| Range::all(cell, names)).collect()),
        not_attained: Formula::of(names, &found.not_attained),
        infeasible: Formula::of(names, &found.infeasible),
        unbounded: Formula::of(names, &found.unbounded),
        cells: found.cells,
        trust: Trust::of_cad(),
        parameters: inner.parameters,
        sense: inner.sense,
    })
}

impl Optimum {
    /// Fails unless the answer to a problem with so many parameters can be drawn.
    pub(crate) fn check_plot(parameters: usize) -> Result<(), Error> {
        require((1..=2).contains(&parameters), format!("one or two parameters, and the problem has {parameters}"))
    }

    /// The optimal value, and each decision at an optimum, against one parameter, as SVG. For two, the laws' regions.
    pub fn plot(&self, options: &PlotOptions, runtime: &Runtime) -> Result<String, Error> {
        Self::check_plot(self.parameters)?;
        let Formula { names, tree } = &self.optimizer;
        if let [x, y] = self.parameter_order[..] {
            return draw_laws(
                &self.value_laws,
                ("Regions of the optimizer", &self.optimizer_laws),
                (names, [x, y]),
                options,
                runtime,
            );
        }
        let decisions: Vec<usize> =
            premas_cad::free_variables(tree).into_iter().filter(|&variable| variable > 0).collect();
        let decision =
            |&shown: &usize| Picture::of_choice(format!("Optimal {}", names[shown]), tree, &decisions, shown);
        let value =
            Picture { title: "Optimal value".into(), formula: self.optimum.tree.clone(), axes: [0, names.len() - 1] };
        draw([value].into_iter().chain(decisions.iter().map(decision)).collect(), names, options, runtime)
    }
}
