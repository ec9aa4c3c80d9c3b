//! Zstandard, for a strip or tile of known size.

use std::io::{self, Read};

use evm_core::internal::{Hold, checkpoint};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::strip::{STEP, damaged};
use crate::base::Result;
use crate::base::work::Held;

/// Four bytes may stand for a whole block.
pub(crate) const MAX_RATIO: usize = 1 << 15;

/// The first `size` bytes of a chunk that has `whole`.
pub(crate) fn unpack(mut stored: &[u8], size: usize, whole: u64) -> Result<Held<u8>> {
    let (mut bytes, mut hold) = (Held::with_capacity(size)?, Hold::default());
    let step = whole.saturating_add(1).min(STEP as u64) as usize;
    let failed = |error| damaged("Zstandard").caused_by(error);
    while bytes.len() < size && !stored.is_empty() {
        let (mut frame, mut made) = (FrameDecoder::new(), 0);
        frame.init(&mut stored).map_err(failed)?;
        while !frame.is_finished() {
            checkpoint()?;
            if made > whole {
                return Err(damaged("Zstandard"));
            }
            made += step as u64;
            // The decoder keeps a window of what it has made, in a buffer that doubles.
            hold.grow_to(2 * made.min(frame.max_window_size()) as usize)?;
            let strategy = BlockDecodingStrategy::UptoBytes(step);
            frame.decode_blocks(&mut stored, strategy).map_err(failed)?;
            let room = (size - bytes.len()) as u64;
            io::copy(&mut frame.by_ref().take(room), &mut *bytes)?;
            // Rows past the picture's edge count for the checksum.
            frame.collect_to_writer(io::sink())?;
        }
        let checksum = frame.get_checksum_from_data();
        if checksum.is_some() && checksum != frame.get_calculated_checksum() {
            return Err(damaged("Zstandard"));
        }
    }
    Ok(bytes)
}
