//! Works out a table's separator, header and columns from its first rows.

use super::first_rows::{FirstRows, is_data, is_misseparated, numbers, samples};
use super::names::{self, Named};
use super::number::{self, Numeral};
use super::text::{BLANKS, Row};
use crate::base::{Boxes, Error, Hint, Place, Result, Selection};

/// How to read the rows.
#[derive(Clone, Default)]
pub(super) struct Schema {
    pub(super) separator: u8,
    /// Where the first box starts.
    pub(super) start: usize,
    /// The fields that a row has.
    pub(super) width: usize,
    /// The fields of a box's first half and then of its second, or the one that lists both.
    pub(super) columns: Vec<usize>,
    pub(super) dimension: usize,
    pub(super) form: Boxes,
    /// Whether a maximum is the last cell, and not one past it.
    pub(super) is_inclusive: bool,
    /// The name of each field, if there is a header.
    pub(super) names: Vec<String>,
    /// What had to be guessed.
    pub(super) assumptions: Vec<String>,
}

impl Schema {
    /// The field with this name, or with this number from 1.
    pub(super) fn column(&self, name: &str) -> Result<usize> {
        let numbered = || name.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < self.width);
        let named = self.names.iter().position(|own| own.eq_ignore_ascii_case(name));
        numbered().or(named).ok_or_else(|| no_column(name, self.names.clone()))
    }
}

fn no_column(name: &str, choices: Vec<String>) -> Error {
    let error = Error::selection(format!("the table has no column `{name}`"));
    if choices.is_empty() {
        error
    } else {
        error.with_hint(Hint::Available { key: "column", choices })
    }
}

/// The schema of `text`. `is_bed` is for a file whose format gives the columns.
pub(super) fn detect(
    text: &[u8],
    selection: &Selection,
    is_bed: bool,
    line_limit: u64,
) -> Result<Schema> {
    let samples = samples(text, line_limit)?;
    let best = &samples[0];
    let intervals = is_bed.then(|| ["2", "3"].map(String::from).to_vec());
    let mut schema = match selection.columns.as_ref().or(intervals.as_ref()) {
        Some(wanted) => {
            Schema { form: selection.boxes.unwrap_or_default(), ..best.chosen(wanted, &samples)? }
        }
        // A comment may name the columns with other separators than the rows use.
        None => match samples.iter().find_map(|headers| best.named(headers, selection).transpose())
        {
            Some(schema) => schema?,
            None => best.positional(selection.boxes)?,
        },
    };
    if is_bed && schema.names.is_empty() {
        schema.names = vec!["chrom".to_owned()];
    }
    let first = best.rows_from(schema.start).next();
    let count = match (&schema.columns[..], first) {
        (&[column], Some(row)) => row
            .fields
            .get(column)
            .and_then(|field| number::list(field))
            .map_or(1, |list| list.len()),
        ([_], None) => 4,
        (columns, _) => columns.len(),
    };
    schema.dimension = count / 2;
    schema.is_inclusive = selection.inclusive == Some(true);
    if count % 2 == 1 || count == 0 {
        Err(Error::selection(format!("a box has two numbers for each axis, not {count} in all")))
    } else if schema.is_inclusive && schema.form != Boxes::Corners {
        Err(Error::selection("only maxima can be inclusive, and the table has sizes"))
    } else {
        Ok(schema)
    }
}

impl<'a> FirstRows<'a> {
    /// Each row of `headers` that may name these rows' columns, the last first, as a schema that
    /// has no columns yet. `first` is the first box.
    fn headers<'b>(
        &'b self,
        headers: &'b Self,
        first: Option<&'b Row>,
    ) -> impl Iterator<Item = (&'b Row<'a>, Schema)> {
        let above = headers
            .rows
            .iter()
            .filter(move |row| first.is_none_or(|first| row.start < first.start));
        above.rev().filter_map(move |header| {
            let mut names: Vec<_> =
                header.fields[..header.width()].iter().map(|name| name.to_string()).collect();
            if headers.separator == BLANKS && names[0] == "#" {
                names.remove(0);
            } else if header.is_comment {
                names[0] = names[0].trim_start_matches(['#', ' ']).to_owned();
            }
            let below = || self.rows_from(header.end);
            let may_be_header = if header.is_comment {
                below().next().is_none_or(|row| row.width() == names.len())
            } else {
                headers.separator == self.separator || first.is_none()
            };
            // R and pandas leave the index column out of the header.
            if below().all(|row| row.width() == names.len() + 1) && is_index(below(), 1) {
                names.insert(0, String::new());
            }
            let (separator, start, width) = (self.separator, header.end, names.len());
            may_be_header
                .then(|| (header, Schema { separator, start, width, names, ..Schema::default() }))
        })
    }

    fn first_box(&self) -> Option<&Row<'a>> {
        self.rows.iter().find(|row| is_data(row) && numbers(row) >= 2)
    }

    /// The schema, if a row of `headers` above the first box names coordinates.
    fn named(&self, headers: &Self, selection: &Selection) -> Result<Option<Schema>> {
        for (header, mut schema) in self.headers(headers, self.first_box()) {
            let names: Vec<_> = schema.names.iter().map(String::as_str).collect();
            let fields = self.rows_from(header.end).take(1).flat_map(|row| &row.fields);
            let first: Vec<_> =
                fields.map(|field| number::parse(field).map(Numeral::to_f64)).collect();
            let here = |error: Error| error.at(Place::Line(self.line(header)));
            let found = names::coordinate_columns(&names, &first).map_err(here)?;
            // Prose such as `# min corner, max corner` holds a pair of names by chance.
            let is_sure =
                |found: &Named| !header.is_comment || found.columns.len() > 2 || names.len() == 2;
            let Some(Named { columns, form, mut passed_over }) = found.filter(is_sure) else {
                continue;
            };
            let listed = names::quoted(&names, &columns);
            let refusal = |cause| Err(here(Error::malformed(cause).with_hint(Hint::DescribeBoxes)));
            schema.form = match (form, selection.boxes) {
                (Some(form), Some(given)) if form != given => {
                    schema
                        .assumptions
                        .push(format!("{listed} are read as `{form}`, not `{given}`"));
                    form
                }
                (Some(form), _) | (_, Some(form)) => form,
                (None, None) if names[columns[0]].to_lowercase().contains("box") => {
                    return refusal(format!(
                        "{listed} may hold two corners, or a corner and a size"
                    ));
                }
                (None, None) => {
                    return refusal(format!(
                        "{listed} may hold a corner and a size, or the centre and a size"
                    ));
                }
            };
            passed_over.retain(|column| {
                !columns.contains(column) && matches!(first.get(*column), Some(Some(_)))
            });
            if !passed_over.is_empty() {
                let others = names::quoted(&names, &passed_over);
                schema
                    .assumptions
                    .push(format!("the boxes are {listed}, and {others} are not read as an axis"));
            }
            return Ok(Some(Schema { columns, ..schema }));
        }
        Ok(None)
    }

    /// The schema for the columns that the user has named, or numbered from 1.
    fn chosen(&self, wanted: &[String], samples: &[Self]) -> Result<Schema> {
        let complete = |schema: Schema| {
            let columns = wanted.iter().map(|name| schema.column(name)).collect::<Result<_>>()?;
            Ok(Schema { columns, ..schema })
        };
        let places: Option<Vec<_>> =
            wanted.iter().map(|name| name.parse::<usize>().ok()?.checked_sub(1)).collect();
        let Some(places) = places else {
            let headers = samples.iter().flat_map(|sample| self.headers(sample, self.first_box()));
            let mut tries = headers.map(|(_, schema)| complete(schema));
            let first = tries.next().unwrap_or_else(|| Err(no_column(&wanted[0], Vec::new())));
            return first.or_else(|error| tries.find(Result::is_ok).unwrap_or(Err(error)));
        };
        let holds_a_number = |row: &&Row| {
            let mut fields = places.iter().filter_map(|&place| row.fields.get(place));
            fields.any(|field| number::parse(field).is_some() || number::list(field).is_some())
                && !(row.fields[0].is_empty() && counts_up(1, row))
        };
        let first = self.rows_from(0).find(holds_a_number);
        let first =
            first.ok_or_else(|| Error::selection("no row has a number in these columns"))?;
        let width = self.rows_from(first.start).map(Row::width).max().unwrap_or(0);
        let header = self.headers(self, Some(first)).next().map(|(_, schema)| schema.names);
        let names = header.filter(|names| names.len() >= width).unwrap_or_default();
        let (separator, width) = (self.separator, width.max(names.len()));
        complete(Schema { separator, start: first.start, width, names, ..Schema::default() })
    }

    fn positional(&self, given: Option<Boxes>) -> Result<Schema> {
        let mut first = self
            .rows
            .iter()
            .position(|row| is_data(row) || is_misseparated(row))
            .ok_or_else(|| {
                let cause =
                    if self.rows.is_empty() { "the table is empty" } else { "no row holds a box" };
                Error::malformed(cause).with_hint(Hint::DescribeBoxes)
            })?;
        let mut assumptions = Vec::new();
        let top = &self.rows[first];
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
            return Err(Error::malformed("no row holds a box").with_hint(Hint::DescribeBoxes));
        }
        let has_index = is_index(rows(), if header.is_some() { 1 } else { 2 });
        let yolo = rows().map(yolo_box).collect::<Option<Vec<_>>>().filter(|_| header.is_none());
        let are_corners = yolo.iter().flatten().all(|[x, y, w, h]| x <= w && y <= h);
        let is_yolo = yolo.is_some()
            && given.map_or(!(has_index && are_corners), |form| form == Boxes::Centre);
        if index == 1 && (count == 1 || columns[0] > 0 || !has_index && !is_yolo) {
            let cause = format!(
                "the row has an odd number of fields, {count}, so it is short or has an unknown column"
            );
            return Err(Error::malformed(cause)
                .at(Place::Line(self.line(top)))
                .with_hint(Hint::DescribeBoxes));
        }
        if let Some(header) = header.filter(|_| !has_numbered_index) {
            let line = self.line(header);
            if let Some(name) =
                header.fields.iter().find(|name| given.is_none() && names::is_not_a_corner(name))
            {
                let cause = format!("the column `{name}` is neither a minimum nor a maximum");
                return Err(Error::malformed(cause)
                    .at(Place::Line(line))
                    .with_hint(Hint::DescribeBoxes));
            }
            if numbers(header) > 0 {
                let cause = "the row is neither a header nor a box: some fields are not numbers";
                return Err(Error::malformed(cause).at(Place::Line(line)));
            }
            assumptions.extend(given.is_none().then(|| {
                format!(
                    "line {line} has no known names, so the columns are read as min0, …, max0, …"
                )
            }));
        }
        if is_yolo && given.is_none() {
            assumptions
                .push("the rows are read as YOLO's: a class, the centre and the size".into());
        } else if index == 1 && header.is_none() && !is_yolo {
            assumptions.push("the first column is read as an index".to_owned());
        }
        columns.drain(..index);
        let form = if is_yolo { Boxes::Centre } else { given.unwrap_or_default() };
        let names =
            header.iter().flat_map(|row| &row.fields).map(|name| name.to_string()).collect();
        let (separator, start) = (self.separator, top.start);
        Ok(Schema {
            separator,
            start,
            width,
            columns,
            form,
            names,
            assumptions,
            ..Schema::default()
        })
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

/// Whether the fields from `from` on are 0, 1, 2 and so on, as pandas numbers nameless columns.
fn counts_up(from: usize, row: &Row) -> bool {
    row.width() >= from + 2
        && row.fields[from..].iter().zip(0..).all(|(field, i)| *field == i.to_string())
}

/// The centre and the size in a row of YOLO's: after a class, as shares of the picture.
fn yolo_box(row: &Row) -> Option<[f64; 4]> {
    let [class, shares @ ..] = &row.fields[..row.width()] else { return None };
    let share =
        |field| number::parse(field).map(Numeral::to_f64).filter(|x| (0.0..=1.0).contains(x));
    let shares: Vec<_> = shares.iter().map(|field| share(field)).collect::<Option<_>>()?;
    let is_like = class.parse::<u32>().is_ok() && shares.iter().any(|share| share.fract() != 0.0);
    shares.try_into().ok().filter(|_| is_like)
}
