//! Reads the rows into coordinates, in parallel.

use std::ops::Range;

use evm_core::internal::{Hold, Pass, PointList, par};

use super::number::{self, Marks, NumberType, Numeral};
use super::schema::Schema;
use super::text::{BLANKS, Row, after_line_end, line_number};
use crate::base::{Boxes, Error, Hint, Place, Result, limits};

/// The least text, in bytes, that is worth a task of its own.
const TASK: usize = 1 << 18;

/// The bytes of text between two checkpoints.
const STRETCH: usize = 1 << 16;

/// The boxes of a stretch of text.
pub(super) struct ParsedRows {
    /// The ordinals of each box's low and then high corner.
    pub(super) corners: PointList,
    pub(super) hold: Hold,
    pub(super) kind: NumberType,
    /// Whole numbers that lose digits as floats.
    pub(super) rounded: usize,
    pub(super) marks: Marks,
    /// Boxes without content, which are left out.
    pub(super) flat: usize,
    /// Comments that would be boxes, if their `#` were the start of a name.
    pub(super) commented: usize,
    /// From the start of the first row to that of the row after the last.
    range: Range<usize>,
}

pub(super) fn read(text: &[u8], schema: &Schema, line_limit: u64) -> Result<ParsedRows> {
    let size = text.len().div_ceil(par::threads()).max(TASK);
    let mut tasks = Vec::new();
    let mut start = schema.start;
    while start < text.len() {
        let least = (start + size).min(text.len());
        let line = text[least..].iter().position(|byte| matches!(byte, b'\n' | b'\r'));
        let end = line.map_or(text.len(), |length| after_line_end(text, least + length));
        tasks.push(start..end);
        start = end;
    }
    let reader = Reader { text, schema, line_limit, pass: Pass::new("parsing", text.len() as u64) };
    let guesses = par::map(tasks.clone(), |task| reader.part(task, NumberType::Signed));
    let mut start = schema.start;
    let parts = tasks.into_iter().zip(guesses).map(|(task, guess)| {
        // A task that was cut within a quoted field started in the wrong place.
        let part = if task.start == start {
            guess
        } else {
            reader.part(start..task.end, NumberType::Signed)
        }?;
        start = part.range.end;
        Ok(part)
    });
    let mut parts = parts.collect::<Result<Vec<_>>>()?;
    while let Some(kind) = parts.iter().map(|part| part.kind).max()
        && parts.iter().any(|part| part.kind != kind)
    {
        let alike = |part: ParsedRows| {
            if part.kind == kind { Ok(part) } else { reader.part(part.range, kind) }
        };
        parts = par::map(parts, alike).into_iter().collect::<Result<_>>()?;
    }
    let mut parts = parts.into_iter();
    let first = parts.next().map_or_else(|| reader.part(start..start, NumberType::Signed), Ok)?;
    parts.try_fold(first, ParsedRows::joined)
}

impl ParsedRows {
    fn joined(mut self, later: Self) -> Result<Self> {
        self.hold_points(self.corners.len() + later.corners.len())?;
        self.corners.append(later.corners);
        self.marks.merge(later.marks);
        self.rounded += later.rounded;
        self.flat += later.flat;
        self.commented += later.commented;
        self.range.end = later.range.end;
        Ok(self)
    }

    /// Holds room for so many points. One large coordinate widens them all at once, so narrow ones
    /// count as half of that.
    fn hold_points(&mut self, points: usize) -> Result<()> {
        let (dims, bytes) = (self.corners.dims(), self.corners.bytes());
        let is_wide = bytes >= size_of::<i128>() * dims * self.corners.len().max(1);
        Ok(self.hold.grow_to(bytes.max(points * dims * if is_wide { 16 } else { 8 }))?)
    }

    #[inline]
    fn push(&mut self, ordinals: &[i128]) {
        let (minima, maxima) = ordinals.split_at(ordinals.len() / 2);
        self.corners.push(minima);
        self.corners.push(maxima);
    }
}

struct Reader<'a> {
    text: &'a [u8],
    schema: &'a Schema,
    line_limit: u64,
    pass: Pass,
}

impl Reader<'_> {
    /// Reads the rows that start within `range`, as the first kind from `kind` on that fits.
    fn part(&self, range: Range<usize>, kind: NumberType) -> Result<ParsedRows> {
        let schema = self.schema;
        let dimension = schema.dimension;

        let mut part = ParsedRows {
            corners: PointList::new(dimension),
            hold: Hold::default(),
            kind,
            rounded: 0,
            marks: Marks::default(),
            flat: 0,
            commented: 0,
            range: range.clone(),
        };
        let mut slots = vec![None; schema.width];
        for (slot, &column) in schema.columns.iter().enumerate() {
            slots[column] = Some(slot);
        }
        let may_be_plain = kind == NumberType::Signed
            && (schema.form, schema.is_inclusive) == (Boxes::Corners, false)
            && slots.iter().flatten().count() == 2 * dimension;
        let mut ordinals = vec![0; 2 * dimension];
        let (mut row, mut values) = (Row::default(), Vec::new());
        let (mut at, mut told) = (range.start, range.start);
        while at < range.end {
            if at - told >= STRETCH {
                // The first rows tell how many points to expect.
                let points = part.corners.len();
                let more = if told == range.start {
                    (range.end - at).div_ceil(at - told) * (points + points / 8)
                } else {
                    0
                };
                part.hold_points(points + more)?;
                part.corners.reserve(more);
                self.pass.advance((at - std::mem::replace(&mut told, at)) as u64)?;
            }
            if may_be_plain && let Some(end) = self.plain_row(at, &slots, &mut ordinals) {
                part.push(&ordinals);
                at = end;
                continue;
            }
            row.read(self.text, at, schema.separator);
            let place = |error: Error| error.at(Place::Line(line_number(self.text, at)));
            limits::check("line_bytes", (row.end - at) as u128, self.line_limit).map_err(place)?;
            if row.is_comment {
                part.commented +=
                    usize::from(self.general_row(&row, &mut values, &mut Marks::default()).is_ok());
            } else if !row.is_blank() {
                self.general_row(&row, &mut values, &mut part.marks).map_err(place)?;
                for (ordinal, &value) in ordinals.iter_mut().zip(&values) {
                    *ordinal = match value.ordinal(kind) {
                        Ok(ordinal) => ordinal,
                        Err(wider) => {
                            drop(part);
                            return self.part(range, wider);
                        }
                    };
                    part.rounded +=
                        usize::from(kind == NumberType::Real && value.is_rounded_as_real());
                }
                if has_content(&ordinals) {
                    part.push(&ordinals);
                } else {
                    part.flat += 1;
                }
            }
            at = row.end;
        }
        part.range.end = at;
        Ok(part)
    }

    /// The fast path: a sound box of plain integers. It leaves all else to the general one.
    #[inline]
    fn plain_row(
        &self,
        mut at: usize,
        slots: &[Option<usize>],
        ordinals: &mut [i128],
    ) -> Option<usize> {
        let (text, separator) = (self.text, self.schema.separator);
        for (column, slot) in slots.iter().enumerate() {
            if column > 0 {
                at += (text.get(at) == Some(&separator)).then_some(1)?;
            }
            while text.get(at) == Some(&b' ') {
                at += 1;
            }
            if let Some(slot) = *slot {
                let (integer, end) = number::plain_integer(text, at)?;
                (ordinals[slot], at) = (integer.into(), end);
            } else {
                let ends = |&byte: &u8| {
                    byte == separator || matches!(byte, b'\n' | b'\r' | b'\t' | b'"' | b'#')
                };
                let length = text[at..].iter().take(256).position(ends)?;
                at += (length > 0 || separator != BLANKS).then_some(length)?;
            }
        }
        let sound = matches!(text.get(at), Some(b'\n' | b'\r')) && has_content(ordinals);
        sound.then(|| after_line_end(text, at))
    }

    /// Reads any row into `values`.
    fn general_row(&self, row: &Row, values: &mut Vec<Numeral>, marks: &mut Marks) -> Result<()> {
        let (columns, width) = (&self.schema.columns, self.schema.width);
        if row.has_open_quote {
            return Err(Error::malformed("a quotation mark is never closed"));
        }
        if row.fields.len() < width || row.width() > width {
            let (count, fault) = if row.width() > width {
                (row.width(), "long")
            } else {
                (row.fields.len(), "short")
            };
            let plural = if count == 1 { "" } else { "s" };
            return Err(Error::malformed(format!(
                "the row is too {fault}: it has {count} field{plural}, not {width}"
            )));
        }
        values.clear();
        let mut push = |field: &str, column: usize| -> Result<()> {
            values.push(number::parse(field).ok_or_else(|| {
                let shown: String = field.chars().take(40).collect();
                Error::malformed(match column + 1 {
                    column if field.is_empty() => format!("column {column} is empty"),
                    column => format!("`{shown}` in column {column} is not a finite number"),
                })
            })?);
            marks.note(field, row.start);
            Ok(())
        };
        if let &[column] = &columns[..] {
            let count = 2 * self.schema.dimension;
            let list = number::list(&row.fields[column]).filter(|list| list.len() == count);
            let cause = || format!("column {} is no list of {count} numbers", column + 1);
            let list = list.ok_or_else(|| Error::malformed(cause()))?;
            list.into_iter().try_for_each(|item| push(item, column))?;
        } else {
            columns.iter().try_for_each(|&column| push(&row.fields[column], column))?;
        }
        self.make_corners(values)?;
        let (minima, maxima) = values.split_at(values.len() / 2);
        for (axis, (&min, &max)) in minima.iter().zip(maxima).enumerate() {
            if min.is_above(max) {
                let cause = format!(
                    "min {min} is above max {max} on axis {axis}; mind that a point or comma is \
                     read as decimal, and that columns without names are min0, …, max0, …"
                );
                return Err(Error::malformed(cause).with_hint(Hint::DescribeBoxes));
            }
        }
        Ok(())
    }

    /// Turns a row's two halves into its minima and maxima.
    fn make_corners(&self, values: &mut [Numeral]) -> Result<()> {
        let (firsts, seconds) = values.split_at_mut(self.schema.dimension);
        for (first, second) in firsts.iter_mut().zip(seconds) {
            let ends = match self.schema.form {
                Boxes::Corners if !self.schema.is_inclusive => return Ok(()),
                Boxes::Corners if matches!(second, Numeral::Real(_)) => {
                    return Err(Error::malformed(format!(
                        "the inclusive maximum {second} is no cell"
                    )));
                }
                Boxes::Corners => Some(*first).zip(second.moved(Numeral::Integer(1), 2)),
                _ if second.to_f64() < 0.0 => {
                    return Err(Error::malformed(format!("the size {second} is negative")));
                }
                Boxes::Size => Some(*first).zip(first.moved(*second, 2)),
                Boxes::Centre => first.moved(*second, -1).zip(first.moved(*second, 1)),
            };
            (*first, *second) =
                ends.ok_or_else(|| Error::unsupported("the box ends beyond every number"))?;
        }
        Ok(())
    }
}

#[inline]
fn has_content(ordinals: &[i128]) -> bool {
    let (minima, maxima) = ordinals.split_at(ordinals.len() / 2);
    minima.iter().zip(maxima).all(|(min, max)| min < max)
}
