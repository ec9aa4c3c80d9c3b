//! Reads strips and tiles in order, and unpacks them on threads.

use std::sync::Arc;

use evm_core::internal::{checkpoint, par};

use super::codec::Codec;
use super::directory::Tiff;
use super::page::{Page, page_place};
use crate::base::work::Held;
use crate::base::{Error, ErrorKind, Progress, Result, limits};
use crate::raster::picture::{BAND_BYTES, bands_of, check_expansion};
use crate::raster::pixel::Band;

/// Pixel bytes that each thread gets at a time.
const SHARE_BYTES: u64 = 1 << 18;

/// No further band joins this many pixel bytes, however many threads there are.
const MAX_BATCH_BYTES: u64 = 1 << 26;

/// A job of fewer pixel bytes still takes about as much memory and time.
const LEAST_JOB_BYTES: u64 = 1 << 9;

pub(super) enum Pages {
    /// The offsets of their directories.
    Listed(Vec<u64>),
    /// Pages like the first, each `stride` bytes after the last.
    Contiguous { count: u64, stride: u64 },
}

impl Pages {
    /// The `count` pages of a file that has directories for only `listed` of them.
    pub(super) fn contiguous(tiff: &Tiff, first: &Page, count: u64, listed: usize) -> Result<Self> {
        if listed > 1 || first.codec != Codec::None || first.chunk_width != first.width {
            let cause = format!("the file describes {count} pages, but holds {listed}");
            return Err(Error::malformed(cause));
        }
        let stride = first.row_bytes().saturating_mul(first.height * first.planes);
        let what = format!("the stack of {count} pages");
        tiff.expect(first.offsets[0], u128::from(stride) * u128::from(count), &what)?;
        Ok(Self::Contiguous { count, stride })
    }

    fn count(&self) -> u64 {
        match self {
            Self::Listed(offsets) => offsets.len() as u64,
            Self::Contiguous { count, .. } => *count,
        }
    }
}

/// Rows that can be unpacked by themselves.
struct Job {
    page: Arc<Page>,
    page_index: u64,
    chunks: Vec<Option<Held<u8>>>,
    rows: u64,
}

pub(super) struct PageBands {
    tiff: Tiff,
    pages: Pages,
    page: Arc<Page>,
    page_index: u64,
    /// The next row of `page`.
    row: u64,
    /// Of the pages up to `page`.
    pixel_bytes: u128,
    ready: Box<dyn Iterator<Item = Result<Band>> + Send>,
    progress: Progress,
}

impl PageBands {
    pub(super) fn new(tiff: Tiff, first: Page, pages: Pages, progress: Progress) -> Self {
        let (page, ready) = (Arc::new(first), Box::new(std::iter::empty()));
        Self { tiff, pages, page, page_index: 0, row: 0, pixel_bytes: 0, ready, progress }
    }

    fn is_done(&self) -> bool {
        self.row == self.page.height && self.page_index + 1 == self.pages.count()
    }

    fn turn_page(&mut self) -> Result<()> {
        (self.page_index, self.row) = (self.page_index + 1, 0);
        if let Pages::Listed(offsets) = &self.pages {
            let directory = self.tiff.directory(offsets[self.page_index as usize])?;
            let page = Page::new(&mut self.tiff, &directory)?;
            let (own, wanted) = (page.pixel.sample, self.page.pixel.sample);
            if own != wanted {
                let cause = format!("the pixels are {own:?}, but earlier ones are {wanted:?}");
                return Err(Error::new(ErrorKind::Mismatch, cause));
            }
            self.page = Arc::new(page);
        }
        Ok(())
    }

    fn next_job(&mut self) -> Result<Job> {
        if self.row == self.page.height {
            self.turn_page()?;
        }
        let page = self.page.clone();
        if self.row == 0 {
            self.pixel_bytes += page.pixel_bytes();
            check_expansion(self.pixel_bytes, self.tiff.length)?;
        }
        let (down, skipped) = (self.row / page.chunk_height, self.row % page.chunk_height);
        let mut rows = (page.chunk_height - skipped).min(page.height - self.row);
        let (plain, row_bytes) = (page.codec == Codec::None, page.row_bytes());
        if plain {
            rows = rows.min((BAND_BYTES as u64).div_ceil(row_bytes));
        }
        let shift = match self.pages {
            Pages::Listed(_) => 0,
            Pages::Contiguous { stride, .. } => stride * self.page_index,
        };
        let mut chunks = Vec::new();
        let mut stored = 0;
        for position in 0..page.planes * page.across() {
            let (plane, column) = (position / page.across(), position % page.across());
            let index = ((plane * page.down() + down) * page.across() + column) as usize;
            let (mut offset, mut length) = (page.offsets[index], page.lengths[index]);
            if (offset, length) == (0, 0) {
                chunks.push(None);
                continue;
            }
            if plain {
                let before = skipped.saturating_mul(row_bytes);
                offset = offset.saturating_add(before).saturating_add(shift);
                length = length.saturating_sub(before).min(rows * row_bytes);
            }
            chunks.push(Some(self.tiff.bytes(offset, length, "a strip or tile")?));
            // Chunks may share their bytes, so the file's length does not bound the sum.
            stored += length;
            limits::check("buffered_bytes", stored.into(), self.tiff.limit)?;
        }
        self.row += rows;
        Ok(Job { page, page_index: self.page_index, chunks, rows })
    }

    /// Unpacks the next rows, and leaves them `ready`.
    fn next_batch(&mut self) -> Result<()> {
        let (mut jobs, mut size) = (Vec::new(), 0_u64);
        // A small file never asks for the threads, and so does not start them.
        let wants_more = |jobs: usize, size: u64| {
            size < SHARE_BYTES
                || size < MAX_BATCH_BYTES
                    && (jobs < par::threads() || size < SHARE_BYTES * par::threads() as u64)
        };
        while !self.is_done() && wants_more(jobs.len(), size) {
            let job = self.next_job().map_err(|error| error.at(page_place(self.page_index)))?;
            let pixels = job.rows * job.page.width;
            size = size.saturating_add(
                pixels.saturating_mul(job.page.pixel.bytes() as u64).max(LEAST_JOB_BYTES),
            );
            jobs.push(job);
        }
        let rows = |pages: u64| pages.saturating_mul(self.page.height);
        let done = rows(self.page_index).saturating_add(self.row);
        self.progress.report("decoding", done, Some(rows(self.pages.count())))?;
        let decode = |Job { page, page_index, chunks, rows }| {
            let bytes =
                page.decode(chunks, rows).map_err(|error| error.at(page_place(page_index)))?;
            checkpoint()?;
            Ok(bands_of(bytes, page.pixel.clone()))
        };
        let decoded: Vec<_> = match size < SHARE_BYTES {
            true => jobs.into_iter().map(decode).collect::<Result<_>>()?,
            false => par::map(jobs, decode).into_iter().collect::<Result<_>>()?,
        };
        self.ready = Box::new(decoded.into_iter().flatten());
        Ok(())
    }
}

impl Iterator for PageBands {
    type Item = Result<Band>;

    fn next(&mut self) -> Option<Self::Item> {
        self.ready.next().or_else(|| match self.is_done() {
            true => None,
            false => self.next_batch().err().map(Err).or_else(|| self.ready.next()),
        })
    }
}
