//! From a black box to its fractions over ℚ: the degrees, the first prime, the stream of later ones, and the check.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;

use premas_algebra::coefficient::FieldContext;
use premas_algebra::{Integer, Modulus, Poly};
use premas_cluster::{Bytes, Cancel, Executor, Lookahead, Scope, Shared, Speculation, Task};

use super::black_box::{BlackBox, Grid};
use super::degrees::{FindDegrees, group_columns};
use super::error::{Error, MOST_BYTES};
use super::image::Skeleton;
use super::outline::{Outline, Sampler};
use super::pilot::{Height, Pilot, WITNESSES, Witness};
use super::vandermonde::{Found, term_count};
use crate::stream::Batches;
use crate::tower::Prime31;
use crate::words::words;
use crate::{Group, Lifted, Primes, Reconstruction, Sampling, Stream, Words};

/// The witnesses check the result, so the lifting itself needs few spare bits.
const SAMPLING: Sampling = Sampling { margin: 28, sampled: 6, groups: usize::MAX, spare_bits: 24, least_numbers: 4096 };

/// What a prime adds to the modulus, on average.
const PRIME_BITS: f64 = 30.5;

/// The most jobs that are queued ahead for primes that are sure to be needed.
const JOBS_AHEAD: usize = 2048;

/// So many primes in a row may be unlucky before the first one is suspected.
const MOST_UNLUCKY: usize = 4;

/// The functions of one group. The polynomials have no common factor, and the denominator's highest term is positive.
#[derive(Clone, Debug, PartialEq)]
pub struct Fractions {
    pub numerators: Vec<Poly>,
    pub denominator: Poly,
}

/// The functions of each group, unless one prime would take more work than the budget.
///
/// A wrong result passes a witness only if its prime divides a number that is not 0, or its point is a zero of a
/// polynomial that is not 0.
pub fn interpolate<B: BlackBox>(
    source: B,
    seed: u64,
    budget: u64,
    executor: &mut Executor,
) -> Result<Vec<Fractions>, Error> {
    if source.groups().is_empty() {
        return Ok(Vec::new());
    }
    let source = Shared::new(Arc::new(source));
    let mut primes = Primes::new(seed);
    let grid = Grid { prime: primes.single(), seed };
    let share = budget / source.parameters() as u64;
    let tasks = (0..source.parameters()).map(|parameter| Task { input: (grid, parameter, share), cost: 1.0 });
    let axes = executor.map::<FindDegrees<B>>(&source, tasks.collect())?.into_iter().collect::<Result<Vec<_>, _>>()?;
    let sampler = Shared::new(Sampler { outline: Outline::new(&source.groups(), &axes), source: Arc::clone(&source) });
    tracing::info!(
        functions = sampler.outline.targets.len(),
        denominators = sampler.outline.classes.len(),
        nodes = ?axes.iter().map(|axis| axis.nodes).collect::<Vec<_>>(),
        box_work = sampler.outline.box_work,
        "interpolating"
    );
    let pilot = Task { input: (primes.batch(), !seed, budget / 4), cost: 1.0 };
    let cancel = executor.cancel_token();
    let (skeleton, witnesses, mut lifting) = executor.scope(async |scope| {
        let pilot = scope.run::<Pilot<B>>(&sampler, pilot);
        let skeleton = Rc::new(Skeleton::find(scope, sampler.clone(), grid, budget).await?);
        let first = scope.spawn(skeleton.image(grid, true));
        let (witnesses, height) = pilot.await;
        let mut lifting = Lifting { seed, height, stream: Stream::new(primes), collected: None };
        lifting.gather(scope, &skeleton, Some((grid.prime, first)), &cancel).await?;
        Ok::<_, Error>((skeleton, witnesses, lifting))
    })??;
    loop {
        let collected = lifting.collected.as_mut().expect("a prime has come");
        if let Some(lifted) = collected.reconstruction.finish(executor)? {
            tracing::info!(primes = collected.reconstruction.primes(), "lifted");
            let lifted = lifted.into_iter().map(|group| group.numbers.into_value()).collect();
            let found = fractions(&sampler.outline, &source.groups(), &collected.supports, lifted);
            let is_confirmed = witnesses.len() == WITNESSES && witnesses.iter().all(|witness| agrees(&found, witness));
            return if is_confirmed { Ok(found) } else { Err(Error::Unlucky) };
        }
        executor
            .scope(async |scope| lifting.gather(scope, &Rc::new(skeleton.moved_to(scope)), None, &cancel).await)??;
    }
}

type Image = Option<Vec<Found>>;

/// The stream of primes, and what it has brought.
struct Lifting {
    seed: u64,
    height: Height,
    stream: Stream<(u32, Image)>,
    collected: Option<Collected>,
}

struct Collected {
    /// The supports that the first prime showed, with their digests.
    supports: Vec<(Bytes, u64)>,
    reconstruction: Reconstruction,
}

impl Lifting {
    /// Takes in primes until they seem enough. The `first` gives the supports.
    async fn gather<B: BlackBox>(
        &mut self,
        scope: &Scope,
        skeleton: &Rc<Skeleton<B>>,
        first: Option<(u32, premas_cluster::Child<Image>)>,
        cancel: &Cancel,
    ) -> Result<(), Error> {
        let outline = &skeleton.sampler.outline;
        let seed = self.seed;
        let height = self.height;
        let primes_for = |bits: u64| ((bits + SAMPLING.margin) as f64 / PRIME_BITS).ceil() as usize;
        let jobs = skeleton.jobs_a_prime();
        let workers = scope.workers();
        tracing::info!(jobs, ?height, "found the terms of a prime");
        scope.foresee(jobs * primes_for(height.likely).saturating_sub(self.primes()));
        let least_held = if workers == 1 { 1 } else { 1 + (2 * workers).div_ceil(jobs) };
        let most_held = if workers == 1 { 1 } else { JOBS_AHEAD / jobs };
        let held = |taken: usize| primes_for(height.low).saturating_sub(taken).min(most_held).max(least_held);
        // The first prime takes the place of the one that the stream draws first.
        let first = Cell::new(first);
        let begin = |[prime]: [u32; 1]| {
            let later = || (prime, scope.spawn(skeleton.image(Grid { prime, seed }, false)));
            let (prime, image) = first.take().unwrap_or_else(later);
            async move { (prime, image.await) }
        };
        let mut unlucky = 0;
        let consume = |(prime, image): (u32, Image)| {
            if self.collected.is_none() {
                self.collected = Some(Collected::new(outline, image.as_ref().ok_or(Error::Unlucky)?, height, workers)?);
            }
            let collected = self.collected.as_mut().expect("it was just made");
            let Some(residues) = image.and_then(|image| collected.residues(outline, prime, &image)) else {
                unlucky += 1;
                return if unlucky < MOST_UNLUCKY { Ok(false) } else { Err(Error::Unlucky) };
            };
            unlucky = 0;
            Ok(collected.reconstruction.add(vec![(prime, residues)], cancel)?)
        };
        let speculate = |batches: Batches<1>| Speculation::of_futures(scope, batches.map(begin), Lookahead::ALL);
        self.stream.feed(held, speculate, consume).await
    }

    fn primes(&self) -> usize {
        self.collected.as_ref().map_or(0, |collected| collected.reconstruction.primes())
    }
}

impl Collected {
    fn new(outline: &Outline, image: &[Found], height: Height, workers: usize) -> Result<Self, Error> {
        let group = |(place, (poly, _)): (usize, &Found)| Group {
            length: term_count(&poly.support, outline.parameters),
            after: Some(outline.targets[place].class).filter(|&class| class != place),
        };
        let groups: Vec<Group> = image.iter().enumerate().map(group).collect();
        let terms = groups.iter().map(|group| group.length as u64).sum::<u64>();
        tracing::info!(terms, "found all terms");
        if terms * height.likely / 8 > MOST_BYTES {
            return Err(Error::TooLarge { terms, digits: height.likely * 3 / 10 });
        }
        let supports = image.iter().map(|(poly, digest)| (poly.support.clone(), *digest)).collect();
        Ok(Self { supports, reconstruction: Reconstruction::new(groups, SAMPLING, workers) })
    }

    /// All residues, scaled so that each denominator's first is 1. `None` if the supports are not the first prime's.
    fn residues(&self, outline: &Outline, prime: u32, image: &[Found]) -> Option<Words> {
        if !image.iter().map(|found| found.1).eq(self.supports.iter().map(|known| known.1)) {
            return None;
        }
        let on = Prime31(Modulus::new(prime.into()));
        let scale = |found: &Found| Some(on.inverse(&words(found.0.residues.get(..size_of::<u32>())?)[0]));
        let scales: Vec<u32> = image[..outline.classes.len()].iter().map(scale).collect::<Option<_>>()?;
        let scaled = image
            .iter()
            .zip(&outline.targets)
            .map(|(found, own)| on.scale(&words(&found.0.residues), &scales[own.class]));
        Some(scaled.collect::<Vec<_>>().concat().into_iter().collect())
    }
}

/// Puts each group's polynomials over one integer denominator, which cancels in the fractions.
fn fractions(
    outline: &Outline,
    groups: &[usize],
    supports: &[(Bytes, u64)],
    mut lifted: Vec<Lifted>,
) -> Vec<Fractions> {
    let mut places = vec![None; groups.iter().sum()];
    for (place, target) in outline.targets.iter().enumerate().skip(outline.classes.len()) {
        places[target.column as usize] = Some(place);
    }
    let poly = |place: usize, Lifted { mut numerators, denominator }: Lifted, common: &Integer| {
        let support = words(&supports[place].0);
        let factor = common.div_exact(&denominator);
        numerators.iter_mut().filter(|_| !factor.is_one()).for_each(|value| *value *= &factor);
        Poly::from_terms(outline.parameters, support.chunks(outline.parameters).zip(numerators))
    };
    let group = |(columns, &class): (Vec<u32>, &usize)| {
        let places = Vec::from_iter(columns.iter().map(|&column| places[column as usize]));
        let mut common = lifted[class].denominator.clone();
        places.iter().flatten().for_each(|&place| common = common.lcm(&lifted[place].denominator));
        let mut denominator = poly(class, lifted[class].clone(), &common);
        if denominator.leading_sign() < 0 {
            (common, denominator) = (-common, -denominator);
        }
        let numerator = |place: Option<usize>| match place {
            Some(place) => poly(place, std::mem::take(&mut lifted[place]), &common),
            None => Poly::zero(outline.parameters),
        };
        Fractions { numerators: places.into_iter().map(numerator).collect(), denominator }
    };
    group_columns(groups).into_iter().zip(&outline.group_classes).map(group).collect()
}

fn agrees(found: &[Fractions], Witness { prime, point, values }: &Witness) -> bool {
    let modulus = Modulus::new((*prime).into());
    let point = Vec::from_iter(point.iter().map(|&value| u64::from(value)));
    let mut values = values.iter();
    found.iter().all(|Fractions { numerators, denominator }| {
        let scale = denominator.evaluate_modulo(&point, modulus);
        let is_right =
            |(poly, &value): (&Poly, &u32)| poly.evaluate_modulo(&point, modulus) == modulus.mul(scale, value.into());
        scale != 0 && numerators.iter().zip(values.by_ref()).all(is_right)
    })
}
