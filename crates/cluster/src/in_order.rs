//! Ordered speculation for futures: they run ahead, and their outputs are taken in order.

use std::collections::VecDeque;

use crate::{Child, Scope};

/// The outputs of a sequence of futures, in its order. Dropping it ends those that ran ahead.
pub struct InOrder<I, T, L> {
    scope: Scope,
    /// `None` once the rest are not wanted.
    futures: Option<I>,
    most_running: usize,
    is_last: L,
    /// Started and not taken.
    held: VecDeque<Child<T>>,
}

impl<I, T: 'static, L: Fn(&T) -> bool> InOrder<I, T, L>
where
    I: Iterator<Item: Future<Output = T> + 'static>,
{
    /// The sequence ends at the first output that `is_last`, and later futures are dropped as soon as it comes.
    pub fn new(scope: &Scope, futures: I, most_running: usize, is_last: L) -> Self {
        Self { scope: scope.clone(), futures: Some(futures), most_running, is_last, held: VecDeque::new() }
    }

    pub async fn next(&mut self) -> Option<T> {
        if self.most_running <= 1 {
            let output = self.futures.as_mut()?.next()?.await;
            self.futures.take_if(|_| (self.is_last)(&output));
            return Some(output);
        }
        loop {
            if let Some(last) = self.held.iter().position(|child| child.has_output(&self.is_last)) {
                self.futures = None;
                self.held.truncate(last + 1);
            }
            let is_running = |child: &&Child<T>| !child.has_output(|_| true);
            let room = self.most_running - self.held.iter().filter(is_running).count();
            self.held.extend(self.futures.iter_mut().flatten().take(room).map(|future| self.scope.spawn(future)));
            if !is_running(&self.held.front()?) {
                return Some(self.held.pop_front()?.join().await);
            }
            let running = Vec::from_iter(self.held.iter().filter(is_running));
            self.scope.until(running.iter().copied(), || !running.iter().all(is_running)).await;
        }
    }
}
