//! Every solution of a system, as a verified box.

mod algebraic;
mod answer;
mod constrained;
mod cost;
mod exact_forms;
mod family;
mod found;
mod hints;
mod homotopy;
mod isolated;
mod options;
mod real_set;
mod route;
mod written;

pub use self::answer::{SolutionBox, Solutions};
use self::family::Family;
pub use self::found::Paths;
pub use self::options::{Method, SolveOptions};
use self::route::Request;
use crate::{Error, Problem, Runtime, System};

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
    run(system, None, options, false, runtime)
}

/// As [`solve`], but where there are infinitely many solutions it lists the isolated ones.
///
/// ```
/// let line_and_point = "x*(x - 1) = 0; x*(y - 2) = 0".parse()?;
/// let answer = premas::solve_isolated(&line_and_point, &Default::default(), &premas::Runtime::threads(1))?;
/// assert_eq!((answer.dimension, answer.solutions.len(), answer.solutions[0]["y"].re.to_f64()), (1, 1, 2.0));
/// # Ok::<(), premas::Error>(())
/// ```
pub fn solve_isolated(system: &System, options: &SolveOptions, runtime: &Runtime) -> Result<Solutions, Error> {
    run(system, None, options, true, runtime)
}

/// The polynomials that a problem's text comes to, and the variable that is the imaginary unit.
fn polynomials(problem: &Problem, options: &SolveOptions) -> Option<(premas_algebra::System, Option<usize>)> {
    let system = System::try_from(problem).ok()?;
    let unit = system.reduction.as_ref().and_then(|reduction| reduction.imaginary);
    Some((constrained::with_values(&system, &options.at).ok()?.with_slacks().0, unit))
}

/// `row` is the system's problem, if that is a row of a sweep.
pub(crate) fn run(
    system: &System,
    row: Option<&Problem>,
    options: &SolveOptions,
    isolated: bool,
    runtime: &Runtime,
) -> Result<Solutions, Error> {
    system.in_characteristic_zero()?;
    let given = constrained::with_values(system, &options.at)?;
    runtime.run(|executor| {
        let may_track = options.method == Method::Homotopy
            || options.method == Method::Auto
                && given.system.bezout_number().is_none_or(|bound| bound > cost::FEW_SOLUTIONS);
        let family = match row.filter(|_| may_track && given.system.is_rational()) {
            Some(row) => Family::of(row, options, |problem| polynomials(problem, options), executor)?,
            None => None,
        };
        let request = Request { isolated, unit: None, family: family.as_deref() };
        let found = match &system.reduction {
            Some(reduction) => written::solve(&given, reduction, options, request, executor)?,
            None => route::solve(&given.system, options, request, executor)?,
        };
        let mut answer = Solutions::new(system, found, options, isolated);
        if answer.dimension < 0 && answer.run.is_none() && system.reduction.is_none() {
            answer.near_miss = hints::near_miss(&given.system, system.source.as_ref(), options.seed, executor)?;
        } else if answer.dimension > 0 {
            answer.free = hints::free_variables(system, &given.system, options.seed, executor)?;
            answer.warnings.extend(hints::likely_slips(system, &options.at));
        }
        Ok(answer)
    })
}
