//! The encodings of the cells, and the files that hold them.

use std::str::FromStr;

use super::header::Header;
use crate::base::{Error, Place, Reading, Result, Value};
use crate::raster::{Raster, Sample};
use crate::stream::{CHUNK, Source};

/// No number in a text is longer.
const LONGEST_NUMBER: usize = 512;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Raw,
    Gzip,
    Hex,
    Text,
}

pub(super) fn encoding(header: &Header) -> Result<Encoding> {
    match header.get("encoding").unwrap_or_default().to_ascii_lowercase().as_str() {
        "raw" => Ok(Encoding::Raw),
        "gzip" | "gz" => Ok(Encoding::Gzip),
        "hex" => Ok(Encoding::Hex),
        "ascii" | "text" | "txt" => Ok(Encoding::Text),
        "bzip2" | "bz2" => Err(Error::unsupported("the data is packed with bzip2")
            .with_advice("save it with the encoding gzip or raw")),
        _ => Err(header.bad("encoding", "raw, gzip, hex or text")),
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
    } else if let Some(series) = Series::parse(field) {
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

/// Numbered files, as in `slice%03d.raw 1 40 1`.
struct Series<'a> {
    around: [&'a str; 2],
    width: u8,
    zeros: bool,
    range: [i64; 3],
}

impl<'a> Series<'a> {
    fn parse(field: &'a str) -> Option<Self> {
        let mut words = field.split_whitespace();
        let (before, rest) = words.next()?.split_once('%')?;
        let (width, after) = rest.split_once(['d', 'i', 'u'])?;
        let mut number = || words.next()?.parse::<i32>().ok().map(i64::from);
        Some(Self {
            around: [before, after],
            zeros: width.starts_with(['0', '.']),
            width: width.trim_start_matches('.').parse().unwrap_or(0),
            range: [number()?, number()?, number()?],
        })
    }

    fn count(&self) -> Option<u64> {
        let [first, last, step] = self.range;
        let distance = u64::try_from((last - first) * step.signum()).ok()?;
        Some(distance.checked_div(step.unsigned_abs())? + 1)
    }

    fn name(&self, index: u64) -> String {
        let ([before, after], width) = (self.around, usize::from(self.width));
        let number = self.range[0] + index as i64 * self.range[2];
        if self.zeros {
            format!("{before}{number:0width$}{after}")
        } else {
            format!("{before}{number:width$}{after}")
        }
    }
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
    if encoding == Encoding::Gzip {
        source = source.gunzip()?;
    }
    let skip = match (header.number::<i64>("byte skip")?.unwrap_or(0), source.remaining()) {
        (skip @ 0.., _) => skip as u64,
        (-1, Some(left)) if encoding == Encoding::Raw => left.saturating_sub(bytes),
        _ => return Err(header.bad("byte skip", "0 or more, or -1 for a raw file")),
    };
    source.skip(skip, "the byte skip")?;
    match encoding {
        Encoding::Raw | Encoding::Gzip => raster.push_rest(&mut source, bytes, reading),
        Encoding::Hex | Encoding::Text => {
            let sample = (encoding == Encoding::Text).then(|| header.sample()).transpose()?;
            match push_text(&mut source, sample, raster)? {
                found if found == bytes => Ok(()),
                found => {
                    let cause = format!(
                        "the text spells {found} bytes of cells, but the header declares {bytes}"
                    );
                    Err(Error::malformed(cause).at(Place::Byte(source.position())))
                }
            }
        }
    }
}

/// Pushes numbers as `sample`s, or else pairs of hexadecimal digits, and counts the bytes.
fn push_text(source: &mut Source, sample: Option<Sample>, raster: &mut Raster) -> Result<u64> {
    let (mut word, mut cells, mut count) = (String::new(), Vec::new(), 0);
    let mut take = |byte: u8| -> Result<()> {
        let is_gap = byte.is_ascii_whitespace() || byte == 0x0b;
        if !is_gap {
            word.push(byte.into());
        }
        let is_whole = if sample.is_some() { is_gap && !word.is_empty() } else { word.len() >= 2 };
        if is_whole || word.len() > LONGEST_NUMBER {
            let bits = match sample {
                Some(sample) => bits(word.trim_end_matches(','), sample),
                None => u64::from_str_radix(&word, 16).ok().filter(|_| !word.starts_with('+')),
            };
            let bits = bits.filter(|_| is_whole).ok_or_else(|| {
                Error::malformed(format!("`{word:.40}` is no value of the header's type"))
            })?;
            cells.extend_from_slice(&bits.to_le_bytes()[..sample.map_or(1, Sample::bytes)]);
            word.clear();
        }
        if cells.len() >= CHUNK {
            count += cells.len() as u64;
            raster.push(&std::mem::take(&mut cells))?;
        }
        Ok(())
    };
    source.for_each_byte(&mut take)?;
    take(b'\n').map_err(|error| error.at(Place::Byte(source.position())))?;
    raster.push(&cells)?;
    Ok(count + cells.len() as u64)
}

fn bits(word: &str, sample: Sample) -> Option<u64> {
    match (sample.integer_range(), sample) {
        (Some((min, max)), _) => {
            match word.parse().map(Value::Integer).ok().or_else(|| Value::parse_number(word))? {
                Value::Integer(value) if (min..=max).contains(&value) => Some(value as u64),
                _ => None,
            }
        }
        (None, Sample::F32) => Some(real::<f32>(word)?.to_bits().into()),
        (None, _) => Some(real::<f64>(word)?.to_bits()),
    }
}

/// C libraries spell the special values in many ways, so any word that contains one counts.
fn real<T: FromStr>(word: &str) -> Option<T> {
    word.parse().ok().or_else(|| {
        let word = word.to_ascii_lowercase();
        let name = ["nan", "inf"].into_iter().find(|name| word.contains(name))?;
        format!("{}{name}", if word.starts_with('-') { "-" } else { "" }).parse().ok()
    })
}
