//! The work of one round, as cluster jobs.

use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

use premas_algebra::{Arithmetic, BallArithmetic, Breakdown, Exact, Polynomial, Rewrites};
use premas_cluster::{Cancel, Cancelled, Job};
use premas_modular::tower::Prime63;
use premas_modular::{PolyImage, Specialization};
use serde::{Deserialize, Serialize};

use crate::chain::Shape;
use crate::options::Rules;
use crate::prem::{Halt, Limit, premas};
use crate::regular::{Finding, Inspection, inspect, reduced_chain};
use crate::simplify::{Simplified, simplify};
use crate::units::cheap_image;
use crate::{Chain, Strategy, fast};

/// What the content and the square-free part cost for each word of a remainder.
const SIMPLIFYING_WORK: u64 = 200;

/// What all jobs of a round share.
#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub(crate) struct Round<A: Arithmetic> {
    pub(crate) arithmetic: A,
    pub(crate) rules: Rules,
    pub(crate) chain: Vec<A::Poly>,
    /// Polynomials that do not vanish on the solutions sought.
    pub(crate) nonzero: Vec<A::Poly>,
    /// See [`Limit::products`].
    pub(crate) budget: usize,
    /// Each worker builds it on first use.
    #[serde(skip)]
    image: OnceLock<Option<Specialization<Prime63>>>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Request<P> {
    Reduce(Arc<P>),
    /// Compute a remainder that should be 0.
    Verify(Arc<P>),
    /// Look for a shorter form of the chain's polynomial at this level.
    Polish(usize),
    /// Look for a component of the chain that is no solution.
    Inspect,
    /// The same for a chain that reduces every equation to 0, which becomes the answer if there is none.
    Conclude,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Reply<P> {
    Zero,
    /// The remainder is 0 modulo the prime, and was not computed.
    ProbablyZero,
    /// The remainder may be 0 for some measured values.
    Tolerated,
    /// The remainder was given up as over the budget.
    TooLarge,
    Remainders(Vec<Simplified<P>>),
    Inspected(Inspection<P>),
    Concluded(Chain<P>),
}

/// The reply, the zeros that it assumed, and the work that it took.
pub(crate) type Report<P> = Result<(Reply<P>, Rewrites, u64), Breakdown>;

/// An arithmetic that jobs can run in.
pub(crate) trait Named: Arithmetic {
    const JOB_KIND: &'static str;
    const RUN_KIND: &'static str;
}

impl Named for Exact {
    const JOB_KIND: &'static str = "wu.premas.exact-2";
    const RUN_KIND: &'static str = "wu.run.exact-2";
}

impl Named for BallArithmetic {
    const JOB_KIND: &'static str = "wu.premas.ball-2";
    const RUN_KIND: &'static str = "wu.run.ball-2";
}

pub(crate) struct PremasJob<A>(PhantomData<A>);

impl<A: Named> Job for PremasJob<A> {
    const KIND: &'static str = A::JOB_KIND;
    type Context = Round<A>;
    type Input = Request<A::Poly>;
    type Output = Report<A::Poly>;

    fn run(round: &Round<A>, request: Self::Input, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        let mut on = round.arithmetic.clone();
        let (report, work) =
            cancel.within(round.rules.most_work, |cancel| match round.answer(&mut on, request, cancel) {
                Ok(reply) => Ok(Ok((reply, on.take_rewrites()))),
                Err(Halt::Breakdown(breakdown)) => Ok(Err(breakdown)),
                Err(Halt::TooLarge) => Ok(Ok((Reply::TooLarge, Rewrites::default()))),
                Err(Halt::Cancelled) => Err(Cancelled),
            })?;
        Ok(report.unwrap_or(Err(Breakdown::Unsuited)).map(|(reply, rewrites)| (reply, rewrites, work)))
    }
}

impl<A: Arithmetic> Round<A> {
    pub(crate) fn new(arithmetic: A, rules: Rules, chain: Vec<A::Poly>, nonzero: Vec<A::Poly>, budget: usize) -> Self {
        Self { arithmetic, rules, chain, nonzero, budget, image: OnceLock::new() }
    }

    fn answer(&self, on: &mut A, request: Request<A::Poly>, cancel: &Cancel) -> Result<Reply<A::Poly>, Halt> {
        let Self { chain, nonzero, .. } = self;
        let limit = Limit::from(cancel);
        match request {
            Request::Reduce(f) => self.reduce(on, f, cancel),
            Request::Verify(f) => match premas(on, Arc::unwrap_or_clone(f), chain, limit)?.is_zero() {
                true => Ok(Reply::Zero),
                false => Err(Breakdown::UnluckyPrime.into()),
            },
            Request::Polish(level) => Ok(match fast::polish(on, &chain[..=level], nonzero, cancel)? {
                Some(shorter) => Reply::Remainders(vec![shorter]),
                None => Reply::Zero,
            }),
            Request::Inspect | Request::Conclude => Ok(match inspect(on, chain, nonzero, limit)? {
                Inspection { finding: Finding::Regular, .. } if matches!(request, Request::Conclude) => {
                    Reply::Concluded(reduced_chain(on, chain, limit)?)
                }
                inspection => Reply::Inspected(inspection),
            }),
        }
    }

    fn reduce(&self, on: &mut A, f: Arc<A::Poly>, cancel: &Cancel) -> Result<Reply<A::Poly>, Halt> {
        let image = || self.image.get_or_init(|| cheap_image(on, &self.chain)).as_ref();
        let annihilates = |image: &Specialization<_>| image.annihilates(&PolyImage::from_terms(on.residues(&f)));
        if self.rules.strategy == Strategy::Fast && image().is_some_and(annihilates) {
            return Ok(Reply::ProbablyZero);
        }
        let limit = Limit { cancel, products: self.budget };
        let remainder = premas(on, Arc::unwrap_or_clone(f), &self.chain, limit)?;
        if remainder.is_zero() {
            return Ok(Reply::Zero);
        }
        if self.rules.is_tolerant && remainder.may_be_zero() {
            return Ok(Reply::Tolerated);
        }
        cancel.spend(SIMPLIFYING_WORK * (remainder.term_count() * remainder.coefficient_words().max(1)) as u64)?;
        let simplified = simplify(on, remainder, &self.nonzero)?;
        Ok(Reply::Remainders(match self.rules.strategy {
            Strategy::Fast => fast::pursue(on, simplified, &self.chain, &self.nonzero, self.rules, limit)?,
            Strategy::Textbook => vec![simplified],
        }))
    }
}

/// The predicted work of a pseudo-remainder, from the shapes alone.
///
/// Each division step multiplies the remainder by a coefficient of the divisor, which raises its degrees in the lower
/// variables. Its terms are bounded both by that product and by the box of its degrees.
pub(crate) fn predicted_cost(f: &Shape, chain: &[&Shape], coefficient_words: usize) -> f64 {
    let mut degrees: Vec<f64> = f.degrees.iter().map(|&degree| degree.into()).collect();
    let (mut terms, mut products) = (f.terms as f64, 0.0);
    for g in chain.iter().rev() {
        let Some((x, degree)) = g.leader.filter(|&(x, degree)| degrees[x] >= degree.into()) else { continue };
        let steps = degrees[x] - f64::from(degree) + 1.0;
        let per_coefficient = g.terms as f64 / f64::from(degree + 1);
        for (sum, &added) in degrees.iter_mut().zip(&g.degrees).take(x) {
            *sum += steps * f64::from(added) / f64::from(degree);
        }
        degrees[x] = f64::from(degree - 1);
        let room: f64 = degrees.iter().map(|degree| degree + 1.0).product();
        let grown = room.min(terms * per_coefficient.max(1.0).powf(steps.min(8.0)));
        products += steps * per_coefficient * (terms + grown);
        terms = grown;
    }
    // The content and the square-free part cost about as much a term as some dozen products.
    (products + 30.0 * terms + 100.0) * (4.0 + coefficient_words as f64)
}
