//! The frames of the pixel data, as runs of equal values.

use std::ops::Range;

use evm_core::internal::checkpoint;

use super::elements::{BITS, Header, SYNTAX, fragment, missing};
use crate::base::limits::buffer_size;
use crate::base::work::{Held, every};
use crate::base::{Error, Limits, Result};
use crate::codec::packbits::packbits;
use crate::stream::Source;

const RLE: &str = "1.2.840.10008.1.2.5";

/// Gives `take` each run of a value other than 0, with its frame and its place among the frame's
/// `cells`. Only one frame is in memory at a time.
pub(super) fn for_each_run(
    header: &Header,
    source: &mut Source,
    [frames, cells]: [usize; 2],
    limits: &Limits,
    mut take: impl FnMut(usize, Range<usize>, u16) -> Result<()>,
) -> Result<()> {
    let bits = header.top.short(BITS).filter(|bits| [1, 8, 16].contains(bits));
    let bits = usize::from(bits.ok_or_else(|| missing(BITS))?);
    let frame_bits = bits as u64 * cells as u64;
    buffer_size(&[frame_bits.div_ceil(8)], limits.buffered_bytes)?;
    let Some(length) = header.pixel_bytes else {
        let syntax = header.top.text(SYNTAX).unwrap_or_default();
        if syntax != RLE || bits == 1 {
            return Err(unreadable(&syntax));
        }
        // The first fragment is a table of the others.
        fragment(source)?;
        let uneven = || Error::malformed(format!("the pixel data does not hold {frames} frames"));
        for frame in 0..frames {
            let bytes = unpacked(&fragment(source)?.ok_or_else(uneven)?, cells, bits / 8)?;
            scan(&bytes, bits, 0..cells, |run, value| take(frame, run, value))?;
        }
        return fragment(source)?.map_or(Ok(()), |_| Err(uneven()));
    };
    // Frames of single bits follow each other without a gap, but some writers start each on a byte.
    let needed = |stride: u64| (u128::from(stride) * frames as u128).div_ceil(8);
    let fits = |&stride: &u64| {
        [needed(stride), needed(stride).next_multiple_of(2)].contains(&length.into())
    };
    let stride = [frame_bits, frame_bits.next_multiple_of(8)].into_iter().find(fits);
    let stride = stride.ok_or_else(|| {
        let needed = needed(frame_bits);
        Error::malformed(format!("the pixel data has {length} bytes, but its frames need {needed}"))
    })?;
    let mut bytes = Held::new();
    for frame in 0..frames {
        let first = stride * frame as u64 % 8;
        let shared = bytes.last().copied().filter(|_| first > 0);
        bytes.clear();
        bytes.extend(shared);
        let more = (first + stride).div_ceil(8) - bytes.len() as u64;
        source.stream(more, "a frame", |piece| {
            bytes.reserve(piece.len()).map(|()| bytes.extend_from_slice(piece))
        })?;
        let first = first as usize;
        scan(&bytes, bits, first..first + cells, |run, value| take(frame, run, value))?;
    }
    Ok(())
}

fn unreadable(syntax: &str) -> Error {
    let name = match syntax.strip_prefix("1.2.840.10008.1.2.") {
        Some("4.80" | "4.81") => "JPEG-LS",
        Some("4.90" | "4.91" | "4.201" | "4.202" | "4.203") => "JPEG 2000",
        Some("5") => "RLE of single bits",
        _ => syntax,
    };
    Error::unsupported(format!("frames that are compressed as {name} cannot be read"))
        .with_advice("save the file uncompressed or deflated")
}

/// The little-endian samples of an RLE frame, which has a plane for each byte, the highest first.
fn unpacked(stored: &[u8], cells: usize, width: usize) -> Result<Held<u8>> {
    let damaged = || Error::malformed("the RLE data of a frame is damaged");
    let table = stored.get(..64).ok_or_else(damaged)?.as_chunks().0;
    let word = |index: usize| u32::from_le_bytes(table[index]) as usize;
    if word(0) != width || cells / 64 > stored.len() {
        return Err(damaged());
    }
    let mut bytes = Held::zeroed(0, cells * width)?;
    for plane in 1..=width {
        let end = if plane < width { word(plane + 1) } else { stored.len() };
        let packed = stored.get(word(plane)..end).filter(|_| word(plane) >= 64);
        let values = packbits(packed.ok_or_else(damaged)?, cells)?;
        let values = values.get(..cells).ok_or_else(damaged)?;
        bytes.chunks_exact_mut(width).zip(values).for_each(|(to, &from)| to[width - plane] = from);
    }
    Ok(bytes)
}

/// The runs among these `samples` of `bytes`, counted from the first of them.
fn scan(
    bytes: &[u8],
    bits: usize,
    samples: Range<usize>,
    mut take: impl FnMut(Range<usize>, u16) -> Result<()>,
) -> Result<()> {
    checkpoint()?;
    let value = |at: usize| match bits {
        1 => u16::from(bytes[at / 8] >> (at % 8) & 1),
        8 => bytes[at].into(),
        _ => u16::from_le_bytes([bytes[2 * at], bytes[2 * at + 1]]),
    };
    let (mut at, mut turn) = (samples.start, 0);
    while at < samples.end {
        turn += 1;
        every(1 << 12, turn)?;
        // Most of a frame is empty.
        if bytes[at * bits / 8..].first_chunk() == Some(&[0; 16]) {
            at += 120 / bits;
            continue;
        }
        let (start, first) = (at, value(at));
        at += 1;
        if first != 0 {
            at = (at..samples.end).find(|&at| value(at) != first).unwrap_or(samples.end);
            take(start - samples.start..at - samples.start, first)?;
        }
    }
    Ok(())
}
