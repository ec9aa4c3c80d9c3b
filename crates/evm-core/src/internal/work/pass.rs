//! One pass over the data: how far it has come, and how much it has made.

use std::mem::take;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::terms::{self, Headway, Scope};
use super::{Hold, admit_step, bytes_of, checkpoint};
use crate::Error;

/// The items that a hot loop goes through or makes before it asks whether to go on.
const STRIDE: usize = 1 << 12;

/// A pass over some input, shared by the threads that work on it.
#[derive(Debug)]
pub struct Pass {
    stage: &'static str,
    input: u64,
    /// The work that has turned up beyond the input.
    found: AtomicU64,
    done: AtomicU64,
    /// The vertices and boxes so far.
    made: AtomicUsize,
}

impl Pass {
    /// A pass over `input` items. `stage` says what it does, as [`Headway::stage`].
    #[inline]
    pub fn new(stage: &'static str, input: u64) -> Self {
        Pass { stage, input, found: 0.into(), done: 0.into(), made: 0.into() }
    }

    /// Reports that `items` more are done. This is a checkpoint too.
    pub fn advance(&self, items: u64) -> Result<(), Error> {
        if let Some(report) = terms::read(|terms| terms.progress.clone()) {
            let done = self.done.fetch_add(items, Relaxed).saturating_add(items);
            let total = self.input.saturating_add(self.found.load(Relaxed)).max(done);
            // What the callback does is no part of this work.
            let _scope = Scope::enter(None);
            report(Headway { stage: self.stage, done, total });
        }
        checkpoint()
    }

    /// Counts `items` more vertices or boxes.
    ///
    /// # Errors
    ///
    /// As [`admit_step`].
    pub fn make(&self, items: usize) -> Result<(), Error> {
        admit_step(self.input as usize, || self.made.fetch_add(items, Relaxed) + items)
    }

    /// A watch for one thread's loop.
    #[inline]
    pub fn watch(&self) -> Watch<'_> {
        let hold = Hold::default();
        Watch { pass: self, done: 0, found: 0, made: 0, listed: 0, beside: 0, hold }
    }
}

/// Tells a [`Pass`] of one thread's work only now and then, so that a hot loop can ask at every
/// turn. It holds the memory of that thread's lists.
#[derive(Debug)]
pub struct Watch<'a> {
    pass: &'a Pass,
    /// These three are what the pass has yet to hear of.
    done: usize,
    found: usize,
    made: usize,
    /// The length of the list when the pass last heard of it.
    listed: usize,
    /// Bytes that the thread keeps besides those that its turns name.
    pub beside: usize,
    hold: Hold,
}

impl<'a> Watch<'a> {
    /// The pass that it tells.
    #[inline(always)]
    pub fn pass(&self) -> &'a Pass {
        self.pass
    }

    /// An empty list with room for `items`, which is held.
    #[inline]
    pub fn reserved<T>(&mut self, items: usize) -> Result<Vec<T>, Error> {
        self.hold.grow_to(items * size_of::<T>()).map(|()| Vec::with_capacity(items))
    }

    /// Notes that `list` has gained `items` which another watch has counted.
    #[inline]
    pub fn adopt<T>(&mut self, items: usize, list: &Vec<T>) -> Result<(), Error> {
        self.listed += items;
        self.keep(bytes_of(list))
    }

    /// Holds `bytes` at once, where the next turn may be far off.
    #[inline]
    pub fn keep(&mut self, bytes: usize) -> Result<(), Error> {
        self.hold.grow_to(self.beside + bytes)
    }

    /// Notes `items` of work beyond the input.
    #[inline(always)]
    pub fn expect(&mut self, items: usize) {
        self.found += items;
    }

    /// Notes that `done` more items are done and `made` more made, with `bytes` now in use.
    #[inline(always)]
    pub fn turn(
        &mut self,
        done: usize,
        made: usize,
        bytes: impl FnOnce() -> usize,
    ) -> Result<(), Error> {
        (self.done, self.made) = (self.done + done, self.made + made);
        if self.done + self.made < STRIDE { Ok(()) } else { self.settle(bytes()) }
    }

    /// [`turn`](Self::turn) for a loop that makes one `list`.
    #[inline(always)]
    pub fn list<T>(&mut self, done: usize, list: &Vec<T>) -> Result<(), Error> {
        self.done += done;
        if self.done + list.len() < STRIDE + self.listed {
            return Ok(());
        }
        let added = list.len().saturating_sub(std::mem::replace(&mut self.listed, list.len()));
        self.made += added;
        // A list that is about to double counts as if it had.
        self.settle(bytes_of(list) << usize::from(list.len() + added > list.capacity()))
    }

    /// Notes `work` within one long turn, which has put `pending` items on `list` so far.
    #[inline(always)]
    pub fn detour<T>(&mut self, work: usize, pending: usize, list: &Vec<T>) -> Result<(), Error> {
        (self.done, self.found) = (self.done + work, self.found + work);
        if self.done < STRIDE {
            return Ok(());
        }
        admit_step(self.pass.input as usize, || self.pass.made.load(Relaxed) + pending)?;
        // What was made stays untold, or the turns, which know of all the memory, might never tell.
        self.report(bytes_of(list))
    }

    /// Tells the pass all that is left, for a `list` that is one of many short ones.
    pub fn finish<T>(mut self, list: &Vec<T>) -> Result<(), Error> {
        self.made += list.len() - self.listed;
        self.settle(bytes_of(list))
    }

    #[cold]
    fn settle(&mut self, bytes: usize) -> Result<(), Error> {
        self.pass.make(take(&mut self.made))?;
        self.report(bytes)
    }

    #[cold]
    fn report(&mut self, bytes: usize) -> Result<(), Error> {
        self.keep(bytes)?;
        if self.found > 0 {
            self.pass.found.fetch_add(take(&mut self.found) as u64, Relaxed);
        }
        self.pass.advance(take(&mut self.done) as u64)
    }
}
