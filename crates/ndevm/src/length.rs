//! Lengths in cells or in a physical unit.

use std::fmt;
use std::str::FromStr;

use evm_io::{Error, Grid, Result};

use crate::invalid;
use crate::number::Number;

/// A length in the solid's own coordinates, as any number is, or in a unit, as `2mm` or `0.14um`.
///
/// On a solid of integers, one with a unit must be a whole number of cells. Each method costs O(1).
///
/// ```
/// use ndevm::{Length, Solid};
///
/// let name = "wire.csv:spacing=1,unit=nm";
/// let wire = ndevm::read_from("0,0,1000,140".as_bytes(), name, &Default::default())?;
/// assert_eq!(wire.dilate("0.07um".parse::<Length>()?)?, wire.dilate(70)?);
/// # Ok::<(), ndevm::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Length {
    amount: Number,
    unit: Option<String>,
}

impl Length {
    /// The number, without its unit.
    pub fn amount(&self) -> Number {
        self.amount
    }

    /// Whether it is physical.
    pub(crate) fn has_unit(&self) -> bool {
        self.unit.is_some()
    }

    /// The number in the unit of the first axis of `grid`, or as it is without a unit.
    pub(crate) fn in_unit_of(&self, grid: &Grid) -> Result<f64> {
        let Some(unit) = &self.unit else { return Ok(self.amount.to_f64()) };
        let step = grid.step_in(0, unit)?;
        Ok(self.amount.to_f64() * (grid.measured().spacing.map_or(step, |all| all[0]) / step))
    }

    /// The steps of `grid` that it spans along `axis`. They must be whole unless `may_split`.
    pub(crate) fn steps(&self, grid: &Grid, axis: usize, may_split: bool) -> Result<Number> {
        let Some(unit) = &self.unit else { return Ok(self.amount) };
        let step = grid.step_in(axis, unit)?;
        let steps = self.amount.to_f64() / step;
        // Headers round their spacing to 32 bits, or to six digits.
        if (steps - steps.round()).abs() <= (5e-6 * steps).min(0.01) {
            return Ok(steps.round().into());
        }
        let [below, above] = [steps.floor(), steps.ceil()].map(|steps| (steps * step) as f32);
        may_split.then(|| steps.into()).ok_or_else(|| {
            invalid(format!(
                "{self} is no whole number of cells on axis {axis}; \
                 the nearest are {below}{unit} and {above}{unit}"
            ))
        })
    }
}

impl<T: Into<Number>> From<T> for Length {
    fn from(amount: T) -> Self {
        Length { amount: amount.into(), unit: None }
    }
}

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (text, refusal) =
            (text.trim(), "not a finite number, with or without a unit such as mm");
        let (amount, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
        let amount = amount.parse().map_err(|_| invalid(refusal))?;
        Ok(Length { amount, unit: (!unit.is_empty()).then(|| unit.to_owned()) })
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.amount, self.unit.as_deref().unwrap_or_default())
    }
}
