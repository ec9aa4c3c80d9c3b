//! NumPy's `.npz`: a ZIP archive of `.npy` files.

use std::cell::RefCell;
use std::io::{self, BufReader, Read, Seek, SeekFrom};

use evm_core::internal::{Hold, checkpoint};
use zip::ZipArchive;
use zip::result::ZipError;

use super::npy;
use crate::base::{Error, Hint, Model, Place, Reading, Result, limits, list};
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

fn read(source: Source, reading: &mut Reading) -> Result<Model> {
    let directory = RefCell::new(Directory::default());
    let limit = reading.options.limits.buffered_bytes;
    let bytes = BufReader::with_capacity(CHUNK, source.into_storage()?);
    let bytes = ArchiveBytes { bytes, directory: &directory, limit };
    let archive = ZipArchive::new(bytes);
    // After an error, `zip` looks for another directory, and tells only that it found none.
    checkpoint()?;
    directory.borrow_mut().refusal.take().map_or(Ok(()), Err)?;
    directory.borrow_mut().is_read = true;
    let mut archive = archive.map_err(failure)?;
    let files = archive.file_names().collect::<Result<Vec<_>, _>>().map_err(failure)?;
    let wanted = reading.options.selection.array.as_deref();
    let (index, name) = choose(files.iter().map(|file| &**file), wanted)?;
    let mut array = || {
        let member = archive.by_index(index).map_err(failure)?;
        let size = member.size();
        limits::check("unpacked_bytes", size.into(), reading.options.limits.unpacked_bytes)?;
        let mut member = Member { bytes: member, left: size };
        let model = npy::read(Source::plain(&mut member, Some(size), reading.options)?, reading)?;
        // Only a read at the end verifies the checksum.
        Source::plain(member, None, &reading.options.without_progress())?.finish()?;
        Ok(model)
    };
    array().map_err(|error: Error| error.at(Place::Part(format!("array {name}"))))
}

/// The index and the name of the `wanted` array, or else of the only one.
fn choose<'a>(
    files: impl Iterator<Item = &'a str>,
    wanted: Option<&str>,
) -> Result<(usize, String)> {
    let array = |(index, file): (usize, &str)| Some((index, file.strip_suffix(".npy")?.to_owned()));
    let (indices, mut choices): (Vec<_>, Vec<_>) = files.enumerate().filter_map(array).unzip();
    let at = match (wanted.map(|name| name.trim_end_matches(".npy")), choices.len()) {
        (_, 0) => return Err(Error::malformed("the archive holds no array")),
        (None, 1) => 0,
        (None, _) => {
            let cause = format!("the archive holds several arrays: {}", list(&choices));
            return Err(Error::selection(cause).with_hint(Hint::Select { key: "array", choices }));
        }
        (Some(name), _) if let Some(at) = choices.iter().rposition(|one| one == name) => at,
        (Some(name), _) => {
            let error = Error::selection(format!("no array is named `{name}`"));
            return Err(error.with_hint(Hint::Available { key: "array", choices }));
        }
    };
    Ok((indices[at], choices.swap_remove(at)))
}

fn failure(error: ZipError) -> Error {
    match error {
        ZipError::Io(error) if !is_damage(&error) => return error.into(),
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => {
            Error::unsupported("the array is encrypted")
        }
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            Error::unsupported(error.to_string())
        }
        _ => Error::malformed("the archive is cut short or its directory is damaged"),
    }
    .caused_by(error)
}

fn is_damage(error: &io::Error) -> bool {
    use io::ErrorKind::*;
    matches!(error.kind(), InvalidData | InvalidInput | UnexpectedEof)
}

/// The directory is kept in memory, so what is read of it counts against the limits.
#[derive(Default)]
struct Directory {
    is_read: bool,
    bytes: u64,
    hold: Hold,
    refusal: Option<Error>,
}

struct ArchiveBytes<'a> {
    bytes: BufReader<Box<dyn Seekable>>,
    directory: &'a RefCell<Directory>,
    limit: u64,
}

impl Read for ArchiveBytes<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (count, mut directory) = (self.bytes.read(buffer)?, self.directory.borrow_mut());
        if !directory.is_read && directory.refusal.is_none() {
            directory.bytes += count as u64;
            // An entry takes several times its bytes.
            let kept = 4 * directory.bytes as usize;
            directory.refusal = limits::check("buffered_bytes", directory.bytes.into(), self.limit)
                .and_then(|()| Ok(directory.hold.grow_to(kept)?))
                .err();
        }
        if directory.refusal.is_some() { Err(io::ErrorKind::Other.into()) } else { Ok(count) }
    }
}

impl Seek for ArchiveBytes<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(to)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        self.bytes.stream_position()
    }
}

/// A member's bytes, whose faults are told as those of the array.
struct Member<R> {
    bytes: R,
    left: u64,
}

impl<R: Read> Read for Member<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer).and_then(|count| {
            let long = || io::Error::new(io::ErrorKind::InvalidData, "it is longer than declared");
            self.left = self.left.checked_sub(count as u64).ok_or_else(long)?;
            Ok(count)
        });
        count.map_err(|error| match is_damage(&error) {
            true => io::Error::other(
                Error::malformed(format!("the array is damaged: {error}")).caused_by(error),
            ),
            false => error,
        })
    }
}
