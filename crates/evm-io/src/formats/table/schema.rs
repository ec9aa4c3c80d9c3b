//! Works out a table's separator, header and columns from its first rows.

use evm_core::internal::{Hold, bytes_of};

use super::number::Numeral;
use super::text::{BLANKS, Row, line_number};
use super::{names, number};
use crate::base::work::every;
use crate::base::{Error, Place, Result, limits};

/// In order of trust: a comma may be a decimal mark, and blanks may be padding.
const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', BLANKS];

/// Rows that are looked at, not counting blank ones and comments.
const SAMPLE: usize = 64;

const NAME_THE_COLUMNS: &str =
    "give the columns in the order min0, …, max0, …, or name them xmin, ymin, xmax, ymax";

/// How to read the rows.
pub(super) struct Schema {
    pub(super) separator: u8,
    /// Where the first box starts.
    pub(super) start: usize,
    /// The fields that a row has.
    pub(super) width: usize,
    /// The fields of all minima and then all maxima.
    pub(super) columns: Vec<usize>,
    /// What had to be guessed.
    pub(super) assumptions: Vec<String>,
}

impl Schema {
    pub(super) fn dimension(&self) -> usize {
        self.columns.len() / 2
    }
}

pub(super) fn detect(text: &[u8], line_limit: u64) -> Result<Schema> {
    let mut start = 0;
    let lines = text.split(|byte| matches!(byte, b'\n' | b'\r'));
    for line in lines.take(4 * SAMPLE) {
        limits::check("line_bytes", line.len() as u128, line_limit)
            .map_err(|error| error.at(Place::Line(line_number(text, start))))?;
        start += line.len() + 1;
    }
    let samples = SEPARATORS.iter().map(|&separator| FirstRows::new(text, separator));
    let samples = samples.collect::<Result<Vec<_>>>()?;
    let best = samples.iter().rev().max_by_key(|sample| sample.score()).unwrap_or(&samples[0]);
    // A comment may name the columns with other separators than the rows use.
    for sample in [best].into_iter().chain(&samples) {
        if let Some(schema) = best.named(sample)? {
            return Ok(schema);
        }
    }
    best.positional()
}

/// The first rows, as cut by one separator.
struct FirstRows<'a> {
    text: &'a [u8],
    separator: u8,
    rows: Vec<Row<'a>>,
    _hold: Hold,
}

fn numbers(row: &Row) -> usize {
    row.fields.iter().filter(|field| number::parse(field).is_some()).count()
}

/// Whether a row is meant as a box, even a faulty one, and not as a title or header.
fn is_data(row: &Row) -> bool {
    let (numbers, filled) =
        (numbers(row), row.fields.iter().filter(|field| !field.is_empty()).count());
    let starts_with_number = number::parse(&row.fields[0]).is_some();
    !row.is_comment && (2 * numbers > filled || (2 * numbers == filled && starts_with_number))
}

/// Whether a row is all numbers, but between other separators than the table's.
fn is_misseparated(row: &Row) -> bool {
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

    fn rows_from(&self, start: usize) -> impl Iterator<Item = &Row<'a>> {
        self.rows.iter().filter(move |row| row.start >= start && !row.is_comment)
    }

    fn line(&self, row: &Row) -> u64 {
        line_number(self.text, row.start)
    }

    /// The schema, if a row of `headers` above the first box names coordinates.
    fn named(&self, headers: &Self) -> Result<Option<Schema>> {
        let first_box = self.rows.iter().find(|row| is_data(row) && numbers(row) >= 2);
        let above =
            headers.rows.iter().filter(|row| first_box.is_none_or(|first| row.start < first.start));
        for header in above.rev() {
            let mut names: Vec<&str> =
                header.fields[..header.width()].iter().map(|name| &**name).collect();
            if headers.separator == BLANKS && names[0] == "#" {
                names.remove(0);
            }
            let below = || self.rows_from(header.end);
            let lines_up = |row: &Row| row.width() == names.len();
            let may_be_header = if header.is_comment {
                below().next().is_none_or(lines_up)
            } else {
                headers.separator == self.separator || first_box.is_none()
            };
            if !may_be_header {
                continue;
            }
            let found = names::coordinate_columns(&names)
                .map_err(|error| error.at(Place::Line(self.line(header))))?;
            // Prose such as `# min corner, max corner` holds a pair of names by chance.
            let Some(columns) =
                found.filter(|columns| !header.is_comment || columns.len() > 2 || names.len() == 2)
            else {
                continue;
            };
            // R and pandas leave the index column out of the header.
            let shift = usize::from(
                below().all(|row| row.width() == names.len() + 1) && is_index(below(), 1),
            );
            return Ok(Some(Schema {
                separator: self.separator,
                start: header.end,
                width: names.len() + shift,
                columns: columns.into_iter().map(|column| column + shift).collect(),
                assumptions: Vec::new(),
            }));
        }
        Ok(None)
    }

    fn positional(&self) -> Result<Schema> {
        let mut first = self
            .rows
            .iter()
            .position(|row| is_data(row) || is_misseparated(row))
            .ok_or_else(|| {
                let cause =
                    if self.rows.is_empty() { "the table is empty" } else { "no row holds a box" };
                Error::malformed(cause).with_advice(NAME_THE_COLUMNS)
            })?;
        let mut assumptions = Vec::new();
        let counts_up = |from: usize, row: &Row| {
            row.width() >= from + 2
                && row.fields[from..].iter().zip(0..).all(|(field, i)| *field == i.to_string())
        };
        let top = &self.rows[first];
        // pandas numbers columns that have no names.
        let next = (first + 1..self.rows.len()).find(|&index| !self.rows[index].is_comment);
        let below_numbers = next.filter(|_| top.fields[0].is_empty() && counts_up(1, top));
        let has_numbered_index = below_numbers.is_some();
        if let Some(index) = below_numbers {
            first = index;
        } else if top.width() > 2 && counts_up(0, top) {
            assumptions.push(format!(
                "line {} is read as a box, though it may number the columns",
                self.line(top)
            ));
        }
        let top = &self.rows[first];
        let rows = || self.rows_from(top.start);
        // The commonest width, so that a short first row is the one that gets the blame.
        let widths: Vec<_> = rows().map(Row::width).collect();
        let count = |width| widths.iter().filter(|&&other| other == width).count();
        let width = widths.iter().copied().max_by_key(|&width| (count(width), width)).unwrap_or(0);

        let header =
            self.rows[..first].last().filter(|row| row.width() == width && !row.is_comment);
        let is_used = |&column: &usize| {
            rows().any(|row| row.fields.get(column).is_some_and(|field| !field.is_empty()))
        };
        let mut columns: Vec<_> = (0..width).collect();
        // A spreadsheet's margin. One row alone cannot tell it from a missing number.
        if widths.len() > 1 {
            columns.retain(is_used);
        }
        let (count, index) = (columns.len(), columns.len() % 2);
        if count == 0 {
            return Err(Error::malformed("no row holds a box").with_advice(NAME_THE_COLUMNS));
        }
        if index == 1
            && (count == 1
                || columns[0] > 0
                || !is_index(rows(), if header.is_some() { 1 } else { 2 }))
        {
            let cause = format!(
                "the row has an odd number of fields, {count}, so it is short or has an unknown column"
            );
            return Err(Error::malformed(cause)
                .at(Place::Line(self.line(top)))
                .with_advice(NAME_THE_COLUMNS));
        }
        if let Some(header) = header.filter(|_| !has_numbered_index) {
            let line = self.line(header);
            if let Some(name) = header.fields.iter().find(|name| names::is_not_a_corner(name)) {
                let cause = format!("the column `{name}` is neither a minimum nor a maximum");
                return Err(Error::malformed(cause)
                    .at(Place::Line(line))
                    .with_advice(NAME_THE_COLUMNS));
            }
            if numbers(header) > 0 {
                let cause = "the row is neither a header nor a box: some fields are not numbers";
                return Err(Error::malformed(cause).at(Place::Line(line)));
            }
            assumptions.push(format!(
                "line {line} has no known names, so the columns are read as min0, …, max0, …"
            ));
        }
        if index == 1 && header.is_none() {
            assumptions.push("the first column is read as an index".to_owned());
        }
        columns.drain(..index);
        Ok(Schema { separator: self.separator, start: top.start, width, columns, assumptions })
    }
}

/// Whether the first fields are names, or at least `least` numbers that count up by one.
fn is_index<'a>(rows: impl Iterator<Item = &'a Row<'a>>, least: usize) -> bool {
    let firsts: Vec<_> = rows.map(|row| number::parse(&row.fields[0])).collect();
    let counts_up = firsts.windows(2).all(|pair| {
        matches!(pair, [Some(Numeral::Integer(a)), Some(Numeral::Integer(b))] if a.checked_add(1) == Some(*b))
    });
    firsts.iter().all(Option::is_none) || (counts_up && firsts.len() >= least)
}
