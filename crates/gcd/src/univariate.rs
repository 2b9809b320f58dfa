//! The GCD in one variable: the exact part, the climb in precision, and the doubts about the degree.

use premas_algebra::Rational;
use premas_cluster::Executor;

use crate::answer::{Found, SingularValues, Warning};
use crate::balance::balancing_radii;
use crate::fit::Fit;
use crate::polynomial::ExactPoly;
use crate::precision::CLEAR_GAP;
use crate::problem::GcdProblem;
use crate::refine::refined;
use crate::search::Search;
use crate::spectrum::Spectrum;
use crate::{Error, exact};

/// The precision is doubled while it is below this and the singular values are lost in rounding error.
pub(crate) const CLIMB_LIMIT: u32 = 200;

/// The divisor of the degree that is `wanted`, or of the highest one within the tolerance.
pub(crate) fn find(problem: &GcdProblem, wanted: Option<usize>, executor: &mut Executor) -> Result<Found, Error> {
    // A common power of the variable needs no numerics.
    let power = problem.inputs.iter().map(|input| input.poly.valuation()).chain(wanted).min().unwrap_or(0);
    let problem = problem.about(problem.inputs.iter().map(|input| input.lowered(power)).collect());
    let exact_gcd = problem.exact_gcd(&executor.cancel_token())?;
    let question = Question { exact_gcd, degree: wanted.map(|degree| degree - power), power };
    let mut found = question.climb(problem.clone(), executor)?;
    if wanted.is_none() && found.singular_values.is_some() {
        found.warnings.extend(question.in_other_units(&problem, found.fit.degree(), executor)?);
    }
    found.fit.divisor = found.fit.divisor.times(&ExactPoly::power_of_x(power));
    found.exact_degree = question.exact_gcd.map(|gcd| gcd.degree() + power);
    Ok(found)
}

/// What is asked about the inputs once `x^power` is divided out of them.
struct Question {
    exact_gcd: Option<ExactPoly>,
    degree: Option<usize>,
    power: usize,
}

impl Question {
    /// A warning if the degree is another one when the unit of the variable is the size of the roots.
    fn in_other_units(
        &self,
        problem: &GcdProblem,
        degree: usize,
        executor: &mut Executor,
    ) -> Result<Option<Warning>, Error> {
        let Some(radii) = balancing_radii(&problem.inputs) else { return Ok(None) };
        let balanced = GcdProblem { refine: false, ..problem.stretched(&radii) };
        let known = balanced.known_divisor(self.exact_gcd.as_ref().map(|gcd| gcd.stretched(&radii)).as_ref(), None);
        let (highest, kept) = Search::new(balanced, known, None, executor)?.find_degree()?;
        let warning = Warning::DependsOnUnits { degree: kept + self.power, is_univariate: true };
        Ok((degree != highest && degree != kept).then_some(warning))
    }

    fn climb(&self, mut problem: GcdProblem, executor: &mut Executor) -> Result<Found, Error> {
        let most = problem.degrees().min().unwrap_or(0);
        let mut first = None;
        loop {
            let known = problem.known_divisor(self.exact_gcd.as_ref(), self.degree);
            let precision = problem.precision;
            if problem.wants_exact() || (known.degree() == most && self.degree.is_none_or(|degree| degree == most)) {
                return Ok(Found::new(known, precision));
            }
            let mut search = Search::new(problem.clone(), known, self.degree, executor)?;
            let (highest, degree) = match self.degree {
                Some(degree) => search.try_degree(degree).map(|()| (degree, degree))?,
                None => search.find_degree()?,
            };
            let fit = search.preferred(degree).cloned();
            // More digits cannot open a gap among exact zeros or improve on an exact divisor, and on a large problem
            // they are not worth it for one that fits to rounding error.
            let is_settled = search.spectra.iter().any(|spectrum| spectrum.resolves(degree))
                || self.exact_gcd.as_ref().is_some_and(|gcd| degree < gcd.degree());
            let is_good = |fit: &Fit| {
                is_settled
                    || fit.distance.is_zero()
                    || (!search.is_small() && fit.polygon_change < precision.noise() + 6.0)
            };
            match fit {
                Some(fit) if is_good(&fit) => return self.conclude(search, fit, highest),
                Some(fit) if first.is_none() => first = Some(self.conclude(search, fit, highest)?),
                _ => {}
            }
            if precision.digits() >= CLIMB_LIMIT {
                // There is no gap to be found, so the further digits say nothing.
                return first.ok_or(Error::NotFound { degree: degree + self.power });
            }
            problem.precision = precision.doubled();
            tracing::info!(digits = problem.precision.digits(), "the gap is lost in rounding error; climbing");
        }
    }

    fn conclude(&self, search: Search<'_>, mut fit: Fit, highest: usize) -> Result<Found, Error> {
        let problem = search.problem.clone();
        let degree = fit.degree();
        let spectrum = search.clearest(degree).clone();
        let mut warnings = Vec::new();
        if spectrum.gap(degree) < CLEAR_GAP && highest == degree {
            warnings.push(Warning::NarrowGap { ratio: spectrum.gap(degree).exp2() });
        }
        let bound = search.spectra[0].degree_bound(&problem);
        if highest > degree {
            warnings.push(Warning::HigherPassedOver { degree: highest + self.power });
        } else if self.degree.is_none() && bound > degree {
            warnings.push(Warning::HigherNotExcluded { up_to: bound + self.power });
        } else if let Some(wider) = search.spectra[0].wider_gap_nearby(&problem, degree) {
            warnings.push(Warning::WiderGapNearby { degree: wider + self.power });
        }
        if problem.refine {
            fit = refined(&problem, fit, search.fits(degree).cloned().collect(), &mut warnings, search.executor)?;
        }
        warnings.extend(fit.loses_leading_coefficients().then_some(Warning::LeadingCoefficientsLost));
        let singular_values = Some(singular_values(&spectrum, self.power));
        Ok(Found { singular_values, warnings, ..Found::new(fit, problem.precision) })
    }
}

/// The singular values to report, with one more zero for each common root at 0.
fn singular_values(spectrum: &Spectrum, power: usize) -> SingularValues {
    let values = spectrum.values.iter().map(|&size| exact::from_log2(size));
    let values = values.chain(std::iter::repeat_n(Rational::zero(), power)).collect();
    SingularValues { radius: Rational::one().mul_2exp(spectrum.radius), values }
}
