//! Moving solids from one chart to another.

use super::{RawEvm, with_keys};
use crate::Error;
use crate::internal::keys::{
    Chart, Key, Packing, RankIndex, Scale, merge, rank, sort, with_bit_tricks, with_key_type,
};
use crate::internal::work::{Hold, bytes_of, mapped, paced, par, push_mapped};

/// What becomes of the fields of one axis.
enum FieldMap {
    Add(u64),
    Lookup(RankIndex, Vec<u64>),
}

impl FieldMap {
    /// Sends each of the increasing fields `from` to the field of `to` that has its ordinal.
    fn lookup(
        from: Vec<u64>,
        ordinals: &[i128],
        to: Scale<&[i128]>,
        lookups: usize,
    ) -> Result<Self, Error> {
        let fields = match to {
            Scale::Ranks(table) if ordinals.is_sorted() => {
                let mut rank = 0;
                let next = |ordinal: &i128| {
                    rank += merge::gallop(&table[rank..], |entry| entry < ordinal);
                    rank as u64
                };
                mapped(ordinals, next)?
            }
            _ => mapped(ordinals, |&ordinal| to.field_from(ordinal))?,
        };
        Ok(FieldMap::Lookup(RankIndex::new(from, lookups), fields))
    }

    fn bytes(&self) -> usize {
        match self {
            FieldMap::Add(_) => 0,
            // The index has as many values, and a table of about their size.
            FieldMap::Lookup(_, fields) => 3 * bytes_of(fields),
        }
    }
}

impl RawEvm {
    /// The distinct fields on `axis`, in increasing order.
    pub fn used_fields(&self, axis: usize) -> Result<Vec<u64>, Error> {
        with_keys!(self, |keys, packing| {
            let field = |key: &K| packing.get(*key, axis);
            if axis == 0 {
                let mut fields = Vec::new();
                for keys in paced(keys) {
                    let keys = keys?;
                    // A couplet may go on from the stretch before.
                    fields.pop_if(|last| *last == field(&keys[0]));
                    fields.extend(packing.couplets(keys, 0).map(|couplet| field(&couplet[0])));
                }
                Ok(fields)
            } else if axis + 1 < self.dims() {
                rank::distinct(keys.as_chunks().0, |[key, _]| field(key), self.field_range(axis))
            } else {
                rank::distinct(keys, field, self.field_range(axis))
            }
        })
    }

    /// The distinct ordinals on `axis`, in increasing order.
    pub fn used_ordinals(&self, axis: usize) -> Result<Vec<i128>, Error> {
        self.ordinals_of(axis, &self.used_fields(axis)?)
    }

    fn ordinals_of(&self, axis: usize, fields: &[u64]) -> Result<Vec<i128>, Error> {
        let scale = self.chart().scale(axis);
        mapped(fields, |&field| scale.ordinal(field))
    }

    fn mapped_keys<To: Key>(&self, maps: &[FieldMap]) -> Result<Vec<To>, Error> {
        let _hold = Hold::new(maps.iter().map(FieldMap::bytes).sum())?;
        let to = Packing::<To>::new(self.dims());
        with_keys!(self, |keys, from| {
            par::map_stretches(keys, |keys, out: &mut [To]| {
                for (axis, map) in maps.iter().enumerate() {
                    let fields = keys.iter().map(|&key| from.get(key, axis));
                    let put = |(key, field): (&mut To, u64)| *key = *key | to.put(axis, field);
                    match map {
                        FieldMap::Add(shift) => {
                            out.iter_mut()
                                .zip(fields.map(|field| field.wrapping_add(*shift)))
                                .for_each(put);
                        }
                        FieldMap::Lookup(index, images) => {
                            let mut ranks = [0; par::STRETCH];
                            with_bit_tricks!(K, index.rank_all(fields, &mut ranks));
                            out.iter_mut()
                                .zip(ranks.iter().map(|&rank| images[rank as usize]))
                                .for_each(put);
                        }
                    }
                }
            })
        })
    }

    /// Sends every ordinal through `map`, which takes the axis too and must be monotone on each.
    /// Parts that it flattens vanish.
    pub fn map_ordinals(
        &self,
        map: &dyn Fn(usize, i128) -> Result<i128, Error>,
    ) -> Result<RawEvm, Error> {
        if self.is_empty() {
            return Ok(self.clone());
        }
        let (mut used, mut images, mut holds) = (Vec::new(), Vec::new(), Vec::new());
        for axis in 0..self.dims() {
            let (fields, scale) = (self.used_fields(axis)?, self.chart().scale(axis));
            holds.push(Hold::items::<[u64; 3]>(fields.len())?);
            let mut image = Vec::with_capacity(fields.len());
            for stretch in paced(&fields) {
                for &field in stretch? {
                    image.push(map(axis, scale.ordinal(field))?);
                }
            }
            images.push(image);
            used.push(fields);
        }
        self.with_images(used, &images)
    }

    /// The solid in which the `used` fields of each axis stand for the ordinals of `images`.
    fn with_images(&self, used: Vec<Vec<u64>>, images: &[Vec<i128>]) -> Result<RawEvm, Error> {
        let ends = images.iter().map(|image| (image[0], image[image.len() - 1]));
        let ranges: Vec<_> = ends.map(|(a, b)| (a.min(b), a.max(b))).collect();
        let chart = Chart::fit(
            &ranges,
            |_| false,
            |axis| sort::set_of_runs(mapped(&images[axis], |&ordinal| ordinal)?),
        )?;
        let tables = Hold::new(chart.own_bytes())?;
        let maps: Vec<_> = (used.into_iter().enumerate())
            .map(|(axis, used)| {
                FieldMap::lookup(used, &images[axis], chart.scale(axis), self.len())
            })
            .collect::<Result<_, _>>()?;
        let keeps_order = images.iter().all(|image| image.is_sorted_by(|a, b| a < b));
        with_key_type!(chart.width(), K => {
            let mut keys = self.mapped_keys::<K>(&maps)?;
            if !keeps_order {
                keys = sort::cancelled(keys, Packing::new(self.dims()))?;
            }
            drop(tables);
            Ok(RawEvm::new(chart, keys))
        })
    }
}

/// The same solids, of which there must be some and all of one dimension, in one chart.
pub fn unify(solids: &[&RawEvm]) -> Result<Vec<RawEvm>, Error> {
    if solids.iter().all(|solid| solid.chart() == solids[0].chart()) {
        return Ok(solids.iter().map(|&solid| solid.clone()).collect());
    }
    compact(solids, |_| false)
}

/// The same solids in one chart that ranks the axes that `must_rank` names, leaving no field
/// unused on them.
pub fn compact(
    solids: &[&RawEvm],
    must_rank: impl Fn(usize) -> bool,
) -> Result<Vec<RawEvm>, Error> {
    let dims = solids[0].dims();
    let filled = || solids.iter().enumerate().filter(|(_, solid)| !solid.is_empty());
    let range_of = |axis| {
        let ranges = filled().map(|(_, solid)| solid.range(axis));
        ranges.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    };
    let Some(ranges) = (0..dims).map(range_of).collect::<Option<Vec<_>>>() else {
        return Ok(vec![RawEvm::empty(dims); solids.len()]);
    };
    // The fields that each solid uses on each axis, where ranking needed them.
    let (mut used, mut hold, mut bytes) = (vec![None; solids.len() * dims], Hold::default(), 0);
    let chart = Chart::fit(&ranges, must_rank, |axis| {
        let mut ordinals = Vec::new();
        for (index, solid) in filled() {
            let fields = used[index * dims + axis].insert(solid.used_fields(axis)?);
            bytes += size_of::<(u64, i128)>() * fields.len();
            hold.grow_to(bytes)?;
            let scale = solid.chart().scale(axis);
            push_mapped(&mut ordinals, fields, |&field| scale.ordinal(field))?;
        }
        sort::set_of_runs(ordinals)
    })?;
    drop(hold);
    let _tables = Hold::taken(|| chart.own_bytes());
    let move_to_chart = |(index, &solid): (usize, &&RawEvm)| {
        if *solid.chart() == chart {
            return Ok(solid.clone());
        }
        let map_of = |axis| match (solid.chart().scale(axis), chart.scale(axis)) {
            _ if solid.is_empty() => Ok(FieldMap::Add(0)),
            (Scale::Offset(from), Scale::Offset(to)) => {
                Ok(FieldMap::Add(from.wrapping_sub(to) as u64))
            }
            (_, to) => {
                let fields = used[index * dims + axis].take();
                let fields = fields.map_or_else(|| solid.used_fields(axis), Ok)?;
                let ordinals = solid.ordinals_of(axis, &fields)?;
                FieldMap::lookup(fields, &ordinals, to, solid.len())
            }
        };
        let maps: Vec<_> = (0..dims).map(map_of).collect::<Result<_, Error>>()?;
        with_key_type!(chart.width(), K => Ok(RawEvm::new(chart.clone(), solid.mapped_keys::<K>(&maps)?)))
    };
    solids.iter().enumerate().map(move_to_chart).collect()
}
