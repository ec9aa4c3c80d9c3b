//! The code of a block of coordinates and of a block of vertices.
//!
//! The code is our own and has no choices, because a compressor's output changes with its
//! version and even the processor, and equal solids must give equal bytes for good. An entropy
//! code would halve the size, but decoding it takes several times as long as a Boolean.

use evm_core::internal::{Key, Packing, RankIndex};

use crate::codec::column::{self, Column, GROUP};

/// Coordinates or vertices in every block but the last of its series.
pub(super) const BLOCK: usize = 1 << 16;

/// The 32-bit parts of a gap between coordinates, by their shifts.
const LIMBS: [u32; 4] = [0, 32, 64, 96];

/// Encodes one or more ordinals in increasing order.
pub(super) fn encode_coordinates(ordinals: &[i128]) -> Vec<u8> {
    let mut out = ordinals[0].to_le_bytes().to_vec();
    let gaps: Vec<u128> = ordinals.windows(2).map(|pair| pair[1].abs_diff(pair[0]) - 1).collect();
    let mut limbs: Column = [0; GROUP];
    for group in gaps.chunks(GROUP) {
        for shift in LIMBS {
            limbs.iter_mut().zip(group).for_each(|(limb, gap)| *limb = (gap >> shift) as u32);
            column::write(&limbs[..group.len()], &mut out);
        }
    }
    out
}

pub(super) fn decode_coordinates(bytes: &[u8], count: usize) -> Option<Vec<i128>> {
    let (first, mut bytes) = bytes.split_first_chunk()?;
    let mut ordinal = i128::from_le_bytes(*first);
    let mut ordinals = vec![ordinal];
    while ordinals.len() < count {
        let (mut gaps, mut limbs) = ([0u128; GROUP], [0; GROUP]);
        let len = GROUP.min(count - ordinals.len());
        for shift in LIMBS {
            column::read(&mut bytes, &mut limbs[..len])?;
            gaps.iter_mut().zip(limbs).for_each(|(gap, limb)| *gap |= u128::from(limb) << shift);
        }
        for &gap in &gaps[..len] {
            ordinal = ordinal.checked_add_unsigned(gap)?.checked_add(1)?;
            ordinals.push(ordinal);
        }
    }
    bytes.is_empty().then_some(ordinals)
}

/// The fewest bytes that `count` vertices of `dimension` axes can take.
pub(super) fn least_bytes(count: usize, dimension: usize) -> usize {
    count.div_ceil(2 * GROUP) * (dimension + 1)
}

/// Encodes sorted keys, in their pairs along the last axis, by their ranks on each axis.
#[inline(always)]
pub(super) fn encode_vertices<K: Key>(
    keys: &[K],
    packing: Packing<K>,
    indexes: &[RankIndex],
) -> Vec<u8> {
    let last = indexes.len() - 1;
    let (mut out, mut before) = (Vec::with_capacity(2 * keys.len()), vec![0; indexes.len()]);
    let [mut starts, mut ends, mut numbers]: [Column; 3] = [[0; GROUP]; 3];
    for pairs in keys.as_chunks::<2>().0.chunks(GROUP) {
        // All ones while a pair agrees with the vertex before it on the axes so far.
        let mut agrees: Column = [u32::MAX; GROUP];
        for (axis, index) in indexes.iter().enumerate() {
            index.rank_all(pairs.iter().map(|pair| packing.get(pair[0], axis)), &mut starts);
            if axis == last {
                index.rank_all(pairs.iter().map(|pair| packing.last(pair[1])), &mut ends);
            }
            let previous = if axis == last { &ends } else { &starts };
            numbers[0] = std::mem::replace(&mut before[axis], previous[GROUP - 1]);
            numbers[1..].copy_from_slice(&previous[..GROUP - 1]);
            for ((number, agrees), start) in numbers.iter_mut().zip(&mut agrees).zip(starts) {
                *number = start.wrapping_sub(*number & *agrees);
                *agrees &= if *number == 0 { u32::MAX } else { 0 };
            }
            column::write(&numbers[..pairs.len()], &mut out);
        }
        let lengths: Column =
            std::array::from_fn(|pair| ends[pair].wrapping_sub(starts[pair]).wrapping_sub(1));
        column::write(&lengths[..pairs.len()], &mut out);
    }
    out
}

/// Fills `keys`, which are zero, given for each axis the bits of a key that each rank stands for.
#[inline(always)]
pub(super) fn decode_vertices<K: Key>(
    bytes: &[u8],
    fields: &[Vec<K>],
    keys: &mut [K],
) -> Option<()> {
    let (last_fields, outer_fields) = fields.split_last()?;
    let (mut bytes, mut before, mut last_rank) = (bytes, vec![0; outer_fields.len()], 0);
    let [mut numbers, mut lengths]: [Column; 2] = [[0; GROUP]; 2];
    for pairs in keys.as_chunks_mut::<2>().0.chunks_mut(GROUP) {
        let (mut agrees, mut lines) = ([usize::MAX; GROUP], [K::ZERO; GROUP]);
        for (fields, before) in outer_fields.iter().zip(&mut before) {
            column::read(&mut bytes, &mut numbers[..pairs.len()])?;
            let mut rank = *before;
            for ((line, agrees), &number) in
                lines.iter_mut().zip(&mut agrees).zip(&numbers[..pairs.len()])
            {
                rank = (rank & *agrees).wrapping_add(number as usize);
                *line = *line | *fields.get(rank)?;
                *agrees &= usize::from(number == 0).wrapping_neg();
            }
            *before = rank;
        }
        column::read(&mut bytes, &mut numbers[..pairs.len()])?;
        column::read(&mut bytes, &mut lengths[..pairs.len()])?;
        for (index, pair) in pairs.iter_mut().enumerate().take(GROUP) {
            let start = (last_rank & agrees[index]).wrapping_add(numbers[index] as usize);
            last_rank = start.wrapping_add(lengths[index] as usize).wrapping_add(1);
            *pair = [
                lines[index] | *last_fields.get(start)?,
                lines[index] | *last_fields.get(last_rank)?,
            ];
        }
    }
    bytes.is_empty().then_some(())
}
