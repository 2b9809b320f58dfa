use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use premas_cluster::{Error, Executor, Lookahead, Policy, Registry, Schedule, Settings, Shared, Task, TransportKind};

use crate::jobs::{Hold, Scale, registry, scale, tasks};

pub fn executors() -> impl Iterator<Item = Executor> {
    let mut one = Settings::default();
    one.workers = Some(1);
    let threads = |&schedule| [1, 2, 7].map(|workers| Executor::threads(workers, schedule, registry()));
    Schedule::ALL.iter().flat_map(threads).chain([Executor::inline(), Executor::local(&one, registry()).unwrap()])
}

#[test]
fn every_executor_gives_the_outputs_in_order_and_runs_each_job_once() {
    for mut executor in executors() {
        for count in [0, 1, 3, 500] {
            assert_eq!(scale(&mut executor, 3, 0..count).unwrap(), (0..count).map(|n| 3 * n).collect::<Vec<_>>());
        }
        assert_eq!(executor.statistics().workers.iter().map(|worker| worker.jobs).sum::<u64>(), 504);
    }
}

#[test]
fn a_context_is_free_again_after_its_last_job() {
    for mut executor in executors() {
        let value = Arc::new(2);
        executor.map::<Hold>(&Shared::new(value.clone()), tasks(0..50)).unwrap();
        assert_eq!(Arc::strong_count(&value), 1);
    }
}

#[test]
fn a_queue_mixes_contexts_and_never_delivers_a_cancelled_job() {
    for mut executor in executors() {
        let mut queue = executor.queue::<Scale>();
        let mut expected = BTreeMap::new();
        for factor in 1..=5 {
            let context = Shared::new(factor);
            let endless = queue.submit_in_order(&context, tasks([u64::MAX]));
            for (input, job) in (0..).zip(queue.submit(&context, tasks(0..40))) {
                if input % 3 == 0 {
                    queue.cancel(job);
                } else {
                    expected.insert(job, factor * input);
                }
            }
            queue.cancel(endless[0]);
        }
        let results: BTreeMap<_, _> = std::iter::from_fn(|| queue.next_result().unwrap()).collect();
        assert_eq!(results, expected);
    }
}

#[test]
fn speculation_gives_results_in_order_and_stays_within_its_bound() {
    for mut executor in executors() {
        let drawn = Cell::new(0);
        let endless = (0..).map(|n| Task { input: n % 500, cost: 1.0 }).inspect(|_| drawn.set(drawn.get() + 1));
        let mut ahead = executor.speculate::<Scale>(&Shared::new(3), endless, Lookahead::of_workers(3));
        for taken in 0..200 {
            assert_eq!(ahead.next_result().unwrap(), Some(3 * taken));
            assert!(drawn.get() <= taken + 6);
        }
    }
}

#[test]
fn speculation_ends_at_a_last_result_and_cancels_the_rest() {
    for mut executor in executors() {
        let lookahead = Lookahead { certain: 2, ..Lookahead::of_jobs(3) };
        let ahead = executor.speculate::<Scale>(&Shared::new(1), tasks([1, 2, 3, 4, u64::MAX, 5]), lookahead);
        let mut ahead = ahead.until(|&output| output == 4);
        let results: Vec<u64> = std::iter::from_fn(|| ahead.next_result().unwrap()).collect();
        assert_eq!(results, [1, 2, 3, 4]);
    }
}

#[test]
fn dropping_a_queue_frees_its_workers() {
    for mut executor in executors() {
        let mut queue = executor.queue::<Scale>();
        let context = Shared::new(1);
        queue.submit(&context, tasks([u64::MAX; 20]));
        drop(queue);
        assert_eq!(scale(&mut executor, 2, 1..=20).unwrap().len(), 20);
    }
}

#[test]
fn a_panic_is_an_error_and_the_executor_goes_on() {
    for &schedule in Schedule::ALL {
        let mut executor = Executor::threads(2, schedule, registry());
        let error = scale(&mut executor, 1, 600..700).unwrap_err();
        assert!(
            matches!(&error, Error::Worker { kind, message, .. } if kind == "scale" && message.contains("unlucky"))
        );
        assert_eq!(scale(&mut executor, 2, [4]).unwrap(), [8]);
    }
}

#[test]
fn a_kind_that_is_not_registered_is_refused() {
    let error = scale(&mut Executor::threads(2, Schedule::Dynamic, Registry::new()), 1, [1]).unwrap_err();
    assert_eq!(error.to_string(), "no `scale` job is registered");
}

#[test]
fn a_time_limit_stops_a_library_run() {
    for workers in [1, 2] {
        let mut settings = Settings::default();
        (settings.workers, settings.timeout) = (Some(workers), Some(Duration::from_millis(20)));
        let mut executor = Executor::local(&settings, registry()).unwrap();
        assert_eq!(scale(&mut executor, 1, [u64::MAX]), Err(Error::Timeout { seconds: 0.02 }));
        assert!(executor.cancel_token().check().is_err());
    }
}

#[test]
fn jobs_on_the_master_leave_the_workers_alone() {
    let mut executor = Executor::threads(3, Schedule::Static, registry());
    assert_eq!(executor.on_master(|executor| (executor.workers(), scale(executor, 2, [1, 2]))), (1, Ok(vec![2, 4])));
    assert_eq!((executor.workers(), executor.statistics().transport), (3, TransportKind::Inline));
}

#[test]
fn trials_are_counted_apart() {
    let mut executor = Executor::threads(3, Schedule::Dynamic, registry());
    for (workers, jobs) in [(3, vec![4, 4, 4]), (0, vec![12]), (2, vec![6, 6])] {
        let policy = Policy::new(workers, Schedule::Static);
        let (outputs, statistics, trace) = executor.trial(policy, |executor| scale(executor, 1, 0..12)).unwrap();
        assert_eq!((outputs.unwrap().len(), trace.jobs.len()), (12, 12));
        assert_eq!(statistics.workers.iter().map(|worker| worker.jobs).collect::<Vec<_>>(), jobs);
    }
    assert!(executor.trial(Policy::new(4, Schedule::Static), |_| ()).is_err());
}
