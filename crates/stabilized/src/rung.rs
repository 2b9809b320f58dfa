//! One run at one precision, as a job.

use std::marker::PhantomData;

use premas_algebra::{Ball, ConstantError, Rng, System};
use premas_cluster::{Cancel, Cancelled, Job};
use premas_groebner::Basis;
use premas_modular::monomials::Order;
use premas_modular::{ConstantField, Relations, problem_seed};
use premas_numeric::Stability;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::arithmetic::{Arithmetic, Balls, Histories, Residues, Significants, TaylorModels};
use crate::basis::reduced_basis;
use crate::failure::{Failure, Outcome};
use crate::field::{Doubt, Entry, Field, Rules};
use crate::report::{Decisions, Head};
use crate::{Error, Numbers, Options, Remedy};

/// The primes tried on one rung.
const MOST_PRIMES: u64 = 4;
/// A head that has lost fewer bits is no cancellation to speak of.
const NOTABLE_LOSS: u32 = 4;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct RungProblem {
    pub system: System,
    pub options: Options,
    /// The constants under each [`Reading`].
    centers: ConstantField,
    ranges: ConstantField,
    seed: u64,
}

/// Which values the uncertain constants stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reading {
    Centers,
    /// All values: each measurement is an unknown of its own.
    Ranges,
}

impl RungProblem {
    pub fn new(system: &System, options: &Options) -> Self {
        let ranges = ConstantField::new(&system.constants, Relations::Long);
        let centers = if system.is_uncertain() { ConstantField::at_centers(&system.constants) } else { ranges.clone() };
        let seed = problem_seed(system, options.seed);
        Self { system: system.clone(), options: options.clone(), centers, ranges, seed }
    }

    pub fn field(&self, reading: Reading) -> &ConstantField {
        if reading == Reading::Centers { &self.centers } else { &self.ranges }
    }

    pub fn ranges_too_wide(&self) -> Error {
        Error::RangesTooWide { constants: self.ranges.doubtful_constants().unwrap_or_default() }
    }

    pub fn constants(&self, reading: Reading, bits: u32) -> Result<Vec<Ball>, ConstantError> {
        let value = |constant: &premas_algebra::Constant| match reading {
            Reading::Centers => constant.at_center().ball(bits),
            Reading::Ranges => constant.ball(bits),
        };
        self.system.constants.iter().map(value).collect()
    }

    pub fn uncertain_constants(&self) -> Vec<usize> {
        (0..self.system.constants.len()).filter(|&index| self.system.constants[index].is_uncertain()).collect()
    }

    pub fn nvars(&self) -> usize {
        self.system.variables.len()
    }

    pub fn is_square(&self) -> bool {
        self.system.equations.iter().filter(|equation| !equation.is_zero()).count() == self.nvars()
    }
}

/// The values that a run covers.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Scope {
    /// Uncertain constants, if any, are at their centres.
    Centers,
    /// Almost all values, in the shadow alone.
    Generic,
    /// Every value, on Taylor models of an order or else on the user's numbers. With a `margin`, a coefficient whose
    /// range contains 0 is rewritten to 0, and the run covers only the values where that is true.
    Ranges { taylor_order: Option<usize>, margin: Option<f32> },
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Rung {
    pub bits: u32,
    pub order: Order,
    pub scope: Scope,
}

/// What a job makes of the basis.
pub(crate) trait Work: 'static {
    const KIND: &'static str;
    type Output: Serialize + DeserializeOwned + Send + 'static;

    fn finish<A: Arithmetic>(
        field: &mut Field<A>,
        problem: &RungProblem,
        scope: Scope,
        basis: &Basis<Entry<A::Number>>,
    ) -> Outcome<Self::Output>;
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Run<T> {
    pub result: T,
    pub decisions: Decisions,
    pub weakest: Option<Head>,
}

pub(crate) struct RungJob<W>(PhantomData<W>);

impl<W: Work> Job for RungJob<W> {
    const KIND: &'static str = W::KIND;
    type Context = RungProblem;
    type Input = Rung;
    type Output = Outcome<Run<W::Output>>;

    fn run(problem: &RungProblem, rung: Rung, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        let reading = if rung.scope == Scope::Centers { Reading::Centers } else { Reading::Ranges };
        let has_shadow = problem.options.stability == Stability::Checked || reading == Reading::Ranges;
        for attempt in 0..MOST_PRIMES {
            let shadow = has_shadow.then(|| problem.field(reading).residues(&mut Rng::stream(problem.seed, attempt)));
            match on_chosen_numbers::<W>(problem, rung, reading, shadow.as_ref(), cancel) {
                Err(Failure::Unlucky) => tracing::debug!(attempt, "the prime is unlucky"),
                Err(Failure::Cancelled) => return Err(Cancelled),
                outcome => return Ok(outcome),
            }
        }
        Ok(Err(Failure::Unlucky))
    }
}

fn rules(options: &Options, rung: Rung, shadow: Option<&premas_modular::Residues>) -> Rules {
    let at_centers = rung.scope == Scope::Centers;
    let drop_critical = at_centers && options.remedy == Remedy::Drop;
    let doubt = match rung.scope {
        Scope::Ranges { margin: Some(margin), .. } => Doubt::Rewrite { margin },
        Scope::Ranges { .. } | Scope::Generic => Doubt::Keep,
        Scope::Centers if drop_critical => Doubt::Rewrite { margin: 2.0 },
        Scope::Centers if shadow.is_none() => Doubt::Rewrite { margin: rung.bits as f32 / 2.0 },
        Scope::Centers if options.numbers == Numbers::Ball => Doubt::Abandon,
        Scope::Centers => Doubt::Keep,
    };
    // Rows that depend on each other in the shadow need not do so once a pivot is rewritten to zero. And history is
    // to prove its zeros.
    let trust_shadow = !matches!(doubt, Doubt::Rewrite { .. }) && !matches!(options.numbers, Numbers::History { .. });
    let critical_bits = if at_centers { options.critical_bits().into() } else { i64::MIN };
    Rules { bits: rung.bits, doubt, critical_bits, drop_critical, trust_shadow }
}

fn on_chosen_numbers<W: Work>(
    problem: &RungProblem,
    rung: Rung,
    reading: Reading,
    shadow: Option<&premas_modular::Residues>,
    cancel: &Cancel,
) -> Outcome<Run<W::Output>> {
    let (bits, options) = (rung.bits, &problem.options);
    let rules = rules(options, rung, shadow);
    let constants = problem.constants(reading, bits + 16)?;
    let significants = |constants| Significants { bits, rule: options.zero_rule, constants };
    match (rung.scope, options.numbers) {
        (Scope::Generic, _) => run::<W, _>(Field::new(Residues, shadow, rules, cancel), problem, rung),
        (Scope::Ranges { taylor_order: Some(order), .. }, _) => {
            let models = TaylorModels::new(bits, order, &constants, &problem.uncertain_constants());
            run::<W, _>(Field::new(models, shadow, rules, cancel), problem, rung)
        }
        (_, Numbers::Ball) => {
            run::<W, _>(Field::new(Balls::new(bits, constants), shadow, rules, cancel), problem, rung)
        }
        (_, Numbers::Significant) => {
            run::<W, _>(Field::new(significants(constants), shadow, rules, cancel), problem, rung)
        }
        (_, Numbers::History { limit }) => {
            let histories = Histories::new(significants(constants), &problem.system, limit, cancel)?;
            run::<W, _>(Field::new(histories, shadow, rules, cancel), problem, rung)
        }
    }
}

fn run<W: Work, A: Arithmetic>(mut field: Field<A>, problem: &RungProblem, rung: Rung) -> Outcome<Run<W::Output>> {
    let basis = reduced_basis(&mut field, &problem.system, rung.order)?;
    tracing::debug!(bits = rung.bits, polynomials = basis.polynomials.len(), field.decisions.products, "basis found");
    let weakest = weakest(&field, &basis).filter(|weakest| weakest.cancellation.is_some());
    let result = W::finish(&mut field, problem, rung.scope, &basis)?;
    Ok(Run { result, decisions: field.decisions, weakest })
}

/// The head with the fewest correct bits or, if no head has lost any to speak of, the coefficient that lost most.
fn weakest<A: Arithmetic>(field: &Field<A>, basis: &Basis<Entry<A::Number>>) -> Option<Head> {
    let lost = |value| field.arithmetic.significance(value).map(|significance| significance.lost);
    let head = field.weakest_head.as_ref().map(|(monomial, value)| (monomial, value));
    let others = basis.polynomials.iter().flatten().map(|(monomial, entry)| (monomial, &entry.value));
    let notable = head.filter(|(_, value)| lost(value) >= Some(NOTABLE_LOSS));
    let (monomial, value) = notable.or_else(|| others.chain(head).max_by_key(|(_, value)| lost(value)))?;
    (lost(value)? > 0).then(|| field.describe_head(monomial, value))
}
