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

use crate::Error;
use crate::internal::keys::{Block, Key, Packing};
use crate::internal::work::{Hold, Pass, bytes_of, checkpoint, par, push_mapped};

/// Hears what a sweep finds. Tiles are heard in a fixed order, whatever the number of threads.
pub trait Observer<K>: Send + Sized {
    /// An observer for another tile, which has heard nothing.
    fn fork(&self) -> Self;
    /// Takes over what a fork has heard.
    fn absorb(&mut self, fork: Self);
    /// The memory that what it has heard takes.
    fn bytes(&self) -> usize;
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
    fn bytes(&self) -> usize {
        bytes_of(self)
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
) -> Result<O, Error> {
    decompose_in(keys, packing, axis, observer, &Pass::new("cutting into boxes", keys.len() as u64))
}

#[inline(never)]
fn decompose_in<K: Key, O: Observer<K>>(
    keys: &[K],
    packing: Packing<K>,
    axis: usize,
    mut observer: O,
    pass: &Pass,
) -> Result<O, Error> {
    let scratch = &mut Scratch::new(pass);
    const PARALLEL_FROM: usize = 1 << 14;
    // Brinks stand alone, so a long line can be taken a stretch at a time.
    let mut stretches =
        keys.chunks(if axis + 1 == packing.dims() { PARALLEL_FROM } else { usize::MAX });
    if axis == 0 {
        let mut one = |keys| decompose_one(keys, packing, 0, &mut observer, scratch);
        par::in_pool(keys.len(), || stretches.try_for_each(&mut one))?;
        return Ok(observer);
    }
    if keys.len() >= PARALLEL_FROM {
        let earlier = !packing.after(axis - 1);
        let middle = keys[keys.len() / 2] & earlier;
        let below = keys.partition_point(|&key| key & earlier < middle);
        let split = if below > 0 { below } else { packing.couplet_len(keys, axis - 1) };
        if split < keys.len() {
            let half = |keys, observer| {
                let observer = decompose_in(keys, packing, axis, observer, pass)?;
                Ok((Hold::new(Observer::bytes(&observer))?, observer))
            };
            let fork = observer.fork();
            let (low, high): (Result<(Hold, O), Error>, _) =
                par::join(|| half(&keys[..split], observer), || half(&keys[split..], fork));
            let ((_low, mut low), (_high, high)) = (low?, high?);
            checkpoint()?;
            low.absorb(high);
            return Ok(low);
        }
    }
    stretches.try_for_each(|keys| decompose_each(keys, packing, axis, &mut observer, scratch))?;
    Ok(observer)
}

fn decompose_each<K: Key, O: Observer<K>>(
    keys: &[K],
    packing: Packing<K>,
    axis: usize,
    observer: &mut O,
    scratch: &mut Scratch<'_, K>,
) -> Result<(), Error> {
    if axis + 1 == packing.dims() {
        return decompose_one(keys, packing, axis, observer, scratch);
    }
    for solid in packing.couplets(keys, axis - 1) {
        decompose_one(solid, packing, axis, observer, scratch)?;
    }
    Ok(())
}

#[inline(always)]
fn decompose_one<K: Key, O: Observer<K>>(
    keys: &[K],
    packing: Packing<K>,
    axis: usize,
    observer: &mut O,
    scratch: &mut Scratch<'_, K>,
) -> Result<(), Error> {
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
        return decompose_by_sweep(keys, packing, axis, observer, scratch);
    }
    scratch.watch.turn(keys.len(), 0, || observer.bytes())
}

#[inline(never)]
fn decompose_by_sweep<K: Key, O: Observer<K>>(
    keys: &[K],
    packing: Packing<K>,
    axis: usize,
    observer: &mut O,
    scratch: &mut Scratch<'_, K>,
) -> Result<(), Error> {
    let [mut changes, mut open] = [(); 2].map(|()| scratch.spares.pop().unwrap_or_default());
    let beside = scratch.watch.beside;
    if keys.len() >= 1 << 14 {
        changes = decompose_in(keys, packing, axis + 1, changes, scratch.watch.pass())?;
    } else {
        scratch.watch.beside = beside + observer.bytes();
        decompose_each(keys, packing, axis + 1, &mut changes, scratch)?;
    }
    changes.iter_mut().for_each(|change| change.hi = change.hi & !packing.mask(axis));
    scratch.watch.beside = beside + bytes_of(&changes);
    Sweep::new(packing, axis).advance(&mut open, &changes, scratch, observer)?;
    scratch.watch.beside = beside;
    changes.clear();
    open.clear();
    scratch.spares.extend([open, changes]);
    Ok(())
}

/// Sweeps two solids together along axis 0, and gives the faces on which one changes inside the
/// other's section. Each lies at its `lo`. The solids need not be closed at the far end.
#[inline(never)]
pub fn crossings<K: Key>([a, b]: [&[K]; 2], packing: Packing<K>) -> Result<Vec<Block<K>>, Error> {
    let pass = Pass::new("intersecting boxes", (a.len() + b.len()) as u64);
    let changes_of = |keys, operand| {
        let mut changes = decompose_in(keys, packing, 1, Vec::new(), &pass)?;
        changes.iter_mut().for_each(|change| change.hi = packing.set(change.hi, 0, operand));
        Hold::list(&changes).map(|hold| (changes, hold))
    };
    let each = [changes_of(a, 0)?, changes_of(b, 1)?];
    let count = each[0].0.len() + each[1].0.len();
    let (_hold, mut changes) = (Hold::items::<Block<K>>(count)?, Vec::with_capacity(count));
    let [mut a, mut b] = each.each_ref().map(|(changes, _)| &changes[..]);
    while !a.is_empty() && !b.is_empty() {
        let [mut next_a, mut next_b] = [a, b].map(|rest| &rest[..rest.len().min(1 << 16)]);
        let lens = [next_a.len(), next_b.len()];
        while let (Some(from_a), Some(from_b)) = (next_a.first(), next_b.first()) {
            let a_first = from_a.lo & packing.mask(0) <= from_b.lo & packing.mask(0);
            changes.push(*if a_first { from_a } else { from_b });
            (next_a, next_b) = (&next_a[usize::from(a_first)..], &next_b[usize::from(!a_first)..]);
        }
        (a, b) = (&a[lens[0] - next_a.len()..], &b[lens[1] - next_b.len()..]);
        checkpoint()?;
    }
    push_mapped(&mut changes, if a.is_empty() { b } else { a }, |&change| change)?;
    drop(each);
    let mut found = Crossings(Vec::new());
    Sweep::new(packing, 0).advance(
        &mut Vec::new(),
        &changes,
        &mut Scratch::new(&pass),
        &mut found,
    )?;
    Ok(found.0)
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
    fn bytes(&self) -> usize {
        bytes_of(&self.0)
    }

    #[inline(always)]
    fn crossed(&mut self, face: Block<K>) {
        self.0.push(face);
    }
}
