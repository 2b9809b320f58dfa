//! Bases and solutions modulo one prime, from a single run of F4.

mod conversion;
mod points;

use premas_algebra::{Integer, Poly, Rng};
use premas_cluster::{Cancel, Executor};
use premas_modular::monomials::{Order, PolyId, dimension, independent_variables, normal_set};
use premas_modular::{Primes, problem_seed};

use self::conversion::{by_fglm, by_form};
use crate::error::{Halt, MOST_SOLUTIONS};
use crate::f4::{Learner, ResidueBasis, Workers};
use crate::quotient::{MOST_FOR_FGLM, Quotient, lowest_variable};
use crate::thresholds::Thresholds;
use crate::{Basis, Error, Limit, Terms};

/// How many random linear forms are tried if the lowest variable does not generate the quotient ring.
const FORMS: usize = 3;

pub(crate) fn grevlex_basis(learner: &mut Learner, equations: &[Poly], prime: u32) -> Result<Vec<PolyId>, Halt> {
    let reduced = |poly: &Poly| {
        let terms = poly.terms().map(|(exponents, value)| (exponents, Integer::from(value.rem_u64(prime.into()))));
        Some(Poly::from_terms(poly.nvars(), terms.collect::<Vec<_>>())).filter(|poly| !poly.is_zero())
    };
    let generators: Vec<_> = equations.iter().filter_map(reduced).map(|poly| learner.input(&poly)).collect();
    learner.groebner(&generators)
}

/// A system over the field of a prime below 2³¹.
#[derive(Clone, Copy)]
pub struct PrimeSystem<'a> {
    prime: u32,
    nvars: usize,
    equations: &'a [Poly],
    /// The seed of random combinations, if F4 may use them.
    seed: Option<u64>,
    thresholds: Thresholds,
}

/// The solutions of a system over a prime field. Unless the dimension is 0, it has nothing else.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ResidueSolutions {
    /// Of the solutions in the algebraic closure; -1 if there is none.
    pub dimension: i32,
    /// Their number, with multiplicity.
    pub degree: usize,
    /// The coefficients of a linear form, if `basis` has that as a new variable below the others.
    pub form: Option<Vec<i64>>,
    /// The reduced lex basis.
    pub basis: Vec<Terms<u32>>,
    /// The solutions in the field itself, in increasing order.
    pub points: Vec<Vec<u32>>,
}

impl<'a> PrimeSystem<'a> {
    /// No random step decides an answer.
    pub fn new(prime: u32, nvars: usize, equations: &'a [Poly]) -> Self {
        Self { prime, nvars, equations, seed: None, thresholds: Thresholds::default() }
    }

    /// F4 reduces random combinations of its rows. It misses a polynomial with a chance below 2⁻⁵⁹ for each matrix.
    pub fn probabilistic(self, seed: u64) -> Self {
        Self { seed: Some(problem_seed(&(self.prime, self.equations), seed)), ..self }
    }

    #[cfg(test)]
    pub(crate) fn with(self, thresholds: Thresholds) -> Self {
        Self { thresholds, ..self }
    }

    /// The reduced basis of the ideal's polynomials in the lowest `kept` variables.
    pub fn basis(&self, order: Order, kept: usize, executor: &mut Executor) -> Result<ResidueBasis, Error> {
        self.with_grevlex_basis(executor, |mut learner, basis| {
            let leading = learner.leading_monomials(&basis);
            if kept == self.nvars && order == Order::Grevlex {
                return Ok(learner.into_basis(&basis, order, kept));
            }
            if kept == self.nvars
                && dimension(self.nvars, &leading) == 0
                && !learner.leads_in_lex(&basis)
                && let Some(normal_set) = &normal_set(self.nvars, &leading, Order::Grevlex, MOST_SOLUTIONS)
            {
                let quotient = Quotient { basis: &basis, normal_set };
                let shape = by_form(&mut learner, quotient, &lowest_variable(self.nvars))?;
                return shape.map_or_else(|| any_lex_basis(learner, quotient), Ok);
            }
            by_homogenizing(learner, &basis, order, kept)
        })
    }

    /// The dimension and, if it is 0, the solutions.
    pub fn solve(&self, executor: &mut Executor) -> Result<ResidueSolutions, Error> {
        self.with_grevlex_basis(executor, |learner, basis| {
            let leading = learner.leading_monomials(&basis);
            let dimension = dimension(self.nvars, &leading);
            if dimension != 0 {
                return Ok(ResidueSolutions { dimension, ..ResidueSolutions::default() });
            }
            let normal_set =
                &normal_set(self.nvars, &leading, Order::Grevlex, MOST_SOLUTIONS).ok_or(Limit::Solutions)?;
            let cancel = learner.cancel;
            let (form, basis) = simplest_lex_basis(learner, Quotient { basis: &basis, normal_set })?;
            let basis = basis.expanded();
            let mut points = points::points(&basis, self.prime, cancel)?;
            points.iter_mut().for_each(|point| drop(point.drain(..usize::from(form.is_some()))));
            points.sort_unstable();
            Ok(ResidueSolutions { dimension, degree: normal_set.len(), form, basis: basis.polynomials, points })
        })
    }

    fn with_grevlex_basis<T>(
        &self,
        executor: &mut Executor,
        finish: impl FnOnce(Learner, Vec<PolyId>) -> Result<T, Halt>,
    ) -> Result<T, Error> {
        let cancel = executor.cancel_token();
        let learner = Learner::new(self.nvars, self.prime, &cancel);
        let mut failure = None;
        let mut learner = match self.seed {
            Some(seed) => learner.seeded(seed),
            None => learner.deterministic(),
        };
        learner.thresholds = self.thresholds;
        learner.workers = Workers::new(executor, &mut failure);
        let basis =
            grevlex_basis(&mut learner, self.equations, self.prime).and_then(|basis| learner.interreduce(&basis));
        let answer = basis.and_then(|basis| finish(learner, basis));
        failure.map_or(Ok(()), Err)?;
        Ok(answer?)
    }
}

fn by_homogenizing(mut learner: Learner, basis: &[PolyId], order: Order, kept: usize) -> Result<ResidueBasis, Halt> {
    let minimal = learner.eliminate(basis, order, learner.nvars() - kept)?;
    let basis = learner.interreduce(&minimal)?;
    Ok(learner.into_basis(&basis, order, kept))
}

fn any_lex_basis(mut learner: Learner, quotient: Quotient) -> Result<ResidueBasis, Halt> {
    let nvars = learner.nvars();
    match quotient.normal_set.len() <= MOST_FOR_FGLM {
        true => by_fglm(&mut learner, quotient),
        false => by_homogenizing(learner, quotient.basis, Order::Lex, nvars),
    }
}

/// If it can, one that gives every variable in terms of the lowest, or else of a new linear form.
fn simplest_lex_basis(mut learner: Learner, quotient: Quotient) -> Result<(Option<Vec<i64>>, ResidueBasis), Halt> {
    let (nvars, prime) = (learner.nvars(), learner.prime());
    if learner.leads_in_lex(quotient.basis) {
        return Ok((None, learner.into_basis(quotient.basis, Order::Lex, nvars)));
    }
    let lowest = lowest_variable(nvars);
    let mut rng = Rng::new(prime.into());
    let random = |_| Vec::from_iter((0..nvars).map(|_| rng.between(1, i64::from(prime) - 1)));
    for form in std::iter::once(lowest.clone()).chain((0..FORMS).map(random)) {
        if let Some(basis) = by_form(&mut learner, quotient, &form)? {
            return Ok((Some(form).filter(|form| *form != lowest), basis));
        }
    }
    Ok((None, any_lex_basis(learner, quotient)?))
}

/// As [`PrimeSystem::basis`], on the calling thread and with no random step.
pub fn basis_modulo(
    prime: u32,
    nvars: usize,
    equations: &[Poly],
    order: Order,
    kept: usize,
    cancel: &Cancel,
) -> Result<Basis<u32>, Error> {
    Ok(PrimeSystem::new(prime, nvars, equations).basis(order, kept, &mut Executor::inline_under(cancel))?.expanded())
}

/// Variables that can be free on a component of the highest dimension, as far as one random prime tells.
pub fn free_variables(nvars: usize, equations: &[Poly], seed: u64, cancel: &Cancel) -> Result<Vec<usize>, Error> {
    let prime = Primes::for_equations(seed, equations).single();
    let learner = &mut Learner::new(nvars, prime, cancel);
    let basis = grevlex_basis(learner, equations, prime)?;
    Ok(independent_variables(nvars, &learner.leading_monomials(&basis)))
}
