//! The job that runs beside the first prime: it foretells the length of the coefficients, and takes the values that the
//! answer will be checked with.

use std::marker::PhantomData;

use premas_algebra::Rng;
use premas_cluster::{Cancel, Cancelled, Job};
use serde::{Deserialize, Serialize};

use super::black_box::BlackBox;
use super::outline::Sampler;
use crate::lanes::{Field, LANES, Lanes};
use crate::{Group, Lifter, Primes};

/// How many fresh primes check an answer, each at a fresh point.
pub(super) const WITNESSES: usize = 2;

/// This many functions are lifted, at a point with coordinates up to `SMALL`.
const SAMPLED: usize = 8;
const SMALL: i64 = 16;

/// How many small points are tried, since the box fails at those far more often than at others.
const ATTEMPTS: usize = 3;

/// The plain values of all functions at one point.
#[derive(Serialize, Deserialize)]
pub(super) struct Witness {
    pub prime: u32,
    pub point: Vec<u32>,
    pub values: Vec<u32>,
}

/// Guesses of the bits of the longest coefficient. They steer the work, and decide nothing.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Height {
    pub low: u64,
    pub likely: u64,
}

pub(super) struct Pilot<B>(PhantomData<B>);

impl<B: BlackBox> Job for Pilot<B> {
    const KIND: &'static str = B::KINDS.pilot;
    type Context = Sampler<B>;
    /// The witnesses' primes, a seed, and the most work for the height.
    type Input = ([u32; LANES], u64, u64);
    type Output = (Vec<Witness>, Height);

    fn run(sampler: &Sampler<B>, input: Self::Input, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        let (primes, seed, budget) = input;
        let rng = &mut Rng::new(seed);
        let witnesses = witnesses(&*sampler.source, primes, rng, cancel)?;
        let (height, _) = cancel.within(budget, |cancel| {
            (0..ATTEMPTS).find_map(|_| height(sampler, rng, cancel).transpose()).transpose()
        })?;
        Ok((witnesses, height.flatten().unwrap_or_default()))
    }
}

fn witnesses<B: BlackBox>(
    source: &B,
    primes: [u32; LANES],
    rng: &mut Rng,
    cancel: &Cancel,
) -> Result<Vec<Witness>, Cancelled> {
    let field = &Field::new(primes);
    let point = Vec::from_iter((0..source.parameters()).map(|_| field.random(rng)));
    let Some(values) = source.modulo(field, cancel)(&point)? else { return Ok(Vec::new()) };
    let [point, values] = [point, values].map(|list| field.export(list));
    let lanes = (0..LANES).filter(|lane| field.alive() >> lane & 1 == 1).take(WITNESSES);
    Ok(lanes
        .map(|lane| Witness { prime: primes[lane], point: lane_of(&point, lane), values: lane_of(&values, lane) })
        .collect())
}

fn lane_of(values: &[Lanes], lane: usize) -> Vec<u32> {
    values.iter().map(|value| value.0[lane]).collect()
}

/// At a small point a value has about the bits of the longest coefficient, plus those of the point's powers.
fn height<B: BlackBox>(sampler: &Sampler<B>, rng: &mut Rng, cancel: &Cancel) -> Result<Option<Height>, Cancelled> {
    let Sampler { source, outline } = sampler;
    let point = Vec::from_iter((0..outline.parameters).map(|_| rng.between(2, SMALL)));
    let numerators = &outline.targets[outline.classes.len()..];
    let sampled = numerators.iter().step_by(numerators.len().div_ceil(SAMPLED).max(1));
    let columns = Vec::from_iter(sampled.map(|target| target.column as usize));
    let mut lifter = Lifter::new(vec![Group { length: 1, after: None }; columns.len()]).with_margin(16);
    let mut primes = Primes::new(rng.next_u64());
    let lifted = loop {
        let field = &Field::new(primes.batch());
        let point = Vec::from_iter(point.iter().map(|&value| field.of_each([value; LANES])));
        let Some(values) = source.modulo(field, cancel)(&point)? else { return Ok(None) };
        let values = field.export(columns.iter().map(|&column| values[column]).collect());
        for lane in (0..LANES).filter(|lane| field.alive() >> lane & 1 == 1) {
            lifter.push(field.primes()[lane], values.iter().map(|value| value.0[lane]).collect());
        }
        if let Some(lifted) = lifter.attempt(cancel)? {
            break lifted;
        }
    };
    let bits = lifted.iter().map(|value| value.numerators[0].bits().max(value.denominator.bits())).max().unwrap_or(0);
    let power_bits = |stage: &super::outline::Stage| {
        (stage.lengths.iter().copied().fold(1, usize::max) - 1) as f64 * (point[stage.parameter] as f64).log2()
    };
    let powers = outline.stages.iter().map(power_bits).sum::<f64>() as u64;
    Ok(Some(Height { low: bits.saturating_sub(powers), likely: bits.saturating_sub(powers / 2) }))
}
