//! The compression of a strip or tile.

use flate2::{Decompress, FlushDecompress, Status};
use image::ImageDecoder;
use weezl::{BitOrder, LzwStatus};

use super::super::pixel::Pixel;
use super::super::{jpeg, whole};
use super::directory::{Directory, Tiff, tag};
use super::fax::{self, Fax};
use crate::{Error, Result, gzip};

#[derive(Clone, PartialEq)]
pub(super) enum Codec {
    None,
    PackBits,
    Lzw,
    Deflate,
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
            code => {
                let name = match code {
                    6 => " (old JPEG)",
                    33003..=33005 | 34712 => " (JPEG 2000)",
                    34887 => " (LERC)",
                    34925 => " (LZMA)",
                    34926 | 50000 => " (Zstandard)",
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
            // These two check sizes in their own terms.
            Self::Fax(_) | Self::Jpeg { .. } => usize::MAX,
        }
    }

    /// The first `rows` rows of a chunk that is `width` pixels wide and `height` high.
    pub(super) fn unpack(
        &self,
        stored: Vec<u8>,
        [width, rows, row_bytes]: [usize; 3],
        height: u64,
        limit: u64,
    ) -> Result<Vec<u8>> {
        let size = rows * row_bytes;
        let short =
            || Error::malformed(format!("a strip or tile holds less than its {size} bytes"));
        if size > stored.len().saturating_mul(self.max_ratio()) {
            return Err(short());
        }
        let mut bytes = match self {
            Self::None => stored,
            Self::PackBits => packbits(&stored, size),
            Self::Lzw => lzw(&stored, size)?,
            Self::Deflate => inflate(&stored, size, height.saturating_mul(row_bytes as u64))?,
            Self::Fax(kind) => fax::unpack(*kind, &stored, width, rows)?,
            Self::Jpeg { shared } => {
                let (start, rest) = stored.split_at(stored.len().min(2));
                let joined = [start, shared, rest].concat();
                let decoder = jpeg::decoder(&joined)?;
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

fn damaged(name: &str) -> Error {
    Error::malformed(format!("the {name} data of a strip or tile is damaged"))
}

/// The first `size` bytes of a chunk that has `whole`.
fn inflate(stored: &[u8], size: usize, whole: u64) -> Result<Vec<u8>> {
    let (mut inflater, mut bytes) = (Decompress::new(true), vec![0; size]);
    // Rows past the picture's edge are unpacked too, to reach the checksum.
    let mut spare = [0; 1 << 12];
    while inflater.total_out() <= whole {
        let (read, written) = (inflater.total_in() as usize, inflater.total_out() as usize);
        let out = if written < size { &mut bytes[written..] } else { &mut spare[..] };
        match inflater.decompress(&stored[read..], out, FlushDecompress::None) {
            Ok(Status::StreamEnd) => break,
            Ok(Status::Ok) => {}
            Ok(Status::BufError) => return Err(damaged("deflate")),
            Err(error) => return Err(damaged("deflate").caused_by(error)),
        }
    }
    bytes.truncate(inflater.total_out() as usize);
    Ok(bytes)
}

fn lzw(mut stored: &[u8], size: usize) -> Result<Vec<u8>> {
    // Before TIFF 5.0 the codes ran from the low bit up, which the opening clear code shows.
    let mut decoder = match stored {
        [0, second, ..] if second & 1 == 1 => weezl::decode::Decoder::new(BitOrder::Lsb, 8),
        _ => weezl::decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8),
    };
    let (mut bytes, mut written) = (vec![0; size], 0);
    while written < size {
        let step = decoder.decode_bytes(stored, &mut bytes[written..]);
        stored = &stored[step.consumed_in..];
        written += step.consumed_out;
        match step.status {
            Ok(LzwStatus::Ok) => {}
            Err(error) if written < size => return Err(damaged("LZW").caused_by(error)),
            _ => break,
        }
    }
    bytes.truncate(written);
    Ok(bytes)
}

fn packbits(mut stored: &[u8], size: usize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(size);
    while bytes.len() < size {
        stored = match *stored {
            [128, ref rest @ ..] => rest,
            [code @ 129..=255, byte, ref rest @ ..] => {
                bytes.resize(bytes.len() + 257 - usize::from(code), byte);
                rest
            }
            [code @ 0..=127, ref rest @ ..] => {
                let (literal, rest) = rest.split_at(rest.len().min(usize::from(code) + 1));
                bytes.extend_from_slice(literal);
                rest
            }
            _ => break,
        };
    }
    bytes
}
