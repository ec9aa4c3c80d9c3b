//! The type of the cells of a file without a header.

use std::fmt;
use std::str::FromStr;

use crate::base::error::Error;

/// The type and byte order of the cells of a headerless file.
///
/// It is written `uint8`, `int16` or `float32`, or for short `u8`, `i16` or `f32`, and is
/// little-endian unless `be` follows. After one of `<`, `>` and `|` it is NumPy's code, which
/// counts bytes.
///
/// ```
/// use evm_io::SampleType;
/// assert_eq!("uint16be".parse::<SampleType>()?, ">u2".parse()?);
/// assert_eq!("f32".parse::<SampleType>()?.to_string(), "float32");
/// # Ok::<(), evm_io::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SampleType {
    /// `u`, `i` or `f`.
    pub(crate) kind: char,
    pub(crate) bytes: u8,
    pub(crate) big_endian: bool,
}

impl SampleType {
    fn parse(text: &str) -> Option<Self> {
        let code = text.strip_prefix(['<', '>', '|']);
        let (name, big_endian) = match (code, text.strip_suffix("be")) {
            (Some(code), _) => (code, text.starts_with('>')),
            (None, Some(name)) => (name, true),
            (None, None) => {
                (text.strip_suffix("le").filter(|_| text != "double").unwrap_or(text), false)
            }
        };
        let name = match name.trim_end_matches(['-', '_']) {
            "bool" | "b1" | "byte" | "uchar" => "u1",
            "short" => "i2",
            "ushort" => "u2",
            "float" => "f4",
            "double" => "f8",
            name => name,
        };
        let (word, size) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
        let kind = match word {
            "u" | "uint" => 'u',
            "i" | "int" => 'i',
            "f" | "float" => 'f',
            _ => return None,
        };
        let bytes = match size.parse::<u8>().ok()? {
            8 if code.is_some() || word == "f" => 8,
            bytes @ (1 | 2 | 4) if word.len() == 1 => bytes,
            bits @ (8 | 16 | 32 | 64) if code.is_none() => bits / 8,
            _ => return None,
        };
        let big_endian = big_endian && bytes > 1;
        ((kind, bytes) != ('f', 1)).then_some(Self { kind, bytes, big_endian })
    }
}

impl FromStr for SampleType {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(&text.trim().to_ascii_lowercase()).ok_or_else(|| {
            Error::selection(format!("`{text}` is no type of cell")).with_advice(
                "the types are uint8 to uint64, int8 to int64 and float16 to float64, \
                 with `be` after them for big-endian",
            )
        })
    }
}

impl fmt::Display for SampleType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = match self.kind {
            'u' => "uint",
            'i' => "int",
            _ => "float",
        };
        write!(f, "{word}{}{}", 8 * self.bytes, if self.big_endian { "be" } else { "" })
    }
}
