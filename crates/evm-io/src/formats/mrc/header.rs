//! The fields of a header: those of MRC2014, and IMOD's flags.

use std::array::from_fn;

use crate::base::{Error, Place, Result};
use crate::raster::{Endian, Sample};

pub(super) const BYTES: usize = 1024;

// Offsets. Sizes and starts go by column, row and section, and other triples by X, Y and Z.
const SIZES: usize = 0;
const MODE: usize = 12;
pub(super) const STARTS: usize = 16;
pub(super) const INTERVALS: usize = 28;
pub(super) const LENGTHS: usize = 40;
pub(super) const ANGLES: usize = 52;
const AXES: usize = 64;
/// The least, the greatest and the mean value.
pub(super) const STATISTICS: usize = 76;
pub(super) const SPACE_GROUP: usize = 88;
pub(super) const EXTENSION: usize = 92;
const VERSION: usize = 108;
const IMOD_STAMP: usize = 152;
const IMOD_FLAGS: usize = 156;
pub(super) const ORIGIN: usize = 196;
const SIGNATURE: usize = 208;

// IMOD's flags.
pub(super) const SIGNED_BYTES: i32 = 1;
pub(super) const STANDARD_ORIGIN: i32 = 4;
const HALF_BYTES: i32 = 16;

#[derive(Clone, Copy)]
pub(super) struct Header<'a> {
    bytes: &'a [u8; BYTES],
    pub(super) endian: Endian,
}

pub(super) fn recognise(head: &[u8]) -> bool {
    Header::new(head).is_ok_and(|header| header.has_signature() && header.axes().is_ok())
}

fn bad(offset: usize, cause: String) -> Error {
    Error::malformed(cause).at(Place::Byte(offset as u64))
}

impl<'a> Header<'a> {
    pub(super) fn new(head: &'a [u8]) -> Result<Self> {
        let bytes = head.first_chunk().ok_or_else(|| bad(0, "the header is cut short".into()))?;
        // Real files have a wrong stamp or none, but the right order makes their numbers small.
        let weight = |header: &Self| -> u64 {
            let words = (SIZES..STARTS).chain(AXES..STATISTICS).step_by(4);
            words.map(|offset| u64::from(header.whole(offset).cast_unsigned())).sum()
        };
        let [little, big] = [Endian::Little, Endian::Big].map(|endian| Self { bytes, endian });
        let header = std::cmp::min_by_key(little, big, weight);
        if header.wholes(SIZES).iter().any(|&size| size < 1) || header.whole(MODE) as u32 > 0xff {
            return Err(bad(
                SIZES,
                "this is not MRC: it does not start with sizes and a mode".into(),
            ));
        }
        Ok(header)
    }

    pub(super) fn whole(self, offset: usize) -> i32 {
        i32::from_le_bytes(self.endian.field(self.bytes, offset))
    }

    pub(super) fn wholes(self, offset: usize) -> [i32; 3] {
        from_fn(|index| self.whole(offset + 4 * index))
    }

    pub(super) fn reals(self, offset: usize) -> [f64; 3] {
        self.wholes(offset).map(|bits| f32::from_bits(bits.cast_unsigned()).into())
    }

    /// Files from before 2000 lack the signature, and keep their origin elsewhere.
    pub(super) fn has_signature(self) -> bool {
        self.bytes[SIGNATURE..].starts_with(b"MAP")
    }

    pub(super) fn is_mrc2014(self) -> bool {
        (20_140..21_000).contains(&self.whole(VERSION))
    }

    /// Whether IMOD set the flag, if IMOD wrote the file.
    pub(super) fn imod_flag(self, flag: i32) -> Option<bool> {
        (self.whole(IMOD_STAMP).to_le_bytes() == *b"IMOD")
            .then(|| self.whole(IMOD_FLAGS) & flag != 0)
    }

    pub(super) fn sizes(self) -> [u64; 3] {
        self.wholes(SIZES).map(|size| size as u64)
    }

    /// For each of X, Y and Z, whether it is stored as columns (0), rows (1) or sections (2).
    pub(super) fn axes(self) -> Result<[usize; 3]> {
        let stored = self.wholes(AXES);
        match [1, 2, 3].map(|axis| stored.iter().position(|&other| other == axis)) {
            [Some(x), Some(y), Some(z)] => Ok([x, y, z]),
            _ if stored == [0; 3] => Ok([0, 1, 2]),
            _ => Err(bad(
                AXES,
                format!("the axes should be 1, 2 and 3 in any order, not {stored:?}"),
            )),
        }
    }

    pub(super) fn sample(self) -> Result<Sample> {
        let refuse = |what: &str| {
            Err(Error::unsupported(format!("{what} cannot be read")).at(Place::Byte(MODE as u64)))
        };
        // Bytes are signed since 2014, but IMOD and ITK have written unsigned ones.
        let is_signed = self
            .imod_flag(SIGNED_BYTES)
            .unwrap_or(!(128.0..=255.0).contains(&self.reals(STATISTICS)[1]));
        Ok(match self.whole(MODE) {
            0 if self.imod_flag(HALF_BYTES) == Some(true) => return refuse("cells of four bits"),
            0 if is_signed => Sample::I8,
            0 => Sample::U8,
            1 => Sample::I16,
            2 => Sample::F32,
            6 => Sample::U16,
            12 => Sample::F16,
            16 => Sample::Rgb,
            3 | 4 => return refuse("complex numbers"),
            101 => return refuse("cells of four bits"),
            mode => return refuse(&format!("mode {mode}")),
        })
    }
}
