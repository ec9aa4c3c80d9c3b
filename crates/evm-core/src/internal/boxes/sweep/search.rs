//! Bringing each change together with the open blocks that it overlaps.
//!
//! A short section is searched block by block. A long one is cut into tiles, which are swept apart
//! and on threads, as long as a border cuts few blocks. Where every border would cut many, each
//! block waits whole for the first change that overlaps it.

use super::Observer;
use super::section::{Scratch, Sweep};
use crate::internal::boxes::BlockTree;
use crate::internal::boxes::cut::{self, Contact, Cut};
use crate::internal::keys::{Block, Key, with_vectors};
use crate::internal::work::par;

/// The most open blocks that are searched one by one where tiles suit, and where they do not.
const SEARCHED: usize = 48;
const SEARCHED_UNTILED: usize = 384;
/// The halvings that are worth their pieces for the sake of threads alone.
const FORKS: usize = 2;
/// Changes swept for each open block before the tiles are joined and cut afresh.
const CHANGES_PER_OPEN: usize = 8;
/// The fewest changes worth a thread.
const FORK_FROM: usize = 1024;

impl<K: Key> Sweep<'_, K> {
    /// Applies all `changes`, in order, to the section `open`.
    pub fn advance<O: Observer<K>>(
        self,
        open: &mut Vec<Block<K>>,
        changes: &[Block<K>],
        scratch: &mut Scratch<K>,
        observer: &mut O,
    ) {
        self.advance_forking(open, changes, FORKS, scratch, observer);
        if scratch.unpaid > 0 {
            self.meter.spend(std::mem::take(&mut scratch.unpaid));
        }
    }

    #[inline(never)]
    fn advance_forking<O: Observer<K>>(
        self,
        open: &mut Vec<Block<K>>,
        mut changes: &[Block<K>],
        forks: usize,
        scratch: &mut Scratch<K>,
        observer: &mut O,
    ) {
        let (mut searched, axes) = (SEARCHED, self.packing.dims() - self.axis - 1);
        while self.meter.check().is_ok() {
            changes = &changes
                [with_vectors!(K, one_by_one(self, open, changes, searched, scratch, observer))..];
            if changes.is_empty() {
                return;
            }
            let batch = |per_open: usize| &changes[..changes.len().min(per_open * open.len())];
            let (tiled, waiting) = (batch(CHANGES_PER_OPEN), batch(2));
            let done = if changes.len() < 32 {
                searched = usize::MAX;
                0
            } else if let Some(tiles) = self.tiles(open, tiled, axes) {
                self.advance_in_tiles(open, tiles, forks.saturating_sub(1), scratch, observer);
                searched = SEARCHED;
                tiled.len()
            } else if open.len() <= SEARCHED_UNTILED {
                searched = 2 * open.len();
                0
            } else if forks > 0
                && axes > 1
                && changes.len() >= 8 * FORK_FROM
                && let Some(tiles) = self.tiles(open, changes, 1)
            {
                self.advance_in_tiles(open, tiles, forks - 1, scratch, observer);
                changes.len()
            } else {
                let waiting = &waiting[..waiting.len().min(BlockTree::<K>::CAPACITY)];
                self.by_waiting(open, waiting, &mut |near, change| {
                    self.apply(near, change, scratch, observer)
                });
                waiting.len()
            };
            changes = &changes[done..];
        }
    }

    /// The open blocks and the changes on either side of a border, if there is one that would suit
    /// blocks of `as_of` axes.
    #[inline(never)]
    fn tiles(
        self,
        open: &[Block<K>],
        changes: &[Block<K>],
        as_of: usize,
    ) -> Option<[[Vec<Block<K>>; 2]; 2]> {
        let axes = self.axis + 1..self.packing.dims();
        let cut =
            Cut::choose(self.packing, axes, Contact::Ignored, [open, changes], |&block| block)?;
        let split = |blocks: &[Block<K>]| {
            Some(cut.split(blocks)).filter(|halves| cut::is_sparing(halves, blocks.len(), as_of))
        };
        let ([open_low, open_high], [low, high]) = (split(open)?, split(changes)?);
        let pairs = open_low.len() * low.len() + open_high.len() * high.len();
        (pairs < open.len() * changes.len()).then_some([[open_low, low], [open_high, high]])
    }

    fn advance_in_tiles<O: Observer<K>>(
        self,
        open: &mut Vec<Block<K>>,
        [[mut open_low, low], [mut open_high, high]]: [[Vec<Block<K>>; 2]; 2],
        forks: usize,
        scratch: &mut Scratch<K>,
        observer: &mut O,
    ) {
        if low.len().min(high.len()) >= FORK_FROM {
            let mut fork = observer.fork();
            par::join(
                || self.advance_forking(&mut open_low, &low, forks, scratch, observer),
                || {
                    self.advance_forking(
                        &mut open_high,
                        &high,
                        forks,
                        &mut Scratch::default(),
                        &mut fork,
                    )
                },
            );
            observer.absorb(fork);
        } else {
            self.advance_forking(&mut open_low, &low, forks, scratch, observer);
            self.advance_forking(&mut open_high, &high, forks, scratch, observer);
        }
        open_low.append(&mut open_high);
        *open = open_low;
    }

    /// Gives `apply` each of `changes` with the blocks that were waiting for it, for as long as it
    /// says to go on.
    #[inline(never)]
    fn by_waiting(self, open: &mut Vec<Block<K>>, changes: &[Block<K>], apply: &mut Apply<'_, K>) {
        let ahead = BlockTree::new(self.packing, self.axis + 1, changes);
        with_vectors!(K, by_waiting(ahead, open, changes, apply));
    }
}

type Apply<'a, K> = dyn FnMut(&mut Vec<Block<K>>, Block<K>) -> bool + 'a;

/// Applies `changes` while at most `limit` blocks are open, and says how many it is done with.
#[inline(always)]
fn one_by_one<K: Key, O: Observer<K>>(
    sweep: Sweep<'_, K>,
    open: &mut Vec<Block<K>>,
    changes: &[Block<K>],
    limit: usize,
    scratch: &mut Scratch<K>,
    observer: &mut O,
) -> usize {
    for (done, &change) in changes.iter().enumerate() {
        if open.len() > limit {
            return done;
        }
        if !sweep.apply(open, change, scratch, observer) {
            break;
        }
    }
    changes.len()
}

#[inline(always)]
fn by_waiting<K: Key>(
    mut ahead: BlockTree<K>,
    open: &mut Vec<Block<K>>,
    changes: &[Block<K>],
    apply: &mut Apply<'_, K>,
) {
    const END: usize = usize::MAX;
    // Each change has a linked list: its head, and each block with the place of the next.
    let (mut heads, mut links) = (vec![END; changes.len()], Vec::new());
    let (mut near, mut pending) = (std::mem::take(open), Vec::new());
    for (number, &change) in changes.iter().enumerate() {
        for block in near.drain(..) {
            if let Some(first) = ahead.first_overlapping(block, &mut pending) {
                links.push((block, std::mem::replace(&mut heads[first], links.len())));
            } else {
                open.push(block);
            }
        }
        ahead.remove(number);
        let mut place = heads[number];
        while let Some(&(block, next)) = links.get(place) {
            near.push(block);
            place = next;
        }
        if !apply(&mut near, change) {
            return;
        }
    }
    open.append(&mut near);
}
