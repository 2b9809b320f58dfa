//! Several chains of jobs at once, of any kinds.
//!
//! A solver whose parts each need rounds of jobs writes a part as a future. The futures take turns on the master's
//! thread, and one that waits for a result leaves the workers to the others.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::marker::PhantomData;
use std::pin::{Pin, pin};
use std::rc::Rc;
use std::task::{self, Poll, Waker};

use rustc_hash::FxHashMap;

use crate::dispatch::{Batch, Dispatch};
use crate::erased::{Value, unerase};
use crate::{Error, Job, Shared, Task};

/// The number of the future that the owner of a scope waits for.
const ROOT: usize = 0;

/// Submits jobs and starts futures, under [`Executor::scope`](crate::Executor::scope). Clones are the same scope.
#[derive(Clone)]
pub struct Scope(Rc<RefCell<State>>);

#[derive(Default)]
struct State {
    workers: usize,
    next_job: u64,
    /// The calls that have not yet been passed to the master.
    calls: Vec<Call>,
    /// The jobs that have a ticket.
    jobs: FxHashMap<u64, Slot>,
    /// Whether the trace is told which results each batch depends on.
    records_needs: bool,
    branches: FxHashMap<usize, Branch>,
    last_branch: usize,
    current: usize,
    runnable: VecDeque<usize>,
}

#[derive(Default)]
struct Slot {
    output: Option<Value>,
    listeners: Listeners,
}

/// A call of the runtime.
enum Call {
    /// With the results that the jobs depend on.
    Submit(Batch, Rc<[u64]>),
    Cancel(u64),
    /// The next jobs are a stream with this limit and length.
    Stream(usize, Option<usize>),
    /// The progress line is to expect about this many more jobs.
    Foresee(u64),
}

#[derive(Default)]
struct Branch {
    /// `None` while it runs, and after its end.
    future: Option<Pin<Box<dyn Future<Output = ()>>>>,
    listeners: Listeners,
    needs: Needs,
}

/// The results that a future's next jobs depend on, for the trace.
#[derive(Clone, Default)]
struct Needs {
    /// The results that the future's last batch needed. They are implied once it has a result of that batch.
    earlier: Rc<[u64]>,
    later: Vec<u64>,
}

impl Needs {
    fn gather(&mut self) -> Rc<[u64]> {
        if !self.later.is_empty() {
            self.later.extend(self.earlier.iter());
            self.later.sort_unstable();
            self.later.dedup();
            self.earlier = std::mem::take(&mut self.later).into();
        }
        self.earlier.clone()
    }
}

impl State {
    fn needs(&mut self) -> &mut Needs {
        &mut self.branches.entry(self.current).or_default().needs
    }

    /// Notes that the current future has taken these results. They imply those that their own work needed.
    fn add_needs(&mut self, implied: &Rc<[u64]>, results: &[u64]) {
        if !self.records_needs {
            return;
        }
        let needs = self.needs();
        if Rc::ptr_eq(&needs.earlier, implied) {
            needs.earlier = Rc::default();
        }
        needs.later.extend(results);
    }
}

impl Scope {
    /// How many jobs can run at once.
    pub fn workers(&self) -> usize {
        self.0.borrow().workers
    }

    /// Adds a batch of jobs, for the schedule to deal. They go out when the caller next waits.
    pub fn submit<J: Job>(&self, context: &Shared<J::Context>, tasks: Vec<Task<J::Input>>) -> Vec<Ticket<J>> {
        self.add(context, tasks, false)
    }

    /// Adds speculative jobs, which are dealt first to last whatever the schedule.
    pub fn submit_in_order<J: Job>(&self, context: &Shared<J::Context>, tasks: Vec<Task<J::Input>>) -> Vec<Ticket<J>> {
        self.add(context, tasks, true)
    }

    /// Adds a batch of jobs, and gives their outputs to come, in the tasks' order.
    pub fn map<J: Job>(
        &self,
        context: &Shared<J::Context>,
        tasks: Vec<Task<J::Input>>,
    ) -> impl Future<Output = Vec<J::Output>> + use<J> {
        join_all(self.submit::<J>(context, tasks))
    }

    /// Adds one job.
    pub fn run<J: Job>(&self, context: &Shared<J::Context>, task: Task<J::Input>) -> Ticket<J> {
        self.submit(context, vec![task]).remove(0)
    }

    /// Tells the trace that the next jobs are a [stream](crate::Lookahead::of_stream) with this limit and length.
    pub(crate) fn note_stream(&self, limit: usize, length: Option<usize>) {
        self.0.borrow_mut().calls.push(Call::Stream(limit, length));
    }

    /// Says that about so many more jobs will end in this scope, the pending ones included. The time left counts them.
    pub fn foresee(&self, jobs: usize) {
        self.0.borrow_mut().calls.push(Call::Foresee(jobs as u64));
    }

    fn add<J: Job>(&self, context: &Shared<J::Context>, tasks: Vec<Task<J::Input>>, in_order: bool) -> Vec<Ticket<J>> {
        let mut tickets = Vec::with_capacity(tasks.len());
        for claim in self.add_batch(Batch::new::<J>(context, tasks, in_order)) {
            tickets.push(Ticket { claim, kind: PhantomData });
        }
        tickets
    }

    fn add_batch(&self, batch: Batch) -> Vec<Claim> {
        let state = &mut *self.0.borrow_mut();
        let first = state.next_job;
        let needs = state.needs().gather();
        state.next_job += batch.tasks.len() as u64;
        let claim = |job| {
            state.jobs.insert(job, Slot::default());
            Claim { scope: self.clone(), job, needs: needs.clone() }
        };
        let claims = (first..first + batch.tasks.len() as u64).map(claim).collect();
        if !batch.tasks.is_empty() {
            state.calls.push(Call::Submit(batch, needs));
        }
        claims
    }

    /// Starts a future beside the caller.
    pub fn spawn<T: 'static>(&self, future: impl Future<Output = T> + 'static) -> Child<T> {
        let state = &mut *self.0.borrow_mut();
        let needs = state.needs().gather();
        let output = Rc::new(RefCell::new(None));
        let slot = output.clone();
        let future = Box::pin(async move {
            let value = future.await;
            slot.replace(Some(value));
        });
        state.last_branch += 1;
        let own_needs = Needs { earlier: needs.clone(), later: Vec::new() };
        let branch = Branch { future: Some(future), listeners: Listeners::default(), needs: own_needs };
        state.branches.insert(state.last_branch, branch);
        state.runnable.push_back(state.last_branch);
        Child { scope: self.clone(), branch: state.last_branch, needs, output }
    }

    /// Waits until a candidate has reported to `arrivals`.
    pub(crate) async fn arrival(&self, arrivals: &Arrivals) {
        std::future::poll_fn(|_| {
            if !arrivals.numbers.borrow().is_empty() {
                return Poll::Ready(());
            }
            arrivals.waiter.set(Some(self.0.borrow().current));
            Poll::Pending
        })
        .await;
    }

    fn poll_branch(&self, number: usize) {
        let future = self.0.borrow_mut().branches.get_mut(&number).and_then(|branch| branch.future.take());
        let Some(mut future) = future else { return };
        let is_over = future.as_mut().poll(&mut task::Context::from_waker(Waker::noop())).is_ready();
        let future = (!is_over).then_some(future);
        let state = &mut *self.0.borrow_mut();
        let branch = state.branches.get_mut(&number).expect("no future drops its own child");
        branch.future = future;
        if is_over {
            branch.listeners.notify(&mut state.runnable);
        }
    }
}

/// The outputs of jobs or futures that are already under way, in their order.
pub async fn join_all<F: Future>(started: Vec<F>) -> Vec<F::Output> {
    let mut outputs = Vec::with_capacity(started.len());
    for each in started {
        outputs.push(each.await);
    }
    outputs
}

/// The candidates of a [speculation](crate::Speculation) that have ended since it last looked, by their numbers.
#[derive(Default)]
pub struct Arrivals {
    numbers: RefCell<Vec<usize>>,
    /// The future that waits for the next of them.
    waiter: Cell<Option<usize>>,
}

impl Arrivals {
    pub(crate) fn take(&self) -> Vec<usize> {
        self.numbers.take()
    }
}

/// Who is told when a job or a future ends.
#[derive(Default)]
struct Listeners {
    futures: Vec<usize>,
    /// The speculation that holds it as a candidate, and its number in that sequence.
    speculation: Option<(Rc<Arrivals>, usize)>,
}

impl Listeners {
    fn add(&mut self, future: usize) {
        if !self.futures.contains(&future) {
            self.futures.push(future);
        }
    }

    fn notify(&mut self, runnable: &mut VecDeque<usize>) {
        runnable.extend(self.futures.drain(..));
        if let Some((arrivals, number)) = self.speculation.take() {
            arrivals.numbers.borrow_mut().push(number);
            runnable.extend(arrivals.waiter.take());
        }
    }
}

/// What a [speculation](crate::Speculation) runs ahead: a [`Ticket`] or a [`Child`].
pub trait Candidate: Future {
    /// Has its end reported under this number. It must have been started since the caller last waited.
    #[doc(hidden)]
    fn report_to(&self, arrivals: &Rc<Arrivals>, number: usize);

    /// Whether it has ended with an output that passes the test.
    #[doc(hidden)]
    fn has_output(&self, test: &dyn Fn(&Self::Output) -> bool) -> bool;

    /// The output of one that has ended.
    #[doc(hidden)]
    fn into_output(self) -> Self::Output;
}

/// A job's output to come. Dropping the ticket cancels the job.
pub struct Ticket<J> {
    claim: Claim,
    kind: PhantomData<fn() -> J>,
}

/// A ticket without its type.
struct Claim {
    scope: Scope,
    job: u64,
    needs: Rc<[u64]>,
}

impl Claim {
    fn take_output(&self) -> Value {
        let state = &mut *self.scope.0.borrow_mut();
        let output = state.jobs.remove(&self.job).and_then(|slot| slot.output).expect("the job has ended");
        state.add_needs(&self.needs, &[self.job]);
        output
    }

    fn poll(&self) -> Poll<Value> {
        if self.has_output(&|_| true) {
            return Poll::Ready(self.take_output());
        }
        let state = &mut *self.scope.0.borrow_mut();
        state.jobs.get_mut(&self.job).expect("an output is taken once").listeners.add(state.current);
        Poll::Pending
    }

    fn report_to(&self, arrivals: &Rc<Arrivals>, number: usize) {
        let state = &mut *self.scope.0.borrow_mut();
        let slot = state.jobs.get_mut(&self.job).expect("a ticket has its slot");
        slot.listeners.speculation = Some((arrivals.clone(), number));
    }

    fn has_output(&self, test: &dyn Fn(&Value) -> bool) -> bool {
        self.scope.0.borrow().jobs.get(&self.job).and_then(|slot| slot.output.as_ref()).is_some_and(test)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        let state = &mut *self.scope.0.borrow_mut();
        if state.jobs.remove(&self.job).is_some_and(|slot| slot.output.is_none()) {
            state.calls.push(Call::Cancel(self.job));
        }
    }
}

impl<J: Job> Future for Ticket<J> {
    type Output = J::Output;

    fn poll(self: Pin<&mut Self>, _: &mut task::Context<'_>) -> Poll<J::Output> {
        self.claim.poll().map(unerase)
    }
}

impl<J: Job> Candidate for Ticket<J> {
    fn report_to(&self, arrivals: &Rc<Arrivals>, number: usize) {
        self.claim.report_to(arrivals, number);
    }

    fn has_output(&self, test: &dyn Fn(&J::Output) -> bool) -> bool {
        self.claim.has_output(&|output| test(output.downcast_ref().expect("a job's output has its kind's type")))
    }

    fn into_output(self) -> J::Output {
        unerase(self.claim.take_output())
    }
}

/// The output of a future that was started. Dropping this ends the future, and cancels its jobs.
pub struct Child<T> {
    scope: Scope,
    branch: usize,
    needs: Rc<[u64]>,
    output: Rc<RefCell<Option<T>>>,
}

impl<T> Child<T> {
    /// A copy of the output, for one of several futures that wait for it.
    pub async fn cloned(&self) -> T
    where
        T: Clone,
    {
        std::future::poll_fn(|_| self.poll_end()).await;
        self.pass_on_needs();
        self.output.borrow().clone().expect("the future has ended")
    }

    fn poll_end(&self) -> Poll<()> {
        if self.output.borrow().is_some() {
            return Poll::Ready(());
        }
        let state = &mut *self.scope.0.borrow_mut();
        state.branches.get_mut(&self.branch).expect("a child has its branch").listeners.add(state.current);
        Poll::Pending
    }

    /// The future that takes the output depends on all that this one did.
    fn pass_on_needs(&self) {
        let state = &mut *self.scope.0.borrow_mut();
        let needs = state.branches.get_mut(&self.branch).expect("a child has its branch").needs.gather();
        state.add_needs(&self.needs, &needs);
    }

    fn take_output(&self) -> T {
        self.pass_on_needs();
        self.output.take().expect("the future has ended")
    }
}

impl<T> Future for Child<T> {
    type Output = T;

    fn poll(self: Pin<&mut Self>, _: &mut task::Context<'_>) -> Poll<T> {
        self.poll_end().map(|()| self.take_output())
    }
}

impl<T> Candidate for Child<T> {
    fn report_to(&self, arrivals: &Rc<Arrivals>, number: usize) {
        let state = &mut *self.scope.0.borrow_mut();
        let branch = state.branches.get_mut(&self.branch).expect("a child has its branch");
        branch.listeners.speculation = Some((arrivals.clone(), number));
    }

    fn has_output(&self, test: &dyn Fn(&T) -> bool) -> bool {
        self.output.borrow().as_ref().is_some_and(test)
    }

    fn into_output(self) -> T {
        self.take_output()
    }
}

impl<T> Drop for Child<T> {
    fn drop(&mut self) {
        // The future holds tickets, which need the state when they are dropped.
        let branch = self.scope.0.borrow_mut().branches.remove(&self.branch);
        drop(branch);
    }
}

/// A scope that ordinary code waits in, as often as it likes. Dropping it cancels what is left.
pub struct OpenScope<'a> {
    scope: Scope,
    dispatch: Dispatch<'a>,
}

impl<'a> OpenScope<'a> {
    pub(crate) fn new(dispatch: Dispatch<'a>, workers: usize, records_needs: bool) -> Self {
        let state = State { workers, next_job: *dispatch.next_job, records_needs, ..State::default() };
        Self { scope: Scope(Rc::new(RefCell::new(state))), dispatch }
    }

    pub fn scope(&self) -> Scope {
        self.scope.clone()
    }

    /// Sends the jobs that were submitted.
    pub fn flush(&mut self) {
        let calls = std::mem::take(&mut self.scope.0.borrow_mut().calls);
        calls.into_iter().for_each(|call| self.pass_on(call));
    }

    /// Runs a future to its end, and the others meanwhile.
    pub fn wait<T>(&mut self, future: impl Future<Output = T>) -> Result<T, Error> {
        let mut root = pin!(future);
        let mut output = None;
        self.run_until(&mut |context| root.as_mut().poll(context).map(|value| output = Some(value)))?;
        Ok(output.expect("the future has ended"))
    }

    fn run_until(&mut self, poll_root: &mut dyn FnMut(&mut task::Context) -> Poll<()>) -> Result<(), Error> {
        let scope = self.scope();
        scope.0.borrow_mut().runnable.push_back(ROOT);
        loop {
            let next = scope.0.borrow_mut().runnable.pop_front();
            let Some(number) = next else {
                let (job, output) = self.dispatch.next_result()?.expect("a future that waits has a job to wait for");
                let state = &mut *scope.0.borrow_mut();
                let slot = state.jobs.get_mut(&job).expect("a job without a ticket is cancelled");
                slot.output = Some(output);
                slot.listeners.notify(&mut state.runnable);
                continue;
            };
            scope.0.borrow_mut().current = number;
            if number != ROOT {
                scope.poll_branch(number);
            } else if poll_root(&mut task::Context::from_waker(Waker::noop())).is_ready() {
                return Ok(());
            }
            self.flush();
        }
    }

    fn pass_on(&mut self, call: Call) {
        let master = self.dispatch.master.iter();
        match call {
            Call::Submit(batch, needs) => {
                master.for_each(|master| master.record(|recorder| recorder.next_step_needs(&needs)));
                self.dispatch.submit(batch);
            }
            Call::Stream(limit, length) => {
                master.for_each(|master| master.record(|recorder| recorder.stream(limit, length)));
            }
            Call::Foresee(jobs) => master.for_each(|master| master.monitor.progress.foresee(jobs)),
            Call::Cancel(job) => self.dispatch.cancel(job),
        }
    }
}
