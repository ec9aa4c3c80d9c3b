//! NumPy's `.npy`, versions 1 to 3.

use std::io::Write;

use evm_core::Order;

use crate::base::{Error, Grid, Model, Place, Reading, Result, Writing, limits};
use crate::formats::format::Format;
use crate::raster::{self, Canvas, CellFormat, Endian, Raster, Sample};
use crate::stream::Source;

pub(crate) const FORMAT: Format = Format {
    name: "NumPy",
    extensions: &["npy"],
    selectors: raster::SELECTORS,
    recognise: |head| head.starts_with(MAGIC),
    read: Some(read),
    write: Some(write),
    ..Format::NOTHING
};

const MAGIC: &[u8] = b"\x93NUMPY";

pub(super) fn read(mut source: Source, reading: &mut Reading) -> Result<Model> {
    let start = source.bytes(8, "the header")?;
    if !start.starts_with(MAGIC) {
        return Err(
            Error::malformed("this is not a NumPy array: its magic is missing").at(Place::Byte(0))
        );
    }
    let length_bytes = match start[6] {
        1 => 2,
        2 | 3 => 4,
        version => {
            let cause = format!("version {version} of .npy is not one of the known 1 to 3");
            return Err(Error::unsupported(cause).at(Place::Byte(6)));
        }
    };
    let length = source.bytes(length_bytes, "the header")?;
    let length = length.iter().rfold(0, |length, &byte| length << 8 | u64::from(byte));
    let place = Place::Byte(source.position());
    source.expect(length.into(), "the header")?;
    limits::check("line_bytes", length.into(), reading.options.limits.line_bytes)?;
    let header = source.bytes(length, "the header")?;
    let cell_format =
        cell_format(&String::from_utf8_lossy(&header)).map_err(|error| error.at(place))?;
    Raster::read(cell_format, source, Grid::default(), reading)
}

/// Reads the header, a Python dictionary with three keys.
fn cell_format(header: &str) -> Result<CellFormat> {
    let header = header.replace('"', "'").replace(char::is_whitespace, "");
    let bad = |key| Error::malformed(format!("the header has no valid `{key}`"));
    let entry =
        |key| header.split_once(&format!("'{key}':")).map(|(_, rest)| rest).ok_or_else(|| bad(key));
    let between = |key, open, close| {
        let rest = entry(key)?.strip_prefix(open).and_then(|rest| rest.split_once(close));
        rest.map(|(inside, _)| inside).ok_or_else(|| bad(key))
    };
    if entry("descr")?.starts_with(['[', '(']) {
        return Err(
            Error::unsupported("the array holds records").with_advice("save one of their fields")
        );
    }
    let (sample, endian) = sample(between("descr", '\'', '\'')?)?;
    let order = match entry("fortran_order")? {
        flag if flag.starts_with("True") => Order::ColumnMajor,
        flag if flag.starts_with("False") => Order::RowMajor,
        _ => return Err(bad("fortran_order")),
    };
    // Python 2 wrote long integers with an `L`.
    let shape = between("shape", '(', ')')?
        .split_terminator(',')
        .map(|side| side.trim_end_matches('L').parse().map_err(|_| bad("shape")))
        .collect::<Result<_>>()?;
    Ok(CellFormat { endian, ..CellFormat::new(shape, order, sample) })
}

fn sample(descr: &str) -> Result<(Sample, Endian)> {
    let endian = if descr.starts_with('>') { Endian::Big } else { Endian::Little };
    let sample = match descr.trim_start_matches(['<', '>', '|', '=']) {
        "b1" | "?" | "u1" => Sample::U8,
        "i1" => Sample::I8,
        "u2" => Sample::U16,
        "i2" => Sample::I16,
        "u4" => Sample::U32,
        "i4" => Sample::I32,
        "u8" => Sample::U64,
        "i8" => Sample::I64,
        "f2" => Sample::F16,
        "f4" => Sample::F32,
        "f8" => Sample::F64,
        "f12" => Sample::F80In12,
        "f16" => Sample::F80In16,
        _ => {
            return Err(Error::unsupported(format!(
                "the array's type `{descr}` is not a real number"
            ))
            .with_advice("save booleans, integers or floats"));
        }
    };
    Ok((sample, endian))
}

fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let canvas = Canvas::new(model, writing)?;
    canvas.need_numbers("NumPy's array")?;
    canvas.warn_if_moved(writing);
    let sides: Vec<_> = canvas.shape().iter().map(u64::to_string).collect();
    let shape = sides.join(", ") + if sides.len() == 1 { "," } else { "" };
    let (kind, bytes) = (canvas.sample().kind(), canvas.sample().bytes());
    let descr = format!("{}{kind}{bytes}", if bytes == 1 { '|' } else { '<' });
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape}), }}");
    // The data starts at a multiple of 64 bytes.
    let before = MAGIC.len() + 4;
    let length = (before + header.len() + 1).next_multiple_of(64) - before;
    out.write_all(MAGIC)?;
    out.write_all(&[1, 0])?;
    out.write_all(&(length as u16).to_le_bytes())?;
    writeln!(out, "{header:0$}", length - 1)?;
    canvas.write_cells(Order::RowMajor, 1, out)
}
