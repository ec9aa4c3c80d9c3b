//! The boundary elements of one dimension, and the step from them to their facets.
//!
//! An element is found once for each element that it bounds, and the copies are merged before the
//! next step. So each is taken apart once, however many axis orders lead to it.

use std::cmp::Ordering;

use evm_core::Error;
use evm_core::internal::{
    Block, Hold, Key, Packing, Pass, Watch, bytes_of, merge, push_mapped, sort,
};

use super::facets::{FacetFinder, Outline};
use crate::Direction;
use crate::forest::{Groups, narrow};

/// Stands for the number of an element's vertex list where it is a box, and needs none.
const BOX: u32 = u32::MAX;

/// Which facets of an element are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Across {
    /// Those across the first axis that it spans.
    FirstAxis,
    EveryAxis,
}

/// An element's place in its level, and the direction in which it faces.
#[derive(Clone, Copy, Debug, Default)]
pub struct Link(u32);

impl Link {
    /// Checks that links can tell `count` elements apart.
    fn check(count: usize) -> Result<(), Error> {
        narrow(count << 1).map(drop)
    }

    #[inline]
    fn new(index: usize, direction: Direction) -> Self {
        Link((index << 1 | direction as usize) as u32)
    }

    /// The place of the element.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize >> 1
    }

    /// The way out of what it bounds.
    #[inline]
    pub fn direction(self) -> Direction {
        Direction::BOTH[self.0 as usize & 1]
    }
}

#[derive(Clone, Copy)]
struct Shape<K> {
    /// The least and the greatest vertex.
    ends: Block<K>,
    /// One bit for each axis that it spans.
    axes: u32,
    /// The number of its vertex list, or [`BOX`].
    list: u32,
}

/// A facet, with the element that it was found on.
#[derive(Clone, Copy)]
struct Found<K> {
    shape: Shape<K>,
    parent: Link,
}

/// Distinct elements, sorted by their least vertices.
#[derive(Default)]
pub struct Level<K> {
    shapes: Vec<Shape<K>>,
    lists: Groups<K>,
}

impl<K: Key> Level<K> {
    /// The level that holds the solid of `keys` alone, or nothing if that is empty.
    pub fn of_solid(keys: &[K], dims: usize) -> Result<Self, Error> {
        let mut level = Level::default();
        if !keys.is_empty() {
            let axes = u32::MAX >> (32 - dims);
            let shape = store(&mut level.lists, Outline::of(keys, dims), axes, |key| key)?;
            level.shapes.push(shape);
        }
        Ok(level)
    }

    pub fn bytes(&self) -> usize {
        bytes_of(&self.shapes) + self.lists.bytes()
    }

    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    /// One bit for each axis that an element spans.
    pub fn axes(&self, index: usize) -> u32 {
        self.shapes[index].axes
    }

    pub fn outline(&self, index: usize) -> Outline<'_, K> {
        match self.shapes[index] {
            Shape { ends, list: BOX, .. } => Outline::Box(ends),
            Shape { list, .. } => Outline::Vertices(self.lists.get(list as usize)),
        }
    }

    /// The number of elements whose least vertex is below `vertex`.
    pub fn rank(&self, vertex: K) -> usize {
        self.shapes.partition_point(|shape| shape.ends.lo < vertex)
    }

    /// The level below, and the links to it from each element of this one.
    pub fn descend(
        &self,
        packing: Packing<K>,
        across: Across,
    ) -> Result<(Level<K>, Groups<Link>), Error> {
        // Along one order, elements that differ on the axes that none spans share no facet.
        let flat = match self.shapes.first().map(|shape| shape.axes.trailing_zeros() as usize) {
            Some(first @ 1..) if across == Across::FirstAxis => !packing.after(first - 1),
            _ => K::ZERO,
        };
        let pass = Pass::new("finding facets", self.len() as u64);
        let (mut step, watch) = (Step::default(), &mut pass.watch());
        step.below.shapes = watch.reserved(2 * self.len())?;
        let mut index = 0;
        for batch in self.shapes.chunk_by(|a, b| (a.ends.lo ^ b.ends.lo) & flat == K::ZERO) {
            for shape in batch {
                let before = step.found.len();
                for axis in axes_of(shape.axes) {
                    step.find(packing, self.outline(index), (index, shape.axes), axis, watch)?;
                    if across == Across::FirstAxis {
                        break;
                    }
                }
                step.links.reserve_another(step.found.len() - before)?;
                watch.turn(1, 0, || step.bytes())?;
                index += 1;
            }
            step.merge_found(packing)?;
        }
        Ok((step.below, step.links))
    }
}

/// The positions of the set bits of `axes`, rising.
#[inline]
pub fn axes_of(mut axes: u32) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let axis = (axes != 0).then(|| axes.trailing_zeros() as usize);
        axes &= axes.wrapping_sub(1);
        axis
    })
}

/// The shape of `outline` with its vertices sent through `map`, which keeps their order.
#[inline(always)]
fn store<K: Key>(
    lists: &mut Groups<K>,
    outline: Outline<'_, K>,
    axes: u32,
    map: impl Fn(K) -> K,
) -> Result<Shape<K>, Error> {
    let (lo, hi, list) = match outline {
        Outline::Box(Block { lo, hi }) => (lo, hi, BOX),
        Outline::Vertices(keys) => (keys[0], keys[keys.len() - 1], lists.push(keys, &map)?),
    };
    Ok(Shape { ends: Block { lo: map(lo), hi: map(hi) }, axes, list })
}

/// The making of a level from the one above.
#[derive(Default)]
struct Step<K> {
    below: Level<K>,
    links: Groups<Link>,
    found: Vec<Found<K>>,
    scratch: Vec<Found<K>>,
    finder: FacetFinder<K>,
    order: Vec<usize>,
    turned: Vec<K>,
}

impl<K: Key> Step<K> {
    fn bytes(&self) -> usize {
        let found = bytes_of(&self.found) + bytes_of(&self.scratch);
        found
            + self.below.bytes()
            + self.links.bytes()
            + self.finder.bytes()
            + bytes_of(&self.turned)
    }

    /// Finds the facets across `axis` of the element at `index`, which spans `spanned`.
    #[inline(always)]
    fn find(
        &mut self,
        packing: Packing<K>,
        outline: Outline<'_, K>,
        (index, spanned): (usize, u32),
        axis: usize,
        watch: &mut Watch<'_>,
    ) -> Result<(), Error> {
        let axes = spanned & !(1 << axis);
        let found = |direction, shape| Found { shape, parent: Link::new(index, direction) };
        let keys = match outline {
            Outline::Vertices(keys) => keys,
            Outline::Box(Block { lo, hi }) => {
                let side = (lo ^ hi) & packing.mask(axis);
                let shape = |lo, hi| Shape { ends: Block { lo, hi }, axes, list: BOX };
                self.found.push(found(Direction::Backward, shape(lo, hi ^ side)));
                self.found.push(found(Direction::Forward, shape(lo ^ side, hi)));
                return watch.turn(0, 2, || self.bytes());
            }
        };
        let (lists, first) =
            (&mut self.below.lists, packing.dims() - spanned.count_ones() as usize);
        let (shapes, links) = (&self.below.shapes, &self.links);
        let mut keep = |direction, shape, lists: &Groups<K>| {
            self.found.push(found(direction, shape));
            watch.turn(0, 1, || {
                bytes_of(&self.found) + lists.bytes() + bytes_of(shapes) + links.bytes()
            })
        };
        if axis == first && spanned.trailing_zeros() as usize == first {
            return self.finder.for_each(packing, keys, first, |direction, facet| {
                keep(direction, store(lists, facet, axes, |key| key)?, lists)
            });
        }

        // The sweep wants the spanned axes last, with `axis` first among them.
        self.order.clear();
        self.order.extend(std::iter::once(axis).chain(axes_of(axes)));
        let moves = || self.order.iter().copied().zip(first..);
        let flat = moves().fold(keys[0], |key, (from, _)| key & !packing.mask(from));
        let turn = |&key: &K| {
            moves().fold(K::ZERO, |all, (from, to)| all | packing.put(to, packing.get(key, from)))
        };
        let turn_back = |key| {
            moves().fold(flat, |all, (to, from)| all | packing.put(to, packing.get(key, from)))
        };
        self.turned.clear();
        push_mapped(&mut self.turned, keys, turn)?;
        let _hold = Hold::items::<K>(keys.len())?;
        sort::plainly(&mut self.turned)?;
        self.finder.for_each(packing, &self.turned, first, |direction, facet| {
            keep(direction, store(lists, facet, axes, turn_back)?, lists)
        })
    }

    /// Sorts what was found by its least vertices.
    fn sort_found(&mut self, packing: Packing<K>) -> Result<(), Error> {
        let (found, least) = (&mut self.found, |found: &Found<K>| found.shape.ends.lo);
        if sort::is_sorted(found, least)? {
            return Ok(());
        }
        let point = |found: &Found<K>| Block { lo: least(found), hi: least(found) };
        let bounds = if found.len() >= 64 { packing.hull_of_many(found, point)? } else { None };
        let range = |Block { lo, hi }, axis| (packing.get(lo, axis), packing.get(hi, axis));
        // A radix sort pays while its passes are few.
        let is_narrow = |&bounds: &Block<K>| {
            let ranges = (0..packing.dims()).map(|axis| range(bounds, axis));
            let bits = ranges.map(|(min, max)| u64::BITS - (max - min).leading_zeros());
            bits.sum::<u32>() <= 2 * found.len().ilog2()
        };
        let Some(bounds) = bounds.filter(is_narrow) else {
            return sort::by_key(found, least);
        };
        for axis in (0..packing.dims()).rev() {
            let field = |found: &Found<K>| packing.get(least(found), axis);
            sort::by_field(found, &mut self.scratch, range(bounds, axis), field)?;
        }
        Ok(())
    }

    /// Moves what was found to the level, each element once.
    fn merge_found(&mut self, packing: Packing<K>) -> Result<(), Error> {
        self.sort_found(packing)?;
        Link::check(self.below.len() + self.found.len())?;
        let (kept, mut hold) = (bytes_of(&self.below.shapes), Hold::new(bytes_of(&self.scratch))?);
        let Level { shapes, lists } = &mut self.below;
        let list = |shape: &Shape<K>| (shape.list != BOX).then(|| lists.get(shape.list as usize));
        let order = |a: &Shape<K>, b: &Shape<K>| {
            let by_ends = a.ends.cmp(&b.ends);
            by_ends.then_with(|| a.axes.cmp(&b.axes).then_with(|| list(a).cmp(&list(b))))
        };
        let mut found = &mut self.found[..];
        while !found.is_empty() {
            // A stretch ends with all that tie with its last.
            let least = found.len().min(1 << 16);
            let ties = merge::gallop(&found[least..], |next| {
                next.shape.ends.lo == found[least - 1].shape.ends.lo
            });
            let stretch = found.split_off_mut(..least + ties).unwrap_or_default();
            for ties in stretch.chunk_by_mut(|a, b| a.shape.ends.lo == b.shape.ends.lo) {
                ties.sort_unstable_by(|a, b| order(&a.shape, &b.shape));
            }
            for &mut Found { shape, parent } in stretch {
                if shapes.last().is_none_or(|last| order(last, &shape) != Ordering::Equal) {
                    shapes.push(shape);
                }
                self.links
                    .put(parent.index() as u32, Link::new(shapes.len() - 1, parent.direction()));
            }
            if !found.is_empty() {
                hold.resize(bytes_of(&self.scratch) + bytes_of(shapes) - kept)?;
            }
        }
        self.found.clear();
        Ok(())
    }
}
