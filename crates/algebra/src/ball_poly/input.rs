//! Exact input as ball polynomials, and the residues that stand for inexact constants.

use std::collections::HashMap;

use super::{BallArithmetic, BallPoly, Breakdown, ZeroRule, monomials};
use crate::{Ball, Constant, Integer, Modulus, Poly, Rng, System};

/// A prime that holds `k` independent square roots takes 2^k draws to find.
const MOST_DRAWS: usize = 1 << 12;

impl BallArithmetic {
    /// Arithmetic beside a random 62-bit prime, and the system's equations in it.
    ///
    /// The residues of the constants obey `√a·√a = a` and `sin² + cos² = 1`, and are random otherwise. So the shadow is
    /// the computation for generic values, and the balls enclose it for the given ones.
    pub fn for_system(
        system: &System,
        bits: u32,
        rule: ZeroRule,
        rng: &mut Rng,
    ) -> Result<(Self, Vec<BallPoly>), Breakdown> {
        let (modulus, residues) = draw_residues(&system.constants, rng);
        let mut arithmetic = Self::new(bits, modulus, rule);
        let work = bits + 16;
        let values: Result<Vec<Ball>, _> = system.constants.iter().map(|constant| constant.ball(work)).collect();
        let values = values.map_err(|_| Breakdown::PrecisionLost)?;
        // Without their rational contents the equations start as exact balls wherever the precision allows.
        let cleared = system.equations.iter().map(|equation| equation.primitive().clone().into()).collect();
        let mut equations = Vec::new();
        for terms in (System { equations: cleared, ..system.clone() }).symbolic_terms() {
            let mut equation = BallPoly::zero(system.variables.len());
            for (exponents, coefficient) in terms {
                let whole = coefficient.primitive().scale(coefficient.content().numerator());
                let ball = whole.evaluate_ball(&values, work).round(bits);
                let term = (&pack(&exponents)?[..], whole.evaluate_modulo(&residues, modulus), &ball);
                arithmetic.settle(&mut equation, term, || i64::MAX)?;
            }
            equations.push(equation);
        }
        Ok((arithmetic, equations))
    }

    /// The polynomial with its coefficients rounded to balls.
    pub fn from_exact(&mut self, poly: &Poly) -> Result<BallPoly, Breakdown> {
        let mut result = BallPoly::zero(poly.nvars());
        for (exponents, value) in poly.terms() {
            let ball = Ball::from_integer(value).round(self.bits);
            self.settle(&mut result, (&pack(&exponents)?, self.modulus.of_integer(value), &ball), || i64::MAX)?;
        }
        Ok(result)
    }

    /// The polynomial in the higher variables whose coefficients hold every value that they take while the lowest
    /// variables run over `ranges`. The residues are those at a random point.
    pub fn over_ranges(&self, poly: &BallPoly, ranges: &[Ball]) -> Result<BallPoly, Breakdown> {
        let (m, mut rng) = (self.modulus, Rng::new(self.modulus.prime()));
        let point: Vec<u64> = ranges.iter().map(|_| rng.below(m.prime())).collect();
        let mut sums: Vec<(Vec<u32>, u64, Ball)> = Vec::new();
        for ((mut lowest, mut ball), mut residue) in poly.terms().zip(poly.residues.iter().copied()) {
            let higher = lowest.split_off(ranges.len());
            for ((&exponent, range), &value) in lowest.iter().zip(ranges).zip(&point) {
                ball = ball.mul(&range.pow(exponent.into(), self.bits), self.bits);
                residue = m.mul(residue, m.pow(value, exponent.into()));
            }
            match sums.last_mut().filter(|sum| sum.0 == higher) {
                Some(sum) => (sum.1, sum.2) = (m.add(sum.1, residue), sum.2.add(&ball, self.bits)),
                None => sums.push((higher, residue, ball)),
            }
        }
        let mut keeping = Self::new(self.bits, m, ZeroRule::Keep);
        let mut result = BallPoly::zero(poly.nvars - ranges.len());
        for (exponents, residue, ball) in sums {
            keeping.settle(&mut result, (&pack(&exponents)?, residue, &ball), || 0)?;
        }
        Ok(result)
    }
}

fn pack(exponents: &[u32]) -> Result<Vec<u64>, Breakdown> {
    let fits = exponents.iter().all(|&exponent| exponent <= monomials::MAX_DEGREE);
    fits.then(|| monomials::pack(exponents)).ok_or(Breakdown::DegreeTooHigh)
}

impl Constant {
    /// Whether a non-zero residue proves a polynomial in such constants non-zero: they obey no relation that the
    /// residues ignore. That holds for π, which is transcendental, and for square roots of rationals.
    pub fn has_faithful_residue(&self) -> bool {
        match self {
            Self::Rational(_) | Self::Pi => true,
            Self::Sqrt(inner) => matches!(**inner, Self::Rational(_)),
            Self::Inverse(inner) | Self::Power(inner, _) => inner.has_faithful_residue(),
            Self::Sum(parts) | Self::Product(parts) => parts.iter().all(Self::has_faithful_residue),
            Self::Uncertain { .. } | Self::Sin(_) | Self::Cos(_) => false,
        }
    }
}

fn draw_residues(constants: &[Constant], rng: &mut Rng) -> (Modulus, Vec<u64>) {
    for draw in 0.. {
        let modulus = Modulus::random(62, rng);
        let mut image = Image { modulus, rng, insist_on_roots: draw < MOST_DRAWS, drawn: HashMap::new() };
        let residue = |constant| {
            // Two measurements that read the same are still two values.
            image.drawn.retain(|known: &&Constant, _| !matches!(known, Constant::Uncertain { .. }));
            image.of(constant)
        };
        if let Some(residues) = constants.iter().map(residue).collect() {
            return (modulus, residues);
        }
    }
    unreachable!("the draws do not end")
}

/// A map from constants to residues.
struct Image<'a> {
    modulus: Modulus,
    rng: &'a mut Rng,
    insist_on_roots: bool,
    /// The random residue for π, for a measurement, or for the half-angle tangent of an angle.
    drawn: HashMap<&'a Constant, u64>,
}

impl<'a> Image<'a> {
    fn random(&mut self) -> u64 {
        self.rng.below(self.modulus.prime())
    }

    fn drawn_for(&mut self, key: &'a Constant) -> u64 {
        let fresh = self.random();
        *self.drawn.entry(key).or_insert(fresh)
    }

    /// `None` if this prime will not do.
    fn of(&mut self, constant: &'a Constant) -> Option<u64> {
        let m = self.modulus;
        let value = match constant {
            Constant::Rational(value) => m.of_rational(value),
            Constant::Uncertain { center, radius } if radius.is_zero() => self.of(center),
            Constant::Uncertain { .. } | Constant::Pi => Some(self.drawn_for(constant)),
            Constant::Sqrt(inner) => match &**inner {
                Constant::Rational(value) => self
                    .root_of(&(value.numerator() * value.denominator()))
                    .and_then(|root| Some(m.mul(root, m.inverse(m.of_integer(value.denominator()))?))),
                other => m.sqrt(self.of(other)?),
            },
            Constant::Sin(angle) | Constant::Cos(angle) => {
                let t = Rng::new(self.drawn_for(angle)).below(m.prime());
                let top = if matches!(constant, Constant::Sin(_)) { m.add(t, t) } else { m.sub(1, m.mul(t, t)) };
                m.inverse(m.add(1, m.mul(t, t))).map(|inverse| m.mul(top, inverse))
            }
            Constant::Inverse(inner) => m.inverse(self.of(inner)?),
            Constant::Power(base, exponent) => Some(m.pow(self.of(base)?, (*exponent).into())),
            Constant::Sum(parts) => parts.iter().try_fold(0, |sum, part| Some(m.add(sum, self.of(part)?))),
            Constant::Product(parts) => parts.iter().try_fold(1, |all, part| Some(m.mul(all, self.of(part)?))),
        };
        value.or_else(|| (!self.insist_on_roots).then(|| self.random()))
    }

    /// Roots are taken prime by prime, so that `√2·√3 = √6` holds with its sign.
    fn root_of(&self, number: &Integer) -> Option<u64> {
        let m = self.modulus;
        let (mut rest, mut root) = (number.clone(), 1);
        for prime in (2..1000).filter(|&candidate| Modulus::is_prime(candidate)) {
            let mut count = 0;
            while !rest.is_zero() && rest.rem_u64(prime) == 0 {
                rest = rest.div_exact(&prime.into());
                count += 1;
            }
            root = m.mul(root, m.pow(prime, count / 2));
            if count % 2 == 1 {
                root = m.mul(root, m.sqrt(prime)?);
            }
        }
        let last = rest.sqrt_exact().map(|exact| m.of_integer(&exact)).or_else(|| m.sqrt(m.of_integer(&rest)))?;
        Some(m.mul(root, last))
    }
}
