//! What `ik` is asked, and what it gives.

use premas_algebra::DEFAULT_SEED;

use crate::{Arm, Ball, Trust};

const BITS: u32 = 128;
/// Enough that printing a long prismatic joint adds nothing to its radius.
const DIGITS: u32 = 18;

/// The options of [`ik`](crate::ik) and [`ik_path`](crate::ik_path).
#[derive(Clone, Debug, PartialEq)]
pub struct IkOptions {
    /// A value for each joint, or none. Solutions are sorted by their distance from it, and take the whole turns nearest to it.
    pub near: Vec<f64>,
    /// Only the solutions within the joints' limits.
    pub within_limits: bool,
    /// Prove the list complete, or fail with [`ErrorKind::Limit`](crate::ErrorKind::Limit).
    pub certify: bool,
    /// The seed of primes, where the general solver is needed.
    pub seed: u64,
}

impl Default for IkOptions {
    fn default() -> Self {
        Self { near: Vec::new(), within_limits: false, certify: false, seed: DEFAULT_SEED }
    }
}

/// Joint values that reach a pose.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Configuration {
    /// From the base. An angle has the whole turns that bring it within its limits, if any do.
    pub joints: Vec<Ball>,
    /// Whether every joint is within its limits.
    pub within_limits: bool,
    /// About the most that a joint moves for a unit of the tip's motion, in radians and the longest link's length.
    pub condition: f64,
    /// At or near a singularity, the joints that move together while the tip stays.
    pub coupled: Vec<String>,
    /// Of the family of solutions that this is one member of; 0 for an isolated solution.
    pub dimension: usize,
    /// How many solutions meet here.
    pub multiplicity: usize,
}

/// The answer of [`ik`](crate::ik).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Configurations {
    /// The free joints, from the base.
    pub variables: Vec<String>,
    /// The isolated solutions, and one member of each family.
    pub solutions: Vec<Configuration>,
    /// How many more there are outside the limits, if only those within were asked for.
    pub left_out: usize,
    /// False at a pose with infinitely many complex solutions, where a small family might be missed.
    pub is_complete: bool,
    /// What it rests on.
    pub trust: Trust,
    /// What may be a slip in the question.
    pub warnings: Vec<String>,
    pub(crate) degrees: bool,
    pub(crate) lacks_joints: bool,
}

pub(super) fn shown(value: &premas_algebra::Ball, is_in_degrees: bool) -> Ball {
    let in_degrees =
        || value.mul(&premas_algebra::Ball::from_f64(180.0), BITS).div(&premas_algebra::Ball::pi(BITS), BITS);
    Ball { inner: if is_in_degrees { in_degrees() } else { value.clone() }, digits: DIGITS }
}

impl Configuration {
    pub(super) fn new(arm: &Arm, found: &premas_robots::Configuration) -> Self {
        Self {
            joints: found
                .joints
                .iter()
                .enumerate()
                .map(|(joint, value)| shown(value, arm.is_in_degrees(joint)))
                .collect(),
            within_limits: found.is_within_limits(&arm.inner),
            condition: found.condition,
            coupled: found.coupled.iter().map(|&joint| arm.inner.joints[joint].name.clone()).collect(),
            dimension: found.dimension,
            multiplicity: found.multiplicity,
        }
    }
}
