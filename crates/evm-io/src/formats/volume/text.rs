//! Cells that are spelt out.

use std::str::FromStr;

use crate::base::{Error, Place, Result, Value};
use crate::raster::{Raster, Sample};
use crate::stream::{CHUNK, Source};

/// No number in a text is longer.
const LONGEST_NUMBER: usize = 512;

/// Pushes numbers as `sample`s, or else pairs of hexadecimal digits, which must make `bytes`.
pub(crate) fn push_text(
    source: &mut Source,
    sample: Option<Sample>,
    bytes: u64,
    raster: &mut Raster,
) -> Result<()> {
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
    count += cells.len() as u64;
    if count != bytes {
        let cause =
            format!("the text spells {count} bytes of cells, but the header declares {bytes}");
        return Err(Error::malformed(cause).at(Place::Byte(source.position())));
    }
    Ok(())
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
