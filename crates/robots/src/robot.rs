//! A robot as its file describes it: a tree of links and joints.

use premas_algebra::Constant;
use serde::{Deserialize, Serialize};

use crate::frame::{Placement, Vector};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Revolute,
    Prismatic,
}

#[derive(Clone, Debug)]
pub(crate) enum Mobility {
    Fixed,
    /// About or along a unit vector.
    Moves(Kind, Vector<Constant>),
    /// A type, such as `planar`, that has no one axis.
    Other(String),
}

/// `multiplier·leader + offset`.
#[derive(Clone, Debug)]
pub(crate) struct Mimic {
    pub leader: String,
    pub multiplier: Constant,
    pub offset: Constant,
}

/// The child's frame is the parent's times `before`, the joint's motion and `after`.
#[derive(Clone, Debug)]
pub(crate) struct Joint {
    pub name: String,
    pub parent: String,
    pub child: String,
    pub before: Vec<Placement>,
    pub mobility: Mobility,
    pub after: Vec<Placement>,
    pub limits: [f64; 2],
    pub mimic: Option<Mimic>,
}

pub(crate) const NO_LIMITS: [f64; 2] = [f64::NEG_INFINITY, f64::INFINITY];

/// No two joints share a name or a child.
#[derive(Clone, Debug)]
pub struct Robot {
    pub(crate) joints: Vec<Joint>,
}

impl Robot {
    pub(crate) fn joint(&self, name: &str) -> Option<&Joint> {
        self.joints.iter().find(|joint| joint.name == name)
    }

    pub(crate) fn has_link(&self, link: &str) -> bool {
        self.joints.iter().any(|joint| joint.parent == link || joint.child == link)
    }

    /// The joints from the root down to a link; `None` if they go round in a circle.
    pub(crate) fn ancestry<'a>(&'a self, mut link: &'a str) -> Option<Vec<&'a Joint>> {
        let mut joints = Vec::new();
        while let Some(joint) = self.joints.iter().find(|joint| joint.child == link) {
            (joints.len() < self.joints.len()).then(|| joints.push(joint))?;
            link = &joint.parent;
        }
        joints.reverse();
        Some(joints)
    }

    pub(crate) fn leaves(&self) -> impl Iterator<Item = &str> {
        let children = self.joints.iter().map(|joint| joint.child.as_str());
        children.filter(|&link| self.joints.iter().all(|joint| joint.parent != link))
    }
}
