//! The image of the coefficients modulo a random prime, which tells true zeros from lost precision.
//!
//! Each constant gets a residue such that every relation among the residues holds among the constants too, but for
//! bad luck. So a residue of 0 means a true zero. If the converse holds as well, the shadow is *faithful*.

use std::hash::{Hash, Hasher};

use premas_algebra::{Constant, Integer, Modulus, Rational, RationalPoly, Rng, System};
use rustc_hash::{FxHashMap, FxHasher};

/// The most independent square roots. Each halves the share of primes that will do.
const MOST_ROOTS: usize = 10;
/// The highest order of a root of unity.
const MOST_TURNS: u64 = 1 << 20;

/// Which values the uncertain constants stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Centers,
    /// All values: each constant is an unknown of its own.
    Ranges,
}

#[derive(Clone, Debug)]
pub(crate) struct Shadow {
    pub modulus: Modulus,
    pub faithful: bool,
    constants: Vec<u64>,
}

impl Shadow {
    /// The shadow for one attempt. It depends on the equations too, so that no input is unlucky by design.
    pub fn draw(system: &System, reading: Reading, seed: u64, attempt: u64) -> Self {
        let mut hasher = FxHasher::default();
        system.equations.hash(&mut hasher);
        let mut rng = Rng::stream(seed ^ hasher.finish(), attempt);
        let is_free = |constant: &Constant| reading == Reading::Ranges && constant.is_uncertain();
        let mut survey = Survey { turns: 8, angle_unit: Integer::one(), radicands: Vec::new() };
        system.constants.iter().filter(|constant| !is_free(constant)).for_each(|constant| survey.visit(constant));
        let mut embedding = Embedding::draw(survey, &mut rng);
        let residue = |constant| if is_free(constant) { embedding.random() } else { embedding.residue(constant) };
        let constants = system.constants.iter().map(residue).collect();
        Self { modulus: embedding.modulus, faithful: embedding.faithful, constants }
    }

    /// The residue of a polynomial in the constants, unless the prime divides a denominator.
    pub fn residue(&self, value: &RationalPoly) -> Option<u64> {
        let primitive = value.primitive().evaluate_modulo(&self.constants, self.modulus);
        Some(self.modulus.mul(self.modulus.of_rational(value.content())?, primitive))
    }
}

/// `(a, b)` if the constant's center is `a + b·π`.
fn linear_in_pi(constant: &Constant) -> Option<(Rational, Rational)> {
    let (zero, one) = (Rational::zero, Rational::one);
    match constant {
        Constant::Rational(value) => Some((value.clone(), zero())),
        Constant::Pi => Some((zero(), one())),
        Constant::Uncertain { center, .. } => linear_in_pi(center),
        Constant::Inverse(inner) => rational(inner).filter(|value| !value.is_zero()).map(|a| (a.inverse(), zero())),
        Constant::Power(base, 1) => linear_in_pi(base),
        Constant::Power(base, exponent) => Some((rational(base)?.pow((*exponent).into()), zero())),
        Constant::Sum(parts) => {
            parts.iter().try_fold((zero(), zero()), |(a, b), part| linear_in_pi(part).map(|(c, d)| (a + c, b + d)))
        }
        Constant::Product(parts) => parts.iter().try_fold((one(), zero()), |(a, b), part| {
            let (c, d) = linear_in_pi(part)?;
            (b.is_zero() || d.is_zero()).then(|| (&a * &c, a * d + b * c))
        }),
        _ => None,
    }
}

fn rational(constant: &Constant) -> Option<Rational> {
    linear_in_pi(constant).filter(|(_, multiple)| multiple.is_zero()).map(|(value, _)| value)
}

/// What a prime field needs in order to hold the constants.
struct Survey {
    /// It needs a root of unity of this order.
    turns: u64,
    /// Every rational angle is a multiple of one over this.
    angle_unit: Integer,
    radicands: Vec<Integer>,
}

impl Survey {
    fn visit(&mut self, constant: &Constant) {
        match constant {
            Constant::Sqrt(inner) => {
                let radicand = rational(inner).filter(|value| value.sign() > 0);
                self.radicands.extend(radicand.map(|value| value.numerator() * value.denominator()));
            }
            Constant::Sin(angle) | Constant::Cos(angle) => {
                if let Some((radians, multiple)) = linear_in_pi(angle) {
                    self.angle_unit = self.angle_unit.lcm(radians.denominator());
                    let turns = Integer::from(self.turns).lcm(&(multiple.denominator() << 1)).to_i64();
                    self.turns = turns.map(|turns| turns as u64).filter(|&t| t <= MOST_TURNS).unwrap_or(self.turns);
                }
            }
            Constant::Uncertain { center: inner, .. } | Constant::Inverse(inner) | Constant::Power(inner, _) => {
                self.visit(inner);
            }
            Constant::Sum(parts) | Constant::Product(parts) => parts.iter().for_each(|part| self.visit(part)),
            _ => {}
        }
    }
}

/// Pairwise coprime integers above 1 of which all the given ones are products.
fn coprime_base(mut pending: Vec<Integer>) -> Vec<Integer> {
    let mut base: Vec<Integer> = Vec::new();
    while let Some(next) = pending.pop() {
        match base.iter().position(|known| !known.gcd(&next).is_one()) {
            Some(index) => {
                let known = base.swap_remove(index);
                let common = known.gcd(&next);
                pending.extend([known.div_exact(&common), next.div_exact(&common), common]);
            }
            None if next.is_one() => {}
            None => base.push(next),
        }
    }
    base
}

/// A homomorphism from the constants into a prime field.
struct Embedding {
    modulus: Modulus,
    rng: Rng,
    turns: u64,
    /// The image of `exp(2πi / turns)`.
    root_of_unity: u64,
    angle_unit: Integer,
    /// The image of `exp(i / angle_unit)`, which is transcendental.
    rotation: u64,
    /// Pairwise coprime integers with the images of their square roots.
    roots: Vec<(Integer, u64)>,
    /// Images of what is taken as transcendental.
    unknowns: FxHashMap<Constant, u64>,
    faithful: bool,
}

impl Embedding {
    fn draw(Survey { turns, angle_unit, mut radicands }: Survey, rng: &mut Rng) -> Self {
        let primes: Vec<u64> = (2..=turns).filter(|&q| turns.is_multiple_of(q) && Modulus::is_prime(q)).collect();
        radicands.extend(primes.iter().map(|&q| Integer::from(q)));
        let mut base = coprime_base(radicands);
        base.retain(|member| primes.iter().all(|&q| *member != Integer::from(q)));
        base.truncate(MOST_ROOTS);
        let (modulus, roots) = loop {
            let candidate = ((1 << 61) + rng.below(1 << 61)) / turns * turns + 1;
            if !Modulus::is_prime(candidate) {
                continue;
            }
            let modulus = Modulus::new(candidate);
            let root = |member: &Integer| match member.sqrt_exact() {
                Some(root) => Some((member.clone(), modulus.of_integer(&root))),
                None => Some((member.clone(), modulus.sqrt(modulus.of_integer(member))?)),
            };
            if let Some(roots) = base.iter().map(root).collect() {
                break (modulus, roots);
            }
        };
        let group = modulus.prime() - 1;
        let root_of_unity = std::iter::repeat_with(|| modulus.pow(1 + rng.below(group), group / turns))
            .find(|&root| primes.iter().all(|q| modulus.pow(root, turns / q) != 1))
            .expect("the draws never end");
        let (rotation, unknowns) = (1 + rng.below(group), FxHashMap::default());
        let rng = Rng::new(rng.next_u64());
        let mut embedding =
            Self { modulus, rng, turns, root_of_unity, angle_unit, rotation, roots, unknowns, faithful: true };
        for q in primes {
            embedding.roots.push((q.into(), embedding.gauss_root(q)));
        }
        embedding
    }

    /// The image of `exp(2πi / order)`.
    fn turn(&self, order: u64) -> u64 {
        self.modulus.pow(self.root_of_unity, self.turns / order)
    }

    /// The square root of a prime that divides `turns`. The root of unity already fixes its sign, by Gauss's sum.
    fn gauss_root(&self, q: u64) -> u64 {
        let field = self.modulus;
        if q == 2 {
            return field.add(self.turn(8), field.pow(self.turn(8), 7));
        }
        let root = self.turn(q);
        let sum = (0..q).fold(0, |sum, k| field.add(sum, field.pow(root, k * k % q)));
        if q % 4 == 1 { sum } else { field.neg(field.mul(sum, self.turn(4))) }
    }

    fn random(&mut self) -> u64 {
        1 + self.rng.below(self.modulus.prime() - 1)
    }

    fn unknown(&mut self, key: Constant) -> u64 {
        self.faithful &= key == Constant::Pi;
        let fresh = self.random();
        *self.unknowns.entry(key).or_insert(fresh)
    }

    fn residue(&mut self, constant: &Constant) -> u64 {
        self.known_residue(constant).unwrap_or_else(|| self.unknown(constant.clone()))
    }

    fn known_residue(&mut self, constant: &Constant) -> Option<u64> {
        let field = self.modulus;
        match constant {
            Constant::Rational(value) => field.of_rational(value),
            Constant::Uncertain { center, .. } => Some(self.residue(center)),
            Constant::Sqrt(inner) => self.square_root(&rational(inner)?),
            Constant::Sin(angle) | Constant::Cos(angle) => {
                let forward = self.exponential(angle).unwrap_or_else(|| self.unknown(Constant::Cos(angle.clone())));
                let backward = field.inverse(forward)?;
                let double = match constant {
                    Constant::Cos(_) => field.add(forward, backward),
                    _ => field.mul(field.sub(backward, forward), self.turn(4)),
                };
                Some(field.mul(double, field.inverse(2)?))
            }
            Constant::Inverse(inner) => field.inverse(self.residue(inner)),
            Constant::Power(base, exponent) => Some(field.pow(self.residue(base), (*exponent).into())),
            Constant::Sum(parts) => Some(parts.iter().fold(0, |sum, part| field.add(sum, self.residue(part)))),
            Constant::Product(parts) => Some(parts.iter().fold(1, |all, part| field.mul(all, self.residue(part)))),
            _ => None,
        }
    }

    /// `√(n/d) = √(n·d)/d`.
    fn square_root(&self, value: &Rational) -> Option<u64> {
        let mut rest = value.numerator() * value.denominator();
        if rest.is_zero() {
            return Some(0);
        }
        let mut root = self.modulus.inverse(self.modulus.of_integer(value.denominator()))?;
        for (member, image) in &self.roots {
            while rest.gcd(member) == *member {
                (rest, root) = (rest.div_exact(member), self.modulus.mul(root, *image));
            }
        }
        rest.is_one().then_some(root)
    }

    /// The image of `exp(i·angle)`.
    fn exponential(&self, angle: &Constant) -> Option<u64> {
        let (radians, multiple) = linear_in_pi(angle)?;
        let power = |base, exponent: Rational| {
            let reduced = exponent.numerator().rem_u64(self.modulus.prime() - 1);
            exponent.is_integer().then(|| self.modulus.pow(base, reduced))
        };
        let turned = power(self.root_of_unity, multiple * Rational::from(self.turns / 2))?;
        Some(self.modulus.mul(turned, power(self.rotation, radians * Rational::from(self.angle_unit.clone()))?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(numerator: i64, denominator: i64) -> Constant {
        Constant::Rational(Rational::new(numerator.into(), denominator.into()))
    }

    fn root(numerator: i64, denominator: i64) -> Constant {
        Constant::Sqrt(number(numerator, denominator).into())
    }

    fn turn(numerator: i64, denominator: i64) -> Box<Constant> {
        Constant::Product(vec![number(numerator, denominator), Constant::Pi]).into()
    }

    fn shadow(constants: Vec<Constant>, seed: u64) -> Shadow {
        Shadow::draw(&System { constants, ..System::from_polys(0, []) }, Reading::Centers, seed, 0)
    }

    #[test]
    fn equal_constants_get_equal_residues() {
        use Constant::{Cos, Product, Sin, Sum};
        let one_radian = || Box::new(number(1, 1));
        let pairs = [
            (Product(vec![root(14, 1), root(21, 2)]), root(147, 1)),
            (Cos(turn(1, 4)), root(1, 2)),
            (Sin(turn(1, 3)), root(3, 4)),
            (Sin(turn(-7, 6)), number(1, 2)),
            (Cos(turn(2, 5)), Sum(vec![root(5, 16), number(-1, 4)])),
            (Sin(number(2, 1).into()), Product(vec![number(2, 1), Sin(one_radian()), Cos(one_radian())])),
            (Sin(Sum(vec![number(1, 3), *turn(1, 2)]).into()), Cos(number(1, 3).into())),
        ];
        for seed in 0..20 {
            let drawn = shadow(pairs.iter().flat_map(|(a, b)| [a.clone(), b.clone()]).collect(), seed);
            assert!(drawn.faithful);
            assert!(drawn.constants.chunks(2).all(|pair| pair[0] == pair[1]), "{drawn:?}");
        }
    }

    #[test]
    fn a_nested_root_is_an_unknown() {
        assert!(!shadow(vec![Constant::Sqrt(root(2, 1).into())], 0).faithful);
    }
}
