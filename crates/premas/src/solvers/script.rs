//! The commands of an SMT-LIB script, one after another.

use premas_algebra::{Formula, Poly, Quantifier, Rational, RationalPoly, Relation};
use premas_cad::{Extremum, Method, Optimization, Sense};
use premas_cluster::Executor;
use premas_numeric::real_algebraic::RealAlgebraic;
use premas_syntax::{Request, Standing, Valued};

use crate::{Algebraic, Error, QeOptions, Runtime, Script, Trust};

/// The value of a constant or a term.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ModelValue {
    /// Of the sort `Bool`.
    Bool(bool),
    /// Of the sort `Real`.
    Real(Algebraic),
}

/// How far an objective gets.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Best {
    /// The model has this value.
    Attained(Algebraic),
    /// An infimum or a supremum, which no model has.
    Approached(Sense, Algebraic),
    /// There is no bound in this direction.
    Unbounded(Sense),
}

/// The response to one command. Names and terms are as the script writes them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Response {
    /// To `check-sat`: a model, and the optimum of each objective among the models that are best for those before it.
    Sat(Vec<(String, ModelValue)>, Vec<(String, Best)>),
    /// To `check-sat`.
    Unsat,
    /// To `get-model`.
    Model(Vec<(String, ModelValue)>),
    /// To `get-value`.
    Values(Vec<(String, ModelValue)>),
    /// To `get-objectives`.
    Objectives(Vec<(String, Best)>),
    /// To `echo`, with its quotes.
    Echo(String),
    /// To a command that asks for what is not kept.
    Unsupported,
    /// To a command that has no answer where it stands.
    Error(String),
}

/// The answer of [`run_script`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Responses {
    /// The declared constants, and then the bound variables.
    pub variables: Vec<String>,
    /// One for each command that has one.
    pub responses: Vec<Response>,
    /// The sample points that were evaluated.
    pub cells: u64,
    /// What it rests on.
    pub trust: Trust,
}

/// Answers each `check-sat`, `get-model`, `get-value` and `get-objectives` of a script.
///
/// ```
/// let script = "(declare-const x Real) (assert (<= (* x x) 4)) (maximize x) (check-sat) (get-value (x))".parse()?;
/// let answer = premas::run_script(&script, &Default::default(), &premas::Runtime::threads(1))?;
/// assert_eq!(answer.export(premas::Format::Smtlib)?, "sat\n((x 2.0))");
/// # Ok::<(), premas::Error>(())
/// ```
pub fn run_script(script: &Script, options: &QeOptions, runtime: &Runtime) -> Result<Responses, Error> {
    runtime.run(|executor| {
        let mut solver = Solver { script: &script.0, options, executor, cells: 0 };
        let (mut responses, mut last) = (Vec::new(), None);
        for request in &script.0.requests {
            responses.push(match (request, &last) {
                (Request::CheckSat(standing), _) => {
                    last = solver.check(standing)?;
                    last.as_ref()
                        .map_or(Response::Unsat, |(model, best)| Response::Sat(solver.named(model), best.clone()))
                }
                (Request::Echo(text), _) => Response::Echo(text.clone()),
                (Request::Unsupported, _) => Response::Unsupported,
                (_, None) => Response::Error("there is no model: the last check-sat did not answer sat".into()),
                (Request::GetModel, Some((model, _))) => Response::Model(solver.named(model)),
                (Request::GetObjectives, Some((_, best))) => Response::Objectives(best.clone()),
                (Request::GetValue(terms), Some((model, _))) => {
                    let values =
                        terms.iter().map(|term| solver.value(term, model)).collect::<Result<Option<_>, _>>()?;
                    values.map_or(Response::Error("a term has no real value in the model".into()), Response::Values)
                }
            });
        }
        let variables = premas_syntax::without_helpers(&script.0.variables).to_vec();
        Ok(Responses { variables, responses, cells: solver.cells, trust: Trust::of_cad() })
    })
}

type Model = Vec<(usize, RealAlgebraic)>;
type Optima = Vec<(String, Best)>;

struct Solver<'a> {
    script: &'a premas_syntax::Script,
    options: &'a QeOptions,
    executor: &'a mut Executor,
    cells: u64,
}

fn exists(variables: Vec<usize>, parts: Vec<Formula>) -> Formula {
    Formula::Quantified(Quantifier::Exists, variables, Formula::And(parts).into())
}

fn model_value(value: &RealAlgebraic, is_bool: bool) -> ModelValue {
    if is_bool { ModelValue::Bool(value.ball(8).is_positive()) } else { ModelValue::Real(Algebraic(value.clone())) }
}

impl Solver<'_> {
    fn named(&self, model: &Model) -> Vec<(String, ModelValue)> {
        let constants = &self.script.constants;
        model
            .iter()
            .map(|(variable, value)| (constants[*variable].0.clone(), model_value(value, constants[*variable].1)))
            .collect()
    }

    /// By Thom's lemma, the signs of its derivatives tell a root from the others.
    fn equals(&self, variable: usize, value: &RealAlgebraic) -> Formula {
        let polys = std::iter::successors(Some(value.minimal_polynomial().clone()), |poly| {
            Some(poly.derivative()).filter(|next| next.degree() > 0)
        });
        let atom = |(order, poly): (usize, premas_algebra::UniPoly)| {
            let sign = (6..)
                .take_while(|_| order > 0)
                .find_map(|scale| poly.evaluate_ball(&value.ball(1 << scale), 1 << scale).sign());
            let relation = [Relation::Less, Relation::Equal, Relation::Greater][(sign.unwrap_or(0) + 1) as usize];
            Formula::Atom(poly.to_poly(self.script.variables.len(), variable), relation)
        };
        Formula::And(polys.enumerate().map(atom).collect())
    }

    fn satisfy(&mut self, variables: &[usize], parts: Vec<Formula>) -> Result<Option<Model>, Error> {
        let found = self.options.eliminate(&exists(variables.to_vec(), parts), self.executor)?;
        self.cells += found.cells;
        Ok((found.formula == Formula::Bool(true)).then(|| found.witness.unwrap_or_default()))
    }

    fn check(&mut self, standing: &Standing) -> Result<Option<(Model, Optima)>, Error> {
        let Self { script, .. } = *self;
        let mut parts: Vec<Formula> = standing.assertions.iter().map(|&place| script.formulas[place].clone()).collect();
        let mut optima = Vec::new();
        for (term, is_maximum) in &standing.objectives {
            let (sense, definition) =
                (if *is_maximum { Sense::Maximize } else { Sense::Minimize }, &script.formulas[term.formula]);
            let value = RationalPoly::variable(script.variables.len(), script.value);
            let mut problem = Optimization::new(0, sense, value.clone(), Formula::And(parts.clone()));
            match definition {
                Formula::Atom(gap, _) => {
                    let scale = gap.coefficient(script.value, 1).as_constant().map_or(Rational::one(), Rational::from);
                    problem.objective = value - RationalPoly::new(&scale.inverse(), Poly::clone(gap));
                }
                _ => problem.helpers = (vec![script.value], definition.clone()),
            }
            let mut found = premas_cad::optimize(
                &problem,
                if self.options.cad { Method::Specialised } else { Method::Auto },
                self.executor,
            )?;
            self.cells += found.cells;
            let number = |root: premas_cad::RootFunction| Algebraic(root.as_number().expect("there is no parameter"));
            let best = match found.value_laws.remove(0).outcome {
                Extremum::Infeasible => return Ok(None),
                Extremum::Unbounded => Best::Unbounded(sense),
                Extremum::Approached(root) => Best::Approached(sense, number(root)),
                Extremum::Attained(root) => Best::Attained(number(root)),
            };
            if let Best::Attained(Algebraic(best)) = &best {
                parts.push(exists(vec![script.value], vec![definition.clone(), self.equals(script.value, best)]));
            }
            optima.push((term.text.clone(), best));
        }
        Ok(self.satisfy(&standing.constants, parts)?.map(|model| (model, optima)))
    }

    fn value(&mut self, term: &Valued, model: &Model) -> Result<Option<(String, ModelValue)>, Error> {
        let definition = self.script.formulas[term.formula].clone();
        let mut variables = premas_cad::free_variables(&definition);
        let known = model.iter().filter(|known| variables.contains(&known.0));
        let parts = known.map(|(variable, value)| self.equals(*variable, value)).chain([definition]).collect();
        variables.retain(|&variable| variable != self.script.value);
        variables.push(self.script.value);
        let found = self.satisfy(&variables, parts)?;
        Ok(found
            .and_then(|mut values| values.pop())
            .map(|(_, value)| (term.text.clone(), model_value(&value, term.is_bool))))
    }
}
