//! The exact check of a rational parametrization by a linear form `t`.
//!
//! If all its solutions are simple, putting it into the equations shows that many distinct solutions. Otherwise, in the
//! quotient ring:
//!
//! 1. the characteristic polynomial of `t` must be `∏ fᵢ^mᵢ`, which gives the values of `t` and their multiplicities;
//! 2. `fᵢ′(t)·x − gᵢ(t)` must be nilpotent over the roots of `fᵢ`, so that a value of `t` belongs to one solution.

use premas_algebra::{Integer, Poly, Rational, RationalPoly, UniPoly, characteristic_polynomial};
use premas_cluster::{Cancel, Cancelled, Executor, Job, Shared, Task};
use premas_modular::monomials::{Order, normal_set};

use super::reduction::{Division, Divisors};
use crate::error::{Halt, Limit, MOST_SOLUTIONS};
use crate::substitution::solves_exactly;
use crate::{Component, Error, Parametrization};

/// Whether no root of the components' polynomials is repeated.
pub(super) fn is_distinct(found: &Parametrization) -> bool {
    let all = product(found, |_| 1);
    all.gcd(&all.derivative()).degree() == 0
}

/// The product of the components' polynomials, each to a power.
fn product(found: &Parametrization, power: impl Fn(&Component) -> usize) -> UniPoly {
    let factors = found.components.iter().map(|part| part.poly.to_poly(1, 0).pow(power(part) as u32));
    UniPoly::from_poly(&factors.fold(Poly::one(1), |all, next| all * next), 0).expect("it has one variable")
}

/// `t`, among `nvars` variables.
fn linear_form(found: &Parametrization, nvars: usize) -> Poly {
    let terms = found.form.iter().enumerate().map(|(x, &weight)| Poly::variable(nvars, x).scale(&weight.into()));
    terms.fold(Poly::zero(nvars), |sum, term| sum + term)
}

/// Whether each root gives a solution at which the form has that value.
pub(super) fn solves(found: &Parametrization, equations: &[Poly], executor: &mut Executor) -> Result<bool, Error> {
    let nvars = found.form.len();
    let identity = linear_form(found, nvars + 1) - Poly::variable(nvars + 1, nvars);
    let tasks = equations.iter().chain([&identity]).map(|equation| Task {
        cost: equation.term_count() as f64 * f64::from(equation.total_degree()).powi(3),
        input: equation.clone(),
    });
    Ok(!executor.map::<Substitute>(&Shared::new(found.clone()), tasks.collect())?.contains(&false))
}

pub(super) struct Substitute;

impl Job for Substitute {
    const KIND: &'static str = "certify.substitute";
    type Context = Parametrization;
    type Input = Poly;
    type Output = bool;

    fn run(found: &Parametrization, equation: Poly, cancel: &Cancel) -> Result<bool, Cancelled> {
        let equations = [equation];
        found.components.iter().try_fold(true, |all, part| Ok(all && solves_exactly(part, &equations, cancel)?))
    }
}

/// Whether the parametrization is that of the ideal of a grevlex basis.
pub(super) fn has_multiplicities(
    found: &Parametrization,
    basis: &Shared<Divisors>,
    executor: &mut Executor,
) -> Result<bool, Error> {
    let pairs = (0..found.components.len()).flat_map(|part| (0..basis.nvars).map(move |x| Some((part, x))));
    let tasks = [None].into_iter().chain(pairs).map(|input| Task { input, cost: 1.0 }).collect();
    let verdicts = executor.map::<Multiplicities>(&Shared::new((Divisors::clone(basis), found.clone())), tasks)?;
    verdicts.into_iter().try_fold(true, |all, holds| Ok(all & holds?))
}

pub(super) struct Multiplicities;

impl Job for Multiplicities {
    const KIND: &'static str = "certify.multiplicities";
    type Context = (Divisors, Parametrization);
    /// A component and a variable for step 2, or nothing for step 1.
    type Input = Option<(usize, usize)>;
    type Output = Result<bool, Halt>;

    fn run((basis, found): &Self::Context, input: Self::Input, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        let mut ring =
            Quotient { division: Division::new(basis, cancel), form: linear_form(found, basis.nvars).into() };
        Halt::in_job(match input {
            None => ring
                .characteristic_polynomial(basis)
                .map(|own| own == product(found, |part| part.multiplicity).primitive()),
            Some((part, variable)) => ring.has_coordinate(found, &found.components[part], variable),
        })
    }
}

struct Quotient<'a> {
    division: Division<'a>,
    form: RationalPoly,
}

impl Quotient<'_> {
    fn characteristic_polynomial(&mut self, basis: &Divisors) -> Result<UniPoly, Halt> {
        let leading = basis.leading_monomials();
        let monomials = normal_set(basis.nvars, &leading, Order::Grevlex, MOST_SOLUTIONS).ok_or(Limit::Solutions)?;
        let mut rows = vec![vec![Rational::zero(); monomials.len()]; monomials.len()];
        for (row, monomial) in rows.iter_mut().zip(&monomials) {
            let multiple = &self.form * &RationalPoly::from_terms(basis.nvars, [(monomial, Rational::one())]);
            for (term, value) in self.division.normal_form(&multiple)?.terms() {
                row[monomials.partition_point(|lower| Order::Grevlex.compare(lower, &term).is_lt())] = value;
            }
        }
        Ok(characteristic_polynomial(&rows))
    }

    /// `poly(t)·element`, by Horner's rule.
    fn times(&mut self, poly: &UniPoly, element: &RationalPoly) -> Result<RationalPoly, Halt> {
        let step = |sum: RationalPoly, value: &Integer| {
            self.division.normal_form(&(&sum * &self.form + element.scale(&value.clone().into())))
        };
        poly.coefficients().iter().rev().try_fold(RationalPoly::zero(element.nvars()), step)
    }

    /// The other components' polynomials kill their own local rings. In one of dimension `m`, a nilpotent's `m`-th power is 0.
    fn has_coordinate(&mut self, found: &Parametrization, part: &Component, variable: usize) -> Result<bool, Halt> {
        let nvars = self.form.nvars();
        let others = product(found, |other| if std::ptr::eq(other, part) { 0 } else { other.multiplicity });
        let mut element = self.times(&others, &Poly::one(nvars).into())?;
        let coordinate = RationalPoly::from(Poly::variable(nvars, variable).scale(&part.denominators[variable]));
        for _ in 0..part.multiplicity {
            let scaled = self.times(&part.poly.derivative(), &(&element * &coordinate))?;
            element = scaled - self.times(&part.numerators[variable], &element)?;
            if element.is_zero() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
