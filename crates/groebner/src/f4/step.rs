//! The record of one matrix of F4.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::rows::{Columns, NONE, Row, Rows};

/// What a reduction makes of its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Kind {
    /// The remainder, made monic.
    Pivot,
    /// The leading term, and the remainder of the tail.
    Tail,
    Remainder,
}

/// `result = source − Σ multiples of reducers`, in one lane of a block. Both name rows of the step.
#[derive(Clone, Copy)]
pub(super) struct Reduction {
    pub lane: usize,
    pub source: u32,
    pub result: u32,
}

/// The reductions of one block.
pub(super) struct Record {
    pub kind: Kind,
    pub reductions: Vec<Reduction>,
    /// Monic rows, each with a bit for the lanes that needed it. They clear their leading columns in the order of the rows.
    pub reducers: Vec<(u32, u8)>,
}

/// The useful part of one matrix.
pub(super) struct Step {
    pub width: usize,
    /// Shared between the learner and its traces.
    pub rows: Arc<Rows>,
    pub records: Vec<Record>,
}

impl Step {
    /// The rows are numbered through the parts. Those that no reduction touches are dropped, and so are their columns.
    pub fn new(width: usize, parts: &[&Rows], mut records: Vec<Record>) -> Self {
        let mut is_used = vec![false; parts.iter().map(|part| part.rows.len()).sum()];
        for Record { reductions, reducers, .. } in &mut records {
            let lanes = reductions.iter().fold(0, |lanes, reduction| lanes | 1 << reduction.lane);
            reducers.retain(|(_, users)| users & lanes != 0);
            reducers.iter().for_each(|&(row, _)| is_used[row as usize] = true);
            reductions.iter().flat_map(|own| [own.source, own.result]).for_each(|row| is_used[row as usize] = true);
        }
        let places = renumbering(&is_used);
        for Record { reductions, reducers, .. } in &mut records {
            reducers.iter_mut().for_each(|(row, _)| *row = places[*row as usize]);
            let ends = reductions.iter_mut().flat_map(|own| [&mut own.source, &mut own.result]);
            ends.for_each(|row| *row = places[*row as usize]);
        }
        let mut rows = Rows::default();
        let mut is_used = is_used.into_iter();
        for part in parts {
            let mut lists = vec![NONE; part.lists.len()];
            for (&row, _) in part.rows.iter().zip(&mut is_used).filter(|(_, is_used)| *is_used) {
                let list = &mut lists[row.list as usize];
                if *list == NONE {
                    *list = rows.add_list(Vec::new());
                }
                let Columns(columns) = &mut rows.lists[*list as usize];
                columns.extend_from_slice(part.tail(row).get(columns.len()..).unwrap_or_default());
                rows.add(Row { list: *list, ..row });
            }
        }
        let mut is_touched = vec![false; width];
        each_column(&mut rows, |column| is_touched[*column as usize] = true);
        let places = renumbering(&is_touched);
        each_column(&mut rows, |column| *column = places[*column as usize]);
        Self { width: is_touched.iter().filter(|&&is_touched| is_touched).count(), rows: Arc::new(rows), records }
    }
}

fn each_column(Rows { lists, rows }: &mut Rows, visit: impl FnMut(&mut u32)) {
    let leads = rows.iter_mut().map(|row| &mut row.lead).filter(|lead| **lead != NONE);
    lists.iter_mut().flat_map(|list| &mut list.0).chain(leads).for_each(visit);
}

/// For each entry, how many before it are kept.
fn renumbering(kept: &[bool]) -> Vec<u32> {
    kept.iter().scan(0, |count, &keep| Some(std::mem::replace(count, *count + u32::from(keep)))).collect()
}
