//! The papers' sweep over sections, doing work only where a couplet changes something.
//!
//! The current section is a list of *open* blocks, each remembering where it began. A couplet is
//! itself a solid of one axis fewer, so the same sweep cuts it into blocks, its *changes*. A change
//! closes the open blocks that it overlaps and opens what it covers anew; the rest of the section
//! is not looked at. A long section is cut into tiles, which are swept apart and on threads.

use super::cut::{Contact, Cut};
use super::{Block, Key, Layout, carve, par, with_vectors};

/// The most open blocks that are searched one by one.
const SEARCHED: usize = 48;
/// Changes swept for each open block before the tiles are joined and cut afresh.
const CHANGES_PER_OPEN: usize = 8;
/// The fewest open blocks that one change must cut for their rests to be joined.
const JOINED_FROM: usize = 8;
/// The fewest changes worth a thread.
const FORK_FROM: usize = 1024;

/// Hears what a sweep finds. Tiles are heard in a fixed order, whatever the number of threads.
pub trait Observer<K>: Send + Sized {
    /// An observer for another tile, which has heard nothing.
    fn fork(&self) -> Self;
    /// Takes over what a fork has heard.
    fn absorb(&mut self, fork: Self);
    /// One of the disjoint pieces of the solid is complete.
    fn closed(&mut self, _piece: Block<K>) {}
    /// The section has lost `face`, part of a forward difference, which lies at `face.lo`.
    fn ended(&mut self, _face: Block<K>) {}
    /// The section has gained `face`, part of a backward difference, which lies at `face.lo`.
    fn opened(&mut self, _face: Block<K>) {}
    /// One operand has changed on `face`, at `face.lo`, inside the other operand's section.
    fn crossed(&mut self, _face: Block<K>) {}
}

/// Collects the pieces.
impl<K: Key> Observer<K> for Vec<Block<K>> {
    fn fork(&self) -> Self {
        Vec::new()
    }

    fn absorb(&mut self, mut fork: Self) {
        self.append(&mut fork);
    }

    #[inline(always)]
    fn closed(&mut self, piece: Block<K>) {
        self.push(piece);
    }
}

/// Cuts the solid that sorted `keys` form on the axes from `axis` into disjoint blocks, for
/// `observer` to hear. Keys that differ on earlier axes form separate solids, and each block is
/// flat on those axes.
pub fn decompose<K: Key, O: Observer<K>>(
    keys: &[K],
    layout: Layout<K>,
    axis: usize,
    mut observer: O,
) -> O {
    if axis == 0 {
        par::in_pool(keys.len(), || decompose_one(keys, layout, 0, &mut observer, &mut Vec::new()));
        return observer;
    }
    const PARALLEL_FROM: usize = 1 << 14;
    if keys.len() >= PARALLEL_FROM {
        let earlier = !layout.after(axis - 1);
        let middle = keys[keys.len() / 2] & earlier;
        let below = keys.partition_point(|&key| key & earlier < middle);
        let split = if below > 0 { below } else { layout.couplet_len(keys, axis - 1) };
        if split < keys.len() {
            let fork = observer.fork();
            let (mut low, high) = par::join(
                || decompose(&keys[..split], layout, axis, observer),
                || decompose(&keys[split..], layout, axis, fork),
            );
            low.absorb(high);
            return low;
        }
    }
    decompose_each(keys, layout, axis, &mut observer, &mut Vec::new());
    observer
}

/// Emptied lists, kept so that the many small sweeps of a recursion do not allocate.
type Spares<K> = Vec<Vec<Block<K>>>;

fn decompose_each<K: Key, O: Observer<K>>(
    keys: &[K],
    layout: Layout<K>,
    axis: usize,
    observer: &mut O,
    spares: &mut Spares<K>,
) {
    if axis + 1 == layout.dims() {
        return decompose_one(keys, layout, axis, observer, spares);
    }
    for solid in layout.couplets(keys, axis - 1) {
        decompose_one(solid, layout, axis, observer, spares);
    }
}

#[inline(always)]
fn decompose_one<K: Key, O: Observer<K>>(
    keys: &[K],
    layout: Layout<K>,
    axis: usize,
    observer: &mut O,
    spares: &mut Spares<K>,
) {
    let mut whole = |lo: K, hi: K| {
        observer.opened(Block { lo, hi: hi & !layout.mask(axis) });
        observer.closed(Block { lo, hi });
        observer.ended(Block { lo: layout.set(lo, axis, layout.get(hi, axis)), hi });
    };
    if axis + 1 == layout.dims() {
        keys.as_chunks::<2>().0.iter().for_each(|&[lo, hi]| whole(lo, hi));
    } else if keys.len() as u64 == 1 << (layout.dims() - axis) {
        // No other solid has as few vertices as a box.
        whole(keys[0], keys[keys.len() - 1]);
    } else {
        decompose_by_sweep(keys, layout, axis, observer, spares);
    }
}

fn decompose_by_sweep<K: Key, O: Observer<K>>(
    keys: &[K],
    layout: Layout<K>,
    axis: usize,
    observer: &mut O,
    spares: &mut Spares<K>,
) {
    let [mut changes, mut open, holes, rests] = [(); 4].map(|()| spares.pop().unwrap_or_default());
    let mut scratch = Scratch { holes, rests };
    if keys.len() >= 1 << 14 {
        changes = decompose(keys, layout, axis + 1, changes);
    } else {
        decompose_each(keys, layout, axis + 1, &mut changes, spares);
    }
    changes.iter_mut().for_each(|change| change.hi = change.hi & !layout.mask(axis));
    Sweep::new(layout, axis).advance(&mut open, &changes, &mut scratch, observer);
    changes.clear();
    spares.extend([scratch.rests, scratch.holes, open, changes]);
}

/// Sweeps two solids together along axis 0, and gives the faces on which one changes inside the
/// other's section. Each lies at its `lo`. The solids need not be closed at the far end.
pub fn crossings<K: Key>([a, b]: [&[K]; 2], layout: Layout<K>) -> Vec<Block<K>> {
    let [a, b] = [(a, 0), (b, 1)].map(|(keys, operand)| {
        let mut changes = decompose(keys, layout, 1, Vec::new());
        changes.iter_mut().for_each(|change| change.hi = layout.set(change.hi, 0, operand));
        changes
    });
    let mut changes = Vec::with_capacity(a.len() + b.len());
    let (mut a, mut b) = (a.as_slice(), b.as_slice());
    while let (Some(from_a), Some(from_b)) = (a.first(), b.first()) {
        let a_first = from_a.lo & layout.mask(0) <= from_b.lo & layout.mask(0);
        changes.push(*if a_first { from_a } else { from_b });
        (a, b) = (&a[usize::from(a_first)..], &b[usize::from(!a_first)..]);
    }
    changes.extend_from_slice(a);
    changes.extend_from_slice(b);
    let mut found = Crossings(Vec::new());
    Sweep::new(layout, 0).advance(&mut Vec::new(), &changes, &mut Scratch::default(), &mut found);
    found.0
}

struct Crossings<K>(Vec<Block<K>>);

impl<K: Key> Observer<K> for Crossings<K> {
    fn fork(&self) -> Self {
        Crossings(Vec::new())
    }

    fn absorb(&mut self, mut fork: Self) {
        self.0.append(&mut fork.0);
    }

    #[inline(always)]
    fn crossed(&mut self, face: Block<K>) {
        self.0.push(face);
    }
}

/// Lists that are empty between changes.
#[derive(Default)]
struct Scratch<K> {
    /// The parts of a change that were in the section.
    holes: Vec<Block<K>>,
    /// What it leaves of the blocks that it cuts.
    rests: Vec<Block<K>>,
}

/// A sweep along one axis. On that axis, a change or an open block holds its position in `lo` and
/// the number of its operand in `hi`.
#[derive(Clone, Copy)]
struct Sweep<K> {
    layout: Layout<K>,
    axis: usize,
    /// The value bits of the axis.
    along: K,
    /// The bits of the section's axes.
    across: K,
}

impl<K: Key> Sweep<K> {
    #[inline(always)]
    fn new(layout: Layout<K>, axis: usize) -> Self {
        Sweep { layout, axis, along: layout.mask(axis), across: layout.after(axis) }
    }

    fn advance<O: Observer<K>>(
        self,
        open: &mut Vec<Block<K>>,
        mut changes: &[Block<K>],
        scratch: &mut Scratch<K>,
        observer: &mut O,
    ) {
        loop {
            changes = &changes[with_vectors!(
                K,
                apply_changes(self, open, changes, SEARCHED, scratch, observer)
            )..];
            if changes.is_empty() {
                return;
            }
            let batch = &changes[..changes.len().min(CHANGES_PER_OPEN * open.len())];
            let done = if self.advance_in_tiles(open, batch, scratch, observer) {
                batch.len()
            } else {
                // The next samples may find a plane; a few changes cost what looking for one did.
                let few = &batch[..batch.len().min(32)];
                with_vectors!(K, apply_changes(self, open, few, usize::MAX, scratch, observer))
            };
            changes = &changes[done..];
        }
    }

    fn advance_in_tiles<O: Observer<K>>(
        self,
        open: &mut Vec<Block<K>>,
        changes: &[Block<K>],
        scratch: &mut Scratch<K>,
        observer: &mut O,
    ) -> bool {
        if changes.len() < 32 {
            return false;
        }
        let axes = self.axis + 1..self.layout.dims();
        let Some(cut) = Cut::choose(self.layout, axes, Contact::Ignored, [open, changes], |&b| b)
        else {
            return false;
        };
        let [mut open_low, mut open_high] = cut.split(open);
        let [low, high] = cut.split(changes);
        if open_low.len() * low.len() + open_high.len() * high.len() >= open.len() * changes.len() {
            return false;
        }
        if low.len().min(high.len()) >= FORK_FROM {
            let mut fork = observer.fork();
            par::join(
                || self.advance(&mut open_low, &low, scratch, observer),
                || self.advance(&mut open_high, &high, &mut Scratch::default(), &mut fork),
            );
            observer.absorb(fork);
        } else {
            self.advance(&mut open_low, &low, scratch, observer);
            self.advance(&mut open_high, &high, scratch, observer);
        }
        open_low.append(&mut open_high);
        *open = open_low;
        true
    }

    /// Toggles the section of one operand on `change`.
    #[inline(always)]
    fn apply<O: Observer<K>>(
        self,
        open: &mut Vec<Block<K>>,
        change: Block<K>,
        scratch: &mut Scratch<K>,
        observer: &mut O,
    ) {
        let Sweep { layout, axis, along, across } = self;
        let (Scratch { holes, rests }, mut all_closed) = (scratch, false);
        // Backwards, so that removing a block moves only those already seen.
        for group in (0..open.len().div_ceil(64)).rev() {
            let blocks = &open[group * 64..open.len().min(group * 64 + 64)];
            let mut found = carve::overlapping(layout, across, blocks, change);
            while found != 0 {
                let index = group * 64 + found.ilog2() as usize;
                found ^= 1 << found.ilog2();
                let block = open[index];
                let common = layout.common(block, change);
                if (block.hi ^ change.hi) & along != K::ZERO {
                    observer.crossed(common);
                    continue;
                }
                let piece = Block { lo: common.lo & !along | block.lo & along, hi: common.hi };
                self.close(piece, change, observer);
                observer.ended(common);
                open.swap_remove(index);
                if piece != block {
                    carve::peel(layout, axis + 1, block, common, |rest| rests.push(rest));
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
            carve::uncovered(layout, axis + 1, change, (holes, 0), open);
        }
        holes.clear();
        open[opened_from..].iter().for_each(|&face| observer.opened(face));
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
        for axis in self.axis + 1..self.layout.dims() {
            let mask = self.layout.mask(axis);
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

/// Applies `changes` while at most `limit` blocks are open, and says how many it applied.
#[inline(always)]
fn apply_changes<K: Key, O: Observer<K>>(
    sweep: Sweep<K>,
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
        sweep.apply(open, change, scratch, observer);
    }
    changes.len()
}
