//! Turns samples into bits by a selection.

use super::sample::{Endian, Sample, Scaling, extended, grey, half};
use crate::base::{Error, Hint, Keep, Result, Selection, Value};

/// Appends one bit for each little-endian sample, 64 to a word. Spare bits have no meaning.
pub(super) type SampleTest = Box<dyn Fn(&[u8], &mut Vec<u64>) + Send + Sync>;

/// A label this far from a whole number is another value, under a scaling that was chosen by hand.
const MAX_LABEL_ERROR: f64 = 0.05;

/// A few roundings of the 32-bit floats in which files keep scalings and labels.
const RELATIVE_LABEL_ERROR: f64 = 4.0 * f32::EPSILON as f64;

/// What a value must be.
#[derive(Clone, Copy, PartialEq)]
enum Test {
    NotZero,
    AtLeast(Value),
    /// One of the labels from the first to the second.
    Within(Value, Value),
}

/// The tests of `selection`, of which a sample must pass any.
pub(super) fn kernels(
    sample: Sample,
    scaling: Scaling,
    selection: &Selection,
) -> Result<Vec<SampleTest>> {
    let tests = match (selection.chosen_labels(), selection.keep) {
        (Some(labels), _) => labels.0.iter().map(|&[low, high]| Test::Within(low, high)).collect(),
        (_, Some(Keep::Threshold(value))) => vec![Test::AtLeast(value)],
        _ => vec![Test::NotZero],
    };
    tests.into_iter().map(|test| kernel(sample, scaling, test)).collect()
}

fn kernel(sample: Sample, scaling: Scaling, test: Test) -> Result<SampleTest> {
    match (test, sample) {
        (Test::Within(Value::Color(color), _), Sample::Rgb) => Ok(pack(move |rgb| rgb == color)),
        (Test::Within(Value::Color(color), _), Sample::Rgba) => {
            Ok(pack(move |[red, green, blue, _]| [red, green, blue] == color))
        }
        // The darkest colours have a grey of 0.
        (Test::NotZero, Sample::Rgb) => Ok(pack(|rgb| rgb != [0; 3])),
        (Test::NotZero, Sample::Rgba) => Ok(pack(|[red, green, blue, _]| red | green | blue != 0)),
        (Test::AtLeast(Value::Color(_)), _) => {
            let hint = Hint::Select { key: "label", choices: Vec::new() };
            Err(Error::selection("a threshold is a number, not a colour").with_hint(hint))
        }
        (Test::Within(color @ Value::Color(_), _), _) => Err(Error::selection(format!(
            "the label {color} is a colour, but the file holds numbers"
        ))),
        _ => Ok(number_kernel(sample, scaling, test)),
    }
}

/// Passes the samples that have other bytes than `sample`.
pub(super) fn unlike(sample: &[u8]) -> SampleTest {
    fn of<const W: usize>(sample: &[u8]) -> SampleTest {
        let sample: [u8; W] = Endian::Little.field(sample, 0);
        pack(move |other| other != sample)
    }
    match sample.len() {
        1 => of::<1>(sample),
        2 => of::<2>(sample),
        3 => of::<3>(sample),
        4 => of::<4>(sample),
        8 => of::<8>(sample),
        12 => of::<12>(sample),
        _ => of::<16>(sample),
    }
}

fn number_kernel(sample: Sample, scaling: Scaling, test: Test) -> SampleTest {
    macro_rules! integers {
        ($bits:ty, $decode:expr) => {{
            let range = sample.integer_range().unwrap_or((0, 255));
            let (low, high) = stored_interval(range, scaling, test);
            let outside = test == Test::NotZero;
            // One wrapping comparison tests both ends, for signed samples too.
            let (start, span) = (low as $bits, (high - low) as $bits);
            if low > high {
                pack(move |bytes| {
                    let _ = $decode(bytes);
                    outside
                })
            } else {
                pack(move |bytes| ($decode(bytes).wrapping_sub(start) <= span) != outside)
            }
        }};
    }
    macro_rules! floats {
        ($decode:expr) => {{
            let (low, high) = real_interval(sample, scaling, test);
            if test == Test::NotZero {
                pack(move |bytes| scaling.apply($decode(bytes)).abs() > high)
            } else {
                pack(move |bytes| {
                    let value = scaling.apply($decode(bytes));
                    (low <= value) & (value <= high)
                })
            }
        }};
    }
    match sample {
        Sample::U8 | Sample::I8 => integers!(u8, u8::from_le_bytes),
        Sample::U16 | Sample::I16 => integers!(u16, u16::from_le_bytes),
        Sample::U32 | Sample::I32 => integers!(u32, u32::from_le_bytes),
        Sample::U64 | Sample::I64 => integers!(u64, u64::from_le_bytes),
        Sample::Rgb => integers!(u8, grey::<3>),
        Sample::Rgba => integers!(u8, grey::<4>),
        Sample::F16 => {
            // There are few enough to try them all, and looking one up is quicker than widening it.
            let (all, mut passes) = ((0..=u16::MAX).flat_map(u16::to_le_bytes), Vec::new());
            floats!(half)(&all.collect::<Vec<_>>(), &mut passes);
            pack(move |bytes| {
                let bits = usize::from(u16::from_le_bytes(bytes));
                passes[bits / 64] >> (bits % 64) & 1 == 1
            })
        }
        Sample::F32 => floats!(|bytes| f64::from(f32::from_le_bytes(bytes))),
        Sample::F64 => floats!(f64::from_le_bytes),
        Sample::F80In12 => floats!(extended::<12>),
        Sample::F80In16 => floats!(extended::<16>),
    }
}

/// The label that selects a little-endian sample: a whole number wherever one does.
pub(super) fn label_of(sample: Sample, scaling: Scaling, bytes: &[u8; 16]) -> Value {
    let value = scaling.value(sample.decode(bytes));
    let Value::Real(real) = value else { return value };
    let whole = real.round();
    let error = label_error(sample, scaling, whole);
    if (whole - error..=whole + error).contains(&real) && whole.abs() < i128::MAX as f64 {
        Value::Integer(whole as i128)
    } else if sample == Sample::F32 && scaling == Scaling::NONE {
        // The digits that the user wrote, not those of the wider float.
        Value::Real((real as f32).to_string().parse().unwrap_or(real))
    } else {
        value
    }
}

/// The meant values, ends included, that pass `test`; for [`Test::NotZero`], those that fail.
fn real_interval(sample: Sample, scaling: Scaling, test: Test) -> (f64, f64) {
    let error = |label: Value| label_error(sample, scaling, label.to_f64());
    match test {
        // A zero that is stored as another number comes back as inexactly as any label.
        Test::NotZero
            if scaling.intercept != 0.0
                && (is_fitted(scaling) || sample.integer_range().is_none()) =>
        {
            (-error(0.into()), error(0.into()))
        }
        Test::NotZero => {
            let error =
                (RELATIVE_LABEL_ERROR * scaling.intercept).abs().min(scaling.slope.abs() / 4.0);
            (-error, error)
        }
        Test::AtLeast(value) => (value.to_f64(), f64::INFINITY),
        Test::Within(low, high) => (low.to_f64() - error(low), high.to_f64() + error(high)),
    }
}

/// Whether a writer has fitted the slope to spread the values over the stored range. One that was
/// chosen by hand is a short decimal or a power of two.
fn is_fitted(Scaling { slope, .. }: Scaling) -> bool {
    let slope = slope.abs() as f32;
    slope < 1.0 && slope.log2().fract() != 0.0 && format!("{slope:.3e}").parse() != Ok(slope)
}

/// How far from `label` a value may lie that stands for it.
fn label_error(sample: Sample, scaling: Scaling, label: f64) -> f64 {
    let whole = label.fract() == 0.0;
    let relative = match sample {
        Sample::F16 if !whole => 2_f64.powi(-11),
        Sample::F32 if !whole => 2_f64.powi(-24),
        _ if whole || scaling != Scaling::NONE => RELATIVE_LABEL_ERROR,
        _ => 0.0,
    };
    let (error, half_step) =
        (relative * (label.abs() + scaling.intercept.abs()), scaling.slope.abs() / 2.0);
    // Whole labels that were spread over a stored range come back up to half a step off.
    match sample.integer_range() {
        Some(_) if whole && is_fitted(scaling) => (half_step + error).min(0.5),
        Some(_) if whole => half_step.min(MAX_LABEL_ERROR),
        Some(_) => error.min(half_step).min(MAX_LABEL_ERROR),
        None => error.min(MAX_LABEL_ERROR),
    }
}

/// [`real_interval`] in stored integers, so that the kernel need not scale. It may be empty.
fn stored_interval((min, max): (i128, i128), scaling: Scaling, test: Test) -> (i128, i128) {
    match test {
        _ if scaling != Scaling::NONE => {}
        Test::AtLeast(Value::Integer(value)) => return (value.clamp(min, max + 1), max),
        Test::Within(Value::Integer(low), Value::Integer(high)) => {
            return (low.clamp(min, max + 1), high.clamp(min - 1, max));
        }
        _ => {}
    }
    let (low, high) = real_interval(Sample::I64, scaling, test);
    // Scaling is monotone even after rounding, so a binary search finds each end.
    let first = |reached: &dyn Fn(f64) -> bool| {
        let (mut from, mut to) = (min, max + 1);
        while from < to {
            let middle = (from + to).div_euclid(2);
            if reached(scaling.apply(middle as f64)) { to = middle } else { from = middle + 1 }
        }
        from
    };
    if scaling.slope > 0.0 {
        (first(&|value| value >= low), first(&|value| value > high) - 1)
    } else {
        (first(&|value| value <= high), first(&|value| value < low) - 1)
    }
}

fn pack<const W: usize>(keep: impl Fn([u8; W]) -> bool + Send + Sync + 'static) -> SampleTest {
    let background = if keep([0; W]) { u64::MAX } else { 0 };
    Box::new(move |bytes, words| {
        let (blocks, tail) = bytes.as_chunks::<W>().0.as_chunks::<64>();
        words.extend(blocks.iter().map(|block| {
            if is_zero(block.as_flattened()) { background } else { word(block, &keep) }
        }));
        if !tail.is_empty() {
            words.push(word(tail, &keep));
        }
    })
}

#[inline]
pub(super) fn is_zero(bytes: &[u8]) -> bool {
    bytes.iter().fold(0, |any, byte| any | byte) == 0
}

/// Tests into bytes, which vectorises.
#[inline]
fn word<const W: usize>(samples: &[[u8; W]], keep: &impl Fn([u8; W]) -> bool) -> u64 {
    let mut flags = [0_u8; 64];
    for (flag, &sample) in flags.iter_mut().zip(samples) {
        *flag = keep(sample).into();
    }
    gather(&flags)
}

/// Packs bytes of 0 or 1 into bits, eight with each multiplication.
#[inline]
pub(super) fn gather(flags: &[u8; 64]) -> u64 {
    flags.as_chunks::<8>().0.iter().enumerate().fold(0, |word, (index, &eight)| {
        word | (u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) << (8 * index)
    })
}
