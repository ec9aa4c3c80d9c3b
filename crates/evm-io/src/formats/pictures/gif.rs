//! GIF, with each frame laid over what the earlier ones left.

use std::io::Cursor;
use std::num::NonZeroU64;
use std::ops::Range;
use std::sync::Arc;

use evm_core::internal::Hold;
use gif::{DecodeOptions, Decoder, DecodingError, DisposalMethod, MemoryLimit};

use crate::base::limits::{buffer_size, too_large};
use crate::base::work::{Held, every};
use crate::base::{Error, Place, Progress, Reading, Result};
use crate::formats::format::Format;
use crate::raster::picture::{BAND_BYTES, Picture, check_expansion};
use crate::raster::pixel::{Band, Pixel};
use crate::raster::{self, cells};
use crate::stream::{Paced, Source};

pub(crate) const FORMAT: Format = Format {
    name: "GIF",
    extensions: &["gif"],
    selectors: raster::SELECTORS,
    recognise: |head| head.starts_with(b"GIF87a") || head.starts_with(b"GIF89a"),
    read: Some(|source, reading| cells::read(open(source, reading)?, reading)),
    open: Some(open),
    ..Format::NOTHING
};

/// A code of 12 bits stands for 4,096 pixels at most.
const MAX_PIXELS_PER_BYTE: usize = 4096;

fn open(mut source: Source, reading: &mut Reading) -> Result<Picture> {
    let (bytes, limit) = (source.rest()?, reading.options.limits.buffered_bytes);
    let mut options = DecodeOptions::new();
    options.set_memory_limit(
        NonZeroU64::new(limit).map_or(MemoryLimit::Unlimited, MemoryLimit::Bytes),
    );
    let ((delays, _hold), length) = (delays(&bytes, options.clone(), limit)?, bytes.len() as u64);
    let decoder =
        options.read_info(Paced(Cursor::new(bytes))).map_err(|error| failure(error, limit))?;
    let mut shape = vec![decoder.width().into(), decoder.height().into()];
    let size = buffer_size(&[shape[0], shape[1], 4], limit)?;
    check_expansion(size as u128 * delays.len() as u128, length)?;
    let canvas = Held::zeroed(0, size)?;
    if canvas.is_empty() || delays.is_empty() {
        return Err(Error::malformed("the file holds no pixels"));
    }
    let frames = delays.len() as u64;
    shape.extend((frames > 1).then_some(frames));
    let pixel = Arc::new(Pixel::plain(4, 8));
    let screen = Screen {
        decoder,
        handed_out: canvas.len(),
        canvas,
        undo: Vec::new(),
        _hold,
        pixel: pixel.clone(),
        frames: 0..frames,
        limit,
        progress: reading.options.progress.clone(),
    };
    Ok(Picture { delays, ..Picture::new(shape, pixel, screen) })
}

/// Lists the frames without unpacking them, and holds the memory that the largest will need.
fn delays(bytes: &[u8], mut options: DecodeOptions, limit: u64) -> Result<(Vec<u16>, Hold)> {
    let failure = |error| failure(error, limit);
    options.skip_frame_decoding(true);
    let mut decoder = options.read_info(Paced(bytes)).map_err(failure)?;
    let (mut delays, mut hold) = (Vec::new(), Hold::default());
    loop {
        let place = frame_place(delays.len() as u64);
        let frame = decoder.read_next_frame().map_err(|error| failure(error).at(place.clone()))?;
        let Some(frame) = frame else {
            return Ok((delays, hold));
        };
        let pixels = usize::from(frame.width) * usize::from(frame.height);
        if pixels / MAX_PIXELS_PER_BYTE > frame.buffer.len() {
            let cause =
                format!("the data is too short for {}×{} pixels", frame.width, frame.height);
            return Err(Error::malformed(cause).at(place));
        }
        let is_undone =
            matches!(frame.dispose, DisposalMethod::Background | DisposalMethod::Previous);
        hold.grow_to(pixels * if is_undone { 5 } else { 1 })?;
        delays.push(frame.delay);
    }
}

struct Screen {
    decoder: Decoder<Paced<Cursor<Held<u8>>>>,
    canvas: Held<u8>,
    _hold: Hold,
    /// How much of the canvas has gone out in bands.
    handed_out: usize,
    /// What the last frame's disposal puts back, and where.
    undo: Vec<(usize, Vec<u8>)>,
    pixel: Arc<Pixel>,
    frames: Range<u64>,
    limit: u64,
    progress: Progress,
}

impl Screen {
    fn draw_next(&mut self) -> Result<()> {
        for (start, bytes) in self.undo.drain(..) {
            self.canvas[start..][..bytes.len()].copy_from_slice(&bytes);
        }
        let width = usize::from(self.decoder.width());
        let height = usize::from(self.decoder.height());
        let global = self.decoder.global_palette().unwrap_or_default().to_vec();
        let frame = self.decoder.read_next_frame().map_err(|error| failure(error, self.limit))?;
        let frame = frame.ok_or_else(|| Error::malformed("the frame is missing"))?;
        let palette = frame.palette.as_ref().unwrap_or(&global).as_chunks::<3>().0;
        let left = usize::from(frame.left).min(width);
        let visible = usize::from(frame.width).min(width - left);
        let rows = frame.buffer.chunks_exact(usize::from(frame.width).max(1));
        for (y, indices) in (usize::from(frame.top)..height).zip(rows) {
            every(64, y)?;
            let start = 4 * (y * width + left);
            let row = &mut self.canvas[start..][..4 * visible];
            match frame.dispose {
                DisposalMethod::Background => self.undo.push((start, vec![0; row.len()])),
                DisposalMethod::Previous => self.undo.push((start, row.to_vec())),
                DisposalMethod::Any | DisposalMethod::Keep => {}
            }
            for (pixel, &index) in row.as_chunks_mut().0.iter_mut().zip(indices) {
                if frame.transparent != Some(index) {
                    let Some(&[red, green, blue]) = palette.get(usize::from(index)) else {
                        return Err(Error::malformed(format!("the palette has no colour {index}")));
                    };
                    *pixel = [red, green, blue, 255];
                }
            }
        }
        Ok(())
    }
}

impl Iterator for Screen {
    type Item = Result<Band>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.handed_out == self.canvas.len() {
            let frame = self.frames.next()?;
            let reported = self.progress.report("decoding", frame, Some(self.frames.end));
            if let Err(error) = reported.and_then(|()| self.draw_next()) {
                return Some(Err(error.at(frame_place(frame))));
            }
            self.handed_out = 0;
        }
        let rest = &self.canvas[self.handed_out..];
        let bytes = Held::taken(rest[..rest.len().min(BAND_BYTES)].to_vec());
        self.handed_out += bytes.len();
        Some(Ok(Band { pixel: self.pixel.clone(), bytes }))
    }
}

fn frame_place(index: u64) -> Place {
    Place::Part(format!("frame {index}"))
}

fn failure(error: DecodingError, limit: u64) -> Error {
    match error {
        DecodingError::Io(error) => error.into(),
        DecodingError::MemoryLimit => too_large(limit).caused_by(error),
        DecodingError::UnexpectedEof => Error::malformed("the file is cut short").caused_by(error),
        error => Error::malformed(error.to_string()).caused_by(error),
    }
}
