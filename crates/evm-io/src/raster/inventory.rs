//! What a raster holds, for the warning that a selection matches nothing.

use super::sample::{Sample, Scaling, extended, grey, half};
use super::select::is_zero;
use crate::base::{Hint, Value};

/// More distinct values than this are told as a range.
const LISTED: usize = 32;

pub(super) trait Inventory: Send {
    /// Takes note of little-endian samples.
    fn add(&mut self, bytes: &[u8]);
    fn describe(&self, scaling: Scaling) -> Hint;
}

pub(super) fn inventory(sample: Sample, by_color: bool) -> Box<dyn Inventory> {
    macro_rules! integers {
        ($decode:expr) => {
            tally($decode, |value| Value::Integer(value.into()))
        };
    }
    match sample {
        Sample::U8 => integers!(u8::from_le_bytes),
        Sample::I8 => integers!(i8::from_le_bytes),
        Sample::U16 => integers!(u16::from_le_bytes),
        Sample::I16 => integers!(i16::from_le_bytes),
        Sample::U32 => integers!(u32::from_le_bytes),
        Sample::I32 => integers!(i32::from_le_bytes),
        Sample::U64 => integers!(u64::from_le_bytes),
        Sample::I64 => integers!(i64::from_le_bytes),
        Sample::F16 => tally(half, Value::Real),
        Sample::F32 => tally(f32::from_le_bytes, |value| Value::Real(value.into())),
        Sample::F64 => tally(f64::from_le_bytes, Value::Real),
        Sample::F80In12 => tally(extended::<12>, Value::Real),
        Sample::F80In16 => tally(extended::<16>, Value::Real),
        Sample::Rgb if by_color => tally(|rgb| rgb, Value::Color),
        Sample::Rgba if by_color => tally(|[red, green, blue, _]| [red, green, blue], Value::Color),
        Sample::Rgb => integers!(grey::<3>),
        Sample::Rgba => integers!(grey::<4>),
    }
}

fn tally<T: Copy + PartialOrd + Send + 'static, const W: usize>(
    decode: impl Fn([u8; W]) -> T + Send + 'static,
    value: fn(T) -> Value,
) -> Box<dyn Inventory> {
    Box::new(Seen { decode, value, distinct: Vec::new(), range: None })
}

struct Seen<T, D, const W: usize> {
    decode: D,
    value: fn(T) -> Value,
    /// Sorted, and no longer kept up once there are more than [`LISTED`].
    distinct: Vec<T>,
    range: Option<(T, T)>,
}

impl<T: Copy + PartialOrd, D: Fn([u8; W]) -> T, const W: usize> Seen<T, D, W> {
    fn note(&mut self, samples: &[[u8; W]]) {
        let mut values = samples.iter().map(|&sample| (self.decode)(sample));
        while self.distinct.len() <= LISTED {
            let Some(value) = values.next() else { return };
            let is_number = value.partial_cmp(&value).is_some();
            let at = self.distinct.partition_point(|known| *known < value);
            if is_number && self.distinct.get(at) != Some(&value) {
                self.distinct.insert(at, value);
                self.range = Some((self.distinct[0], self.distinct[self.distinct.len() - 1]));
            }
        }
        self.range = self.range.map(|range| {
            values.fold(range, |(min, max), value| {
                (if value < min { value } else { min }, if value > max { value } else { max })
            })
        });
    }
}

impl<T: Copy + PartialOrd + Send, D: Fn([u8; W]) -> T + Send, const W: usize> Inventory
    for Seen<T, D, W>
{
    fn add(&mut self, bytes: &[u8]) {
        for block in bytes.chunks(256 * W) {
            let uniform = is_zero(block) || block[W..] == block[..block.len() - W];
            self.note(if uniform { &block[..W] } else { block }.as_chunks().0);
        }
    }

    fn describe(&self, scaling: Scaling) -> Hint {
        let texts = |stored: &[T]| {
            let mut texts: Vec<_> =
                stored.iter().map(|&x| scaling.value((self.value)(x)).to_string()).collect();
            if scaling.slope < 0.0 {
                texts.reverse();
            }
            texts
        };
        match self.range {
            None => Hint::Text("the file holds no numbers".to_owned()),
            Some(_) if self.distinct.len() <= LISTED => {
                Hint::Available { key: "label", choices: texts(&self.distinct) }
            }
            Some((min, max)) => Hint::Text(format!(
                "the file holds values from {}",
                texts(&[min, max]).join(" to ")
            )),
        }
    }
}
