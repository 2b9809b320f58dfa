//! Virtual substitution (Weispfenning) for a variable of degree at most 2.

use std::collections::BTreeSet;

use premas_algebra::{Formula, Integer, Poly};

use super::{Signs, all, any, atom, atoms, map_atoms, negated};

/// A value for the variable, in terms of the others.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Root {
    /// The root of `a·x + b`.
    Linear { a: Poly, b: Poly },
    /// `(−b ± √(b² − 4ac)) / 2a`. The polynomial rises through it if the sign is `+`.
    Quadratic { a: Poly, b: Poly, c: Poly, plus: bool },
}

impl Root {
    /// The roots of a polynomial of degree 1 or 2, each with when it exists and, if known, the slope's sign there.
    pub fn all_of(poly: &Poly, x: usize) -> Vec<(Self, Formula, Option<i32>)> {
        let linear = |a: &Poly, b: &Poly, also: Formula| {
            let slope = a.as_constant().map(|a| a.sign());
            (Self::Linear { a: a.clone(), b: b.clone() }, all([also, atom(a, Signs::NONZERO)]), slope)
        };
        let mut roots = match &poly.coefficients_in(x)[..] {
            [b, a] => vec![linear(a, b, Formula::Bool(true))],
            [c, b, a] => {
                let real = all([atom(a, Signs::NONZERO), atom(&discriminant(a, b, c), Signs::NONNEGATIVE)]);
                let root = |plus| Self::Quadratic { a: a.clone(), b: b.clone(), c: c.clone(), plus };
                vec![
                    (root(false), real.clone(), Some(-1)),
                    (root(true), real, Some(1)),
                    linear(b, c, atom(a, Signs::ZERO)),
                ]
            }
            _ => unreachable!("the degree is 1 or 2"),
        };
        roots.retain(|(_, guard, _)| *guard != Formula::Bool(false));
        roots
    }

    /// The formula at this root, where the root exists.
    pub fn substitute(&self, formula: &Formula, x: usize) -> Formula {
        replace_atoms_with(formula, x, |poly, signs| self.at(poly, signs, x))
    }

    fn at(&self, poly: &Poly, signs: Signs, x: usize) -> Formula {
        match self {
            Self::Linear { a, b } => {
                let value = poly.substitute_fraction(x, &-b, a);
                atom(&if poly.degree(x) % 2 == 1 { with_sign_of(value, a, signs) } else { value }, signs)
            }
            Self::Quadratic { a, b, c, plus } => {
                // Reduce to r₁·x + r₀, counting the factors `a` that this and the root's denominator bring in.
                let (mut rest, mut odd) = (poly.clone(), true);
                let tail = b.shifted(x, 1) + c;
                while rest.degree(x) >= 2 {
                    let (degree, head) = (rest.degree(x), rest.leading_coefficient(x));
                    rest = (&rest - head.shifted(x, degree)) * a - (head * &tail).shifted(x, degree - 2);
                    odd = !odd;
                }
                let (r0, r1) = (rest.coefficient(x, 0), rest.coefficient(x, 1));
                let rational = (a * r0).scale(&Integer::from(2)) - b * &r1;
                let parts = [rational, if *plus { r1 } else { -r1 }];
                let norm = parts[0].pow(2) - parts[1].pow(2) * discriminant(a, b, c);
                let [p, q] = parts.map(|part| if odd { with_sign_of(part, a, signs) } else { part });
                surd_sign(&p, &q, &norm, signs)
            }
        }
    }

    /// The atom just to one side of this root: the first derivative that does not vanish decides.
    fn beside(&self, poly: &Poly, signs: Signs, x: usize, side: i32) -> Formula {
        match signs {
            _ if poly.degree(x) == 0 => atom(poly, signs),
            _ if signs.contains(0) => negated(&self.beside(poly, !signs, x, side)),
            Signs::NONZERO => any(poly.coefficients_in(x).iter().map(|coefficient| atom(coefficient, signs))),
            _ => {
                let by_slope = self.beside(&poly.derivative(x).scale(&side.into()), signs, x, side);
                any([self.at(poly, signs, x), all([self.at(poly, Signs::ZERO, x), by_slope])])
            }
        }
    }
}

fn discriminant(a: &Poly, b: &Poly, c: &Poly) -> Poly {
    b.pow(2) - (a * c).scale(&Integer::from(4))
}

/// `value·sign(a)` as far as `signs` can tell, for `a ≠ 0`.
fn with_sign_of(value: Poly, a: &Poly, signs: Signs) -> Poly {
    if signs.contains(1) == signs.contains(-1) { value } else { value * a }
}

/// Replaces the atoms in which `x` occurs.
fn replace_atoms_with(formula: &Formula, x: usize, replace: impl Fn(&Poly, Signs) -> Formula) -> Formula {
    map_atoms(formula, &mut |poly, signs| match signs.relation() {
        Some(relation) if poly.degree(x) == 0 => Formula::Atom(poly.clone(), relation),
        _ => replace(poly, signs),
    })
}

/// `p + q·√d ∈ signs`, where `norm` has the sign of `p² − q²·d`.
fn surd_sign(p: &Poly, q: &Poly, norm: &Poly, signs: Signs) -> Formula {
    match signs {
        _ if q.is_zero() => atom(p, signs),
        Signs::ZERO => all([atom(&(p * q), Signs::NONPOSITIVE), atom(norm, Signs::ZERO)]),
        Signs::NONPOSITIVE => any([
            all([atom(p, Signs::NONPOSITIVE), atom(norm, Signs::NONNEGATIVE)]),
            all([atom(q, Signs::NONPOSITIVE), atom(norm, Signs::NONPOSITIVE)]),
        ]),
        Signs::NONNEGATIVE => surd_sign(&-p, &-q, norm, Signs::NONPOSITIVE),
        strict => negated(&surd_sign(p, q, norm, !strict)),
    }
}

/// The atom at infinity on one side.
fn at_infinity(poly: &Poly, signs: Signs, x: usize, side: i32) -> Formula {
    poly.coefficients_in(x).iter().zip(0..).fold(Formula::Bool(signs.contains(0)), |lower, (coefficient, power)| {
        let signs = if side < 0 && power % 2 == 1 { signs.mirrored() } else { signs };
        any([atom(coefficient, signs & Signs::NONZERO), all([atom(coefficient, Signs::ZERO), lower])])
    })
}

/// The places where an atom can turn true as the variable moves one way. A formula without negations that is true
/// somewhere is true at one of them, or at the infinity that the variable comes from.
pub(super) struct TestPoints {
    x: usize,
    direction: i32,
    /// A root, when it exists, and whether the point lies just beyond it.
    points: BTreeSet<(Root, Formula, bool)>,
}

impl TestPoints {
    /// The smaller of the two directions' sets; `None` if a factor's degree is above `max_degree`.
    pub fn of(formula: &Formula, x: usize, max_degree: u32) -> Option<Self> {
        let mut sets = [1, -1].map(|direction| Self { x, direction, points: BTreeSet::new() });
        for (poly, relation) in
            atoms(formula).into_iter().filter(|(poly, _)| poly.degree(x) > 0).collect::<BTreeSet<_>>()
        {
            let (signs, factors) = (Signs::from(relation), poly.factor().factors);
            let turns_true =
                |after: i32| if signs.contains(0) { !signs.contains(-after) } else { signs.contains(after) };
            for (factor, _) in factors.iter().filter(|(factor, _)| factor.degree(x) > 0) {
                if factor.degree(x) > max_degree {
                    return None;
                }
                for (root, guard, slope) in Root::all_of(factor, x) {
                    let slope = slope.filter(|_| factors.len() == 1);
                    for set in sets.iter_mut().filter(|set| slope.is_none_or(|slope| turns_true(slope * set.direction)))
                    {
                        set.points.insert((root.clone(), guard.clone(), !signs.contains(0)));
                    }
                }
            }
        }
        sets.into_iter().min_by_key(Self::weight)
    }

    pub fn weight(&self) -> usize {
        self.points.iter().map(|(root, ..)| if matches!(root, Root::Linear { .. }) { 1 } else { 3 }).sum()
    }

    /// `exists x: formula`, without the quantifier.
    pub fn eliminate(&self, formula: &Formula) -> Formula {
        let x = self.x;
        let finite = self.points.iter().map(|(root, guard, beyond)| {
            let there = match beyond {
                true => replace_atoms_with(formula, x, |poly, signs| root.beside(poly, signs, x, self.direction)),
                false => root.substitute(formula, x),
            };
            all([guard.clone(), there])
        });
        any(finite.chain([replace_atoms_with(formula, x, |poly, signs| at_infinity(poly, signs, x, -self.direction))]))
    }
}
