//! Workers that fall behind, or are lost.
//!
//! A lost worker's jobs go back to the pool, under every schedule. A slow worker keeps its jobs, and under the adaptive
//! schedule idle workers run them too once the pool is empty: the backup tasks of Dean and Ghemawat's MapReduce (2004).

use super::Schedule;
use super::scheduler::{Action, LOOKAHEAD, Scheduler};
use super::worker::{Health, Held};

impl Scheduler {
    pub fn set_slow(&mut self, index: usize, is_slow: bool) {
        if self.policy.schedule == Schedule::Adaptive && self.workers[index].health != Health::Lost {
            self.update(index, |worker| worker.health = if is_slow { Health::Slow } else { Health::Good });
            match is_slow {
                true => self.slow.insert(index),
                false => self.slow.remove(&index),
            };
        }
    }

    /// The worker will report nothing more.
    pub fn set_lost(&mut self, index: usize, now: f64) {
        if self.workers[index].health == Health::Lost {
            return;
        }
        self.update(index, |worker| worker.health = Health::Lost);
        self.slow.remove(&index);
        self.lost += 1;
        self.update(self.own(), |_| ());
        while let Some(held) = self.workers[index].held.front() {
            self.withdrawn(index, held.job, now);
        }
    }

    /// Gives an idle worker some jobs that only a slow one holds.
    pub(super) fn copy(&mut self, now: u64) -> Option<Action> {
        if self.slow.is_empty() || self.idle == 0 || !self.pool.is_empty() {
            return None;
        }
        let &(_, worker) = self.open.first().filter(|&&(load, _)| load == 0)?;
        let is_single = |held: &&Held| self.jobs.get(&held.job).is_some_and(|entry| entry.workers[1].is_none());
        let single = self.slow.iter().flat_map(|&slow| &self.workers[slow].held).filter(is_single);
        let mut single: Vec<_> = single.map(|held| (held.job, held.predicted.min(LOOKAHEAD))).collect();
        single.truncate(single.len().div_ceil(self.idle));
        for &(job, predicted) in &single {
            self.give(worker, Held { job, predicted, recallable: false }, now);
        }
        (!single.is_empty()).then(|| Action::Send { worker, jobs: single.into_iter().map(|(job, _)| job).collect() })
    }
}
