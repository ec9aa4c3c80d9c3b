//! Packing points that come as ordinals.

use super::rank::{self, RankIndex};
use super::{Chart, Key, Packing, Scale, sort};
use crate::Error;
use crate::internal::work::{Hold, bytes_of, checkpoint, mapped, paced, par, push_mapped};

/// Points of run-time dimension, on their way to becoming keys. A box is two points in a row.
#[derive(Clone, Debug)]
pub struct PointList {
    packing: Packing<u64>,
    capacity: u64,
    /// The points in the standard chart, for as long as all fit it.
    standard: Vec<u64>,
    /// Otherwise their ordinals, point by point.
    ordinals: Vec<i128>,
    /// Why points were lost where no error could be given. [`chart`](Self::chart) then gives it.
    failure: Option<Error>,
}

impl PointList {
    /// No points yet, of `dims` axes each.
    pub fn new(dims: usize) -> Self {
        PointList {
            packing: Packing::new(dims),
            capacity: u64::WIDTH.capacity(dims),
            standard: Vec::new(),
            ordinals: Vec::new(),
            failure: None,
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
                self.check()?;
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
            } else if self.failure.is_some() {
                return;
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
            let copied = push_mapped(&mut self.ordinals, &other.ordinals, |&ordinal| ordinal);
            self.failure = self.failure.take().or(other.failure).or(copied.err());
        }
    }

    fn check(&self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    #[cold]
    fn widen(&mut self) {
        let (packing, half) = (self.packing, i128::from(self.capacity / 2));
        let mut convert = || {
            let room = self.standard.capacity() * packing.dims();
            let _hold = Hold::growth(&self.ordinals, room)?;
            self.ordinals.reserve(room);
            for keys in paced(&std::mem::take(&mut self.standard)) {
                for &key in keys? {
                    let ordinal = |axis| i128::from(packing.get(key, axis)) - half;
                    self.ordinals.extend((0..packing.dims()).map(ordinal));
                }
            }
            Ok(())
        };
        if let Err(error) = convert() {
            self.failure = Some(error);
        }
    }

    /// A share of the ordinals for each thread, in whole points.
    fn pieces(&self) -> Vec<&[i128]> {
        let points = self.len().div_ceil(par::parts(self.len(), 1 << 14));
        self.ordinals.chunks(points * self.dims()).collect()
    }

    /// What `value` makes of the ordinal on `axis` of each point of `piece`.
    fn column<R>(
        &self,
        piece: &[i128],
        axis: usize,
        value: impl Fn(i128) -> R,
    ) -> Result<Vec<R>, Error> {
        let (dims, len) = (self.dims(), piece.len() / self.dims());
        let (_hold, mut column) = (Hold::items::<R>(len)?, Vec::with_capacity(len));
        for stretch in piece.chunks(dims << 14) {
            column.extend(stretch[axis..].iter().step_by(dims).map(|&ordinal| value(ordinal)));
            checkpoint()?;
        }
        Ok(column)
    }

    /// The least and greatest ordinal on each axis.
    fn ranges(&self) -> Result<Vec<(i128, i128)>, Error> {
        const NONE: (i128, i128) = (i128::MAX, i128::MIN);
        let hull = |a: (i128, i128), b: (i128, i128)| (a.0.min(b.0), a.1.max(b.1));
        let each = par::try_map(self.pieces(), |piece| {
            let mut ranges = vec![NONE; self.dims()];
            for stretch in piece.chunks(self.dims() << 14) {
                for point in stretch.chunks_exact(self.dims()) {
                    let axes = ranges.iter_mut().zip(point);
                    axes.for_each(|(range, &at)| *range = hull(*range, (at, at)));
                }
                checkpoint()?;
            }
            Ok::<_, Error>(ranges)
        })?;
        let range = |axis: usize| each.iter().map(|ranges| ranges[axis]).fold(NONE, hull);
        Ok((0..self.dims()).map(range).collect())
    }

    /// The narrowest chart that holds the points.
    pub fn chart(&self) -> Result<Chart, Error> {
        self.check()?;
        if self.ordinals.is_empty() {
            return Ok(Chart::standard(self.dims()));
        }
        let (_hold, ranges) = (Hold::new(self.bytes())?, self.ranges()?);
        Chart::fit(&ranges, |_| false, |axis| self.distinct(axis, ranges[axis]))
    }

    fn distinct(&self, axis: usize, (min, max): (i128, i128)) -> Result<Vec<i128>, Error> {
        let Ok(span) = u64::try_from(max.abs_diff(min)) else {
            let mut ordinals = self.column(&self.ordinals, axis, |ordinal| ordinal)?;
            sort::plainly(&mut ordinals)?;
            ordinals.dedup();
            return Ok(ordinals);
        };
        let offsets = |piece| self.column(piece, axis, |ordinal| (ordinal - min) as u64);
        let (values, _hold) = par::held(par::gather(self.pieces(), offsets)?)?;
        let offsets = rank::distinct(&values, |&offset| offset, (0, span))?;
        mapped(&offsets, |&offset| min + i128::from(offset))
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
                let offsets = mapped(table, |value| (value - min) as u64)?;
                Ok(Some((*min, RankIndex::new(offsets, len))))
            }
            _ => Ok(None),
        };
        let indexes: Vec<_> = (0..dims).map(index_of).collect::<Result<_, Error>>()?;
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
