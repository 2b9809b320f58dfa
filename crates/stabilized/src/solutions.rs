//! Solutions on approximate numbers, with what they rest on.

use premas_numeric::{Solution, Solutions};

use crate::Report;
use crate::roots::Roots;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StableSolutions {
    /// With uncertain coefficients a multiplicity counts the solutions in a box, which may part within it, and a box
    /// that meets real space without being marked real holds solutions that may or may not be real.
    pub solutions: Solutions,
    /// For each box, whether it is shown to hold its solutions, for every value of the uncertain coefficients.
    /// If not, and unless the report says `approximate` or overdetermined, it holds them for the centres of the ranges.
    pub verified: Vec<bool>,
    pub report: Report,
}

impl StableSolutions {
    pub(crate) fn of_dimension(dimension: i32, report: Report) -> Self {
        Self { solutions: Solutions::of_dimension(dimension), verified: Vec::new(), report }
    }

    pub(crate) fn finite(verified: Vec<Solution>, unverified: Vec<Solution>, report: Report) -> Self {
        let solutions = Solutions::finite([&verified[..], &unverified].concat());
        let verified = solutions.solutions.iter().map(|solution| !unverified.contains(solution)).collect();
        Self { solutions, verified, report }
    }

    pub(crate) fn new(roots: Roots, report: Report) -> Self {
        match roots {
            Roots::Dimension(dimension) => Self::of_dimension(dimension, report),
            Roots::Points(points) if report.approximate => Self::finite(Vec::new(), points, report),
            Roots::Points(points) => Self::finite(points, Vec::new(), report),
            Roots::Clusters { .. } => unreachable!("only a strict run over the ranges gives clusters"),
        }
    }
}
