//! Products and powers, each bounded in size before it is computed.

use premas_algebra::{Rational, RationalPoly};

use super::sum::{Term, bits};
use super::{Budget, Layout, Sum};
use crate::error::{Reading, fault};
use crate::limits::DEGREE;

fn checked_degree(degree: u64, at: usize) -> Reading<u32> {
    if degree > DEGREE.into() {
        return fault(at, format!("the degree is above the limit of {DEGREE}"));
    }
    Ok(degree as u32)
}

/// The ways to choose `k` of `n + k` things.
fn binomial(n: f64, k: f64) -> f64 {
    let (few, many) = (n.min(k), n.max(k));
    // Past 2^64 the exact value does not matter.
    (1..=few.min(64.0) as u32).map(f64::from).fold(1.0, |count, i| count * (many + i) / i)
}

/// Bounds on a polynomial.
struct Shape {
    terms: f64,
    degrees: Vec<u64>,
    total_degree: f64,
    /// The logarithm of the sum of the integer coefficients' sizes.
    height: f64,
    /// The size of the rational content.
    content: f64,
}

impl Shape {
    fn of(poly: &RationalPoly) -> Self {
        let primitive = poly.primitive();
        let terms = primitive.term_count() as f64;
        let norm: f64 = primitive.coefficients().iter().map(|value| value.to_f64().abs()).sum();
        Self {
            terms,
            degrees: primitive.degrees().into_iter().map(u64::from).collect(),
            total_degree: primitive.total_degree().into(),
            height: norm.log2().min(primitive.max_bits() as f64 + terms.log2()),
            content: if poly.content().abs().is_one() { 0.0 } else { bits(poly.content()) },
        }
    }

    /// Pays for a polynomial of this shape, and gives the most terms that it can have.
    fn pay(&self, budget: &mut Budget, at: usize) -> Reading<f64> {
        checked_degree(self.degrees.iter().copied().max().unwrap_or(0), at)?;
        let width = self.degrees.len() as f64;
        let in_box: f64 = self.degrees.iter().map(|&degree| degree as f64 + 1.0).product();
        let terms = self.terms.min(in_box).min(binomial(width, self.total_degree));
        // A coefficient is held twice, by FLINT and by the sum, and so are the exponents.
        let coefficient = (self.height + self.content) / 4.0 + Budget::reduction(self.height.min(self.content));
        let powers = 5.0 * width + Budget::POWER * width.min(self.total_degree);
        budget.spend(terms * (Budget::TERM + coefficient + powers) + Budget::number(self.height + self.content), at)?;
        Ok(terms)
    }
}

impl Term {
    fn multiply(&mut self, other: &Term, budget: &mut Budget, at: usize) -> Reading<()> {
        if !other.coefficient.is_one() {
            let (a, b) = (&self.coefficient, &other.coefficient);
            let cancelling = |a: &Rational, b: &Rational| a.numerator().bits().min(b.denominator().bits()) as f64;
            let price = Budget::number(bits(a) + bits(b)) + Budget::reduction(cancelling(a, b) + cancelling(b, a));
            budget.spend(price, at)?;
            self.coefficient = a * b;
        }
        for &(symbol, exponent) in &other.powers {
            match self.powers.binary_search_by_key(&symbol, |power| power.0) {
                Ok(i) => self.powers[i].1 = checked_degree((self.powers[i].1 + exponent).into(), at)?,
                Err(i) => self.powers.insert(i, (symbol, exponent)),
            }
        }
        Ok(())
    }
}

impl Sum {
    pub fn times(mut self, mut other: Sum, budget: &mut Budget, at: usize) -> Reading<Sum> {
        if self.terms.len() < other.terms.len() {
            std::mem::swap(&mut self, &mut other);
        }
        if other.terms.len() > 1 {
            other.collect(budget, at)?;
        }
        match other.terms.as_slice() {
            [] => Ok(other),
            [factor] => {
                let each = 4.0 + Budget::POWER * factor.powers.len() as f64;
                budget.spend(self.terms.len() as f64 * each, at)?;
                self.terms.iter_mut().try_for_each(|term| term.multiply(factor, budget, at))?;
                Ok(self)
            }
            _ => self.dense_product(other, budget, at),
        }
    }

    /// Like [`Sum::times`], but longer factors may be set aside in `held`, for the caller to multiply in at the end.
    /// Many factors in one variable then form a balanced tree, where one after another they would take cubic time.
    pub fn times_holding(self, mut other: Sum, held: &mut Vec<Sum>, budget: &mut Budget, at: usize) -> Reading<Sum> {
        let is_univariate = || {
            let mut symbols = self.symbols().chain(other.symbols());
            symbols.next().is_some_and(|first| symbols.all(|symbol| symbol == first))
        };
        if self.terms.len() < 2 || other.terms.len() < 2 || !is_univariate() {
            return self.times(other, budget, at);
        }
        held.push(self);
        while let Some(shorter) = held.pop_if(|last| last.terms.len() <= other.terms.len()) {
            other = other.times(shorter, budget, at)?;
        }
        Ok(other)
    }

    fn dense_product(self, other: Sum, budget: &mut Budget, at: usize) -> Reading<Sum> {
        let layout = Layout::of([&self, &other]);
        let (a, b) = (self.dense(&layout, budget, at)?, other.dense(&layout, budget, at)?);
        drop((self, other));
        if a.is_zero() || b.is_zero() {
            return Ok(Sum::default());
        }
        let (p, q) = (Shape::of(&a), Shape::of(&b));
        let product = Shape {
            terms: p.terms * q.terms,
            degrees: p.degrees.iter().zip(&q.degrees).map(|(p, q)| p + q).collect(),
            total_degree: p.total_degree + q.total_degree,
            height: p.height + q.height,
            content: p.content + q.content,
        };
        let terms = product.pay(budget, at)?;
        budget.spend(Budget::reduction(p.content.min(q.content)), at)?;
        let schoolbook = product.terms * words(p.height) * words(q.height) * (1.0 + layout.order.len() as f64 / 32.0);
        // In one variable a dense product is one product of integers.
        let is_dense = layout.order.len() == 1 && product.total_degree <= 4.0 * (p.terms + q.terms);
        budget.spend(if is_dense { Budget::number(terms * product.height) } else { schoolbook }, at)?;
        Ok(Sum::from_dense(&(&a * &b), &layout))
    }

    pub fn power(mut self, exponent: u32, budget: &mut Budget, at: usize) -> Reading<Sum> {
        self.collect(budget, at)?;
        match (self.terms.as_mut_slice(), exponent) {
            (_, 0) => Ok(Sum::number(Rational::one())),
            ([], _) | (_, 1) => Ok(self),
            ([term], _) => {
                for power in &mut term.powers {
                    power.1 = checked_degree(u64::from(power.1) * u64::from(exponent), at)?;
                }
                if !term.coefficient.is_one() {
                    budget.spend(Budget::number(bits(&term.coefficient) * f64::from(exponent)), at)?;
                    term.coefficient = term.coefficient.pow(exponent.into());
                }
                Ok(self)
            }
            _ => self.dense_power(exponent, budget, at),
        }
    }

    fn dense_power(self, exponent: u32, budget: &mut Budget, at: usize) -> Reading<Sum> {
        let layout = Layout::of([&self]);
        let base = self.dense(&layout, budget, at)?;
        let (p, n) = (Shape::of(&base), f64::from(exponent));
        let power = Shape {
            terms: binomial(p.terms - 1.0, n),
            degrees: p.degrees.iter().map(|degree| degree * u64::from(exponent)).collect(),
            total_degree: p.total_degree * n,
            height: p.height * n,
            content: p.content * n,
        };
        let terms = power.pay(budget, at)?;
        // FLINT's recurrence multiplies each term of the base by each term of the power.
        let products = p.terms * if exponent == 2 { p.terms } else { terms };
        budget.spend(products * words(p.height) * words(power.height), at)?;
        Ok(Sum::from_dense(&base.pow(exponent), &layout))
    }
}

fn words(bits: f64) -> f64 {
    (bits / 64.0).max(1.0)
}
