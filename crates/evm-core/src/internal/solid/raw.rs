//! The untyped solid.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::{unify, with_keys};
use crate::Error;
use crate::internal::boxes::{corners, sweep};
use crate::internal::keys::{
    Block, Chart, Key, Packed, Packing, PointList, Storage, merge, sort, with_key_type,
};
use crate::internal::work::{Hold, Scope, admit, bytes_of, par};

/// Evaluates `$body` with a solid's sorted keys and their [`Packing`].
#[doc(hidden)]
#[macro_export]
macro_rules! __with_keys {
    ($solid:expr, |$keys:pat_param, $packing:pat_param| $body:expr) => {{
        let solid: &$crate::internal::RawEvm = $solid;
        $crate::internal::with_key_type!(solid.chart().width(), K => {
            let ($keys, $packing) = (solid.keys::<K>(), solid.packing::<K>());
            $body
        })
    }};
}

/// A valid model of run-time dimension. Clones share their keys.
///
/// The keys are canonical but the chart is not: equal solids may differ in it.
#[derive(Clone, Debug)]
pub struct RawEvm {
    chart: Chart,
    storage: Arc<Storage>,
}

impl RawEvm {
    /// The solid without vertices.
    pub fn empty(dims: usize) -> Self {
        Self::new::<u64>(Chart::standard(dims), Vec::new())
    }

    /// The solid of `keys`, which must increase strictly and form a valid model.
    pub fn new<K: Key>(chart: Chart, keys: Vec<K>) -> Self {
        let bounds = match keys[..] {
            [lo, .., hi] if chart.dims() == 1 || keys.len() == 1 << chart.dims() => {
                Block { lo, hi }
            }
            _ => bounds_of(&keys, Packing::new(chart.dims())),
        };
        Self::with_bounds(chart, keys, bounds)
    }

    /// [`Self::new`] for keys whose bounding block is known.
    #[inline]
    pub fn with_bounds<K: Key>(chart: Chart, mut keys: Vec<K>, bounds: Block<K>) -> Self {
        debug_assert_eq!(bounds, bounds_of(&keys, Packing::new(chart.dims())));
        debug_assert_eq!(chart.width(), K::WIDTH);
        debug_assert!(keys.is_sorted_by(|a, b| a < b));
        if keys.capacity() > keys.len() + keys.len() / 8 + 64 {
            keys.shrink_to_fit();
        }
        let _hold = Hold::taken(|| size_of::<Storage>() + bytes_of(&keys) + chart.own_bytes());
        RawEvm { chart, storage: Arc::new(K::store(Packed { keys, bounds, _hold })) }
    }

    /// The box between two corners, empty if it is flat.
    pub fn from_box(min: &[i128], max: &[i128]) -> Result<Self, Error> {
        if min.iter().zip(max).any(|(lo, hi)| lo >= hi) {
            return Ok(Self::empty(min.len()));
        }
        let mut points = PointList::new(min.len());
        points.push(min);
        points.push(max);
        let chart = points.chart()?;
        with_key_type!(chart.width(), K => {
            let ends = points.into_keys::<K>(&chart)?;
            let block = Block { lo: ends[0], hi: ends[1] };
            let keys = corners::of_blocks(Packing::new(min.len()), &[block])?;
            Ok(Self::with_bounds(chart, keys, block))
        })
    }

    /// Another solid in this one's chart.
    pub fn with_keys<K: Key>(&self, keys: Vec<K>) -> Self {
        Self::new(self.chart.clone(), keys)
    }

    /// The same keys, read through a `chart` of the same width and dimension.
    pub fn with_chart(&self, chart: Chart) -> Self {
        RawEvm { chart, storage: self.storage.clone() }
    }

    /// What the keys stand for.
    #[inline]
    pub fn chart(&self) -> &Chart {
        &self.chart
    }

    /// The number of axes.
    #[inline]
    pub fn dims(&self) -> usize {
        self.chart.dims()
    }

    /// The number of extreme vertices.
    #[inline]
    pub fn len(&self) -> usize {
        with_key_type!(self.chart.width(), K => self.keys::<K>().len())
    }

    /// Whether there is no vertex.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The sorted vertices. `K` must be the chart's key type, here and below.
    #[inline]
    pub fn keys<K: Key>(&self) -> &[K] {
        &K::load(&self.storage).keys
    }

    /// The packing of the keys.
    #[inline]
    pub fn packing<K: Key>(&self) -> Packing<K> {
        Packing::new(self.dims())
    }

    /// The bounding block, all zero for the empty solid.
    #[inline]
    pub fn bounds<K: Key>(&self) -> Block<K> {
        K::load(&self.storage).bounds
    }

    /// The least and greatest field on `axis` of a solid that is not empty.
    pub fn field_range(&self, axis: usize) -> (u64, u64) {
        with_keys!(self, |_, packing| {
            let bounds = self.bounds();
            (packing.get(bounds.lo, axis), packing.get(bounds.hi, axis))
        })
    }

    /// The least and greatest ordinal on `axis` of a solid that is not empty.
    pub fn range(&self, axis: usize) -> (i128, i128) {
        let ((lo, hi), scale) = (self.field_range(axis), self.chart.scale(axis));
        (scale.ordinal(lo), scale.ordinal(hi))
    }

    /// The ordinal on `axis` of the vertex at `index`.
    #[inline]
    pub fn ordinal(&self, index: usize, axis: usize) -> i128 {
        let shift = (self.dims() - 1 - axis) as u32 * self.chart.width().field_bits(self.dims());
        let field =
            with_key_type!(self.chart.width(), K => (self.keys::<K>()[index] >> shift).low_u64());
        self.chart.scale(axis).ordinal(field & (self.chart.width().capacity(self.dims()) - 1))
    }

    /// The bounds of a solid that is not empty, as a solid in the same chart.
    pub fn bounding_box(&self) -> Result<Self, Error> {
        with_keys!(self, |_, packing| Ok(
            self.with_keys(corners::of_blocks(packing, &[self.bounds()])?)
        ))
    }

    /// The symmetric difference: MergeXor.
    pub fn xor(&self, other: &Self) -> Result<Self, Error> {
        if self.is_empty() || other.is_empty() {
            return Ok(if self.is_empty() { other } else { self }.clone());
        }
        if self.chart != other.chart {
            let both = unify(&[self, other])?;
            return both[0].xor(&both[1]);
        }
        with_keys!(self, |keys, _| Ok(self.with_keys(merge::xor(keys, other.keys())?)))
    }

    /// The solid, if it is within the limits for a result.
    #[inline]
    pub fn admitted(self) -> Result<Self, Error> {
        admit(self.len()).map(|()| self)
    }

    /// What `work` makes of so many vertices of `operands`, if that has at most `vertices` and
    /// is within the limits of the context.
    #[inline]
    pub fn budgeted(
        vertices: usize,
        operands: usize,
        work: impl FnOnce() -> Result<Self, Error>,
    ) -> Result<Self, Error> {
        let _scope = Scope::budget(vertices, operands);
        work()?.admitted()
    }

    /// Disjoint blocks that make up the solid, in an order that depends on the solid alone.
    pub fn blocks<K: Key>(&self) -> Result<Vec<Block<K>>, Error> {
        sweep::decompose(self.keys(), self.packing(), 0, Vec::new())
    }

    /// [`Self::blocks`], sorted by their low corners.
    pub fn sorted_blocks<K: Key>(&self) -> Result<Vec<Block<K>>, Error> {
        let (mut blocks, _hold) = par::held(self.blocks::<K>()?)?;
        sort::by_key(&mut blocks, |block| block.lo)?;
        Ok(blocks)
    }
}

#[inline(never)]
fn bounds_of<K: Key>(keys: &[K], packing: Packing<K>) -> Block<K> {
    const PARALLEL_FROM: usize = 1 << 17;
    if keys.len() >= PARALLEL_FROM && par::threads() > 1 {
        let (left, right) = keys.split_at(keys.len() / 4 * 2);
        let (left, right) = par::join(|| bounds_of(left, packing), || bounds_of(right, packing));
        return packing.hull(left, right);
    }
    packing.hull_of_pairs(keys.as_chunks().0)
}

impl PartialEq for RawEvm {
    fn eq(&self, other: &Self) -> bool {
        if self.dims() != other.dims() || self.len() != other.len() {
            false
        } else if self.chart == other.chart {
            with_keys!(self, |keys, _| keys == other.keys::<K>())
        } else {
            (0..self.len()).all(|index| {
                (0..self.dims()).all(|axis| self.ordinal(index, axis) == other.ordinal(index, axis))
            })
        }
    }
}

impl Eq for RawEvm {}

impl Hash for RawEvm {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len().hash(state);
        for index in 0..self.len() {
            (0..self.dims()).for_each(|axis| self.ordinal(index, axis).hash(state));
        }
    }
}
