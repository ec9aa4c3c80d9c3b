//! Brings a table's bytes to one form, and cuts them into lines and fields.
//!
//! Numbers and separators are ASCII in UTF-8 and in every legacy code page, so only UTF-16 and
//! UTF-32 need decoding. Other bytes lie in titles and ignored columns and may stay as they are.

use std::borrow::Cow;

use evm_core::internal::Hold;

use crate::base::work::every;
use crate::base::{Error, Result};

/// The text without a byte-order mark, in UTF-8 or a code page.
pub(super) fn decode(bytes: &[u8]) -> Result<Cow<'_, [u8]>> {
    let head = &bytes[..bytes.len().min(256)];
    let mostly_zero = |parity| {
        4 * head.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count() > head.len()
    };
    let text = match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => return Ok(rest.into()),
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(Error::unsupported("this is a workbook or an archive, not text")
                .with_advice("save it as CSV or .xlsx"));
        }
        _ if mostly_zero(1) => utf16(bytes, u16::from_le_bytes),
        _ if mostly_zero(0) => utf16(bytes, u16::from_be_bytes),
        _ => return Ok(bytes.into()),
    };
    text.unwrap_or_else(|| Err(Error::malformed("the text is cut short within a character")))
}

type Decoded = Option<Result<Cow<'static, [u8]>>>;

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Decoded {
    let (units, []) = bytes.as_chunks() else { return None };
    Some(utf8(
        char::decode_utf16(units.iter().map(|&bytes| unit(bytes))).map(Result::ok),
        units.len(),
    ))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Decoded {
    let (units, []) = bytes.as_chunks() else { return None };
    Some(utf8(units.iter().map(|&bytes| char::from_u32(unit(bytes))), units.len()))
}

fn utf8(
    characters: impl Iterator<Item = Option<char>>,
    units: usize,
) -> Result<Cow<'static, [u8]>> {
    let (_hold, mut text) = (Hold::new(units)?, String::with_capacity(units));
    for (index, character) in characters.enumerate() {
        every(1 << 16, index)?;
        text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    Ok(text.into_bytes().into())
}

/// The offset after the line end at `at`: LF, CRLF or CR.
pub(super) fn after_line_end(text: &[u8], at: usize) -> usize {
    (at + if text[at..].starts_with(b"\r\n") { 2 } else { 1 }).min(text.len())
}

/// The line, counted from 1, that holds the byte at `offset`.
pub(super) fn line_number(text: &[u8], offset: usize) -> u64 {
    let ends_line =
        |at: &usize| text[*at] == b'\n' || (text[*at] == b'\r' && text.get(at + 1) != Some(&b'\n'));
    1 + (0..offset).filter(ends_line).count() as u64
}

/// Stands for any run of spaces and tabs.
pub(super) const BLANKS: u8 = b' ';

/// One row of the table, which quoted fields may spread over several lines.
#[derive(Default)]
pub(super) struct Row<'a> {
    /// Trimmed and unquoted.
    pub(super) fields: Vec<Cow<'a, str>>,
    /// Whether it starts with `#`.
    pub(super) is_comment: bool,
    pub(super) has_open_quote: bool,
    pub(super) start: usize,
    /// Where the next row starts.
    pub(super) end: usize,
}

impl<'a> Row<'a> {
    /// Becomes the row that starts at `start`.
    pub(super) fn read(&mut self, text: &'a [u8], start: usize, separator: u8) {
        let is_padding =
            |byte: u8| matches!(byte, b' ' | b'\t') && (separator == BLANKS || byte != separator);
        let find = |from: usize, wanted: &dyn Fn(u8) -> bool| {
            text[from..]
                .iter()
                .position(|&byte| wanted(byte))
                .map_or(text.len(), |length| from + length)
        };
        let skip_padding = |from| find(from, &|byte| !is_padding(byte));
        let ends_row = |at| matches!(text.get(at), None | Some(b'\n' | b'\r'));
        let mut at = skip_padding(start);
        self.fields.clear();
        (self.start, self.has_open_quote) = (start, false);
        self.is_comment = text.get(at) == Some(&b'#') && !is_failed_formula(&text[at + 1..]);
        loop {
            let mut quoted = None;
            if text.get(at) == Some(&b'"') && !self.is_comment {
                let mut close = find(at + 1, &|byte| byte == b'"');
                while text.get(close + 1) == Some(&b'"') {
                    close = find(close + 2, &|byte| byte == b'"');
                }
                if close < text.len() {
                    quoted = Some((at + 1, close));
                } else {
                    self.has_open_quote = true;
                }
            }
            let end = find(quoted.map_or(at, |(_, close)| close), &|byte| {
                matches!(byte, b'\n' | b'\r')
                    || byte == separator
                    || (separator == BLANKS && byte == b'\t')
            });
            let (from, to) =
                quoted.filter(|&(_, close)| skip_padding(close + 1) >= end).unwrap_or((at, end));
            let field = trimmed(&text[from..to]);
            let has_doubled = from > at && field.contains('"');
            self.fields.push(if has_doubled { field.replace("\"\"", "\"").into() } else { field });
            at = if separator == BLANKS { skip_padding(end) } else { end };
            if ends_row(at) {
                self.end = after_line_end(text, at);
                return;
            }
            if separator != BLANKS {
                at = skip_padding(at + 1);
            }
        }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.fields.iter().all(|field| field.is_empty())
    }

    /// The number of fields, not counting empty ones at the end.
    pub(super) fn width(&self) -> usize {
        self.fields.iter().rposition(|field| !field.is_empty()).map_or(0, |last| last + 1)
    }
}

/// Whether a spreadsheet's `#` stands for a value that it could not compute, as in `#DIV/0!`.
fn is_failed_formula(after_hash: &[u8]) -> bool {
    let word =
        after_hash.iter().take_while(|byte| matches!(byte, b'A'..=b'Z' | b'/' | b'0')).count();
    after_hash.starts_with(b"N/A")
        || (word >= 3 && matches!(after_hash.get(word), Some(b'!' | b'?')))
}

fn trimmed(field: &[u8]) -> Cow<'_, str> {
    // Joined files carry byte-order marks in the middle, and DOS ends a file with Ctrl-Z.
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}');
    match str::from_utf8(field) {
        Ok(text) => text.trim_matches(is_padding).into(),
        Err(_) => {
            let latin1: String = field.iter().map(|&byte| char::from(byte)).collect();
            latin1.trim_matches(is_padding).to_owned().into()
        }
    }
}
