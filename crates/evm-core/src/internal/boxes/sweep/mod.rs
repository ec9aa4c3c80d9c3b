//! The papers' sweep over sections, doing work only where a couplet changes something.
//!
//! The current section is a list of *open* blocks, each remembering where it began. A couplet is
//! itself a solid of one axis fewer, so the same sweep cuts it into blocks, its *changes*. A change
//! closes the open blocks that it overlaps and opens what it covers anew; the rest of the section
//! is not looked at. `section` has that step, and `search` how the blocks of a long section are
//! found.

mod search;
mod section;

use section::{Scratch, Sweep};

use crate::internal::keys::{Block, Key, Packing};
use crate::internal::work::{Meter, UNLIMITED, par};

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
    packing: Packing<K>,
    axis: usize,
    observer: O,
) -> O {
    decompose_within(keys, packing, axis, observer, &Meter::new(UNLIMITED))
}

/// [`decompose`], as far as `meter` allows.
#[inline(never)]
pub fn decompose_within<K: Key, O: Observer<K>>(
    keys: &[K],
    packing: Packing<K>,
    axis: usize,
    mut observer: O,
    meter: &Meter,
) -> O {
    let shared = &mut Shared { spares: Vec::new(), meter };
    if axis == 0 {
        par::in_pool(keys.len(), || decompose_one(keys, packing, 0, &mut observer, shared));
        return observer;
    }
    const PARALLEL_FROM: usize = 1 << 14;
    if keys.len() >= PARALLEL_FROM {
        let earlier = !packing.after(axis - 1);
        let middle = keys[keys.len() / 2] & earlier;
        let below = keys.partition_point(|&key| key & earlier < middle);
        let split = if below > 0 { below } else { packing.couplet_len(keys, axis - 1) };
        if split < keys.len() {
            let fork = observer.fork();
            let (mut low, high) = par::join(
                || decompose_within(&keys[..split], packing, axis, observer, meter),
                || decompose_within(&keys[split..], packing, axis, fork, meter),
            );
            low.absorb(high);
            return low;
        }
    }
    decompose_each(keys, packing, axis, &mut observer, shared);
    observer
}

/// What the many small sweeps of a recursion have in common.
struct Shared<'a, K> {
    /// Emptied lists, kept so as not to allocate.
    spares: Vec<Vec<Block<K>>>,
    meter: &'a Meter,
}

fn decompose_each<K: Key, O: Observer<K>>(
    keys: &[K],
    packing: Packing<K>,
    axis: usize,
    observer: &mut O,
    shared: &mut Shared<'_, K>,
) {
    if axis + 1 == packing.dims() {
        return decompose_one(keys, packing, axis, observer, shared);
    }
    for solid in packing.couplets(keys, axis - 1) {
        decompose_one(solid, packing, axis, observer, shared);
    }
}

#[inline(always)]
fn decompose_one<K: Key, O: Observer<K>>(
    keys: &[K],
    packing: Packing<K>,
    axis: usize,
    observer: &mut O,
    shared: &mut Shared<'_, K>,
) {
    let mut whole = |lo: K, hi: K| {
        observer.opened(Block { lo, hi: hi & !packing.mask(axis) });
        observer.closed(Block { lo, hi });
        observer.ended(Block { lo: packing.set(lo, axis, packing.get(hi, axis)), hi });
    };
    if axis + 1 == packing.dims() {
        keys.as_chunks::<2>().0.iter().for_each(|&[lo, hi]| whole(lo, hi));
    } else if keys.len() as u64 == 1 << (packing.dims() - axis) {
        // No other solid has as few vertices as a box.
        whole(keys[0], keys[keys.len() - 1]);
    } else {
        decompose_by_sweep(keys, packing, axis, observer, shared);
    }
}

#[inline(never)]
fn decompose_by_sweep<K: Key, O: Observer<K>>(
    keys: &[K],
    packing: Packing<K>,
    axis: usize,
    observer: &mut O,
    shared: &mut Shared<'_, K>,
) {
    let [mut changes, mut open, holes, rests] =
        [(); 4].map(|()| shared.spares.pop().unwrap_or_default());
    let mut scratch = Scratch { holes, rests, unpaid: 0 };
    if keys.len() >= 1 << 14 {
        changes = decompose_within(keys, packing, axis + 1, changes, shared.meter);
    } else {
        decompose_each(keys, packing, axis + 1, &mut changes, shared);
    }
    changes.iter_mut().for_each(|change| change.hi = change.hi & !packing.mask(axis));
    Sweep::new(packing, axis, shared.meter).advance(&mut open, &changes, &mut scratch, observer);
    changes.clear();
    open.clear();
    shared.spares.extend([scratch.rests, scratch.holes, open, changes]);
}

/// Sweeps two solids together along axis 0, and gives the faces on which one changes inside the
/// other's section. Each lies at its `lo`. The solids need not be closed at the far end.
#[inline(never)]
pub fn crossings<K: Key>([a, b]: [&[K]; 2], packing: Packing<K>, meter: &Meter) -> Vec<Block<K>> {
    let each = [(a, 0), (b, 1)].map(|(keys, operand)| {
        let mut changes = decompose_within(keys, packing, 1, Vec::new(), meter);
        changes.iter_mut().for_each(|change| change.hi = packing.set(change.hi, 0, operand));
        changes
    });
    let mut changes = Vec::with_capacity(each[0].len() + each[1].len());
    let [mut a, mut b] = each.each_ref().map(Vec::as_slice);
    while let (Some(from_a), Some(from_b)) = (a.first(), b.first()) {
        let a_first = from_a.lo & packing.mask(0) <= from_b.lo & packing.mask(0);
        changes.push(*if a_first { from_a } else { from_b });
        (a, b) = (&a[usize::from(a_first)..], &b[usize::from(!a_first)..]);
    }
    changes.extend_from_slice(a);
    changes.extend_from_slice(b);
    drop(each);
    let mut found = Crossings(Vec::new());
    Sweep::new(packing, 0, meter).advance(
        &mut Vec::new(),
        &changes,
        &mut Scratch::default(),
        &mut found,
    );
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
