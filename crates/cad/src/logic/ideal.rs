//! Equations that follow from others, by a bounded run of Buchberger's algorithm.
//!
//! Whatever it has found when it stops lies in the ideal, so the run need not be complete.

use std::collections::{BTreeMap, BTreeSet};

use premas_algebra::{Poly, Rational, RationalPoly};
use premas_cluster::{Cancel, Cancelled};

const MAX_VARIABLES: usize = 32;
const MAX_DEGREE: u32 = 60;
/// The operations on terms, weighted by their length, after which a run stops.
const ALLOWANCE: u64 = 2_000_000;

/// Ordered by degree, then reverse lexicographically.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Monomial {
    degree: u32,
    /// The exponents' complements, lowest variable first.
    complements: [u8; MAX_VARIABLES],
}

impl Monomial {
    fn new(exponent: impl Fn(usize) -> u8) -> Self {
        let complements: [u8; MAX_VARIABLES] = std::array::from_fn(|variable| !exponent(variable));
        Self { degree: complements.iter().map(|&complement| u32::from(!complement)).sum(), complements }
    }

    fn exponent(&self, variable: usize) -> u8 {
        !self.complements[variable]
    }

    fn divides(&self, other: &Self) -> bool {
        self.complements.iter().zip(&other.complements).fold(true, |all, (a, b)| all & (a >= b))
    }

    fn lcm(&self, other: &Self) -> Self {
        Self::new(|variable| self.exponent(variable).max(other.exponent(variable)))
    }

    /// `self · target / head`, for a `head` that divides `target`.
    fn moved(&self, head: &Self, target: &Self) -> Self {
        Self::new(|variable| self.exponent(variable) + (target.exponent(variable) - head.exponent(variable)))
    }
}

type Sum = BTreeMap<Monomial, Rational>;

/// A monic polynomial.
struct Rule {
    head: Monomial,
    tail: Vec<(Monomial, Rational)>,
}

#[derive(Default)]
struct Basis {
    rules: Vec<Rule>,
    pairs: BTreeSet<(Monomial, usize, usize)>,
    effort: u64,
}

impl Basis {
    /// Subtracts `factor · target / head` times a rule's tail.
    fn subtract(&mut self, sum: &mut Sum, rule: usize, target: &Monomial, factor: &Rational) {
        let Rule { head, tail } = &self.rules[rule];
        let words = 1 + (factor.numerator().bits() + factor.denominator().bits()) / 16;
        self.effort += tail.len() as u64 * words;
        for (monomial, coefficient) in tail {
            *sum.entry(monomial.moved(head, target)).or_default() -= &(coefficient * factor);
        }
    }

    fn reduce(&mut self, mut sum: Sum) -> Vec<(Monomial, Rational)> {
        let mut remainder = Vec::new();
        while let Some((monomial, coefficient)) = sum.pop_last() {
            if coefficient.is_zero() {
                continue;
            }
            self.effort += 1 + self.rules.len() as u64 / 64;
            match self.rules.iter().position(|rule| rule.head.divides(&monomial)).filter(|_| self.effort < ALLOWANCE) {
                Some(rule) => self.subtract(&mut sum, rule, &monomial, &coefficient),
                None => remainder.push((monomial, coefficient)),
            }
        }
        remainder
    }

    fn insert(&mut self, sum: Sum) {
        let mut terms = self.reduce(sum).into_iter();
        let Some((head, leading)) = terms.next() else { return };
        // Gebauer and Möller's criteria.
        let lcms: Vec<_> = self.rules.iter().map(|rule| rule.head.lcm(&head)).collect();
        self.pairs.retain(|(lcm, i, j)| !head.divides(lcm) || lcms[*i] == *lcm || lcms[*j] == *lcm);
        self.effort += (lcms.len().pow(2) + self.pairs.len()) as u64 / 64;
        for (index, lcm) in lcms.iter().enumerate() {
            let covered = lcms.iter().enumerate().any(|(other, by)| by.divides(lcm) && (by != lcm || other < index));
            if !covered && lcm.degree < head.degree + self.rules[index].head.degree && lcm.degree <= MAX_DEGREE {
                self.pairs.insert((*lcm, index, lcms.len()));
            }
        }
        self.rules.push(Rule {
            head,
            tail: terms.map(|(monomial, coefficient)| (monomial, coefficient / &leading)).collect(),
        });
    }
}

/// Polynomials in the ideal of the equations that are linear, or in which no bound variable occurs.
pub(super) fn consequences(equations: &[&Poly], bound: &[usize], cancel: &Cancel) -> Result<Vec<Poly>, Cancelled> {
    let nvars = equations.first().map_or(0, |equation| equation.nvars());
    let mut variables: Vec<usize> =
        (0..nvars).filter(|&v| equations.iter().any(|equation| equation.degree(v) > 0)).collect();
    variables.sort_by_key(|variable| bound.contains(variable));
    if equations.len() < 2 || variables.len() > MAX_VARIABLES {
        return Ok(Vec::new());
    }
    let mut basis = Basis::default();
    let mut equations = equations.to_vec();
    equations.sort_by_key(|equation| equation.total_degree());
    for equation in equations.into_iter().filter(|equation| equation.total_degree() <= MAX_DEGREE) {
        let monomial =
            |exponents: Vec<u32>| Monomial::new(|place| variables.get(place).map_or(0, |&v| exponents[v] as u8));
        basis.insert(equation.terms().map(|(exponents, value)| (monomial(exponents), value.clone().into())).collect());
    }
    while basis.effort < ALLOWANCE
        && let Some((lcm, i, j)) = basis.pairs.pop_first()
    {
        cancel.check()?;
        let mut sum = Sum::new();
        basis.subtract(&mut sum, i, &lcm, &Rational::one());
        basis.subtract(&mut sum, j, &lcm, &-Rational::one());
        basis.insert(sum);
    }
    let polynomial = |rule: &Rule| {
        let term = |(monomial, coefficient): &(Monomial, Rational)| {
            let mut exponents = vec![0; nvars];
            variables.iter().enumerate().for_each(|(place, &v)| exponents[v] = monomial.exponent(place).into());
            (exponents, coefficient.clone())
        };
        RationalPoly::from_terms(nvars, [(rule.head, Rational::one())].iter().chain(&rule.tail).map(term)).cleared()
    };
    let useful = |poly: &Poly| poly.total_degree() <= 1 || bound.iter().all(|&variable| poly.degree(variable) == 0);
    Ok(basis.rules.iter().map(polynomial).filter(useful).collect())
}
