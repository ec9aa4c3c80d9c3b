//! Keeps long work within the limits of an [`evm_core::Context`], and lets it be cancelled.

use std::ops::{Deref, DerefMut};

use evm_core::Context;
use evm_core::internal::{Hold, bytes_of, checkpoint};

use super::error::Result;

/// A checkpoint at the last `turn` of each `stride`, which should be a power of two.
#[inline(always)]
pub(crate) fn every(stride: usize, turn: usize) -> Result<()> {
    if turn % stride == stride - 1 { Ok(checkpoint()?) } else { Ok(()) }
}

/// Does `work`, in which a function without a `Result` may give up, and gives that as an error.
pub(crate) fn caught<R>(work: impl FnOnce() -> Result<R>) -> Result<R> {
    Context::new().run(work)
}

/// [`caught`] for `work` that has no errors of its own.
pub(crate) fn attempt<R>(work: impl FnOnce() -> R) -> Result<R> {
    caught(|| Ok(work()))
}

/// A list whose memory counts against the limit for as long as it lives.
#[derive(Debug)]
pub(crate) struct Held<T> {
    list: Vec<T>,
    hold: Hold,
}

impl<T> Held<T> {
    pub(crate) fn new() -> Self {
        Self { list: Vec::new(), hold: Hold::default() }
    }

    /// Counts a list that has its memory already. The next checkpoint tells if that is too much.
    pub(crate) fn taken(list: Vec<T>) -> Self {
        Self { hold: Hold::taken(|| bytes_of(&list)), list }
    }

    pub(crate) fn with_capacity(count: usize) -> Result<Self> {
        let mut held = Self::new();
        held.reserve(count).map(|()| held)
    }

    /// Makes room for `more` items, if the limit and the system have it.
    #[inline]
    pub(crate) fn reserve(&mut self, more: usize) -> Result<()> {
        if more > self.list.capacity() - self.list.len() { self.grow(more) } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self, more: usize) -> Result<()> {
        let count = self.list.len().saturating_add(more).max(2 * self.list.capacity()).max(4);
        self.hold.grow_to(count.saturating_mul(size_of::<T>()))?;
        Ok(self.list.try_reserve_exact(count - self.list.len()).map_err(std::io::Error::from)?)
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) -> Result<()> {
        self.reserve(1).map(|()| self.list.push(item))
    }

    /// Adds all of `more`, whose memory becomes the list's if that is empty.
    pub(crate) fn join(&mut self, more: Vec<T>) -> Result<()> {
        if self.list.is_empty() {
            *self = Self::taken(more);
            return Ok(checkpoint()?);
        }
        self.reserve(more.len()).map(|()| self.list.extend(more))
    }

    /// The list, which then counts no more.
    pub(crate) fn into_inner(self) -> Vec<T> {
        self.list
    }
}

impl<T: Clone> Held<T> {
    /// `count` copies of an `item` whose bytes are zero, which take no time to make.
    pub(crate) fn zeroed(item: T, count: usize) -> Result<Self> {
        // Short ones count too, since a row of a TIFF may have any number of tiles.
        let mut hold = Hold::default();
        hold.resize(count.saturating_mul(size_of::<T>()))?;
        Ok(Self { hold, list: vec![item; count] })
    }

    /// `count` copies of any `item`. Touching new pages is slow enough to need checkpoints.
    pub(crate) fn filled(item: T, count: usize) -> Result<Self> {
        let mut held = Self::with_capacity(count)?;
        while held.len() < count {
            checkpoint()?;
            held.list.resize(count.min(held.len() + (1 << 20)), item.clone());
        }
        Ok(held)
    }
}

impl<T> Default for Held<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Deref for Held<T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.list
    }
}

/// What is added in this way counts only if [`Held::reserve`] made the room.
impl<T> DerefMut for Held<T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.list
    }
}

impl<T> AsRef<[T]> for Held<T> {
    fn as_ref(&self) -> &[T] {
        &self.list
    }
}
