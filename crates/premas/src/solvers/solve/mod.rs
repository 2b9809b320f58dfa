//! Every solution of a system, as a verified box.

mod answer;
mod constrained;
mod exact_forms;
mod hints;
mod isolated;
mod options;
mod polynomial;
mod real_set;
mod written;

pub use self::answer::{SolutionBox, Solutions};
pub use self::options::{Method, SolveOptions};
use crate::{Error, Runtime, System};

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
    run(system, options, false, runtime)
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
    run(system, options, true, runtime)
}

fn run(system: &System, options: &SolveOptions, isolated: bool, runtime: &Runtime) -> Result<Solutions, Error> {
    system.in_characteristic_zero()?;
    let given = constrained::with_values(system, &options.at)?;
    runtime.run(|executor| {
        let found = match &system.reduction {
            Some(reduction) => written::solve(&given, reduction, options, isolated, executor)?,
            None => polynomial::solve(&given.system, options, isolated, executor)?,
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
