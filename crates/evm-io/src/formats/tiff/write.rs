//! Writes a stack of deflated pages, each after its directory, so that nothing is sought.

use std::fmt::Write as _;
use std::io::{self, Write};

use evm_core::Order;
use evm_core::internal::{Hold, bytes_of, par};
use flate2::Compression;
use flate2::write::ZlibEncoder;

use super::directory::{kind, tag};
use crate::base::{Error, Grid, Model, Result, WarningKind, Writing};
use crate::raster::picture::BAND_BYTES;
use crate::raster::{Canvas, Sample};

/// Cell bytes that are gathered for the threads to pack.
const BATCH_BYTES: usize = 1 << 22;

/// More than a directory and the framing of its strips add to a page.
const PAGE_OVERHEAD: u64 = 1024;

pub(super) fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    write_as_big_beyond(u32::MAX.into(), model, out, writing)
}

/// Writes BigTIFF if the file could have more than `most_bytes`.
fn write_as_big_beyond(
    most_bytes: u64,
    model: &Model,
    out: &mut dyn Write,
    writing: &mut Writing,
) -> Result<()> {
    let canvas = Canvas::new(model, writing)?;
    canvas.warn_if_moved(writing);
    let shape = canvas.shape();
    let (width, height) = (shape[0], shape.get(1).copied().unwrap_or(1));
    if shape.contains(&0) || width.max(height) > u32::MAX.into() {
        return Err(Error::unsupported("a TIFF has from 1 to 2^32 − 1 pixels on a side"));
    }
    let calibrated = imagej(shape, model.grid());
    if calibrated.is_none() && model.grid().spacing.is_some() {
        writing.warn(WarningKind::Lossy, "a TIFF cannot hold this grid's spacing");
    }
    let (description, resolution) = calibrated.unwrap_or_else(|| {
        let channels = canvas.sample().is_color().then_some(&3);
        let sides: Vec<_> = shape.iter().rev().chain(channels).map(u64::to_string).collect();
        (format!("{{\"shape\": [{}]}}", sides.join(", ")), [[1, 1]; 2])
    });
    let (pages, sample_bytes) = (shape.iter().skip(2).product(), canvas.sample().bytes() as u64);
    let row_bytes = width * sample_bytes;
    let page_bytes = row_bytes.saturating_mul(height);
    let most = page_bytes.saturating_add(page_bytes / 64 + PAGE_OVERHEAD).saturating_mul(pages);
    let big = most > most_bytes;
    let header: &[u8] = if big { b"II+\0\x08\0\0\0\x10\0\0\0\0\0\0\0" } else { b"II*\0\x08\0\0\0" };
    out.write_all(header)?;
    let mut stack = Stack {
        out,
        position: header.len() as u64,
        big,
        size: [width, height],
        sample: canvas.sample(),
        strip_rows: (BAND_BYTES as u64).div_ceil(row_bytes).min(height),
        description: Some(description),
        resolution,
        pages_left: pages,
        cells: Vec::new(),
        row: 0,
        strips: Vec::new(),
        packed_bytes: 0,
        hold: Hold::default(),
    };
    canvas.write_cells(Order::ColumnMajor, 255, &mut stack)?;
    Ok(stack.pack()?)
}

/// ImageJ's description and the pixels per unit, if they can hold the grid's axes and spacing.
fn imagej(shape: &[u64], grid: &Grid) -> Option<(String, [[u64; 2]; 2])> {
    let spacing = grid.spacing.as_ref()?;
    if !(2..=4).contains(&shape.len()) || shape[2..].contains(&1) {
        return None;
    }
    let unit = |axis: usize| match grid.unit(axis) {
        "um" => "micron",
        unit if unit.is_empty() || !unit.bytes().all(|byte| byte.is_ascii_graphic()) => "pixel",
        unit => unit,
    };
    let images: u64 = shape[2..].iter().product();
    let mut text = format!("ImageJ=1.11a\nimages={images}\n");
    let keys = [("slices", "spacing"), ("frames", "finterval")];
    for (axis, (count, step)) in (2..shape.len()).zip(keys) {
        writeln!(text, "{count}={}\n{step}={}", shape[axis], spacing[axis]).ok()?;
    }
    for (axis, key) in ["unit", "yunit", "zunit", "tunit"].iter().enumerate().take(shape.len()) {
        if matches!(axis, 0 | 3) || unit(axis) != unit(0) {
            writeln!(text, "{key}={}", unit(axis)).ok()?;
        }
    }
    if shape.len() == 4 {
        text.push_str("hyperstack=true\n");
    }
    Some((text, [resolution(spacing[0])?, resolution(spacing[1])?]))
}

/// Pixels and the length that they span, from the continued fraction of `step`.
fn resolution(step: f64) -> Option<[u64; 2]> {
    let (mut earlier, mut best, mut rest) = ([1.0, 0.0], [0.0, 1.0], step);
    loop {
        let next = [0, 1].map(|part| rest.floor() * best[part] + earlier[part]);
        if !next.iter().all(|&part| part <= u32::MAX.into()) {
            break;
        }
        (earlier, best, rest) = (best, next, 1.0 / rest.fract());
        if best[1] / best[0] == step {
            break;
        }
    }
    ((best[1] / best[0] / step - 1.0).abs() < 1e-7).then(|| best.map(|part| part as u64))
}

/// Takes the cells of all pages.
struct Stack<'a> {
    out: &'a mut dyn Write,
    position: u64,
    big: bool,
    size: [u64; 2],
    sample: Sample,
    strip_rows: u64,
    /// Until the first page takes it.
    description: Option<String>,
    resolution: [[u64; 2]; 2],
    pages_left: u64,
    /// Not packed yet. They start at `row` of a page.
    cells: Vec<u8>,
    row: u64,
    /// The packed strips of the page that is not written yet.
    strips: Vec<Vec<u8>>,
    packed_bytes: usize,
    hold: Hold,
}

impl Stack<'_> {
    /// Packs every whole strip and writes every whole page.
    fn pack(&mut self) -> io::Result<()> {
        let [width, height] = self.size;
        let (mut rest, mut strips) = (&self.cells[..], Vec::new());
        loop {
            let rows = self.strip_rows.min(height - self.row);
            let length = (rows * width) as usize * self.sample.bytes();
            let Some(strip) = rest.split_off(..length) else { break };
            strips.push(strip);
            self.row = (self.row + rows) % height;
        }
        let packed = par::map(strips, |strip| {
            let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(3));
            encoder.write_all(strip).and_then(|()| encoder.finish())
        });
        self.cells.drain(..self.cells.len() - rest.len());
        for strip in packed {
            let strip = strip?;
            self.packed_bytes += bytes_of(&strip);
            self.strips.push(strip);
            if self.strips.len() as u64 == height.div_ceil(self.strip_rows) {
                self.write_page()?;
            }
        }
        Ok(())
    }

    fn write_page(&mut self) -> io::Result<()> {
        let lengths: Vec<_> = self.strips.iter().map(|strip| strip.len() as u64).collect();
        let data: u64 = lengths.iter().sum();
        self.pages_left -= 1;
        // The directory's length does not depend on the offsets in it.
        let start = self.position + self.directory(&lengths, 0, 0).len() as u64;
        let end = start + data.next_multiple_of(2);
        let directory = self.directory(&lengths, start, if self.pages_left > 0 { end } else { 0 });
        self.out.write_all(&directory)?;
        self.strips.drain(..).try_for_each(|strip| self.out.write_all(&strip))?;
        self.out.write_all(&[0][..data as usize % 2])?;
        (self.position, self.description, self.packed_bytes) = (end, None, 0);
        Ok(())
    }

    /// A directory and its long values, for strips that lie from `start` on.
    fn directory(&self, lengths: &[u64], start: u64, next: u64) -> Vec<u8> {
        let bytes = |width: usize, values: &[u64]| -> Vec<u8> {
            values.iter().flat_map(|value| value.to_le_bytes().into_iter().take(width)).collect()
        };
        let field = |tag, kind, values: &[u64]| (tag, kind, bytes(kind::width(kind), values));
        let (word, offset) = if self.big { (8, kind::LONG8) } else { (4, kind::LONG) };
        let starts =
            lengths.iter().scan(start, |at, length| Some(std::mem::replace(at, *at + length)));
        let channels = if self.sample.is_color() { 3 } else { 1 };
        let mut fields = vec![
            field(tag::WIDTH, kind::LONG, &self.size[..1]),
            field(tag::HEIGHT, kind::LONG, &self.size[1..]),
            field(
                tag::BITS,
                kind::SHORT,
                &vec![(8 * self.sample.bytes() / channels) as u64; channels],
            ),
            field(tag::COMPRESSION, kind::SHORT, &[8]),
            field(tag::PHOTOMETRIC, kind::SHORT, &[if channels == 3 { 2 } else { 1 }]),
            field(tag::STRIP_OFFSETS, offset, &starts.collect::<Vec<_>>()),
            field(tag::SAMPLES, kind::SHORT, &[channels as u64]),
            field(tag::STRIP_ROWS, kind::LONG, &[self.strip_rows]),
            field(tag::STRIP_BYTES, offset, lengths),
            (tag::X_RESOLUTION, kind::RATIONAL, bytes(4, &self.resolution[0])),
            (tag::Y_RESOLUTION, kind::RATIONAL, bytes(4, &self.resolution[1])),
            field(tag::RESOLUTION_UNIT, kind::SHORT, &[1]),
        ];
        if let kind @ ('i' | 'f') = self.sample.kind() {
            fields.push(field(tag::SAMPLE_FORMAT, kind::SHORT, &[if kind == 'i' { 2 } else { 3 }]));
        }
        if let Some(text) = &self.description {
            fields.push((tag::DESCRIPTION, kind::ASCII, [text.as_bytes(), &[0]].concat()));
            fields.sort_by_key(|&(tag, ..)| tag);
        }
        let mut directory = bytes(if self.big { 8 } else { 2 }, &[fields.len() as u64]);
        let end = self.position + (directory.len() + fields.len() * (4 + 2 * word) + word) as u64;
        let mut long_values = Vec::new();
        for (tag, kind, mut value) in fields {
            directory.extend(bytes(2, &[tag.into(), kind.into()]));
            directory.extend(bytes(word, &[(value.len() / kind::width(kind)) as u64]));
            if value.len() > word {
                directory.extend(bytes(word, &[end + long_values.len() as u64]));
                value.resize(value.len().next_multiple_of(2), 0);
                long_values.extend(value);
            } else {
                value.resize(word, 0);
                directory.extend(value);
            }
        }
        [directory, bytes(word, &[next]), long_values].concat()
    }
}

impl Write for Stack<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.cells.extend_from_slice(bytes);
        let held = bytes_of(&self.cells) + self.packed_bytes;
        self.hold.grow_to(held).map_err(|error| io::Error::other(Error::from(error)))?;
        if self.cells.len() >= BATCH_BYTES {
            self.pack()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

#[cfg(test)]
mod tests {
    use evm_core::{Evm, Hyperbox};

    use super::super::read::open;
    use super::*;
    use crate::base::{ReadOptions, Reading, WriteOptions};
    use crate::raster::cells;
    use crate::stream::Source;

    #[test]
    fn a_file_that_may_pass_the_offsets_is_big_tiff() {
        let solid = Evm::from(Hyperbox::new([1_i64, 2, 1], [500, 590, 3]).unwrap());
        let model = Model::new(solid, Grid::from_shape(&[600, 600, 3])).unwrap();
        let (mut file, options) = (Vec::new(), WriteOptions::default());
        let mut writing = Writing::new("a.tif".as_ref(), &options);
        write_as_big_beyond(600 * 600 * 3, &model, &mut file, &mut writing).unwrap();
        // Version 43, offsets of 8 bytes, and the first directory at 16.
        assert_eq!(file[..16], *b"II\x2b\0\x08\0\0\0\x10\0\0\0\0\0\0\0");
        let options = ReadOptions::default();
        let source = Source::new(io::Cursor::new(file), None, &options).unwrap();
        let mut reading = Reading::new("a".as_ref(), &options);
        let picture = open(source, &mut reading).unwrap();
        assert_eq!(cells::read(picture, &mut reading).unwrap(), model);
    }
}
