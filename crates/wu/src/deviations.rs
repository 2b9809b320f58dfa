//! Measurements as parameters, for input whose ranges the balls cannot carry through a run.
//!
//! A ball forgets that a length is the same wherever it occurs, so it grows far beyond the true range. A parameter for
//! each measurement's deviation from its centre does not. The ranges then enter once, in the finished chain.

use premas_algebra::{Ball, BallArithmetic, BallPoly, Breakdown, Constant, Poly, Polynomial, Rational, System};
use serde::{Deserialize, Serialize};

use crate::rung::Ended;
use crate::{Outcome, Polynomials};

/// Each further parameter multiplies the number of terms.
const MOST_MEASUREMENTS: usize = 6;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Deviations {
    /// Its lowest parameters are the deviations, and no constant of it is uncertain.
    pub(crate) system: System,
    radii: Vec<Rational>,
}

impl Deviations {
    /// `None` if the measurements are too many, or if one stands inside a function.
    pub(crate) fn of(original: &System) -> Option<Self> {
        let (mut constants, mut places, mut radii) = (original.constants.clone(), Vec::new(), Vec::new());
        for (place, constant) in constants.iter_mut().enumerate() {
            if let Constant::Uncertain { center, radius } = constant.clone() {
                *constant = *center;
                places.push(place);
                radii.push(radius);
            }
        }
        if radii.len() > MOST_MEASUREMENTS || constants.iter().any(Constant::is_uncertain) {
            return None;
        }
        let first_constant = radii.len() + original.variables.len();
        let nvars = first_constant + constants.len();
        let targets: Vec<_> = (radii.len()..nvars).map(Some).collect();
        let deviate = |equation: Poly, (deviation, &place): (usize, &usize)| {
            let value = Poly::variable(nvars, first_constant + place) + Poly::variable(nvars, deviation);
            equation.substitute_fraction(first_constant + place, &value, &Poly::one(nvars))
        };
        let raised = original.equations.iter().map(|equation| equation.primitive().renamed(nvars, &targets));
        let equations = raised.map(|equation| places.iter().enumerate().fold(equation, deviate).into()).collect();
        let variables = [vec![String::new(); radii.len()], original.variables.clone()].concat();
        let parameters = radii.len() + original.parameters;
        Some(Self { system: System { variables, parameters, constants, equations }, radii })
    }

    /// The outcome for the original system: each coefficient enclosed over the ranges.
    pub(crate) fn enclose(&self, on: &BallArithmetic, mut outcome: Outcome<BallPoly>) -> Ended<BallPoly> {
        let range = |radius| Ball::zero().widened(&Ball::from_rational(radius, 64));
        let ranges: Vec<Ball> = self.radii.iter().map(range).collect();
        for poly in outcome.polynomials_mut() {
            *poly = on.over_ranges(poly, &ranges)?;
        }
        let nonzero = match &mut outcome.found {
            Polynomials::Chain(chain) => &mut chain.nonzero,
            // A chain is the one for generic values, but "no solution" must hold for all of them.
            Polynomials::NoSolution { nonzero } if nonzero.iter().any(BallPoly::may_be_zero) => {
                return Err(Breakdown::PrecisionLost);
            }
            Polynomials::NoSolution { nonzero } => nonzero,
        };
        nonzero.retain(|factor| !factor.is_constant());
        Ok(outcome)
    }
}
