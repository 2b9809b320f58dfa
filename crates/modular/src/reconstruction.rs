//! Lifting a long answer on the workers.
//!
//! The master lifts a sample of the groups as the primes come. That tells when they are enough, and most of each
//! sampled denominator. The groups then go out as jobs. One that fails waits for more primes, so the sample decides nothing.
//! The master reads neither the other residues nor the numbers that come back: it only passes their bytes on.

use premas_algebra::Integer;
use premas_cluster::{Cancel, Cancelled, Deferred, Error, Executor, Job, Lookahead, Shared, Task};
use serde::{Deserialize, Serialize};

use crate::lifting::{Group, Lifted, Lifter, MARGIN};
use crate::words::Words;

/// For each of some primes, the plain residues of all the numbers, group after group.
pub type PrimeImages = Vec<(u32, Words)>;

/// When the primes count as enough.
#[derive(Clone, Copy, Debug)]
pub struct Sampling {
    /// As for [`Lifter::with_margin`].
    pub margin: u64,
    /// A sample has this many numbers from the start of a group, where the denominator grows most, and as many from the
    /// rest.
    pub sampled: usize,
    /// Only about so many groups have a sample, at even distances. Each stands for those before it, so this suits groups
    /// that grow.
    pub groups: usize,
    /// The other numbers may be this much longer than the sample's.
    pub spare_bits: u64,
    /// With fewer numbers in all, the master lifts them itself.
    pub least_numbers: usize,
}

impl Default for Sampling {
    fn default() -> Self {
        Self { margin: MARGIN, sampled: 6, groups: 24, spare_bits: 64, least_numbers: 4096 }
    }
}

/// A long group has a larger sample: one number out of this many.
const NUMBERS_PER_SAMPLED: usize = 256;

/// A job takes groups until it has this many residues.
const RESIDUES_PER_JOB: usize = 200_000;

/// A group's numbers, which stay encoded until they are read.
#[derive(Clone, Serialize, Deserialize)]
pub struct LiftedGroup {
    /// The bits of all the fractions, before any cancels.
    pub bits: u64,
    pub numbers: Deferred<Lifted>,
}

impl From<Lifted> for LiftedGroup {
    fn from(lifted: Lifted) -> Self {
        let bits = lifted.numerators.iter().map(|numerator| numerator.bits() + lifted.denominator.bits()).sum();
        Self { bits, numbers: lifted.into() }
    }
}

/// A group's residues.
#[derive(Serialize, Deserialize)]
pub(crate) struct Unlifted {
    length: usize,
    images: PrimeImages,
    denominator: Integer,
    margin: u64,
}

pub(crate) struct Reconstruct;

impl Job for Reconstruct {
    const KIND: &'static str = "modular.reconstruct-2";
    const IS_STORED: bool = false;
    type Context = ();
    type Input = Vec<Unlifted>;
    type Output = Vec<Option<LiftedGroup>>;

    fn run((): &(), groups: Vec<Unlifted>, cancel: &Cancel) -> Result<Self::Output, Cancelled> {
        let lift = |Unlifted { length, images, denominator, margin }| {
            let mut lifter = Lifter::over(length, denominator).with_margin(margin);
            images.into_iter().for_each(|(prime, residues)| lifter.push(prime, residues));
            Ok(lifter.attempt(cancel)?.and_then(|mut lifted| lifted.pop()).map(LiftedGroup::from))
        };
        groups.into_iter().map(lift).collect()
    }
}

/// Where a group's numbers are among all, and what is known of it.
struct Progress {
    places: std::ops::Range<usize>,
    /// The common denominator of the group's sample.
    denominator: Integer,
    /// How many primes to try next.
    primes: usize,
    whole: Option<LiftedGroup>,
}

/// Collects residues, as a [`Lifter`] does, and has jobs lift them.
pub struct Reconstruction {
    margin: u64,
    groups: Vec<Group>,
    /// The places of the sampled numbers, unless all are.
    sample: Option<Vec<usize>>,
    lifter: Lifter,
    /// All residues, which are kept only if the lifter has just a sample of them.
    residues: PrimeImages,
    /// Empty until the sample is lifted.
    progress: Vec<Progress>,
    /// How many primes are needed before jobs are tried again.
    wanted: usize,
}

impl Reconstruction {
    pub fn new(groups: Vec<Group>, sampling: Sampling, workers: usize) -> Self {
        let Sampling { margin, sampled: count, groups: most_groups, spare_bits, least_numbers } = sampling;
        let lifter = Lifter::new(groups.clone()).with_margin(margin);
        let mut own = Self { margin, lifter, groups, sample: None, residues: vec![], progress: vec![], wanted: 0 };
        if workers > 1 && own.groups.iter().map(|group| group.length).sum::<usize>() >= least_numbers {
            let mut sample = Vec::new();
            let mut sampled = Vec::new();
            let mut start = 0;
            for (index, &Group { length, after }) in own.groups.iter().enumerate() {
                // A group from whose denominator a later one starts is lifted whole.
                let is_whole = own.groups.iter().any(|later| later.after == Some(index));
                let count = count.max(length / NUMBERS_PER_SAMPLED);
                let has_sample = (own.groups.len() - 1 - index).is_multiple_of(own.groups.len().div_ceil(most_groups));
                let is_sampled = |place: &usize| {
                    is_whole
                        || has_sample && (*place < count || (length - 1 - place).is_multiple_of(length.div_ceil(count)))
                };
                let before = sample.len();
                sample.extend((0..length).filter(is_sampled).map(|place| start + place));
                sampled.push(Group { length: sample.len() - before, after });
                start += length;
            }
            (own.sample, own.lifter) = (Some(sample), Lifter::new(sampled).with_margin(margin + spare_bits));
        }
        own
    }

    pub fn primes(&self) -> usize {
        self.lifter.primes()
    }

    /// Takes in a batch. True if the primes now seem enough.
    pub fn add(&mut self, batch: PrimeImages, cancel: &Cancel) -> Result<bool, Cancelled> {
        for (prime, residues) in batch {
            let Some(sample) = &self.sample else {
                self.lifter.push(prime, residues);
                continue;
            };
            self.lifter.push(prime, sample.iter().map(|&place| residues.get(place)).collect());
            if self.residues.len() < self.lifter.primes() {
                self.residues.push((prime, residues));
            }
        }
        if self.progress.is_empty()
            && let Some(lifted) = self.lifter.attempt(cancel)?
        {
            let mut taken = self.lifter.primes_taken().to_vec();
            for index in (1..taken.len()).rev().filter(|index| lifted[index - 1].numerators.is_empty()) {
                taken[index - 1] = taken[index];
            }
            let mut end = 0;
            for ((group, lifted), primes) in self.groups.iter().zip(lifted).zip(taken) {
                end += group.length;
                let denominator = lifted.denominator.clone();
                let whole = (lifted.numerators.len() == group.length).then(|| lifted.into());
                self.progress.push(Progress { places: end - group.length..end, denominator, primes, whole });
            }
        }
        Ok(!self.progress.is_empty() && self.primes() >= self.wanted)
    }

    /// All groups, unless one needs more primes after all.
    pub fn finish(&mut self, executor: &mut Executor) -> Result<Option<Vec<LiftedGroup>>, Error> {
        self.run_jobs(false, executor)?;
        self.run_jobs(true, executor)?;
        self.wanted = self.primes() + self.primes() / 16 + 1;
        let is_whole = self.progress.iter().all(|group| group.whole.is_some());
        Ok(is_whole.then(|| self.progress.drain(..).filter_map(|group| group.whole).collect()))
    }

    /// The first try of a group has the primes that its sample took, and later ones have all.
    fn run_jobs(&mut self, with_all: bool, executor: &mut Executor) -> Result<(), Error> {
        let all = self.primes();
        let mut jobs = Vec::<Vec<usize>>::new();
        let mut size = RESIDUES_PER_JOB;
        for (index, group) in self.progress.iter_mut().enumerate() {
            if group.whole.is_some() || if with_all { group.primes == all } else { self.wanted > 0 } {
                continue;
            }
            group.primes = if with_all { all } else { group.primes };
            if size >= RESIDUES_PER_JOB {
                size = 0;
                jobs.push(Vec::new());
            }
            size += group.places.len() * group.primes;
            jobs.last_mut().expect("there is a job").push(index);
        }
        let unlifted = |&index: &usize| {
            let Progress { places, denominator, primes, .. } = &self.progress[index];
            let images = self.residues[..*primes].iter().map(|(prime, all)| (*prime, all.slice(places.clone())));
            let denominator = denominator.clone();
            Unlifted { length: places.len(), images: images.collect(), denominator, margin: self.margin }
        };
        let tasks = jobs.iter().map(|indices| Task { input: indices.iter().map(unlifted).collect(), cost: 1.0 });
        // The results are kept in any case, and a job that waits holds no residues of its own.
        let lookahead = Lookahead::of_stream(executor.workers(), RESIDUES_PER_JOB);
        let mut results = executor.speculate::<Reconstruct>(&Shared::new(()), tasks, lookahead);
        let mut found = Vec::new();
        while let Some(lifted) = results.next_result()? {
            found.extend(lifted);
        }
        drop(results);
        for (&index, lifted) in jobs.iter().flatten().zip(found) {
            self.progress[index].whole = lifted;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use premas_algebra::{Modulus, Rational, Rng, trials};

    use super::*;
    use crate::Primes;

    /// The samples are so small that groups often need more primes than they did.
    #[test]
    fn jobs_lift_what_a_sample_misjudges() {
        let mut rng = Rng::new(4);
        let executor = &mut Executor::inline();
        for round in 0..trials(30) {
            let mut integer = |most: u64| {
                let limbs: Vec<u64> = (0..=rng.below(most)).map(|_| rng.next_u64() | 1).collect();
                Integer::from_limbs(rng.below(2) == 0, &limbs)
            };
            let numbers: Vec<_> = (0..20).map(|_| Rational::new(integer(1 + round), integer(2))).collect();
            let groups = [(5, None), (8, Some(0)), (7, None)].map(|(length, after)| Group { length, after });
            let sampling = Sampling {
                sampled: 1,
                groups: 1 + round as usize % 3,
                spare_bits: 0,
                least_numbers: 8,
                ..Sampling::default()
            };
            let mut reconstruction = Reconstruction::new(groups.to_vec(), sampling, 2);
            let mut primes = Primes::new(round);
            let lifted = loop {
                let prime = primes.single();
                let residue = |number| Modulus::new(prime.into()).of_rational(number).unwrap() as u32;
                if reconstruction.add(vec![(prime, numbers.iter().map(residue).collect())], &Cancel::never()).unwrap()
                    && let Some(lifted) = reconstruction.finish(executor).unwrap()
                {
                    break lifted;
                }
            };
            let fractions = lifted.iter().map(|group| &*group.numbers).flat_map(|group| {
                group.numerators.iter().map(|numerator| Rational::new(numerator.clone(), group.denominator.clone()))
            });
            assert_eq!(fractions.collect::<Vec<_>>(), numbers);
        }
    }
}
