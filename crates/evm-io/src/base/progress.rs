//! How far long work is.

use std::fmt;
use std::sync::Arc;

use evm_core::internal::Pass;

use super::error::Result;

/// A callback that hears how far the work on one file is.
///
/// It gets the work done and, if known, the total, in units that depend on the format. It may be
/// called often and from any thread. The default does nothing. The listener of an
/// [`evm_core::Context`] hears of the same work.
#[derive(Clone, Default)]
pub struct Progress(Option<Arc<Callback>>);

type Callback = dyn Fn(u64, Option<u64>) + Send + Sync;

impl Progress {
    /// Wraps a callback.
    pub fn new(callback: impl Fn(u64, Option<u64>) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(callback)))
    }

    /// Tells the callback and the context. This is a checkpoint too.
    pub(crate) fn report(&self, stage: &'static str, done: u64, total: Option<u64>) -> Result<()> {
        if let Some(callback) = &self.0 {
            callback(done, total);
        }
        Ok(Pass::new(stage, total.unwrap_or(0)).advance(done)?)
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Progress").finish_non_exhaustive()
    }
}
