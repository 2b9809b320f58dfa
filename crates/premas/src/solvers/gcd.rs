//! The approximate GCD of polynomials in one variable.

use premas_algebra::{DEFAULT_SEED, Rational, RationalPoly};
use premas_gcd::{ApproximateGcd, Goal, Options, approximate_gcd};
use premas_syntax::Source;

use crate::value::{Names, Terms};
use crate::{Error, Polynomial, Runtime, System, Trust};

/// The options of [`gcd`].
#[derive(Clone, Debug, PartialEq)]
pub struct GcdOptions {
    /// How much each input may change, relative to its 2-norm; 0 asks for the exact GCD. The default is 1e-8, or twice
    /// the uncertainty of the coefficients.
    pub eps: Option<Rational>,
    /// The degree wanted, in place of a tolerance.
    pub degree: Option<usize>,
    /// Go on to the nearest polynomials in the plain 2-norm, which may not keep small coefficients.
    pub refine: bool,
    /// The least working precision. The default is that of doubles, and more where that is not enough.
    pub working_digits: Option<u32>,
    /// The seed of random starts.
    pub seed: u64,
}

impl Default for GcdOptions {
    fn default() -> Self {
        Self { eps: None, degree: None, refine: false, working_digits: None, seed: DEFAULT_SEED }
    }
}

/// The answer of [`gcd`]. Its numbers are exact.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gcd {
    /// The one variable, if there is any.
    pub variables: Vec<String>,
    /// `None` if every input is 0.
    pub degree: Option<usize>,
    /// The common divisor.
    pub gcd: Polynomial,
    /// For each input, what the divisor is multiplied by to come near it.
    pub cofactors: Vec<Polynomial>,
    /// A bound on the 2-norm of all the changes to the inputs.
    pub distance: Rational,
    /// Whether another degree may be the right one.
    pub doubtful: bool,
    /// What it rests on.
    pub trust: Trust,
    pub(crate) found: ApproximateGcd,
}

/// A common divisor of polynomials that are near the system's left sides.
///
/// ```
/// let pair = "x^2 - 1; x - 1.000000000001".parse()?;
/// assert_eq!(premas::gcd(&pair, &Default::default(), &premas::Runtime::threads(1))?.degree, Some(1));
/// # Ok::<(), premas::Error>(())
/// ```
pub fn gcd(system: &System, options: &GcdOptions, runtime: &Runtime) -> Result<Gcd, Error> {
    let mut settings = Options::default();
    settings.goal = match (&options.eps, options.degree) {
        (Some(_), Some(_)) => return Err(Error::input("--degree cannot go with --eps")),
        (eps, degree) => eps.clone().map(Goal::Tolerance).or(degree.map(Goal::Degree)).unwrap_or_default(),
    };
    (settings.refine, settings.digits, settings.seed) = (options.refine, options.working_digits, options.seed);
    let located = |error| locate(error, system.source.as_ref());
    let found = runtime.run(|executor| approximate_gcd(system.polynomial()?, &settings, executor).map_err(located))?;
    let names = Names::from(system.variables());
    let polynomial = |poly: &RationalPoly| Polynomial::new(&names, Terms::Decimal(poly.clone()));
    let is_exact = found.distance.is_zero() && found.uncertainty.is_zero() && found.exact_degree == found.degree;
    let is_highest = found.tolerance.as_ref().is_none_or(Rational::is_zero);
    Ok(Gcd {
        variables: names.to_vec(),
        degree: found.degree,
        gcd: polynomial(&found.gcd),
        cofactors: found.cofactors.iter().map(polynomial).collect(),
        distance: found.distance.clone(),
        doubtful: found.warnings.iter().any(premas_gcd::Warning::doubts_the_degree),
        trust: match found.degree.is_none() || is_exact && is_highest {
            true => Trust::proved("The GCD was found in exact arithmetic."),
            false => Trust::agreed(
                "The distance is exact. That no higher degree fits, and no divisor is nearer, rests on floating point.",
            ),
        },
        found,
    })
}

fn locate(error: premas_gcd::Error, source: Option<&Source>) -> Error {
    if let (premas_gcd::Error::SecondVariable { second, .. }, Some(source)) = (&error, source)
        && let Some((line, column)) = first_use(second, source.text())
    {
        return Error::input(format!("{}:{line}:{column}: {error}", source.name()));
    }
    error.into()
}

/// The line and column at which a name first stands as a word, outside comments.
fn first_use(name: &str, text: &str) -> Option<(usize, usize)> {
    text.lines().zip(1..).find_map(|(line, number)| {
        let code = line.split('#').next()?;
        let is_word = |&(start, _): &(usize, &str)| {
            !code[..start].ends_with(|letter: char| letter.is_alphabetic() || letter == '_')
                && !code[start + name.len()..].starts_with(|letter: char| letter.is_alphanumeric() || letter == '_')
        };
        let (start, _) = code.match_indices(name).find(is_word)?;
        Some((number, code[..start].chars().count() + 1))
    })
}
