//! Polynomials with rational coefficients.

use std::ops::{Add, Mul, Neg, Sub};

use serde::{Deserialize, Serialize};

use crate::{Integer, Poly, Rational};

/// A rational content times a primitive integer polynomial with a positive highest term; both are 0 for 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct RationalPoly {
    content: Rational,
    primitive: Poly,
}

impl RationalPoly {
    /// `scale · poly`.
    pub fn new(scale: &Rational, poly: Poly) -> Self {
        if scale.is_zero() || poly.is_zero() {
            return Self::zero(poly.nvars());
        }
        let content = poly.content() * Integer::from(poly.leading_sign());
        let primitive = if content.is_one() { poly } else { poly.div_exact(&content) };
        Self { content: scale * Rational::from(content), primitive }
    }

    pub fn zero(nvars: usize) -> Self {
        Self { content: Rational::zero(), primitive: Poly::zero(nvars) }
    }

    pub fn constant(nvars: usize, value: &Rational) -> Self {
        Self::new(value, Poly::one(nvars))
    }

    pub fn variable(nvars: usize, variable: usize) -> Self {
        Poly::variable(nvars, variable).into()
    }

    /// The sum of the terms, which may come in any order and repeat.
    pub fn from_terms<E: AsRef<[u32]>>(nvars: usize, terms: impl IntoIterator<Item = (E, Rational)>) -> Self {
        let terms: Vec<_> = terms.into_iter().collect();
        let common = terms.iter().fold(Integer::one(), |common, (_, value)| common.lcm(value.denominator()));
        let cleared =
            terms.into_iter().map(|(e, value)| (e, value.numerator() * common.div_exact(value.denominator())));
        let poly = Poly::from_terms(nvars, cleared);
        Self::new(&Rational::new(Integer::one(), common), poly)
    }

    pub fn content(&self) -> &Rational {
        &self.content
    }

    /// The polynomial over its content: it has the same zeros and terms.
    pub fn primitive(&self) -> &Poly {
        &self.primitive
    }

    /// The primitive integer polynomial that is a positive multiple of this one: it has the same signs.
    pub fn cleared(&self) -> Poly {
        if self.content.sign() < 0 { -&self.primitive } else { self.primitive.clone() }
    }

    pub fn nvars(&self) -> usize {
        self.primitive.nvars()
    }

    pub fn is_zero(&self) -> bool {
        self.primitive.is_zero()
    }

    pub fn as_constant(&self) -> Option<Rational> {
        self.primitive.is_constant().then(|| self.content.clone())
    }

    /// Each term's exponents and coefficient, highest term first.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (Vec<u32>, Rational)> {
        self.primitive.terms().map(|(exponents, value)| (exponents, &self.content * Rational::from(value.clone())))
    }

    pub fn scale(&self, factor: &Rational) -> Self {
        Self::new(&(&self.content * factor), self.primitive.clone())
    }

    fn plus(&self, other: &Self) -> Self {
        let common = self.content.denominator().lcm(other.content.denominator());
        let cleared =
            |p: &RationalPoly| p.primitive.scale(&(p.content.numerator() * common.div_exact(p.content.denominator())));
        let sum = cleared(self) + cleared(other);
        RationalPoly::new(&Rational::new(Integer::one(), common), sum)
    }

    pub fn pow(&self, exponent: u32) -> Self {
        Self { content: self.content.pow(exponent.into()), primitive: self.primitive.pow(exponent) }
    }

    /// See [`Poly::renamed`].
    pub fn renamed(&self, nvars: usize, targets: &[Option<usize>]) -> Self {
        Self::new(&self.content, self.primitive.renamed(nvars, targets))
    }

    /// The polynomial at `variable = value`.
    pub fn substitute(&self, variable: usize, value: &Rational) -> Self {
        let excess = value.denominator().pow(self.primitive.degree(variable).into());
        Self::new(&(&self.content / Rational::from(excess)), self.primitive.substitute(variable, value))
    }

    pub fn evaluate(&self, point: &[Rational]) -> Rational {
        &self.content * self.primitive.evaluate(point)
    }
}

impl From<Poly> for RationalPoly {
    fn from(poly: Poly) -> Self {
        Self::new(&Rational::one(), poly)
    }
}

impl Add<&RationalPoly> for &RationalPoly {
    type Output = RationalPoly;
    fn add(self, other: &RationalPoly) -> RationalPoly {
        self.plus(other)
    }
}

impl Sub<&RationalPoly> for &RationalPoly {
    type Output = RationalPoly;
    fn sub(self, other: &RationalPoly) -> RationalPoly {
        self + -other
    }
}

impl Mul<&RationalPoly> for &RationalPoly {
    type Output = RationalPoly;
    fn mul(self, other: &RationalPoly) -> RationalPoly {
        // A product of primitive polynomials is primitive (Gauss).
        RationalPoly { content: &self.content * &other.content, primitive: &self.primitive * &other.primitive }
    }
}

impl Neg for RationalPoly {
    type Output = RationalPoly;
    fn neg(self) -> RationalPoly {
        RationalPoly { content: -self.content, primitive: self.primitive }
    }
}

impl Neg for &RationalPoly {
    type Output = RationalPoly;
    fn neg(self) -> RationalPoly {
        -self.clone()
    }
}

owned_operator!(RationalPoly, Add, add);
owned_operator!(RationalPoly, Sub, sub);
owned_operator!(RationalPoly, Mul, mul);
