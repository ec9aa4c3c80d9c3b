//! The untyped solid.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::key::{Key, U256};
use super::layout::{Block, Layout};
use super::{Frame, corners, merge, par, sweep, unify, with_key_type, with_keys};

/// Sorted keys with their bounds.
#[derive(Debug)]
pub struct Packed<K> {
    keys: Vec<K>,
    bounds: Block<K>,
}

/// [`Packed`] keys of any width.
#[derive(Debug)]
pub enum Storage {
    Single(Packed<u64>),
    Double(Packed<u128>),
    Quadruple(Packed<U256>),
}

/// Evaluates `$body` with a solid's sorted keys and their [`Layout`].
#[doc(hidden)]
#[macro_export]
macro_rules! __with_keys {
    ($solid:expr, |$keys:pat_param, $layout:pat_param| $body:expr) => {{
        let solid: &$crate::internal::Solid = $solid;
        $crate::internal::with_key_type!(solid.frame().width(), K => {
            let ($keys, $layout) = (solid.keys::<K>(), solid.layout::<K>());
            $body
        })
    }};
}

/// A valid model of run-time dimension. Clones share their keys.
///
/// The keys are canonical but the frame is not: equal solids may differ in it.
#[derive(Clone, Debug)]
pub struct Solid {
    frame: Frame,
    storage: Arc<Storage>,
}

impl Solid {
    /// The solid without vertices.
    pub fn empty(dims: usize) -> Self {
        Self::new::<u64>(Frame::standard(dims), Vec::new())
    }

    /// The solid of `keys`, which must increase strictly and form a valid model.
    pub fn new<K: Key>(frame: Frame, keys: Vec<K>) -> Self {
        let bounds = match keys[..] {
            [lo, .., hi] if frame.dims() == 1 || keys.len() == 1 << frame.dims() => {
                Block { lo, hi }
            }
            _ => bounds_of(&keys, Layout::new(frame.dims())),
        };
        Self::with_bounds(frame, keys, bounds)
    }

    /// [`Self::new`] for keys whose bounding block is known.
    #[inline]
    pub fn with_bounds<K: Key>(frame: Frame, mut keys: Vec<K>, bounds: Block<K>) -> Self {
        debug_assert_eq!(bounds, bounds_of(&keys, Layout::new(frame.dims())));
        debug_assert_eq!(frame.width(), K::WIDTH);
        debug_assert!(keys.is_sorted_by(|a, b| a < b));
        if keys.capacity() > keys.len() + keys.len() / 8 + 64 {
            keys.shrink_to_fit();
        }
        Solid { frame, storage: Arc::new(K::store(Packed { keys, bounds })) }
    }

    /// The box between two corners, empty if it is flat.
    pub fn from_box(min: &[i128], max: &[i128]) -> Self {
        if min.iter().zip(max).any(|(lo, hi)| lo >= hi) {
            return Self::empty(min.len());
        }
        let mut points = super::PointList::new(min.len());
        points.push(min);
        points.push(max);
        let frame = points.frame();
        with_key_type!(frame.width(), K => {
            let ends = points.into_keys::<K>(&frame);
            let mut keys = Vec::new();
            let block = Block { lo: ends[0], hi: ends[1] };
            corners::push_corners(Layout::new(min.len()), block, 0, &mut keys);
            Self::new(frame, keys)
        })
    }

    /// Another solid in this one's frame.
    pub fn with_keys<K: Key>(&self, keys: Vec<K>) -> Self {
        Self::new(self.frame.clone(), keys)
    }

    /// The same keys, read through a `frame` of the same width and dimension.
    pub fn with_frame(&self, frame: Frame) -> Self {
        Solid { frame, storage: self.storage.clone() }
    }

    /// What the keys stand for.
    #[inline]
    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// The number of axes.
    #[inline]
    pub fn dims(&self) -> usize {
        self.frame.dims()
    }

    /// The number of extreme vertices.
    #[inline]
    pub fn len(&self) -> usize {
        with_key_type!(self.frame.width(), K => self.keys::<K>().len())
    }

    /// Whether there is no vertex.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The sorted vertices. `K` must be the frame's key type, here and below.
    #[inline]
    pub fn keys<K: Key>(&self) -> &[K] {
        &K::load(&self.storage).keys
    }

    /// The layout of the keys.
    #[inline]
    pub fn layout<K: Key>(&self) -> Layout<K> {
        Layout::new(self.dims())
    }

    /// The bounding block, all zero for the empty solid.
    #[inline]
    pub fn bounds<K: Key>(&self) -> Block<K> {
        K::load(&self.storage).bounds
    }

    /// The least and greatest field on `axis` of a solid that is not empty.
    pub fn field_range(&self, axis: usize) -> (u64, u64) {
        with_keys!(self, |_, layout| {
            let bounds = self.bounds();
            (layout.get(bounds.lo, axis), layout.get(bounds.hi, axis))
        })
    }

    /// The least and greatest ordinal on `axis` of a solid that is not empty.
    pub fn range(&self, axis: usize) -> (i128, i128) {
        let ((lo, hi), scale) = (self.field_range(axis), self.frame.scale(axis));
        (scale.ordinal(lo), scale.ordinal(hi))
    }

    /// The ordinal on `axis` of the vertex at `index`.
    #[inline]
    pub fn ordinal(&self, index: usize, axis: usize) -> i128 {
        let shift = (self.dims() - 1 - axis) as u32 * self.frame.width().field_bits(self.dims());
        let field =
            with_key_type!(self.frame.width(), K => (self.keys::<K>()[index] >> shift).low_u64());
        self.frame.scale(axis).ordinal(field & (self.frame.width().capacity(self.dims()) - 1))
    }

    /// The bounds of a solid that is not empty, as a solid in the same frame.
    pub fn bounding_box(&self) -> Self {
        with_keys!(self, |_, layout| self.with_keys(corners::of_blocks(layout, &[self.bounds()])))
    }

    /// The symmetric difference: MergeXor.
    pub fn xor(&self, other: &Self) -> Self {
        if self.is_empty() || other.is_empty() {
            return if self.is_empty() { other } else { self }.clone();
        }
        if self.frame != other.frame {
            let both = unify(&[self, other]);
            return both[0].xor(&both[1]);
        }
        with_keys!(self, |keys, _| self.with_keys(merge::xor(keys, other.keys())))
    }

    /// Disjoint blocks that make up the solid, in an order that depends on the solid alone.
    pub fn blocks<K: Key>(&self) -> Vec<Block<K>> {
        sweep::decompose(self.keys(), self.layout(), 0, Vec::new())
    }

    /// [`Self::blocks`], sorted by their low corners.
    pub fn sorted_blocks<K: Key>(&self) -> Vec<Block<K>> {
        let mut blocks = self.blocks::<K>();
        blocks.sort_unstable_by_key(|block| block.lo);
        blocks
    }
}

#[inline(never)]
fn bounds_of<K: Key>(keys: &[K], layout: Layout<K>) -> Block<K> {
    const PARALLEL_FROM: usize = 1 << 17;
    if keys.len() >= PARALLEL_FROM && par::threads() > 1 {
        let (left, right) = keys.split_at(keys.len() / 4 * 2);
        let (left, right) = par::join(|| bounds_of(left, layout), || bounds_of(right, layout));
        return layout.hull(left, right);
    }
    layout.hull_of_pairs(keys.as_chunks().0)
}

impl PartialEq for Solid {
    fn eq(&self, other: &Self) -> bool {
        if self.dims() != other.dims() || self.len() != other.len() {
            false
        } else if self.frame == other.frame {
            with_keys!(self, |keys, _| keys == other.keys::<K>())
        } else {
            (0..self.len()).all(|index| {
                (0..self.dims()).all(|axis| self.ordinal(index, axis) == other.ordinal(index, axis))
            })
        }
    }
}

impl Eq for Solid {}

impl Hash for Solid {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len().hash(state);
        for index in 0..self.len() {
            (0..self.dims()).for_each(|axis| self.ordinal(index, axis).hash(state));
        }
    }
}
