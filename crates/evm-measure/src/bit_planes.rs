//! Measuring by counting bits. Chosen for integer solids whose grid has few words for each vertex.

use evm_core::internal::{
    Attempt, Kernel, Key, Lattice, RawEvm, Sections, Slab, Task, attempted, ran, with_vectors,
};
use evm_core::{CoordType, Error};

use crate::Measures;
use crate::untyped::unpermuted;

/// The measures, unless the solid is too sparse.
pub fn measures<K: Key>(solid: &RawEvm, coord_type: CoordType) -> Attempt<Measures> {
    let is_tiny = Task::Measures.is_tiny(solid.dims(), solid.len());
    if is_tiny || coord_type.is_float() || !solid.chart().is_uniform() {
        return Err(None);
    }
    if let Some(measures) = attempted(as_it_lies::<K>(solid))? {
        return Ok(measures);
    }
    let order = with_longest_axis_last(solid).ok_or(None)?;
    Ok(unpermuted(as_it_lies::<K>(&solid.permuted(&order)?)?, &order))
}

/// A short last axis, such as a film's time, leaves most bits of each word unused. This order of
/// the axes fills them, if that makes the solid dense enough to pay for the sort.
fn with_longest_axis_last(solid: &RawEvm) -> Option<Vec<usize>> {
    let positions = |axis: usize| solid.field_range(axis).1 - solid.field_range(axis).0 + 1;
    let longest = (1..solid.dims()).max_by_key(|&axis| positions(axis))?;
    let mut order: Vec<_> = (0..solid.dims()).filter(|&axis| axis != longest).collect();
    let words = order.iter().try_fold(positions(longest).div_ceil(64), |words, &axis| {
        words.checked_mul(positions(axis))
    })?;
    order.push(longest);
    (words <= (solid.len() * Task::Measures.words_per_vertex(solid.dims())) as u64).then_some(order)
}

fn as_it_lies<K: Key>(solid: &RawEvm) -> Attempt<Measures> {
    let keys = solid.keys::<K>();
    let lattice = &Task::Measures.lattice_of::<K>(solid).ok_or(None)?;
    ran(Kernel::BitPlanes);
    let packing = lattice.packing();
    let slabs = lattice.in_slabs("counting cells", [keys], |[slab]| {
        // A slab's last section lasts until the first couplet of the next slab.
        let after =
            slab.keys.last().and_then(|last| keys.get(keys.partition_point(|key| key <= last)));
        with_vectors!(K, count(lattice, slab, after.map(|&key| packing.get(key, 0))))
    })?;
    let total = |index: usize| slabs.iter().map(|counts| counts[index]).sum::<u128>().into();
    Ok(Measures {
        content: total(packing.dims()),
        boundary_per_axis: (0..packing.dims()).map(total).collect(),
    })
}

/// The boundary content across each axis, and then the content.
#[inline(always)]
fn count<K: Key>(
    lattice: &Lattice<K>,
    slab: Slab<'_, K>,
    end: Option<u64>,
) -> Result<Vec<u128>, Error> {
    let dims = lattice.packing().dims();
    let mut counts = vec![0; dims + 1];
    let mut sections = Sections::new(lattice, slab);
    while let Some(start) = sections.next_position() {
        sections.advance()?;
        let thickness = u128::from(sections.next_position().or(end).unwrap_or(start) - start);
        let cells = &sections.cells[..];
        counts[0] += ones(sections.change.iter().copied());
        for (count, &stride) in counts[1..].iter_mut().zip(lattice.strides()) {
            let starts = cells[stride..].iter().zip(cells).map(|(here, before)| here & !before);
            *count += 2 * thickness * (ones(cells[..stride].iter().copied()) + ones(starts));
        }
        let ends =
            cells[1..].iter().zip(cells).map(|(after, here)| here & !(here >> 1 | after << 63));
        let last = cells[cells.len() - 1];
        counts[dims - 1] +=
            2 * thickness * (ones(ends) + u128::from((last & !(last >> 1)).count_ones()));
        counts[dims] += thickness * ones(cells.iter().copied());
    }
    Ok(counts)
}

#[inline(always)]
fn ones(words: impl Iterator<Item = u64>) -> u128 {
    words.map(|word| u64::from(word.count_ones())).sum::<u64>().into()
}
