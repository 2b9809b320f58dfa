//! Laws of the schedules, on workers that answer at once.

use std::collections::VecDeque;

use premas_algebra::trials;

use super::{Action, Policy, Schedule, Scheduler};

struct Random(u64);

impl Random {
    fn unit(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    fn below(&mut self, bound: usize) -> usize {
        (self.unit() * bound as f64) as usize
    }
}

#[derive(Default)]
struct Outcome {
    makespan: f64,
    started: Vec<usize>,
    jobs_by_worker: Vec<usize>,
    sends: usize,
    recalls: usize,
}

/// Runs one batch of jobs, each a predicted cost and a true time.
fn run(policy: Policy, jobs: &[(f64, f64)], in_order: bool) -> Outcome {
    let mut scheduler = Scheduler::new(policy, false);
    let batch: Vec<_> = (0..).zip(jobs.iter().map(|job| job.0)).collect();
    scheduler.submit("test", &batch, in_order, 0.0);
    let mut waiting = vec![VecDeque::new(); policy.workers];
    let mut running: Vec<Option<(f64, u64)>> = vec![None; policy.workers];
    let mut outcome = Outcome { jobs_by_worker: vec![0; policy.workers], ..Outcome::default() };
    loop {
        let now = outcome.makespan;
        for worker in 0..policy.workers {
            if running[worker].is_none()
                && let Some(job) = waiting[worker].pop_front()
            {
                running[worker] = Some((now + jobs[job as usize].1, job));
                outcome.started.push(job as usize);
                outcome.jobs_by_worker[worker] += 1;
            }
        }
        match scheduler.next_action(now) {
            Some(Action::Send { worker, jobs }) => {
                outcome.sends += 1;
                waiting[worker].extend(jobs);
            }
            Some(Action::Recall { worker, jobs }) => {
                outcome.recalls += 1;
                for job in jobs {
                    waiting[worker].retain(|&waiting| waiting != job);
                    scheduler.withdrawn(worker, job, now);
                }
            }
            Some(Action::Cancel { .. }) => unreachable!("no worker is slow"),
            None => {
                let ends = running.iter().enumerate().filter_map(|(worker, job)| Some((worker, (*job)?)));
                let Some((worker, (end, job))) = ends.min_by(|a, b| a.1.0.total_cmp(&b.1.0)) else {
                    assert!(scheduler.all_idle());
                    return outcome;
                };
                running[worker] = None;
                outcome.makespan = end;
                scheduler.finished(worker, job, Some(jobs[job as usize].1), end);
            }
        }
    }
}

/// Times from microseconds to seconds, with predictions that are wrong by up to a hundredfold.
fn random_jobs(random: &mut Random) -> Vec<(f64, f64)> {
    let scale = 10f64.powf(-6.0 + 5.0 * random.unit());
    let count = random.below(60);
    let mut job = |_| {
        let seconds = scale * 1000f64.powf(random.unit());
        (seconds * 100f64.powf(random.unit()), seconds)
    };
    (0..count).map(&mut job).collect()
}

fn known(times: &[f64]) -> Vec<(f64, f64)> {
    times.iter().map(|&time| (time, time)).collect()
}

#[test]
fn every_schedule_runs_each_job_once() {
    let mut random = Random(1);
    for _ in 0..trials(300) {
        let jobs = random_jobs(&mut random);
        for &schedule in Schedule::ALL {
            let policy = Policy::new(1 + random.below(9), schedule).with_static_share(random.unit());
            let mut started = run(policy, &jobs, false).started;
            started.sort_unstable();
            assert_eq!(started, (0..jobs.len()).collect::<Vec<_>>(), "{policy:?}");
        }
    }
}

#[test]
fn dynamic_schedules_keep_grahams_bound_whatever_the_predictions() {
    let mut random = Random(2);
    let mut recalls = 0;
    for _ in 0..trials(500) {
        let jobs = random_jobs(&mut random);
        let workers = 1 + random.below(9);
        let n = workers as f64;
        let total: f64 = jobs.iter().map(|job| job.1).sum();
        let longest = jobs.iter().map(|job| job.1).fold(0.0, f64::max);
        for schedule in [Schedule::Dynamic, Schedule::DynamicLpt] {
            let outcome = run(Policy::new(workers, schedule), &jobs, false);
            // No schedule beats `total / n` or `longest`, so this is within 2 − 1/n of the best.
            assert!(outcome.makespan <= (total / n + (1.0 - 1.0 / n) * longest) * (1.0 + 1e-9));
            recalls += outcome.recalls;
        }
    }
    assert!(recalls > 0, "lending was never put to the test");
}

fn best_makespan(times: &[f64], loads: &mut [f64]) -> f64 {
    let Some((time, rest)) = times.split_first() else { return loads.iter().copied().fold(0.0, f64::max) };
    let mut place = |worker: usize| {
        loads[worker] += time;
        let makespan = best_makespan(rest, loads);
        loads[worker] -= time;
        makespan
    };
    (0..3).map(&mut place).fold(f64::INFINITY, f64::min)
}

#[test]
fn lpt_with_true_costs_is_within_four_thirds_of_the_best() {
    let mut random = Random(3);
    for _ in 0..trials(100) {
        let times: Vec<f64> = (0..8).map(|_| 1.0 + random.below(20) as f64).collect();
        let best = best_makespan(&times, &mut [0.0; 3]);
        for schedule in [Schedule::StaticLpt, Schedule::DynamicLpt, Schedule::Hybrid] {
            let makespan = run(Policy::new(3, schedule), &known(&times), false).makespan;
            assert!(makespan <= (4.0 / 3.0 - 1.0 / 9.0) * best + 1e-9, "{schedule} on {times:?}");
        }
    }
}

#[test]
fn lpt_takes_seven_on_the_papers_example() {
    for schedule in [Schedule::StaticLpt, Schedule::DynamicLpt, Schedule::Hybrid] {
        assert_eq!(run(Policy::new(2, schedule), &known(&[2.0, 3.0, 2.0, 3.0, 2.0]), false).makespan, 7.0);
    }
}

#[test]
fn static_schedules_send_one_message_a_worker_and_dynamic_ones_one_a_job() {
    let jobs = known(&[9.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0]);
    let outcome = |schedule, share| run(Policy::new(2, schedule).with_static_share(share), &jobs, false);
    assert_eq!(outcome(Schedule::Static, 0.0).jobs_by_worker, [5, 5]);
    assert_eq!(outcome(Schedule::StaticLpt, 0.0).jobs_by_worker, [1, 9]);
    let sends: Vec<_> = Schedule::ALL[..5].iter().map(|&schedule| outcome(schedule, 0.75).sends).collect();
    assert_eq!(sends, [2, 2, 10, 10, 2 + 4]);
    assert_eq!(outcome(Schedule::Hybrid, 0.0).sends, 10);
    assert_eq!(outcome(Schedule::Hybrid, 1.0).sends, 2);
}

#[test]
fn speculative_jobs_start_first_to_last() {
    for &schedule in Schedule::ALL {
        assert_eq!(run(Policy::new(2, schedule), &known(&[1.0, 5.0, 2.0, 9.0, 3.0]), true).started, [0, 1, 2, 3, 4]);
    }
}

#[test]
fn senseless_costs_still_give_every_worker_a_job() {
    let jobs = [0.0, f64::NAN, -1.0, f64::INFINITY, 0.0, 1e300].map(|cost| (cost, 1.0));
    for &schedule in Schedule::ALL {
        let outcome = run(Policy::new(3, schedule), &jobs, false);
        assert_eq!(outcome.started.len(), jobs.len());
        assert!(outcome.jobs_by_worker.iter().all(|&jobs| jobs > 0), "{schedule}");
    }
}
