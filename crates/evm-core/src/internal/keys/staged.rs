//! Appending keys without a branch for each.

use super::Key;

/// Keys that may be pushed between two calls of [`Staged::make_room`].
const ROOM: usize = 160;
const STAGE: usize = 512;

/// A list whose newest keys wait in a small array, where writing one that is not wanted does no
/// harm.
#[derive(Debug)]
pub struct Staged<K> {
    list: Vec<K>,
    stage: [K; STAGE],
    len: usize,
}

impl<K: Key> Staged<K> {
    /// Appends to `list`.
    #[inline(always)]
    pub fn new(list: Vec<K>) -> Self {
        Staged { list, stage: [K::ZERO; STAGE], len: 0 }
    }

    /// Appends `key` if it is `wanted`.
    #[inline(always)]
    pub fn push_if(&mut self, wanted: bool, key: K) {
        debug_assert!(self.len < STAGE);
        self.stage[self.len % STAGE] = key;
        self.len += usize::from(wanted);
    }

    /// Makes room for 160 more keys.
    #[inline(always)]
    pub fn make_room(&mut self) {
        if self.len >= STAGE - ROOM {
            self.flushed();
        }
    }

    /// The keys that have left the stage.
    #[inline(always)]
    pub fn listed(&self) -> &Vec<K> {
        &self.list
    }

    /// The list with every key so far.
    #[inline(always)]
    pub fn flushed(&mut self) -> &mut Vec<K> {
        self.list.extend_from_slice(&self.stage[..std::mem::take(&mut self.len)]);
        &mut self.list
    }
}
