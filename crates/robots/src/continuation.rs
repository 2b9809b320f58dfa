//! Following joints in doubles, from pose to pose and within a family. It sorts solutions, and proves nothing.

use premas_numeric::enclosure::{dot, inverse};

use crate::arm::Arm;
use crate::configuration::Configuration;
use crate::kinematics::{Kinematics, Target, difference};
use crate::pose::Pose;

/// The longest step of all joints together.
pub(crate) const STEP: f64 = 0.1;
/// Added to `JᵀJ`, so that a singular value below its root counts as 0.
const DAMPING: f64 = 1e-12;

pub struct Tracker(Kinematics<f64>);

/// The equations at one configuration, with `(JᵀJ + λ)⁻¹`.
struct Local {
    values: Vec<f64>,
    jacobian: Vec<f64>,
    normal: Vec<f64>,
}

pub(crate) fn length(vector: &[f64]) -> f64 {
    dot(vector, vector).sqrt()
}

fn times(matrix: &[f64], vector: &[f64]) -> Vec<f64> {
    matrix.chunks_exact(vector.len()).map(|row| dot(row, vector)).collect()
}

impl Tracker {
    pub fn new(arm: &Arm) -> Self {
        Self(Kinematics::new(arm, 53))
    }

    pub(crate) fn target(&self, pose: &Pose) -> Target<f64> {
        self.0.target(pose)
    }

    /// The joints in the arm's unit.
    pub(crate) fn point(&self, configuration: &Configuration) -> Vec<f64> {
        configuration.joints.iter().enumerate().map(|(joint, value)| value.to_f64() / self.0.scale(joint)).collect()
    }

    /// The shortest way from one point to another.
    pub(crate) fn way(&self, from: &[f64], to: &[f64]) -> Vec<f64> {
        self.0.kinds.iter().zip(from.iter().zip(to)).map(|(&kind, (from, to))| difference(kind, *to, *from)).collect()
    }

    fn local(&self, point: &[f64], target: &Target<f64>, damping: impl Fn(&[f64]) -> f64) -> Option<Local> {
        let (local, n) = (self.0.linearize(point, target), point.len());
        let (column, damping) = (|j: usize| local.jacobian[j..].iter().step_by(n), DAMPING + damping(&local.values));
        let entry = |index: usize| {
            dot(column(index / n), column(index % n)) + if index / n == index % n { damping } else { 0.0 }
        };
        let normal = inverse(&Vec::from_iter((0..n * n).map(entry)), n)?;
        Some(Local { values: local.values, jacobian: local.jacobian, normal })
    }

    /// One step of Gauss and Newton towards these values of the equations. Gives its length.
    fn correct(point: &mut [f64], local: &Local, due: impl Fn(usize) -> f64) -> f64 {
        let (n, misses) =
            (point.len(), Vec::from_iter(local.values.iter().enumerate().map(|(row, value)| value - due(row))));
        let gradient: Vec<f64> = (0..n).map(|j| dot(local.jacobian[j..].iter().step_by(n), &misses)).collect();
        let step = times(&local.normal, &gradient);
        point.iter_mut().zip(&step).for_each(|(value, step)| *value -= step);
        length(&step)
    }

    /// The length of each row of the Jacobian's inverse, or 10⁶ where that is more.
    pub(crate) fn rates(&self, point: &[f64], target: &Target<f64>) -> Vec<f64> {
        let normal =
            self.local(point, target, |_| 0.0).map_or(vec![1.0 / DAMPING; point.len().pow(2)], |local| local.normal);
        normal.iter().step_by(point.len() + 1).map(|square| square.abs().sqrt()).collect()
    }

    /// Where the joints go as the tip moves straight to the target; `None` if they cannot follow it.
    pub(crate) fn follow(&self, mut point: Vec<f64>, target: &Target<f64>) -> Option<Vec<f64>> {
        const MOST_STEPS: usize = 400;
        let start = self.0.linearize(&point, target);
        let (mut left, mut share) = (1.0f64, 1.0f64);
        for _ in (0..MOST_STEPS).take_while(|_| start.trace > 1.0 || target.conditions == 3) {
            let (mut trial, goal) = (point.clone(), (left - share).max(0.0));
            let mut step = || {
                self.local(&trial, target, |_| 0.0)
                    .map(|local| Self::correct(&mut trial, &local, |row| goal * start.values[row]))
            };
            let (first, second, third) = (step()?, step()?, step()?);
            if first > 3.0 * STEP || second > 0.2 * first + 1e-9 || third > 0.1 * second + 1e-9 {
                share = Some(share / 2.0).filter(|&share| share > 1e-7)?;
            } else if goal == 0.0 {
                return Some(trial);
            } else {
                (point, left, share) = (trial, goal, 1.5 * share);
            }
        }
        None
    }

    /// The solution that one step leads to, along the part of `direction` that keeps the tip still.
    pub(crate) fn slide(&self, point: &[f64], direction: &[f64], step: f64, target: &Target<f64>) -> Option<Vec<f64>> {
        let tangent = times(&self.local(point, target, |_| 0.0)?.normal, direction);
        let size = Some(length(&tangent)).filter(|&size| size * DAMPING > 1e-3 * length(direction))?;
        let mut next: Vec<f64> = point.iter().zip(&tangent).map(|(value, slope)| value + step * slope / size).collect();
        for _ in 0..30 {
            // Levenberg and Marquardt's damping, with which the steps converge on a set that is no point.
            let local = self.local(&next, target, |values| dot(values, values))?;
            if length(&local.values) < 1e-11 {
                return Some(next).filter(|next| length(&self.way(point, next)) > 0.3 * step);
            }
            Self::correct(&mut next, &local, |_| 0.0);
        }
        None
    }
}
