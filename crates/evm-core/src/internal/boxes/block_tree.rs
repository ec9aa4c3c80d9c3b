//! Finding the blocks that overlap a block, without cutting any.
//!
//! Tiles are quicker while blocks are small beside them. Long or nested blocks, and any in many
//! dimensions, would be cut again by almost every border; a tree of hulls leaves them whole.

use super::{carve, cut};
use crate::Error;
use crate::internal::keys::{Block, Key, Packing, sort};
use crate::internal::work::{Hold, checkpoint, mapped, paced, par};

/// The children of a node, which are tested at once.
const FAN: usize = 16;
const NOBODY: u32 = u32::MAX;

/// The children of one node.
#[derive(Clone, Copy, Debug)]
struct Group<K> {
    hulls: [Block<K>; FAN],
    /// The least number of a block below each.
    firsts: [u32; FAN],
}

/// Blocks, numbered in the order given, under a tree of their hulls.
#[derive(Debug)]
pub struct BlockTree<K> {
    packing: Packing<K>,
    /// The bits of the axes that count.
    axes: K,
    /// From the blocks themselves up to the one group below the root.
    levels: Vec<Vec<Group<K>>>,
    /// Where each block stands in the lowest level.
    places: Vec<u32>,
    _hold: Hold,
}

/// The nodes that a search has yet to visit: their least number, level and place.
pub type Pending = Vec<(u32, u32, u32)>;

impl<K: Key> BlockTree<K> {
    /// The most blocks in a tree.
    pub const CAPACITY: usize = NOBODY as usize;

    /// The tree of `blocks`, of which there must be some, on the axes from `first`.
    #[inline(never)]
    pub fn new(packing: Packing<K>, first: usize, blocks: &[Block<K>]) -> Result<Self, Error> {
        let _hold = Hold::items::<(Block<K>, u64)>(blocks.len())?;
        let mut numbers = 0u32..;
        let numbered = |&block: &Block<K>| (block, numbers.next().unwrap_or(NOBODY));
        let (mut nodes, _nodes) = par::held(mapped(blocks, numbered)?)?;
        arrange(packing, first, &mut nodes)?;
        let (mut places, mut next) = (vec![0; blocks.len()], 0..);
        for nodes in paced(&nodes) {
            nodes?.iter().zip(&mut next).for_each(|(node, place)| places[node.1 as usize] = place);
        }
        let mut levels = Vec::new();
        while levels.is_empty() || nodes.len() > 1 {
            let group = |nodes: &[(Block<K>, u32)]| Group {
                hulls: std::array::from_fn(|at| nodes.get(at).map_or(Block::default(), |n| n.0)),
                firsts: std::array::from_fn(|at| nodes.get(at).map_or(NOBODY, |node| node.1)),
            };
            let mut level = Vec::with_capacity(nodes.len().div_ceil(FAN));
            for nodes in paced(&nodes) {
                level.extend(nodes?.chunks(FAN).map(group));
            }
            levels.push(level);
            let join =
                |a: (Block<K>, u32), b: (Block<K>, u32)| (packing.hull(a.0, b.0), a.1.min(b.1));
            nodes =
                nodes.chunks(FAN).filter_map(|nodes| nodes.iter().copied().reduce(join)).collect();
        }
        Ok(BlockTree { packing, axes: packing.guards_from(first), levels, places, _hold })
    }

    /// The blocks with their numbers, in stretches of about `len` that lie near each other.
    pub fn stretches(
        &self,
        len: usize,
    ) -> impl Iterator<Item = impl Iterator<Item = (u32, Block<K>)> + Send> {
        self.levels[0].chunks(len.div_ceil(FAN)).map(|groups| {
            let blocks = groups.iter().flat_map(|group| group.firsts.into_iter().zip(group.hulls));
            blocks.filter(|&(number, _)| number != NOBODY)
        })
    }

    /// Takes block `number` out.
    #[inline(always)]
    pub fn remove(&mut self, number: usize) {
        let (mut place, mut first) = (self.places[number] as usize, NOBODY);
        for level in &mut self.levels {
            let firsts = &mut level[place / FAN].firsts;
            firsts[place % FAN] = first;
            (place, first) =
                (place / FAN, firsts.iter().fold(NOBODY, |least, &next| least.min(next)));
        }
    }

    /// Gives `found` the blocks numbered below `end` that overlap `probe`, with their numbers. It
    /// answers with the new `end`.
    #[inline(always)]
    pub fn search(
        &self,
        probe: Block<K>,
        mut end: u32,
        pending: &mut Pending,
        mut found: impl FnMut(u32, Block<K>) -> u32,
    ) {
        pending.push((0, self.levels.len() as u32 - 1, 0));
        while let Some((first, level, place)) = pending.pop() {
            if first >= end {
                continue;
            }
            let Group { hulls, firsts } = &self.levels[level as usize][place as usize];
            let early =
                (0..FAN).fold(0, |all, child| all | u64::from(firsts[child] < end) << child);
            let mut children = carve::overlapping(self.packing, self.axes, hulls, probe) & early;
            let siblings = pending.len();
            while children != 0 {
                let child = children.trailing_zeros() as usize % FAN;
                children &= children - 1;
                if level > 0 {
                    pending.push((firsts[child], level - 1, place * FAN as u32 + child as u32));
                } else if firsts[child] < end {
                    end = found(firsts[child], hulls[child]);
                }
            }
            // The child with the least number is likeliest to lower `end`, so it goes first.
            if let Some(least) = (siblings..pending.len()).min_by_key(|&index| pending[index].0) {
                let last = pending.len() - 1;
                pending.swap(least, last);
            }
        }
    }

    /// The least number of a block that overlaps `probe`.
    #[inline(always)]
    pub fn first_overlapping(&self, probe: Block<K>, pending: &mut Pending) -> Option<usize> {
        let mut first = None;
        self.search(probe, NOBODY, pending, |number, _| *first.insert(number));
        first.map(|number| number as usize)
    }
}

/// Orders `nodes` as the leaves of a k-d tree over both sides on each axis, so that the blocks
/// under one node are alike in size as well as near each other.
#[inline(never)]
fn arrange<K: Key>(
    packing: Packing<K>,
    first: usize,
    nodes: &mut [(Block<K>, u32)],
) -> Result<(), Error> {
    const SAMPLES: usize = 12;
    if nodes.len() <= FAN {
        return Ok(());
    }
    checkpoint()?;
    let sample: [_; SAMPLES] =
        std::array::from_fn(|index| nodes[cut::scattered(index, SAMPLES, nodes.len())].0);
    let side_of = |block: Block<K>, high: bool| if high { block.hi } else { block.lo };
    // A side is worth sorting by when it varies by much beside the size of the blocks.
    let mut best = (-1.0, first, false);
    for axis in first..packing.dims() {
        let length = |block: &Block<K>| packing.get(block.hi.minus(block.lo), axis) as i64 as f64;
        let lengths: f64 = sample.iter().map(length).sum();
        for high in [false, true] {
            let sides = sample.map(|block| packing.get(side_of(block, high), axis) as i64 as f64);
            let mean = sides.iter().sum::<f64>() / SAMPLES as f64;
            let worth = sides.iter().map(|side| (side - mean).abs()).sum::<f64>() / lengths;
            if worth > best.0 {
                best = (worth, axis, high);
            }
        }
    }
    let (mask, high) = (packing.mask(best.1), best.2);
    let under_child = FAN.pow((nodes.len() - 1).ilog(FAN));
    let middle = nodes.len().div_ceil(under_child) / 2 * under_child;
    sort::select(nodes, middle, |node| side_of(node.0, high) & mask)?;
    let (is_large, (low, high)) = (middle >= 1 << 11, nodes.split_at_mut(middle));
    let (low, high) =
        par::join_if(is_large, || arrange(packing, first, low), || arrange(packing, first, high));
    low.and(high)
}
