//! The vertices of a dense solid, from the two sections that meet at each couplet.

use evm_core::Error;
use evm_core::internal::{Hold, Key, Lattice, Sections, Slab};

use super::Site;
use crate::classification::orthants::set_bits;

/// The vertices of the solid of `keys`, which lie on `lattice`, in order.
pub fn sites<K: Key, const W: usize>(
    lattice: &Lattice<K>,
    keys: &[K],
) -> Result<Vec<Site<K, W>>, Error> {
    lattice.gather("finding vertices", [keys], |[slab]| match lattice.packing().dims() {
        // Surfaces spend much of their time here, and a known dimension unrolls every inner loop.
        3 => scan(lattice, slab, 3),
        dims => scan(lattice, slab, dims),
    })
}

#[inline(always)]
fn scan<K: Key, const W: usize>(
    lattice: &Lattice<K>,
    slab: Slab<'_, K>,
    dims: usize,
) -> Result<Vec<Site<K, W>>, Error> {
    let (_hold, mut watch) = (Hold::items::<(K, [u64; 2])>(lattice.words())?, slab.pass.watch());
    let mut sites = watch.reserved(slab.keys.len() * 3 / 2)?;
    let word_keys = lattice.word_keys();
    let rows = row_offsets(lattice.strides());
    let (mut near, mut scratch) = (vec![0; lattice.words()], vec![0; lattice.words()]);
    // For each orthant, whether it is filled at each of the 64 points of a word.
    let mut filled = [[0u64; 16]; W];
    let filled = &mut filled.as_flattened_mut()[..1 << dims];
    let mut sections = Sections::new(lattice, slab);
    while let Some(position) = sections.next_position() {
        sections.advance()?;
        corners_of_cells(&sections.change, lattice.strides(), &mut near, &mut scratch);
        let position = lattice.packing().put(0, position);
        for (group, words) in near.chunks(64).enumerate() {
            let mark = |marks, (index, &word)| marks | u64::from(word != 0) << index;
            for index in set_bits(words.iter().enumerate().fold(0, mark)) {
                let word = group * 64 + index;
                gather(&sections, word, &rows[..1 << (dims - 2)], filled);
                let points = (1..dims).fold(words[index], |points, axis| {
                    if points == 0 { 0 } else { points & varying(filled, axis) }
                });
                sites.extend(set_bits(points).map(|bit| {
                    let mut orthants = [0; W];
                    for (orthant, cells) in filled.iter().enumerate() {
                        orthants[orthant / 16] |= ((cells >> bit & 1) as u16) << (orthant % 16);
                    }
                    let key = (word_keys[word] | position).plus(K::from_u64(bit as u64));
                    Site { key, orthants }
                }));
            }
            watch.list(0, &sites)?;
        }
    }
    Ok(sites)
}

/// For each orthant of the axes between the first and the last, how many words back its row is.
fn row_offsets(strides: &[usize]) -> Vec<usize> {
    let offset = |orthant: usize| {
        strides.iter().enumerate().map(|(axis, stride)| stride * (!orthant >> axis & 1)).sum()
    };
    (0..1 << strides.len()).map(offset).collect()
}

/// Marks in `corners` each point that is a corner of one of `cells`.
fn corners_of_cells(
    cells: &[u64],
    strides: &[usize],
    corners: &mut Vec<u64>,
    scratch: &mut Vec<u64>,
) {
    corners[0] = cells[0] | cells[0] << 1;
    for ((out, here), before) in corners[1..].iter_mut().zip(&cells[1..]).zip(cells) {
        *out = here | here << 1 | before >> 63;
    }
    for &stride in strides {
        scratch[..stride].copy_from_slice(&corners[..stride]);
        for ((out, here), before) in
            scratch[stride..].iter_mut().zip(&corners[stride..]).zip(corners.iter())
        {
            *out = here | before;
        }
        std::mem::swap(corners, scratch);
    }
}

#[inline(always)]
fn gather<K>(sections: &Sections<'_, K>, word: usize, rows: &[usize], filled: &mut [u64]) {
    let (below, above) = filled.split_at_mut(2 * rows.len());
    let both_sections = |index: usize| {
        let after = sections.cells.get(index).copied().unwrap_or(0);
        [after ^ sections.change.get(index).copied().unwrap_or(0), after]
    };
    for (row, &back) in rows.iter().enumerate() {
        let here = both_sections(word.wrapping_sub(back));
        let before = both_sections(word.wrapping_sub(back + 1));
        for side in 0..2 {
            above[2 * row + side] = here[side];
            below[2 * row + side] = here[side] << 1 | before[side] >> 63;
        }
    }
}

/// The points whose orthants are not constant along `axis`.
#[inline(always)]
fn varying(filled: &[u64], axis: usize) -> u64 {
    let mut points = 0;
    for block in filled.chunks_exact(2 << axis) {
        let (low, high) = block.split_at(1 << axis);
        points |= low.iter().zip(high).fold(0, |points, (low, high)| points | low ^ high);
    }
    points
}
