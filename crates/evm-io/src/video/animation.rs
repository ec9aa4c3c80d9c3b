//! Frames as a GIF, exactly or not at all.

use std::io::Write;

use evm_core::internal::checkpoint;
use gif::{DisposalMethod, Encoder, EncodingError, Repeat};
use hashbrown::HashMap;

use super::files::USUAL_DELAY;
use super::frame::Frame;
use super::write::Film;
use crate::base::work::{Held, every};
use crate::base::{Error, Result};

pub(super) fn write(film: &Film, out: &mut dyn Write) -> Result<()> {
    let [Ok(width), Ok(height)] = film.size.map(u16::try_from) else {
        return Err(unfit("a GIF has at most 65,535 pixels on a side"));
    };
    let mut encoder = Encoder::new(out, width, height, &[]).map_err(refusal)?;
    encoder.set_repeat(Repeat::Infinite).map_err(refusal)?;
    film.for_each(|frame| {
        let mut picture = gif::Frame { width, height, ..indexed(frame)? };
        picture.make_lzw_pre_encoded();
        let mut left = frame.duration.get();
        while left > 0 {
            checkpoint()?;
            let steps = if film.options.timed { left.min(u16::MAX.into()) } else { 1 };
            picture.delay = if film.options.timed { steps } else { USUAL_DELAY.get() } as u16;
            encoder.write_lzw_pre_encoded_frame(&picture).map_err(refusal)?;
            left -= steps;
        }
        Ok(())
    })?;
    encoder.into_inner().map(drop).map_err(refusal)
}

/// The frame with a palette of its own.
fn indexed(frame: &Frame) -> Result<gif::Frame<'static>> {
    let (mut known, mut palette, mut transparent) = (HashMap::new(), Vec::new(), None);
    let mut indices = Held::with_capacity(frame.values.len())?;
    for &value in &frame.values {
        every(1 << 14, indices.len())?;
        if !known.contains_key(&value) {
            let index = u8::try_from(known.len())
                .map_err(|_| unfit("the frame has more than the 256 colours that a GIF holds"))?;
            let color = frame.rgba(value);
            match color {
                [.., 255] => {}
                [0, 0, 0, 0] => transparent = Some(index),
                _ => return Err(unfit("a GIF holds only opaque colours and transparent black")),
            }
            palette.extend(&color[..3]);
            known.insert(value, index);
        }
        indices.push(known[&value])?;
    }
    Ok(gif::Frame {
        // Else a frame would show through the transparent pixels of the next.
        dispose: DisposalMethod::Background,
        transparent,
        palette: Some(palette),
        buffer: indices.into_inner().into(),
        ..gif::Frame::default()
    })
}

fn unfit(cause: &str) -> Error {
    Error::unsupported(cause).with_advice("write .tif or a folder, which hold any frame")
}

fn refusal(error: EncodingError) -> Error {
    match error {
        EncodingError::Io(error) => error.into(),
        error => Error::unsupported(error.to_string()).caused_by(error),
    }
}
