//! PNG, at every depth and colour type.

use std::io::{Cursor, Write};
use std::ops::Range;
use std::sync::Arc;

use evm_core::Order;
use evm_core::internal::Hold;
use png::{BitDepth, ColorType, Decoder, DecodingError, EncodingError, Info, Reader};

use crate::base::label_values::need_within;
use crate::base::limits::{buffer_size, too_large};
use crate::base::work::Held;
use crate::base::{Error, Hint, Model, Place, Progress, Reading, Result, WarningKind, Writing};
use crate::formats::format::Format;
use crate::raster::picture::{BAND_BYTES, Picture};
use crate::raster::pixel::{Band, Color, Pixel, unpack};
use crate::raster::{self, Canvas, Sample, cells};
use crate::stream::{Paced, Source, gzip};

pub(crate) const FORMAT: Format = Format {
    name: "PNG",
    extensions: &["png"],
    selectors: raster::SELECTORS,
    recognise: |head| head.starts_with(b"\x89PNG\r\n\x1a\n"),
    read: Some(|source, reading| cells::read(open(source, reading)?, reading)),
    open: Some(open),
    write: Some(write),
    ..Format::NOTHING
};

fn open(mut source: Source, reading: &mut Reading) -> Result<Picture> {
    let (bytes, limit) = (source.rest()?, reading.options.limits.buffered_bytes);
    let failure = |error| failure(error, limit);
    let most_unpacked = (bytes.len() as u64).saturating_mul(gzip::MAX_RATIO);
    let limits = png::Limits { bytes: limit.try_into().unwrap_or(usize::MAX) };
    let mut decoder = Decoder::new_with_limits(Paced(Cursor::new(bytes)), limits);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let header = decoder.read_header_info().map_err(failure)?;
    let (width, height) = (u64::from(header.width), u64::from(header.height));
    let row_bytes = (width * header.bits_per_pixel() as u64).div_ceil(8);
    if row_bytes.saturating_mul(height) > most_unpacked {
        let cause = format!("the file is too short for its {width}×{height} pixels");
        return Err(Error::malformed(cause));
    }
    let _hold = Hold::items::<[u8; 4]>(row_bytes as usize)?;
    let mut reader = decoder.read_info().map_err(failure)?;
    if reader.info().animation_control.is_some_and(|animation| animation.num_frames > 1) {
        reading.warn(WarningKind::Lossy, "only the still picture of the animation was read");
    }
    let mut whole = Held::new();
    if reader.info().interlaced {
        whole = Held::zeroed(0, buffer_size(&[row_bytes, height], limit)?)?;
        reader.next_frame(&mut whole).map_err(failure)?;
    }
    let (pixel, key) = (Arc::new(pixel(reader.info())?), color_key(reader.info()));
    let progress = reading.options.progress.clone();
    let rows = PngRows {
        reader,
        _hold,
        whole,
        left: 0..height,
        pixel: pixel.clone(),
        key,
        limit,
        progress,
    };
    Ok(Picture::new(vec![width, height], pixel, rows))
}

fn pixel(info: &Info) -> Result<Pixel> {
    let channels = info.color_type.samples() + usize::from(color_key(info).is_some());
    let mut pixel = Pixel::plain(channels, info.bit_depth as u32);
    if info.color_type == ColorType::Indexed {
        let palette =
            info.palette.as_ref().ok_or_else(|| Error::malformed("the palette is missing"))?;
        let alphas = info.trns.as_deref().unwrap_or_default().iter().chain(std::iter::repeat(&255));
        let colors = palette.as_chunks().0.iter().zip(alphas);
        pixel.color = Color::Palette(colors.map(|(&[r, g, b], &alpha)| [r, g, b, alpha]).collect());
    }
    Ok(pixel)
}

/// The stored bytes of the one colour that is transparent.
fn color_key(info: &Info) -> Option<Vec<u8>> {
    info.trns.as_deref().filter(|_| info.color_type == ColorType::Rgb).map(<[u8]>::to_vec)
}

struct PngRows {
    reader: Reader<Paced<Cursor<Held<u8>>>>,
    /// On the decoder's rows.
    _hold: Hold,
    /// All rows of an interlaced picture.
    whole: Held<u8>,
    left: Range<u64>,
    pixel: Arc<Pixel>,
    key: Option<Vec<u8>>,
    limit: u64,
    progress: Progress,
}

impl PngRows {
    fn push_row(&mut self, y: u64, out: &mut Vec<u8>) -> Result<()> {
        let (width, sample_bytes) = (self.reader.info().width as usize, self.pixel.sample.bytes());
        let failure = |error| failure(error, self.limit);
        let row = if self.whole.is_empty() {
            let row = self.reader.next_row().map_err(failure)?;
            row.ok_or_else(|| Error::malformed("the row is missing"))?.data()
        } else {
            let length = self.whole.len() / self.left.end as usize;
            &self.whole[y as usize * length..][..length]
        };
        let start = out.len();
        match &self.key {
            Some(key) => row.chunks_exact(3 * sample_bytes).for_each(|color| {
                out.extend_from_slice(color);
                out.resize(out.len() + sample_bytes, if color == key { 0 } else { 255 });
            }),
            None if self.pixel.bits < 8 => unpack(row, self.pixel.bits, width, 1, out),
            None => out.extend_from_slice(row),
        }
        if sample_bytes == 2 {
            out[start..].as_chunks_mut::<2>().0.iter_mut().for_each(|sample| sample.reverse());
        }
        if self.left.is_empty() {
            self.reader.finish().map_err(failure)?;
        }
        Ok(())
    }
}

impl Iterator for PngRows {
    type Item = Result<Band>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut bytes = Vec::new();
        while bytes.len() < BAND_BYTES
            && let Some(y) = self.left.next()
        {
            if let Err(error) = self.push_row(y, &mut bytes) {
                return Some(Err(error.at(Place::Part(format!("row {y}")))));
            }
        }
        let reported = self.progress.report("decoding", self.left.start, Some(self.left.end));
        (!bytes.is_empty()).then(|| {
            reported.map(|()| Band { pixel: self.pixel.clone(), bytes: Held::taken(bytes) })
        })
    }
}

fn failure(error: DecodingError, limit: u64) -> Error {
    match error {
        DecodingError::LimitsExceeded => too_large(limit).caused_by(error),
        DecodingError::IoError(error) => error.into(),
        error => Error::malformed(error.to_string()).caused_by(error),
    }
}

fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let canvas = Canvas::new(model, writing)?;
    let shape = canvas.shape();
    if shape.iter().skip(2).any(|&side| side != 1) {
        let cause = format!("a PNG has two axes, and the solid has {}", shape.len());
        return Err(Error::unsupported(cause).with_hint(Hint::Draw { extensions: &["tiff"] }));
    }
    let side = |axis: usize| {
        let side =
            i32::try_from(shape.get(axis).copied().unwrap_or(1)).ok().filter(|&side| side > 0);
        side.map(i32::unsigned_abs)
            .ok_or_else(|| Error::unsupported("a PNG has from 1 to 2^31 − 1 pixels on a side"))
    };
    // The encoder keeps three rows, a band and the tables of deflate.
    let _hold = Hold::items::<[u8; 3]>(side(0)? as usize * canvas.sample().bytes() + BAND_BYTES)?;
    let mut encoder = png::Encoder::new(out, side(0)?, side(1)?);
    if canvas.sample() == Sample::Rgb {
        encoder.set_color(ColorType::Rgb);
    } else {
        need_within(writing.atlas.unwrap_or_default(), "a PNG", [1, u16::MAX.into()])?;
    }
    encoder.set_depth(match canvas.sample() {
        Sample::U8 | Sample::Rgb => BitDepth::Eight,
        Sample::U16 => BitDepth::Sixteen,
        _ => {
            return Err(
                Error::unsupported("a PNG holds at most 65,535 labels").with_advice("write .tiff")
            );
        }
    });
    canvas.warn_if_moved(writing);
    let mut writer = encoder.write_header().map_err(refusal)?;
    let mut stream = writer.stream_writer_with_size(BAND_BYTES).map_err(refusal)?;
    if canvas.sample() != Sample::U16 {
        canvas.write_cells(Order::ColumnMajor, 255, &mut stream)?;
    } else {
        canvas.write_cells(
            Order::ColumnMajor,
            255,
            &mut Swapped { out: &mut stream, low: None },
        )?;
    }
    stream.finish().map_err(refusal)?;
    writer.finish().map_err(refusal)
}

fn refusal(error: EncodingError) -> Error {
    match error {
        EncodingError::IoError(error) => error.into(),
        error => Error::unsupported(error.to_string()).caused_by(error),
    }
}

/// Turns little-endian pairs of bytes into big-endian ones.
struct Swapped<W> {
    out: W,
    low: Option<u8>,
}

impl<W: Write> Write for Swapped<W> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        let mut swapped = Vec::with_capacity(bytes.len() + 1);
        for &byte in bytes {
            match self.low.take() {
                Some(low) => swapped.extend([byte, low]),
                None => self.low = Some(byte),
            }
        }
        self.out.write_all(&swapped).map(|()| bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        self.out.flush()
    }
}
