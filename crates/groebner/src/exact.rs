//! Bases and parametrizations over the rationals.

use premas_algebra::{Integer, Poly, Rational, UniPoly};
use premas_cluster::Executor;
use serde::{Deserialize, Serialize};

use crate::modular::{Goal, Layout, Lifted, Primes, compute};
use crate::{Basis, Error, Order};

/// The reduced Gröbner basis of polynomials in `nvars` variables. It is right with high probability.
pub fn basis(
    nvars: usize,
    equations: &[Poly],
    order: Order,
    seed: u64,
    executor: &mut Executor,
) -> Result<Basis<Rational>, Error> {
    basis_modulo(nvars, equations, order, Primes::for_equations(seed, equations), executor)
}

pub(crate) fn basis_modulo(
    nvars: usize,
    equations: &[Poly],
    order: Order,
    primes: Primes,
    executor: &mut Executor,
) -> Result<Basis<Rational>, Error> {
    let (recipe, lifted) = compute(nvars, equations, Goal::Basis(order), primes, executor)?;
    let fractions = lifted.into_iter().flat_map(|Lifted { numerators, denominator }| {
        numerators.into_iter().map(move |value| (!value.is_zero()).then(|| Rational::new(value, denominator.clone())))
    });
    Ok(Basis::new(order, recipe.layout.polynomials(fractions)))
}

/// The solutions of a system in terms of the roots of polynomials in one variable.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parametrization {
    /// Of the solution set; -1 if it is empty. Unless it is 0 there is no form and there are no components.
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
    let primes = Primes::for_equations(seed, equations);
    let (recipe, lifted) = compute(nvars, equations, Goal::Parametrization, primes, executor)?;
    let mut polys = lifted.into_iter().map(|Lifted { mut numerators, denominator }| {
        numerators.reverse();
        (UniPoly::new(&numerators), denominator)
    });
    let component = |&(multiplicity, _): &(usize, usize)| {
        let (poly, scale) = polys.next()?;
        let over_scale = |(numerator, denominator): (UniPoly, Integer)| (numerator, denominator.div_exact(&scale));
        let (numerators, denominators) = polys.by_ref().take(nvars).map(over_scale).unzip();
        Some(Component { multiplicity, poly, numerators, denominators })
    };
    let parts = if let Layout::Parametrization { parts, .. } = &recipe.layout { &parts[..] } else { &[] };
    let components = parts.iter().filter_map(component).collect();
    Ok(Parametrization { dimension: recipe.dimension(), form: recipe.form.clone(), components })
}
