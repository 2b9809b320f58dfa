//! Waking a sleeping thread, in this process or in another that shares the memory.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use crate::os;

/// One thread waits; any may ring. Ringing costs a system call only when the waiter is asleep.
#[derive(Default)]
#[repr(C)]
pub(super) struct Bell {
    rings: AtomicU32,
    sleeping: AtomicU32,
}

impl Bell {
    /// Taken before looking for work, so that a ring between the look and the wait is not lost.
    pub fn ticket(&self) -> u32 {
        self.rings.load(SeqCst)
    }

    pub fn ring(&self) {
        self.rings.fetch_add(1, SeqCst);
        if self.sleeping.swap(0, SeqCst) == 1 {
            os::futex_wake(&self.rings);
        }
    }

    /// Sleeps until the bell has rung since the ticket was taken, or for `timeout`.
    pub fn wait(&self, ticket: u32, timeout: Duration) {
        self.sleeping.store(1, SeqCst);
        if self.ticket() == ticket {
            os::futex_wait(&self.rings, ticket, timeout);
        }
        self.sleeping.store(0, SeqCst);
    }

    /// Stays awake a moment, giving way to any other thread. A worker's next job usually comes within it, and a core
    /// that has gone to sleep takes longer than that to wake.
    pub fn linger(&self, ticket: u32) {
        const SECONDS: f64 = 100e-6;
        let until = os::now() + SECONDS;
        while self.ticket() == ticket && os::now() < until {
            std::thread::yield_now();
        }
    }
}
