//! How one cell's value is stored.

use crate::base::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Endian {
    Little,
    Big,
}

impl Endian {
    /// The `W` bytes at `offset`, in little-endian order.
    pub(crate) fn field<const W: usize>(self, bytes: &[u8], offset: usize) -> [u8; W] {
        std::array::from_fn(|i| bytes[offset + if self == Self::Big { W - 1 - i } else { i }])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sample {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    U64,
    I64,
    F16,
    F32,
    F64,
    /// The 80-bit float of x86, padded to 12 bytes.
    F80In12,
    /// The same, padded to 16 bytes.
    F80In16,
    /// A colour, which counts as its grey unless a colour is asked for.
    Rgb,
    /// A colour and a fourth byte that is passed over.
    Rgba,
}

impl Sample {
    pub(crate) fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 | Self::F16 => 2,
            Self::Rgb => 3,
            Self::U32 | Self::I32 | Self::F32 | Self::Rgba => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
            Self::F80In12 => 12,
            Self::F80In16 => 16,
        }
    }

    /// NumPy's letter for it: `i` if signed, `f` for a float and else `u`.
    pub(crate) fn kind(self) -> char {
        match self.integer_range() {
            Some((..0, _)) => 'i',
            None if !self.is_color() => 'f',
            _ => 'u',
        }
    }

    pub(crate) fn is_color(self) -> bool {
        matches!(self, Self::Rgb | Self::Rgba)
    }

    /// The value of the little-endian sample that `bytes` start with.
    pub(super) fn decode(self, bytes: &[u8; 16]) -> Value {
        fn start<const W: usize>(bytes: &[u8]) -> [u8; W] {
            Endian::Little.field(bytes, 0)
        }
        match self {
            Self::U8 => Value::Integer(bytes[0].into()),
            Self::I8 => Value::Integer(bytes[0].cast_signed().into()),
            Self::U16 => Value::Integer(u16::from_le_bytes(start(bytes)).into()),
            Self::I16 => Value::Integer(i16::from_le_bytes(start(bytes)).into()),
            Self::U32 => Value::Integer(u32::from_le_bytes(start(bytes)).into()),
            Self::I32 => Value::Integer(i32::from_le_bytes(start(bytes)).into()),
            Self::U64 => Value::Integer(u64::from_le_bytes(start(bytes)).into()),
            Self::I64 => Value::Integer(i64::from_le_bytes(start(bytes)).into()),
            Self::F16 => Value::Real(half(start(bytes))),
            Self::F32 => Value::Real(f32::from_le_bytes(start(bytes)).into()),
            Self::F64 => Value::Real(f64::from_le_bytes(start(bytes))),
            Self::F80In12 | Self::F80In16 => Value::Real(extended(*bytes)),
            Self::Rgb | Self::Rgba => Value::Color(start(bytes)),
        }
    }

    /// The least and greatest value of an integer type.
    pub(crate) fn integer_range(self) -> Option<(i128, i128)> {
        let values = 1_i128 << (8 * self.bytes().min(8));
        match self {
            Self::U8 | Self::U16 | Self::U32 | Self::U64 => Some((0, values - 1)),
            Self::I8 | Self::I16 | Self::I32 | Self::I64 => Some((-values / 2, values / 2 - 1)),
            _ => None,
        }
    }
}

/// The file's own map from stored to meant values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Scaling {
    pub(crate) slope: f64,
    pub(crate) intercept: f64,
}

impl Scaling {
    pub(crate) const NONE: Self = Self { slope: 1.0, intercept: 0.0 };

    pub(super) fn apply(self, stored: f64) -> f64 {
        stored * self.slope + self.intercept
    }

    pub(super) fn value(self, stored: Value) -> Value {
        match stored {
            Value::Integer(_) | Value::Real(_) if self != Self::NONE => {
                Value::Real(self.apply(stored.to_f64()))
            }
            _ => stored,
        }
    }
}

pub(super) fn half(bytes: [u8; 2]) -> f64 {
    half::f16::from_le_bytes(bytes).to_f64_const()
}

/// The nearest `f64`, except that a tiny number stays apart from zero.
pub(super) fn extended<const W: usize>(bytes: [u8; W]) -> f64 {
    let mantissa = u64::from_le_bytes(Endian::Little.field(&bytes, 0));
    let top = u16::from_le_bytes(Endian::Little.field(&bytes, 8));
    let magnitude = match (i32::from(top & 0x7fff), mantissa) {
        (0x7fff, _) if mantissa << 1 != 0 => f64::NAN,
        (_, 0) => 0.0,
        (exponent, _) => (mantissa as f64 * 2_f64.powi(-63) * 2_f64.powi(exponent - 16383))
            .max(f64::from_bits(1)),
    };
    if top >> 15 == 1 { -magnitude } else { magnitude }
}

/// Luma by the weights of ITU-R BT.601, rounded.
pub(super) fn grey<const W: usize>(color: [u8; W]) -> u8 {
    let [red, green, blue] = [color[0], color[1], color[2]].map(u32::from);
    ((red * 19_595 + green * 38_470 + blue * 7_471 + 0x8000) >> 16) as u8
}
