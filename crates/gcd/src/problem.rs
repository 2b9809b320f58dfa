//! What every job of one search shares: the inputs, the tolerance and the precision.

use premas_algebra::Rational;
use premas_cluster::{Cancel, Cancelled};
use premas_numeric::roots::polygon::polygon;
use serde::{Deserialize, Serialize};

use crate::fit::Fit;
use crate::input::Input;
use crate::linear::Gaussian;
use crate::polynomial::ExactPoly;
use crate::precision::{CLEAR_GAP, Precision};
use crate::supports::Supports;
use crate::{divisors, exact};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct GcdProblem {
    /// The polynomials, none of them zero.
    pub inputs: Vec<Input>,
    pub tolerance: Option<Rational>,
    /// The least working precision that was asked for.
    pub digits: u32,
    pub precision: Precision,
    /// Whether the answer is to be refined in the plain 2-norm.
    pub refine: bool,
    pub seed: u64,
    /// In several variables, the monomials that the answer may have, once a degree is chosen.
    pub supports: Option<Supports>,
}

impl GcdProblem {
    /// The same question about other inputs, at its first precision. That is above the precision of doubles where
    /// squares of the coefficients' ratios leave their range.
    pub fn about(&self, inputs: Vec<Input>) -> Self {
        const MOST_RANGE: f64 = 300.0;
        let sizes = |input: &Input| match input.poly.nvars() {
            1 => polygon(&input.sizes()),
            _ => {
                let envelope = input.envelope();
                input.poly.sizes().iter().map(|(monomial, _)| envelope.height(monomial)).collect()
            }
        };
        let sizes = Vec::from_iter(inputs.iter().flat_map(sizes));
        let lowest = sizes.iter().copied().fold(f64::INFINITY, f64::min);
        let is_wide = sizes.iter().any(|size| size - lowest > MOST_RANGE);
        let least = if is_wide { Precision::Double.doubled().digits() } else { 0 };
        let tolerance = self.tolerance.clone();
        Self { inputs, tolerance, precision: Precision::at_least(self.digits.max(least)), supports: None, ..*self }
    }

    /// The same question in other units: `xⱼ → 2^radii[j]·xⱼ`.
    pub fn stretched(&self, radii: &[i64]) -> Self {
        self.about(self.inputs.iter().map(|input| input.stretched(radii)).collect())
    }

    pub fn nvars(&self) -> usize {
        self.inputs[0].poly.nvars()
    }

    /// The total degrees.
    pub fn degrees(&self) -> impl Iterator<Item = usize> + Clone {
        self.inputs.iter().map(Input::degree)
    }

    pub fn is_complex(&self) -> bool {
        self.inputs.iter().any(|input| !input.poly.is_real())
    }

    pub fn wants_exact(&self) -> bool {
        self.tolerance.as_ref().is_some_and(Rational::is_zero)
    }

    pub fn admits(&self, fit: &Fit) -> bool {
        self.tolerance.as_ref().is_none_or(|tolerance| fit.relative <= *tolerance)
    }

    /// The binary logarithm of the relative change up to which a small coefficient counts as kept: it loses at most
    /// half of the digits that the tolerance asks for.
    pub fn keeping_limit(&self) -> f64 {
        self.tolerance.as_ref().map_or(-5.0, |tolerance| exact::log2(tolerance) / 2.0)
    }

    /// A divisor's coefficients, in the order in which the floating-point work holds them.
    pub fn coefficients_of(&self, divisor: &ExactPoly) -> Vec<Gaussian> {
        match &self.supports {
            Some(supports) => divisor.coefficients_on(&supports.divisor),
            None => divisor.coefficients(),
        }
    }

    /// The exact GCD, if the inputs are exact and it can be found.
    pub fn exact_gcd(&self, cancel: &Cancel) -> Result<Option<ExactPoly>, Cancelled> {
        let polys = Vec::from_iter(self.inputs.iter().map(|input| &input.poly));
        self.inputs.iter().all(|input| input.rounding.is_zero()).then(|| divisors::gcd(&polys, cancel)).transpose()
    }

    /// The fit of the exact GCD, or of a divisor of it that has the degree wanted; failing that, of 1.
    pub fn known_divisor(&self, exact_gcd: Option<&ExactPoly>, wanted: Option<usize>) -> Fit {
        let divisor = exact_gcd.and_then(|gcd| match wanted {
            Some(degree) if degree < gcd.degree() => divisors::divisor_of_degree(gcd, degree),
            _ => Some(gcd.clone()),
        });
        let fit = divisor.and_then(|divisor| Fit::exact(&self.inputs, divisor));
        fit.unwrap_or_else(|| Fit::trivial(&self.inputs, self.precision.printed_digits()))
    }

    /// The default answer among fits of one degree: one that keeps the small coefficients, unless a much nearer one
    /// keeps them about as well.
    pub fn preferred<'a>(&self, fits: impl Iterator<Item = &'a Fit> + Clone) -> Option<&'a Fit> {
        const MUCH_NEARER: f64 = 3.3;
        let nearest = fits.clone().min_by(|a, b| a.relative.cmp(&b.relative))?;
        let measures: [fn(&Fit) -> f64; 2] = [|fit| fit.polygon_change, |fit| fit.leading_change];
        for change in measures {
            let kept = fits.clone().min_by(|a, b| change(a).total_cmp(&change(b)))?;
            let is_worth_it = kept.relative_size() <= nearest.relative_size() + MUCH_NEARER
                || change(kept) + CLEAR_GAP <= change(nearest);
            if change(kept) <= self.keeping_limit() {
                return Some(if is_worth_it { kept } else { nearest });
            }
        }
        Some(nearest)
    }
}
