//! The images that one file holds, each a run of its pages.

use std::ops::Range;

use super::description::{attribute, text_of};
use super::directory::Tiff;
use crate::base::work::every;
use crate::base::{Error, Hint, Reading, Result, WarningKind};

/// The offset of a page's directory, and the page's width and height.
pub(super) type Listed = (u64, [u64; 2]);

pub(super) fn hint() -> Hint {
    Hint::Select { key: "series", choices: Vec::new() }
}

/// The pages of the selected series, and the text that describes them.
pub(super) fn select(
    tiff: &mut Tiff,
    pages: &[Listed],
    reading: &mut Reading,
) -> Result<(Range<usize>, String)> {
    let mut text =
        |page: usize| tiff.directory(pages[page].0).and_then(|directory| text_of(tiff, &directory));
    let (first, wanted) = (text(0)?, reading.options.selection.series);
    let missing = |series, count| {
        Error::selection(format!(
            "there is no series {series}: the file has {count}, numbered from 0"
        ))
    };
    if let Some(images) = ome_images(&first, pages.len()) {
        let several = || {
            Error::selection(format!("the file holds {} series", images.len())).with_hint(hint())
        };
        let series = wanted.ok_or_else(several)?;
        let (range, start) = images.get(series).ok_or_else(|| missing(series, images.len()))?;
        return Ok((range.clone(), first[*start..].to_owned()));
    }
    // tifffile describes each array that it adds to a file.
    let mut starts = vec![0];
    for page in 1..pages.len() {
        every(1 << 10, page)?;
        if pages[page].1 != pages[page - 1].1
            || first.starts_with('{') && text(page)?.starts_with("{\"shape\"")
        {
            starts.push(page);
        }
    }
    let Some(series) = wanted else {
        if starts.len() > 1 && pages.iter().all(|page| page.1 == pages[0].1) {
            let message =
                format!("its {} series are read as the slices of one stack", starts.len());
            reading.warn_with(WarningKind::Assumed, message, hint());
        }
        return Ok((0..pages.len(), first));
    };
    let start = *starts.get(series).ok_or_else(|| missing(series, starts.len()))?;
    Ok((start..starts.get(series + 1).copied().unwrap_or(pages.len()), text(start)?))
}

/// The pages of each image in OME-XML and the offset of its `Pixels`, if several share the `pages`.
fn ome_images(text: &str, pages: usize) -> Option<Vec<(Range<usize>, usize)>> {
    let is_opening = |at: &usize| {
        let start = text[..*at].rfind(['<', '/', ' ', '"']);
        start.is_some_and(|start| {
            text[start..].starts_with('<') && text[..*at].ends_with(['<', ':'])
        })
    };
    let starts: Vec<_> =
        text.match_indices("Pixels").map(|(at, _)| at).filter(is_opening).collect();
    let (mut images, mut next) = (Vec::new(), 0_usize);
    for (index, &start) in starts.iter().enumerate() {
        let element = &text[start..starts.get(index + 1).copied().unwrap_or(text.len())];
        let number = |rest: &str, key| attribute(rest, key)?.parse::<usize>().ok();
        let inner = |tag, key| element.split(tag).skip(1).filter_map(move |rest| number(rest, key));
        let mut sizes = ["SizeZ", "SizeT", "SizeC"].map(|key| number(element, key)).into_iter();
        let samples = inner("Channel", "SamplesPerPixel").next().unwrap_or(1);
        let count =
            sizes.try_fold(1_usize, |all, size| all.checked_mul(size?))?.checked_div(samples)?;
        let first = inner("TiffData", "IFD").min().unwrap_or(next);
        next = first.checked_add(count).filter(|&end| end <= pages && count > 0)?;
        images.push((first..next, start - 1));
    }
    // Images that lie in several files each count their pages from 0.
    let share = images.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start);
    (images.len() > 1 && share).then_some(images)
}
