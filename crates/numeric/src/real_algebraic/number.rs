//! Real algebraic numbers that stand alone.

use premas_algebra::{Ball, Rational, UniPoly};
use serde::{Deserialize, Serialize};

use super::{Coordinate, Point, Terms};

/// A real root of an irreducible integer polynomial.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct RealAlgebraic {
    minimal: UniPoly,
    index: usize,
}

impl RealAlgebraic {
    /// Primitive, with a positive leading coefficient.
    pub fn minimal_polynomial(&self) -> &UniPoly {
        &self.minimal
    }

    /// How many real roots of the minimal polynomial are smaller.
    pub fn index(&self) -> usize {
        self.index
    }

    pub fn as_rational(&self) -> Option<Rational> {
        let [constant, leading] = self.minimal.coefficients() else { return None };
        Some(Rational::new(-constant, leading.clone()))
    }

    /// A ball with at least `bits` correct bits.
    pub fn ball(&self, bits: u32) -> Ball {
        let mut point = Point::default();
        point.push_number(self);
        let mut balls = (0..).map(|doublings| point.coordinate_ball(0, (bits + 8) << doublings));
        balls.find(|ball| ball.accuracy_bits() >= i64::from(bits)).expect("the precisions never end")
    }
}

impl From<&Rational> for RealAlgebraic {
    fn from(value: &Rational) -> Self {
        Self { minimal: UniPoly::new(&[-value.numerator(), value.denominator().clone()]), index: 0 }
    }
}

impl Point {
    pub fn push_number(&mut self, number: &RealAlgebraic) {
        let mut roots = self.fibre(&Terms::from_univariate(&number.minimal, self.dimension())).roots;
        self.push(roots.swap_remove(number.index));
    }

    /// One coordinate, by its minimal polynomial.
    pub fn number(&mut self, level: usize) -> RealAlgebraic {
        let mut coordinate = self.coordinates[level].clone();
        if let Some(value) = coordinate.as_rational() {
            return value.into();
        }
        for (minimal, _) in self.annihilator(&coordinate).factor().factors {
            let mut roots = self.fibre(&Terms::from_univariate(&minimal, level)).roots;
            if let Some(index) = roots.iter_mut().position(|root| self.compare(root, &mut coordinate).is_eq()) {
                return RealAlgebraic { minimal, index };
            }
        }
        unreachable!("a number is a root of its annihilator")
    }

    /// A non-zero integer polynomial with this root, by resultants with the definitions of the earlier coordinates.
    ///
    /// A conjugate of the point can make a resultant vanish identically over the point itself. The root is then a
    /// limit of roots over nearby points, hence a root of Lazard's residue.
    fn annihilator(&mut self, coordinate: &Coordinate) -> UniPoly {
        let mut terms = Terms::clone(&coordinate.as_root().expect("an irrational coordinate").poly);
        let level = terms.width() - 1;
        loop {
            terms = self.lazard_residue(&terms).specialized(|x| self.coordinates[..level].get(x)?.as_rational());
            let Some(highest) = terms.variables().filter(|&variable| variable < level).last() else {
                return terms.univariate(level).expect("one variable is left");
            };
            let poly = terms.to_poly(level + 1);
            let definition =
                self.coordinates[highest].as_root().expect("rationals were put in").poly.to_poly(level + 1);
            // A factor shared with the polynomial does not vanish at the point, so the rest still defines the root.
            let resultant = poly.resultant(&definition.squarefree_part().gcd_cofactors(&poly).1, highest);
            terms = Terms::new(&resultant.squarefree_part());
        }
    }
}
