//! The five schedules as one pure state machine, which the real master and the simulator both drive.
//!
//! Jobs that a schedule deals at once are *pinned* to their workers. The others wait in a pool for a free worker.
//! A worker whose jobs are predicted to be short is also *lent* the next ones, so that it does not stand still for a
//! round trip after each. A lent job is recalled when it is held up or another worker is idle, so lending adds no
//! deliberate idling.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use rustc_hash::FxHashMap;

use super::cost::CostModel;
use super::{Policy, Schedule};

/// A worker is lent jobs until it holds this many predicted nanoseconds of work: some tens of round trips.
const LOOKAHEAD: u64 = 1_000_000;
const MOST_HELD: usize = 32;
/// A job that has run this many nanoseconds was not short after all.
const OVERRUN: u64 = 2 * LOOKAHEAD;

/// What the driver must do next.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Action {
    /// Send these jobs in one message, to run in this order.
    Send { worker: usize, jobs: Vec<u64> },
    /// Ask for these jobs back, if they have not started.
    Recall { worker: usize, jobs: Vec<u64> },
}

/// The pool's order: a rank that is lower for longer jobs under the LPT schedules, and then the job's id.
type Priority = (u64, u64);

struct Entry {
    cost: f64,
    rank: u64,
    worker: Option<usize>,
}

struct Held {
    job: u64,
    predicted: u64,
    recallable: bool,
}

#[derive(Default)]
struct Worker {
    /// The first is running, as far as the master knows.
    held: VecDeque<Held>,
    load: u64,
    /// When the first job started.
    since: u64,
}

pub(crate) struct Scheduler {
    policy: Policy,
    models: BTreeMap<String, CostModel>,
    kind: String,
    model: CostModel,
    /// Jobs whose results are still wanted.
    jobs: FxHashMap<u64, Entry>,
    pool: BTreeSet<Priority>,
    workers: Vec<Worker>,
    /// Workers that can take a job, by load.
    open: BTreeSet<(u64, usize)>,
    /// Workers with jobs that can be recalled, by the start of their running job.
    borrowers: BTreeSet<(u64, usize)>,
    idle: usize,
    /// Jobs asked back and not yet accounted for.
    recalled: BTreeSet<u64>,
    actions: VecDeque<Action>,
}

fn nanoseconds(seconds: f64) -> u64 {
    (seconds * 1e9) as u64
}

impl Scheduler {
    pub fn new(policy: Policy) -> Scheduler {
        let policy = if policy.workers == 0 { Policy::new(1, Schedule::Dynamic) } else { policy };
        Scheduler {
            policy,
            models: BTreeMap::new(),
            kind: String::new(),
            model: CostModel::default(),
            jobs: FxHashMap::default(),
            pool: BTreeSet::new(),
            workers: (0..policy.workers).map(|_| Worker::default()).collect(),
            open: (0..policy.workers).map(|worker| (0, worker)).collect(),
            borrowers: BTreeSet::new(),
            idle: policy.workers,
            recalled: BTreeSet::new(),
            actions: VecDeque::new(),
        }
    }

    /// Whether the worker holds a job, even a cancelled one.
    pub fn is_busy(&self, worker: usize) -> bool {
        !self.workers[worker].held.is_empty()
    }

    pub fn all_idle(&self) -> bool {
        self.idle == self.workers.len()
    }

    /// Adds jobs, each an id and a predicted cost. All jobs wanted at one time are of one kind.
    pub fn submit(&mut self, kind: &str, batch: &[(u64, f64)], in_order: bool, now: f64) {
        if kind != self.kind {
            let model = self.models.remove(kind).unwrap_or_default();
            let old_kind = std::mem::replace(&mut self.kind, kind.into());
            self.models.insert(old_kind, std::mem::replace(&mut self.model, model));
        }
        let schedule = if in_order { Schedule::Dynamic } else { self.policy.schedule };
        let longest_first = !matches!(schedule, Schedule::Static | Schedule::Dynamic);
        let mut order = Vec::with_capacity(batch.len());
        for &(job, cost) in batch {
            let cost = if cost.is_nan() { 1.0 } else { cost.clamp(1e-30, 1e100) };
            // Positive floats are ordered as their bits are.
            let rank = if longest_first { !cost.to_bits() } else { u64::MAX };
            self.jobs.insert(job, Entry { cost, rank, worker: None });
            order.push((rank, job));
        }
        order.sort_unstable();
        let weights = self.predict_batch(&order);
        let pinned = match schedule {
            Schedule::Static | Schedule::StaticLpt => order.len(),
            Schedule::Dynamic | Schedule::DynamicLpt => 0,
            Schedule::Hybrid => prefix_with_share(&weights, self.policy.static_share),
        };
        self.pin(&order[..pinned], &weights, nanoseconds(now));
        self.pool.extend(&order[pinned..]);
    }

    /// Predicted nanoseconds. Until a job has been timed, the batch's costliest counts as long and the rest in scale.
    fn predict_batch(&self, order: &[Priority]) -> Vec<u64> {
        if matches!(self.policy.schedule, Schedule::Dynamic | Schedule::DynamicLpt) {
            return Vec::new();
        }
        let costs = order.iter().map(|(_, job)| self.jobs[job].cost);
        let most = costs.clone().fold(0.0, f64::max);
        costs.map(|cost| self.predict(cost).unwrap_or(nanoseconds(cost / most).max(1))).collect()
    }

    fn predict(&self, cost: f64) -> Option<u64> {
        self.model.seconds(cost).map(|seconds| nanoseconds(seconds.min(1e5)).max(1))
    }

    /// Deals each job in turn to the worker with the least: jobs under `static`, predicted time otherwise.
    fn pin(&mut self, order: &[Priority], weights: &[u64], now: u64) {
        if order.is_empty() {
            return;
        }
        let by_count = self.policy.schedule == Schedule::Static;
        let load = |worker: &Worker| if by_count { worker.held.len() as u64 } else { worker.load };
        let mut least: BTreeSet<(u64, usize)> = self.workers.iter().map(load).zip(0..).collect();
        let mut shares: BTreeMap<usize, Vec<u64>> = BTreeMap::new();
        for (&(_, job), &predicted) in order.iter().zip(weights) {
            let (_, worker) = least.pop_first().expect("there is a worker");
            self.give(worker, Held { job, predicted, recallable: false }, now);
            least.insert((load(&self.workers[worker]), worker));
            shares.entry(worker).or_default().push(job);
        }
        self.actions.extend(shares.into_iter().map(|(worker, jobs)| Action::Send { worker, jobs }));
    }

    /// The next thing to do. After every event the driver calls this until it gives `None`.
    pub fn next_action(&mut self, now: f64) -> Option<Action> {
        let now = nanoseconds(now);
        self.actions.pop_front().or_else(|| self.deal(now)).or_else(|| self.recall(now))
    }

    fn deal(&mut self, now: u64) -> Option<Action> {
        let &(_, job) = self.pool.first()?;
        let worker = loop {
            let &(load, worker) = self.open.first()?;
            if load == 0 || now < self.workers[worker].since + OVERRUN {
                break worker;
            }
            self.open.pop_first();
        };
        self.pool.pop_first();
        let predicted = self.predict(self.jobs[&job].cost).unwrap_or(LOOKAHEAD);
        self.give(worker, Held { job, predicted, recallable: true }, now);
        Some(Action::Send { worker, jobs: vec![job] })
    }

    fn recall(&mut self, now: u64) -> Option<Action> {
        let &(since, worker) = self.borrowers.first()?;
        let held_up = now >= since + OVERRUN && self.workers.len() > 1;
        if !held_up && self.idle <= self.recalled.len() {
            return None;
        }
        let jobs: Vec<u64> = self.update(worker, |worker| {
            let lent: Vec<_> = worker.held.iter_mut().skip(1).filter(|held| held.recallable).collect();
            let kept = if held_up { 0 } else { lent.len() / 2 };
            let recall = |held: &mut Held| {
                held.recallable = false;
                held.job
            };
            lent.into_iter().skip(kept).map(recall).collect()
        });
        self.recalled.extend(&jobs);
        Some(Action::Recall { worker, jobs })
    }

    /// The worker has ended the job. `seconds` is its time if it ran to its end.
    pub fn finished(&mut self, worker: usize, job: u64, seconds: Option<f64>, now: f64) {
        self.take(worker, job, now);
        if let (Some(entry), Some(seconds)) = (self.jobs.remove(&job), seconds) {
            self.model.observe(entry.cost, seconds);
        }
    }

    /// The worker has given the job up without starting it.
    pub fn withdrawn(&mut self, worker: usize, job: u64, now: f64) {
        self.take(worker, job, now);
        if let Some(entry) = self.jobs.get_mut(&job) {
            entry.worker = None;
            self.pool.insert((entry.rank, job));
        }
    }

    /// Forgets the job, and names the worker that must be told. That worker holds it until it reports.
    pub fn cancel(&mut self, job: u64) -> Option<usize> {
        let entry = self.jobs.remove(&job)?;
        self.pool.remove(&(entry.rank, job));
        entry.worker
    }

    fn give(&mut self, worker: usize, held: Held, now: u64) {
        self.jobs.get_mut(&held.job).expect("only wanted jobs are dealt").worker = Some(worker);
        self.update(worker, |worker| {
            if worker.held.is_empty() {
                worker.since = now;
            }
            worker.load = worker.load.wrapping_add(held.predicted);
            worker.held.push_back(held);
        });
    }

    fn take(&mut self, worker: usize, job: u64, now: f64) {
        self.recalled.remove(&job);
        self.update(worker, |worker| {
            let place = worker.held.iter().position(|held| held.job == job).expect("a worker reports its own jobs");
            let held = worker.held.remove(place).expect("the place is in range");
            worker.load = worker.load.wrapping_sub(held.predicted);
            if place == 0 {
                worker.since = nanoseconds(now);
            }
        });
    }

    /// Changes a worker, and keeps the indexes true.
    fn update<T>(&mut self, index: usize, change: impl FnOnce(&mut Worker) -> T) -> T {
        let worker = &mut self.workers[index];
        self.open.remove(&(worker.load, index));
        self.borrowers.remove(&(worker.since, index));
        self.idle -= usize::from(worker.held.is_empty());
        let result = change(worker);
        self.idle += usize::from(worker.held.is_empty());
        if worker.load < LOOKAHEAD && worker.held.len() < MOST_HELD {
            self.open.insert((worker.load, index));
        }
        // Lending stops at `MOST_HELD` jobs, so none lies further back.
        if worker.held.iter().take(MOST_HELD).skip(1).any(|held| held.recallable) {
            self.borrowers.insert((worker.since, index));
        }
        result
    }
}

/// The length of the shortest prefix that has at least `share` of the total weight.
fn prefix_with_share(weights: &[u64], share: f64) -> usize {
    let mut missing = share * weights.iter().map(|&weight| weight as f64).sum::<f64>();
    let short = |weight: &&u64| {
        let needed = missing > 0.0 || share >= 1.0;
        missing -= **weight as f64;
        needed
    };
    weights.iter().take_while(short).count()
}
