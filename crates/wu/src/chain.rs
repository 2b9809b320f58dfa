//! Ascending sets and their selection.

use premas_algebra::Polynomial;

use crate::Strategy;

/// What selection and cost prediction need to know of a polynomial. It is the same in every arithmetic.
#[derive(Clone, Debug)]
pub(crate) struct Shape {
    pub(crate) leader: Option<(usize, u32)>,
    pub(crate) degrees: Vec<u32>,
    pub(crate) terms: usize,
    /// Breaks ties in rank: the initial's own leader where simple initials are preferred.
    initial: Option<(usize, u32)>,
}

impl Shape {
    pub(crate) fn of<P: Polynomial>(poly: &P, strategy: Strategy) -> Self {
        let initial = if strategy == Strategy::Fast { poly.initial().leader() } else { None };
        Self { leader: poly.leader(), degrees: poly.degrees(), terms: poly.term_count(), initial }
    }
}

/// The labels of an ascending set of lowest rank. Among equals the earlier candidate wins.
pub(crate) fn basic_set<'a>(candidates: impl Iterator<Item = (usize, &'a Shape)>) -> Vec<usize> {
    let mut candidates: Vec<_> = candidates.filter_map(|(label, shape)| Some((label, shape.leader?, shape))).collect();
    candidates.sort_by_key(|&(_, leader, shape)| (leader, shape.initial, shape.terms));
    let mut chosen: Vec<(usize, (usize, u32))> = Vec::new();
    for (label, leader, shape) in candidates {
        if chosen.iter().all(|&(_, (x, degree))| x < leader.0 && shape.degrees[x] < degree) {
            chosen.push((label, leader));
        }
    }
    chosen.into_iter().map(|(label, _)| label).collect()
}
