//! All the paths of a start system, as jobs.
//!
//! Only one path ends at a regular zero. So where two boxes meet, a path has jumped, and both are tracked again with
//! more care, as are those that failed. A zero that was once certified is never given up.

use std::collections::{BTreeMap, BTreeSet};

use premas_cluster::Executor;
use premas_numeric::boxes::{hull, meeting_intervals, meeting_pairs};
use premas_numeric::{Solution, Solutions};
use serde::Serialize;

use crate::certify::Zero;
use crate::course::Course;
use crate::ends::Care;
use crate::{Error, Start, Target};

/// How many paths ended in each way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Fates {
    /// Paths that ended at a regular zero, each at its own.
    pub regular: u64,
    pub singular: u64,
    /// Paths that ended at a zero of the square system that a surplus equation excludes.
    pub excluded: u64,
    pub diverged: u64,
    /// Paths that were lost, or ended at another path's zero.
    pub failed: u64,
    /// Paths that were tracked more than once.
    pub repeated: u64,
    /// How many times a path went on in double-doubles.
    pub widened: u64,
}

/// The ends of a start system's paths.
pub struct Continuation<'a> {
    start: &'a Start,
    course: Course<'a>,
    /// The certified zeros in disjoint boxes, each with the path that ends there, unless that has since ended
    /// elsewhere.
    zeros: Vec<(Option<u64>, Zero)>,
    singular: BTreeMap<u64, Option<Solution>>,
    failed: BTreeSet<u64>,
    /// The paths whose zeros the failed ones met.
    met: BTreeSet<u64>,
    repeated: u64,
    widened: u64,
    recovered: u64,
}

impl<'a> Continuation<'a> {
    pub fn run(target: &Target, start: &'a Start, executor: &mut Executor) -> Result<Self, Error> {
        let mut courses = Course::all(target, start).into_iter();
        let mut run = Self::along(courses.next().expect("a start has a course"), start, executor)?;
        for course in courses {
            if !run.failed.is_empty() {
                run.absorb(Self::along(course, start, executor)?);
            }
        }
        Ok(run)
    }

    fn along(course: Course<'a>, start: &'a Start, executor: &mut Executor) -> Result<Self, Error> {
        let mut run = Self {
            start,
            course,
            zeros: Vec::new(),
            singular: BTreeMap::new(),
            failed: BTreeSet::new(),
            met: BTreeSet::new(),
            repeated: 0,
            widened: 0,
            recovered: 0,
        };
        run.track(None, Care::Usual, executor)?;
        for care in [Care::More, Care::Wide] {
            run.track(Some(run.failed.union(&run.met).copied().collect()), care, executor)?;
        }
        Ok(run)
    }

    /// Takes in the regular zeros that another run to the same target has found.
    pub fn absorb(&mut self, other: Continuation) {
        let known = self.regular().count();
        let projection = self.course.target().projection();
        let here = |(_, zero): (_, Zero)| (None, Zero { image: projection.image(&zero.solution), ..zero });
        self.zeros.extend(other.zeros.into_iter().map(here));
        self.remove_duplicates();
        self.recovered += (self.regular().count() - known) as u64;
    }

    pub fn target(&self) -> &Target {
        self.course.target()
    }

    pub fn start(&self) -> &Start {
        self.start
    }

    /// How many of the regular zeros only another run found.
    pub fn recovered(&self) -> u64 {
        self.recovered
    }

    /// For a system that is known to have this many regular zeros: while some are missing, the paths that did not end
    /// at one are followed further, as far as that takes under `work` products of words.
    pub fn search(&mut self, count: usize, work: u64, executor: &mut Executor) -> Result<(), Error> {
        for care in [Care::More, Care::Most] {
            let open = self.start.tracked(self.course.paths() - self.fates().regular + self.met.len() as u64);
            let cost = (open * care.cost()).saturating_mul(self.course.target().work_of_a_path());
            if self.regular().count() < count && cost <= work {
                let ended: BTreeSet<u64> = self.zeros.iter().filter_map(|zero| zero.0).collect();
                let is_open = |path: &u64| !ended.contains(path) || self.met.contains(path);
                self.track(Some((0..self.course.paths()).filter(is_open).collect()), care, executor)?;
            }
        }
        Ok(())
    }

    /// Tracks these paths again, in rising order, or all of them.
    fn track(&mut self, again: Option<Vec<u64>>, care: Care, executor: &mut Executor) -> Result<(), Error> {
        let again = again.map(|paths| self.course.with_images(paths));
        let total = again.as_ref().map_or(self.course.paths(), |paths| paths.len() as u64);
        if total == 0 {
            return Ok(());
        }
        if let Some(paths) = &again {
            let is_kept = |path: &u64| paths.binary_search(path).is_err();
            self.zeros.iter_mut().for_each(|zero| zero.0 = zero.0.filter(is_kept));
            self.singular.retain(|path, _| is_kept(path));
            self.failed.retain(is_kept);
            self.met.clear();
            self.repeated = self.repeated.max(total);
        }
        for ends in self.course.track(again.as_deref(), care, executor)? {
            self.zeros.extend(ends.regular.into_iter().map(|(path, zero)| (Some(path), zero)));
            self.singular.extend(ends.singular);
            self.failed.extend(ends.failed);
            self.widened += ends.widened;
        }
        self.remove_duplicates();
        tracing::debug!(?care, paths = total, fates = ?self.fates(), "tracked");
        Ok(())
    }

    fn remove_duplicates(&mut self) {
        let mut is_duplicate = vec![false; self.zeros.len()];
        let mut pairs = meeting_intervals(&Vec::from_iter(self.zeros.iter().map(|zero| zero.1.image)));
        pairs.retain(|&(a, b)| self.zeros[a].1.solution.overlaps(&self.zeros[b].1.solution));
        for (earlier, later) in pairs {
            if is_duplicate[earlier] || std::mem::replace(&mut is_duplicate[later], true) {
                continue;
            }
            match (self.zeros[earlier].0, self.zeros[later].0) {
                (Some(first), Some(second)) => {
                    self.met.insert(first);
                    self.failed.insert(second);
                }
                (first, second) => self.zeros[earlier].0 = first.or(second),
            }
        }
        let mut is_duplicate = is_duplicate.into_iter();
        self.zeros.retain(|_| is_duplicate.next() == Some(false));
    }

    /// The regular zeros of the square system that no surplus equation excludes, in disjoint boxes.
    pub fn regular(&self) -> impl Iterator<Item = &Solution> {
        self.zeros.iter().filter(|zero| !zero.1.is_spurious).map(|zero| &zero.1.solution)
    }

    /// Whether the square system has as many certified zeros as a root bound allows. Then it has no other.
    ///
    /// The bound also holds with any other constant terms, so it bounds the degree of the map `F`. By Zariski's
    /// connectedness theorem no fibre of a dominant map has more connected components than that, which excludes curves.
    pub fn meets_root_bound(&self) -> bool {
        !self.zeros.is_empty() && self.start.root_bound() == Some(self.zeros.len() as u64)
    }

    /// Estimates of the singular endpoints, with their numbers of paths as multiplicities. They may lie on curves; one
    /// with a single path does, and is left out.
    pub fn singular(&self) -> Vec<Solution> {
        let mut ends: Vec<Solution> = self.singular.values().flatten().cloned().collect();
        loop {
            let pairs = meeting_pairs(&Vec::from_iter(&ends));
            if pairs.is_empty() {
                break;
            }
            for (earlier, later) in pairs {
                if ends[earlier].multiplicity > 0 && ends[later].multiplicity > 0 {
                    ends[earlier].point = hull(&ends[earlier].point, &ends[later].point, 128);
                    ends[earlier].multiplicity += std::mem::take(&mut ends[later].multiplicity);
                }
            }
            ends.retain(|end| end.multiplicity > 0);
        }
        ends.retain(|end| end.multiplicity > 1);
        let all = Vec::from_iter(ends.iter().chain(self.regular().take(if ends.is_empty() { 0 } else { usize::MAX })));
        let hiding: BTreeSet<usize> = meeting_pairs(&all).into_iter().map(|pair| pair.0).collect();
        ends.into_iter().enumerate().filter(|(index, _)| !hiding.contains(index)).map(|entry| entry.1).collect()
    }

    pub fn fates(&self) -> Fates {
        let ended = |is_spurious| {
            self.zeros.iter().filter(|zero| zero.0.is_some() && zero.1.is_spurious == is_spurious).count()
        };
        let singular = self.singular.values().flatten().count();
        let [regular, singular, excluded, failed] =
            [ended(false), singular, ended(true) + self.singular.len() - singular, self.failed.len()]
                .map(|count| count as u64);
        let diverged = self.course.paths() - regular - singular - excluded - failed;
        Fates { regular, singular, excluded, diverged, failed, repeated: self.repeated, widened: self.widened }
    }

    /// The [regular](Continuation::regular) zeros and some others, in order.
    pub fn into_solutions(self, others: Vec<Solution>) -> Solutions {
        let regular =
            self.zeros.into_iter().filter(|zero| !zero.1.is_spurious).map(|(_, zero)| (zero.key, zero.solution));
        Solutions::of_keyed(regular.chain(others.into_iter().map(|other| (other.sort_key(), other))).collect())
    }

    /// The target with its regular zeros, as the start of a parameter homotopy.
    pub fn as_start(&self, seed: u64) -> Start {
        Start::from_zeros(
            self.course.target().terms(),
            self.zeros.iter().map(|zero| zero.1.point.clone()).collect(),
            seed,
        )
    }
}
