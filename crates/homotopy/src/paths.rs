//! The job that tracks some paths from their start, and says how each ended.

use premas_cluster::{Cancel, Cancelled, Job};
use premas_numeric::fast::Program;
use serde::{Deserialize, Serialize};

use crate::ends::{Care, Ends};
use crate::family::{Coefficients, Family, Route};
use crate::options::TrackerOptions;
use crate::start::{Origin, Origins, Start};
use crate::target::{Number, Target};
use crate::tracker::{End, Path, track};

/// Where a polyhedral path starts: the terms outside its cell are then below `e^−time`.
const TORIC_TIME: f64 = 16.0;

/// The straight line from a start system to the target.
#[derive(Serialize, Deserialize)]
pub(crate) struct Homotopy {
    pub target: Target,
    origins: Origins,
    program: Program,
    start: Vec<Number>,
    end: Vec<Number>,
    slope: Vec<Number>,
}

impl Homotopy {
    pub fn new(target: &Target, from: &Start) -> Self {
        let mut supports = Vec::new();
        let mut start = Vec::new();
        let mut end = Vec::new();
        for (mut terms, first) in target.terms().into_iter().zip(&from.terms) {
            for monomial in first.keys() {
                terms.entry(monomial.clone()).or_default();
            }
            start.extend(terms.keys().map(|monomial| first.get(monomial).copied().unwrap_or_default()));
            end.extend(terms.values());
            supports.push(terms.into_keys().collect());
        }
        let is_as_target = supports == target.supports;
        let slope = start.iter().zip(&end).map(|(&start, &end)| start - end).collect();
        Self {
            target: target.clone(),
            origins: from.origins.clone(),
            program: if is_as_target { target.scaled.program.clone() } else { Program::new(&supports) },
            start,
            end,
            slope,
        }
    }

    fn linear(&self) -> Family<'_> {
        Family { program: &self.program, coefficients: Coefficients::Linear { end: &self.end, slope: &self.slope } }
    }

    /// The zeros of the start system; `None` where one was lost on its way from a cell.
    fn start_points(&self, origins: &[Origin], care: Care, cancel: &Cancel) -> Result<Vec<Option<Path>>, Cancelled> {
        let begin = |point| Path::new(point, 1.0, Route::straight());
        let mut toric = Vec::new();
        let mut points = Vec::new();
        for origin in origins {
            match self.origins.points(origin) {
                (found, Some(weights)) => toric.extend(
                    found.into_iter().map(|point| Path::new(point, TORIC_TIME, Route::Weights(weights.clone()))),
                ),
                (found, None) => points.extend(found.into_iter().map(begin).map(Some)),
            }
        }
        let family = Family { program: &self.program, coefficients: Coefficients::Toric { end: &self.start } };
        let options = TrackerOptions { least_time: 0.0, diverged_size: f64::INFINITY, ..care.options() };
        track(family, &mut Vec::from_iter(&mut toric), options, cancel)?;
        points.extend(toric.into_iter().map(|path| (path.end == End::Reached).then(|| begin(path.endpoint))));
        Ok(points)
    }
}

pub(crate) struct TrackPaths;

impl Job for TrackPaths {
    const KIND: &'static str = "homotopy-paths-3";
    type Context = Homotopy;
    type Input = (Vec<Origin>, Care);
    type Output = Ends;

    fn run(homotopy: &Homotopy, (origins, care): Self::Input, cancel: &Cancel) -> Result<Ends, Cancelled> {
        let mut lost = Vec::new();
        let mut open = Vec::new();
        let numbers = origins.iter().flat_map(|origin| origin.paths.clone());
        for (number, path) in numbers.zip(homotopy.start_points(&origins, care, cancel)?) {
            match path {
                Some(path) => open.push((number, path)),
                None => lost.push(number),
            }
        }
        let mut ends = Ends::of(open, homotopy.linear(), &homotopy.target, &<[Number]>::to_vec, care, cancel)?;
        ends.failed.splice(..0, lost);
        Ok(ends)
    }
}
