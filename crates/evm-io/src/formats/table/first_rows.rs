//! A table's first rows, as one separator cuts them.

use evm_core::internal::{Hold, bytes_of};

use super::number;
use super::text::{BLANKS, Row, line_number};
use crate::base::work::every;
use crate::base::{Place, Result, limits};

/// In order of trust: a comma may be a decimal mark, and blanks may be padding.
const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', BLANKS];

/// Rows that are looked at, not counting blank ones and comments.
const SAMPLE: usize = 64;

pub(super) struct FirstRows<'a> {
    text: &'a [u8],
    pub(super) separator: u8,
    pub(super) rows: Vec<Row<'a>>,
    _hold: Hold,
}

/// The first rows under each separator, the likeliest first.
pub(super) fn samples(text: &[u8], line_limit: u64) -> Result<Vec<FirstRows<'_>>> {
    let mut start = 0;
    let lines = text.split(|byte| matches!(byte, b'\n' | b'\r'));
    for line in lines.take(4 * SAMPLE) {
        limits::check("line_bytes", line.len() as u128, line_limit)
            .map_err(|error| error.at(Place::Line(line_number(text, start))))?;
        start += line.len() + 1;
    }
    let samples = SEPARATORS.iter().map(|&separator| FirstRows::new(text, separator));
    let mut samples = samples.collect::<Result<Vec<_>>>()?;
    let best = (0..samples.len()).rev().max_by_key(|&index| samples[index].score()).unwrap_or(0);
    // Our own header settles it, since names may hold numbers between other separators.
    let is_own = |sample: &FirstRows| {
        let names = sample.rows.first().map_or(&[][..], |row| &row.fields);
        names.first().is_some_and(|name| name == "min0")
            && names.iter().any(|name| name == "label")
            && sample.score() > 0
    };
    let best = samples.iter().position(is_own).unwrap_or(best);
    samples[..=best].rotate_right(1);
    Ok(samples)
}

/// The numbers of a row, those in a list such as `[1, 2]` too.
pub(super) fn numbers(row: &Row) -> usize {
    let count = |item: &str| usize::from(number::parse(item).is_some());
    let within = |field: &str| {
        number::list(field).map_or_else(|| count(field), |list| list.into_iter().map(count).sum())
    };
    row.fields.iter().map(|field| within(field)).sum()
}

/// Whether a row is meant as a box, even a faulty one, and not as a title or header.
pub(super) fn is_data(row: &Row) -> bool {
    let (numbers, filled) =
        (numbers(row), row.fields.iter().filter(|field| !field.is_empty()).count());
    let starts_with_number = number::parse(&row.fields[0]).is_some();
    !row.is_comment && (2 * numbers > filled || (2 * numbers == filled && starts_with_number))
}

/// Whether a row is all numbers, but between other separators than the table's.
pub(super) fn is_misseparated(row: &Row) -> bool {
    let pieces = row.fields.iter().flat_map(|field| field.split(SEPARATORS.map(char::from)));
    let pieces: Vec<_> = pieces.filter(|piece| !piece.is_empty()).collect();
    pieces.len() >= 2 && pieces.iter().all(|piece| number::parse(piece).is_some())
}

impl<'a> FirstRows<'a> {
    fn new(text: &'a [u8], separator: u8) -> Result<Self> {
        let (mut hold, mut bytes, mut seen) = (Hold::default(), 0, 0);
        let (mut rows, mut start, mut counted) = (Vec::new(), 0, 0);
        while start < text.len() && counted < SAMPLE {
            seen += 1;
            every(1 << 12, seen)?;
            let mut row = Row::default();
            row.read(text, start, separator);
            start = row.end;
            counted += usize::from(!row.is_blank() && !row.is_comment);
            if !row.is_blank() && (!row.is_comment || rows.len() < 16 * SAMPLE) {
                bytes += bytes_of(&row.fields);
                hold.grow_to(bytes)?;
                rows.push(row);
            }
        }
        Ok(Self { text, separator, rows, _hold: hold })
    }

    /// The rows that hold two numbers, which is the least for a box.
    fn score(&self) -> usize {
        self.rows.iter().filter(|row| !row.is_comment && numbers(row) >= 2).count()
    }

    pub(super) fn rows_from(&self, start: usize) -> impl Iterator<Item = &Row<'a>> {
        self.rows.iter().filter(move |row| row.start >= start && !row.is_comment)
    }

    pub(super) fn line(&self, row: &Row) -> u64 {
        line_number(self.text, row.start)
    }
}
