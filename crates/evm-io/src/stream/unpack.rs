//! Other compressions than gzip, unpacked on the fly by another crate's decoder.

use std::io::{self, BufReader, ErrorKind, Read};

use evm_core::internal::Hold;

use super::buffer::{CHUNK, Paced, Stream};
use super::gzip;
use crate::base::{Error, Place, Result, limits};

#[derive(Clone, Copy)]
pub(crate) enum Packing {
    #[cfg(feature = "bzip2")]
    Bzip2,
    /// Without a header or a checksum.
    Deflate,
    Zlib,
}

impl Packing {
    /// The most bytes that one packed byte can stand for.
    pub(super) fn max_ratio(self) -> u64 {
        match self {
            #[cfg(feature = "bzip2")]
            Self::Bzip2 => 1 << 22,
            Self::Deflate | Self::Zlib => gzip::MAX_RATIO,
        }
    }

    pub(super) fn unpack(self, packed: Stream, limit: u64) -> Result<Stream> {
        let packed = Paced(packed);
        let (name, memory, decoder): (_, _, Box<dyn Read>) = match self {
            // The largest block has 900,000 bytes, and undoing its sort takes four for each.
            #[cfg(feature = "bzip2")]
            Self::Bzip2 => {
                ("bzip2", 3_700_000, Box::new(bzip2::bufread::MultiBzDecoder::new(packed)))
            }
            Self::Deflate => ("deflate", 0, Box::new(flate2::bufread::DeflateDecoder::new(packed))),
            Self::Zlib => ("zlib", 0, Box::new(flate2::bufread::ZlibDecoder::new(packed))),
        };
        let unpacked = Unpacked { decoder, name, count: 0, limit, _hold: Hold::new(memory)? };
        Ok(Box::new(BufReader::with_capacity(CHUNK, unpacked)))
    }
}

struct Unpacked<'a> {
    decoder: Box<dyn Read + 'a>,
    name: &'static str,
    count: u64,
    limit: u64,
    _hold: Hold,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| {
            let fault = match error.kind() {
                ErrorKind::UnexpectedEof => "cut short",
                ErrorKind::InvalidInput | ErrorKind::InvalidData => "damaged",
                _ => return error,
            };
            let explained = Error::malformed(format!("the {} data is {fault}", self.name));
            io::Error::other(explained.caused_by(error).at(Place::Byte(self.count)))
        })?;
        self.count += count as u64;
        limits::check("unpacked_bytes", self.count.into(), self.limit).map_err(io::Error::other)?;
        Ok(count)
    }
}
