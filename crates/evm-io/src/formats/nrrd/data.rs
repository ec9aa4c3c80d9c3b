//! The encodings of the cells, and the files that hold them.

use super::header::Header;
use crate::base::{Reading, Result};
use crate::formats::volume::series::Series;
use crate::formats::volume::text::push_text;
use crate::raster::Raster;
use crate::stream::Source;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Raw,
    Gzip,
    Bzip2,
    Hex,
    Text,
}

pub(super) fn encoding(header: &Header) -> Result<Encoding> {
    match header.get("encoding").unwrap_or_default().to_ascii_lowercase().as_str() {
        "raw" => Ok(Encoding::Raw),
        "gzip" | "gz" => Ok(Encoding::Gzip),
        "hex" => Ok(Encoding::Hex),
        "ascii" | "text" | "txt" => Ok(Encoding::Text),
        "bzip2" | "bz2" => Ok(Encoding::Bzip2),
        _ => Err(header.bad("encoding", "raw, gzip, bzip2, hex or text")),
    }
}

/// Pushes all `bytes` of the data, from after the header or from the files that it names.
pub(super) fn push_all(
    header: &Header,
    source: Source,
    bytes: u64,
    raster: &mut Raster,
    reading: &mut Reading,
) -> Result<()> {
    let Some(field) = header.get("data file") else {
        return push(header, source, bytes, raster, reading);
    };
    let bad = || header.bad("data file", "files that share the data evenly");
    let (count, names): (u64, Box<dyn Iterator<Item = String>>) = if !header.listed.is_empty() {
        (header.listed.lines().count() as u64, Box::new(header.listed.lines().map(str::to_owned)))
    } else if let Some(series) = series(field) {
        let count = series.count().ok_or_else(bad)?;
        (count, Box::new((0..count).map(move |index| series.name(index))))
    } else {
        (1, Box::new([field.to_owned()].into_iter()))
    };
    if !bytes.is_multiple_of(count) {
        return Err(bad());
    }
    for name in names {
        let path = reading.path.with_file_name("").join(name);
        let source = Source::open_companion(&path, reading)?;
        push(header, source, bytes / count, raster, reading)
            .map_err(|error| error.in_file(&path))?;
    }
    Ok(())
}

fn series(field: &str) -> Option<Series<'_>> {
    let mut words = field.split_whitespace();
    let pattern = words.next()?;
    let mut number = || words.next()?.parse().ok();
    Series::new(pattern, [number()?, number()?, number()?])
}

fn push(
    header: &Header,
    mut source: Source,
    bytes: u64,
    raster: &mut Raster,
    reading: &mut Reading,
) -> Result<()> {
    let encoding = encoding(header)?;
    for _ in 0..header.number::<u64>("line skip")?.unwrap_or(0) {
        source.line()?.ok_or_else(|| header.bad("line skip", "within the file"))?;
    }
    source = match encoding {
        Encoding::Gzip => source.gunzip()?,
        #[cfg(feature = "bzip2")]
        Encoding::Bzip2 => source.unpack(crate::stream::Packing::Bzip2)?,
        #[cfg(not(feature = "bzip2"))]
        Encoding::Bzip2 => {
            return Err(crate::base::Error::unsupported("the data is packed with bzip2")
                .with_advice("turn on the feature `bzip2`, or save it with gzip"));
        }
        _ => source,
    };
    let skip = match (header.number::<i64>("byte skip")?.unwrap_or(0), source.remaining()) {
        (skip @ 0.., _) => skip as u64,
        (-1, Some(left)) if encoding == Encoding::Raw => left.saturating_sub(bytes),
        _ => return Err(header.bad("byte skip", "0 or more, or -1 for a raw file")),
    };
    source.skip(skip, "the byte skip")?;
    match encoding {
        Encoding::Raw | Encoding::Gzip | Encoding::Bzip2 => {
            raster.push_rest(&mut source, bytes, reading)
        }
        Encoding::Hex | Encoding::Text => {
            let sample = (encoding == Encoding::Text).then(|| header.sample()).transpose()?;
            push_text(&mut source, sample, bytes, raster)
        }
    }
}
