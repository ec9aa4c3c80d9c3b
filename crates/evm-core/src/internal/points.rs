//! Packing points that come as ordinals.

use super::rank::{self, RankIndex};
use super::{Frame, Key, Layout, Scale, par};

/// Points of run-time dimension, on their way to becoming keys. A box is two points in a row.
#[derive(Clone, Debug)]
pub struct PointList {
    layout: Layout<u64>,
    capacity: u64,
    /// The points in the standard frame, for as long as all fit it.
    standard: Vec<u64>,
    /// Otherwise their ordinals, point by point.
    ordinals: Vec<i128>,
}

impl PointList {
    /// No points yet, of `dims` axes each.
    pub fn new(dims: usize) -> Self {
        PointList {
            layout: Layout::new(dims),
            capacity: u64::WIDTH.capacity(dims),
            standard: Vec::new(),
            ordinals: Vec::new(),
        }
    }

    /// The number of axes.
    pub fn dims(&self) -> usize {
        self.layout.dims()
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.standard.len() + self.ordinals.len() / self.dims()
    }

    /// Whether there is no point.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Makes room for `points` more.
    pub fn reserve(&mut self, points: usize) {
        if self.ordinals.is_empty() {
            self.standard.reserve(points);
        } else {
            self.ordinals.reserve(points * self.dims());
        }
    }

    /// Adds a point of [`dims`](Self::dims) ordinals.
    #[inline(always)]
    pub fn push(&mut self, point: &[i128]) {
        debug_assert_eq!(point.len(), self.dims());
        let (mut key, mut all) = (0, 0);
        for (axis, ordinal) in point.iter().enumerate() {
            let field = ordinal.wrapping_add((self.capacity / 2).into()) as u128;
            key |= self.layout.put(axis, field as u64);
            all |= field;
        }
        if all < self.capacity.into() && self.ordinals.is_empty() {
            self.standard.push(key);
        } else {
            self.widen();
            self.ordinals.extend_from_slice(point);
        }
    }

    /// Adds the points of `other` after these.
    pub fn append(&mut self, mut other: Self) {
        if self.is_empty() {
            *self = other;
        } else if self.ordinals.is_empty() && other.ordinals.is_empty() {
            self.standard = par::concat(vec![std::mem::take(&mut self.standard), other.standard]);
        } else {
            self.widen();
            other.widen();
            self.ordinals.append(&mut other.ordinals);
        }
    }

    fn widen(&mut self) {
        let (layout, half) = (self.layout, i128::from(self.capacity / 2));
        for key in std::mem::take(&mut self.standard) {
            let point = (0..layout.dims()).map(|axis| i128::from(layout.get(key, axis)) - half);
            self.ordinals.extend(point);
        }
    }

    fn column(&self, axis: usize) -> impl ExactSizeIterator<Item = i128> {
        self.ordinals[axis..].iter().step_by(self.dims()).copied()
    }

    /// The narrowest frame that holds the points.
    pub fn frame(&self) -> Frame {
        if self.ordinals.is_empty() {
            return Frame::standard(self.dims());
        }
        let widest = |(min, max): (i128, i128), value: i128| (min.min(value), max.max(value));
        let ranges: Vec<_> = (0..self.dims())
            .map(|axis| self.column(axis).fold((i128::MAX, i128::MIN), widest))
            .collect();
        Frame::fit(&ranges, |_| false, |axis| self.distinct(axis, ranges[axis]))
    }

    fn distinct(&self, axis: usize, (min, max): (i128, i128)) -> Vec<i128> {
        let Ok(span) = u64::try_from(max.abs_diff(min)) else {
            let mut ordinals: Vec<i128> = self.column(axis).collect();
            ordinals.sort_unstable();
            ordinals.dedup();
            return ordinals;
        };
        let values: Vec<u64> = self.column(axis).map(|value| (value - min) as u64).collect();
        let offsets = rank::distinct(&values, |&offset| offset, (0, span));
        offsets.into_iter().map(|offset| min + i128::from(offset)).collect()
    }

    /// The points as keys of `frame`, which [`frame`](Self::frame) gave, in the order they came.
    pub fn into_keys<K: Key>(self, frame: &Frame) -> Vec<K> {
        if self.ordinals.is_empty() {
            return self.standard.into_iter().map(K::from_u64).collect();
        }
        let (dims, len) = (self.dims(), self.len());
        let index_of = |axis| match frame.scale(axis) {
            Scale::Ranks(table @ [min, .., max]) if max.abs_diff(*min) <= u64::MAX.into() => {
                let offsets = table.iter().map(|value| (value - min) as u64);
                Some((*min, RankIndex::new(offsets.collect(), len)))
            }
            _ => None,
        };
        let indexes: Vec<_> = (0..dims).map(index_of).collect();
        let layout = Layout::<K>::new(dims);
        let pack = |point: &[i128]| {
            layout.pack(|axis| match &indexes[axis] {
                Some((min, index)) => index.rank((point[axis] - min) as u64) as u64,
                None => frame.scale(axis).field_from(point[axis]),
            })
        };
        let pieces = self.ordinals.chunks(len.div_ceil(par::parts(len, 1 << 14)) * dims);
        par::concat(par::map(pieces.collect(), |piece| piece.chunks(dims).map(pack).collect()))
    }
}
