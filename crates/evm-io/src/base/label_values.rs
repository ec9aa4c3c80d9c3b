//! The values of a list of labels.

use evm_core::internal::{Hold, checkpoint};
use hashbrown::HashMap;

use super::error::{Error, Result};
use super::label::Label;
use super::selection::Value;
use super::work::every;

impl Value {
    /// The whole number that it is, in either form.
    pub(crate) fn whole(self) -> Option<i128> {
        match self {
            Self::Integer(whole) => Some(whole),
            Self::Real(real) if real.fract() == 0.0 && real.abs() < 1e38 => Some(real as i128),
            _ => None,
        }
    }

    /// Whether [`Self::to_f64`] loses nothing.
    pub(crate) fn fits_f64(self) -> bool {
        self.whole().is_none_or(|whole| whole != i128::MAX && whole as f64 as i128 == whole)
    }

    /// What equal values share.
    pub(crate) fn key(self) -> (u8, i128) {
        match self.whole() {
            Some(whole) => (0, whole),
            None => (1 + u8::from(matches!(self, Self::Color(_))), self.to_f64().to_bits().into()),
        }
    }
}

/// Says which two labels have one value, if any do.
pub(crate) fn recurrence(labels: &[&Label]) -> Result<Option<String>> {
    let _hold = Hold::items::<[u128; 4]>(labels.len())?;
    let mut seen = HashMap::with_capacity(labels.len());
    for (turn, label) in labels.iter().enumerate() {
        every(1 << 12, turn)?;
        if let Some(other) = seen.insert(label.value.key(), label) {
            let [a, b] =
                [other, label].map(|one| format!("{} in layer {}", one.described(), one.layer));
            return Ok(Some(format!("the labels {a} and {b} have one value")));
        }
    }
    Ok(None)
}

/// Refuses the first label that is no whole number from `least` to `most`.
pub(crate) fn need_within(labels: &[&Label], format: &str, [least, most]: [i128; 2]) -> Result<()> {
    checkpoint()?;
    let fits = |label: &Label| label.value.whole().is_some_and(|x| (least..=most).contains(&x));
    let Some(label) = labels.iter().find(|label| !fits(label)) else { return Ok(()) };
    let held = match least == most {
        true => format!("only the label {least}"),
        false => format!("whole labels from {least} to {most}"),
    };
    let error = Error::unsupported(format!("{format} holds {held}, not {}", label.described()));
    let is_cell = label.value.whole().is_none_or(|x| x != 0 && i64::try_from(x).is_ok());
    Err(error.with_advice(if is_cell { "write .tiff, .nii.gz or .evm" } else { "write .evm" }))
}
