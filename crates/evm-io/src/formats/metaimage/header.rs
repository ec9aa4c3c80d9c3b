//! The fields of a header.

use std::str::FromStr;

use crate::base::{Error, Limits, Place, Result, limits};
use crate::raster::Sample;
use crate::stream::Source;

/// The fields that bear on the cells or their place, each with its other names.
const FIELDS: &[&[&str]] = &[
    &["ObjectType"],
    &["NDims"],
    &["DimSize"],
    &["ElementType"],
    &["ElementNumberOfChannels"],
    &["ElementToIntensityFunctionSlope"],
    &["ElementToIntensityFunctionOffset"],
    &["BinaryData"],
    &["BinaryDataByteOrderMSB", "ElementByteOrderMSB"],
    &["CompressedData"],
    &["HeaderSize"],
    &["ElementSpacing"],
    &["ElementSize"],
    &["DistanceUnits"],
    &["Offset", "Position", "Origin", "ImagePosition"],
    &["TransformMatrix", "Rotation", "Orientation"],
    &["AnatomicalOrientation"],
    &["ElementDataFile"],
];

struct Field {
    name: &'static str,
    text: String,
    line: u64,
}

pub(super) struct Header(Vec<Field>);

fn split(line: &str) -> Option<(&str, &str)> {
    let (key, text) = line.trim_start_matches('\u{feff}').split_once(['=', ':'])?;
    Some((key.trim(), text.trim()))
}

pub(super) fn recognise(head: &[u8]) -> bool {
    let head = String::from_utf8_lossy(head);
    let has = |name| head.lines().filter_map(split).any(|(key, _)| key == name);
    has("NDims") && (has("DimSize") || has("ObjectType"))
}

/// Whether two texts differ only in letter case, spaces or the spelling of numbers.
fn agree(a: &str, b: &str) -> bool {
    let words = |text: &str| -> Vec<_> {
        let word = |word: &str| word.parse::<f64>().map_err(|_| word.to_ascii_lowercase());
        text.split_whitespace().map(word).collect()
    };
    words(a) == words(b)
}

impl Header {
    /// Reads up to `ElementDataFile`, which is always the last field.
    pub(super) fn read(source: &mut Source, limits: &Limits) -> Result<Self> {
        let mut header = Self(Vec::new());
        for line in 1.. {
            let Some(text) = source.line()? else { break };
            limits::check("buffered_bytes", source.position().into(), limits.buffered_bytes)?;
            let bad = |cause: String| Error::malformed(cause).at(Place::Line(line));
            let text = text.trim_start_matches('\u{feff}').trim();
            if text.is_empty() || text.starts_with(['#', '/']) {
                continue;
            }
            if text.contains('\r') {
                return Err(
                    bad("the lines end in CR alone, and MetaImage needs LF or CRLF".into()),
                );
            }
            let (key, text) =
                split(text).ok_or_else(|| bad("the line is no `Field = value`".into()))?;
            let is_it = |names: &&&[&str]| names.iter().any(|name| name.eq_ignore_ascii_case(key));
            let Some(name) = FIELDS.iter().find(is_it).map(|names| names[0]) else { continue };
            match header.get(name) {
                None => header.0.push(Field { name, text: text.to_owned(), line }),
                Some(first) if agree(first, text) => {}
                Some(first) => {
                    return Err(bad(format!(
                        "`{name}` is both `{first}` and, as `{key}`, `{text}`"
                    )));
                }
            }
            if name == "ElementDataFile" {
                return Ok(header);
            }
        }
        Err(header.bad("ElementDataFile", "given"))
    }

    fn field(&self, name: &str) -> Option<&Field> {
        self.0.iter().find(|field| field.name == name)
    }

    pub(super) fn get(&self, name: &str) -> Option<&str> {
        self.field(name).map(|field| &*field.text)
    }

    /// The error for a field that is missing or is not what it `should` be.
    pub(super) fn bad(&self, name: &str, should: &str) -> Error {
        match self.field(name) {
            Some(Field { text, line, .. }) => {
                Error::malformed(format!("`{name}` should be {should}, not `{text}`"))
                    .at(Place::Line(*line))
            }
            None => Error::malformed(format!("the header has no `{name}`")),
        }
    }

    pub(super) fn whole<T: FromStr>(&self, name: &str) -> Result<Option<T>> {
        let parse = |text: &str| text.parse().map_err(|_| self.bad(name, "a whole number"));
        self.get(name).map(parse).transpose()
    }

    /// A field of `count` finite numbers. Some locales make their writers put a decimal comma.
    pub(super) fn numbers(&self, name: &str, count: usize) -> Result<Option<Vec<f64>>> {
        let Some(text) = self.get(name) else { return Ok(None) };
        let number = |word: &str| {
            let word = word.trim_end_matches(',').replace(',', ".");
            word.parse::<f64>().ok().filter(|number| number.is_finite())
        };
        let list: Option<Vec<_>> = text.split_whitespace().map(number).collect();
        let list = list.filter(|list| list.len() == count);
        list.map(Some).ok_or_else(|| self.bad(name, &format!("{count} numbers")))
    }

    pub(super) fn flag(&self, name: &str) -> Result<Option<bool>> {
        let parse = |text: &str| match &*text.to_ascii_lowercase() {
            "true" | "t" | "1" => Ok(true),
            "false" | "f" | "0" => Ok(false),
            _ => Err(self.bad(name, "True or False")),
        };
        self.get(name).map(parse).transpose()
    }

    pub(super) fn shape(&self) -> Result<Vec<u64>> {
        if self.get("ObjectType").is_some_and(|kind| !kind.eq_ignore_ascii_case("Image")) {
            return Err(self.bad("ObjectType", "Image"));
        }
        let axes = self.whole::<usize>("NDims")?.ok_or_else(|| self.bad("NDims", "given"))?;
        let sizes = self.get("DimSize").unwrap_or_default().split_whitespace();
        let sizes: Option<Vec<_>> =
            sizes.map(|word| word.parse().ok().filter(|&size| size > 0)).collect();
        (sizes.filter(|sizes| sizes.len() == axes))
            .ok_or_else(|| self.bad("DimSize", &format!("{axes} positive whole numbers")))
    }

    pub(super) fn sample(&self) -> Result<Sample> {
        let name = self.get("ElementType").unwrap_or_default().to_ascii_uppercase();
        Ok(match name.trim_end_matches("_ARRAY") {
            "MET_CHAR" => Sample::I8,
            "MET_UCHAR" => Sample::U8,
            "MET_SHORT" => Sample::I16,
            "MET_USHORT" => Sample::U16,
            // MetaIO's long has four bytes on every system.
            "MET_INT" | "MET_LONG" => Sample::I32,
            "MET_UINT" | "MET_ULONG" => Sample::U32,
            "MET_LONG_LONG" => Sample::I64,
            "MET_ULONG_LONG" => Sample::U64,
            "MET_FLOAT" => Sample::F32,
            "MET_DOUBLE" => Sample::F64,
            _ => return Err(self.bad("ElementType", "a type of number, such as MET_UCHAR")),
        })
    }
}
