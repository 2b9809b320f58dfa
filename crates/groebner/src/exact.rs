//! Bases and parametrizations over the rationals.

use std::sync::Arc;

use premas_algebra::{Integer, Poly, Rational, UniPoly};
use premas_cluster::{Executor, Shared};
use premas_modular::monomials::Order;
use premas_modular::{Lifted, LiftedGroup, Primes, Words};
use serde::{Deserialize, Serialize};

use crate::modular::{BasisProblem, Goal, Layout, ReplayPlan, compute};
use crate::thresholds::Thresholds;
use crate::{Basis, Error, Terms};

/// The reduced Gröbner basis of polynomials in `nvars` variables. It is right with high probability.
pub fn basis(
    nvars: usize,
    equations: &[Poly],
    order: Order,
    seed: u64,
    executor: &mut Executor,
) -> Result<Basis<Rational>, Error> {
    Ok(CompactBasis::new(nvars, equations, order, seed, executor)?.expanded())
}

/// Wang's W-characteristic set: for each main variable the lowest polynomial of the reduced lex basis, made primitive.
///
/// It lies in the ideal with high probability. That it reduces the ideal to 0 rests on one prime, and is to be checked.
pub fn characteristic_set(
    nvars: usize,
    equations: &[Poly],
    seed: u64,
    executor: &mut Executor,
) -> Result<Vec<Poly>, Error> {
    primitive_basis(nvars, equations, Goal::Characteristic, seed, executor)
}

/// The reduced grevlex basis of the ideal's polynomials in the lowest `kept` variables, made primitive.
pub fn eliminate(
    nvars: usize,
    equations: &[Poly],
    kept: usize,
    seed: u64,
    executor: &mut Executor,
) -> Result<Vec<Poly>, Error> {
    let basis = primitive_basis(nvars, equations, Goal::Elimination(nvars - kept), seed, executor)?;
    Ok(basis.iter().map(|poly| poly.resized(kept)).collect())
}

pub(crate) fn primitive_basis(
    nvars: usize,
    equations: &[Poly],
    goal: Goal,
    seed: u64,
    executor: &mut Executor,
) -> Result<Vec<Poly>, Error> {
    let (plan, lifted) =
        compute(BasisProblem::new(nvars, equations, goal), Primes::for_equations(seed, equations), executor)?;
    let poly = |(place, group): (usize, LiftedGroup)| {
        Poly::from_terms(nvars, plan.layout.support(place).zip(group.numbers.into_value().numerators))
    };
    Ok(lifted.into_iter().enumerate().map(poly).map(|poly| poly.primitive()).collect())
}

/// A basis with shared monomials and one denominator a polynomial. A long basis takes far less memory in this form than
/// in lowest terms.
pub struct CompactBasis {
    plan: Shared<ReplayPlan>,
    /// Each polynomial's place in the layout and its coefficients, by increasing leading monomial.
    polynomials: Vec<(usize, Arc<LiftedGroup>)>,
}

/// One polynomial of a [`CompactBasis`]. The master can send it to a worker without reading its numbers.
#[derive(Serialize, Deserialize)]
pub struct CompactPolynomial {
    /// The place of each term among the basis's monomials.
    places: Words,
    coefficients: Arc<LiftedGroup>,
    order: Order,
}

impl CompactPolynomial {
    /// The terms from the leading one, each a place among the monomials and a coefficient that is not 0.
    pub fn in_lowest_terms(&self, monomials: &[Vec<u32>]) -> Vec<(u32, Rational)> {
        let Lifted { numerators, denominator } = &*self.coefficients.numbers;
        let terms = self.places.iter().zip(Rational::all_over(numerators, denominator));
        let mut terms = Vec::from_iter(terms.filter(|(_, value)| !value.is_zero()));
        terms.sort_by(|a, b| self.order.compare(&monomials[b.0 as usize], &monomials[a.0 as usize]));
        terms
    }

    /// The same, with the exponents of each term.
    pub fn terms(&self, monomials: &[Vec<u32>]) -> Terms<Rational> {
        let terms = self.in_lowest_terms(monomials).into_iter();
        terms.map(|(place, value)| (monomials[place as usize].clone(), value)).collect()
    }
}

impl std::fmt::Debug for CompactBasis {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.expanded().fmt(f)
    }
}

impl CompactBasis {
    /// As [`basis`].
    pub fn new(
        nvars: usize,
        equations: &[Poly],
        order: Order,
        seed: u64,
        executor: &mut Executor,
    ) -> Result<Self, Error> {
        Self::modulo(nvars, equations, order, Primes::for_equations(seed, equations), Thresholds::default(), executor)
    }

    pub(crate) fn modulo(
        nvars: usize,
        equations: &[Poly],
        order: Order,
        primes: Primes,
        thresholds: Thresholds,
        executor: &mut Executor,
    ) -> Result<Self, Error> {
        let problem = BasisProblem::new(nvars, equations, Goal::Basis(order)).with(thresholds);
        let (plan, lifted) = compute(problem, primes, executor)?;
        let mut polynomials: Vec<_> = lifted.into_iter().map(Arc::new).enumerate().collect();
        let leading = |place: usize| plan.layout.support(place).next().unwrap_or_default();
        polynomials.sort_by(|a, b| order.compare(leading(a.0), leading(b.0)));
        Ok(Self { plan, polynomials })
    }

    pub fn leading_monomials(&self) -> Vec<Vec<u32>> {
        self.polynomials
            .iter()
            .filter_map(|(place, _)| Some(self.plan.layout.support(*place).next()?.to_vec()))
            .collect()
    }

    /// The polynomial with this index among the leading monomials.
    pub fn polynomial(&self, index: usize) -> CompactPolynomial {
        let (place, coefficients) = &self.polynomials[index];
        let places = self.plan.layout.parts().1[*place].iter().copied().collect();
        CompactPolynomial { places, coefficients: coefficients.clone(), order: self.plan.order() }
    }

    /// The same polynomial times its common denominator.
    pub fn cleared(&self, index: usize) -> Poly {
        let (place, coefficients) = &self.polynomials[index];
        let terms = self.plan.layout.support(*place).zip(coefficients.numbers.numerators.iter().cloned());
        Poly::from_terms(self.monomials()[0].len(), terms)
    }

    /// The exponents of the monomials that the polynomials name by their places.
    pub fn monomials(&self) -> &[Vec<u32>] {
        self.plan.layout.parts().0
    }

    /// The bits of all the fractions, before any cancels.
    pub fn bits(&self) -> u64 {
        self.polynomials.iter().map(|(_, coefficients)| coefficients.bits).sum()
    }

    pub fn expanded(&self) -> Basis<Rational> {
        let polynomials = (0..self.polynomials.len()).map(|index| self.polynomial(index).terms(self.monomials()));
        Basis::new(self.plan.order(), polynomials.collect())
    }
}

/// The solutions of a system in terms of the roots of polynomials in one variable.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parametrization {
    /// The dimension of the solution set; -1 if it is empty. Unless it is 0, there is no form and there are no
    /// components.
    pub dimension: i32,
    /// The coefficients of a linear form `t` that takes a different value at each solution.
    pub form: Vec<i64>,
    pub components: Vec<Component>,
}

/// All the solutions of one multiplicity: variable `j` is `numerators[j](t) / (denominators[j]·poly′(t))`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Component {
    pub multiplicity: usize,
    /// Squarefree, with a root `t` for each solution.
    pub poly: UniPoly,
    pub numerators: Vec<UniPoly>,
    pub denominators: Vec<Integer>,
}

/// The dimension, and a rational parametrization if it is 0. They are right with high probability.
pub fn parametrize(
    nvars: usize,
    equations: &[Poly],
    seed: u64,
    executor: &mut Executor,
) -> Result<Parametrization, Error> {
    parametrize_with(nvars, equations, seed, Thresholds::default(), executor)
}

pub(crate) fn parametrize_with(
    nvars: usize,
    equations: &[Poly],
    seed: u64,
    thresholds: Thresholds,
    executor: &mut Executor,
) -> Result<Parametrization, Error> {
    let problem = BasisProblem::new(nvars, equations, Goal::Parametrization).with(thresholds);
    let (plan, lifted) = compute(problem, Primes::for_equations(seed, equations), executor)?;
    let mut polys = lifted.into_iter().map(|group| {
        let Lifted { mut numerators, denominator } = group.numbers.into_value();
        numerators.reverse();
        (UniPoly::new(&numerators), denominator)
    });
    let component = |&(multiplicity, _): &(usize, usize)| {
        let (poly, scale) = polys.next()?;
        let over_scale = |(numerator, denominator): (UniPoly, Integer)| (numerator, denominator.div_exact(&scale));
        let (numerators, denominators) = polys.by_ref().take(nvars).map(over_scale).unzip();
        Some(Component { multiplicity, poly, numerators, denominators })
    };
    let parts = if let Layout::Parametrization { parts, .. } = &plan.layout { &parts[..] } else { &[] };
    let components = parts.iter().filter_map(component).collect();
    Ok(Parametrization { dimension: plan.dimension(), form: plan.form.clone(), components })
}
