//! A time limit on one problem.
//!
//! A solver notices cancellation between steps, and one step may be a long call into FLINT. So the solver runs on a
//! helper thread, which is left behind to end by itself if it does not stop in time.

use std::cell::Cell;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use premas_cluster::Cancel;

use crate::Error;

/// How long a cancelled solver is waited for.
const GRACE: Duration = Duration::from_millis(250);
/// How often the whole run's cancellation is looked for.
const TICK: Duration = Duration::from_millis(50);
const STACK_BYTES: usize = 64 << 20;

type Work = Box<dyn FnOnce() + Send>;

thread_local! {
    /// Kept from one problem to the next, because FLINT keeps caches for each thread that it has seen.
    static HELPER: Cell<Option<Sender<Work>>> = const { Cell::new(None) };
}

fn start_helper() -> Result<Sender<Work>, Error> {
    let (orders, inbox) = channel::<Work>();
    let thread = std::thread::Builder::new().name("problem".into()).stack_size(STACK_BYTES);
    thread
        .spawn(move || inbox.into_iter().for_each(|work| work()))
        .map_err(|error| Error::other(format!("cannot start a thread: {error}")))?;
    Ok(orders)
}

pub(super) fn within<T: Send + 'static>(
    limit: Duration,
    cancel: &Cancel,
    work: impl FnOnce(&Cancel) -> Result<T, Error> + Send + 'static,
) -> Result<T, Error> {
    let lost = || Error::other("the problem's thread ended early");
    let helper = HELPER.take().map_or_else(start_helper, Ok)?;
    let (own, (reply, replies), started) = (cancel.child(), channel(), Instant::now());
    let token = own.clone();
    helper.send(Box::new(move || drop(reply.send(work(&token))))).map_err(|_| lost())?;
    while started.elapsed() < limit && cancel.check().is_ok() {
        match replies.recv_timeout(limit.saturating_sub(started.elapsed()).min(TICK)) {
            Ok(outcome) => {
                HELPER.set(Some(helper));
                return outcome;
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Err(lost()),
        }
    }
    own.cancel();
    if replies.recv_timeout(GRACE).is_ok() {
        HELPER.set(Some(helper));
    }
    Err(premas_cluster::Error::Timeout { seconds: limit.as_secs_f64() }.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    #[test]
    fn work_that_never_checks_is_left_behind() {
        let (_keep_stuck, stuck) = channel::<()>();
        let late = within(Duration::from_millis(10), &Cancel::never(), move |_| Ok(stuck.recv().is_ok()));
        assert_eq!(late.map_err(|error| error.kind()), Err(ErrorKind::Limit));
        assert_eq!(within(Duration::from_secs(60), &Cancel::never(), |_| Ok(7)), Ok(7));
    }
}
