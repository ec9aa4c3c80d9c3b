//! The four operations in terms of [`grow`]. Each takes a solid that is not empty.

use evm_core::internal::{Overspent, RawEvm};

use super::grow::{Side, grow};
use super::structuring_box::{Distance, Margin};

pub enum Failure {
    /// A coordinate overflows on this axis.
    Overflow(usize),
    Overspent,
}

impl From<Overspent> for Failure {
    fn from(_: Overspent) -> Self {
        Failure::Overspent
    }
}

pub fn dilate(solid: &RawEvm, margins: &[Margin], limit: usize) -> Result<RawEvm, Failure> {
    shifted(dilate_in_place(solid, margins, limit)?, margins, true)
}

pub fn erode(solid: &RawEvm, margins: &[Margin], limit: usize) -> Result<RawEvm, Failure> {
    shifted(erode_in_place(solid, margins, limit)?, margins, false)
}

pub fn open(solid: &RawEvm, margins: &[Margin], limit: usize) -> Result<RawEvm, Failure> {
    let eroded = erode_in_place(solid, margins, limit)?;
    Ok(regrow(&eroded, solid, limit, |axis| [margins[axis].below, margins[axis].above])?)
}

/// What the dilation leaves of its bounds grows back into the gaps that stay open.
pub fn close(solid: &RawEvm, margins: &[Margin], limit: usize) -> Result<RawEvm, Failure> {
    let dilated = dilate_in_place(solid, margins, limit)?;
    let gaps = regrow(&complement(&dilated), solid, limit, |axis| {
        [margins[axis].above, margins[axis].below]
    })?;
    Ok(solid.bounding_box().xor(&gaps))
}

fn shifted(solid: RawEvm, margins: &[Margin], forwards: bool) -> Result<RawEvm, Failure> {
    if margins.iter().all(|margin| margin.shift.is_none()) {
        return Ok(solid);
    }
    solid
        .map_ordinals(&|axis, ordinal| match margins[axis].shift {
            Some((distance, up)) => distance.step(ordinal, up == forwards),
            None => Some(ordinal),
        })
        .map_err(Failure::Overflow)
}

fn dilate_in_place(solid: &RawEvm, margins: &[Margin], limit: usize) -> Result<RawEvm, Failure> {
    for (axis, margin) in margins.iter().enumerate() {
        let (min, max) = solid.range(axis);
        margin
            .below
            .step(min, false)
            .and(margin.above.step(max, true))
            .ok_or(Failure::Overflow(axis))?;
    }
    Ok(grow(solid, limit, &|axis, side, ordinal| match side {
        Side::Low => margins[axis].below.saturating_step(ordinal, false),
        Side::High => margins[axis].above.saturating_step(ordinal, true),
    })?)
}

/// The box fits where it stays within the bounds and meets none of their empty part.
fn erode_in_place(solid: &RawEvm, margins: &[Margin], limit: usize) -> Result<RawEvm, Overspent> {
    let inset = |(axis, margin): (usize, &Margin)| {
        let (min, max) = solid.range(axis);
        (margin.below.saturating_step(min, true), margin.above.saturating_step(max, false))
    };
    let (min, max): (Vec<_>, Vec<_>) = margins.iter().enumerate().map(inset).unzip();
    let window = RawEvm::from_box(&min, &max);
    if window.is_empty() {
        return Ok(window);
    }
    Ok(window.xor(&grow(&complement(solid), limit, &|axis, side, ordinal| {
        let moved = match side {
            Side::Low => margins[axis].above.saturating_step(ordinal, false),
            Side::High => margins[axis].below.saturating_step(ordinal, true),
        };
        moved.clamp(min[axis], max[axis])
    })?))
}

/// Grows `shrunk` back after its low and high sides were moved in by `insets`. Sides land on the
/// coordinates of `original` that they came from, so rounding leaves no trace.
fn regrow(
    shrunk: &RawEvm,
    original: &RawEvm,
    limit: usize,
    insets: impl Fn(usize) -> [Distance; 2] + Sync,
) -> Result<RawEvm, Overspent> {
    let lines: Vec<Vec<i128>> =
        (0..original.dims()).map(|axis| original.used_ordinals(axis)).collect();
    grow(shrunk, limit, &|axis, side, ordinal| {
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

fn complement(solid: &RawEvm) -> RawEvm {
    solid.xor(&solid.bounding_box())
}
