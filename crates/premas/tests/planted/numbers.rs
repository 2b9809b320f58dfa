//! Random constants, each with two spellings and a value that no solver computed.

use premas_algebra::{Ball, Rational, Rng};
use premas_syntax::read_number;

pub const BITS: u32 = 3000;

#[derive(Clone)]
pub struct Number {
    spellings: [String; 2],
    pub value: Ball,
}

impl Number {
    fn new(first: String, second: String, value: Ball) -> Self {
        Self { spellings: [format!("({first})"), format!("({second})")], value }
    }

    pub fn decimal(text: &str) -> Self {
        Self::new(text.into(), text.into(), decimal(text))
    }

    pub fn spelling(&self, rng: &mut Rng) -> &str {
        &self.spellings[rng.below(2) as usize]
    }

    fn joined(&self, sign: char, other: &Self, value: Ball) -> Self {
        let [first, second] = [0, 1].map(|i| format!("{}{sign}{}", self.spellings[i], other.spellings[1 - i]));
        Self::new(first, second, value)
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.joined('+', other, self.value.add(&other.value, BITS))
    }

    pub fn times(&self, other: &Self) -> Self {
        self.joined('*', other, self.value.mul(&other.value, BITS))
    }
}

pub fn decimal(text: &str) -> Ball {
    Ball::from_rational(&read_number(text).unwrap(), BITS)
}

/// The constants of one problem.
pub struct Numbers {
    pub rng: Rng,
    /// The `let` lines of its measurements, and how many more it may have.
    pub definitions: Vec<String>,
    measurements_left: u64,
    /// Whether its numbers range from 1e-40 to 1e40.
    has_scales: bool,
}

impl Numbers {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::new(seed);
        let measurements_left = if rng.below(4) == 0 { 1 + rng.below(2) } else { 0 };
        Self { has_scales: rng.below(2) == 0, rng, definitions: Vec::new(), measurements_left }
    }

    /// A number that is not 0.
    pub fn any(&mut self) -> Number {
        let number = match self.rng.below(8) {
            0 | 1 => Number::decimal(&(self.rng.between(1, 9) * [-1, 1][self.rng.below(2) as usize]).to_string()),
            2 | 3 if self.measurements_left > 0 => self.measured(),
            2 => self.irrational().times(&self.irrational()),
            3 => Some(self.irrational().plus(&self.irrational()))
                .filter(|sum| !sum.value.contains_zero())
                .unwrap_or(Number::decimal("0.5")),
            _ => self.irrational(),
        };
        match self.has_scales && self.rng.below(3) == 0 {
            true => number.times(&Number::decimal(&format!("1e{}", self.rng.between(-40, 40)))),
            false => number,
        }
    }

    /// Its value is anywhere in its range, the ends included.
    fn measured(&mut self) -> Number {
        let (center, places) = (format!("{}e-2", self.rng.between(20, 300)), self.rng.between(2, 12));
        let offset = Rational::from(self.rng.between(-4, 4)) / Rational::from(4) * Rational::from(10).pow(-places);
        let name = format!("m{}", self.definitions.len());
        self.definitions.push(format!("let {name} = {center} +/- 1e-{places}"));
        self.measurements_left -= 1;
        let value = decimal(&center).add(&Ball::from_rational(&offset, BITS), BITS);
        match self.rng.below(6) {
            0 => Number::new(format!("sin({name})"), format!("cos(pi/2 - {name})"), value.sin(BITS)),
            1 => Number::new(format!("sqrt({name})"), format!("sqrt(4*{name})/2"), value.sqrt(BITS)),
            _ => Number::new(name.clone(), name, value),
        }
    }

    fn irrational(&mut self) -> Number {
        let (a, b) = (self.rng.between(2, 12), [2, 3, 5, 7, 1061, 1217][self.rng.below(6) as usize]);
        let mut angle = || format!("{}e-{}", self.rng.between(1, 9), [0, 1, 1, 1, 20][self.rng.below(5) as usize]);
        let (s, t) = (angle(), angle());
        let root = |n: i64| decimal(&n.to_string()).sqrt(BITS);
        let turn = |n: i64, d: i64| Ball::pi(BITS).mul(&decimal(&format!("{n}/{d}")), BITS);
        let (first, second, value) = match self.rng.below(18) {
            0 => (format!("sqrt({a})*sqrt({b})"), format!("sqrt({})", a * b), root(a * b)),
            1 => (format!("sqrt({})/{a}", a * a * b), format!("{b}/sqrt({b})"), root(b)),
            2 => (
                format!("sqrt({} + {}*sqrt({b}))", a * a + b, 2 * a),
                format!("{a} + sqrt({b})"),
                root(a * a).add(&root(b), BITS),
            ),
            3 => (
                format!("sqrt({} - {}*sqrt({b}))", 1 + b, 2),
                format!("sqrt({b}) - 1"),
                root(b).sub(&Ball::one(), BITS),
            ),
            4 => ("sin(pi/2)".into(), format!("sin({s})^2 + cos({s})^2"), Ball::one()),
            5 => (format!("cos({}*pi/3)", 6 * a + 1), "sin(pi/6)".into(), decimal("0.5")),
            6 => ("cos(pi/5)".into(), "(1 + sqrt(5))/4".into(), turn(1, 5).cos(BITS)),
            7 => ("sin(pi/5)".into(), "sqrt(10 - 2*sqrt(5))/4".into(), turn(1, 5).sin(BITS)),
            8 => ("cos(pi/12)".into(), "sqrt(2 + sqrt(3))/2".into(), turn(1, 12).cos(BITS)),
            9 => (format!("sin({a}*pi/180)"), format!("cos({}*pi/180)", 90 - a), turn(a, 180).sin(BITS)),
            10 => (format!("sin(2*{s})"), format!("2*sin({s})*cos({s})"), decimal(&s).mul_2exp(1).sin(BITS)),
            11 => {
                let sum = decimal(&s).add(&decimal(&t), BITS);
                (format!("cos({s} + {t})"), format!("cos({s})*cos({t}) - sin({s})*sin({t})"), sum.cos(BITS))
            }
            12 => (format!("1 - cos({s})"), format!("2*sin({s}/2)^2"), Ball::one().sub(&decimal(&s).cos(BITS), BITS)),
            13 => (format!("cos({s})"), format!("sin(pi/2 + {s})"), decimal(&s).cos(BITS)),
            14 => (format!("sqrt(1 - cos({a}e-1)^2)"), format!("sin({a}e-1)"), decimal(&format!("{a}e-1")).sin(BITS)),
            15 => ("pi".into(), format!("sqrt({a}*pi)*sqrt(pi/{a})"), Ball::pi(BITS)),
            16 => (format!("cos(sqrt({}))", 4 * b), format!("2*cos(sqrt({b}))^2 - 1"), root(4 * b).cos(BITS)),
            _ => ("4*cos(pi/9)^3 - 3*cos(pi/9)".into(), "0.5".into(), decimal("0.5")),
        };
        Number::new(first, second, value)
    }
}
