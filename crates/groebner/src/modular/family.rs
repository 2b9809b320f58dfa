//! A trace for all members of a family of systems, whose coefficients are polynomials in parameters.
//!
//! It is learnt on the member at one random point, and confirmed at a second point modulo a second prime.

use premas_algebra::{Poly, Rational, Rng};
use premas_cluster::{Cancel, Cancelled, Executor, Job, Shared, Task};
use premas_modular::interpolation::PolynomialsAtPoints;
use premas_modular::lanes::{Field, Lanes};
use premas_modular::monomials::{Order, PolyId};
use premas_modular::{Primes, problem_seed};
use serde::{Deserialize, Serialize};

use super::driver::{BasisProblem, LearningPrimes};
use super::learning::{Goal, LearnedPlan};
use super::plan::{Finish, Layout, ReplayPlan};
use crate::Error;
use crate::error::Halt;

/// The equations in the unknowns alone, at a random point of the parameters at which no coefficient vanishes.
pub(crate) fn member(parameters: usize, equations: &[Poly], rng: &mut Rng) -> Vec<Poly> {
    loop {
        let point = Vec::from_iter((0..parameters).map(|_| Rational::from(rng.next_u64() >> 24)));
        let at_point = |equation: &Poly| {
            let terms = equation.terms_over(parameters);
            let values = terms.iter().map(|(monomial, value)| (monomial, value.evaluate(&point).numerator().clone()));
            Some(Poly::from_terms(equation.nvars() - parameters, values))
                .filter(|poly| poly.term_count() == terms.len())
        };
        if let Some(member) = equations.iter().map(at_point).collect() {
            return member;
        }
    }
}

/// A full run of F4 modulo one prime, within a budget of work.
pub(crate) struct LearnMember;

impl Job for LearnMember {
    const KIND: &'static str = "generic.learn-3";
    type Context = BasisProblem;
    type Input = (LearningPrimes, u64);
    type Output = Option<Result<LearnedPlan, Halt>>;

    fn run(problem: &BasisProblem, (primes, budget): Self::Input, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        Ok(cancel.within(budget, |cancel| Halt::in_job(problem.learn(primes, None, cancel)))?.0)
    }
}

/// How to get the reduced basis at any points of the parameters, modulo any primes.
#[derive(Clone, Serialize, Deserialize)]
pub struct Family {
    parameters: usize,
    /// The coefficients of each equation that is not 0, as polynomials in the parameters, in the order of its terms.
    coefficients: Vec<Vec<Poly>>,
    plan: ReplayPlan,
}

impl Family {
    /// The parameters are the lowest variables. With no order, it is lex for few solutions and grevlex otherwise.
    pub fn learn(
        nvars: usize,
        parameters: usize,
        equations: &[Poly],
        order: Option<Order>,
        seed: u64,
        budget: u64,
        executor: &mut Executor,
    ) -> Result<Self, Error> {
        let goal = order.map_or(Goal::LexIfFinite, Goal::Basis);
        Self::with_goal(nvars, parameters, equations, goal, seed, budget, executor)
    }

    /// A family whose "basis" is a rational parametrization, if its dimension is 0: for each multiplicity a polynomial
    /// in a separating form, and then each unknown's numerator over its derivative.
    pub(crate) fn parametrized(
        nvars: usize,
        parameters: usize,
        equations: &[Poly],
        seed: u64,
        budget: u64,
        executor: &mut Executor,
    ) -> Result<Self, Error> {
        Self::with_goal(nvars, parameters, equations, Goal::Parametrization, seed, budget, executor)
    }

    /// The number of distinct solutions of each multiplicity, in a [parametrized](Self::parametrized) family.
    pub(crate) fn degrees(&self) -> Vec<usize> {
        let Layout::Parametrization { parts, .. } = &self.plan.layout else { return Vec::new() };
        parts.iter().map(|part| part.1).collect()
    }

    fn with_goal(
        nvars: usize,
        parameters: usize,
        equations: &[Poly],
        goal: Goal,
        seed: u64,
        budget: u64,
        executor: &mut Executor,
    ) -> Result<Self, Error> {
        let equations = Vec::from_iter(equations.iter().filter(|equation| !equation.is_zero()).cloned());
        let rng = &mut Rng::new(problem_seed(&equations, seed));
        let primes = LearningPrimes::new(false, &mut Primes::new(rng.next_u64()));
        let [first, second] = [(); 2].map(|()| member(parameters, &equations, rng));
        let problem = Shared::new(BasisProblem::new(nvars - parameters, &first, goal).witnessed_by(second));
        // The budget is for each of the two members.
        let task = Task { input: (primes, budget.saturating_mul(2)), cost: 1.0 };
        let plan = executor.map::<LearnMember>(&problem, vec![task])?.remove(0).ok_or(Error::OverBudget)??.plan;
        let coefficients = |equation: &Poly| equation.terms_over(parameters).into_iter().map(|term| term.1).collect();
        Ok(Self { parameters, coefficients: equations.iter().map(coefficients).collect(), plan })
    }

    pub fn parameters(&self) -> usize {
        self.parameters
    }

    /// The plan of the member that was learnt.
    pub fn plan(&self) -> &ReplayPlan {
        &self.plan
    }

    /// The monomials of each polynomial of the basis, the leading one first.
    pub fn supports(&self) -> Vec<Vec<&[u32]>> {
        let Layout::Basis { supports, .. } = &self.plan.layout else { unreachable!("the goal is a basis") };
        (0..supports.len()).map(|place| self.plan.layout.support(place).collect()).collect()
    }

    /// The family without the polynomials of the unknowns from `count` on, if each of those gives its unknown in terms
    /// of the lowest one.
    pub fn up_to(&self, count: usize) -> Option<Self> {
        let mut program = (*self.plan.program).clone();
        let Finish::Shape(pattern) = &mut program.finish else { return None };
        pattern.rows.truncate(pattern.degree + count);
        program.trace.truncate(pattern.rows.len());
        let layout = Layout::of_shape(count, pattern.degree);
        Some(Self { plan: ReplayPlan { program: program.into(), layout, ..self.plan.clone() }, ..self.clone() })
    }

    pub(crate) fn matrix_count(&self) -> usize {
        self.plan.program.trace.matrix_count()
    }

    pub fn modulo<'a>(&'a self, field: &'a Field, cancel: &'a Cancel) -> FamilyModulo<'a> {
        let coefficients = PolynomialsAtPoints::new(field, self.coefficients.iter().flatten());
        let constant_inputs = self.plan.program.inputs_in(field).split_off(self.coefficients.len());
        FamilyModulo { family: self, field, cancel, coefficients, constant_inputs }
    }
}

/// A family in one field. Its methods drop the lanes in which the trace fails, and give `None` if it does in all.
pub struct FamilyModulo<'a> {
    family: &'a Family,
    field: &'a Field,
    cancel: &'a Cancel,
    coefficients: PolynomialsAtPoints<'a>,
    /// The inputs of the trace that are no equations, but were added for the linear algebra.
    constant_inputs: Vec<(PolyId, Vec<Lanes>)>,
}

impl FamilyModulo<'_> {
    /// The coefficients of each polynomial, in the order of its [support](Family::supports).
    pub fn basis(&self, point: &[Lanes]) -> Result<Option<Vec<Vec<Lanes>>>, Cancelled> {
        let ReplayPlan { program, layout, .. } = &self.family.plan;
        self.cancel.spend(program.finish_cost() as u64 / 2)?;
        let finished = self.replay(point).and_then(|(outputs, _)| program.finished(self.field, outputs, self.cancel));
        let finished = Halt::in_job(finished)?.ok();
        Ok(finished.filter(|(own, _)| own.as_ref().is_none_or(|own| own == layout)).map(|(_, polys)| polys))
    }

    /// The determinant of each matrix of the trace, at a point.
    pub(crate) fn determinants(&self, point: &[Lanes]) -> Result<Option<Vec<Lanes>>, Cancelled> {
        Ok(Halt::in_job(self.replay(point))?.ok().map(|(_, determinants)| determinants))
    }

    fn replay(&self, point: &[Lanes]) -> Result<(Vec<Vec<Lanes>>, Vec<Lanes>), Halt> {
        let program = &self.family.plan.program;
        self.cancel.spend(self.coefficients.cost())?;
        let mut values = self.coefficients.at(point);
        let equations = program.inputs.iter().zip(&self.family.coefficients);
        let inputs = equations.map(|(input, own)| (input.0, values.by_ref().take(own.len()).collect()));
        program.trace.replay_with_determinants(self.field, inputs.chain(self.constant_inputs.clone()), self.cancel)
    }
}
