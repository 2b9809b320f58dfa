//! One matrix of a trace, arranged for replay.
//!
//! The reducers are too many for the processor's caches, so a group of rows is reduced together, which reads each
//! reducer once for all of them.

use std::sync::Arc;

use premas_cluster::Cancel;
use premas_modular::lanes::{BATCH, Field, GROUP, Lanes, Sums};
use premas_modular::monomials::PolyId;
use serde::{Deserialize, Serialize};

use super::rows::{Columns, NONE, Rows};
use super::schedule::Schedule;
use super::step::{Kind, Record, Reduction, Step};
use crate::error::Halt;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Group {
    pub kind: Kind,
    /// Each source and its result. A new pivot also reduces the later members, after the shared reducers.
    pub members: Vec<(u32, u32)>,
    /// The updates of the schedule that are made, each with a bit for those of its rows that take part.
    pub updates: Vec<(u32, u8)>,
    /// The columns that are written and have no reducer. They must be zero once the results are taken out.
    pub written: Columns,
}

/// The reductions of one matrix that a trace's outputs depend on.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Stage {
    width: usize,
    pub rows: Arc<Rows>,
    pub schedule: Arc<Schedule>,
    pub groups: Arc<[Group]>,
    /// The number of multiplications.
    cost: usize,
    /// Polynomials that nothing needs afterwards.
    pub released: Vec<PolyId>,
}

/// Makes the groups of a stage. Its last three lists are zero between groups.
struct Planner<'a> {
    rows: &'a Rows,
    schedule: &'a Schedule,
    cost: usize,
    is_reducer: Vec<bool>,
    /// How far each list is written.
    lengths: Vec<u32>,
    is_written: Vec<bool>,
}

impl Planner<'_> {
    fn group(&mut self, reductions: &[(&Record, Reduction)]) -> Group {
        let Self { rows, schedule, is_reducer, lengths, is_written, .. } = self;
        let members = Vec::from_iter(reductions.iter().map(|(_, own)| (own.source, own.result)));
        for of_block in reductions.chunk_by(|a, b| std::ptr::eq(a.0, b.0)) {
            let lanes = of_block.iter().fold(0u8, |lanes, (_, own)| lanes | 1 << own.lane);
            for &(row, users) in &of_block[0].0.reducers {
                is_reducer[row as usize] |= users & lanes != 0;
                self.cost += (rows.get(row).length as usize + 1) * (users & lanes).count_ones() as usize;
            }
        }
        members.iter().for_each(|&(_, result)| is_reducer[result as usize] = false);
        let mut write = |list: u32, length: u32| {
            let done = &mut lengths[list as usize];
            let columns = rows.list(list).get(*done as usize..length as usize).unwrap_or_default();
            columns.iter().for_each(|&column| is_written[column as usize] = true);
            *done = length.max(*done);
        };
        let ends = Vec::from_iter(members.iter().flat_map(|&(source, result)| [rows.get(source), rows.get(result)]));
        ends.iter().for_each(|row| write(row.list, row.length));
        let mut updates = Vec::new();
        for (update, number) in schedule.updates.iter().zip(0..) {
            let taken = schedule.members(update).iter().rev();
            let taken = taken.fold(0, |bits, member| bits << 1 | u8::from(is_reducer[member.row as usize]));
            if taken != 0 {
                write(update.list, update.end);
                updates.push((number, taken));
            }
        }
        for row in ends {
            lengths[row.list as usize] = 0;
            is_written.get_mut(row.lead as usize).into_iter().for_each(|is_written| *is_written = true);
        }
        for update in updates.iter().map(|&(number, _)| &schedule.updates[number as usize]) {
            lengths[update.list as usize] = 0;
            for member in schedule.members(update) {
                is_written[member.lead as usize] &= !std::mem::take(&mut is_reducer[member.row as usize]);
            }
        }
        let written = is_written.iter_mut().zip(0..).filter_map(|(is, column)| std::mem::take(is).then_some(column));
        updates.shrink_to_fit();
        Group { kind: reductions[0].0.kind, members, updates, written: Columns(written.collect()) }
    }
}

impl Stage {
    /// `is_reducer` marks the rows that these reductions subtract.
    pub fn new(step: &Step, reductions: &[(&Record, Reduction)], is_reducer: &[bool]) -> Self {
        let rows = &step.rows;
        let schedule = Schedule::new(rows, &Vec::from_iter((0..rows.count()).filter(|&row| is_reducer[row as usize])));
        let mut planner = Planner {
            rows,
            schedule: &schedule,
            cost: 0,
            is_reducer: vec![false; rows.rows.len()],
            lengths: vec![0; rows.lists.len()],
            is_written: vec![false; step.width],
        };
        let groups = reductions.chunk_by(|a, b| a.0.kind == b.0.kind).flat_map(|alike| alike.chunks(GROUP));
        let groups = groups.map(|reductions| planner.group(reductions)).collect();
        Self {
            width: step.width,
            rows: rows.clone(),
            cost: planner.cost,
            schedule: schedule.into(),
            groups,
            released: Vec::new(),
        }
    }

    /// With all of the step's reductions.
    pub fn of_whole(step: &Step) -> Self {
        let mut is_reducer = vec![false; step.rows.rows.len()];
        let mut reductions = Vec::new();
        for record in &step.records {
            record.reducers.iter().for_each(|&(row, _)| is_reducer[row as usize] = true);
            reductions.extend(record.reductions.iter().map(|&reduction| (record, reduction)));
        }
        Self::new(step, &reductions, &is_reducer)
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of multiplications.
    pub fn cost(&self) -> usize {
        self.cost
    }

    /// Computes the results' tails into `polys`, and gives the product of the pivots. The sums are zero before and after.
    pub fn replay(
        &self,
        field: &Field,
        polys: &mut [Vec<Lanes>],
        sums: &mut [[Sums; GROUP]],
        cancel: &Cancel,
    ) -> Result<Lanes, Halt> {
        let mut determinant = field.one();
        for group in self.groups.iter() {
            cancel.check()?;
            for (member, &(source, _)) in group.members.iter().enumerate() {
                let source = self.rows.get(source);
                field.add_row_to_member(
                    sums,
                    member,
                    self.rows.tail(source),
                    field.one(),
                    &polys[source.poly as usize],
                );
                if source.lead != NONE && group.kind != Kind::Tail {
                    field.add_row_to_member(sums, member, &[source.lead], field.one(), &[field.one()]);
                }
            }
            self.subtract_reducers(group, field, polys, sums);
            for (member, &(_, result)) in group.members.iter().enumerate() {
                let result = self.rows.get(result);
                let columns = self.rows.tail(result);
                let mut tail = field.take_row(sums, member, columns);
                if group.kind == Kind::Pivot {
                    let mut leading = std::mem::take(&mut sums[result.lead as usize]);
                    let own = field.reduce(&std::mem::take(&mut leading[member]));
                    // A leading term that only the learning prime had shows the trace to be wrong.
                    if field.is_zero(own) {
                        return Err(Halt::Unlucky);
                    }
                    field.scale(&mut tail, field.inverse(own));
                    determinant = field.mul(determinant, own);
                    // The earlier members keep what they have left there, for the check below.
                    sums[result.lead as usize][..member].copy_from_slice(&leading[..member]);
                    for (later, sum) in leading.iter().enumerate().skip(member).filter(|(_, sum)| !sum.is_blank()) {
                        field.add_row_to_member(sums, later, columns, field.multiplier(sum), &tail);
                    }
                }
                polys[result.poly as usize] = tail;
            }
            // So does a term that the learning prime lost.
            if !field.vanishes(field.drain(sums, &group.written.0)) {
                return Err(Halt::Unlucky);
            }
        }
        self.released.iter().for_each(|&poly| polys[poly as usize] = Vec::new());
        Ok(determinant)
    }

    fn subtract_reducers(&self, group: &Group, field: &Field, polys: &[Vec<Lanes>], sums: &mut [[Sums; GROUP]]) {
        let mut factors = [[Lanes::ZERO; GROUP]; BATCH];
        let mut tails = [&[][..]; BATCH];
        for &(number, mut taken) in &group.updates {
            let update = &self.schedule.updates[number as usize];
            let members = self.schedule.members(update);
            let mut count = 0;
            while taken != 0 {
                let row = members[taken.trailing_zeros() as usize];
                taken &= taken - 1;
                let leading = &mut sums[row.lead as usize];
                factors[count] = field.multipliers(leading);
                if update.clears {
                    *leading = [Sums::ZERO; GROUP];
                }
                tails[count] = &polys[row.poly as usize][update.range()];
                count += 1;
            }
            let columns = &self.rows.list(update.list)[update.range()];
            field.add_rows_to_group(sums, columns, &factors[..count], &tails[..count]);
        }
    }
}
