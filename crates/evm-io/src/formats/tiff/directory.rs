//! The container: the header, directories and the values of their fields.

use std::io::{Read, Seek, SeekFrom};

use evm_core::internal::Hold;

use crate::base::work::Held;
use crate::base::{Error, Place, Reading, Result, limits};
use crate::raster::Endian;
use crate::stream::{Seekable, Source};

pub(super) mod tag {
    pub(crate) const SUBFILE_TYPE: u16 = 254;
    pub(crate) const WIDTH: u16 = 256;
    pub(crate) const HEIGHT: u16 = 257;
    pub(crate) const BITS: u16 = 258;
    pub(crate) const COMPRESSION: u16 = 259;
    pub(crate) const PHOTOMETRIC: u16 = 262;
    pub(crate) const FILL_ORDER: u16 = 266;
    pub(crate) const DESCRIPTION: u16 = 270;
    pub(crate) const STRIP_OFFSETS: u16 = 273;
    pub(crate) const SAMPLES: u16 = 277;
    pub(crate) const STRIP_ROWS: u16 = 278;
    pub(crate) const STRIP_BYTES: u16 = 279;
    pub(crate) const X_RESOLUTION: u16 = 282;
    pub(crate) const Y_RESOLUTION: u16 = 283;
    pub(crate) const PLANAR: u16 = 284;
    pub(crate) const T4_OPTIONS: u16 = 292;
    pub(crate) const RESOLUTION_UNIT: u16 = 296;
    pub(crate) const PREDICTOR: u16 = 317;
    pub(crate) const COLOR_MAP: u16 = 320;
    pub(crate) const TILE_WIDTH: u16 = 322;
    pub(crate) const TILE_HEIGHT: u16 = 323;
    pub(crate) const TILE_OFFSETS: u16 = 324;
    pub(crate) const TILE_BYTES: u16 = 325;
    pub(crate) const EXTRA_SAMPLES: u16 = 338;
    pub(crate) const SAMPLE_FORMAT: u16 = 339;
    pub(crate) const JPEG_TABLES: u16 = 347;
    pub(crate) const DEPTH: u16 = 32997;
}

/// The types of a field's values.
pub(super) mod kind {
    pub(crate) const ASCII: u16 = 2;
    pub(crate) const SHORT: u16 = 3;
    pub(crate) const LONG: u16 = 4;
    pub(crate) const RATIONAL: u16 = 5;
    pub(crate) const LONG8: u16 = 16;

    /// The bytes of one value.
    pub(crate) fn width(kind: u16) -> usize {
        match kind {
            SHORT | 8 => 2,
            LONG | 9 | 11 | 13 => 4,
            RATIONAL | 10 | 12 | LONG8 | 17 | 18 => 8,
            _ => 1,
        }
    }
}

pub(super) fn recognise(head: &[u8]) -> bool {
    matches!(head, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])
}

pub(super) struct Tiff {
    storage: Box<dyn Seekable>,
    pub(super) length: u64,
    pub(super) endian: Endian,
    /// The bytes of an offset: 4, or 8 in BigTIFF.
    word: usize,
    /// The offset of the first directory.
    pub(super) first: u64,
    /// The most bytes to hold in one piece.
    pub(super) limit: u64,
}

pub(super) struct Directory {
    entries: Held<u8>,
    pub(super) next: u64,
}

impl Directory {
    /// The bytes of its entries.
    pub(super) fn size(&self) -> u64 {
        self.entries.len() as u64
    }
}

impl Tiff {
    pub(super) fn open(source: Source, reading: &Reading) -> Result<Self> {
        let head = source.head();
        if !recognise(head) {
            let error = Error::malformed("this is not a TIFF file: its magic is missing");
            return Err(error.at(Place::Byte(0)));
        }
        let endian = if head[0] == b'M' { Endian::Big } else { Endian::Little };
        let word = if head[2..4].contains(&43) { 8 } else { 4 };
        let mut storage = source.into_storage()?;
        let length = storage.seek(SeekFrom::End(0))?;
        let limit = reading.options.limits.buffered_bytes;
        let mut tiff = Self { storage, length, endian, word, first: 0, limit };
        let first = tiff.bytes(word as u64, word as u64, "the header")?;
        tiff.first = tiff.integer(&first);
        Ok(tiff)
    }

    /// Refuses a stretch that the file does not hold.
    pub(super) fn expect(&self, offset: u64, count: u128, what: &str) -> Result<()> {
        match u128::from(offset) + count {
            end if end > self.length.into() => Err(Error::malformed(format!(
                "the file is cut short: {what} ends at byte {end}, and the file at {}",
                self.length
            ))),
            _ => Ok(()),
        }
    }

    pub(super) fn bytes(&mut self, offset: u64, count: u64, what: &str) -> Result<Held<u8>> {
        self.expect(offset, count.into(), what)?;
        limits::check("buffered_bytes", count.into(), self.limit)?;
        let mut bytes = Held::zeroed(0, count as usize)?;
        self.storage.seek(SeekFrom::Start(offset))?;
        self.storage.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    fn integer(&self, bytes: &[u8]) -> u64 {
        let append = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
        match self.endian {
            Endian::Big => bytes.iter().fold(0, append),
            Endian::Little => bytes.iter().rfold(0, append),
        }
    }

    fn entry_bytes(&self) -> usize {
        4 + 2 * self.word
    }

    pub(super) fn directory(&mut self, offset: u64) -> Result<Directory> {
        let count_bytes = if self.word == 8 { 8 } else { 2 };
        let count = self.bytes(offset, count_bytes, "the directory")?;
        let length = self.integer(&count).saturating_mul(self.entry_bytes() as u64);
        let length = length.saturating_add(self.word as u64);
        let mut entries = self.bytes(offset + count_bytes, length, "the directory")?;
        let end = entries.len() - self.word;
        let next = entries.split_off(end);
        Ok(Directory { entries, next: self.integer(&next) })
    }

    /// A field's type and the bytes of its values, which are none if it is missing.
    pub(super) fn field(&mut self, directory: &Directory, tag: u16) -> Result<(u16, Vec<u8>)> {
        let mut entries = directory.entries.chunks_exact(self.entry_bytes());
        let Some(entry) = entries.find(|entry| self.integer(&entry[..2]) == tag.into()) else {
            return Ok((kind::SHORT, Vec::new()));
        };
        let kind = self.integer(&entry[2..4]) as u16;
        let (count, value) = entry[4..].split_at(self.word);
        let length = self.integer(count).saturating_mul(kind::width(kind) as u64);
        if length <= self.word as u64 {
            return Ok((kind, value[..length as usize].to_vec()));
        }
        Ok((kind, self.bytes(self.integer(value), length, &format!("field {tag}"))?.into_inner()))
    }

    pub(super) fn numbers(&mut self, directory: &Directory, tag: u16) -> Result<Vec<u64>> {
        let (kind, bytes) = self.field(directory, tag)?;
        if !matches!(kind, 1 | kind::SHORT | kind::LONG | 6..=9 | 13 | kind::LONG8..=18) {
            return Err(Error::malformed(format!("field {tag} does not hold whole numbers")));
        }
        let _hold = Hold::new(bytes.len() + bytes.len() / kind::width(kind) * size_of::<u64>())?;
        Ok(bytes.chunks_exact(kind::width(kind)).map(|value| self.integer(value)).collect())
    }

    pub(super) fn number(&mut self, directory: &Directory, tag: u16) -> Result<Option<u64>> {
        Ok(self.numbers(directory, tag)?.first().copied())
    }

    /// A size, which must be there and lie between 1 and 2^32 − 1.
    pub(super) fn required(&mut self, directory: &Directory, tag: u16) -> Result<u64> {
        let size = self.number(directory, tag)?.filter(|size| (1..1 << 32).contains(size));
        size.ok_or_else(|| Error::malformed(format!("field {tag} holds no valid size")))
    }

    /// A positive fraction, as its numerator and denominator.
    pub(super) fn fraction(&mut self, directory: &Directory, tag: u16) -> Result<Option<[f64; 2]>> {
        let (kind, bytes) = self.field(directory, tag)?;
        let parts = (kind == kind::RATIONAL && bytes.len() >= 8)
            .then(|| [&bytes[..4], &bytes[4..8]].map(|part| self.integer(part) as f64));
        Ok(parts.filter(|parts| !parts.contains(&0.0)))
    }
}
