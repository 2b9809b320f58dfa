//! The paths from a solved member of the family to the target: one is tracked for each orbit.

use std::sync::Arc;

use premas_cluster::{Cancel, Cancelled, Executor, Job, Shared, Task};
use premas_numeric::Solution;
use serde::{Deserialize, Serialize};

use super::fibre::{Point, orbit};
use super::graph::Node;
use super::parametric::Parametric;
use crate::ends::{Care, Ends, job_size};
use crate::error::Error;
use crate::family::{Coefficients, Family, Route};
use crate::target::{Number, Target};
use crate::tracker::Path;

/// Solutions that the symmetries take to each other. They have consecutive numbers as paths.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Orbit {
    first: u64,
    point: Point,
    /// The element of the group that gives each from `point`.
    elements: Vec<u32>,
}

/// The line from a member to the target.
#[derive(Serialize, Deserialize)]
pub(super) struct Line {
    target: Target,
    family: Parametric,
    /// Each parameter at the target, and its slope.
    parameters: Vec<[Number; 2]>,
}

/// A member of the family with its solutions.
#[derive(Clone)]
pub(crate) struct Descent {
    line: Shared<Line>,
    orbits: Arc<[Orbit]>,
}

impl Descent {
    pub(super) fn new(target: &Target, family: &Parametric, node: &Node) -> Self {
        let mut next = 0;
        let numbered = |point: &Point| {
            let elements = orbit(point, &family.group);
            let first = next;
            next += elements.len() as u64;
            Orbit { first, point: point.clone(), elements }
        };
        let orbits = node.fibre.points.iter().map(numbered).collect();
        let parameters = family.at_target.iter().zip(&node.member).map(|(&end, &start)| [end, start - end]).collect();
        Self { line: Shared::new(Line { target: target.clone(), family: family.clone(), parameters }), orbits }
    }

    pub fn target(&self) -> &Target {
        &self.line.target
    }

    pub fn paths(&self) -> u64 {
        self.orbits.last().map_or(0, |last| last.first + last.elements.len() as u64)
    }

    /// How many of the paths are tracked.
    pub fn orbits(&self) -> u64 {
        self.orbits.len() as u64
    }

    fn orbits_of(&self, paths: &[u64]) -> Vec<&Orbit> {
        let orbit_of = |&path: &u64| &self.orbits[self.orbits.partition_point(|orbit| orbit.first <= path) - 1];
        let mut orbits = Vec::from_iter(paths.iter().map(orbit_of));
        orbits.dedup_by_key(|orbit| orbit.first);
        orbits
    }

    /// The paths, in rising order, with all their images.
    pub fn with_images(&self, paths: &[u64]) -> Vec<u64> {
        self.orbits_of(paths).iter().flat_map(|orbit| (orbit.first..).take(orbit.elements.len())).collect()
    }

    /// The ends of the orbits of these paths, or of all.
    pub fn track(&self, paths: Option<&[u64]>, care: Care, executor: &mut Executor) -> Result<Vec<Ends>, Error> {
        let orbits = paths.map_or_else(|| self.orbits.iter().collect(), |paths| self.orbits_of(paths));
        let mut rest = &orbits[..];
        let mut tasks = Vec::new();
        while !rest.is_empty() {
            // Certifying the images of a large orbit is work enough for a job with fewer paths.
            let size = job_size(rest.len() as u64, orbits.len() as u64) as usize;
            let (part, later) = rest.split_at(if rest[0].elements.len() > size { size.min(8) } else { size });
            tasks.push(Task { input: (part.iter().copied().cloned().collect(), care), cost: part.len() as f64 });
            rest = later;
        }
        Ok(executor.map::<Descend>(&self.line, tasks)?)
    }
}

pub(super) struct Descend;

impl Job for Descend {
    const KIND: &'static str = "monodromy-descent-2";
    type Context = Line;
    type Input = (Vec<Orbit>, Care);
    type Output = Ends;

    fn run(line: &Line, (orbits, care): Self::Input, cancel: &Cancel) -> Result<Ends, Cancelled> {
        let Line { target, family: parametric, parameters } = line;
        let coefficients = Coefficients::Parametric { map: &parametric.map, line: parameters };
        let family = Family { program: &parametric.program, coefficients };
        let path = |orbit: &Orbit| {
            (orbit.first, Path::new(orbit.point.iter().map(|x| x.lane(0)).collect(), 1.0, Route::straight()))
        };
        let paths = orbits.iter().map(path).collect();
        let mut ends = Ends::of(paths, family, target, &|point| parametric.completed(point), care, cancel)?;

        // The other paths of an orbit, each with its element of the group.
        let others =
            |first: u64| (first..).zip(&orbits[orbits.partition_point(|orbit| orbit.first < first)].elements).skip(1);
        // The images of a box's centre, and its radius.
        let images = |first: u64, solution: &Solution| {
            let (centre, radius) = target.tracked(&solution.point);
            let point = parametric.restricted(&centre);
            let image = |(path, &element): (u64, &u32)| {
                (path, parametric.completed(&parametric.group.image(element as usize, &point)))
            };
            (Vec::from_iter(others(first).map(image)), radius)
        };
        let failed = Vec::from_iter(ends.failed.iter().flat_map(|&first| others(first)).map(|other| other.0));
        ends.failed.extend(failed);
        for index in 0..ends.regular.len() {
            cancel.check()?;
            let (first, zero) = &ends.regular[index];
            for (path, point) in images(*first, &zero.solution).0 {
                match target.certify(&point, cancel).or_else(|| target.certify_on_balls(&point, cancel)) {
                    Some(zero) => ends.regular.push((path, zero)),
                    None => ends.failed.push(path),
                }
            }
        }
        for (first, estimate) in ends.singular.clone() {
            match estimate.map(|estimate| images(first, &estimate)) {
                Some((points, error)) => ends
                    .singular
                    .extend(points.into_iter().map(|(path, point)| (path, target.estimate(&point, error, cancel)))),
                None => ends.singular.extend(others(first).map(|other| (other.0, None))),
            }
        }
        cancel.check().map(|()| ends)
    }
}
