//! Measuring by counting bits. Chosen for integer solids whose grid has few words for each vertex.

use evm_core::CoordType;
use evm_core::internal::{Key, Lattice, Sections, Slab, Solid, with_vectors};

use crate::Measures;

/// Up to here, counting in words is quicker than measuring boxes.
const WORDS_PER_VERTEX: usize = 24;

pub fn lattice<K: Key>(solid: &Solid, coord_type: CoordType) -> Option<Lattice<K>> {
    let has_unit_cells = !coord_type.is_float() && solid.frame().is_uniform();
    (has_unit_cells && solid.len() >> solid.dims() > 4).then(|| {
        Lattice::if_dense(solid.layout(), solid.bounds(), &[solid.keys()], WORDS_PER_VERTEX)
    })?
}

pub fn measures<K: Key>(lattice: &Lattice<K>, keys: &[K]) -> Measures {
    let layout = lattice.layout();
    let slabs = lattice.in_slabs([keys], |[slab]| {
        // A slab's last section lasts until the first couplet of the next slab.
        let after =
            slab.keys.last().and_then(|last| keys.get(keys.partition_point(|key| key <= last)));
        with_vectors!(K, count(lattice, slab, after.map(|&key| layout.get(key, 0))))
    });
    let total = |index: usize| slabs.iter().map(|counts| counts[index]).sum::<u128>().into();
    Measures {
        content: total(layout.dims()),
        boundary_per_axis: (0..layout.dims()).map(total).collect(),
    }
}

/// The boundary content across each axis, and then the content.
#[inline(always)]
fn count<K: Key>(lattice: &Lattice<K>, slab: Slab<'_, K>, end: Option<u64>) -> Vec<u128> {
    let dims = lattice.layout().dims();
    let mut counts = vec![0; dims + 1];
    let mut sections = Sections::new(lattice, slab);
    while let Some(start) = sections.next_position() {
        sections.advance();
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
    counts
}

#[inline(always)]
fn ones(words: impl Iterator<Item = u64>) -> u128 {
    words.map(|word| u64::from(word.count_ones())).sum::<u64>().into()
}
