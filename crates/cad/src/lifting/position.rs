//! Saving a lifter's position when a stack is suspended, and taking it up again.

use std::sync::Arc;

use premas_cluster::{Cancel, Compact};
use premas_numeric::real_algebraic::{Coordinate, Point};

use super::Lifter;
use super::covering::Gap;
use super::suspension::{OpenStack, Position, Progress, Projections, Round};
use crate::error::Stop;

impl Lifter {
    pub(super) fn at(position: &Position, allowance: u64, cancel: Cancel) -> Self {
        let Position { point, frames, pinned, long_operations } = position.clone();
        let mut lifter = Self::over(&Point::default(), allowance, cancel);
        (lifter.point, lifter.frames, lifter.pinned) = (point, frames, pinned);
        lifter.adopt(long_operations);
        lifter
    }

    pub(super) fn adopt(&mut self, long_operations: Projections) {
        self.projected.extend(long_operations.iter().cloned());
        self.long_operations.extend(long_operations);
    }

    /// A sample from each gap.
    pub(super) fn sample_each(&mut self, gaps: impl IntoIterator<Item = Gap>) -> Vec<(Gap, Coordinate)> {
        let sample = |gap| {
            self.enter(&gap);
            (gap, self.pop())
        };
        gaps.into_iter().map(sample).collect()
    }

    /// Pushes a sample that was taken from a gap before.
    pub(super) fn reenter(&mut self, gap: &Gap, sample: Coordinate) {
        if let Gap::At(_) = gap { self.enter(gap) } else { self.push(sample, None) }
    }

    /// Gives up the stack over the sample point. If its first gap was `begun`, that sample is still pushed.
    pub(super) fn suspend(&mut self, stack: OpenStack, gaps: Vec<Gap>, begun: Option<Progress>) -> Stop {
        let mut gaps = gaps.into_iter();
        let mut samples = Vec::from_iter(begun.as_ref().and_then(|_| Some((gaps.next()?, self.pop()))));
        samples.extend(self.sample_each(gaps));
        self.count_point_effort();
        let (point, frames, long_operations) = (self.point.clone(), self.frames.clone(), self.long_operations.clone());
        let known = long_operations.iter().map(|(operation, _)| operation.clone()).collect();
        let position = Arc::new(Compact(Position { point, frames, pinned: self.pinned, long_operations }).into());
        let (level, goal, query) = (stack.covering.level, stack.covering.goal, stack.query);
        let stack = Compact(stack).into();
        self.suspended = Some(Box::new(Round { position, stack, level, goal, query, samples, first: begun, known }));
        Stop::Exhausted
    }
}
