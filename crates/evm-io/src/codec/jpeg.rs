//! JPEG, as a file and within TIFF.

use std::io::Cursor;

use evm_core::internal::Hold;
use image::ImageDecoder;
use image::codecs::jpeg::JpegDecoder;

use super::whole;
use crate::base::{Error, Result};

/// Each block of 8×8 pixels takes a bit at least.
const MAX_PIXELS_PER_BYTE: u64 = 512;

const END_OF_IMAGE: u8 = 0xd9;
const START_OF_SCAN: u8 = 0xda;

/// The markers of baseline, extended and progressive frames.
const FRAMES: [u8; 3] = [0xc0, 0xc1, 0xc2];

/// The decoder, with a hold on the memory that it needs beside the pixels.
pub(crate) fn decoder(bytes: &[u8]) -> Result<(impl ImageDecoder, Hold)> {
    let mut hold = Hold::new(bytes.len())?;
    let decoder = whole::guarded(|| JpegDecoder::new(Cursor::new(bytes)))?;
    let (width, height) = decoder.dimensions();

    let mut scans = 0;
    let mut all =
        markers(bytes).inspect(|(marker, _)| scans += usize::from(*marker == START_OF_SCAN));
    let is_whole = all.any(|(marker, _)| marker == END_OF_IMAGE);
    drop(all);
    // The decoder would fill in what is missing.
    if !is_whole || u64::from(width) * u64::from(height) > bytes.len() as u64 * MAX_PIXELS_PER_BYTE
    {
        return Err(Error::malformed("the JPEG data is cut short"));
    }
    if markers(bytes)
        .find(|(marker, _)| FRAMES.contains(marker))
        .is_some_and(|(_, frame)| is_first_subsampled(frame))
    {
        return Err(Error::unsupported(
            "the JPEG samples its first component more coarsely than another",
        )
        .with_advice("save it with the usual subsampling, or none"));
    }
    // Only a picture of several scans keeps all its coefficients, in two bytes each.
    if scans > 1 {
        hold.grow_to(
            bytes.len().saturating_add((decoder.total_bytes() as usize).saturating_mul(2)),
        )?;
    }
    Ok((decoder, hold))
}

/// Whether the first component of a frame is narrower than another. The decoder sizes its buffers
/// by the first.
fn is_first_subsampled(frame: &[u8]) -> bool {
    let mut widths = frame.iter().skip(7).step_by(3).map(|factors| factors >> 4);
    widths.next().is_some_and(|first| widths.any(|other| other > first))
}

/// Each marker that has a segment, with it, and the end of the image. Segments may hold thumbnails,
/// whose markers do not count.
fn markers(mut bytes: &[u8]) -> impl Iterator<Item = (u8, &[u8])> {
    std::iter::from_fn(move || {
        loop {
            let (marker, start, end) = match *bytes {
                [] => return None,
                [0xff, END_OF_IMAGE, ..] => (END_OF_IMAGE, 2, 2),
                [0xff, marker @ (0xc0..=0xcf | 0xda..=0xfe), high, low, ..] => {
                    (marker, 4, 2 + usize::from(u16::from_be_bytes([high, low])))
                }
                [_, ref rest @ ..] => {
                    bytes = rest;
                    continue;
                }
            };
            return Some((marker, bytes.split_off(..end)?.get(start..).unwrap_or_default()));
        }
    })
}
