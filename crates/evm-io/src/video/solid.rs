//! From frames to a solid and back.

use std::num::NonZeroU32;

use evm_core::Evm;
use evm_core::internal::{Hold, Pass, checkpoint};

use super::frame::{Coloring, Frame, FrameFormat, frame_place};
use crate::base::work::{Held, attempt, every};
use crate::base::{Error, Limits, Result, limits};

/// A frame as the union of its pixels' prisms, which is a section of the film's solid.
pub(super) struct Relief {
    pub(super) kind: FrameFormat,
    solid: Evm<i64, 3>,
    duration: i64,
}

/// The solid of a film, whose time starts at 0. O(pixels), and a sort of the extreme vertices.
/// Memory is one frame and the solid.
///
/// # Errors
/// If a frame is an error, or differs from the first in size or [`Coloring`].
///
/// ```
/// use evm_core::{Evm, Hyperbox};
/// use evm_io::video::{self, Frame};
///
/// let frame = Frame::from_gray(2, 1, &[9, 9])?.with_duration(5.try_into()?);
/// assert_eq!(video::to_solid([Ok(frame)])?, Evm::from(Hyperbox::new([0; 4], [2, 1, 10, 5])?));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn to_solid(frames: impl IntoIterator<Item = Result<Frame>>) -> Result<Evm<i64, 4>> {
    stack(&reliefs(frames).collect::<Result<Vec<_>>>()?)
}

/// The frames of a solid, in order. Each costs O(its pixels and extreme vertices).
///
/// A solid does not show where one frame ends and an equal one starts, so those come back as one
/// frame that lasts as long as both. [`frame_at`] gives the frame at any time.
///
/// # Errors
/// An item is an error where the section is not that of a frame of this `coloring`, lasts 2^32
/// steps or more, or would pass the default [`Limits::buffered_bytes`].
pub fn to_frames(
    solid: &Evm<i64, 4>,
    coloring: Coloring,
) -> impl Iterator<Item = Result<Frame>> + use<> {
    let (mut sections, mut index) = (Some(solid.sections::<3>(3)), 0);
    std::iter::from_fn(move || {
        // A walk that was stopped ends with its error.
        let next = sections.take()?.map_err(Error::from).and_then(|mut rest| {
            let next = attempt(|| rest.next())?;
            sections = Some(Ok(rest));
            Ok(next)
        });
        let frame = next.transpose()?.and_then(|(time, section)| {
            let duration =
                u32::try_from(time.end.abs_diff(time.start)).ok().and_then(NonZeroU32::new);
            let duration =
                duration.ok_or_else(|| Error::unsupported("the frame lasts 2^32 steps or more"))?;
            Ok(flatten(&section, coloring)?.with_duration(duration))
        });
        index += 1;
        Some(frame.map_err(|error| error.at(frame_place(index - 1))))
    })
}

/// The frame that shows from `time` to `time + 1`, with duration 1. O(pixels + v log v).
///
/// # Errors
/// If the section there is not that of a frame of this `coloring`, as outside the film, or would
/// pass the default [`Limits::buffered_bytes`].
pub fn frame_at(solid: &Evm<i64, 4>, time: i64, coloring: Coloring) -> Result<Frame> {
    flatten(&solid.section_at(3, time)?, coloring)
}

pub(super) fn reliefs(
    frames: impl IntoIterator<Item = Result<Frame>>,
) -> impl Iterator<Item = Result<Relief>> {
    let mut first = None;
    frames.into_iter().zip(0..).map(move |(frame, index)| {
        let frame = frame?;
        let kind = frame.kind;
        kind.check(*first.get_or_insert(kind)).map_err(|error| error.at(frame_place(index)))?;
        Ok(Relief { kind, solid: extrude(&frame)?, duration: frame.duration.get().into() })
    })
}

/// Equation 5.3: the XOR of the reliefs' prisms over time.
pub(super) fn stack<'a>(reliefs: impl IntoIterator<Item = &'a Relief>) -> Result<Evm<i64, 4>> {
    let sections = reliefs.into_iter().scan(0, |time, relief| {
        *time += relief.duration;
        Some((*time - relief.duration..*time, relief.solid.clone()))
    });
    Ok(Evm::from_sections(3, sections)?)
}

/// Equation 5.1. Over each corner, the vertices are the heights that an odd number of its four
/// pixels have, with height 0 outside the frame.
fn extrude(frame: &Frame) -> Result<Evm<i64, 3>> {
    let (width, height) = (frame.kind.width as usize, frame.kind.height as usize);
    let (mut vertices, _hold) = (Held::new(), Hold::list(&frame.values)?);
    // Two columns of heights, with a 0 before the first row and after the last.
    let (mut left, mut right) = (vec![0; height + 2], vec![0; height + 2]);
    let pass = Pass::new("extruding", width as u64 + 1);
    for x in 0..=width {
        pass.advance(1)?;
        std::mem::swap(&mut left, &mut right);
        for (y, top) in right[1..=height].iter_mut().enumerate() {
            *top = if x < width { i64::from(frame.values[y * width + x]) + 1 } else { 0 };
        }
        for y in 0..=height {
            let mut tops = [left[y], left[y + 1], right[y], right[y + 1]];
            if tops[0] == tops[1] && tops[2] == tops[3] {
                continue;
            }
            tops.sort_unstable();
            let odd = tops.chunk_by(i64::eq).filter(|equal| equal.len() % 2 == 1);
            vertices.reserve(4)?;
            vertices.extend(odd.map(|equal| [x as i64, y as i64, equal[0]]));
        }
    }
    Ok(Evm::from_vertices(vertices.iter().copied())?)
}

pub(super) fn no_frame() -> Error {
    Error::unsupported("the section is not that of a frame").with_advice(
        "each pixel must be one run from 0 of the value axis, as in a union or an intersection of \
         films of one size, but not in their difference",
    )
}

/// Undoes [`extrude`]: a pixel's height is the XOR of those of the vertices up to it.
fn flatten(section: &Evm<i64, 3>, coloring: Coloring) -> Result<Frame> {
    let bounds = section.bounds().filter(|bounds| bounds.min() == [0; 3]).ok_or_else(no_frame)?;
    let [width, height, white] = [bounds.max()[0], bounds.max()[1], bounds.max()[2] - 1]
        .map(|most| u32::try_from(most).map_err(|_| no_frame()));
    let kind = FrameFormat { width: width?, height: height?, coloring };
    if white? > coloring.black_and_white()[1] {
        return Err(no_frame());
    }
    let bytes = 4 * u128::from(kind.width) * u128::from(kind.height);
    limits::check("buffered_bytes", bytes, Limits::default().buffered_bytes)?;
    let (width, height) = (kind.width as usize, kind.height as usize);
    // Heights run from 1 to 2^32, so their low 32 bits tell them apart.
    let mut values = Held::zeroed(0, width * height)?;
    for (index, [x, y, top]) in section.vertices().enumerate() {
        every(1 << 14, index)?;
        if (x as usize) < width && (y as usize) < height {
            values[y as usize * width + x as usize] ^= top as u32;
        }
    }
    let mut above = vec![0; width];
    for row in values.chunks_exact_mut(width) {
        checkpoint()?;
        let mut before = 0;
        for (value, top) in row.iter_mut().zip(&mut above) {
            before ^= *value;
            *top ^= before;
            *value = u32::wrapping_sub(*top, 1);
        }
    }
    let frame = Frame::new(kind, values.into_inner())?;
    let again = extrude(&frame)?;
    if attempt(|| again == *section)? { Ok(frame) } else { Err(no_frame()) }
}
