//! Waking a sleeping thread, in this process or in another that shares the memory.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicU32, AtomicU64};
use std::time::Duration;

use crate::os;
use crate::stopwatch::{self, Aside};

/// How long a worker stays awake after its last job.
pub(crate) const SPIN_SECONDS: f64 = 100e-6;

/// How long a rank that cannot be woken sleeps, after this long without a message. It adds an eighth to the wait.
pub(crate) fn polling_sleep(quiet_s: f64) -> Duration {
    Duration::from_secs_f64((quiet_s / 8.0).clamp(20e-6, 2e-3))
}

/// One thread waits; any may wake it. That costs a system call only when the waiter is asleep.
#[derive(Default)]
#[repr(C)]
pub(super) struct Wakeup {
    calls: AtomicU32,
    sleeping: AtomicU32,
    /// The bits of the time at which the sleeper was last notified.
    notified_at: AtomicU64,
}

impl Wakeup {
    /// Taken before looking for work, so that a call between the look and the wait is not lost.
    pub fn generation(&self) -> u32 {
        self.calls.load(SeqCst)
    }

    pub fn notify(&self) {
        self.calls.fetch_add(1, SeqCst);
        if self.sleeping.swap(0, SeqCst) == 1 {
            self.notified_at.store(os::now().to_bits(), SeqCst);
            stopwatch::time(Aside::Ring, || os::futex_wake(&self.calls));
        }
    }

    /// Sleeps until it has been notified since the generation was taken, or for `timeout`.
    pub fn wait(&self, generation: u32, timeout: Duration) {
        self.sleeping.store(1, SeqCst);
        if self.generation() == generation
            && stopwatch::time(Aside::Sleep, || os::futex_wait(&self.calls, generation, timeout))
        {
            stopwatch::woken_since(f64::from_bits(self.notified_at.load(SeqCst)));
        }
        self.sleeping.store(0, SeqCst);
    }

    /// Stays awake a moment, giving way to any other thread. A worker's next job usually comes within it, and a core
    /// that has gone to sleep takes longer than that to wake.
    pub fn spin(&self, generation: u32) {
        let until = os::now() + SPIN_SECONDS;
        stopwatch::time(Aside::Linger, || {
            while self.generation() == generation && os::now() < until {
                std::thread::yield_now();
            }
        });
    }
}
