//! How one page stores its pixels, and the way from its strips or tiles to rows.

use std::sync::Arc;

use super::codec::Codec;
use super::directory::{Directory, Tiff, tag};
use crate::base::limits::buffer_size;
use crate::base::work::{Held, every};
use crate::base::{Error, Place, Result};
use crate::raster::pixel::{Color, Pixel, unpack};
use crate::raster::{Endian, Sample};

/// A chunk is a strip or a tile, of one plane if samples lie apart.
pub(super) struct Page {
    pub(super) width: u64,
    pub(super) height: u64,
    pub(super) pixel: Arc<Pixel>,
    pub(super) codec: Codec,
    pub(super) chunk_width: u64,
    pub(super) chunk_height: u64,
    pub(super) planes: u64,
    /// By plane, then row, then column.
    pub(super) offsets: Held<u64>,
    pub(super) lengths: Held<u64>,
    predictor: Predictor,
    endian: Endian,
    low_bit_first: bool,
    limit: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Predictor {
    None,
    Horizontal,
    Float,
}

impl Page {
    pub(super) fn new(tiff: &mut Tiff, directory: &Directory) -> Result<Self> {
        let width = tiff.required(directory, tag::WIDTH)?;
        let height = tiff.required(directory, tag::HEIGHT)?;
        if tiff.number(directory, tag::DEPTH)?.is_some_and(|depth| depth > 1) {
            return Err(Error::unsupported("the page is itself a volume")
                .with_advice("save one page for each slice"));
        }
        let codec = Codec::new(tiff, directory)?;
        let pixel = pixel(tiff, directory, &codec)?;
        codec.check(&pixel)?;
        let (chunk_width, chunk_height) = if tiff.number(directory, tag::TILE_WIDTH)?.is_some() {
            (
                tiff.required(directory, tag::TILE_WIDTH)?,
                tiff.required(directory, tag::TILE_HEIGHT)?,
            )
        } else {
            let rows = tiff.number(directory, tag::STRIP_ROWS)?.filter(|&rows| rows > 0);
            (width, rows.unwrap_or(height).min(height))
        };
        let mut list = |of_tiles, of_strips| match tiff.numbers(directory, of_tiles)? {
            list if list.is_empty() => tiff.numbers(directory, of_strips),
            list => Ok(list),
        };
        let offsets = Held::taken(list(tag::TILE_OFFSETS, tag::STRIP_OFFSETS)?);
        let lengths = Held::taken(list(tag::TILE_BYTES, tag::STRIP_BYTES)?);
        let apart = tiff.number(directory, tag::PLANAR)? == Some(2);
        let whole_bytes = pixel.bits as usize == 8 * pixel.sample.bytes();
        let predictor = match tiff.number(directory, tag::PREDICTOR)? {
            None | Some(1) => Predictor::None,
            _ if !codec.takes_predictor() => Predictor::None,
            Some(2) if whole_bytes => Predictor::Horizontal,
            Some(3) if whole_bytes => Predictor::Float,
            Some(other) => {
                let cause = format!("predictor {other} on {} bits cannot be read", pixel.bits);
                return Err(Error::unsupported(cause));
            }
        };
        let mut page = Self {
            width,
            height,
            planes: if apart { pixel.channels as u64 } else { 1 },
            pixel: Arc::new(pixel),
            codec,
            chunk_width,
            chunk_height,
            offsets,
            lengths,
            predictor,
            endian: tiff.endian,
            low_bit_first: tiff.number(directory, tag::FILL_ORDER)? == Some(2),
            limit: tiff.limit,
        };
        if page.lengths.is_empty() && page.codec == Codec::None {
            page.lengths = Held::filled(u64::MAX, page.offsets.len())?;
        }
        let needed = u128::from(page.across() * page.down()) * u128::from(page.planes);
        let listed = page.offsets.len().min(page.lengths.len());
        if needed > listed as u128 {
            let cause = format!("the page needs {needed} strips or tiles, but lists {listed}");
            return Err(Error::malformed(cause));
        }
        Ok(page)
    }

    pub(super) fn across(&self) -> u64 {
        self.width.div_ceil(self.chunk_width)
    }

    pub(super) fn down(&self) -> u64 {
        self.height.div_ceil(self.chunk_height)
    }

    fn chunk_channels(&self) -> usize {
        self.pixel.channels / self.planes as usize
    }

    /// The stored bytes of one row of a chunk, before compression.
    pub(super) fn row_bytes(&self) -> u64 {
        (self.chunk_width * self.chunk_channels() as u64 * u64::from(self.pixel.bits)).div_ceil(8)
    }

    /// The bytes of all chunks as pixels, with what tiles hold beyond the page's edges.
    pub(super) fn pixel_bytes(&self) -> u128 {
        let sides = [self.across() * self.chunk_width, self.down() * self.chunk_height];
        sides.map(u128::from).iter().product::<u128>() * self.pixel.bytes() as u128
    }

    /// Makes `rows` rows of pixels from the chunks that they cross. A chunk that a sparse file
    /// leaves out is zero.
    pub(super) fn decode(&self, chunks: Vec<Option<Held<u8>>>, rows: u64) -> Result<Held<u8>> {
        let pixel_bytes = self.pixel.bytes();
        let size = buffer_size(&[self.width, rows, pixel_bytes as u64], self.limit)?;
        let (width, chunk_width) = (self.width as usize, self.chunk_width as usize);
        let (across, part) = (self.across() as usize, pixel_bytes / self.planes as usize);
        let mut band = Held::new();
        for (index, chunk) in chunks.into_iter().enumerate() {
            let Some(chunk) = chunk else { continue };
            let samples = self.samples(chunk, rows)?;
            if self.planes == 1 && chunk_width == width {
                return Ok(samples);
            }
            if band.is_empty() {
                band = Held::zeroed(0, size)?;
            }
            let (plane, left) = (index / across, index % across * chunk_width);
            let visible = chunk_width.min(width - left);
            let targets = band.chunks_exact_mut(width * pixel_bytes);
            for (y, (target, row)) in
                targets.zip(samples.chunks_exact(chunk_width * part)).enumerate()
            {
                every(64, y)?;
                let target = &mut target[left * pixel_bytes..][..visible * pixel_bytes];
                if self.planes == 1 {
                    target.copy_from_slice(&row[..target.len()]);
                    continue;
                }
                for (pixel, sample) in target.chunks_exact_mut(pixel_bytes).zip(row.chunks(part)) {
                    pixel[plane * part..][..part].copy_from_slice(sample);
                }
            }
        }
        if band.is_empty() { Held::zeroed(0, size) } else { Ok(band) }
    }

    /// The first `rows` rows of a chunk, as little-endian samples.
    fn samples(&self, mut stored: Held<u8>, rows: u64) -> Result<Held<u8>> {
        let (bits, width) = (self.pixel.bits, self.pixel.sample.bytes());
        let channels = self.chunk_channels();
        let size = buffer_size(&[self.chunk_width, (channels * width) as u64, rows], self.limit)?;
        if self.low_bit_first && !matches!(self.codec, Codec::Jpeg { .. }) {
            stored.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        let row_bytes = self.row_bytes() as usize;
        let shape = [self.chunk_width as usize, rows as usize, row_bytes];
        let mut bytes = self.codec.unpack(stored, shape, self.chunk_height, self.limit)?;
        if bits as usize != 8 * width {
            if bits == 24 && self.endian == Endian::Little {
                bytes.chunks_exact_mut(3).for_each(<[u8]>::reverse);
            }
            let mut samples = Held::with_capacity(size + 8)?;
            for (y, row) in bytes.chunks_exact(row_bytes).enumerate() {
                every(64, y)?;
                unpack(row, bits, shape[0] * channels, width, &mut samples);
            }
            if matches!(self.pixel.sample, Sample::I8 | Sample::I16 | Sample::I32) {
                samples.chunks_exact_mut(width).for_each(|sample| extend_sign(sample, bits));
            }
            return Ok(samples);
        }
        for (y, row) in bytes.chunks_exact_mut(row_bytes).enumerate() {
            every(64, y)?;
            match width {
                1 => self.restore::<1>(row),
                2 => self.restore::<2>(row),
                4 => self.restore::<4>(row),
                _ => self.restore::<8>(row),
            }
        }
        Ok(bytes)
    }

    /// Undoes the byte order and the predictor in a row of samples of `W` bytes.
    fn restore<const W: usize>(&self, row: &mut [u8]) {
        let channels = self.chunk_channels();
        if self.predictor == Predictor::Float {
            // The row holds the top bytes of all samples, then their second bytes, and so on.
            accumulate(row.as_chunks_mut::<1>().0, channels);
            let (planes, count) = (row.to_vec(), row.len() / W);
            for (index, sample) in row.as_chunks_mut::<W>().0.iter_mut().enumerate() {
                *sample = std::array::from_fn(|byte| planes[(W - 1 - byte) * count + index]);
            }
            return;
        }
        let samples = row.as_chunks_mut::<W>().0;
        if self.endian == Endian::Big && W > 1 {
            samples.iter_mut().for_each(|sample| sample.reverse());
        }
        if self.predictor == Predictor::Horizontal {
            accumulate(samples, channels);
        }
    }
}

/// Adds to each sample the one `stride` before it.
fn accumulate<const W: usize>(samples: &mut [[u8; W]], stride: usize) {
    for channel in 0..stride {
        let mut sum = 0_u64;
        for sample in samples.iter_mut().skip(channel).step_by(stride) {
            let mut wide = [0; 8];
            wide[..W].copy_from_slice(sample);
            sum = sum.wrapping_add(u64::from_le_bytes(wide));
            sample.copy_from_slice(&sum.to_le_bytes()[..W]);
        }
    }
}

fn extend_sign(sample: &mut [u8], bits: u32) {
    let value = sample.iter().rfold(0, |value, &byte| value << 8 | i64::from(byte));
    let extended = value << (64 - bits) >> (64 - bits);
    sample.copy_from_slice(&extended.to_le_bytes()[..sample.len()]);
}

fn pixel(tiff: &mut Tiff, directory: &Directory, codec: &Codec) -> Result<Pixel> {
    let channels = tiff.number(directory, tag::SAMPLES)?.unwrap_or(1);
    let mut common = |tag| match &tiff.numbers(directory, tag)?[..] {
        [] => Ok(1),
        [first, rest @ ..] if rest.iter().all(|other| other == first) => Ok(*first),
        _ => Err(Error::unsupported("the samples of a pixel differ in type")),
    };
    let (bits, format) = (common(tag::BITS)?, common(tag::SAMPLE_FORMAT)?);
    let sample = sample(format, bits)?;
    let color = match tiff.number(directory, tag::PHOTOMETRIC)? {
        Some(0) => Color::Ink,
        None if channels == 3 => Color::Rgb,
        // Masks and the mosaics of cameras are plain numbers too.
        None | Some(1 | 4 | 32803 | 34892) => Color::Grey,
        Some(2) => Color::Rgb,
        Some(3) => Color::Palette(palette(&tiff.numbers(directory, tag::COLOR_MAP)?)),
        Some(5) => Color::Cmyk,
        Some(6) if channels == 1 => Color::Grey,
        Some(6)
            if matches!(codec, Codec::Jpeg { .. })
                && tiff.number(directory, tag::PLANAR)? != Some(2) =>
        {
            Color::Rgb
        }
        Some(other) => {
            let cause = format!("photometric interpretation {other} cannot be read");
            return Err(Error::unsupported(cause).with_advice("save the picture as grey or RGB"));
        }
    };
    if !(color.channels() as u64..=u16::MAX.into()).contains(&channels) {
        return Err(Error::malformed(format!("{channels} samples do not suit the page's colours")));
    }
    let extras = tiff.numbers(directory, tag::EXTRA_SAMPLES)?;
    let alpha = (color.channels()..channels as usize)
        .zip(extras)
        .find_map(|(channel, meaning)| matches!(meaning, 1 | 2).then_some(channel));
    let pixel = Pixel { sample, bits: bits as u32, channels: channels as usize, color, alpha };
    let float_rgb = pixel.color == Color::Rgb && matches!(sample, Sample::F32 | Sample::F64);
    if pixel.color.channels() > 1 && !pixel.has_colors() && !float_rgb {
        return Err(Error::unsupported(format!("colours of type {sample:?} cannot be read"))
            .with_advice("save the picture as grey"));
    }
    Ok(pixel)
}

fn sample(format: u64, bits: u64) -> Result<Sample> {
    Ok(match (format, bits) {
        (1 | 4, 1..=8) => Sample::U8,
        (1 | 4, 9..=16) => Sample::U16,
        (1 | 4, 17..=32) => Sample::U32,
        (1 | 4, 64) => Sample::U64,
        (2, 1..=8) => Sample::I8,
        (2, 9..=16) => Sample::I16,
        (2, 17..=32) => Sample::I32,
        (2, 64) => Sample::I64,
        (3, 16) => Sample::F16,
        (3, 32) => Sample::F32,
        (3, 64) => Sample::F64,
        _ => {
            let cause = format!("samples of format {format} and {bits} bits cannot be read");
            return Err(Error::unsupported(cause).with_advice("save integers or real floats"));
        }
    })
}

/// The map lists all reds, then all greens, then all blues. Old writers left them at 8 bits.
fn palette(map: &[u64]) -> Vec<[u8; 4]> {
    let (count, shift) = (map.len() / 3, if map.iter().all(|&level| level < 256) { 0 } else { 8 });
    let level = |channel: usize, index: usize| (map[channel * count + index] >> shift) as u8;
    (0..count).map(|index| [level(0, index), level(1, index), level(2, index), 255]).collect()
}

pub(super) fn page_place(index: u64) -> Place {
    Place::Part(format!("page {index}"))
}
