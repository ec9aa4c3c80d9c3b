//! Buffered bytes.

use std::io::BufRead;

pub(super) type Stream<'a> = Box<dyn BufRead + 'a>;

/// Bytes read at a time: few system calls, and still within the second-level cache.
pub(crate) const CHUNK: usize = 1 << 17;
