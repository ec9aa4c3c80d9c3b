//! Reordering, dropping and adding axes.

use super::{RawEvm, unify, with_keys};
use crate::Error;
use crate::internal::keys::{Block, Chart, Key, Packing, Width, merge, sort, with_key_type};
use crate::internal::work::{Hold, Pass, checkpoint, mapped, paced_indices, par};

impl RawEvm {
    /// The solid whose axis `i` is this one's axis `order[i]`.
    pub fn permuted(&self, order: &[usize]) -> Result<RawEvm, Error> {
        if order.is_sorted() {
            return Ok(self.clone());
        }
        let scales = order.iter().map(|&axis| self.chart().shared_scale(axis));
        let chart = Chart::new(self.chart().width(), scales.collect());
        with_keys!(self, |keys, packing| {
            Ok(RawEvm::new(chart, permuted_keys(keys, packing, self.bounds(), order)?))
        })
    }

    /// The solid with `axis` first and the others in their order.
    pub fn with_first_axis(&self, axis: usize) -> Result<RawEvm, Error> {
        let others = (0..self.dims()).filter(|&other| other != axis);
        self.permuted(&std::iter::once(axis).chain(others).collect::<Vec<_>>())
    }

    /// The solid with axis 0 moved to `axis`: the inverse of [`Self::with_first_axis`].
    pub fn with_first_axis_at(&self, axis: usize) -> Result<RawEvm, Error> {
        let order: Vec<_> = (1..=axis).chain([0]).chain(axis + 1..self.dims()).collect();
        self.permuted(&order)
    }

    /// The solid without axis 0 that `keys` of this chart form, sorted by the other axes.
    pub fn projection<K: Key>(&self, keys: &[K]) -> Result<RawEvm, Error> {
        let (dims, from) = (self.dims() - 1, self.packing::<K>());
        if *self.chart() == Chart::standard(self.dims()) {
            let to = Packing::<u64>::new(dims);
            let shift = (Width::Single.capacity(dims) - Width::Single.capacity(dims + 1)) / 2;
            let keys = mapped(keys, |&key| to.pack(|axis| from.get(key, axis + 1) + shift))?;
            return Ok(RawEvm::new(Chart::standard(dims), keys));
        }
        let to = Packing::<K>::new(dims);
        let scales = (1..=dims).map(|axis| self.chart().shared_scale(axis));
        let keys = mapped(keys, |&key| to.pack(|axis| from.get(key, axis + 1)))?;
        Ok(RawEvm::new(Chart::new(K::WIDTH, scales.collect()), keys))
    }

    /// The section across `axis` just above the ordinal `at`.
    pub fn section(&self, axis: usize, at: i128) -> Result<RawEvm, Error> {
        let above = self.chart().scale(axis).field_above(at);
        with_keys!(self, |keys, packing| {
            let (before, after) = (!packing.after(axis) & !packing.mask(axis), packing.after(axis));
            let step = packing.shift(0).checked_div(self.dims() as u32 - 1).unwrap_or(0);
            let pass = Pass::new("projecting", keys.len() as u64);
            let (mut projected, mut watch) = (Vec::new(), pass.watch());
            for keys in keys.chunks(1 << 14) {
                let below = keys.iter().filter(|&&key| packing.get(key, axis) < above);
                projected.extend(below.map(|&key| (key & before) >> step | key & after));
                watch.list(keys.len(), &projected)?;
            }
            drop(watch);
            let (section, _hold) = par::held(sort::cancelled(projected, packing)?)?;
            let others = (0..self.dims()).filter(|&other| other != axis);
            let scales = std::iter::once(axis).chain(others).map(|a| self.chart().shared_scale(a));
            self.with_chart(Chart::new(K::WIDTH, scales.collect())).projection(&section)
        })
    }

    /// The solid with a new axis 0 whose couplets, of `dims` axes each, stand at the strictly
    /// increasing `ordinals`. Their symmetric difference must be empty.
    pub fn from_couplets(
        dims: usize,
        ordinals: &[i128],
        couplets: &[RawEvm],
    ) -> Result<RawEvm, Error> {
        let filled = || couplets.iter().filter(|couplet| !couplet.is_empty());
        let range_of = |axis| {
            filled().map(|couplet| couplet.range(axis)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        };
        let Some(mut ranges) = (0..dims).map(range_of).collect::<Option<Vec<_>>>() else {
            return Ok(RawEvm::empty(dims + 1));
        };
        ranges.insert(0, (ordinals[0], ordinals[ordinals.len() - 1]));
        let chart = Chart::fit(
            &ranges,
            |_| false,
            |axis| match axis {
                0 => Ok(ordinals.to_vec()),
                _ => {
                    let each = filled().map(|couplet| couplet.used_ordinals(axis - 1));
                    sort::set_of_runs(each.collect::<Result<Vec<_>, _>>()?.concat())
                }
            },
        )?;
        with_key_type!(chart.width(), To => {
            let (to, len) = (Packing::<To>::new(dims + 1), couplets.iter().map(RawEvm::len).sum());
            let (hold, mut keys) = (Hold::items::<To>(len)?, Vec::with_capacity(len));
            for (&at, couplet) in ordinals.iter().zip(couplets) {
                let ordinal = |index, axis| if axis == 0 { at } else { couplet.ordinal(index, axis - 1) };
                for indices in paced_indices(couplet.len()) {
                    keys.extend(indices?.map(|index| {
                        to.pack(|axis| chart.scale(axis).field_from(ordinal(index, axis)))
                    }));
                }
                checkpoint()?;
            }
            drop(hold);
            Ok(RawEvm::new(chart, keys))
        })
    }

    /// The symmetric difference of any number of solids of `dims` axes.
    pub fn xor_all(dims: usize, solids: &[&RawEvm]) -> Result<RawEvm, Error> {
        fn merged<K: Key>(solids: &[RawEvm]) -> Result<Vec<K>, Error> {
            let (left, right) = solids.split_at(solids.len() / 2);
            match solids {
                [only] => mapped(only.keys(), |&key| key),
                [a, b] => merge::xor(a.keys(), b.keys()),
                _ => {
                    let (left, right) = (par::held(merged(left)?)?, par::held(merged(right)?)?);
                    merge::xor(&left.0, &right.0)
                }
            }
        }
        if solids.is_empty() {
            return Ok(RawEvm::empty(dims));
        }
        let solids = unify(solids)?;
        with_key_type!(solids[0].chart().width(), K => Ok(solids[0].with_keys(merged::<K>(&solids)?)))
    }
}

fn permuted_keys<K: Key>(
    keys: &[K],
    packing: Packing<K>,
    bounds: Block<K>,
    order: &[usize],
) -> Result<Vec<K>, Error> {
    let permute = |keys: &[K], out: &mut [K]| {
        for (axis, &from) in order.iter().enumerate() {
            out.iter_mut()
                .zip(keys)
                .for_each(|(out, &key)| *out = *out | packing.put(axis, packing.get(key, from)));
        }
    };
    let mut ends = [K::ZERO; 2];
    permute(&[bounds.lo, bounds.hi], &mut ends);
    // A stable sort has nothing to do on the trailing axes that keep their relative order.
    let unsorted = (1..order.len()).rfind(|&axis| order[axis - 1] > order[axis]).unwrap_or(0);
    sort::in_buckets(
        keys,
        (permute, order[0]),
        packing,
        Block { lo: ends[0], hi: ends[1] },
        unsorted,
    )
}
