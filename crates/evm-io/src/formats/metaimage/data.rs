//! The files that hold the cells.

use std::io::BufRead;
use std::path::Path;

use super::header::Header;
use crate::base::{Error, Reading, Result};
use crate::formats::volume::series::Series;
use crate::formats::volume::text::push_text;
use crate::raster::Raster;
use crate::stream::{Packing, Source, gzip, is_gzip_name};

/// Pushes all `bytes` of the data, from after the header or from the files that it names.
pub(super) fn push_all(
    header: &Header,
    mut source: Source,
    bytes: u64,
    raster: &mut Raster,
    reading: &mut Reading,
) -> Result<()> {
    let field = header.get("ElementDataFile").unwrap_or_default();
    if field.eq_ignore_ascii_case("LOCAL") {
        return push(header, source, bytes, raster, reading);
    }
    let (folder, shape) = (reading.path.with_file_name(""), header.shape()?);
    let bad = |should: &str| header.bad("ElementDataFile", should);
    // The count of files, if each holds so many axes.
    let files = |axes: usize| shape[axes..].iter().product::<u64>();
    let mut push_file = |name: &str, count: u64| {
        let source = open(&folder.join(name), reading)?;
        push(header, source, bytes / count, raster, reading)
            .map_err(|error| error.in_file(&folder.join(name)))
    };
    let mut words = field.split_whitespace();
    if words.next() == Some("LIST") {
        let axes = words.next().map(|word| word.trim_end_matches(['D', 'd']).parse().ok());
        let axes = axes.unwrap_or(Some(shape.len() - 1)).filter(|&axes| axes <= shape.len());
        let count = files(axes.ok_or_else(|| bad("like `LIST` or `LIST 2D`"))?);
        let mut listed = 0;
        while let Some(line) = source.line()? {
            listed += u64::from(!line.trim().is_empty());
            if !line.trim().is_empty() && listed <= count {
                push_file(line.trim(), count)?;
            }
        }
        if listed != count {
            let cause = format!("the header lists {listed} files, but its sizes need {count}");
            return Err(Error::malformed(cause));
        }
        Ok(())
    } else if field.contains('%') && !folder.join(field).exists() {
        let series = series(field, files(shape.len() - 1));
        let fits = |count: &u64| (0..shape.len()).any(|axes| files(axes) == *count);
        let count = series.as_ref().and_then(Series::count).filter(fits);
        let (series, count) =
            series.zip(count).ok_or_else(|| bad("a pattern and numbers for one file a slice"))?;
        (0..count).try_for_each(|index| push_file(&series.name(index), count))
    } else if field.is_empty() {
        Err(bad("LOCAL, LIST or a name"))
    } else {
        push_file(field, 1)
    }
}

/// A pattern, which may hold spaces, and then perhaps a first number, a last one and a step.
fn series(mut field: &str, slices: u64) -> Option<Series<'_>> {
    let mut numbers = Vec::new();
    while let Some((rest, word)) = field.rsplit_once(char::is_whitespace)
        && let Ok(number) = word.parse::<i32>()
    {
        numbers.push(number);
        field = rest.trim_end();
    }
    let slices = i32::try_from(slices).ok()?;
    let range = match numbers[..] {
        [] => [1, slices, 1],
        [first] => [first, first.checked_add(slices - 1)?, 1],
        [last, first] => [first, last, 1],
        [step, last, first] => [first, last, step],
        _ => return None,
    };
    Series::new(field, range)
}

/// A data file, which may have been gzipped after the header was written.
fn open(path: &Path, reading: &Reading) -> Result<Source<'static>> {
    let gzipped = path.with_added_extension("gz");
    if !path.exists() && gzipped.is_file() {
        return Source::open(&gzipped, reading.options);
    }
    Source::open_companion(path, reading)
}

fn push(
    header: &Header,
    mut source: Source,
    bytes: u64,
    raster: &mut Raster,
    reading: &mut Reading,
) -> Result<()> {
    let is_text = header.flag("BinaryData")? == Some(false);
    let names_gzip = header.get("ElementDataFile").is_some_and(|name| is_gzip_name(name.as_ref()));
    let is_packed = header.flag("CompressedData")?.unwrap_or(false) && !is_text
        || names_gzip && gzip::recognise(source.head());
    let skip = match header.whole::<i64>("HeaderSize")?.unwrap_or(0) {
        0 => Some(0),
        -1 if is_packed || is_text => Some(0),
        -1 => source.remaining().map(|left| left.saturating_sub(bytes)),
        // It counts from the start of the file, even where the header is in that file.
        size => u64::try_from(size).ok().and_then(|size| size.checked_sub(source.position())),
    };
    let should = "the offset of the data, or -1 for a plain file";
    source.skip(skip.ok_or_else(|| header.bad("HeaderSize", should))?, "the header")?;
    if is_packed {
        // `CompressedDataSize` is wrong in real files, and the stream knows its own end.
        let is_gzip = source.fill_buf()?.first() == Some(&0x1f);
        source = if is_gzip { source.gunzip()? } else { source.unpack(Packing::Zlib)? };
    }
    if is_text {
        return push_text(&mut source, Some(header.sample()?), bytes, raster);
    }
    raster.push_rest(&mut source, bytes, reading)
}
