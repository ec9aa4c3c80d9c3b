//! Frames as the pages of a TIFF, each one deflated strip after its directory.

use std::io::Write;

use evm_core::internal::{Hold, checkpoint};
use flate2::Compression;
use flate2::write::ZlibEncoder;

use super::write::Film;
use crate::base::{Error, Result};

/// The types of a field's values.
const SHORT: u16 = 3;
const LONG: u16 = 4;
/// What lies between a directory and its strip: the bits of up to four channels.
const BITS: [u8; 8] = [8, 0, 8, 0, 8, 0, 8, 0];

pub(super) fn write(film: &Film, out: &mut dyn Write) -> Result<()> {
    out.write_all(b"II*\0\x08\0\0\0")?;
    let (mut position, mut pages_left) = (8_u32, film.steps);
    let (channels, has_alpha) = (film.channels as u32, film.channels == 4);
    let count = 9 + u16::from(has_alpha);
    let directory_bytes = 2 + 12 * u32::from(count) + 4;
    film.for_each(|frame| {
        let _hold = Hold::list(&frame.values)?;
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(3));
        film.write_samples(frame, &mut encoder)?;
        let mut strip = encoder.finish()?;
        let length = strip.len();
        strip.resize(length.next_multiple_of(2), 0);
        for _ in 0..frame.duration.get() {
            checkpoint()?;
            let end = u64::from(position)
                + u64::from(directory_bytes)
                + (BITS.len() + strip.len()) as u64;
            let end = u32::try_from(end).map_err(|_| {
                Error::unsupported("the stack would pass 4 GB").with_advice("write a folder")
            })?;
            let (bits, is_grey) = (position + directory_bytes, channels == 1);
            let fields = [
                (256_u16, LONG, 1, frame.width()),
                (257, LONG, 1, frame.height()),
                (258, SHORT, channels, if is_grey { 8 } else { bits }),
                (259, SHORT, 1, 8),                           // Deflate
                (262, SHORT, 1, if is_grey { 1 } else { 2 }), // Black is 0, or RGB
                (273, LONG, 1, bits + BITS.len() as u32),     // Where the strip is
                (277, SHORT, 1, channels),
                (278, LONG, 1, frame.height()), // Its rows
                (279, LONG, 1, length as u32),
                (338, SHORT, 1, 2), // The colours are not multiplied by alpha
            ];
            let mut directory = count.to_le_bytes().to_vec();
            for &(tag, kind, values, value) in &fields[..count.into()] {
                directory.extend([tag, kind].map(u16::to_le_bytes).as_flattened());
                directory.extend([values, value].map(u32::to_le_bytes).as_flattened());
            }
            (position, pages_left) = (end, pages_left - 1);
            directory.extend(if pages_left > 0 { end } else { 0 }.to_le_bytes());
            [&directory[..], &BITS, &strip].iter().try_for_each(|bytes| out.write_all(bytes))?;
        }
        Ok(())
    })
}
