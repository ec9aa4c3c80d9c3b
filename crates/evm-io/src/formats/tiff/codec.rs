//! The compression of a strip or tile.

use image::ImageDecoder;

use super::directory::{Directory, Tiff, tag};
use crate::base::work::Held;
use crate::base::{Error, Result};
use crate::codec::fax::{self, Fax};
use crate::codec::packbits::packbits;
use crate::codec::strip::{inflate, lzw};
#[cfg(feature = "zstd")]
use crate::codec::zstd;
use crate::codec::{jpeg, whole};
use crate::raster::pixel::Pixel;
use crate::stream::gzip;

#[derive(Clone, PartialEq)]
pub(super) enum Codec {
    None,
    PackBits,
    Lzw,
    Deflate,
    #[cfg(feature = "zstd")]
    Zstd,
    Fax(Fax),
    /// With the segments that all chunks share.
    Jpeg {
        shared: Vec<u8>,
    },
}

/// Adobe's segment that says that a JPEG's channels are RGB as they stand.
const UNTRANSFORMED: &[u8] = b"\xff\xee\0\x0eAdobe\0\x64\0\0\0\0\0";

impl Codec {
    pub(super) fn new(tiff: &mut Tiff, directory: &Directory) -> Result<Self> {
        Ok(match tiff.number(directory, tag::COMPRESSION)?.unwrap_or(1) {
            1 => Self::None,
            2 => Self::Fax(Fax::Huffman),
            3 => {
                let mixed = tiff.number(directory, tag::T4_OPTIONS)?.unwrap_or(0) & 1 == 1;
                Self::Fax(Fax::Group3 { mixed })
            }
            4 => Self::Fax(Fax::Group4),
            5 => Self::Lzw,
            7 => {
                let (_, tables) = tiff.field(directory, tag::JPEG_TABLES)?;
                let mut shared =
                    tables.get(2..tables.len().saturating_sub(2)).unwrap_or_default().to_vec();
                if tiff.number(directory, tag::PHOTOMETRIC)? == Some(2)
                    && tiff.number(directory, tag::PLANAR)? != Some(2)
                {
                    shared.extend_from_slice(UNTRANSFORMED);
                }
                Self::Jpeg { shared }
            }
            8 | 32946 => Self::Deflate,
            32773 => Self::PackBits,
            #[cfg(feature = "zstd")]
            34926 | 50000 => Self::Zstd,
            code => {
                let name = match code {
                    6 => " (old JPEG)",
                    33003..=33005 | 34712 => " (JPEG 2000)",
                    34887 => " (LERC)",
                    34925 => " (LZMA)",
                    34926 | 50000 => " (Zstandard, without the feature `zstd`)",
                    50001 => " (WebP)",
                    50002 | 52546 => " (JPEG XL)",
                    _ => "",
                };
                return Err(Error::unsupported(format!("compression {code}{name} cannot be read"))
                    .with_advice("save with deflate, LZW, PackBits or none"));
            }
        })
    }

    pub(super) fn check(&self, pixel: &Pixel) -> Result<()> {
        match self {
            Self::Fax(_) if pixel.bits != 1 || pixel.channels != 1 => {
                Err(Error::malformed("fax compression needs pixels of one bit"))
            }
            Self::Jpeg { .. } if pixel.bits != 8 || pixel.channels > 3 => {
                Err(Error::unsupported("JPEG can be read only as grey or RGB of 8 bits"))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn takes_predictor(&self) -> bool {
        !matches!(self, Self::Fax(_) | Self::Jpeg { .. })
    }

    /// The most bytes that one stored byte can stand for.
    fn max_ratio(&self) -> usize {
        match self {
            Self::None => 1,
            Self::PackBits => 64,
            Self::Deflate => gzip::MAX_RATIO as usize,
            Self::Lzw => 4096,
            #[cfg(feature = "zstd")]
            Self::Zstd => zstd::MAX_RATIO,
            // These two check sizes in their own terms.
            Self::Fax(_) | Self::Jpeg { .. } => usize::MAX,
        }
    }

    /// The first `rows` rows of a chunk that is `width` pixels wide and `height` high.
    pub(super) fn unpack(
        &self,
        stored: Held<u8>,
        [width, rows, row_bytes]: [usize; 3],
        height: u64,
        limit: u64,
    ) -> Result<Held<u8>> {
        let size = rows * row_bytes;
        let short =
            || Error::malformed(format!("a strip or tile holds less than its {size} bytes"));
        if size > stored.len().saturating_mul(self.max_ratio()) {
            return Err(short());
        }
        let mut bytes = match self {
            Self::None => stored,
            Self::PackBits => packbits(&stored, size)?,
            Self::Lzw => lzw(&stored, size)?,
            Self::Deflate => inflate(&stored, size, height.saturating_mul(row_bytes as u64))?,
            #[cfg(feature = "zstd")]
            Self::Zstd => zstd::unpack(&stored, size, height.saturating_mul(row_bytes as u64))?,
            Self::Fax(kind) => fax::unpack(*kind, &stored, width, rows)?,
            Self::Jpeg { shared } => {
                let (start, rest) = stored.split_at(stored.len().min(2));
                let joined = Held::taken([start, shared, rest].concat());
                let (decoder, _hold) = jpeg::decoder(&joined)?;
                let channels = usize::from(decoder.color_type().channel_count());
                if decoder.dimensions().0 as usize != width || width * channels != row_bytes {
                    return Err(Error::malformed("the JPEG data does not fit its strip or tile"));
                }
                whole::pixels(decoder, limit)?
            }
        };
        bytes.truncate(size);
        if bytes.len() < size { Err(short()) } else { Ok(bytes) }
    }
}
