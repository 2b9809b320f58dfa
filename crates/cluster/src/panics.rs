//! Turning panics into messages.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, PoisonError};

thread_local! {
    static LOCATION: Cell<Option<String>> = const { Cell::new(None) };
    static CAUGHT: Cell<bool> = const { Cell::new(false) };
}

/// Keeps panics under [`catch`] off standard error, so that the master's one message is all that the user sees.
pub(crate) fn silence() {
    let loud = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        LOCATION.set(panic.location().map(ToString::to_string));
        if !CAUGHT.get() || std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value != "0") {
            loud(panic);
        }
    }));
}

/// Runs `work`, and describes its panic if it has one.
pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    let outer = CAUGHT.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    CAUGHT.set(outer);
    result.map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        let text = text.unwrap_or("a panic without a message");
        LOCATION.take().map_or_else(|| text.into(), |location| format!("{text} (at {location})"))
    })
}

/// Locks even after a panic elsewhere: the run is ending then, and must still save its work and stop its ranks.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
