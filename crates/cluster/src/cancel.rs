//! Cooperative cancellation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// The work was abandoned because nobody wants its result any more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the computation was cancelled")]
pub struct Cancelled;

/// Tells long work whether to go on. Clones share one state, and a check costs a few loads.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Option<Arc<Flag>>);

#[derive(Debug)]
struct Flag {
    raised: AtomicBool,
    parent: Cancel,
}

impl Cancel {
    /// A token that is never cancelled, even by [`Cancel::cancel`].
    pub fn never() -> Cancel {
        Cancel(None)
    }

    /// A token that is cancelled along with this one, and can also be cancelled alone.
    pub fn child(&self) -> Cancel {
        Cancel(Some(Arc::new(Flag { raised: AtomicBool::new(false), parent: self.clone() })))
    }

    /// Cancels this token, its clones and its children.
    pub fn cancel(&self) {
        if let Some(flag) = &self.0 {
            flag.raised.store(true, Ordering::Release);
        }
    }

    /// Fails once the work is no longer wanted.
    #[inline]
    pub fn check(&self) -> Result<(), Cancelled> {
        let mut token = self;
        while let Some(flag) = &token.0 {
            if flag.raised.load(Ordering::Acquire) {
                return Err(Cancelled);
            }
            token = &flag.parent;
        }
        Ok(())
    }
}
