//! The four operations in terms of [`grow`].

use evm_core::internal::{Hold, RawEvm, bytes_of, coordinate_overflow};
use evm_core::{CoordType, Error};

use super::displacement::Side;
use super::grow::grow;
use super::structuring_box::{Distance, Margin};

/// An operation of morphology.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is the method of its name")]
pub enum Morph {
    Dilate,
    Erode,
    Open,
    Close,
}

impl Morph {
    /// The result for `solid`, whose ordinals are those of `coord_type`. Those of the result may
    /// leave the range of an integer type, and it may have so many `vertices`.
    ///
    /// # Errors
    ///
    /// Those of the typed forms.
    pub fn apply(
        self,
        solid: &RawEvm,
        coord_type: CoordType,
        margins: &[Margin],
        vertices: usize,
    ) -> Result<RawEvm, Error> {
        let dilated = || dilate_in_place(solid, coord_type, margins);
        let shifted = |solid, forwards| shifted(solid, coord_type, margins, forwards);
        RawEvm::budgeted(vertices, solid.len(), || match self {
            _ if solid.is_empty() => Ok(solid.clone()),
            Morph::Dilate => shifted(dilated()?, true),
            Morph::Erode => shifted(erode_in_place(solid, margins)?, false),
            Morph::Open => {
                let insets = |axis: usize| [margins[axis].below, margins[axis].above];
                regrow(&erode_in_place(solid, margins)?, solid, insets)
            }
            // What the dilation leaves of its bounds grows back into the gaps that stay open.
            Morph::Close => {
                let insets = |axis: usize| [margins[axis].above, margins[axis].below];
                let gaps = complement(&dilated()?)?;
                solid.bounding_box()?.xor(&regrow(&gaps, solid, insets)?)
            }
        })
    }
}

fn shifted(
    solid: RawEvm,
    coord_type: CoordType,
    margins: &[Margin],
    forwards: bool,
) -> Result<RawEvm, Error> {
    if margins.iter().all(|margin| margin.shift.is_none()) {
        return Ok(solid);
    }
    solid.map_ordinals(&|axis, ordinal| match margins[axis].shift {
        Some((distance, up)) => distance
            .step(ordinal, up == forwards)
            .ok_or_else(|| coordinate_overflow(axis, coord_type)),
        None => Ok(ordinal),
    })
}

fn dilate_in_place(
    solid: &RawEvm,
    coord_type: CoordType,
    margins: &[Margin],
) -> Result<RawEvm, Error> {
    for (axis, margin) in margins.iter().enumerate() {
        let (min, max) = solid.range(axis);
        margin
            .below
            .step(min, false)
            .and(margin.above.step(max, true))
            .ok_or_else(|| coordinate_overflow(axis, coord_type))?;
    }
    grow(solid, &|axis, side, ordinal| match side {
        Side::Low => margins[axis].below.saturating_step(ordinal, false),
        Side::High => margins[axis].above.saturating_step(ordinal, true),
    })
}

/// The box fits where it stays within the bounds and meets none of their empty part.
fn erode_in_place(solid: &RawEvm, margins: &[Margin]) -> Result<RawEvm, Error> {
    let inset = |(axis, margin): (usize, &Margin)| {
        let (min, max) = solid.range(axis);
        (margin.below.saturating_step(min, true), margin.above.saturating_step(max, false))
    };
    let (min, max): (Vec<_>, Vec<_>) = margins.iter().enumerate().map(inset).unzip();
    let window = RawEvm::from_box(&min, &max)?;
    if window.is_empty() {
        return Ok(window);
    }
    window.xor(&grow(&complement(solid)?, &|axis, side, ordinal| {
        let moved = match side {
            Side::Low => margins[axis].above.saturating_step(ordinal, false),
            Side::High => margins[axis].below.saturating_step(ordinal, true),
        };
        moved.clamp(min[axis], max[axis])
    })?)
}

/// Grows `shrunk` back after its low and high sides were moved in by `insets`. Sides land on the
/// coordinates of `original` that they came from, so rounding leaves no trace.
fn regrow(
    shrunk: &RawEvm,
    original: &RawEvm,
    insets: impl Fn(usize) -> [Distance; 2] + Sync,
) -> Result<RawEvm, Error> {
    let lines: Vec<Vec<i128>> =
        (0..original.dims()).map(|axis| original.used_ordinals(axis)).collect::<Result<_, _>>()?;
    let _hold = Hold::new(lines.iter().map(bytes_of).sum())?;
    grow(shrunk, &|axis, side, ordinal| {
        let (lines, [low, high]) = (&lines[axis], insets(axis));
        lines[match side {
            Side::Low => lines
                .partition_point(|&line| low.saturating_step(line, true) <= ordinal)
                .saturating_sub(1),
            Side::High => lines
                .partition_point(|&line| high.saturating_step(line, false) < ordinal)
                .min(lines.len() - 1),
        }]
    })
}

fn complement(solid: &RawEvm) -> Result<RawEvm, Error> {
    solid.xor(&solid.bounding_box()?)
}
