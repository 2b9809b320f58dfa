//! The context of jobs.

use std::ops::Deref;
use std::sync::Arc;

use crate::erased::Context;

/// A value that jobs of any batch may have as their context. Clones are the same value.
///
/// It is encoded and hashed at most once, and goes to a worker with the first job there that needs it. Workers free it
/// after its last job and its last clone are gone.
pub struct Shared<T> {
    value: Arc<T>,
    pub(crate) erased: Arc<Context>,
}

impl<T: Send + Sync + 'static> Shared<T> {
    pub fn new(value: T) -> Self {
        let value = Arc::new(value);
        Self { erased: Context::new(value.clone()), value }
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self { value: self.value.clone(), erased: self.erased.clone() }
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}
