//! The code of a block of coordinates and of a block of vertices.
//!
//! The code is our own and has no choices, because a compressor's output changes with its
//! version and even the processor, and equal solids must give equal bytes for good.

use super::bits::{BitReader, BitWriter, best_order, width};

/// Coordinates or vertices in every block but the last of its series.
pub(super) const BLOCK: usize = 1 << 16;

const ORDER_BITS: u32 = 6;

/// Writes the best order of each stream, and then the numbers, given as (stream, number).
fn write_streams(mut out: BitWriter, streams: usize, numbers: &[(u8, u64)]) -> Vec<u8> {
    let mut widths = vec![[0; 65]; streams];
    for &(stream, number) in numbers {
        widths[usize::from(stream)][width(number) as usize] += 1;
    }
    let orders: Vec<_> = widths.iter().map(best_order).collect();
    orders.iter().for_each(|&order| out.bits(order.into(), ORDER_BITS));
    for &(stream, number) in numbers {
        out.code(number, orders[usize::from(stream)]);
    }
    out.finish()
}

fn read_orders(bits: &mut BitReader, streams: usize) -> Vec<u32> {
    (0..streams).map(|_| bits.bits(ORDER_BITS) as u32).collect()
}

/// Encodes one or more ordinals in increasing order.
pub(super) fn encode_coordinates(ordinals: &[i128]) -> Vec<u8> {
    let gaps = || ordinals.windows(2).map(|pair| pair[1].abs_diff(pair[0]) - 1);
    let halves = if gaps().any(|gap| gap >> 64 != 0) { 2 } else { 1 };
    let mut out = BitWriter::default();
    out.bits(ordinals[0] as u64, 64);
    out.bits((ordinals[0] >> 64) as u64, 64);
    out.bits(u64::from(halves == 2), 1);
    let numbers =
        gaps().flat_map(|gap| [(0, gap as u64), (1, (gap >> 64) as u64)].into_iter().take(halves));
    write_streams(out, halves, &numbers.collect::<Vec<_>>())
}

pub(super) fn decode_coordinates(bytes: &[u8], count: usize) -> Option<Vec<i128>> {
    let mut bits = BitReader::new(bytes);
    let mut ordinal = i128::from(bits.bits(64)) | i128::from(bits.bits(64)) << 64;
    let halves = 1 + bits.bits(1) as usize;
    let orders = read_orders(&mut bits, halves);
    let mut ordinals = vec![ordinal];
    for _ in 1..count {
        let mut gap = 0;
        for (half, &order) in orders.iter().enumerate() {
            gap |= u128::from(bits.code(order)?) << (64 * half);
        }
        ordinal = ordinal.checked_add_unsigned(gap)?.checked_add(1)?;
        ordinals.push(ordinal);
    }
    bits.is_at_end().then_some(ordinals)
}

/// The streams of a block of vertices. Those of the axes follow: a step and a jump for each.
const LEVEL: u8 = 0;
const LENGTH: u8 = 1;

fn step(axis: usize) -> u8 {
    2 + 2 * axis as u8
}

fn jump(axis: usize) -> u8 {
    3 + 2 * axis as u8
}

/// Encodes sorted vertices, as `dimension` ranks each, in their pairs along the last axis.
pub(super) fn encode_vertices(ranks: &[u32], dimension: usize) -> Vec<u8> {
    let last = dimension - 1;
    let mut numbers = Vec::with_capacity(2 * ranks.len() / dimension);
    let mut landing = vec![0; dimension];
    let mut previous: Option<&[u32]> = None;
    for pair in ranks.chunks_exact(2 * dimension) {
        let (start, end) = pair.split_at(dimension);
        let mut first_jump = 0;
        if let Some(previous) = previous {
            let axis = (0..last).find(|&axis| start[axis] != previous[axis]).unwrap_or(last);
            numbers.push((LEVEL, (last - axis) as u64));
            numbers.push((step(axis), (start[axis] - previous[axis] - 1).into()));
            first_jump = axis + 1;
        }
        for axis in first_jump..dimension {
            let distance = i64::from(start[axis]) - i64::from(landing[axis]);
            numbers.push((jump(axis), (distance << 1 ^ distance >> 63) as u64));
            landing[axis] = start[axis];
        }
        numbers.push((LENGTH, (end[last] - start[last] - 1).into()));
        previous = Some(end);
    }
    write_streams(BitWriter::default(), 2 + 2 * dimension, &numbers)
}

/// Hands the ranks of `count` vertices to `take`, in increasing order and each below its size.
pub(super) fn decode_vertices(
    bytes: &[u8],
    count: usize,
    sizes: &[usize],
    mut take: impl FnMut(&[usize]),
) -> Option<()> {
    let (dimension, last) = (sizes.len(), sizes.len() - 1);
    let mut bits = BitReader::new(bytes);
    let orders = read_orders(&mut bits, 2 + 2 * dimension);
    let mut next = |stream: u8| usize::try_from(bits.code(orders[usize::from(stream)])?).ok();
    let advanced = |rank: usize, gap: usize, axis: usize| {
        (rank + 1).checked_add(gap).filter(|&rank| rank < sizes[axis])
    };
    let (mut ranks, mut landing) = (vec![0; dimension], vec![0_usize; dimension]);
    for pair in 0..count / 2 {
        let mut first_jump = 0;
        if pair > 0 {
            let axis = last.checked_sub(next(LEVEL)?)?;
            ranks[axis] = advanced(ranks[axis], next(step(axis))?, axis)?;
            first_jump = axis + 1;
        }
        for axis in first_jump..dimension {
            let folded = next(jump(axis))?;
            let distance = (folded >> 1) as isize ^ -((folded & 1) as isize);
            landing[axis] =
                landing[axis].checked_add_signed(distance).filter(|&rank| rank < sizes[axis])?;
            ranks[axis] = landing[axis];
        }
        take(&ranks);
        ranks[last] = advanced(ranks[last], next(LENGTH)?, last)?;
        take(&ranks);
    }
    bits.is_at_end().then_some(())
}
