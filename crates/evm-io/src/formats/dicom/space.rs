//! The slices that frames lie in. Frames come in any order, and empty ones are often left out.

use std::array::from_fn;

use evm_core::internal::{checkpoint, ordinal_from_real, sort};

use super::elements::{
    Header, ORIENTATION, PIXEL_SPACING, POSITION, SLICE_SPACING, THICKNESS, Tag, missing,
};
use crate::base::grid::vector::{cross, dot, length, normalised};
use crate::base::work::Held;
use crate::base::{Affine, Error, Grid, Hint, Reading, Result, WarningKind};
use crate::formats::volume::swap_lps_and_ras;

/// The share of a cell by which a position may be off, since positions are rounded decimals.
const SLACK: f64 = 0.05;

/// No scan has more slices, and a stray position must not make a huge grid.
const MAX_SLICES: f64 = 65_536.0;

pub(super) struct Stack {
    pub(super) grid: Grid,
    /// `None` for a single picture that has no place.
    pub(super) depth: Option<u64>,
    /// The slice of each frame.
    pub(super) slices: Held<u64>,
}

/// An attribute that must be the same for all frames.
fn common<const N: usize>(header: &Header, tag: Tag) -> Result<Option<[f64; N]>> {
    let first = header.holder(0, tag).numbers::<N>(tag)?;
    for frame in 1..header.frames.len() {
        checkpoint()?;
        let agrees = match (first, header.holder(frame, tag).numbers::<N>(tag)?) {
            (Some(a), Some(b)) => a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-4),
            (a, b) => a == b,
        };
        if !agrees {
            return Err(Error::unsupported(format!("the frames differ in {}", tag.1)));
        }
    }
    Ok(first)
}

pub(super) fn stack(header: &Header, frames: usize, reading: &mut Reading) -> Result<Stack> {
    // The distance between rows comes first.
    let pixel = common(header, PIXEL_SPACING)?.map(|[down, across]| [across, down]);
    let pixel = pixel.filter(|pixel| pixel.iter().all(|&side| side > 1e-12));
    let grid = |spacing: &[f64], affine| {
        let units = Some(vec!["mm".to_owned(); spacing.len()]);
        Grid { spacing: Some(spacing.into()), units, affine, ..Grid::default() }
    };
    let mut slices = Held::zeroed(0, frames)?;
    if (0..frames).all(|frame| header.holder(frame, POSITION).get(POSITION).is_none()) {
        let grid = pixel.map(|pixel| grid(&pixel, None)).unwrap_or_default();
        return Ok(Stack { grid, depth: None, slices });
    }
    let pixel = pixel.ok_or_else(|| missing(PIXEL_SPACING))?;
    let cosines = common::<6>(header, ORIENTATION)?.unwrap_or_default();
    let [across, down]: [[f64; 3]; 2] = from_fn(|axis| from_fn(|row| cosines[3 * axis + row]));
    let normal = cross(across, down);
    if [across, down, normal].iter().any(|&direction| (length(direction) - 1.0).abs() > 1e-2) {
        return Err(missing(ORIENTATION));
    }
    let normal = normalised(normal);

    let mut places = Held::with_capacity(frames)?;
    for frame in 0..frames {
        checkpoint()?;
        let position = header.holder(frame, POSITION).numbers(POSITION)?;
        places.push((position.ok_or_else(|| missing(POSITION))?, frame))?;
    }
    sort::by_key(&mut places, |place| ordinal_from_real(dot(place.0, normal)))?;
    let origin = places[0].0;
    let from = |a: [f64; 3], b: [f64; 3]| from_fn(|row| b[row] - a[row]);
    let gaps = places.windows(2).map(|pair| dot(from(pair[0].0, pair[1].0), normal));
    // Frames of one slice may differ by rounding.
    let gaps = gaps.map(|gap| if gap < SLACK * pixel[0].min(pixel[1]) { 0.0 } else { gap });
    let gaps = Held::taken(gaps.collect());
    let pitch = pitch(header, &gaps, reading)?;
    let mut last = 0.0;
    for (gap, place) in gaps.iter().zip(&places[1..]) {
        last += (gap / pitch).round();
        slices[place.1] = last as u64;
    }
    if last >= MAX_SLICES.max(frames as f64) {
        return Err(Error::unsupported(format!("the frames are spread over {last} slices")));
    }

    // The ends give the step more exactly than a rounded attribute, and show a tilted gantry.
    let span: [f64; 3] = from(origin, places[frames - 1].0);
    let upright = normal.map(|x| x * pitch);
    let is_upright = last == 0.0 || length(from(upright.map(|x| x * last), span)) < 1e-3 * pitch;
    let step = if is_upright { upright } else { span.map(|x| x / last) };
    for &(position, frame) in places.iter() {
        let off = from(from_fn(|row| origin[row] + step[row] * slices[frame] as f64), position);
        let sides = [(across, pixel[0]), (down, pixel[1]), (normal, pitch)];
        if sides.iter().any(|&(direction, side)| dot(off, direction).abs() > 2.0 * SLACK * side) {
            let cause = format!("frame {} lies off the grid of the others", frame + 1);
            return Err(Error::unsupported(cause));
        }
    }
    let steps = [across.map(|x| x * pixel[0]), down.map(|x| x * pixel[1]), step];
    let affine = Affine::new(swap_lps_and_ras(origin), steps.map(swap_lps_and_ras).into());
    let spacing = [pixel[0], pixel[1], if is_upright { pitch } else { length(step) }];
    Ok(Stack { grid: grid(&spacing, Some(affine)), depth: Some(last as u64 + 1), slices })
}

/// The distance between slices, of which each of the `gaps` between frames is a multiple.
fn pitch(header: &Header, gaps: &[f64], reading: &mut Reading) -> Result<f64> {
    let stated = |tag| -> Result<_> {
        Ok(common(header, tag)?.map(|[length]| length.abs()).filter(|&length| length > 1e-12))
    };
    let gaps = || gaps.iter().copied().filter(|&gap| gap > 0.0);
    let fits = |pitch: &f64| {
        gaps().map(|gap| gap / pitch).all(|n| (n - n.round().max(1.0)).abs() <= SLACK)
    };
    let thickness = stated(THICKNESS)?;
    if let Some(spacing) = stated(SLICE_SPACING)?.filter(fits) {
        if gaps().next().is_some()
            && thickness.filter(fits).is_some_and(|thickness| thickness > 1.5 * spacing)
        {
            let message = format!(
                "the slices are {spacing} mm apart as the file says, though they are thicker and no two frames are so near"
            );
            reading.warn(WarningKind::Assumed, message);
        }
        return Ok(spacing);
    }
    let Some(least) = gaps().reduce(f64::min) else {
        if thickness.is_none() {
            reading.warn_of_missing_spacing(2..3);
        }
        return Ok(thickness.unwrap_or(1.0));
    };
    let singles = || gaps().filter(|&gap| gap < (1.0 + 2.0 * SLACK) * least);
    let least = singles().sum::<f64>() / singles().count() as f64;
    let selection = &reading.options.selection;
    let given = selection.spacing.as_ref().filter(|_| selection.axes.is_none());
    let given = given.and_then(|spacing| spacing.last().copied());
    match (thickness.filter(fits), fits(&least)) {
        (Some(thickness), true) if least > 1.5 * thickness => given.filter(fits).ok_or_else(|| {
            let cause = format!(
                "the slices may be {least} mm apart, as the nearest frames are, or {thickness} mm, \
                 as they are thick, with empty ones between"
            );
            Error::selection(cause).with_hint(Hint::GiveSpacing)
        }),
        (Some(thickness), _) => Ok(thickness),
        (None, true) => {
            let message =
                format!("the slices were taken to be {least} mm apart, as the nearest frames are");
            reading.warn(WarningKind::Assumed, message);
            Ok(least)
        }
        (None, false) => Err(Error::unsupported("the frames are not evenly spaced")),
    }
}
