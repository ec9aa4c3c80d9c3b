//! The Euler characteristic by counting bits.
//!
//! Along any axis, a closed solid alternates between closed planes, which count plus, and open
//! layers, which count minus. The section in a plane is the union of the layers on its two sides.
//! Doing the same for each axis in turn leaves rows, whose characteristic is their number of runs.

use evm_core::Error;
use evm_core::internal::{Hold, Kernel, Key, Lattice, Sections, Slab, checkpoint, ran};
use multiversion::multiversion;

pub fn characteristic<K: Key>(lattice: &Lattice<K>, keys: &[K]) -> Result<i64, Error> {
    ran(Kernel::BitPlanes);
    Ok(lattice
        .in_slabs("counting runs", [keys], |[slab]| of_slab(lattice, slab))?
        .into_iter()
        .sum())
}

fn of_slab<K: Key>(lattice: &Lattice<K>, slab: Slab<'_, K>) -> Result<i64, Error> {
    let _hold = Hold::items::<u64>(lattice.words() * lattice.strides().len())?;
    let mut sections = Sections::new(lattice, slab);
    let mut spares = vec![vec![0; lattice.words()]; lattice.strides().len()];
    let mut total = 0;
    while sections.next_position().is_some() {
        sections.advance()?;
        let Sections { cells, change, .. } = &mut sections;
        change.iter_mut().zip(&*cells).for_each(|(either, cell)| *either |= cell);
        total += of_section(change, lattice.strides(), &mut spares)?;
        total -= of_section(cells, lattice.strides(), &mut spares)?;
    }
    Ok(total)
}

fn of_section(cells: &[u64], strides: &[usize], spares: &mut [Vec<u64>]) -> Result<i64, Error> {
    let (Some((&stride, strides)), Some((planes, spares))) =
        (strides.split_first(), spares.split_first_mut())
    else {
        return Ok(runs(cells));
    };
    if strides.len() > 1 {
        checkpoint()?;
    }
    planes[..stride].copy_from_slice(&cells[..stride]);
    for ((plane, after), before) in planes[stride..].iter_mut().zip(&cells[stride..]).zip(cells) {
        *plane = after | before;
    }
    Ok(of_section(planes, strides, spares)? - of_section(cells, strides, spares)?)
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512vpopcntdq+popcnt", "x86_64+avx2+popcnt"))]
fn runs(cells: &[u64]) -> i64 {
    let starts =
        |here: u64, before: u64| i64::from((here & !(here << 1 | before >> 63)).count_ones());
    let later = cells[1..].iter().zip(cells).map(|(&here, &before)| starts(here, before));
    starts(cells[0], 0) + later.sum::<i64>()
}
