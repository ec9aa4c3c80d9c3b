//! A sheet of an Excel workbook, as the text of a table.

use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use evm_core::internal::{Hold, checkpoint};
use zip::ZipArchive;

use crate::base::work::{Held, every};
use crate::base::{Error, Hint, Limits, Model, Place, Reading, Result, WarningKind, limits, list};
use crate::formats::format::Format;
use crate::stream::{CHUNK, Source};

pub(crate) const FORMAT: Format = Format {
    name: "Excel workbook",
    extensions: &["xlsx", "xlsm"],
    selectors: &["columns", "boxes", "inclusive", "label-column", "sheet"],
    recognise: |head| head.starts_with(b"PK\x03\x04") && head.windows(3).any(|name| name == b"xl/"),
    read: Some(read),
    ..Format::NOTHING
};

/// The columns and rows of Excel's grid.
const MOST: [u32; 2] = [1 << 14, 1 << 20];

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

fn read(mut source: Source, reading: &mut Reading) -> Result<Model> {
    let (bytes, options) = (source.rest()?, reading.options);
    let _hold = hold_parts(&bytes, &options.limits)?;
    let mut book = Xlsx::new(Cursor::new(&bytes[..])).map_err(damaged)?;
    let sheets = book.sheets_metadata().to_vec();
    let mut choices: Vec<_> = sheets.iter().map(|sheet| sheet.name.clone()).collect();
    if let Some(name) = &options.selection.sheet {
        if !choices.contains(name) {
            let error = Error::selection(format!("no sheet is named `{name}`"));
            return Err(error.with_hint(Hint::Available { key: "sheet", choices }));
        }
        choices = vec![name.clone()];
    } else {
        choices.clear();
        for sheet in sheets {
            let is_shown =
                (sheet.typ, sheet.visible) == (SheetType::WorkSheet, SheetVisible::Visible);
            if is_shown && !cells_of(&mut book, &sheet.name, 1)?.0.is_empty() {
                choices.push(sheet.name);
            }
        }
    }
    let name = match &choices[..] {
        [] => return Err(Error::malformed("the workbook is empty")),
        [name] => name,
        _ => {
            let cause = format!("the workbook has {} sheets: {}", choices.len(), list(&choices));
            return Err(Error::selection(cause).with_hint(Hint::Select { key: "sheet", choices }));
        }
    };
    let (cells, is_uncalculated) = cells_of(&mut book, name, usize::MAX)?;
    let model = text_of(cells, &options.limits).and_then(|text| super::of_text(text, reading));
    let doubt = "every formula's saved result is 0 or missing, as when a script wrote it; \
                 a spreadsheet program calculates and saves them";
    if is_uncalculated {
        reading.warn(WarningKind::Assumed, doubt);
    }
    model
        .map_err(|error| if is_uncalculated { error.with_advice(doubt) } else { error })
        .map_err(|error| error.at(Place::Part(format!("sheet {name}"))))
}

fn damaged(error: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error::malformed(format!("the workbook is damaged: {error}")).caused_by(error)
}

/// Unpacks every part once to learn its true size, since the parser keeps some whole and has no limit.
fn hold_parts(bytes: &[u8], limits: &Limits) -> Result<Hold> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut buffer, mut total, mut hold) = (vec![0; CHUNK], 0, Hold::default());
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?;
        while let length @ 1.. = part.read(&mut buffer).map_err(damaged)? {
            total += length;
            limits::check("buffered_bytes", total as u128, limits.buffered_bytes)?;
            hold.grow_to(total)?;
            checkpoint()?;
        }
    }
    Ok(hold)
}

/// A cell that is not empty, by its row and its column.
type Cell = ((u32, u32), String);

/// The first cells of a sheet, up to `most`, and whether its formulas seem never to have run.
fn cells_of(book: &mut Book, sheet: &str, most: usize) -> Result<(Held<Cell>, bool)> {
    let (mut reader, mut cells) =
        (book.worksheet_cells_reader(sheet).map_err(damaged)?, Held::new());
    let (mut has_formula, mut has_result) = (false, false);
    for turn in 0.. {
        every(1 << 10, turn)?;
        let next = reader.next_cell_with_formula_metadata().map_err(damaged)?;
        let Some(cell) = next.filter(|_| cells.len() < most) else { break };
        if cell.formula.is_some() {
            has_formula = true;
            has_result |= !matches!(cell.value, DataRef::Empty | DataRef::Float(0.0));
        }
        // Names and numbers are short, and one long text may be shared by any number of cells.
        let plain = |text: &str| {
            let shown =
                text.chars().take(200).map(|c| if c.is_control() || c == '"' { ' ' } else { c });
            shown.collect::<String>()
        };
        let text = match &cell.value {
            DataRef::Empty => continue,
            DataRef::Int(number) => number.to_string(),
            DataRef::Float(number) => format!("{number:?}"),
            DataRef::String(text) => plain(text),
            DataRef::SharedString(text) => plain(text),
            DataRef::Bool(flag) => flag.to_string(),
            DataRef::Error(error) => error.to_string(),
            _ => "date".to_owned(),
        };
        cells.push((cell.pos, text))?;
    }
    Ok((cells, has_formula && !has_result))
}

/// A line for each row of the sheet, so that errors give its numbers, with tabs between the cells.
fn text_of(cells: Held<Cell>, limits: &Limits) -> Result<Held<u8>> {
    let is_within = |((row, column), _): &Cell| *column < MOST[0] && *row < MOST[1];
    if !cells.is_sorted_by(|a, b| a.0 < b.0) || !cells.iter().all(is_within) {
        return Err(Error::malformed("the cells are out of order, or beyond the sheet"));
    }
    let width = cells.iter().map(|((_, column), _)| *column as usize + 1).max().unwrap_or(0);
    let (mut text, mut line) = (Held::new(), 0);
    for row in cells.chunk_by(|a, b| a.0.0 == b.0.0) {
        let mut fields = vec![""; width];
        row.iter().for_each(|((_, column), field)| fields[*column as usize] = field);
        let gap = row[0].0.0 - std::mem::replace(&mut line, row[0].0.0 + 1);
        let lines = "\n".repeat(gap as usize) + &fields.join("\t") + "\n";
        limits::check("buffered_bytes", (text.len() + lines.len()) as u128, limits.buffered_bytes)?;
        text.reserve(lines.len())?;
        text.extend_from_slice(lines.as_bytes());
        checkpoint()?;
    }
    Ok(text)
}
