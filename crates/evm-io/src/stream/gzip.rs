//! Gzip, unpacked on the fly.

use std::io::{self, BufRead, Read};
use std::mem;
use std::sync::mpsc::{Receiver, Sender, channel, sync_channel};

use evm_core::internal::Hold;
use flate2::bufread::GzDecoder;

use super::buffer::{CHUNK, Stream, io_checkpoint};
use super::crew::Helper;
use crate::base::{Error, Place, limits};

/// Whether a file starts as gzip does. All fixed bits count, since bare cells may start anyhow.
pub(crate) fn recognise(head: &[u8]) -> bool {
    matches!(head, [0x1f, 0x8b] | [0x1f, 0x8b, 8] | [0x1f, 0x8b, 8, ..0x20, ..])
}

/// Deflate cannot pack tighter than this.
pub(crate) const MAX_RATIO: u64 = 1032;

/// The unpacked bytes of `packed`, inflated ahead on another thread once there is one to spare.
///
/// Only the calling thread reads `packed`, which may thus be borrowed.
pub(super) fn unpack(packed: Stream, limit: u64) -> Stream {
    let decoder = GzDecoder::new(Feed::default());
    let members = Members { decoder, is_between: false, unpacked: 0, limit };
    let inflater = Inflater::Here(Box::new(members));
    Box::new(Unpacked { packed, inflater, chunk: vec![0; CHUNK], left: 0..0, ended: false })
}

/// Packed bytes that are handed over in pieces, of which an empty one is the last. It asks for the
/// next with `WouldBlock`, after which the decoder can go on.
#[derive(Default)]
struct Feed {
    piece: Vec<u8>,
    used: usize,
    ended: bool,
}

impl BufRead for Feed {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        match &self.piece[self.used..] {
            [] if !self.ended => Err(io::ErrorKind::WouldBlock.into()),
            rest => Ok(rest),
        }
    }

    fn consume(&mut self, count: usize) {
        self.used += count;
    }
}

impl Read for Feed {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, buffer)
    }
}

fn read_buffered(reader: &mut dyn BufRead, buffer: &mut [u8]) -> io::Result<usize> {
    let count = reader.fill_buf()?.read(buffer)?;
    reader.consume(count);
    Ok(count)
}

/// All members of a gzip file. Unlike `MultiGzDecoder`, it accepts the zero padding of tapes.
struct Members {
    decoder: GzDecoder<Feed>,
    is_between: bool,
    unpacked: u64,
    limit: u64,
}

impl Members {
    fn feed(&mut self, piece: Vec<u8>) {
        *self.decoder.get_mut() = Feed { ended: piece.is_empty(), piece, used: 0 };
    }

    fn inflate(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            while self.is_between {
                let feed = self.decoder.get_mut();
                match feed.fill_buf()?.first() {
                    None => return Ok(0),
                    Some(0) => feed.consume(1),
                    Some(_) => {
                        (self.decoder, self.is_between) = (GzDecoder::new(mem::take(feed)), false);
                    }
                }
            }
            let count = self.decoder.read(buffer).map_err(|error| self.explain(error))?;
            if count > 0 {
                self.unpacked += count as u64;
                limits::check("unpacked_bytes", self.unpacked.into(), self.limit)
                    .map_err(io::Error::other)?;
                return Ok(count);
            }
            self.is_between = true;
        }
    }

    fn explain(&self, error: io::Error) -> io::Error {
        let explained = match error.kind() {
            io::ErrorKind::WouldBlock => return error,
            io::ErrorKind::UnexpectedEof => Error::malformed("the gzip data is cut short"),
            _ => Error::malformed(format!("the gzip data is damaged: {error}")),
        };
        io::Error::other(explained.caused_by(error).at(Place::Byte(self.unpacked)))
    }
}

fn asks_for_more(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::WouldBlock
}

/// Bytes handed over at a time. Sparse data inflates so quickly that waking the reader for less
/// would take as long.
const AHEAD: usize = 4 * CHUNK;

/// All chunks and pieces that are on their way.
const AHEAD_BYTES: usize = 9 * AHEAD;

/// The ways to and from a thread that inflates. It ends soon after they are dropped, so it needs
/// no context: the reader has the checkpoints and holds the memory.
struct Ahead {
    pieces: Sender<Vec<u8>>,
    /// Each chunk with the count of its bytes.
    filled: Receiver<io::Result<(Vec<u8>, usize)>>,
    spent: Sender<Vec<u8>>,
    _hold: Hold,
}

impl Ahead {
    /// Also gives the way to hand the thread its work, unless there is no thread to have.
    fn spawn() -> Option<(Sender<Box<Members>>, Self)> {
        let helper = Helper::if_spare()?;
        // Speed must not take memory that the work may need. A refusal only leaves it to the caller.
        drop(Hold::new(8 * AHEAD_BYTES).ok()?);
        let _hold = Hold::new(AHEAD_BYTES).ok()?;
        let (work, given) = channel::<Box<Members>>();
        let (pieces, next) = channel();
        let (fill, filled) = sync_channel(6);
        let (spent, spare) = channel::<Vec<u8>>();
        let inflate = move || -> Option<()> {
            let (_helper, mut members, mut chunk) = (helper, given.recv().ok()?, Vec::new());
            loop {
                if chunk.is_empty() {
                    chunk = spare.try_recv().unwrap_or_default();
                    chunk.resize(AHEAD, 0);
                }
                let count = members.inflate(&mut chunk);
                let is_hungry = count.as_ref().is_err_and(asks_for_more);
                let goes_on = is_hungry || matches!(count, Ok(1..));
                fill.send(count.map(|count| (mem::take(&mut chunk), count))).ok()?;
                goes_on.then_some(())?;
                if is_hungry {
                    members.feed(next.recv().ok()?);
                }
            }
        };
        std::thread::Builder::new().name("evm-gzip".to_owned()).spawn(inflate).ok()?;
        Some((work, Self { pieces, filled, spent, _hold }))
    }
}

enum Inflater {
    Here(Box<Members>),
    Ahead(Ahead),
}

struct Unpacked<'a> {
    packed: Stream<'a>,
    inflater: Inflater,
    chunk: Vec<u8>,
    /// The part of `chunk` that is yet to be read.
    left: std::ops::Range<usize>,
    ended: bool,
}

// A send fails only once the thread has sent its last, which the next receipt tells.
impl Unpacked<'_> {
    fn feed(&mut self) -> io::Result<()> {
        let piece = self.packed.fill_buf()?.to_vec();
        self.packed.consume(piece.len());
        match &mut self.inflater {
            Inflater::Here(members) => members.feed(piece),
            Inflater::Ahead(ahead) => _ = ahead.pieces.send(piece),
        }
        Ok(())
    }

    fn look_for_help(&mut self) -> io::Result<()> {
        // A small file never asks for the threads, and so does not start them.
        if matches!(&self.inflater, Inflater::Here(members) if members.unpacked >= CHUNK as u64)
            && let Some((work, ahead)) = Ahead::spawn()
            && let Inflater::Here(members) =
                mem::replace(&mut self.inflater, Inflater::Ahead(ahead))
        {
            _ = work.send(members);
            // With these in stock, the thread need not wait for the pieces that it asks for.
            (0..4).try_for_each(|_| self.feed())?;
        }
        Ok(())
    }

    fn next_chunk(&mut self) -> io::Result<usize> {
        io_checkpoint()?;
        self.look_for_help()?;
        loop {
            let count = match &mut self.inflater {
                Inflater::Here(members) => members.inflate(&mut self.chunk),
                Inflater::Ahead(ahead) => {
                    let next =
                        ahead.filled.recv().map_err(|_| io::Error::other("unpacking stopped"))?;
                    next.map(|(chunk, count)| {
                        _ = ahead.spent.send(mem::replace(&mut self.chunk, chunk));
                        count
                    })
                }
            };
            match count {
                Err(error) if asks_for_more(&error) => self.feed()?,
                count => return count,
            }
        }
    }
}

impl BufRead for Unpacked<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.left.is_empty() && !self.ended {
            self.left = 0..self.next_chunk()?;
            self.ended = self.left.is_empty();
        }
        Ok(&self.chunk[self.left.clone()])
    }

    fn consume(&mut self, count: usize) {
        self.left.start += count;
    }
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, buffer)
    }
}
