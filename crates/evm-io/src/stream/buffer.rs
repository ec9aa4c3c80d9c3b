//! Buffered bytes.

use std::io::{self, BufRead, Read, Seek, SeekFrom};

use evm_core::internal::checkpoint;

use crate::base::Error;

pub(super) type Stream<'a> = Box<dyn BufRead + 'a>;

/// Bytes read at a time: few system calls, and still within the second-level cache.
pub(crate) const CHUNK: usize = 1 << 17;

/// A checkpoint for code that speaks `io::Error`.
pub(crate) fn io_checkpoint() -> io::Result<()> {
    checkpoint().map_err(|error| io::Error::other(Error::from(error)))
}

/// Bytes with a checkpoint at each read, by which another crate's decoder can be stopped.
pub(crate) struct Paced<R>(pub(crate) R);

impl<R: Read> Read for Paced<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        io_checkpoint()?;
        let count = buffer.len().min(32 * CHUNK);
        self.0.read(&mut buffer[..count])
    }
}

impl<R: BufRead> BufRead for Paced<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        io_checkpoint()?;
        self.0.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.0.consume(count);
    }
}

impl<R: Seek> Seek for Paced<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}
