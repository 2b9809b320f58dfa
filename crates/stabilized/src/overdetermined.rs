//! Surplus measurements. Almost no values in their ranges give a solution, but the true ones do.
//!
//! Every solution solves a square subsystem, whose boxes hold for all values. A box on which another equation cannot
//! vanish is dropped. The rest hold whatever solutions any value gives.

use premas_algebra::{Poly, System};
use premas_cluster::Executor;
use premas_groebner::square_subsystem;
use premas_numeric::{Equations, Solutions};

use crate::rung::{Reading, RungProblem};
use crate::{Error, Options, Ranges, StableSolutions};

/// A solution may be a multiple one of some subsystem, and simple for another.
const MOST_SUBSYSTEMS: usize = 4;

/// The precision of the centres by which a subsystem is chosen.
const CENTER_BITS: u32 = 128;

type Solver = fn(&System, &Options, &mut Executor) -> Result<StableSolutions, Error>;

/// `None` if no subsystem has a box for each of its solutions, or if no box is left and others may exist.
pub(crate) fn enclose(
    problem: &RungProblem,
    solve: Solver,
    executor: &mut Executor,
) -> Result<Option<StableSolutions>, Error> {
    let (system, nvars, cancel) = (&problem.system, problem.nvars(), executor.cancel_token());
    let centers = problem.constants(Reading::Centers, CENTER_BITS)?;
    let at_centers: Vec<Poly> = (system.equations.iter())
        .map(|f| (nvars..).zip(&centers).fold(f.primitive().clone(), |f, (c, center)| f.substitute(c, &center.mid())))
        .map(|poly| poly.resized(nvars))
        .collect();
    let uncertain = problem.uncertain_constants();
    let mut candidates: Vec<usize> = (0..at_centers.len()).collect();
    candidates.sort_by_key(|&index| {
        let is_measured = uncertain.iter().any(|c| system.equations[index].primitive().degree(nvars + c) > 0);
        (is_measured, at_centers[index].total_degree(), at_centers[index].term_count())
    });
    for attempt in 0..MOST_SUBSYSTEMS.min(nvars + 1) {
        let Some(chosen) = square_subsystem(nvars, &at_centers, &candidates, problem.options.seed, &cancel)
            .map_err(premas_cluster::Error::from)?
        else {
            break;
        };
        let equations = chosen.iter().map(|&index| system.equations[index].clone()).collect();
        match solve(&System { equations, ..system.clone() }, &problem.options, executor) {
            Ok(found) if found.solutions.dimension == 0 && !found.verified.contains(&false) => {
                return filtered(problem, found, executor);
            }
            Ok(_) | Err(Error::RangesTooWide { .. }) => {}
            Err(error) => return Err(error),
        }
        let put_off = chosen[nvars - 1 - attempt % nvars];
        candidates.sort_by_key(|&index| index == put_off);
    }
    Ok(None)
}

fn filtered(
    problem: &RungProblem,
    mut found: StableSolutions,
    executor: &Executor,
) -> Result<Option<StableSolutions>, Error> {
    let (bits, cancel) = (found.report.bits, executor.cancel_token());
    let (equations, constants) = (Equations::of(&problem.system), problem.constants(Reading::Ranges, bits)?);
    let equations = equations.at(bits, &cancel);
    let mut boxes = found.solutions.solutions;
    boxes.retain(|solution| equations.may_vanish(&solution.point, &constants));
    boxes.iter_mut().for_each(|solution| solution.certified = false);
    let ranges = found.report.ranges.take().filter(|ranges| ranges.uniform || !boxes.is_empty());
    Ok(ranges.map(|ranges| {
        let is_overdetermined = !boxes.is_empty();
        found.report.ranges =
            Some(Ranges { is_overdetermined, generic_dimension: -1, generic_count: Some(0), ..ranges });
        let verified = vec![false; boxes.len()];
        let solutions = if is_overdetermined { Solutions::finite(boxes) } else { Solutions::of_dimension(-1) };
        StableSolutions { solutions, verified, report: found.report }
    }))
}
