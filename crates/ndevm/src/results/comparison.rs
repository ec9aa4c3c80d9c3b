//! How two solids differ.

use evm_bool::Operation;
use evm_bool::internal::{ANY, combine};
use evm_core::Quantity;
use evm_io::{Result, Warning};
use evm_measure::internal::content;
use serde::Serialize;

use crate::report::{exact, report};
use crate::solid::{Operands, Solid};

/// What [`Solid::compare`] finds, and `ndevm compare` prints.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether they are the same set of points.
    pub equal: bool,
    /// The content of what only the first has.
    #[serde(serialize_with = "exact")]
    pub only_a: Quantity,
    /// The content of what only the second has.
    #[serde(serialize_with = "exact")]
    pub only_b: Quantity,
    /// The content of what they share.
    #[serde(serialize_with = "exact")]
    pub both: Quantity,
    /// Twice what they share, over the sum of their contents. 1 if they are equal, also if empty.
    pub dice: f64,
    /// What they share, over their union. Likewise 1 if they are equal.
    pub jaccard: f64,
    /// What the user should hear of the two grids.
    #[serde(skip)]
    pub warnings: Vec<Warning>,
}

report!(Comparison);

impl Solid {
    /// How this solid differs from `other`. It costs their intersection and three contents.
    ///
    /// # Errors
    ///
    /// As for [`align`](crate::align).
    pub fn compare(&self, other: &Solid) -> Result<Comparison> {
        let Operands { raws, coord_type, warnings, .. } = Operands::of(&[self, other])?;
        let shared = combine(&raws[0], &raws[1], Operation::Intersection, ANY)?;
        // Each part is measured itself, since subtracting contents would cancel a float's digits.
        let only = |side: usize| content(&raws[side].xor(&shared)?, coord_type);
        let (only_a, only_b, both) = (only(0)?, only(1)?, content(&shared, coord_type)?);
        let (equal, apart) = (raws[0] == raws[1], only_a.to_f64() + only_b.to_f64());
        let score = |shared: f64| if equal { 1.0 } else { shared / (shared + apart) };
        let (dice, jaccard) = (score(2.0 * both.to_f64()), score(both.to_f64()));
        Ok(Comparison { equal, only_a, only_b, both, dice, jaccard, warnings })
    }
}
