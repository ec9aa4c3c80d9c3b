//! A mesh's points and triangles, encoded on threads.

use std::io::Write;

use evm_core::internal::{Hold, par};

use crate::base::{Result, Writing};

/// Records in one thread's task.
const TASK: usize = 1 << 14;

/// Writes a mesh's points and triangles, and reports how far it is.
pub(super) struct Records<'a> {
    out: &'a mut dyn Write,
    writing: &'a Writing<'a>,
    done: usize,
    total: usize,
}

impl<'a> Records<'a> {
    pub(super) fn new(out: &'a mut dyn Write, writing: &'a Writing, total: usize) -> Self {
        Self { out, writing, done: 0, total }
    }

    /// Writes `count` records in order. They are encoded on all threads.
    pub(super) fn write(
        &mut self,
        count: usize,
        encode: impl Fn(usize, &mut Vec<u8>) + Sync,
    ) -> Result<()> {
        let batch = TASK * par::threads();
        for start in (0..count).step_by(batch) {
            let end = count.min(start + batch);
            let pieces = par::map((start..end).step_by(TASK).collect(), |first| {
                let mut bytes = Vec::new();
                (first..end.min(first + TASK)).for_each(|index| encode(index, &mut bytes));
                bytes
            });
            let _hold = Hold::new(pieces.iter().map(Vec::capacity).sum())?;
            pieces.iter().try_for_each(|bytes| self.out.write_all(bytes))?;
            self.done += end - start;
            self.writing.options.progress.report(
                "writing",
                self.done as u64,
                Some(self.total as u64),
            )?;
        }
        Ok(())
    }
}
