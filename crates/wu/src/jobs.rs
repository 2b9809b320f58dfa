//! The work of one round, as cluster jobs.

use std::marker::PhantomData;
use std::sync::Arc;

use premas_algebra::{Arithmetic, BallArithmetic, Breakdown, Exact, Polynomial, Rewrites};
use premas_cluster::{Cancel, Cancelled, Job};
use serde::{Deserialize, Serialize};

use crate::chain::Shape;
use crate::prem::{Halt, Limit, premas};
use crate::regular::{Inspection, inspect};
use crate::simplify::{Simplified, simplify};
use crate::{Strategy, fast};

/// What all jobs of a round share.
#[derive(Serialize, Deserialize)]
#[serde(bound = "")]
pub(crate) struct Round<A: Arithmetic> {
    pub(crate) arithmetic: A,
    pub(crate) strategy: Strategy,
    pub(crate) chain: Vec<A::Poly>,
    /// Polynomials that do not vanish on the solutions sought.
    pub(crate) nonzero: Vec<A::Poly>,
    /// See [`Limit::products`].
    pub(crate) budget: usize,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Request<P> {
    Reduce(Arc<P>),
    Inspect,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Reply<P> {
    Zero,
    /// The remainder was given up as over the budget.
    TooLarge,
    Remainders(Vec<Simplified<P>>),
    Inspected(Inspection<P>),
}

pub(crate) type Report<P> = Result<(Reply<P>, Rewrites), Breakdown>;

/// An arithmetic that jobs can run in.
pub(crate) trait Named: Arithmetic {
    const JOB_KIND: &'static str;
    const RUN_KIND: &'static str;
}

impl Named for Exact {
    const JOB_KIND: &'static str = "wu.premas.exact";
    const RUN_KIND: &'static str = "wu.run.exact";
}

impl Named for BallArithmetic {
    const JOB_KIND: &'static str = "wu.premas.ball";
    const RUN_KIND: &'static str = "wu.run.ball";
}

pub(crate) struct PremasJob<A>(PhantomData<A>);

impl<A: Named> Job for PremasJob<A> {
    const KIND: &'static str = A::JOB_KIND;
    type Context = Round<A>;
    type Input = Request<A::Poly>;
    type Output = Report<A::Poly>;

    fn run(round: &Round<A>, request: Self::Input, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        let mut on = round.arithmetic.clone();
        match round.answer(&mut on, request, cancel) {
            Ok(reply) => Ok(Ok((reply, on.take_rewrites()))),
            Err(Halt::Breakdown(breakdown)) => Ok(Err(breakdown)),
            Err(Halt::TooLarge) => Ok(Ok((Reply::TooLarge, Rewrites::default()))),
            Err(Halt::Cancelled) => Err(Cancelled),
        }
    }
}

impl<A: Arithmetic> Round<A> {
    fn answer(&self, on: &mut A, request: Request<A::Poly>, cancel: &Cancel) -> Result<Reply<A::Poly>, Halt> {
        let Request::Reduce(f) = request else {
            return Ok(Reply::Inspected(inspect(on, &self.chain, &self.nonzero, cancel.into())?));
        };
        let limit = Limit { cancel, products: self.budget };
        let remainder = premas(on, Arc::unwrap_or_clone(f), &self.chain, limit)?;
        if remainder.is_zero() {
            return Ok(Reply::Zero);
        }
        let simplified = simplify(on, remainder, &self.nonzero)?;
        Ok(Reply::Remainders(match self.strategy {
            Strategy::Fast => fast::pursue(on, simplified, &self.chain, &self.nonzero, limit)?,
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
