//! The replay of a matrix modulo one prime, with a row in each lane.
//!
//! It takes an eighth of the memory of a replay with a prime in each lane, and makes jobs an eighth as long.

use premas_cluster::Cancel;
use premas_modular::lanes::{BATCH, Field, GROUP, LANES, Lanes, Sums};

use super::replay::{Group, Stage};
use super::rows::{Row, Tail};
use super::step::Kind;
use crate::error::Halt;

impl Stage {
    /// Computes the results' tails. The field has one prime in all lanes, and the sums are zero before and after.
    pub fn replay_narrow(
        &self,
        field: &Field,
        tails: &mut [Tail],
        sums: &mut [Sums],
        cancel: &Cancel,
    ) -> Result<(), Halt> {
        cancel.spend(self.cost() as u64 / 4)?;
        let mut is_result = vec![false; self.rows.rows.len()];
        for groups in self.groups.chunk_by(|a, b| a.kind == b.kind).flat_map(|alike| alike.chunks(LANES / GROUP)) {
            cancel.check()?;
            let kind = groups[0].kind;
            let (sources, results): (Vec<u32>, Vec<u32>) = groups.iter().flat_map(|own| &own.members).copied().unzip();
            self.rows.load(field, tails, sums, &sources, kind != Kind::Tail);
            results.iter().for_each(|&row| is_result[row as usize] = true);
            self.subtract_narrow(groups, &is_result, field, tails, sums);
            for (lane, &row) in results.iter().enumerate() {
                is_result[row as usize] = false;
                let result = self.rows.get(row);
                tails[result.poly as usize] = self.take_lane(kind, result, lane, field, sums)?;
            }
            // A term that the learning prime lost shows the trace to be wrong.
            if groups.iter().any(|group| !field.gather(sums, &group.written.0).0.is_empty()) {
                return Err(Halt::Unlucky);
            }
        }
        self.released.iter().for_each(|&poly| tails[poly as usize] = Tail::default());
        Ok(())
    }

    /// Subtracts the reducers of one or two groups, except the results that the first has yet to give to the second.
    fn subtract_narrow(&self, groups: &[Group], is_result: &[bool], field: &Field, tails: &[Tail], sums: &mut [Sums]) {
        let mut lists = [&groups[0].updates[..], groups.get(1).map_or(&[], |second| &second.updates)];
        let mut factors = [Lanes::ZERO; BATCH];
        let mut rows = [&[][..]; BATCH];
        while let Some(number) = lists.iter().filter_map(|list| list.first()).map(|next| next.0).min() {
            let mut taken = 0;
            for list in lists.iter_mut().filter(|list| list.first().is_some_and(|next| next.0 == number)) {
                taken |= list[0].1;
                *list = &list[1..];
            }
            let update = &self.schedule.updates[number as usize];
            let mut count = 0;
            for (place, member) in self.schedule.members(update).iter().enumerate() {
                if taken >> place & 1 == 0 || is_result[member.row as usize] {
                    continue;
                }
                let leading = &mut sums[member.lead as usize];
                factors[count] = field.multiplier(leading);
                if update.clears {
                    *leading = Sums::ZERO;
                }
                rows[count] = &tails[member.poly as usize][update.range()];
                count += 1;
            }
            if count > 0 {
                field.add_rows(sums, &self.rows.list(update.list)[update.range()], &factors[..count], &rows[..count]);
            }
        }
    }

    /// Takes a result out of its lane. A new pivot is subtracted from the later lanes too.
    fn take_lane(&self, kind: Kind, result: Row, lane: usize, field: &Field, sums: &mut [Sums]) -> Result<Tail, Halt> {
        let mut scale = field.one();
        let mut factors = field.neg(Lanes::from_fn(|other| if other == lane { scale.0[lane] } else { 0 }));
        if kind == Kind::Pivot {
            factors = field.multiplier(&std::mem::take(&mut sums[result.lead as usize]));
            // The learning prime had a leading term that this one lacks, or it lost a term of an earlier lane.
            if factors.support().trailing_zeros() != lane as u32 {
                return Err(Halt::Unlucky);
            }
            scale = field.neg(field.inverse(Lanes::splat(factors.0[lane])));
        }
        let columns = self.rows.tail(result);
        let mut values = vec![0; columns.len()];
        field.read_lane(sums, lane, columns, scale, &mut values);
        field.add_rows(sums, columns, &[factors], &[&values]);
        Ok(Tail(values.into()))
    }
}
