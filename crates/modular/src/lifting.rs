//! Rational numbers from their residues.
//!
//! The numbers of a group are lifted in turn, each after multiplication by the common denominator of those before it.
//! Most are then integers, which take half as many primes as fractions do.

use premas_algebra::{Integer, Rational, Remaindering};
use premas_cluster::{Cancel, Cancelled};
use serde::{Deserialize, Serialize};

use crate::Words;

/// A number is accepted when it is this many bits shorter than the modulus: a wrong one is as short with a
/// probability of about `2^-MARGIN`. The spare bits do the work of checking against more than two fresh primes.
pub(crate) const MARGIN: u64 = 80;

/// Up to this length a reconstruction costs little, and more lengths of the denominator are tried.
const SHORT_BITS: u64 = 4096;

/// Consecutive numbers that tend to share their denominators.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub length: usize,
    /// An earlier group whose common denominator is a good start.
    pub after: Option<usize>,
}

/// A group's numbers over a common denominator.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Lifted {
    pub numerators: Vec<Integer>,
    pub denominator: Integer,
}

/// Collects the residues of a list of rationals until they determine the rationals.
pub struct Lifter {
    groups: Vec<Group>,
    primes: Vec<u64>,
    residues: Vec<Words>,
    modulus: Integer,
    /// How many primes the last attempt had.
    attempted: usize,
    /// The finished groups, and then the one in progress.
    lifted: Vec<Lifted>,
    /// Where the denominator of the group in progress grew, and by what factor.
    growth: Vec<(usize, Integer)>,
    /// How many numbers have been lifted in all.
    position: usize,
    margin: u64,
    /// How many primes each finished group took.
    primes_taken: Vec<usize>,
}

impl Lifter {
    pub fn new(groups: Vec<Group>) -> Self {
        let modulus = Integer::one();
        let margin = MARGIN;
        Self {
            groups,
            primes: Vec::new(),
            residues: Vec::new(),
            modulus,
            attempted: 0,
            lifted: Vec::new(),
            growth: Vec::new(),
            position: 0,
            margin,
            primes_taken: Vec::new(),
        }
    }

    /// A lifter for one group, whose common denominator is known to be a multiple of `denominator`.
    pub fn over(length: usize, denominator: Integer) -> Self {
        let lifted = vec![Lifted { numerators: Vec::new(), denominator }];
        Self { lifted, ..Self::new(vec![Group { length, after: None }]) }
    }

    /// Accepts a number that is so many bits shorter than the modulus. Under the usual 80, the result needs a check.
    pub fn with_margin(self, margin: u64) -> Self {
        Self { margin, ..self }
    }

    /// How many primes each finished group took.
    pub fn primes_taken(&self) -> &[usize] {
        &self.primes_taken
    }

    /// Adds the residues of all the numbers, group after group. A prime that has come before is passed over.
    pub fn push(&mut self, prime: u32, residues: Words) {
        if self.primes.contains(&prime.into()) {
            return;
        }
        self.modulus *= &Integer::from(u64::from(prime));
        self.primes.push(prime.into());
        self.residues.push(residues);
    }

    pub fn primes(&self) -> usize {
        self.primes.len()
    }

    /// Goes on as far as the primes allow, and gives the groups once all are lifted. Cheap to call after every prime.
    pub fn attempt(&mut self, cancel: &Cancel) -> Result<Option<Vec<Lifted>>, Cancelled> {
        if self.primes.len() <= self.attempted + self.attempted / 32 || self.modulus.bits() < self.margin + 8 {
            return Ok(None);
        }
        self.attempted = self.primes.len();
        let mut remaindering = Remaindering::new(&self.primes);
        for index in self.lifted.len().saturating_sub(1)..self.groups.len() {
            if index == self.lifted.len() {
                let denominator =
                    self.groups[index].after.map_or(Integer::one(), |g| self.lifted[g].denominator.clone());
                self.lifted.push(Lifted { numerators: Vec::new(), denominator });
            }
            if !self.advance(index, &mut remaindering, cancel)? {
                return Ok(None);
            }
            self.primes_taken.push(self.primes.len());
        }
        Ok(Some(std::mem::take(&mut self.lifted)))
    }

    /// Whether the group in progress could be finished.
    fn advance(&mut self, index: usize, remaindering: &mut Remaindering, cancel: &Cancel) -> Result<bool, Cancelled> {
        let group = &mut self.lifted[index];
        let mut scales = remaindering.residues(&group.denominator);
        let mut scaled = Vec::new();
        while group.numerators.len() < self.groups[index].length {
            cancel.spend(self.primes.len() as u64 * 20)?;
            scaled.clear();
            let residues = self.residues.iter().map(|residues| u64::from(residues.get(self.position)));
            scaled.extend(
                residues.zip(&scales).zip(&self.primes).map(|((residue, scale), prime)| residue * scale % prime),
            );
            let mut value = remaindering.combine(&scaled);
            if value.bits() + self.margin > self.modulus.bits() {
                let Some(fraction) = reconstruct(&value, &self.modulus, self.margin) else { return Ok(false) };
                group.denominator *= fraction.denominator();
                scales = remaindering.residues(&group.denominator);
                self.growth.push((group.numerators.len(), fraction.denominator().clone()));
                value = fraction.numerator().clone();
            }
            group.numerators.push(value);
            self.position += 1;
        }
        let mut factor = Integer::one();
        while let Some((end, growth)) = self.growth.pop() {
            factor *= &growth;
            let start = self.growth.last().map_or(0, |earlier| earlier.0);
            group.numerators[start..end].iter_mut().for_each(|numerator| *numerator *= &factor);
        }
        Ok(true)
    }
}

/// A fraction with this residue that is shorter than the modulus by the margin, trying short denominators first.
fn reconstruct(residue: &Integer, modulus: &Integer, margin: u64) -> Option<Rational> {
    let room = modulus.bits() - margin;
    let lengths = [64, 16, 8, 4, 2].map(|share| room / share);
    let lengths = lengths.into_iter().filter(|&bits| bits >= 32 || bits == room / 2);
    let further = [3, 5, 6, 7].map(|eighths| room * eighths / 8).into_iter().filter(|_| room <= SHORT_BITS);
    let mut lengths = lengths.chain(further);
    lengths.find_map(|bits| Rational::from_residue(residue, modulus, room - bits, bits))
}

#[cfg(test)]
mod tests {
    use premas_algebra::trials;
    use premas_algebra::{Modulus, Rng};

    use super::*;
    use crate::Primes;

    #[test]
    fn random_fractions_come_back() {
        let mut rng = Rng::new(8);
        for round in 0..trials(30) {
            let mut integer = |most: u64| {
                let limbs: Vec<u64> = (0..=rng.below(most)).map(|_| rng.next_u64() | 1).collect();
                Integer::from_limbs(rng.below(2) == 0, &limbs)
            };
            let numbers: Vec<_> = (0..9).map(|_| Rational::new(integer(1 + round), integer(1 + round % 5))).collect();
            let groups = [(4, None), (0, None), (5, Some(0))].map(|(length, after)| Group { length, after });
            let mut lifter = Lifter::new(groups.to_vec());
            let mut primes = Primes::new(round);
            let lifted = loop {
                let prime = primes.single();
                let residue = |number| Modulus::new(prime.into()).of_rational(number).unwrap() as u32;
                lifter.push(prime, numbers.iter().map(residue).collect());
                if let Some(lifted) = lifter.attempt(&Cancel::never()).unwrap() {
                    break lifted;
                }
            };
            let fractions = lifted.iter().flat_map(|group| {
                group.numerators.iter().map(|numerator| Rational::new(numerator.clone(), group.denominator.clone()))
            });
            assert_eq!(fractions.collect::<Vec<_>>(), numbers);
        }
    }
}
