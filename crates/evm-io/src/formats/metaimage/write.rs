//! Writing a single file, packed with zlib.

use std::io::{self, Write};

use evm_core::Order;
use flate2::Compression;
use flate2::write::ZlibEncoder;

use super::space;
use crate::base::work::Held;
use crate::base::{Error, Model, Result, Writing, limits};
use crate::raster::{Canvas, Sample};

pub(super) fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let canvas = Canvas::new(model, writing)?;
    canvas.need_cells("MetaImage")?;
    canvas.need_numbers("MetaImage")?;
    if canvas.shape().len() > 10 {
        let error = Error::unsupported("MetaImage holds up to 10 axes");
        return Err(error.with_advice("write .nrrd or .npy"));
    }
    let space = space::fields(&canvas.grid(model.grid(), writing), canvas.shape().len(), writing);
    // ITK needs the packed size in the header, and reads noise without it.
    let packed = Packed { bytes: Held::new(), limit: writing.options.limits.buffered_bytes };
    let mut packer = ZlibEncoder::new(packed, Compression::new(3));
    canvas.write_cells(Order::ColumnMajor, 1, &mut packer)?;
    let packed = packer.finish()?.bytes;

    let sizes: Vec<_> = canvas.shape().iter().map(u64::to_string).collect();
    let kind = match canvas.sample() {
        Sample::U8 => "UCHAR",
        Sample::U16 => "USHORT",
        Sample::U32 => "UINT",
        Sample::U64 => "ULONG_LONG",
        Sample::I8 => "CHAR",
        Sample::I16 => "SHORT",
        Sample::I32 => "INT",
        Sample::I64 => "LONG_LONG",
        _ => "DOUBLE",
    };
    writeln!(out, "ObjectType = Image\nNDims = {}", sizes.len())?;
    writeln!(out, "BinaryData = True\nBinaryDataByteOrderMSB = False")?;
    writeln!(out, "CompressedData = True\nCompressedDataSize = {}", packed.len())?;
    writeln!(out, "{space}DimSize = {}", sizes.join(" "))?;
    writeln!(out, "ElementType = MET_{kind}\nElementDataFile = LOCAL")?;
    Ok(out.write_all(&packed)?)
}

struct Packed {
    bytes: Held<u8>,
    limit: u64,
}

impl Write for Packed {
    fn write(&mut self, piece: &[u8]) -> io::Result<usize> {
        limits::check("buffered_bytes", (self.bytes.len() + piece.len()) as u128, self.limit)
            .and_then(|()| self.bytes.reserve(piece.len()))
            .map_err(io::Error::other)?;
        self.bytes.write(piece)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
