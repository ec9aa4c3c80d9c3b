//! The bytes of an input, with gzip already unpacked.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read, Seek};
use std::path::Path;

use super::buffer::{CHUNK, Paced, Stream};
use super::gzip;
use super::unpack::Packing;
use crate::base::work::Held;
use crate::base::{Error, Limits, Place, Progress, ReadOptions, Reading, Result, limits};

/// Bytes that can be read in any order.
pub(crate) trait Seekable: Read + Seek + Send {}

impl<T: Read + Seek + Send> Seekable for T {}

/// Bytes that formats see to recognise a file.
const HEAD: u64 = 1024;

/// A stream that knows its position and, as far as it can, its length.
pub(crate) struct Source<'a> {
    stream: Stream<'a>,
    head: Vec<u8>,
    position: u64,
    length: Length,
    limits: Limits,
    /// The plain file that holds just these bytes, if there is one.
    file: Option<File>,
}

#[derive(Clone, Copy)]
enum Length {
    Exactly(u64),
    AtMost(u64),
}

impl<'a> Source<'a> {
    pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Self> {
        let open = || {
            let file = File::open(path)?;
            let metadata = file.metadata()?;
            let length = metadata.is_file().then_some(metadata.len());
            let source = Self::new(file.try_clone()?, length, options)?;
            Ok::<_, Error>(Self { file: source.remaining().and(Some(file)), ..source })
        };
        open().map_err(|error| error.in_file(path))
    }

    /// Opens a file that the one being read names, and leaves its bytes as they are.
    pub(crate) fn open_companion(path: &Path, reading: &Reading) -> Result<Self> {
        let open = || {
            let metadata = std::fs::metadata(path)?;
            if !metadata.is_file() {
                return Err(Error::malformed("this is not a plain file"));
            }
            Self::plain(File::open(path)?, Some(metadata.len()), reading.options)
        };
        let hint = || format!("{} keeps its data there", reading.path.display());
        open().map_err(|error| error.in_file(path).with_advice(hint()))
    }

    pub(crate) fn new(
        reader: impl Read + 'a,
        length: Option<u64>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let source = Self::plain(reader, length, options)?;
        if gzip::recognise(&source.head) { source.gunzip() } else { Ok(source) }
    }

    /// [`Self::new`] without unpacking gzip.
    pub(crate) fn plain(
        reader: impl Read + 'a,
        length: Option<u64>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let reader = Reporting { reader, done: 0, length, progress: options.progress.clone() };
        Self::peek(
            Box::new(BufReader::with_capacity(CHUNK, reader)),
            length.map_or(Length::AtMost(u64::MAX), Length::Exactly),
            options.limits.clone(),
        )
    }

    fn peek(mut stream: Stream<'a>, length: Length, limits: Limits) -> Result<Self> {
        let mut head = Vec::new();
        stream.by_ref().take(HEAD).read_to_end(&mut head)?;
        let stream = Box::new(Cursor::new(head.clone()).chain(stream));
        Ok(Self { stream, head, position: 0, length, limits, file: None })
    }

    /// Unpacks the rest of the stream. Positions count from here.
    pub(crate) fn gunzip(self) -> Result<Self> {
        let length = Length::AtMost(self.most_remaining().saturating_mul(gzip::MAX_RATIO));
        Self::peek(gzip::unpack(self.stream, self.limits.unpacked_bytes), length, self.limits)
    }

    /// [`Self::gunzip`] for another compression.
    pub(crate) fn unpack(self, packing: Packing) -> Result<Self> {
        let length = Length::AtMost(self.most_remaining().saturating_mul(packing.max_ratio()));
        Self::peek(packing.unpack(self.stream, self.limits.unpacked_bytes)?, length, self.limits)
    }

    /// The first kilobyte, or all of a shorter file.
    pub(crate) fn head(&self) -> &[u8] {
        &self.head
    }

    pub(crate) fn position(&self) -> u64 {
        self.position
    }

    /// The bytes that are left, if that is known without reading them.
    pub(crate) fn remaining(&self) -> Option<u64> {
        matches!(self.length, Length::Exactly(_)).then(|| self.most_remaining())
    }

    fn most_remaining(&self) -> u64 {
        let (Length::Exactly(length) | Length::AtMost(length)) = self.length;
        length.saturating_sub(self.position)
    }

    /// Refuses a declared size that the file cannot hold. Call it before allocating.
    pub(crate) fn expect(&self, bytes: u128, what: &str) -> Result<()> {
        let most = self.most_remaining();
        if bytes <= most.into() {
            return Ok(());
        }
        let bound = if matches!(self.length, Length::Exactly(_)) { "only" } else { "at most" };
        let cause =
            format!("the file is cut short: {what} needs {bytes} bytes, but {bound} {most} follow");
        Err(Error::malformed(cause).at(Place::Byte(self.position)))
    }

    /// Hands the next `count` bytes to `take`, in pieces of any size and without copying.
    pub(crate) fn stream(
        &mut self,
        count: u64,
        what: &str,
        mut take: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<()> {
        self.expect(count.into(), what)?;
        let mut left = count;
        while left > 0 {
            let buffer = self.fill_buf()?;
            let length = left.min(buffer.len() as u64) as usize;
            if length == 0 {
                let cause =
                    format!("the file is cut short: {what} lacks {left} of its {count} bytes");
                return Err(Error::malformed(cause).at(Place::Byte(self.position)));
            }
            take(&buffer[..length])?;
            self.consume(length);
            left -= length as u64;
        }
        Ok(())
    }

    /// The next `count` bytes. Memory grows with the bytes that arrive, not with `count`.
    pub(crate) fn bytes(&mut self, count: u64, what: &str) -> Result<Vec<u8>> {
        self.expect(count.into(), what)?;
        limits::check("buffered_bytes", count.into(), self.limits.buffered_bytes)?;
        let mut bytes = Held::with_capacity(count.min(CHUNK as u64) as usize)?;
        self.stream(count, what, |piece| {
            bytes.reserve(piece.len()).map(|()| bytes.extend_from_slice(piece))
        })?;
        Ok(bytes.into_inner())
    }

    /// The next line without its end, or `None` at the end of the file.
    pub(crate) fn line(&mut self) -> Result<Option<String>> {
        let (mut line, limit) = (Vec::new(), self.limits.line_bytes);
        let place = Place::Byte(self.position);
        self.take(limit.saturating_add(1)).read_until(b'\n', &mut line)?;
        limits::check("line_bytes", line.len() as u128, limit).map_err(|error| error.at(place))?;
        let text = || String::from_utf8_lossy(&line).trim_end_matches(['\n', '\r']).to_owned();
        Ok((!line.is_empty()).then(text))
    }

    /// Hands every byte that is left to `take`, whose errors get the byte's place.
    pub(crate) fn for_each_byte(&mut self, mut take: impl FnMut(u8) -> Result<()>) -> Result<()> {
        loop {
            let start = self.position;
            let buffer = self.fill_buf()?;
            for (&byte, at) in buffer.iter().zip(start..) {
                take(byte).map_err(|error| error.at(Place::Byte(at)))?;
            }
            match buffer.len() {
                0 => return Ok(()),
                length => self.consume(length),
            }
        }
    }

    pub(crate) fn skip(&mut self, count: u64, what: &str) -> Result<()> {
        self.stream(count, what, |_| Ok(()))
    }

    /// All that is left.
    pub(crate) fn rest(&mut self) -> Result<Held<u8>> {
        self.rest_checked(|_| Ok(()))
    }

    /// [`Self::rest`], but `check` sees each piece as it comes and may refuse it.
    pub(crate) fn rest_checked(
        &mut self,
        mut check: impl FnMut(&[u8]) -> Result<()>,
    ) -> Result<Held<u8>> {
        let (limit, known) = (self.limits.buffered_bytes, self.remaining().unwrap_or(0));
        limits::check("buffered_bytes", known.into(), limit)?;
        let mut bytes = Held::with_capacity(known as usize)?;
        loop {
            let start = bytes.len();
            if start == bytes.capacity() {
                let more = self.stream.fill_buf()?.len();
                bytes.reserve(more)?;
            }
            let room = (bytes.capacity() - start).min(16 * CHUNK);
            let count = self.stream.by_ref().take(room as u64).read_to_end(&mut bytes)?;
            if count == 0 {
                return Ok(bytes);
            }
            self.position += count as u64;
            check(&bytes[start..])?;
            limits::check("buffered_bytes", bytes.len() as u128, limit)?;
        }
    }

    /// All bytes of a source that has not been read yet. Only a plain file stays on the disk.
    pub(crate) fn into_storage(mut self) -> Result<Box<dyn Seekable>> {
        Ok(match self.file.take() {
            Some(file) => Box::new(Paced(file)),
            None => Box::new(Paced(Cursor::new(self.rest()?))),
        })
    }

    /// Reads to the end, where gzip keeps its checksum, and counts the bytes that were left.
    pub(crate) fn finish(&mut self) -> Result<u64> {
        match self.length {
            Length::Exactly(_) => Ok(self.most_remaining()),
            Length::AtMost(_) => Ok(io::copy(self, &mut io::sink())?),
        }
    }
}

impl Read for Source<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl BufRead for Source<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.stream.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.position += count as u64;
        self.stream.consume(count);
    }
}

struct Reporting<R> {
    reader: R,
    done: u64,
    length: Option<u64>,
    progress: Progress,
}

impl<R: Read> Read for Reporting<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.done += count as u64;
        self.progress.report("reading", self.done, self.length).map_err(io::Error::other)?;
        Ok(count)
    }
}
