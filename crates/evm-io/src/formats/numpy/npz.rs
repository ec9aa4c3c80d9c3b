//! NumPy's `.npz`: a ZIP archive of `.npy` files.

use std::io::{self, BufReader, Read, Seek, SeekFrom};

use flate2::bufread::DeflateDecoder;

use super::npy;
use crate::base::{Error, Hint, Limits, Model, Place, Reading, Result, limits, list};
use crate::formats::format::Format;
use crate::stream::{CHUNK, Seekable, Source};

pub(crate) const FORMAT: Format = Format {
    name: "NumPy archive",
    extensions: &["npz"],
    selectors: &["threshold", "label", "invert", "array"],
    // Spreadsheets are ZIP archives too.
    recognise: |head| head.starts_with(b"PK\x03\x04") && head.windows(4).any(|end| end == b".npy"),
    read: Some(read),
    ..Format::NOTHING
};

struct Member {
    name: String,
    is_encrypted: bool,
    method: u64,
    checksum: u32,
    /// Its size, its packed size and the offset of its local header.
    extent: [u64; 3],
}

fn read(source: Source, reading: &mut Reading) -> Result<Model> {
    let mut archive = source.into_storage()?;
    let members = directory(&mut *archive, &reading.options.limits)?;
    let wanted =
        reading.options.selection.array.as_deref().map(|name| name.trim_end_matches(".npy"));
    let choices = || members.iter().map(|member| member.name.clone()).collect::<Vec<_>>();
    let member = match (wanted, &members[..]) {
        (None, [only]) => only,
        (_, []) => return Err(Error::malformed("the archive holds no array")),
        (None, _) => {
            let cause = format!("the archive holds several arrays: {}", list(&choices()));
            let hint = Hint::Select { key: "array", choices: choices() };
            return Err(Error::selection(cause).with_hint(hint));
        }
        (Some(name), _) => members.iter().rfind(|member| member.name == name).ok_or_else(|| {
            Error::selection(format!("no array is named `{name}`"))
                .with_hint(Hint::Available { key: "array", choices: choices() })
        })?,
    };
    let array = open(archive, member, reading).and_then(|source| npy::read(source, reading));
    array.map_err(|error| error.at(Place::Part(format!("array {}", member.name))))
}

fn damaged() -> Error {
    Error::malformed("the archive is cut short or its directory is damaged")
}

fn number(bytes: &[u8], at: usize, width: usize) -> Result<u64> {
    let bytes = bytes.get(at..at + width).ok_or_else(damaged)?;
    Ok(bytes.iter().rfold(0, |number, &byte| number << 8 | u64::from(byte)))
}

/// Up to `count` bytes from `start`.
fn bytes_at(archive: &mut dyn Seekable, start: u64, count: u64) -> Result<Vec<u8>> {
    archive.seek(SeekFrom::Start(start)).map_err(|_| damaged())?;
    let mut bytes = Vec::new();
    archive.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn directory(archive: &mut dyn Seekable, limits: &Limits) -> Result<Vec<Member>> {
    // The end record may be followed by a comment of up to 64 KiB.
    let start = archive.seek(SeekFrom::End(0))?.saturating_sub(1 << 17);
    let tail = bytes_at(archive, start, 1 << 17)?;
    let end = tail
        .windows(22)
        .rposition(|record| record.starts_with(b"PK\x05\x06"))
        .ok_or_else(damaged)?;
    let (size, start) = if end >= 20 && tail[end - 20..].starts_with(b"PK\x06\x07") {
        let record = bytes_at(archive, number(&tail, end - 12, 8)?, 56)?;
        (number(&record, 40, 8)?, number(&record, 48, 8)?)
    } else {
        (number(&tail, end + 12, 4)?, number(&tail, end + 16, 4)?)
    };
    limits::check("buffered_bytes", size.into(), limits.buffered_bytes)?;
    let entries = bytes_at(archive, start, size)?;
    let (mut rest, mut members) = (&entries[..], Vec::new());
    while rest.starts_with(b"PK\x01\x02") {
        let name_end = 46 + number(rest, 28, 2)? as usize;
        let extra_end = name_end + number(rest, 30, 2)? as usize;
        let mut extra = rest.get(name_end..extra_end).ok_or_else(damaged)?;
        let mut extent = [number(rest, 24, 4)?, number(rest, 20, 4)?, number(rest, 42, 4)?];
        while extra.len() >= 4 {
            // ZIP64 lists the numbers that 32 bits could not hold.
            if number(extra, 0, 2)? == 1 {
                for (index, full) in extent.iter_mut().filter(|x| **x == 0xffff_ffff).enumerate() {
                    *full = number(extra, 4 + 8 * index, 8)?;
                }
            }
            extra = extra.get(4 + number(extra, 2, 2)? as usize..).unwrap_or_default();
        }
        if let Some(name) = String::from_utf8_lossy(&rest[46..name_end]).strip_suffix(".npy") {
            members.push(Member {
                name: name.to_owned(),
                is_encrypted: number(rest, 8, 2)? & 1 == 1,
                method: number(rest, 10, 2)?,
                checksum: number(rest, 16, 4)? as u32,
                extent,
            });
        }
        rest = rest.get(extra_end + number(rest, 32, 2)? as usize..).ok_or_else(damaged)?;
    }
    if rest.is_empty() { Ok(members) } else { Err(damaged()) }
}

fn open(mut archive: Box<dyn Seekable>, member: &Member, reading: &Reading) -> Result<Source> {
    let [size, packed_size, start] = member.extent;
    limits::check("unpacked_bytes", size.into(), reading.options.limits.unpacked_bytes)?;
    let local = bytes_at(&mut *archive, start, 30)?;
    if !local.starts_with(b"PK\x03\x04") {
        return Err(damaged());
    }
    archive.seek_relative((number(&local, 26, 2)? + number(&local, 28, 2)?) as i64)?;
    let packed = archive.take(packed_size);
    let bytes: Box<dyn Read + Send> = match (member.method, member.is_encrypted) {
        (0, false) => Box::new(packed),
        (8, false) => Box::new(DeflateDecoder::new(BufReader::with_capacity(CHUNK, packed))),
        _ => {
            return Err(Error::unsupported(
                "the array is encrypted, or packed by another method than deflate",
            ));
        }
    };
    let checked =
        Checked { bytes: bytes.take(size), hasher: Default::default(), checksum: member.checksum };
    Source::plain(checked, Some(size), reading.options)
}

/// Verifies the checksum as the last byte passes.
struct Checked {
    bytes: io::Take<Box<dyn Read + Send>>,
    hasher: crc32fast::Hasher,
    checksum: u32,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let damaged =
            |cause| io::Error::other(Error::malformed(format!("the array is damaged: {cause}")));
        let count = self.bytes.read(buffer).map_err(|error| damaged(error.to_string()))?;
        self.hasher.update(&buffer[..count]);
        if self.bytes.limit() == 0 && self.hasher.clone().finalize() != self.checksum {
            return Err(damaged("its checksum does not match".to_owned()));
        }
        Ok(count)
    }
}
