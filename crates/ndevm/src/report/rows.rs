//! Long lists that are not stored.

use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use evm_core::internal::debug_some;
use serde::{Serialize, Serializer};

/// A list whose items are made as they are asked for, since there may be millions. It serialises
/// as a sequence. A clone and each item cost O(1) for a fixed dimension.
pub struct Rows<T> {
    len: usize,
    make: Arc<dyn Fn(usize) -> T + Send + Sync + RefUnwindSafe>,
}

impl<T> Rows<T> {
    pub(crate) fn new(
        len: usize,
        make: impl Fn(usize) -> T + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Rows { len, make: Arc::new(make) }
    }

    /// At most the first `count`.
    pub(crate) fn first(&self, count: usize) -> Self {
        Rows { len: self.len.min(count), make: self.make.clone() }
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The item at `index`, if there are that many.
    pub fn get(&self, index: usize) -> Option<T> {
        (index < self.len).then(|| (self.make)(index))
    }

    /// The items in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = T> + DoubleEndedIterator + Clone + use<T> {
        let make = self.make.clone();
        (0..self.len).map(move |index| make(index))
    }
}

impl<'a, T> IntoIterator for &'a Rows<T> {
    type Item = T;
    type IntoIter = Box<dyn ExactSizeIterator<Item = T> + Send + 'a>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.iter())
    }
}

impl<T> Clone for Rows<T> {
    fn clone(&self) -> Self {
        self.first(self.len)
    }
}

impl<T: Serialize> Serialize for Rows<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

impl<T: fmt::Debug> fmt::Debug for Rows<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        debug_some(f, self.iter())
    }
}
