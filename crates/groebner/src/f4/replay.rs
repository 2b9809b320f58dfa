//! One matrix of a trace, arranged so that replaying it stays in the processor's caches.
//!
//! Reducers are far too many for any cache. So a group of rows is reduced together, which reads each reducer once for
//! all of them, and in strips of columns, which keeps the sums that are being added to in the first-level cache.

use std::sync::Arc;

use premas_cluster::Cancel;
use serde::{Deserialize, Serialize};

use super::PolyId;
use super::trace::{Reduction, Row};
use crate::error::Halt;
use crate::lanes::{Field, GROUP, Lanes, Sums};

/// The columns of a strip, where rows are dense enough for strips to pay.
const STRIP: usize = 96;

/// A reduction within a group.
#[derive(Clone, Debug, Serialize, Deserialize)]
struct Member {
    source: u32,
    /// The results of earlier members that reduce this one, after the shared reducers.
    siblings: Vec<u32>,
    result: u32,
    normalize: bool,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
struct Group {
    members: Vec<Member>,
    /// By leading column, each with a bit for the members that need it.
    reducers: Vec<(u32, u8)>,
}

/// The reductions of one matrix that a trace's outputs depend on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Stage {
    width: usize,
    strip: usize,
    rows: Arc<Vec<Row>>,
    groups: Vec<Group>,
    /// Polynomials that nothing needs afterwards.
    released: Vec<PolyId>,
}

/// The part of a reducer that lies beyond the strips done so far.
struct Pending<'a> {
    columns: &'a [u32],
    values: &'a [Lanes],
    members: u8,
    factors: [Lanes; GROUP],
}

impl Stage {
    pub fn new(width: usize, rows: Arc<Vec<Row>>, reductions: &[&Reduction], released: Vec<PolyId>) -> Self {
        let mut groups: Vec<Group> = Vec::new();
        let mut users = vec![0u8; rows.len()];
        let mut rest = reductions;
        while !rest.is_empty() {
            let mut group = Group::default();
            while let Some((reduction, later)) = rest.split_first().filter(|_| group.members.len() < GROUP) {
                let is_sibling = |row: &u32| group.members.iter().any(|member| member.result == *row);
                let siblings: Vec<u32> = group
                    .members
                    .iter()
                    .map(|member| member.result)
                    .filter(|row| reduction.reducers.contains(row))
                    .collect();
                // A new pivot is zero under all older ones, so it can wait until they are done. No other row can.
                let is_pivot = |row: &u32| group.members.iter().any(|member| member.result == *row && member.normalize);
                if is_sibling(&reduction.source)
                    || !(siblings.is_empty() || reduction.normalize && siblings.iter().all(is_pivot))
                {
                    break;
                }
                for &row in reduction.reducers.iter().filter(|row| !siblings.contains(row)) {
                    group.reducers.extend((users[row as usize] == 0).then_some((row, 0)));
                    users[row as usize] |= 1 << group.members.len();
                }
                let Reduction { source, result, normalize, .. } = **reduction;
                group.members.push(Member { source, siblings, result, normalize });
                rest = later;
            }
            group.reducers.iter_mut().for_each(|(row, members)| *members = std::mem::take(&mut users[*row as usize]));
            group.reducers.sort_by_key(|&(row, _)| rows[row as usize].columns[0]);
            groups.push(group);
        }
        let entries: usize = rows.iter().map(|row| row.columns.len()).sum();
        let strip = if 16 * entries >= rows.len() * width { STRIP } else { 8 * STRIP };
        Self { width, strip, rows, groups, released }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of multiplications.
    pub fn cost(&self) -> usize {
        let cost = |&(row, members): &(u32, u8)| self.rows[row as usize].columns.len() * members.count_ones() as usize;
        self.groups.iter().flat_map(|group| &group.reducers).map(cost).sum()
    }

    /// Computes the results into `polys`. The sums are zero before and after.
    pub fn replay(
        &self,
        field: &Field,
        polys: &mut [Vec<Lanes>],
        sums: &mut [[Sums; GROUP]],
        cancel: &Cancel,
    ) -> Result<(), Halt> {
        let sums = &mut sums[..self.width];
        let mut strips = vec![Vec::new(); self.width.div_ceil(self.strip)];
        for group in &self.groups {
            cancel.check()?;
            for (index, member) in group.members.iter().enumerate() {
                let Row { poly, columns } = &self.rows[member.source as usize];
                field.load_row(sums, index, columns, &polys[*poly as usize]);
            }
            self.apply(field, &group.reducers, polys, sums, &mut strips);
            let mut start = self.width;
            for (index, member) in group.members.iter().enumerate() {
                for &sibling in &member.siblings {
                    let Row { poly, columns } = &self.rows[sibling as usize];
                    let factors = field.take_factors(&mut sums[columns[0] as usize], 1 << index);
                    field.scatter_group(
                        sums,
                        1 << index,
                        &factors,
                        &columns[1..],
                        &polys[*poly as usize][1..],
                        u32::MAX,
                    );
                }
                let result = &self.rows[member.result as usize];
                let mut values = field.take_row(sums, index, &result.columns);
                if member.normalize {
                    // A leading term that only the learning prime had shows the trace to be wrong.
                    let leading = Some(values[0]).filter(|&value| !field.is_zero(value)).ok_or(Halt::Unlucky)?;
                    field.scale(&mut values, field.inverse(leading));
                }
                polys[result.poly as usize] = values;
                start = self.rows[member.source as usize].columns.iter().fold(start, |least, &c| least.min(c as usize));
            }
            // So does a term that the learning prime lost.
            if !field.vanishes(field.drain(sums[start..].as_flattened_mut())) {
                return Err(Halt::Unlucky);
            }
        }
        self.released.iter().for_each(|&poly| polys[poly as usize] = Vec::new());
        Ok(())
    }

    /// Clears the reducers' leading columns. `strips` lists, for each strip, the reducers whose next entry is in it.
    fn apply(
        &self,
        field: &Field,
        reducers: &[(u32, u8)],
        polys: &[Vec<Lanes>],
        sums: &mut [[Sums; GROUP]],
        strips: &mut [Vec<u32>],
    ) {
        let mut pending: Vec<Pending> = Vec::with_capacity(reducers.len());
        let mut reducers = reducers.iter().map(|&(row, members)| (&self.rows[row as usize], members)).peekable();
        for strip in 0..strips.len() {
            let (end, mut waiting) = (((strip + 1) * self.strip) as u32, std::mem::take(&mut strips[strip]));
            let mut advance = |index: usize, row: &mut Pending, sums: &mut [[Sums; GROUP]]| {
                let done = field.scatter_group(sums, row.members, &row.factors, row.columns, row.values, end);
                (row.columns, row.values) = (&row.columns[done..], &row.values[done..]);
                if let Some(&next) = row.columns.first() {
                    strips[(next / self.strip as u32) as usize].push(index as u32);
                }
            };
            for (place, &index) in waiting.iter().enumerate() {
                if let Some(&next) = waiting.get(place + 1) {
                    field.prefetch(pending[next as usize].columns, pending[next as usize].values);
                }
                advance(index as usize, &mut pending[index as usize], sums);
            }
            while let Some((Row { poly, columns }, members)) = reducers.next_if(|(row, _)| row.columns[0] < end) {
                let factors = field.take_factors(&mut sums[columns[0] as usize], members);
                let mut row = Pending { columns: &columns[1..], values: &polys[*poly as usize][1..], members, factors };
                advance(pending.len(), &mut row, sums);
                pending.push(row);
            }
            waiting.clear();
            strips[strip] = waiting;
        }
    }
}
