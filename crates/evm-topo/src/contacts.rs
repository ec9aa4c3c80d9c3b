//! Finding the pairs of disjoint blocks that touch.
//!
//! Disjoint blocks can only touch where one ends on the plane on which the other begins. So the
//! blocks are sorted into planes, axis by axis, and only those of one plane are compared.

use evm_core::Error;
use evm_core::internal::cut::{Contact, Cut};
use evm_core::internal::{
    Block, Hold, Key, Packing, Pass, Watch, bytes_of, merge, paced, sort, with_vectors,
};

use crate::forest::{Forest, narrow};

/// The most blocks that are compared each with each, without sorting them into planes.
const FEW_BLOCKS: usize = 256;
/// The most pairs on one plane that are compared without splitting it.
const FEW_PAIRS: usize = 4096;

/// Hears of contacts. Behind `dyn`, the search is compiled once and not for every caller.
pub trait Found {
    fn pair(&mut self, a: u32, b: u32);
    /// Tells `watch` of `done` more work, and of what has been kept.
    fn turn(&self, done: usize, watch: &mut Watch<'_>) -> Result<(), Error>;
}

impl Found for Forest {
    fn pair(&mut self, a: u32, b: u32) {
        self.join(a, b);
    }

    fn turn(&self, done: usize, watch: &mut Watch<'_>) -> Result<(), Error> {
        watch.turn(done, 0, || 0)
    }
}

/// Lists the pairs, the later block first.
impl Found for Vec<(u32, u32)> {
    fn pair(&mut self, a: u32, b: u32) {
        self.push((a.max(b), a.min(b)));
    }

    fn turn(&self, done: usize, watch: &mut Watch<'_>) -> Result<(), Error> {
        watch.list(done, self)
    }
}

/// Gives `found` the indices of every two `blocks` that touch and are apart on at most `reach`
/// axes, some of them more than once. The blocks must agree on the axes before `first`, and have a
/// thickness there.
pub fn for_each<K: Key>(
    packing: Packing<K>,
    blocks: &[Block<K>],
    first: usize,
    reach: usize,
    found: &mut dyn Found,
) -> Result<(), Error> {
    if blocks.len() <= FEW_BLOCKS {
        with_vectors!(K, compare_all(packing, blocks, reach, found));
        return Ok(());
    }
    let Some(bounds) = packing.hull_of_many(blocks, |&block| block)? else { return Ok(()) };
    let (count, _hold) = (narrow(blocks.len())?, Hold::items::<[Item<K>; 2]>(blocks.len())?);
    let pass =
        Pass::new("finding contacts", 2 * u64::from(count) * (packing.dims() - first) as u64);
    let [mut ending, mut beginning] = [(); 2].map(|()| Vec::with_capacity(blocks.len()));
    let mut scratch = Vec::new();
    let (column, watch) = (Vec::new(), pass.watch());
    let mut join = Join { packing, first, slack: reach - 1, done: K::ZERO, column, found, watch };
    for axis in first..packing.dims() {
        let range = (packing.get(bounds.lo, axis), packing.get(bounds.hi, axis));
        let plane = |item: &Item<K>| packing.get(item.block.lo, axis);
        for (items, is_end) in [(&mut ending, true), (&mut beginning, false)] {
            items.clear();
            for stretch in paced(blocks) {
                let indices = items.len() as u32..count;
                items.extend(indices.zip(stretch?).map(|(index, &Block { lo, hi })| {
                    let lo = if is_end { packing.set(lo, axis, packing.get(hi, axis)) } else { lo };
                    Item { block: Block { lo, hi }, index }
                }));
            }
            if !sort::is_sorted(items, plane)? {
                sort::by_field(items, &mut scratch, range, plane)?;
            }
        }
        join.done = packing.guards() ^ packing.guards_from(axis);
        join.watch.beside = bytes_of(&scratch);
        let (mut ends, mut beginnings) = (&mut ending[..], &mut beginning[..]);
        while let (Some(end), Some(beginning)) = (ends.first(), beginnings.first()) {
            let at = plane(end).min(plane(beginning));
            let a = take_while(&mut ends, |item| plane(item) == at);
            let b = take_while(&mut beginnings, |item| plane(item) == at);
            if !a.is_empty() && !b.is_empty() {
                // Laid on top of each other, blocks that shared a facet overlap.
                for Item { block, .. } in a.iter_mut().chain(b.iter_mut()) {
                    *block = Block {
                        lo: packing.set(block.lo, axis, 0),
                        hi: packing.set(block.hi, axis, 1),
                    };
                }
                join.split(a, b, 0)?;
            }
            join.watch.turn(a.len() + b.len(), 0, || 0)?;
        }
    }
    Ok(())
}

/// Splits off the leading `items` that `holds` is true of.
#[inline(always)]
fn take_while<'a, I>(items: &mut &'a mut [I], holds: impl Fn(&I) -> bool) -> &'a mut [I] {
    let len = merge::gallop(items, holds);
    items.split_off_mut(..len).unwrap_or_default()
}

#[derive(Clone, Copy, Default)]
struct Item<K> {
    block: Block<K>,
    index: u32,
}

/// Finds the pairs of two lists that touch and are apart on at most `slack` axes.
struct Join<'a, K> {
    packing: Packing<K>,
    first: usize,
    slack: usize,
    /// The guards of the earlier axes. Pairs that are apart on one have been found there.
    done: K,
    /// The blocks of one list without their indices, which vectors read more quickly.
    column: Vec<Block<K>>,
    found: &'a mut dyn Found,
    watch: Watch<'a>,
}

impl<K: Key> Join<'_, K> {
    fn split(&mut self, a: &mut [Item<K>], b: &mut [Item<K>], depth: usize) -> Result<(), Error> {
        let (packing, axes) = (self.packing, self.first..self.packing.dims());
        let (long, short) = if a.len() >= b.len() { (a, b) } else { (b, a) };
        let pairs = long.len() * short.len();
        if pairs <= FEW_PAIRS || short.len() <= 16 {
            with_vectors!(K, compare_lists(self, short, long));
            self.watch.expect(pairs / 64);
            return self.found.turn(pairs / 64, &mut self.watch);
        }
        let contact = if self.slack == 0 { Contact::Ignored } else { Contact::Kept };
        let block = |item: &Item<K>| item.block;
        if let Some(cut) = Cut::choose(packing, axes.clone(), contact, [long, short], block) {
            let halves = |items: &[Item<K>]| cut.distribute(items, block, |item| [item; 2]);
            let (mut a, mut b) = (halves(long)?, halves(short)?);
            let _hold = Hold::new(a.iter().chain(&b).map(bytes_of).sum())?;
            if a[0].len() * b[0].len() + a[1].len() * b[1].len() < pairs {
                return (0..2).try_for_each(|side| self.split(&mut a[side], &mut b[side], depth));
            }
        }
        // No plane parts nested rings. Halving by each side of the blocks in turn, as a k-d tree
        // would, gathers those that are alike, and few others come near them.
        let mask = packing.mask(axes.start + depth / 2 % axes.len());
        let side = |item: &Item<K>| [item.block.lo, item.block.hi][depth % 2] & mask;
        let middle = long.len() / 2;
        sort::select(long, middle, side)?;
        for half in <[_; 2]>::from(long.split_at_mut(middle)) {
            let hull = packing.hull_of(half, block).unwrap_or_default();
            let near = itertools::partition(&mut *short, |item| packing.touch(item.block, hull));
            self.split(half, &mut short[..near], depth + 1)?;
        }
        Ok(())
    }
}

#[inline(always)]
fn compare_all<K: Key>(
    packing: Packing<K>,
    blocks: &[Block<K>],
    reach: usize,
    found: &mut dyn Found,
) {
    for (later, &probe) in blocks.iter().enumerate() {
        let earlier = &blocks[..later];
        search(packing, earlier, probe, (reach, K::ZERO), |index| {
            found.pair(index as u32, later as u32);
        });
    }
}

#[inline(always)]
fn compare_lists<K: Key>(join: &mut Join<'_, K>, probes: &[Item<K>], items: &[Item<K>]) {
    join.column.clear();
    join.column.extend(items.iter().map(|item| item.block));
    for probe in probes {
        search(join.packing, &join.column, probe.block, (join.slack, join.done), |index| {
            join.found.pair(probe.index, items[index].index);
        });
    }
}

/// Gives `found` each of `blocks` that touches `probe` and is apart from it on at most `slack` axes,
/// none of them `barred`.
#[inline(always)]
fn search<K: Key>(
    packing: Packing<K>,
    blocks: &[Block<K>],
    probe: Block<K>,
    (slack, barred): (usize, K),
    mut found: impl FnMut(usize),
) {
    for (group, blocks) in blocks.chunks(64).enumerate() {
        let mut touching = 0u64;
        for (index, &block) in blocks.iter().enumerate() {
            touching |= u64::from(packing.touch(block, probe)) << (index % 64);
        }
        while touching != 0 {
            let index = touching.trailing_zeros() as usize;
            touching &= touching - 1;
            let without_lowest = |axes: K, _| axes & axes.minus(K::from_u64(1));
            let apart = packing.apart(blocks[index], probe);
            if (0..slack).fold(apart, without_lowest) | apart & barred == K::ZERO {
                found(group * 64 + index);
            }
        }
    }
}
