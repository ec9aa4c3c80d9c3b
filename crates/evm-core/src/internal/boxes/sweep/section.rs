//! What one change does to the open blocks of a section.

use super::Observer;
use crate::Error;
use crate::internal::boxes::carve;
use crate::internal::keys::{Block, Key, Packing};
use crate::internal::work::{Pass, Watch, bytes_of};

/// The fewest open blocks that one change must cut for their rests to be joined.
const JOINED_FROM: usize = 8;

/// What one thread keeps from change to change. The lists are empty then.
pub struct Scratch<'a, K> {
    /// The parts of a change that were in the section.
    holes: Vec<Block<K>>,
    /// What it leaves of the blocks that it cuts.
    rests: Vec<Block<K>>,
    /// Lists for the many small sweeps of a recursion, kept so as not to allocate.
    pub spares: Vec<Vec<Block<K>>>,
    pub watch: Watch<'a>,
}

impl<'a, K> Scratch<'a, K> {
    #[inline]
    pub fn new(pass: &'a Pass) -> Self {
        Scratch { holes: Vec::new(), rests: Vec::new(), spares: Vec::new(), watch: pass.watch() }
    }
}

/// A sweep along one axis. On that axis, a change or an open block holds its position in `lo` and
/// the number of its operand in `hi`.
#[derive(Clone, Copy)]
pub struct Sweep<K> {
    pub packing: Packing<K>,
    pub axis: usize,
    /// The value bits of the axis.
    along: K,
    /// The bits of the section's axes.
    across: K,
}

impl<K: Key> Sweep<K> {
    #[inline(always)]
    pub fn new(packing: Packing<K>, axis: usize) -> Self {
        Sweep { packing, axis, along: packing.mask(axis), across: packing.after(axis) }
    }

    /// Toggles the section of one operand on `change`. Of the section, `open` needs only the blocks
    /// that overlap it.
    #[inline(always)]
    pub fn apply<O: Observer<K>>(
        self,
        open: &mut Vec<Block<K>>,
        change: Block<K>,
        scratch: &mut Scratch<'_, K>,
        observer: &mut O,
    ) -> Result<(), Error> {
        let Sweep { packing, axis, along, across } = self;
        let (Scratch { holes, rests, watch, .. }, mut all_closed, mut met) = (scratch, false, 0);
        // Backwards, so that removing a block moves only those already seen.
        for group in (0..open.len().div_ceil(64)).rev() {
            let blocks = &open[group * 64..open.len().min(group * 64 + 64)];
            let mut found = carve::overlapping(packing, across, blocks, change);
            while found != 0 {
                let index = group * 64 + found.ilog2() as usize;
                (found, met) = (found ^ 1 << found.ilog2(), met + 1);
                let block = open[index];
                let common = packing.common(block, change);
                if (block.hi ^ change.hi) & along != K::ZERO {
                    observer.crossed(common);
                    continue;
                }
                let piece = Block { lo: common.lo & !along | block.lo & along, hi: common.hi };
                self.close(piece, change, observer);
                observer.ended(common);
                open.swap_remove(index);
                if piece != block {
                    carve::peel(packing, axis + 1, block, common, |rest| rests.push(rest));
                }
                all_closed |= common == change;
                holes.push(common);
            }
        }
        if !rests.is_empty() {
            if holes.len() >= JOINED_FROM {
                self.join(rests, change, observer);
            }
            open.append(rests);
        }
        let opened_from = open.len();
        if holes.is_empty() {
            open.push(change);
        } else if !all_closed {
            carve::uncovered(packing, axis + 1, change, holes, open, watch)?;
        }
        holes.clear();
        open[opened_from..].iter().for_each(|&face| observer.opened(face));
        // A few blocks for each change are in proportion to the operands, and so are free.
        let made = (met + open.len() - opened_from).saturating_sub(2);
        watch
            .turn(1, made, || observer.bytes() + bytes_of(open) + bytes_of(holes) + bytes_of(rests))
    }

    /// Ends an open `block` at `change`, unless it only began there.
    #[inline(always)]
    fn close<O: Observer<K>>(self, block: Block<K>, change: Block<K>, observer: &mut O) {
        if (block.lo ^ change.lo) & self.along != K::ZERO {
            observer.closed(Block { hi: block.hi & !self.along | change.lo & self.along, ..block });
        }
    }

    /// Replaces neighbouring `rests` by one block that begins at `change`. Otherwise a section
    /// that gains columns and loses rows would be cut into every row of every column.
    #[inline(never)]
    fn join<O: Observer<K>>(self, rests: &mut Vec<Block<K>>, change: Block<K>, observer: &mut O) {
        for axis in self.axis + 1..self.packing.dims() {
            let mask = self.packing.mask(axis);
            let profile =
                |block: &Block<K>| [block.lo, block.hi].map(|key| key & self.across & !mask);
            rests.sort_unstable_by_key(|block| (profile(block), block.lo & mask));
            rests.dedup_by(|next, kept| {
                let abuts = profile(next) == profile(kept) && next.lo & mask == kept.hi & mask;
                if abuts {
                    [*kept, *next]
                        .into_iter()
                        .for_each(|block| self.close(block, change, observer));
                    *kept =
                        Block { lo: kept.lo & !self.along | change.lo & self.along, hi: next.hi };
                }
                abuts
            });
        }
    }
}
