//! Bringing each change together with the open blocks that it overlaps.
//!
//! A short section is searched block by block. A long one is cut into tiles, which are swept apart
//! and on threads, as long as a border cuts few blocks. Where every border would cut many, each
//! block waits whole for the first change that overlaps it.

use super::Observer;
use super::section::{Scratch, Sweep};
use crate::Error;
use crate::internal::boxes::BlockTree;
use crate::internal::boxes::cut::{self, Contact, Cut};
use crate::internal::keys::{Block, Key, with_vectors};
use crate::internal::work::{Hold, bytes_of, checkpoint, par};

/// The most open blocks that are searched one by one where tiles suit, and where they do not.
const SEARCHED: usize = 48;
const SEARCHED_UNTILED: usize = 384;
/// The halvings that are worth their pieces for the sake of threads alone.
const FORKS: usize = 2;
/// Changes swept for each open block before the tiles are joined and cut afresh.
const CHANGES_PER_OPEN: usize = 8;
/// The fewest changes worth a thread.
const FORK_FROM: usize = 1024;

impl<K: Key> Sweep<K> {
    /// Applies all `changes`, in order, to the section `open`.
    pub fn advance<O: Observer<K>>(
        self,
        open: &mut Vec<Block<K>>,
        changes: &[Block<K>],
        scratch: &mut Scratch<'_, K>,
        observer: &mut O,
    ) -> Result<(), Error> {
        scratch.watch.expect(changes.len());
        self.advance_forking(open, changes, FORKS, scratch, observer)
    }

    #[inline(never)]
    fn advance_forking<O: Observer<K>>(
        self,
        open: &mut Vec<Block<K>>,
        mut changes: &[Block<K>],
        forks: usize,
        scratch: &mut Scratch<'_, K>,
        observer: &mut O,
    ) -> Result<(), Error> {
        let (mut searched, axes) = (SEARCHED, self.packing.dims() - self.axis - 1);
        loop {
            changes = &changes
                [with_vectors!(K, one_by_one(self, open, changes, searched, scratch, observer))?..];
            if changes.is_empty() {
                return Ok(());
            }
            let batch = |per_open: usize| &changes[..changes.len().min(per_open * open.len())];
            let (tiled, waiting) = (batch(CHANGES_PER_OPEN), batch(2));
            let done = if changes.len() < 32 {
                searched = usize::MAX;
                0
            } else if let Some(tiles) = self.tiles(open, tiled, axes)? {
                self.advance_in_tiles(
                    open,
                    (tiles, tiled),
                    forks.saturating_sub(1),
                    scratch,
                    observer,
                )?;
                searched = SEARCHED;
                tiled.len()
            } else if open.len() <= SEARCHED_UNTILED {
                searched = 2 * open.len();
                0
            } else if forks > 0
                && axes > 1
                && changes.len() >= 8 * FORK_FROM
                && let Some(tiles) = self.tiles(open, changes, 1)?
            {
                self.advance_in_tiles(open, (tiles, changes), forks - 1, scratch, observer)?;
                changes.len()
            } else {
                let waiting = &waiting[..waiting.len().min(BlockTree::<K>::CAPACITY)];
                self.by_waiting(open, waiting, &mut |near, change| {
                    self.apply(near, change, scratch, observer)
                })?;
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
    ) -> Result<Option<Tiles<K>>, Error> {
        let axes = self.axis + 1..self.packing.dims();
        let cut =
            Cut::choose(self.packing, axes, Contact::Ignored, [open, changes], |&block| block);
        let Some(cut) = cut else { return Ok(None) };
        let split = |blocks: &[Block<K>]| {
            let halves = cut.split(blocks)?;
            Ok::<_, Error>(cut::is_sparing(&halves, blocks.len(), as_of).then_some(halves))
        };
        let Some([open_low, open_high]) = split(open)? else { return Ok(None) };
        let Some([low, high]) = split(changes)? else { return Ok(None) };
        let pairs = open_low.len() * low.len() + open_high.len() * high.len();
        Ok((pairs < open.len() * changes.len()).then_some([[open_low, low], [open_high, high]]))
    }

    fn advance_in_tiles<O: Observer<K>>(
        self,
        open: &mut Vec<Block<K>>,
        (tiles, changes): (Tiles<K>, &[Block<K>]),
        forks: usize,
        scratch: &mut Scratch<'_, K>,
        observer: &mut O,
    ) -> Result<(), Error> {
        let _hold = Hold::new(tiles.as_flattened().iter().map(bytes_of).sum())?;
        let [[mut open_low, low], [mut open_high, high]] = tiles;
        scratch.watch.expect(low.len() + high.len() - changes.len());
        if low.len().min(high.len()) >= FORK_FROM {
            let (mut fork, forked) = (observer.fork(), &mut Scratch::new(scratch.watch.pass()));
            let (low, high) = par::join(
                || self.advance_forking(&mut open_low, &low, forks, scratch, observer),
                || self.advance_forking(&mut open_high, &high, forks, forked, &mut fork),
            );
            low.and(high)?;
            observer.absorb(fork);
        } else {
            self.advance_forking(&mut open_low, &low, forks, scratch, observer)?;
            self.advance_forking(&mut open_high, &high, forks, scratch, observer)?;
        }
        open_low.append(&mut open_high);
        *open = open_low;
        scratch.watch.keep(observer.bytes())
    }

    /// Gives `apply` each of `changes` with the blocks that were waiting for it.
    #[inline(never)]
    fn by_waiting(
        self,
        open: &mut Vec<Block<K>>,
        changes: &[Block<K>],
        apply: &mut Apply<'_, K>,
    ) -> Result<(), Error> {
        let ahead = BlockTree::new(self.packing, self.axis + 1, changes)?;
        with_vectors!(K, by_waiting(ahead, open, changes, apply))
    }
}

type Apply<'a, K> = dyn FnMut(&mut Vec<Block<K>>, Block<K>) -> Result<(), Error> + 'a;
/// The open blocks and the changes below a border, and those above it.
type Tiles<K> = [[Vec<Block<K>>; 2]; 2];

/// Applies `changes` while at most `limit` blocks are open, and says how many it is done with.
#[inline(always)]
fn one_by_one<K: Key, O: Observer<K>>(
    sweep: Sweep<K>,
    open: &mut Vec<Block<K>>,
    changes: &[Block<K>],
    limit: usize,
    scratch: &mut Scratch<'_, K>,
    observer: &mut O,
) -> Result<usize, Error> {
    for (done, &change) in changes.iter().enumerate() {
        if open.len() > limit {
            return Ok(done);
        }
        sweep.apply(open, change, scratch, observer)?;
    }
    Ok(changes.len())
}

#[inline(always)]
fn by_waiting<K: Key>(
    mut ahead: BlockTree<K>,
    open: &mut Vec<Block<K>>,
    changes: &[Block<K>],
    apply: &mut Apply<'_, K>,
) -> Result<(), Error> {
    const END: usize = usize::MAX;
    // Each change has a linked list: its head, and each block with the place of the next.
    let (mut heads, mut links) = (vec![END; changes.len()], Vec::new());
    let (mut near, mut pending) = (std::mem::take(open), Vec::new());
    let mut hold = Hold::default();
    for (number, &change) in changes.iter().enumerate() {
        for block in near.drain(..) {
            if let Some(first) = ahead.first_overlapping(block, &mut pending) {
                links.push((block, std::mem::replace(&mut heads[first], links.len())));
            } else {
                open.push(block);
            }
            if (links.len() + open.len()).is_multiple_of(1 << 12) {
                hold.grow_to(bytes_of(&heads) + bytes_of(&links) + bytes_of(open))?;
                checkpoint()?;
            }
        }
        ahead.remove(number);
        let mut place = heads[number];
        while let Some(&(block, next)) = links.get(place) {
            near.push(block);
            place = next;
        }
        apply(&mut near, change)?;
    }
    open.append(&mut near);
    Ok(())
}
