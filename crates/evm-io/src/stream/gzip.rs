//! Gzip, unpacked on the fly.

use std::io::{self, BufRead, BufReader, Read};
use std::sync::mpsc::{Receiver, Sender, channel, sync_channel};

use evm_core::internal::par;
use flate2::bufread::GzDecoder;

use super::buffer::{CHUNK, Stream};
use crate::base::{Error, Place, limits};

/// Whether a file starts as gzip does. All fixed bits count, since bare cells may start anyhow.
pub(crate) fn recognise(head: &[u8]) -> bool {
    matches!(head, [0x1f, 0x8b] | [0x1f, 0x8b, 8] | [0x1f, 0x8b, 8, ..0x20, ..])
}

/// Deflate cannot pack tighter than this.
pub(crate) const MAX_RATIO: u64 = 1032;

/// The unpacked bytes of `packed`, inflated ahead on another thread where there is one to spare.
pub(crate) fn unpack(packed: Stream, limit: u64) -> Stream {
    let members = Members { decoder: Some(GzDecoder::new(packed)), unpacked: 0, limit };
    match (par::threads() > 1).then(ReadAhead::spawn).flatten() {
        Some((work, ahead)) => {
            // If the thread is gone, the first read says so.
            let _ = work.send(members);
            Box::new(ahead)
        }
        None => Box::new(BufReader::with_capacity(CHUNK, members)),
    }
}

/// All members of a gzip file. Unlike `MultiGzDecoder`, it accepts the zero padding of tapes.
struct Members {
    decoder: Option<GzDecoder<Stream>>,
    unpacked: u64,
    limit: u64,
}

impl Members {
    fn explain(&self, error: io::Error) -> io::Error {
        let explained = match error.kind() {
            io::ErrorKind::UnexpectedEof => Error::malformed("the gzip data is cut short"),
            io::ErrorKind::InvalidInput | io::ErrorKind::InvalidData => {
                Error::malformed(format!("the gzip data is damaged: {error}"))
            }
            _ => return error,
        };
        io::Error::other(explained.caused_by(error).at(Place::Byte(self.unpacked)))
    }
}

impl Read for Members {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(decoder) = self.decoder.as_mut().filter(|_| !buffer.is_empty()) {
            let count = decoder.read(buffer).map_err(|error| self.explain(error))?;
            if count > 0 {
                self.unpacked += count as u64;
                limits::check("unpacked_bytes", self.unpacked.into(), self.limit)
                    .map_err(io::Error::other)?;
                return Ok(count);
            }
            if let Some(mut rest) = self.decoder.take().map(GzDecoder::into_inner) {
                while rest.fill_buf()?.first() == Some(&0) {
                    rest.consume(1);
                }
                if !rest.fill_buf()?.is_empty() {
                    self.decoder = Some(GzDecoder::new(rest));
                }
            }
        }
        Ok(0)
    }
}

/// Bytes handed over at a time. Sparse data inflates so quickly that waking the reader for less
/// would take as long.
const AHEAD: usize = 4 * CHUNK;

/// A reader that a thread of its own fills, a few chunks ahead. An empty chunk marks the end.
struct ReadAhead {
    filled: Receiver<io::Result<Vec<u8>>>,
    spent: Sender<Vec<u8>>,
    chunk: Vec<u8>,
    used: usize,
    ended: bool,
}

impl ReadAhead {
    /// The reader and the way to give its thread the data, unless the system has no thread to give.
    fn spawn() -> Option<(Sender<Members>, Self)> {
        let (work, given) = channel::<Members>();
        let (fill, filled) = sync_channel(4);
        let (spent, spare) = channel::<Vec<u8>>();
        let thread = std::thread::Builder::new().spawn(move || {
            let Ok(mut reader) = given.recv() else { return };
            loop {
                let mut chunk = spare.try_recv().unwrap_or_default();
                chunk.resize(AHEAD, 0);
                let count = reader.read(&mut chunk);
                let last = !matches!(count, Ok(1..));
                let chunk = count.map(|count| {
                    chunk.truncate(count);
                    chunk
                });
                if fill.send(chunk).is_err() || last {
                    break;
                }
            }
        });
        thread
            .is_ok()
            .then(|| (work, Self { filled, spent, chunk: Vec::new(), used: 0, ended: false }))
    }
}

impl BufRead for ReadAhead {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.used == self.chunk.len() && !self.ended {
            let next = self.filled.recv().map_err(|_| io::Error::other("unpacking stopped"))??;
            self.ended = next.is_empty();
            self.used = 0;
            // The thread is gone after the last chunk, and needs no more buffers then.
            let _ = self.spent.send(std::mem::replace(&mut self.chunk, next));
        }
        Ok(&self.chunk[self.used..])
    }

    fn consume(&mut self, count: usize) {
        self.used += count;
    }
}

impl Read for ReadAhead {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
