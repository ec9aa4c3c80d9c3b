//! Reordering, dropping and adding axes.

use super::reframe::sorted_set;
use super::{
    Block, Frame, Key, Layout, Solid, Width, merge, sort, unify, with_key_type, with_keys,
};

impl Solid {
    /// The solid whose axis `i` is this one's axis `order[i]`.
    pub fn permuted(&self, order: &[usize]) -> Solid {
        if order.is_sorted() {
            return self.clone();
        }
        let scales = order.iter().map(|&axis| self.frame().shared_scale(axis));
        let frame = Frame::new(self.frame().width(), scales.collect());
        with_keys!(self, |keys, layout| {
            Solid::new(frame, permuted_keys(keys, layout, self.bounds(), order))
        })
    }

    /// The solid with `axis` first and the others in their order.
    pub fn with_first_axis(&self, axis: usize) -> Solid {
        let others = (0..self.dims()).filter(|&other| other != axis);
        self.permuted(&std::iter::once(axis).chain(others).collect::<Vec<_>>())
    }

    /// The solid with axis 0 moved to `axis`: the inverse of [`Self::with_first_axis`].
    pub fn with_first_axis_at(&self, axis: usize) -> Solid {
        let order: Vec<_> = (1..=axis).chain([0]).chain(axis + 1..self.dims()).collect();
        self.permuted(&order)
    }

    /// The solid without axis 0 that `keys` of this frame form, sorted by the other axes.
    pub fn projection<K: Key>(&self, keys: &[K]) -> Solid {
        let (dims, from) = (self.dims() - 1, self.layout::<K>());
        if *self.frame() == Frame::standard(self.dims()) {
            let to = Layout::<u64>::new(dims);
            let shift = (Width::Single.capacity(dims) - Width::Single.capacity(dims + 1)) / 2;
            let keys = keys.iter().map(|&key| to.pack(|axis| from.get(key, axis + 1) + shift));
            return Solid::new(Frame::standard(dims), keys.collect());
        }
        let to = Layout::<K>::new(dims);
        let scales = (1..=dims).map(|axis| self.frame().shared_scale(axis));
        let keys = keys.iter().map(|&key| to.pack(|axis| from.get(key, axis + 1)));
        Solid::new(Frame::new(K::WIDTH, scales.collect()), keys.collect())
    }

    /// The section across `axis` just above the ordinal `at`.
    pub fn section(&self, axis: usize, at: i128) -> Solid {
        let above = self.frame().scale(axis).field_above(at);
        with_keys!(self, |keys, layout| {
            let (before, after) = (!layout.after(axis) & !layout.mask(axis), layout.after(axis));
            let step = layout.shift(0).checked_div(self.dims() as u32 - 1).unwrap_or(0);
            let below = keys.iter().filter(|&&key| layout.get(key, axis) < above);
            let projected = below.map(|&key| (key & before) >> step | key & after);
            let section = sort::cancelled(projected.collect(), layout);
            let others = (0..self.dims()).filter(|&other| other != axis);
            let scales = std::iter::once(axis).chain(others).map(|a| self.frame().shared_scale(a));
            self.with_frame(Frame::new(K::WIDTH, scales.collect())).projection(&section)
        })
    }

    /// The solid with a new axis 0 whose couplets, of `dims` axes each, stand at the strictly
    /// increasing `ordinals`. Their symmetric difference must be empty.
    pub fn from_couplets(dims: usize, ordinals: &[i128], couplets: &[Solid]) -> Solid {
        let filled = || couplets.iter().filter(|couplet| !couplet.is_empty());
        let range_of = |axis| {
            filled().map(|couplet| couplet.range(axis)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        };
        let Some(mut ranges) = (0..dims).map(range_of).collect::<Option<Vec<_>>>() else {
            return Solid::empty(dims + 1);
        };
        ranges.insert(0, (ordinals[0], ordinals[ordinals.len() - 1]));
        let frame = Frame::fit(
            &ranges,
            |_| false,
            |axis| match axis {
                0 => ordinals.to_vec(),
                _ => sorted_set(
                    filled().flat_map(|couplet| couplet.used_ordinals(axis - 1)).collect(),
                ),
            },
        );
        with_key_type!(frame.width(), To => {
            let to = Layout::<To>::new(dims + 1);
            let mut keys = Vec::with_capacity(couplets.iter().map(Solid::len).sum());
            for (&at, couplet) in ordinals.iter().zip(couplets) {
                let ordinal = |index, axis| if axis == 0 { at } else { couplet.ordinal(index, axis - 1) };
                keys.extend((0..couplet.len()).map(|index| {
                    to.pack(|axis| frame.scale(axis).field_from(ordinal(index, axis)))
                }));
            }
            Solid::new(frame, keys)
        })
    }

    /// The symmetric difference of any number of solids of `dims` axes.
    pub fn xor_all(dims: usize, solids: &[&Solid]) -> Solid {
        fn merged<K: Key>(solids: &[Solid]) -> Vec<K> {
            let (left, right) = solids.split_at(solids.len() / 2);
            match solids {
                [only] => only.keys().to_vec(),
                [a, b] => merge::xor(a.keys(), b.keys()),
                _ => merge::xor(&merged(left), &merged(right)),
            }
        }
        if solids.is_empty() {
            return Solid::empty(dims);
        }
        let solids = unify(solids);
        with_key_type!(solids[0].frame().width(), K => solids[0].with_keys(merged::<K>(&solids)))
    }
}

fn permuted_keys<K: Key>(
    keys: &[K],
    layout: Layout<K>,
    bounds: Block<K>,
    order: &[usize],
) -> Vec<K> {
    let permute = |keys: &[K], out: &mut [K]| {
        for (axis, &from) in order.iter().enumerate() {
            out.iter_mut()
                .zip(keys)
                .for_each(|(out, &key)| *out = *out | layout.put(axis, layout.get(key, from)));
        }
    };
    let mut ends = [K::ZERO; 2];
    permute(&[bounds.lo, bounds.hi], &mut ends);
    // A stable sort has nothing to do on the trailing axes that keep their relative order.
    let unsorted = (1..order.len()).rfind(|&axis| order[axis - 1] > order[axis]).unwrap_or(0);
    sort::in_buckets(
        keys,
        (permute, order[0]),
        layout,
        Block { lo: ends[0], hi: ends[1] },
        unsorted,
    )
}
