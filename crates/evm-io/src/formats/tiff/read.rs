//! Finds a file's slices, and opens them as one picture.

use super::bands::{PageBands, Pages};
use super::description::Description;
use super::directory::{Tiff, tag};
use super::page::{Page, page_place};
use super::series::{self, Listed};
use crate::base::work::Held;
use crate::base::{Channels, Error, ErrorKind, Reading, Result, WarningKind};
use crate::raster::picture::Picture;
use crate::stream::Source;

/// The bits of `NewSubfileType` that mark a thumbnail or a mask.
const NOT_A_SLICE: u64 = 0b101;

pub(super) fn open(source: Source, reading: &mut Reading) -> Result<Picture> {
    let mut tiff = Tiff::open(source, reading)?;
    let on_first = |error: Error| error.at(page_place(0));
    let pages = slices(&mut tiff)?;
    let (range, text) = series::select(&mut tiff, &pages, reading)?;
    let offsets = of_one_size(&pages[range])?;
    let directory = tiff.directory(offsets[0])?;
    let first = Page::new(&mut tiff, &directory).map_err(on_first)?;
    let description = Description::new(&mut tiff, &directory, &first, offsets.len() as u64, &text)
        .map_err(on_first)?;
    let pixel = first.pixel.clone();
    let unused = pixel.channels - pixel.color.channels() - usize::from(pixel.alpha.is_some());
    let is_picked = reading.options.selection.channel.is_some();
    if unused > 0 && !is_picked {
        let message =
            format!("{unused} of the {} samples of each pixel were not read", pixel.channels);
        reading.warn_with(WarningKind::Lossy, message, Channels::hint());
    }
    match description.note {
        Some((note, Some(hint))) if !is_picked => {
            reading.warn_with(WarningKind::Assumed, note, hint)
        }
        Some((note, None)) => reading.warn(WarningKind::Assumed, note),
        _ => {}
    }
    reading.warn_of_missing_spacing(description.unspaced.iter().copied());
    let count = description.shape.iter().skip(2).product();
    let pages = if count == offsets.len() as u64 {
        Pages::Listed(offsets)
    } else {
        Pages::contiguous(&tiff, &first, count, offsets.len())?
    };
    let bands = PageBands::new(tiff, first, pages, reading.options.progress.clone());
    let Description { shape, grid, scaling, channel_axis, .. } = description;
    Ok(Picture { grid, scaling, channel_axis, ..Picture::new(shape, pixel, bands) })
}

/// The pages that hold slices. There is at least one.
fn slices(tiff: &mut Tiff) -> Result<Vec<Listed>> {
    let (mut seen, mut pages) = (hashbrown::HashSet::new(), Held::new());
    let (mut offset, mut room) = (tiff.first, tiff.length);
    while offset != 0 {
        let place = page_place(pages.len() as u64);
        if !seen.insert(offset) {
            return Err(Error::malformed("the pages form a loop").at(place));
        }
        let mut facts = || -> Result<_> {
            let directory = tiff.directory(offset)?;
            let overlap = || Error::malformed("the directories overlap");
            room = room.checked_sub(directory.size()).ok_or_else(overlap)?;
            let extra = tiff.number(&directory, tag::SUBFILE_TYPE)?.unwrap_or(0) & NOT_A_SLICE != 0;
            let size =
                [tiff.required(&directory, tag::WIDTH)?, tiff.required(&directory, tag::HEIGHT)?];
            Ok((extra, size, directory.next))
        };
        let (extra, size, next) = facts().map_err(|error| error.at(place))?;
        pages.push((offset, extra, size))?;
        offset = next;
    }
    if pages.iter().any(|&(_, extra, _)| !extra) {
        pages.retain(|&(_, extra, _)| !extra);
    }
    if pages.is_empty() {
        return Err(Error::malformed("the file has no page"));
    }
    Ok(pages.iter().map(|&(offset, _, size)| (offset, size)).collect())
}

/// The offsets of `pages`, which must all have one size.
fn of_one_size(pages: &[Listed]) -> Result<Vec<u64>> {
    if let Some(index) = pages.iter().position(|page| page.1 != pages[0].1) {
        let ([width, height], [first_width, first_height]) = (pages[index].1, pages[0].1);
        let cause =
            format!("the page is {width}×{height}, but the first is {first_width}×{first_height}");
        let error = Error::new(ErrorKind::Mismatch, cause).with_hint(series::hint());
        return Err(error.at(page_place(index as u64)));
    }
    Ok(pages.iter().map(|page| page.0).collect())
}
