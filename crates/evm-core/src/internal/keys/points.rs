//! Packing points that come as ordinals.

use super::rank::{self, RankIndex};
use super::{Chart, Key, Packing, Scale, sort};
use crate::Error;
use crate::internal::work::{Hold, bytes_of, checkpoint, par};

/// Points of run-time dimension, on their way to becoming keys. A box is two points in a row.
#[derive(Clone, Debug)]
pub struct PointList {
    packing: Packing<u64>,
    capacity: u64,
    /// The points in the standard chart, for as long as all fit it.
    standard: Vec<u64>,
    /// Otherwise their ordinals, point by point.
    ordinals: Vec<i128>,
}

impl PointList {
    /// No points yet, of `dims` axes each.
    pub fn new(dims: usize) -> Self {
        PointList {
            packing: Packing::new(dims),
            capacity: u64::WIDTH.capacity(dims),
            standard: Vec::new(),
            ordinals: Vec::new(),
        }
    }

    /// The number of axes.
    pub fn dims(&self) -> usize {
        self.packing.dims()
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.standard.len() + self.ordinals.len() / self.dims()
    }

    /// Whether there is no point.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The memory that the points take.
    pub fn bytes(&self) -> usize {
        bytes_of(&self.standard) + bytes_of(&self.ordinals)
    }

    /// Adds what `push` makes of each of `items`, which is `each` points, within the limits.
    #[inline]
    pub fn extend<I>(
        &mut self,
        items: impl Iterator<Item = I>,
        each: usize,
        mut push: impl FnMut(&mut Self, I) -> Result<(), Error>,
    ) -> Result<(), Error> {
        // An iterator may be endless.
        let expected = items.size_hint().0.min(1 << 26) * each;
        let mut hold = Hold::items::<u64>(expected)?;
        self.reserve(expected);
        items.enumerate().try_for_each(|(index, item)| {
            if index % (1 << 12) == (1 << 12) - 1 {
                hold.resize(self.bytes())?;
            }
            push(self, item)
        })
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
            key |= self.packing.put(axis, field as u64);
            all |= field;
        }
        if all < self.capacity.into() && self.ordinals.is_empty() {
            self.standard.push(key);
        } else {
            if self.ordinals.is_empty() {
                self.widen();
            }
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
        let (packing, half) = (self.packing, i128::from(self.capacity / 2));
        self.ordinals.reserve(self.standard.capacity() * packing.dims());
        for key in std::mem::take(&mut self.standard) {
            let point = (0..packing.dims()).map(|axis| i128::from(packing.get(key, axis)) - half);
            self.ordinals.extend(point);
        }
    }

    /// A share of the ordinals for each thread, in whole points.
    fn pieces(&self) -> Vec<&[i128]> {
        let points = self.len().div_ceil(par::parts(self.len(), 1 << 14));
        self.ordinals.chunks(points * self.dims()).collect()
    }

    fn column(&self, piece: &[i128], axis: usize) -> impl ExactSizeIterator<Item = i128> {
        piece[axis..].iter().step_by(self.dims()).copied()
    }

    /// The least and greatest ordinal on each axis.
    fn ranges(&self) -> Vec<(i128, i128)> {
        const NONE: (i128, i128) = (i128::MAX, i128::MIN);
        let hull = |a: (i128, i128), b: (i128, i128)| (a.0.min(b.0), a.1.max(b.1));
        let each = par::map(self.pieces(), |piece| {
            let mut ranges = vec![NONE; self.dims()];
            for point in piece.chunks_exact(self.dims()) {
                ranges
                    .iter_mut()
                    .zip(point)
                    .for_each(|(range, &at)| *range = hull(*range, (at, at)));
            }
            ranges
        });
        (0..self.dims())
            .map(|axis| each.iter().map(|ranges| ranges[axis]).fold(NONE, hull))
            .collect()
    }

    /// The narrowest chart that holds the points.
    pub fn chart(&self) -> Result<Chart, Error> {
        if self.ordinals.is_empty() {
            return Ok(Chart::standard(self.dims()));
        }
        let (_hold, ranges) = (Hold::new(self.bytes())?, self.ranges());
        Chart::fit(&ranges, |_| false, |axis| self.distinct(axis, ranges[axis]))
    }

    fn distinct(&self, axis: usize, (min, max): (i128, i128)) -> Result<Vec<i128>, Error> {
        let Ok(span) = u64::try_from(max.abs_diff(min)) else {
            let _hold = Hold::items::<i128>(self.len())?;
            let mut ordinals: Vec<i128> = self.column(&self.ordinals, axis).collect();
            sort::plainly(&mut ordinals)?;
            ordinals.dedup();
            return Ok(ordinals);
        };
        let _hold = Hold::items::<u64>(self.len())?;
        let values = par::concat(par::map(self.pieces(), |piece| {
            self.column(piece, axis).map(|value| (value - min) as u64).collect()
        }));
        let offsets = rank::distinct(&values, |&offset| offset, (0, span))?;
        Ok(offsets.into_iter().map(|offset| min + i128::from(offset)).collect())
    }

    /// The points as keys of `chart`, which [`chart`](Self::chart) gave, in the order they came.
    pub fn into_keys<K: Key>(self, chart: &Chart) -> Result<Vec<K>, Error> {
        if self.ordinals.is_empty() {
            return Ok(self.standard.into_iter().map(K::from_u64).collect());
        }
        let _hold = Hold::new(self.bytes() + 2 * chart.own_bytes())?;
        let (dims, len) = (self.dims(), self.len());
        let index_of = |axis| match chart.scale(axis) {
            Scale::Ranks(table @ [min, .., max]) if max.abs_diff(*min) <= u64::MAX.into() => {
                let offsets = table.iter().map(|value| (value - min) as u64);
                Some((*min, RankIndex::new(offsets.collect(), len)))
            }
            _ => None,
        };
        let indexes: Vec<_> = (0..dims).map(index_of).collect();
        let packing = Packing::<K>::new(dims);
        let pack = |point: &[i128]| {
            packing.pack(|axis| match &indexes[axis] {
                Some((min, index)) => index.rank((point[axis] - min) as u64) as u64,
                None => chart.scale(axis).field_from(point[axis]),
            })
        };
        par::gather(self.pieces(), |piece| {
            let _hold = Hold::items::<K>(piece.len() / dims)?;
            let mut keys = Vec::with_capacity(piece.len() / dims);
            for stretch in piece.chunks(dims << 14) {
                keys.extend(stretch.chunks(dims).map(pack));
                checkpoint()?;
            }
            Ok(keys)
        })
    }
}
