//! The map between ordinals and the fields of keys.

use std::sync::Arc;

use super::key::Width;
use crate::Error;
use crate::internal::work::Hold;

/// How the fields of one axis stand for ordinals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale<Table> {
    /// The ordinal is this plus the field.
    Offset(i128),
    /// The field indexes this increasing table, which may hold more than a solid uses.
    Ranks(Table),
}

/// A scale as a chart holds it.
pub type SharedScale = Scale<Arc<[i128]>>;

impl Scale<&[i128]> {
    /// The ordinal that `field` stands for.
    #[inline]
    pub fn ordinal(self, field: u64) -> i128 {
        match self {
            Scale::Offset(base) => base.wrapping_add(field.into()),
            Scale::Ranks(table) => table[field as usize],
        }
    }

    /// The first field whose ordinal is at least `ordinal`, which may lie past the last field.
    #[inline]
    pub fn field_from(self, ordinal: i128) -> u64 {
        match self {
            Scale::Offset(base) if ordinal <= base => 0,
            Scale::Offset(base) => u64::try_from(ordinal.abs_diff(base)).unwrap_or(u64::MAX),
            Scale::Ranks(table) => table.partition_point(|&entry| entry < ordinal) as u64,
        }
    }

    /// The first field whose ordinal exceeds `ordinal`, which may lie past the last field.
    #[inline]
    pub fn field_above(self, ordinal: i128) -> u64 {
        ordinal.checked_add(1).map_or(u64::MAX, |next| self.field_from(next))
    }
}

/// A key width and a [`Scale`] for each axis.
///
/// Small integers all get the same *standard* chart, so most operands need no conversion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Chart {
    dims: usize,
    width: Width,
    /// `None` where every axis is centred on zero.
    scales: Option<Arc<[SharedScale]>>,
    centred_base: i64,
}

impl Chart {
    /// The chart of small integers: 64-bit keys, every axis centred on zero.
    #[inline]
    pub fn standard(dims: usize) -> Self {
        Self::centred(dims, Width::Single)
    }

    #[inline]
    fn centred(dims: usize, width: Width) -> Self {
        let centred_base = -((width.capacity(dims) / 2) as i64);
        Chart { dims, width, scales: None, centred_base }
    }

    /// The chart with these scales, whose fields must fit `width`.
    pub fn new(width: Width, scales: Vec<SharedScale>) -> Self {
        let mut chart = Self::centred(scales.len(), width);
        let centred = Scale::Offset(chart.centred_base.into());
        if scales.iter().any(|scale| *scale != centred) {
            chart.scales = Some(scales.into());
        }
        chart
    }

    /// The narrowest chart that spans `ranges`, the least and greatest ordinal of each axis, by
    /// offsets alone.
    pub fn spanning(ranges: &[(i128, i128)]) -> Option<Self> {
        Width::ALL.into_iter().find_map(|width| {
            let capacity = width.capacity(ranges.len());
            let scales = ranges.iter().map(|&range| offset_for(range, capacity));
            Some(Self::new(width, scales.collect::<Option<_>>()?))
        })
    }

    /// The narrowest chart for `ranges`. An axis that no offset spans is ranked by the increasing
    /// ordinals that `distinct` gives for it; so is every axis that `must_rank` names.
    ///
    /// # Errors
    ///
    /// If no key holds the ranks.
    pub fn fit(
        ranges: &[(i128, i128)],
        must_rank: impl Fn(usize) -> bool,
        mut distinct: impl FnMut(usize) -> Result<Vec<i128>, Error>,
    ) -> Result<Self, Error> {
        Self::narrowest(ranges, &must_rank, &mut distinct)
    }

    fn narrowest(
        ranges: &[(i128, i128)],
        must_rank: &dyn Fn(usize) -> bool,
        distinct: &mut dyn FnMut(usize) -> Result<Vec<i128>, Error>,
    ) -> Result<Self, Error> {
        let mut tables: Vec<Option<Arc<[i128]>>> = vec![None; ranges.len()];
        let (mut hold, mut bytes) = (Hold::default(), 0);
        'widths: for width in Width::ALL {
            let capacity = width.capacity(ranges.len());
            let mut scales = Vec::with_capacity(ranges.len());
            for (axis, &range) in ranges.iter().enumerate() {
                if let Some(offset) = offset_for(range, capacity).filter(|_| !must_rank(axis)) {
                    scales.push(offset);
                    continue;
                }
                let table = match &mut tables[axis] {
                    Some(table) => table,
                    unknown => {
                        let ordinals = distinct(axis)?;
                        bytes += size_of_val(&ordinals[..]);
                        hold.grow_to(bytes)?;
                        unknown.insert(ordinals.into())
                    }
                };
                if table.len() as u64 > capacity {
                    continue 'widths;
                }
                scales.push(Scale::Ranks(table.clone()));
            }
            return Ok(Self::new(width, scales));
        }
        Err(Error::TooManyCoordinates {})
    }

    /// The bytes of the tables of ranks that no other chart shares.
    #[inline]
    pub fn own_bytes(&self) -> usize {
        let Some(scales) = self.scales.as_ref().filter(|scales| Arc::strong_count(scales) == 1)
        else {
            return 0;
        };
        let bytes = |scale: &SharedScale| match scale {
            Scale::Ranks(table) if Arc::strong_count(table) == 1 => size_of_val(&**table),
            _ => 0,
        };
        scales.iter().map(bytes).sum()
    }

    /// The number of axes.
    #[inline]
    pub fn dims(&self) -> usize {
        self.dims
    }

    /// The key type.
    #[inline]
    pub fn width(&self) -> Width {
        self.width
    }

    /// The scale of `axis`.
    #[inline]
    pub fn scale(&self, axis: usize) -> Scale<&[i128]> {
        match self.scales.as_ref().map(|scales| &scales[axis]) {
            None => Scale::Offset(self.centred_base.into()),
            Some(Scale::Offset(base)) => Scale::Offset(*base),
            Some(Scale::Ranks(table)) => Scale::Ranks(table),
        }
    }

    /// The scale of `axis`, sharing its table.
    pub fn shared_scale(&self, axis: usize) -> SharedScale {
        match &self.scales {
            None => Scale::Offset(self.centred_base.into()),
            Some(scales) => scales[axis].clone(),
        }
    }

    /// Whether a step of one field is a step of one ordinal, on every axis.
    #[inline]
    pub fn is_uniform(&self) -> bool {
        (0..self.dims).all(|axis| matches!(self.scale(axis), Scale::Offset(_)))
    }
}

fn offset_for<Table>((min, max): (i128, i128), capacity: u64) -> Option<Scale<Table>> {
    let half = i128::from(capacity / 2);
    if -half <= min && max < half {
        Some(Scale::Offset(-half))
    } else {
        (max.abs_diff(min) < capacity.into()).then_some(Scale::Offset(min))
    }
}
