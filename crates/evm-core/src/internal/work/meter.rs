//! Counting what a kernel makes, so that it can give up before memory runs out.

use std::sync::atomic::{AtomicUsize, Ordering};

/// The limit of work that nobody has limited.
pub const UNLIMITED: usize = usize::MAX;

/// The work went past its limit.
#[derive(Clone, Copy, Debug)]
pub struct Overspent;

/// The result of `work` when it has no limit.
#[inline]
pub fn unlimited<R>(work: impl FnOnce(usize) -> Result<R, Overspent>) -> R {
    work(UNLIMITED).unwrap_or_else(|_| unreachable!("there is no limit to pass"))
}

/// The vertices and blocks that one step of an operation has made, on all its threads.
///
/// A function that takes a meter stops early once it is overspent, and what it gives then is
/// meaningless: [`check`](Self::check) before using it.
#[derive(Debug)]
pub struct Meter {
    limit: usize,
    spent: AtomicUsize,
}

impl Meter {
    /// A meter that allows `limit` items.
    #[inline]
    pub const fn new(limit: usize) -> Self {
        Meter { limit, spent: AtomicUsize::new(0) }
    }

    /// The most items that it allows.
    #[inline]
    pub fn limit(&self) -> usize {
        self.limit
    }

    /// Counts `items` more, and says whether the work may go on.
    #[inline]
    pub fn spend(&self, items: usize) -> bool {
        let add = |spent: usize| Some(spent.saturating_add(items));
        self.limit == UNLIMITED
            || (self.spent.fetch_update(Ordering::Relaxed, Ordering::Relaxed, add))
                .is_ok_and(|before| before.saturating_add(items) <= self.limit)
    }

    /// Whether what was made can be used.
    ///
    /// # Errors
    ///
    /// If the limit was passed.
    #[inline]
    pub fn check(&self) -> Result<(), Overspent> {
        if self.spent.load(Ordering::Relaxed) <= self.limit { Ok(()) } else { Err(Overspent) }
    }

    /// A tab for one growing list.
    #[inline]
    pub fn tab(&self) -> Tab<'_> {
        Tab { meter: self, paid: 0, len: 0 }
    }
}

/// Spends on a list only now and then and when dropped, so that a hot loop can ask at every turn.
#[derive(Debug)]
pub struct Tab<'a> {
    meter: &'a Meter,
    paid: usize,
    len: usize,
}

impl Tab<'_> {
    /// Whether the list may grow on, now that it has `len` items.
    #[inline(always)]
    pub fn covers(&mut self, len: usize) -> bool {
        const STEP: usize = 1 << 12;
        self.len = len;
        len < self.paid + STEP || self.meter.spend(len - std::mem::replace(&mut self.paid, len))
    }
}

impl Drop for Tab<'_> {
    #[inline]
    fn drop(&mut self) {
        self.meter.spend(self.len - self.paid);
    }
}
