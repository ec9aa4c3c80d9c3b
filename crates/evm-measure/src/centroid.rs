//! The centre of mass.

use evm_core::internal::sweep::{Observer, decompose};
use evm_core::internal::{
    Block, Kernel, Key, Lattice, RawEvm, Sections, Slab, Task, Width, ran, real_from_ordinal,
    with_key_type, with_vectors,
};
use evm_core::{CoordType, Error};

/// The centre of mass of `solid`, whose ordinals are those of `coord_type`, unless it is empty.
pub fn centroid(solid: &RawEvm, coord_type: CoordType) -> Result<Option<Vec<f64>>, Error> {
    if solid.is_empty() {
        return Ok(None);
    }
    // Narrow fields keep the sums within 128 bits.
    let is_small = solid.chart().width() == Width::Single && solid.chart().is_uniform();
    let lattice = (is_small && !coord_type.is_float()).then(|| Task::Measures.lattice_of(solid));
    let mut centre = match lattice.flatten() {
        Some(lattice) => of_bit_planes(&lattice, solid.keys())?,
        None => with_key_type!(solid.chart().width(), K => of_boxes::<K>(solid, coord_type)?),
    };
    for (axis, at) in centre.iter_mut().enumerate() {
        *at += match (solid.range(axis).0, coord_type) {
            (min, CoordType::U128) => min.abs_diff(i128::MIN) as f64,
            (min, _) if coord_type.is_float() => real_from_ordinal(min),
            (min, _) => min as f64,
        };
    }
    Ok(Some(centre))
}

/// The centre, from the low corner of the bounds.
fn of_bit_planes(lattice: &Lattice<u64>, keys: &[u64]) -> Result<Vec<f64>, Error> {
    ran(Kernel::BitPlanes);
    let slabs = lattice.in_slabs("weighing cells", [keys], |[slab]| {
        let after =
            slab.keys.last().and_then(|last| keys.get(keys.partition_point(|key| key <= last)));
        with_vectors!(u64, moments(lattice, slab, after.map(|&key| lattice.packing().get(key, 0))))
    })?;
    let (dims, total) =
        (lattice.packing().dims(), |at: usize| slabs.iter().map(|sums| sums[at]).sum::<u128>());
    Ok((0..dims).map(|axis| total(axis) as f64 / (2 * total(dims)) as f64).collect())
}

/// Twice the sum of the centres of the cells on each axis, and then their number.
#[inline(always)]
fn moments(
    lattice: &Lattice<u64>,
    slab: Slab<'_, u64>,
    end: Option<u64>,
) -> Result<Vec<u128>, Error> {
    /// The bits whose place in a word has a 1, a 2, a 4 and so on.
    const PLACES: [u64; 6] = [
        0xaaaa_aaaa_aaaa_aaaa,
        0xcccc_cccc_cccc_cccc,
        0xf0f0_f0f0_f0f0_f0f0,
        0xff00_ff00_ff00_ff00,
        0xffff_0000_ffff_0000,
        0xffff_ffff_0000_0000,
    ];
    let (packing, origin) = (lattice.packing(), lattice.origin());
    let (dims, mut sections) = (packing.dims(), Sections::new(lattice, slab));
    // The cells that each word has had in all sections.
    let (mut sums, mut weights) = (vec![0; dims + 1], vec![0_u64; lattice.words()]);
    while let Some(start) = sections.next_position() {
        sections.advance()?;
        let thickness = sections.next_position().or(end).unwrap_or(start) - start;
        let (mut cells, mut places) = (0, 0);
        for (word, weight) in sections.cells.iter().zip(&mut weights) {
            let ones = |mask: u64| u64::from((word & mask).count_ones());
            *weight += thickness * ones(u64::MAX);
            cells += ones(u64::MAX);
            places += PLACES.iter().rev().fold(0, |sum, &mask| 2 * sum + ones(mask));
        }
        let cells = u128::from(cells) * u128::from(thickness);
        sums[0] += cells * u128::from(2 * (start - packing.get(origin, 0)) + thickness);
        sums[dims - 1] += 2 * u128::from(places) * u128::from(thickness);
        sums[dims] += cells;
    }
    for (key, weight) in lattice.word_keys().into_iter().zip(weights) {
        for (axis, sum) in sums[..dims].iter_mut().enumerate().skip(1) {
            let centre = 2 * (packing.get(key, axis) - packing.get(origin, axis)) + 1;
            *sum += u128::from(weight) * u128::from(centre);
        }
    }
    Ok(sums)
}

/// The same for any solid.
fn of_boxes<K: Key>(solid: &RawEvm, coord_type: CoordType) -> Result<Vec<f64>, Error> {
    ran(Kernel::Boxes);
    let (dims, is_float) = (solid.dims(), coord_type.is_float());
    let axis = |axis| {
        let (min, max) = solid.range(axis);
        // A power of two rounds nothing, and keeps the products of many sides finite.
        let size = half_between(min, max, is_float).max(f64::MIN_POSITIVE);
        (min, f64::from_bits(size.to_bits() & f64::INFINITY.to_bits()))
    };
    let axes: Vec<_> = (0..dims).map(axis).collect();
    let moments = Moments { solid, is_float, axes: &axes, sums: vec![0.0; dims + 1] };
    let sums = decompose(solid.keys::<K>(), solid.packing(), 0, moments)?.sums;
    Ok((0..dims).map(|axis| sums[axis] / sums[dims] * axes[axis].1).collect())
}

fn half_between(min: i128, max: i128, is_float: bool) -> f64 {
    match is_float {
        true => real_from_ordinal(max) / 2.0 - real_from_ordinal(min) / 2.0,
        false => max.abs_diff(min) as f64 / 2.0,
    }
}

struct Moments<'a> {
    solid: &'a RawEvm,
    is_float: bool,
    /// The least ordinal on each axis, and the length that counts as 1 there.
    axes: &'a [(i128, f64)],
    /// The moment on each axis, and then the weight.
    sums: Vec<f64>,
}

impl<K: Key> Observer<K> for Moments<'_> {
    fn fork(&self) -> Self {
        Moments { sums: vec![0.0; self.sums.len()], ..*self }
    }

    fn absorb(&mut self, fork: Self) {
        self.sums.iter_mut().zip(fork.sums).for_each(|(sum, more)| *sum += more);
    }

    fn bytes(&self) -> usize {
        0
    }

    fn closed(&mut self, piece: Block<K>) {
        let Moments { solid, is_float, axes, ref mut sums } = *self;
        let at = |key, axis| solid.chart().scale(axis).ordinal(solid.packing::<K>().get(key, axis));
        let half = |axis: usize, min, max| half_between(min, max, is_float) / axes[axis].1;
        let sides = (0..axes.len()).map(|axis| half(axis, at(piece.lo, axis), at(piece.hi, axis)));
        let weight: f64 = sides.product();
        for (axis, &(min, _)) in axes.iter().enumerate() {
            let ends = [piece.lo, piece.hi].map(|key| half(axis, min, at(key, axis)));
            sums[axis] += weight * (ends[0] + ends[1]);
        }
        sums[axes.len()] += weight;
    }
}
