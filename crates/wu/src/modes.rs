//! Running the method on an executor: whole runs as jobs (Seq, Prec), or single remainders (Prem, Both).

use premas_algebra::{Exact, Poly};
use premas_cluster::{Executor, Job, Lookahead, Shared, Task};

use crate::remainders::ByRemainders;
use crate::rung::{Climb, Ended, Runs, WholeRun, WuProblem};
use crate::{Error, Mode};

/// The loop in exact arithmetic. There is one run, so Prec is one job and Both acts as Prem.
pub(crate) fn single_run(problem: WuProblem, mode: Mode, executor: &mut Executor) -> Result<Ended<Poly>, Error> {
    let mut single = SingleRun(None);
    climb::<Exact>(problem, mode, &mut single, executor)?;
    Ok(single.0.expect("the run has ended"))
}

struct SingleRun(Option<Ended<Poly>>);

impl Climb<Poly> for SingleRun {
    fn rungs(&self) -> &[u32] {
        &[0]
    }

    fn compulsory(&self) -> usize {
        1
    }

    fn needed(&self) -> usize {
        1
    }

    fn record(&mut self, _: usize, ended: Ended<Poly>) {
        self.0 = Some(ended);
    }
}

/// Runs Wu's loop on the rungs.
pub(crate) fn climb<A: Runs>(
    problem: WuProblem,
    mode: Mode,
    climb: &mut dyn Climb<A::Poly>,
    executor: &mut Executor,
) -> Result<(), Error> {
    if matches!(mode, Mode::Seq | Mode::Prec) {
        return climb_by_runs::<WholeRun<A>, _>(Shared::new(problem), mode, climb, executor);
    }
    ByRemainders::<A>::run(problem, mode, climb, executor)
}

/// Runs one job a rung.
pub(crate) fn climb_by_runs<J: Job<Input = u32, Output = Ended<P>>, P>(
    context: Shared<J::Context>,
    mode: Mode,
    climb: &mut dyn Climb<P>,
    executor: &mut Executor,
) -> Result<(), Error> {
    let lookahead = match mode {
        Mode::Prec | Mode::Both => {
            Lookahead { certain: climb.compulsory(), ..Lookahead::of_workers(executor.workers()) }
        }
        Mode::Seq | Mode::Prem => Lookahead::of_jobs(1),
    };
    // A ball product costs a fixed part and a part that grows a little faster than the digits.
    let task = |&digits: &u32| Task { input: digits, cost: 150.0 + f64::from(digits).powf(1.1) };
    let tasks: Vec<_> = climb.rungs().iter().map(task).collect();
    let run = |executor: &mut Executor| {
        let (mut runs, mut rung) = (executor.speculate::<J>(&context, tasks, lookahead), 0);
        while rung < climb.needed() {
            climb.record(rung, runs.next_result()?.expect("each rung has a run"));
            rung += 1;
        }
        Ok(())
    };
    if mode == Mode::Seq { executor.on_master(run) } else { run(executor) }
}
