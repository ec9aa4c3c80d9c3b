//! The fields and key/value pairs of a header.

use std::collections::BTreeMap;
use std::str::FromStr;

use evm_core::internal::Hold;

use crate::base::{Error, Limits, Place, Result, limits};
use crate::raster::{Endian, Sample};
use crate::stream::Source;

#[derive(Default)]
pub(super) struct Header {
    /// The text and line of each field, by its name in lower case and without spaces.
    fields: BTreeMap<String, (String, u64)>,
    pub(super) pairs: BTreeMap<String, String>,
    /// The lines after `data file: LIST`.
    pub(super) listed: String,
    hold: Hold,
}

pub(super) fn recognise(head: &[u8]) -> bool {
    head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head).starts_with(b"NRRD00")
}

impl Header {
    pub(super) fn read(source: &mut Source, limits: &Limits) -> Result<Self> {
        if !recognise(source.head()) {
            let error =
                Error::malformed("this is not NRRD: it does not start with NRRD000 in ASCII");
            return Err(error.at(Place::Line(1)));
        }
        let mut end = source.head().iter().skip_while(|byte| !matches!(byte, b'\r' | b'\n'));
        if end.next() == Some(&b'\r') && end.find(|&&byte| byte != b'\r') != Some(&b'\n') {
            let error = Error::malformed("the lines end in CR alone, and NRRD needs LF or CRLF");
            return Err(error.at(Place::Line(1)));
        }
        source.line()?;
        let (mut header, mut number, mut listing) = (Self::default(), 1, false);
        while let Some(line) = source.line()?.filter(|line| !line.trim().is_empty()) {
            number += 1;
            limits::check("buffered_bytes", source.position().into(), limits.buffered_bytes)?;
            header.hold.grow_to(source.position() as usize + 100 * number as usize)?;
            let bad = |cause: String| Error::malformed(cause).at(Place::Line(number));
            if listing {
                header.listed.extend([line.trim(), "\n"]);
            } else if line.trim_start().starts_with('#') {
                continue;
            } else if let Some((key, value)) =
                line.split_once(":=").filter(|(key, _)| !key.contains(": "))
            {
                header.pairs.insert(key.to_owned(), unescaped(value));
            } else {
                let (name, text) = line
                    .split_once(':')
                    .ok_or_else(|| bad("the line is no `field: value`".into()))?;
                let key = name.replace(char::is_whitespace, "").to_ascii_lowercase();
                listing = key == "datafile" && text.split_whitespace().next() == Some("LIST");
                if header.fields.insert(key, (text.trim().to_owned(), number)).is_some() {
                    return Err(bad(format!("the field `{name}` stands twice")));
                }
            }
        }
        Ok(header)
    }

    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.fields.get(&name.replace(' ', "")).map(|(text, _)| text.as_str())
    }

    /// The error for a field that is missing or is not what it `should` be.
    pub(super) fn bad(&self, name: &str, should: &str) -> Error {
        match self.fields.get(&name.replace(' ', "")) {
            Some((text, line)) => {
                Error::malformed(format!("`{name}` should be {should}, not `{text}`"))
                    .at(Place::Line(*line))
            }
            None => Error::malformed(format!("the header has no `{name}`")),
        }
    }

    pub(super) fn number<T: FromStr>(&self, name: &str) -> Result<Option<T>> {
        self.get(name)
            .map(|text| text.parse().map_err(|_| self.bad(name, "a whole number")))
            .transpose()
    }

    /// A field of `count` words, each of which `parse` must take.
    pub(super) fn list<T>(
        &self,
        name: &str,
        count: usize,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Option<Vec<T>>> {
        let Some(text) = self.get(name) else { return Ok(None) };
        let list: Option<Vec<_>> = words(text).map(parse).collect();
        let list = list.filter(|list| list.len() == count);
        list.map(Some).ok_or_else(|| self.bad(name, &format!("{count} valid entries")))
    }

    /// Whether `axis` is known to run through channels or components, and not through space or time.
    pub(super) fn is_list(&self, axis: usize) -> bool {
        let word = |name| Some(words(self.get(name)?).nth(axis)?.to_ascii_lowercase());
        match word("kinds") {
            Some(kind) => !["domain", "space", "time", "none", "???"].contains(&&*kind),
            None => word("space directions").is_some_and(|direction| direction == "none"),
        }
    }

    pub(super) fn sizes(&self) -> Result<Vec<u64>> {
        let dimension = self.number::<usize>("dimension")?.filter(|&axes| axes > 0);
        let dimension = dimension.ok_or_else(|| self.bad("dimension", "positive"))?;
        let sizes =
            self.list("sizes", dimension, |word| word.parse().ok().filter(|&size| size > 0))?;
        sizes.ok_or_else(|| self.bad("sizes", "given"))
    }

    pub(super) fn sample(&self) -> Result<Sample> {
        let name = self.get("type").unwrap_or_default().replace(' ', "").to_ascii_lowercase();
        Ok(match name.trim_end_matches("_t") {
            "char" | "signedchar" | "int8" => Sample::I8,
            "uchar" | "unsignedchar" | "uint8" => Sample::U8,
            "short" | "shortint" | "signedshort" | "signedshortint" | "int16" => Sample::I16,
            "ushort" | "unsignedshort" | "unsignedshortint" | "uint16" => Sample::U16,
            "int" | "signedint" | "int32" => Sample::I32,
            "uint" | "unsignedint" | "uint32" => Sample::U32,
            "longlong" | "longlongint" | "signedlonglong" | "signedlonglongint" | "int64" => {
                Sample::I64
            }
            "ulonglong" | "unsignedlonglong" | "unsignedlonglongint" | "uint64" => Sample::U64,
            "float" => Sample::F32,
            "double" => Sample::F64,
            _ => return Err(self.bad("type", "an integer or floating-point type")),
        })
    }

    pub(super) fn endian(&self) -> Result<Endian> {
        match self.get("endian").map(str::to_ascii_lowercase).as_deref() {
            Some("little") => Ok(Endian::Little),
            Some("big") => Ok(Endian::Big),
            _ => Err(self.bad("endian", "little or big")),
        }
    }
}

/// The value of a pair, in which `\n` stands for a line end and `\\` for a backslash.
fn unescaped(value: &str) -> String {
    value.split(r"\\").map(|part| part.replace(r"\n", "\n")).collect::<Vec<_>>().join("\\")
}

/// Splits at spaces. A vector in brackets or a text in quotes is one word, without them.
pub(super) fn words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let start = text.trim_start();
        let split = match start.chars().next()? {
            '(' => start[1..].split_once(')'),
            '"' => start[1..].split_once('"'),
            _ => start.split_once(char::is_whitespace),
        };
        let word;
        (word, text) = split.unwrap_or((start, ""));
        Some(word)
    })
}
