//! Robots and poses from files.

mod dh;
mod numbers;
mod poses;
mod urdf;

pub use dh::Convention;
pub use numbers::Numbers;
pub use poses::PoseRows;
use premas_algebra::Rational;
use premas_syntax::Source;

use crate::error::{Error, usage};
use crate::robot::Robot;

/// Finding a chain takes time in the square of this.
const MOST_JOINTS: usize = 2000;

/// Reads a URDF file, or a table in this convention. With a tolerance, every decimal with a point is uncertain.
pub fn read_robot(source: &Source, convention: Convention, tolerance: Option<Rational>) -> Result<Robot, Error> {
    let numbers = &mut Numbers::of_robot(tolerance);
    let robot = match source.text().trim_start().starts_with('<') {
        true if convention == Convention::Modified => {
            return usage("--modified is for tables, and this is a URDF file");
        }
        true => urdf::read(source, numbers)?,
        false => dh::read(source, convention, numbers)?,
    };
    match robot.joints.len() {
        0 => usage("the robot has no joint"),
        1..=MOST_JOINTS => Ok(robot),
        _ => usage(format!("the robot has more joints than the limit of {MOST_JOINTS}")),
    }
}
