//! Deflate and LZW, for a strip or tile of known size.

use evm_core::internal::checkpoint;
use flate2::{Decompress, FlushDecompress, Status};
use weezl::{BitOrder, LzwStatus};

use crate::base::work::Held;
use crate::base::{Error, Result};

/// The most bytes to take or to make between two checkpoints.
pub(super) const STEP: usize = 1 << 21;

pub(super) fn damaged(name: &str) -> Error {
    Error::malformed(format!("the {name} data of a strip or tile is damaged"))
}

/// The first `size` bytes of a chunk that has `whole`.
pub(crate) fn inflate(stored: &[u8], size: usize, whole: u64) -> Result<Held<u8>> {
    let (mut inflater, mut bytes) = (Decompress::new(true), Held::zeroed(0, size)?);
    // Rows past the picture's edge are unpacked too, to reach the checksum.
    let mut spare = [0; 1 << 12];
    while inflater.total_out() <= whole {
        let (read, written) = (inflater.total_in() as usize, inflater.total_out() as usize);
        let out = if written < size {
            &mut bytes[written..size.min(written + STEP)]
        } else {
            &mut spare[..]
        };
        match inflater.decompress(
            &stored[read..stored.len().min(read + STEP)],
            out,
            FlushDecompress::None,
        ) {
            Ok(Status::StreamEnd) => break,
            Ok(Status::Ok) => checkpoint()?,
            Ok(Status::BufError) => return Err(damaged("deflate")),
            Err(error) => return Err(damaged("deflate").caused_by(error)),
        }
    }
    bytes.truncate(inflater.total_out() as usize);
    Ok(bytes)
}

pub(crate) fn lzw(mut stored: &[u8], size: usize) -> Result<Held<u8>> {
    // Before TIFF 5.0 the codes ran from the low bit up, which the opening clear code shows.
    let mut decoder = match stored {
        [0, second, ..] if second & 1 == 1 => weezl::decode::Decoder::new(BitOrder::Lsb, 8),
        _ => weezl::decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8),
    };
    let (mut bytes, mut written) = (Held::zeroed(0, size)?, 0);
    while written < size {
        let step = decoder.decode_bytes(stored, &mut bytes[written..size.min(written + STEP)]);
        stored = &stored[step.consumed_in..];
        written += step.consumed_out;
        match step.status {
            Ok(LzwStatus::Ok) => checkpoint()?,
            Err(error) if written < size => return Err(damaged("LZW").caused_by(error)),
            _ => break,
        }
    }
    bytes.truncate(written);
    Ok(bytes)
}
