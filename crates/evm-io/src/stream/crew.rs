//! Counts the threads that read, so that gzip takes one of its own only where one is left.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use evm_core::internal::par;

/// The threads at work in this process beside those that called.
static HELPERS: AtomicUsize = AtomicUsize::new(0);

/// One of [`HELPERS`], until it is dropped.
pub(super) struct Helper(());

impl Helper {
    fn new() -> Self {
        HELPERS.fetch_add(1, Relaxed);
        Self(())
    }

    pub(super) fn if_spare() -> Option<Self> {
        let threads = par::threads();
        let one_more = |helpers| (helpers + 1 < threads).then_some(helpers + 1);
        HELPERS.fetch_update(Relaxed, Relaxed, one_more).is_ok().then(|| Self(()))
    }
}

impl Drop for Helper {
    fn drop(&mut self) {
        HELPERS.fetch_sub(1, Relaxed);
    }
}

/// [`par::map`] for `work` that reads a file.
pub(crate) fn side_by_side<I: Send, R: Send>(
    files: Vec<I>,
    work: impl Fn(I) -> R + Sync + Send,
) -> Vec<R> {
    let helpers = Mutex::new((1..files.len()).map(|_| Helper::new()).collect::<Vec<_>>());
    par::map(files, |file| {
        let outcome = work(file);
        helpers.lock().unwrap_or_else(PoisonError::into_inner).pop();
        outcome
    })
}
