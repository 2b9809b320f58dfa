//! The system that is to be solved: square, scaled, and with its coefficients as discs.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use premas_algebra::{ComplexBall, Rational, RationalPoly, Rng, System, bits_for_digits};
use premas_numeric::Equations;
use premas_numeric::boxes::Projection;
use premas_numeric::fast::{Complex, Disc, Program, SquareSystem, Wide};
use serde::{Deserialize, Serialize};

use crate::error::{Error, MOST_DEGREE};
use crate::scaling::variable_exponents;

pub(crate) type Number = Complex<Wide>;
/// The coefficient of each monomial.
pub(crate) type Terms = BTreeMap<Vec<u32>, Number>;

pub(crate) const COEFFICIENT_BITS: u32 = 128;
/// The steps of a typical path.
const STEPS: u64 = 50;

/// About the time that one step of one path takes, in F4's products of words.
pub(crate) fn work_of_a_step(program: &Program) -> u64 {
    program.cost() as u64 * 3 + 400
}

/// A square system with all the isolated zeros of a given one.
#[derive(Clone, Serialize, Deserialize)]
pub struct Target {
    /// The square system, with the variable and the equation of the imaginary unit.
    pub(crate) system: System,
    /// The equations beyond one for each unknown. Random multiples of them were added to the square system.
    pub(crate) surplus: Vec<RationalPoly>,
    pub(crate) unit: Option<usize>,
    /// Each tracked variable is the system's divided by 2 to this power.
    pub(crate) exponents: Vec<i64>,
    /// Each equation is divided by 2 to this power.
    tops: Vec<i64>,
    pub(crate) supports: Vec<Vec<Vec<u32>>>,
    /// The square system in the tracked variables, and at the centres of measurements.
    pub(crate) scaled: SquareSystem,
    /// The accuracy wanted of each coordinate.
    pub(crate) bits: u32,
    #[serde(skip)]
    equations: OnceLock<std::sync::Arc<[Equations; 2]>>,
    #[serde(skip)]
    pub(crate) projection: OnceLock<Projection>,
}

impl Target {
    /// `unit` is a variable `v` with the equation `v² + 1`, of whose two values only `+i` is wanted.
    pub fn new(system: &System, unit: Option<usize>, digits: u32, seed: u64) -> Result<Self, Error> {
        Self::scaled_by(system, unit, digits, seed, None)
    }

    /// The target for another system of the same family, scaled as this one is.
    pub fn sibling(&self, system: &System, digits: u32, seed: u64) -> Result<Self, Error> {
        Self::scaled_by(system, self.unit, digits, seed, Some(self))
    }

    fn scaled_by(
        system: &System,
        unit: Option<usize>,
        digits: u32,
        seed: u64,
        model: Option<&Self>,
    ) -> Result<Self, Error> {
        let (mut system, surplus) = squared(system, unit, seed)?;
        let centres = system.constants.iter().map(|constant| constant.at_center()).collect();
        let terms = complex_terms(&System { constants: centres, ..system.clone() }, unit)?;
        let nvars = terms.len();
        let model = model.filter(|model| model.nvars() == nvars);
        let exponents = model.map_or_else(|| scaling(&terms), |model| model.exponents.clone());
        let mut coefficients = Vec::new();
        let mut tops = Vec::new();
        for equation in &terms {
            let shift = |monomial: &[u32]| monomial.iter().zip(&exponents).map(|(&a, v)| i64::from(a) * v).sum::<i64>();
            let top = equation.iter().map(|(monomial, value)| value.log2_above() + shift(monomial)).max().unwrap_or(0);
            let top = model.map_or(top, |model| model.tops[tops.len()]);
            tops.push(top);
            coefficients
                .extend(equation.iter().map(|(monomial, value)| Disc::around(&value.mul_2exp(shift(monomial) - top))));
        }
        let is_real = terms.iter().flat_map(BTreeMap::values).all(|value| value.im.is_zero());
        let supports: Vec<Vec<_>> = terms.into_iter().map(|equation| equation.into_keys().collect()).collect();
        system.equations.extend(unit.map(|unit| unit_equation(&system, unit)));
        let known = model.filter(|model| model.supports == supports).map(|model| model.scaled.program.clone());
        let scaled = SquareSystem { program: known.unwrap_or_else(|| Program::new(&supports)), coefficients, is_real };
        let bits = bits_for_digits(digits) + 8;
        Ok(Self {
            system,
            surplus,
            unit,
            exponents,
            tops,
            supports,
            scaled,
            bits,
            equations: OnceLock::new(),
            projection: OnceLock::new(),
        })
    }

    pub(crate) fn nvars(&self) -> usize {
        self.supports.len()
    }

    /// Whether the given system had no more equations than unknowns.
    pub fn is_square(&self) -> bool {
        self.surplus.is_empty()
    }

    /// About the time that tracking one path takes, in F4's products of words.
    pub fn work_of_a_path(&self) -> u64 {
        work_of_a_step(&self.scaled.program) * STEPS
    }

    /// The square system and the surplus, on balls.
    pub(crate) fn on_balls(&self) -> &[Equations; 2] {
        let surplus = || Equations::new(self.system.variables.len(), self.surplus.iter().cloned());
        self.equations.get_or_init(|| [Equations::of(&self.system), surplus()].into())
    }

    pub(crate) fn terms(&self) -> Vec<Terms> {
        let mut values = self.scaled.coefficients.iter().map(|disc| disc.center);
        self.supports.iter().map(|support| support.iter().cloned().zip(&mut values).collect()).collect()
    }

    /// The centre of a box in the tracked variables, and its largest radius there.
    pub(crate) fn tracked(&self, point: &[ComplexBall]) -> (Vec<Number>, f64) {
        let own = point.iter().enumerate().filter(|entry| Some(entry.0) != self.unit).map(|entry| entry.1);
        let discs =
            Vec::from_iter(own.zip(&self.exponents).map(|(value, exponent)| Disc::around(&value.mul_2exp(-exponent))));
        (discs.iter().map(|disc| disc.center).collect(), discs.iter().map(|disc| disc.radius).fold(0.0, f64::max))
    }

    /// From the tracked variables to the system's.
    pub(crate) fn unscaled(&self, point: impl Iterator<Item = ComplexBall>) -> Vec<ComplexBall> {
        let mut point: Vec<_> = point.zip(&self.exponents).map(|(value, &exponent)| value.mul_2exp(exponent)).collect();
        self.unit.into_iter().for_each(|unit| point.insert(unit, ComplexBall::from_f64(0.0, 1.0)));
        point
    }
}

pub(crate) fn unit_equation(system: &System, unit: usize) -> RationalPoly {
    let size = system.variables.len() + system.constants.len();
    RationalPoly::variable(size, unit).pow(2) + RationalPoly::constant(size, &Rational::one())
}

/// An equation for each variable but the unit, and the others. Those of lowest degree are added to those kept, which
/// keeps the degrees and every isolated zero (Sommese and Wampler, 2005, section 13.5).
fn squared(system: &System, unit: Option<usize>, seed: u64) -> Result<(System, Vec<RationalPoly>), Error> {
    let named = system.variables.len();
    let degree = |equation: &RationalPoly| {
        let of_term = |(powers, _): (Vec<u32>, _)| {
            (0..named).filter(|&k| Some(k) != unit).map(|k| u64::from(powers[k])).sum::<u64>()
        };
        equation.terms().map(of_term).max().unwrap_or(0)
    };
    let own = unit.map(|unit| unit_equation(system, unit));
    let given = system.equations.iter().filter(|&equation| !equation.is_zero() && Some(equation) != own.as_ref());
    let mut equations: Vec<_> = given.map(|equation| (degree(equation), equation.clone())).collect();
    let nvars = named - usize::from(unit.is_some());
    if nvars == 0 || equations.len() < nvars || equations.iter().any(|equation| equation.0 == 0) {
        return Err(Error::NoIsolatedZeros);
    }
    if equations.iter().any(|equation| equation.0 > MOST_DEGREE.into()) {
        return Err(Error::Degree);
    }
    if equations.len() > nvars {
        equations.sort_by_key(|equation| std::cmp::Reverse(equation.0));
    }
    let mut equations: Vec<_> = equations.into_iter().map(|equation| equation.1).collect();
    let surplus = equations.split_off(nvars);
    let mut rng = Rng::new(seed);
    let height = |poly: &RationalPoly| poly.terms().map(|term| term.1.abs()).max().unwrap_or_default();
    for equation in equations.iter_mut().filter(|_| !surplus.is_empty()) {
        *equation = equation.scale(&height(equation).inverse());
        for other in &surplus {
            let factor = Rational::from(rng.between(1 << 20, 1 << 22) * (2 * rng.between(0, 1) - 1)).mul_2exp(-22);
            *equation = &*equation + &other.scale(&(&factor / &height(other)));
        }
    }
    Ok((
        System { equations, variables: system.variables.clone(), constants: system.constants.clone(), parameters: 0 },
        surplus,
    ))
}

fn complex_terms(system: &System, unit: Option<usize>) -> Result<Vec<BTreeMap<Vec<u32>, ComplexBall>>, Error> {
    let mut equations = Vec::new();
    for terms in system.ball_terms(COEFFICIENT_BITS)? {
        let mut sums = BTreeMap::new();
        for (mut monomial, value) in terms {
            let power = unit.map_or(0, |unit| monomial.remove(unit)) % 4;
            let sum = sums.entry(monomial).or_insert_with(ComplexBall::zero);
            let part = if power.is_multiple_of(2) { &mut sum.re } else { &mut sum.im };
            *part = part.add(&if power < 2 { value } else { value.neg() }, COEFFICIENT_BITS);
        }
        sums.retain(|_, value| !value.is_zero());
        if sums.keys().flatten().all(|&power| power == 0) {
            return Err(Error::NoIsolatedZeros);
        }
        equations.push(sums);
    }
    Ok(equations)
}

fn scaling(equations: &[BTreeMap<Vec<u32>, ComplexBall>]) -> Vec<i64> {
    let sizes = equations.iter().map(|terms| {
        let nonzero = terms.iter().filter(|(_, value)| !value.contains_zero());
        nonzero.map(|(monomial, value)| (monomial.as_slice(), value.log2_above() as f64)).collect()
    });
    variable_exponents(equations.len(), &Vec::from_iter(sizes))
}
