//! The fields of both header versions.

use evm_core::Order;

use crate::base::{Error, Place, Result};
use crate::raster::{CellFormat, Endian, Sample, Scaling};
use crate::stream::Source;

/// A field's offset and type in NIfTI-1 and in NIfTI-2.
#[derive(Clone, Copy)]
pub(super) struct Field([(usize, Sample); 2]);

const fn real(first: usize, second: usize) -> Field {
    Field([(first, Sample::F32), (second, Sample::F64)])
}

const DIM: Field = Field([(40, Sample::I16), (16, Sample::I64)]);
const DATATYPE: Field = Field([(70, Sample::I16), (12, Sample::I16)]);
const BITPIX: Field = Field([(72, Sample::I16), (14, Sample::I16)]);
const INTENT_CODE: Field = Field([(68, Sample::I16), (504, Sample::I32)]);
const VOX_OFFSET: Field = Field([(108, Sample::F32), (168, Sample::I64)]);
const SCL_SLOPE: Field = real(112, 176);
const SCL_INTER: Field = real(116, 184);
pub(super) const PIXDIM: Field = real(76, 104);
pub(super) const XYZT_UNITS: Field = Field([(123, Sample::U8), (500, Sample::I32)]);
pub(super) const QFORM_CODE: Field = Field([(252, Sample::I16), (344, Sample::I32)]);
pub(super) const SFORM_CODE: Field = Field([(254, Sample::I16), (348, Sample::I32)]);
pub(super) const QUATERN: Field = real(256, 352);
pub(super) const QOFFSET: Field = real(268, 376);
pub(super) const SROW: Field = real(280, 400);

const DATATYPES: [(i32, Sample); 12] = [
    (2, Sample::U8),
    (4, Sample::I16),
    (8, Sample::I32),
    (16, Sample::F32),
    (64, Sample::F64),
    (128, Sample::Rgb),
    (256, Sample::I8),
    (512, Sample::U16),
    (768, Sample::U32),
    (1024, Sample::I64),
    (1280, Sample::U64),
    (2304, Sample::Rgba),
];

/// The header's size and its magic's offset, by version.
const VERSIONS: [(usize, usize); 2] = [(348, 344), (540, 4)];

pub(super) struct Header {
    bytes: Vec<u8>,
    endian: Endian,
    /// 0 for NIfTI-1 and 1 for NIfTI-2.
    version: usize,
}

pub(super) fn recognise(head: &[u8]) -> bool {
    version_and_endian(head).is_some_and(|(version, _)| has_magic(head, version))
}

fn version_and_endian(head: &[u8]) -> Option<(usize, Endian)> {
    let size = head.get(..4)?;
    [Endian::Little, Endian::Big].into_iter().find_map(|endian| {
        let size = u32::from_le_bytes(endian.field(size, 0)) as usize;
        Some((VERSIONS.iter().position(|version| version.0 == size)?, endian))
    })
}

fn has_magic(head: &[u8], version: usize) -> bool {
    let magic = head.get(VERSIONS[version].1..).unwrap_or_default();
    matches!(magic, [b'n', b'+' | b'i', digit, 0, ..] if usize::from(*digit) == usize::from(b'1') + version)
}

impl Header {
    /// The header of a single file, with unit spacing and no orientation.
    pub(super) fn new(shape: &[u64], sample: Sample, has_labels: bool) -> Self {
        let version = usize::from(shape.iter().any(|&side| side > i16::MAX as u64));
        let (size, at) = VERSIONS[version];
        let mut header = Self { bytes: vec![0; size], endian: Endian::Little, version };
        let magic = [&b"n+1\0"[..], b"n+2\0\r\n\x1a\n"][version];
        header.bytes[..4].copy_from_slice(&(size as u32).to_le_bytes());
        header.bytes[at..at + magic.len()].copy_from_slice(magic);
        header.set(DIM, 0, shape.len() as f64);
        (0..7).for_each(|axis| header.set(DIM, axis + 1, *shape.get(axis).unwrap_or(&1) as f64));
        (0..8).for_each(|index| header.set(PIXDIM, index, 1.0));
        let datatype = DATATYPES.iter().find(|(_, known)| *known == sample);
        header.set(DATATYPE, 0, datatype.map_or(0.0, |&(code, _)| code.into()));
        header.set(BITPIX, 0, 8.0 * sample.bytes() as f64);
        header.set(INTENT_CODE, 0, if has_labels { 1002.0 } else { 0.0 });
        header.set(VOX_OFFSET, 0, size as f64 + 4.0);
        header.set(SCL_SLOPE, 0, 1.0);
        header
    }

    pub(super) fn set(&mut self, field: Field, index: usize, value: f64) {
        let (start, sample) = field.0[self.version];
        let bits = match sample {
            Sample::F32 => (value as f32).to_bits().into(),
            Sample::F64 => value.to_bits(),
            _ => value as u64,
        };
        let width = sample.bytes();
        self.bytes[start + index * width..][..width].copy_from_slice(&bits.to_le_bytes()[..width]);
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Analyze 7.5, the forerunner, has no magic, units or orientation.
    pub(super) fn is_analyze(&self) -> bool {
        !has_magic(&self.bytes, self.version)
    }

    pub(super) fn read(source: &mut Source, may_be_analyze: bool) -> Result<Self> {
        let (version, endian) = version_and_endian(source.head()).ok_or_else(|| {
            Error::malformed("this is not NIfTI: the header's size is neither 348 nor 540")
                .at(Place::Byte(0))
        })?;
        let (size, magic) = VERSIONS[version];
        let bytes = source.bytes(size as u64, "the header")?;
        if !(has_magic(&bytes, version) || may_be_analyze && version == 0) {
            let error = Error::malformed("this is not NIfTI: its magic is missing");
            return Err(error.at(Place::Byte(magic as u64)));
        }
        if version == 1 && !matches!(bytes[8..12], [b'\r', b'\n', 0x1a, b'\n'] | [0, 0, 0, 0]) {
            let error = Error::malformed("the file was damaged by a conversion of line ends");
            return Err(error.at(Place::Byte(8)));
        }
        Ok(Self { bytes, endian, version })
    }

    /// Element `index` of a field.
    pub(super) fn get(&self, field: Field, index: usize) -> f64 {
        let (start, sample) = field.0[self.version];
        let (bytes, at) = (&self.bytes, start + index * sample.bytes());
        match sample {
            Sample::I16 => i16::from_le_bytes(self.endian.field(bytes, at)).into(),
            Sample::I32 => i32::from_le_bytes(self.endian.field(bytes, at)).into(),
            Sample::I64 => i64::from_le_bytes(self.endian.field(bytes, at)) as f64,
            Sample::F32 => f32::from_le_bytes(self.endian.field(bytes, at)).into(),
            Sample::F64 => f64::from_le_bytes(self.endian.field(bytes, at)),
            _ => bytes[at].into(),
        }
    }

    fn place(&self, field: Field) -> Place {
        Place::Byte(field.0[self.version].0 as u64)
    }

    pub(super) fn is_detached(&self) -> bool {
        self.is_analyze() || self.bytes[VERSIONS[self.version].1 + 1] == b'i'
    }

    /// Where the data starts in its file.
    pub(super) fn data_offset(&self) -> Result<u64> {
        let offset = self.get(VOX_OFFSET, 0);
        if !offset.is_finite() || offset < 0.0 {
            return Err(
                Error::malformed(format!("vox_offset is {offset}")).at(self.place(VOX_OFFSET))
            );
        }
        if self.is_detached() {
            return Ok(offset as u64);
        }
        // The standard takes a smaller offset to mean the least possible one.
        Ok((offset as u64).max(self.bytes.len() as u64 + 4))
    }

    pub(super) fn cell_format(&self) -> Result<CellFormat> {
        let sample = self.sample()?;
        let scaling = if sample.is_color() { Scaling::NONE } else { self.scaling()? };
        Ok(CellFormat {
            endian: self.endian,
            scaling,
            ..CellFormat::new(self.shape()?, Order::ColumnMajor, sample)
        })
    }

    fn shape(&self) -> Result<Vec<u64>> {
        let bad = |cause: String| Error::malformed(cause).at(self.place(DIM));
        let axes = self.get(DIM, 0);
        if !(1.0..=7.0).contains(&axes) {
            return Err(bad(format!("dim[0] is {axes}, but a volume has 1 to 7 axes")));
        }
        (1..=axes as usize)
            .map(|axis| match self.get(DIM, axis) {
                side @ 0.0.. => Ok(side as u64),
                side => Err(bad(format!("dim[{axis}] is {side}"))),
            })
            .collect()
    }

    fn sample(&self) -> Result<Sample> {
        let refuse = |cause: String| Err(Error::unsupported(cause).at(self.place(DATATYPE)));
        match self.get(DATATYPE, 0) as i32 {
            code if let Some(&(_, sample)) = DATATYPES.iter().find(|known| known.0 == code) => {
                Ok(sample)
            }
            32 | 1792 | 2048 => {
                refuse("the volume holds complex numbers, which have no order".into())
            }
            code => refuse(format!("datatype {code} is not supported")),
        }
    }

    fn scaling(&self) -> Result<Scaling> {
        let (slope, intercept) = (self.get(SCL_SLOPE, 0), self.get(SCL_INTER, 0));
        if slope == 0.0 || !slope.is_finite() {
            return Ok(Scaling::NONE);
        }
        if !intercept.is_finite() {
            let cause = format!("scl_inter is {intercept} though scl_slope is {slope}");
            return Err(Error::malformed(cause).at(self.place(SCL_INTER)));
        }
        Ok(Scaling { slope, intercept })
    }
}
