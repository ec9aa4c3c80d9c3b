//! A k-d tree that counts the vertices below a point.
//!
//! For a point beyond a plane, the vertices before the plane act only through the *section* there:
//! their projection onto it, in which most cancel. A small section joins the vertices beyond the
//! plane, so that a search follows one path. A large one, as where the plane cuts many wires, gets
//! a tree of its own with one axis fewer, as in a range tree. Once memory is used up, a search
//! goes down both sides instead, and skips the subtrees that are wholly below the point or not.

use super::point::Probe;
use crate::Error;
use crate::internal::{
    Block, Hold, Key, Packing, Pass, cut, mapped, paced, par, partitioned, sort,
};

/// The most keys that a tree stores for each vertex.
const KEYS_PER_VERTEX: usize = 8;
/// A section is small if either side of its plane has this many times its keys.
const SMALL_SECTION: usize = 3;
const SAMPLES: usize = 15;
/// The fewest keys worth a thread.
const FORK_FROM: usize = 1 << 13;

pub(super) struct Tree<K> {
    /// Of its keys, of which there are `len`.
    bounds: Block<K>,
    len: usize,
    node: Node<K>,
}

enum Node<K> {
    Leaf(Box<[K]>),
    Split(Plane, Box<Sides<K>>),
}

/// Separates the fields of `axis` before `at` from the others.
#[derive(Clone, Copy)]
struct Plane {
    axis: usize,
    at: u64,
}

struct Sides<K> {
    low: Tree<K>,
    high: Tree<K>,
    section: Section<K>,
}

/// Where a point beyond a plane finds the vertices before it.
enum Section<K> {
    InHighSide,
    Apart(Tree<K>),
    InLowSide,
}

impl<K: Key> Tree<K> {
    /// The tree of distinct `keys`, and a hold on its memory.
    pub fn new(packing: Packing<K>, keys: &[K]) -> Result<(Self, Hold), Error> {
        let (pass, budget) =
            (Pass::new("indexing", keys.len() as u64), KEYS_PER_VERTEX * keys.len());
        let (tree, stored) = Self::within(packing, mapped(keys, |&key| key)?, budget, &pass)?;
        Ok((tree, Hold::items::<K>(stored)?))
    }

    /// A tree of `keys`, and how many keys it stores, which is at most `budget`.
    fn within(
        packing: Packing<K>,
        keys: Vec<K>,
        budget: usize,
        pass: &Pass,
    ) -> Result<(Self, usize), Error> {
        let hold = Hold::list(&keys)?;
        let point = |&key: &K| Block { lo: key, hi: key };
        let bounds = packing.hull_of_many(&keys, point)?.unwrap_or_default();
        let len = keys.len();
        // A leaf must hold a few boxes, or every plane would cut most of what it has.
        let is_leaf = len <= 8 << packing.dims().clamp(3, 16);
        let plane = if is_leaf { None } else { Plane::choose(packing, &keys)? };
        let Some(plane) = plane else {
            return Ok((Tree { bounds, len, node: Node::Leaf(keys.into()) }, len));
        };
        let [(low, low_hold), (mut high, high_hold)] =
            partitioned(&keys, |key| plane.has_below(packing, key))?;
        drop((keys, hold));
        let mut section =
            sort::cancelled(mapped(&low, |&key| plane.project(packing, key))?, packing)?;

        let share = |budget: usize, part: usize, whole: usize| {
            (budget as u128 * part as u128 / whole as u128) as usize
        };
        let (section, in_section) = if len + section.len() > budget {
            (Section::InLowSide, 0)
        } else if SMALL_SECTION * section.len() <= low.len().min(high.len()) {
            high.append(&mut section);
            (Section::InHighSide, 0)
        } else {
            let budget = share(budget, section.len(), len + section.len());
            let (tree, stored) = Self::within(packing, section, budget, pass)?;
            (Section::Apart(tree), stored)
        };
        let in_sides = low.len() + high.len();
        let build = |keys: Vec<K>, waiting: Hold| {
            drop(waiting);
            let budget = share(budget - in_section, keys.len(), in_sides);
            let (tree, stored) = Self::within(packing, keys, budget, pass)?;
            if len >= FORK_FROM && tree.len < FORK_FROM {
                pass.advance(tree.len as u64)?;
            }
            Hold::items::<K>(stored).map(|hold| (tree, stored, hold))
        };
        let _hold = Hold::items::<K>(in_section)?;
        let (low, high) =
            par::join_if(len >= FORK_FROM, || build(low, low_hold), || build(high, high_hold));
        let ((low, in_low, _), (high, in_high, _)) = (low?, high?);
        let node = Node::Split(plane, Box::new(Sides { low, high, section }));
        Ok((Tree { bounds, len, node }, in_low + in_high + in_section))
    }

    /// The turns that lead to the leaf of `probe`, the first in the highest bit.
    pub fn path(&self, probe: &Probe<K>) -> u32 {
        let (mut tree, mut path) = (self, 0);
        for turn in (0..u32::BITS).rev() {
            let Node::Split(plane, sides) = &tree.node else { break };
            let is_past = probe.is_past(plane.axis, plane.at);
            path |= u32::from(is_past) << turn;
            tree = [&sides.low, &sides.high][usize::from(is_past)];
        }
        path
    }

    /// Has `probe` count keys that are equivalent, at its point, to all of the tree's.
    pub fn count(&self, probe: &mut Probe<K>) {
        let mut tree = self;
        while !probe.count_together(tree.bounds, tree.len) {
            match &tree.node {
                Node::Leaf(keys) => return probe.count(keys),
                Node::Split(plane, sides) if probe.is_past(plane.axis, plane.at) => {
                    match &sides.section {
                        Section::InHighSide => {}
                        Section::Apart(section) => section.count(probe),
                        Section::InLowSide => sides.low.count(probe),
                    }
                    tree = &sides.high;
                }
                Node::Split(_, sides) => tree = &sides.low,
            }
        }
    }
}

impl Plane {
    /// Of the median planes of all axes, the one with the least section for what it separates.
    fn choose<K: Key>(packing: Packing<K>, keys: &[K]) -> Result<Option<Self>, Error> {
        let mut best = (f64::INFINITY, None);
        for plane in (0..packing.dims()).filter_map(|axis| Self::median(packing, keys, axis)) {
            let cost = plane.cost(packing, keys)?;
            if cost < best.0 {
                best = (cost, Some(plane));
            }
        }
        Ok(best.1)
    }

    /// The plane across `axis` that divides a sample of `keys` most evenly, if any divides it.
    fn median<K: Key>(packing: Packing<K>, keys: &[K], axis: usize) -> Option<Self> {
        let field = |index| packing.get(keys[cut::scattered(index, SAMPLES, keys.len())], axis);
        let mut fields: [u64; SAMPLES] = std::array::from_fn(field);
        fields.sort_unstable();
        let steps = (1..SAMPLES).filter(|&index| fields[index - 1] < fields[index]);
        let middle = steps.min_by_key(|index| (2 * index).abs_diff(SAMPLES))?;
        Some(Plane { axis, at: fields[middle] })
    }

    /// About the keys of the section for each key on the smaller side. Equal projections flip the
    /// same bit of a table, which counts the section without sorting.
    fn cost<K: Key>(self, packing: Packing<K>, keys: &[K]) -> Result<f64, Error> {
        let bits = keys.len().ilog2() + 2;
        let (mut table, mut below) = (vec![0u64; 1 << (bits - 6)], 0);
        for keys in paced(keys) {
            for &key in keys? {
                let is_below = self.has_below(packing, key);
                let slot = (hash(self.project(packing, key)) >> (64 - bits)) as usize;
                table[slot / 64] ^= u64::from(is_below) << (slot % 64);
                below += usize::from(is_below);
            }
        }
        let section: usize = table.iter().map(|word| word.count_ones() as usize).sum();
        // The added share makes balance decide between planes that cut next to nothing.
        Ok((section + keys.len() / 64) as f64 / below.min(keys.len() - below) as f64)
    }

    #[inline(always)]
    fn has_below<K: Key>(self, packing: Packing<K>, key: K) -> bool {
        packing.get(key, self.axis) < self.at
    }

    /// Field 0 is strictly below every point beyond the plane.
    #[inline(always)]
    fn project<K: Key>(self, packing: Packing<K>, key: K) -> K {
        key & !packing.mask(self.axis)
    }
}

#[inline(always)]
fn hash<K: Key>(key: K) -> u64 {
    (0..size_of::<K>() as u32 / 8).fold(0, |state, word| {
        let mixed = state ^ (key >> (64 * word)).low_u64();
        (mixed ^ mixed >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::internal::{Chart, RawEvm};

    fn stored(tree: &Tree<u64>) -> usize {
        match &tree.node {
            Node::Leaf(keys) => keys.len(),
            Node::Split(_, sides) => {
                let apart =
                    if let Section::Apart(tree) = &sides.section { stored(tree) } else { 0 };
                stored(&sides.low) + stored(&sides.high) + apart
            }
        }
    }

    #[test]
    fn a_tree_keeps_to_its_budget_and_still_answers() {
        let scatter = |seed: u64| (hash(hash(seed)) >> 56) as i128;
        let boxes = (0..600).map(|index| {
            let min = [0, 1, 2].map(|axis| scatter(6 * index + axis));
            RawEvm::from_box(&min, &[3, 4, 5].map(|axis| 256 + scatter(6 * index + axis))).unwrap()
        });
        let solid = boxes.fold(RawEvm::empty(3), |all, next| all.xor(&next).unwrap());
        assert_eq!(*solid.chart(), Chart::standard(3));
        let keys = solid.keys::<u64>();
        for budget in [keys.len(), keys.len() * 3 / 2] {
            let (tree, _) =
                Tree::within(solid.packing(), keys.to_vec(), budget, &Pass::new("", 0)).unwrap();
            assert!(stored(&tree) <= budget);
            for index in 0..2000 {
                let point = [0, 1, 2].map(|axis| 128 + scatter(9999 + 3 * index + axis));
                let [mut searched, mut scanned] =
                    [(); 2].map(|()| Probe::new(&solid, &point).unwrap());
                tree.count(&mut searched);
                scanned.count(keys);
                assert_eq!(searched.location(), scanned.location());
            }
        }
    }
}
