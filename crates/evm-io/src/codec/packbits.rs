//! PackBits, the runs of TIFF and DICOM.

use crate::base::Result;
use crate::base::work::{Held, every};

pub(crate) fn packbits(mut stored: &[u8], size: usize) -> Result<Held<u8>> {
    // The last run may reach beyond the end.
    let (mut bytes, mut runs) = (Held::with_capacity(size + 128)?, 0);
    while bytes.len() < size {
        runs += 1;
        every(1 << 14, runs)?;
        stored = match *stored {
            [128, ref rest @ ..] => rest,
            [code @ 129..=255, byte, ref rest @ ..] => {
                bytes.extend(std::iter::repeat_n(byte, 257 - usize::from(code)));
                rest
            }
            [code @ 0..=127, ref rest @ ..] => {
                let (literal, rest) = rest.split_at(rest.len().min(usize::from(code) + 1));
                bytes.extend_from_slice(literal);
                rest
            }
            _ => break,
        };
    }
    Ok(bytes)
}
