//! Numbers as tables spell them.

use std::fmt;

use evm_core::CoordType;
use evm_core::internal::{ordinal, ordinal_from_real};

use crate::base::Value;

#[derive(Clone, Copy)]
pub(super) enum Numeral {
    Integer(i128),
    /// From 2^127 on, as the upper half of IPv6 addresses is.
    Large(u128),
    Real(f64),
}

/// The types that a table's numbers may need, in the order in which they are tried.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum NumberType {
    Signed,
    Unsigned,
    Real,
}

impl NumberType {
    pub(super) fn coord_type(self) -> CoordType {
        match self {
            Self::Signed => CoordType::I128,
            Self::Unsigned => CoordType::U128,
            Self::Real => CoordType::F64,
        }
    }
}

impl Numeral {
    /// Its ordinal as a number of `kind`, or else the next kind that may hold it.
    pub(super) fn ordinal(self, kind: NumberType) -> Result<i128, NumberType> {
        match (kind, self) {
            (NumberType::Real, _) => ordinal_from_real(self.to_f64()),
            (NumberType::Signed, Self::Integer(whole)) => Some(whole),
            (NumberType::Signed, Self::Large(_)) => return Err(NumberType::Unsigned),
            (NumberType::Unsigned, Self::Integer(whole)) => {
                u128::try_from(whole).ok().and_then(ordinal)
            }
            (NumberType::Unsigned, Self::Large(whole)) => ordinal(whole),
            (_, Self::Real(_)) => None,
        }
        .ok_or(NumberType::Real)
    }

    pub(super) fn is_above(self, other: Self) -> bool {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a > b,
            (Self::Large(a), Self::Large(b)) => a > b,
            (Self::Large(_), Self::Integer(_)) => true,
            _ => self.to_f64() > other.to_f64(),
        }
    }

    /// Whether it is a whole number that no float equals.
    pub(super) fn is_rounded_as_real(self) -> bool {
        let magnitude = match self {
            Self::Integer(whole) => whole.unsigned_abs(),
            Self::Large(whole) => whole,
            Self::Real(_) => 0,
        };
        magnitude.leading_zeros() + magnitude.trailing_zeros() < 128 - f64::MANTISSA_DIGITS
    }

    /// This plus `halves` halves of `size`, if that is finite. Fractions add as the decimals that
    /// they were written as, so that 0.1 + 0.2 meets a box that starts at 0.3.
    pub(super) fn moved(self, size: Self, halves: i8) -> Option<Self> {
        if let Self::Integer(size) = size
            && let Some(twice) = size.checked_mul(halves.into()).filter(|twice| twice % 2 == 0)
        {
            return match self {
                Self::Integer(at) => at.checked_add(twice / 2).map(Self::Integer).or_else(|| {
                    u128::try_from(at).ok()?.checked_add_signed(twice / 2).map(Self::Large)
                }),
                Self::Large(at) => parse(&at.checked_add_signed(twice / 2)?.to_string()),
                Self::Real(_) => self.moved(Self::Real(size as f64), halves),
            };
        }
        let places = |real: f64| real.to_string().split_once('.').map_or(0, |(_, rest)| rest.len());
        let (at, size) = (self.to_f64(), size.to_f64());
        let places = places(at).max(places(size) + 1);
        parse(&format!("{:.places$}", at + size * f64::from(halves) / 2.0))
    }

    pub(super) fn to_f64(self) -> f64 {
        match self {
            Self::Integer(whole) => whole as f64,
            Self::Large(whole) => whole as f64,
            Self::Real(real) => real,
        }
    }
}

impl fmt::Display for Numeral {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Integer(whole) => whole.fmt(f),
            Self::Large(whole) => whole.fmt(f),
            Self::Real(real) => Value::Real(real).fmt(f),
        }
    }
}

/// Reads a field, with a decimal point or comma.
pub(super) fn parse(field: &str) -> Option<Numeral> {
    const MINUS_SIGN: char = '\u{2212}';
    let value = Value::parse_number(field)
        .or_else(|| Value::parse_number(&field.replace(',', ".").replace(MINUS_SIGN, "-")))?;
    Some(match value.to_f64() {
        _ if let Value::Integer(whole) = value => Numeral::Integer(whole),
        real if real > 1e38 => field.parse().map_or(Numeral::Real(real), Numeral::Large),
        real => Numeral::Real(real),
    })
}

/// The items of a field such as `[1, 2]` or `(1 2)`.
pub(super) fn list(field: &str) -> Option<Vec<&str>> {
    let inside = field.strip_prefix(['[', '('])?.strip_suffix([']', ')'])?;
    Some(inside.split([',', ' ']).filter(|item| !item.is_empty()).collect())
}

/// Reads `-123` or `-123.00` of up to 18 digits at `at`, and gives the offset after it.
#[inline]
pub(super) fn plain_integer(text: &[u8], mut at: usize) -> Option<(i64, usize)> {
    let negative = text.get(at) == Some(&b'-');
    at += usize::from(negative);
    let (mut value, mut length) = leading_digits(text.get(at..).and_then(<[u8]>::first_chunk));
    if length % 8 == 0 {
        while let Some(digit @ b'0'..=b'9') = text.get(at + length) {
            value = value.wrapping_mul(10).wrapping_add((digit - b'0').into());
            length += 1;
        }
        if !(1..=18).contains(&length) {
            return None;
        }
    }
    at += length;
    // Three zeros might be thousands, which the general path decides.
    if text.get(at) == Some(&b'.') && !text[at..].starts_with(b".000") {
        at += 1 + text[at + 1..].iter().take_while(|&&byte| byte == b'0').count();
    }
    Some((if negative { -(value as i64) } else { value as i64 }, at))
}

/// The value and count of the digits that start eight bytes, without a branch for each.
#[inline]
fn leading_digits(bytes: Option<&[u8; 8]>) -> (u64, usize) {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let digits = bytes.map_or(0, |&bytes| u64::from_le_bytes(bytes)) ^ (EACH * u64::from(b'0'));
    let above_nine = (digits.wrapping_add(EACH * 0x76) | digits) & (EACH * 0x80);
    let length = above_nine.trailing_zeros() / 8;
    let digits = digits.unbounded_shl(64 - 8 * length);
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    ((fours * 10_000 + (fours >> 32)) & 0xffff_ffff, length as usize)
}

/// What a table's numbers tell about its points and commas. Offsets are those of rows.
#[derive(Default)]
pub(super) struct Marks {
    pub(super) point: Mark,
    pub(super) comma: Mark,
}

#[derive(Default)]
pub(super) struct Mark {
    /// The first number in which the mark can only be decimal.
    pub(super) decimal: Option<usize>,
    /// The first number, like `1,250`, in which it could also set off thousands.
    pub(super) ambiguous: Option<(usize, String)>,
}

impl Marks {
    pub(super) fn note(&mut self, field: &str, row: usize) {
        let Some(at) = field.bytes().position(|byte| matches!(byte, b'.' | b',')) else { return };
        let mark = if field.as_bytes()[at] == b'.' { &mut self.point } else { &mut self.comma };
        if mark.decimal.is_some() {
            return;
        }
        let whole = field[..at].trim_start_matches(|c: char| !c.is_ascii_digit());
        let fraction = &field[at + 1..];
        let grouped = matches!(whole.len(), 1..=3)
            && !whole.starts_with('0')
            && fraction.len() == 3
            && fraction.bytes().all(|byte| byte.is_ascii_digit());
        if grouped {
            mark.ambiguous.get_or_insert_with(|| (row, field.to_owned()));
        } else {
            mark.decimal = Some(row);
        }
    }

    pub(super) fn merge(&mut self, later: Self) {
        for (mark, later) in [(&mut self.point, later.point), (&mut self.comma, later.comma)] {
            mark.decimal = mark.decimal.or(later.decimal);
            mark.ambiguous = mark.ambiguous.take().or(later.ambiguous);
        }
    }
}
