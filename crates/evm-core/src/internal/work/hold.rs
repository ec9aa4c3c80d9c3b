//! Counting memory against the limit.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::terms::{self, Ledger};
use crate::Error;

/// Fewer bytes of scratch space are not worth counting.
const COUNTED_FROM: usize = 1 << 14;

/// The bytes that `list` has reserved.
#[inline(always)]
pub fn bytes_of<T>(list: &Vec<T>) -> usize {
    list.capacity() * size_of::<T>()
}

/// Bytes that count against the limit on memory until this is dropped. The default holds none.
#[derive(Debug, Default)]
#[must_use]
pub struct Hold {
    ledger: Option<Arc<Ledger>>,
    bytes: usize,
}

impl Hold {
    /// Holds `bytes`.
    #[inline(always)]
    pub fn new(bytes: usize) -> Result<Self, Error> {
        let mut hold = Hold::default();
        hold.grow_to(bytes).map(|()| hold)
    }

    /// Holds room for `count` items.
    #[inline(always)]
    pub fn items<T>(count: usize) -> Result<Self, Error> {
        Self::new(count.saturating_mul(size_of::<T>()))
    }

    /// Holds what `list` has reserved.
    #[inline(always)]
    pub fn list<T>(list: &Vec<T>) -> Result<Self, Error> {
        Self::new(bytes_of(list))
    }

    /// Holds what `list` grows by to take `more` items. If it grows, it at least doubles.
    #[inline(always)]
    pub fn growth<T>(list: &Vec<T>, more: usize) -> Result<Self, Error> {
        match more.saturating_sub(list.capacity() - list.len()) {
            0 => Ok(Hold::default()),
            lacking => Self::items::<T>(lacking.max(list.capacity())),
        }
    }

    /// Holds `bytes` that are taken already, however few. If they pass the limit, the next
    /// checkpoint says so.
    #[inline]
    pub fn taken(bytes: impl FnOnce() -> usize) -> Self {
        let Some(ledger) = terms::read(|terms| terms.ledger.clone()) else {
            return Hold::default();
        };
        let bytes = bytes();
        ledger.held.fetch_add(bytes, Relaxed);
        Hold { ledger: Some(ledger), bytes }
    }

    /// [`resize`](Self::resize), if that is up by enough to matter.
    #[inline(always)]
    pub fn grow_to(&mut self, bytes: usize) -> Result<(), Error> {
        if bytes < self.bytes.saturating_add(COUNTED_FROM) { Ok(()) } else { self.resize(bytes) }
    }

    /// Holds `bytes` in all from now on. This is a checkpoint too.
    ///
    /// # Errors
    ///
    /// If the limit has no room for them, or the work is cancelled.
    pub fn resize(&mut self, bytes: usize) -> Result<(), Error> {
        if self.ledger.is_none() {
            *self = Hold::taken(|| 0);
        }
        if let Some(ledger) = &self.ledger {
            let changed = |held: usize| (held - self.bytes).checked_add(bytes);
            let fitting = |held| changed(held).filter(|&held| held <= ledger.limit);
            ledger.held.fetch_update(Relaxed, Relaxed, fitting).map_err(|_| ledger.refusal())?;
        }
        self.bytes = bytes;
        terms::checkpoint()
    }
}

impl Drop for Hold {
    #[inline]
    fn drop(&mut self) {
        if let Some(ledger) = &self.ledger {
            ledger.held.fetch_sub(self.bytes, Relaxed);
        }
    }
}
