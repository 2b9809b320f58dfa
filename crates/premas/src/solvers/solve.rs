//! Every solution of a system, as a verified box.

use std::ops::Index;

use premas_algebra::{DEFAULT_SEED, Rational, RationalPoly};
use premas_cluster::Executor;
use premas_modular::monomials::Order;
use premas_syntax::{Source, read_system};

use super::assignments::values_of;
use super::groebner::exact_equations;
use super::precision::{ApproximateRun, Choice, DEFAULT_DIGITS, not_certifiable};
use super::{Arithmetic, Precision, Significance};
use crate::value::Names;
use crate::{Complex, Error, Runtime, System, Trust, TrustLevel};

/// A miss by less than this share of the terms' size may come from rounded decimals.
const NEAR_MISS: f64 = 1e-2;

/// The route to the solutions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest verified one.
    #[default]
    Auto,
    /// From a Gröbner basis.
    Groebner,
    /// By back-substitution through the chains of a decomposition, in exact arithmetic only.
    Wu,
}

/// The options of [`solve`].
#[derive(Clone, Debug, PartialEq)]
pub struct SolveOptions {
    /// Only the real solutions.
    pub real: bool,
    /// Correct digits wanted in each coordinate, as far as the input's own radii allow.
    pub digits: u32,
    /// Prove the list complete and its multiplicities right, or fail with [`ErrorKind::Limit`](crate::ErrorKind::Limit).
    pub certify: bool,
    /// Values for free variables or parameters.
    pub at: Vec<(String, Rational)>,
    /// The route.
    pub method: Method,
    /// By default exact, unless a coefficient is not rational or an option needs another.
    pub arithmetic: Option<Arithmetic>,
    /// The order of the basis that approximate arithmetic solves from.
    pub order: Option<Order>,
    /// The ladder of approximate arithmetic.
    pub precision: Precision,
    /// How approximate arithmetic treats cancellation.
    pub significance: Significance,
    /// The seed of primes.
    pub seed: u64,
}

impl Default for SolveOptions {
    fn default() -> Self {
        let (real, certify, at, method, arithmetic, order, precision, significance) = Default::default();
        Self {
            real,
            digits: DEFAULT_DIGITS,
            certify,
            at,
            method,
            arithmetic,
            order,
            precision,
            significance,
            seed: DEFAULT_SEED,
        }
    }
}

/// A box that holds one solution. Indexing by a variable's name gives its coordinate, and panics for any other name.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SolutionBox {
    /// One coordinate a variable, lowest first.
    pub point: Vec<Complex>,
    /// Whether every coordinate is proved real.
    pub real: bool,
    /// How many times the solution counts. With measured input, the solutions in the box, which may part within it.
    pub multiplicity: usize,
    /// Whether Krawczyk's test, or exact substitution, proved on the input itself that the box holds a solution.
    pub certified: bool,
    /// Whether the box holds its solution for every value of the measurements, and not only at their centres.
    pub verified: bool,
    names: Names,
}

impl SolutionBox {
    /// The coordinate of a variable.
    pub fn get(&self, variable: &str) -> Option<&Complex> {
        self.point.get(self.names.iter().position(|name| name == variable)?)
    }

    /// Whether the box meets real space. Only with measured input can it do so and not be `real`.
    pub fn may_be_real(&self) -> bool {
        self.point.iter().all(|value| value.im.inner.contains_zero())
    }
}

impl Index<&str> for SolutionBox {
    type Output = Complex;

    fn index(&self, variable: &str) -> &Complex {
        self.get(variable).unwrap_or_else(|| panic!("`{variable}` is not one of {}", self.names.join(", ")))
    }
}

/// The answer of [`solve`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solutions {
    /// Lowest first.
    pub variables: Vec<String>,
    /// Of the complex solution set; -1 if it is empty.
    pub dimension: i32,
    /// Disjoint boxes, the real ones first. Empty unless the dimension is 0.
    pub solutions: Vec<SolutionBox>,
    /// If there is no solution but nearly one, about how far it misses, as a share of the terms' size.
    pub near_miss: Option<f64>,
    /// What it rests on.
    pub trust: Trust,
    pub(crate) is_real_only: bool,
    /// With the number of solutions that it found, real or not, with multiplicity.
    pub(crate) run: Option<(Box<ApproximateRun>, usize)>,
}

impl Solutions {
    fn new(names: &[String], found: premas_numeric::Solutions, options: &SolveOptions, trust: Trust) -> Self {
        let (digits, shared) = (found.digits_to_print(options.digits), Names::from(names));
        let solution = |(found, digits): (premas_numeric::Solution, u32)| SolutionBox {
            point: found.point.into_iter().map(|value| Complex::new(value, digits)).collect(),
            real: found.real,
            multiplicity: found.multiplicity,
            certified: found.certified,
            verified: true,
            names: shared.clone(),
        };
        let (variables, solutions) = (names.to_vec(), found.solutions.into_iter().zip(digits).map(solution).collect());
        Self {
            variables,
            dimension: found.dimension,
            solutions,
            near_miss: None,
            trust,
            is_real_only: options.real,
            run: None,
        }
    }
}

/// The dimension of the solution set and, if it is 0, a box around each solution.
///
/// ```
/// use premas::{Runtime, SolveOptions};
///
/// let options = SolveOptions { at: vec![("a".into(), 9.into())], certify: true, ..Default::default() };
/// let answer = premas::solve(&"params a; (x^2 - a)^2 = 0".parse()?, &options, &Runtime::threads(1))?;
/// assert!(answer.solutions.iter().all(|root| root.multiplicity == 2 && root["x"].re.to_f64().abs() == 3.0));
/// # Ok::<(), premas::Error>(())
/// ```
pub fn solve(system: &System, options: &SolveOptions, runtime: &Runtime) -> Result<Solutions, Error> {
    let (source, system) = (system.source.as_ref(), &with_values(system.inner.clone(), &options.at)?);
    let choice =
        Choice { arithmetic: options.arithmetic, precision: &options.precision, significance: &options.significance };
    let approximate = choice.options(system, options.order.unwrap_or_default(), Some(options.digits), options.seed)?;
    if let Some(settings) = approximate.filter(|_| options.method != Method::Wu) {
        return runtime.run(|executor| on_approximate_numbers(system, options, settings, executor));
    }
    if let Some(option) = choice.approximate_option().or(options.order.map(|_| "--order")) {
        return Err(Error::input(format!("{option} needs --method groebner with --arith ball or significant")));
    }
    let mut settings = premas_groebner::SolveOptions::default();
    (settings.digits, settings.real_only, settings.certify, settings.seed) =
        (options.digits, options.real, options.certify, options.seed);
    runtime.run(|executor| {
        let found = match (options.method, options.arithmetic) {
            (Method::Wu, None | Some(Arithmetic::Exact)) if system.is_rational() => {
                premas_decompose::solve(system, &settings, executor)?
            }
            (Method::Wu, None | Some(Arithmetic::Exact)) => {
                return Err(Error::input("--method wu needs rational coefficients; --method groebner takes any"));
            }
            (Method::Wu, _) => {
                return Err(Error::input("--method wu has only exact arithmetic; --method groebner has the others"));
            }
            _ => premas_groebner::solve(system.variables.len(), &exact_equations(system)?, &settings, executor)?,
        };
        let near_miss = if found.dimension < 0 { near_miss(system, source, options.seed, executor)? } else { None };
        Ok(Solutions {
            near_miss,
            ..Solutions::new(&system.variables, found, options, Trust::of_modular_method(options.certify))
        })
    })
}

/// The system with each value put in, and kept as an equation so that solutions still list the variable.
fn with_values(mut system: premas_algebra::System, at: &[(String, Rational)]) -> Result<premas_algebra::System, Error> {
    let nvars = system.variables.len() + system.constants.len();
    for (variable, value) in values_of(&system.variables, at, "one of")?.into_iter().enumerate() {
        let Some(value) = value else { continue };
        system.equations.iter_mut().for_each(|equation| *equation = equation.substitute(variable, &value));
        system.equations.push(RationalPoly::variable(nvars, variable) - RationalPoly::constant(nvars, &value));
    }
    // An equation that the values satisfy would keep the system from being square.
    system.equations.retain(|equation| at.is_empty() || !equation.is_zero());
    Ok(system)
}

fn on_approximate_numbers(
    system: &premas_algebra::System,
    options: &SolveOptions,
    settings: premas_stabilized::Options,
    executor: &mut Executor,
) -> Result<Solutions, Error> {
    let mut found = premas_stabilized::solve(system, &settings, executor)?;
    let listed = &mut found.solutions.solutions;
    let count = listed.iter().map(|solution| solution.multiplicity).sum();
    // A coordinate that is given as exactly 0 may owe that to a prime.
    let is_proved =
        |solution: &premas_numeric::Solution| solution.certified && !solution.point.iter().any(|x| x.is_zero());
    let is_complete = system.bezout_number() == Some(listed.len()) && count == listed.len() && count > 0;
    let run = Box::new(ApproximateRun { report: found.report, options: settings });
    let trust = match is_complete && listed.iter().all(is_proved) && !found.verified.contains(&false) {
        true => Trust::proved("Krawczyk's test proved each box, and they are as many as Bézout's bound allows."),
        false => run.trust(),
    };
    if options.certify && trust.level != TrustLevel::Proved {
        return Err(not_certifiable());
    }
    let wanted = listed.drain(..).zip(found.verified).filter(|(solution, _)| !options.real || solution.may_be_real());
    let (kept, verified): (Vec<_>, Vec<_>) = wanted.unzip();
    found.solutions.solutions = kept;
    let mut answer = Solutions::new(&system.variables, found.solutions, options, trust);
    answer.solutions.iter_mut().zip(verified).for_each(|(solution, verified)| solution.verified = verified);
    Ok(Solutions { run: Some((run, count)), ..answer })
}

/// For an overdetermined system with no solution, whose decimals may only have been rounded.
fn near_miss(
    system: &premas_algebra::System,
    source: Option<&Source>,
    seed: u64,
    executor: &Executor,
) -> Result<Option<f64>, Error> {
    let nvars = system.variables.len();
    let has_decimals = |source: &Source| {
        read_system(&source.with_tolerance(Some(Rational::one()))).map_or(true, |read| read.is_uncertain())
    };
    if system.equations.len() <= nvars || !source.is_some_and(has_decimals) {
        return Ok(None);
    }
    let residual = premas_groebner::least_residual(nvars, &exact_equations(system)?, seed, &executor.cancel_token())?;
    Ok(residual.filter(|&residual| residual < NEAR_MISS))
}
