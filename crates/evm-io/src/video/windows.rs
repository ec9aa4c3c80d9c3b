//! The discrete compactness of a sliding window.

use std::collections::VecDeque;
use std::num::NonZeroUsize;

use evm_core::internal::{RawEvm, solid_of};
use evm_core::{CoordType, Evm};
use evm_measure::internal::measures;
use evm_measure::{ContactRange, Measures};

use super::frame::Frame;
use super::solid::{Relief, reliefs, stack};
use crate::base::{Error, Hint, Result};

/// Frames that follow each other, as a solid with its measures.
#[derive(Clone, Debug)]
pub struct Window {
    first_frame: u64,
    solid: Evm<i64, 4>,
    measures: Measures,
    compactness: f64,
}

impl Window {
    fn new(first_frame: u64, reliefs: &VecDeque<Relief>) -> Result<Self> {
        let (kind, solid) = (reliefs[0].kind, stack(reliefs)?);
        let duration = solid.bounds().map_or(0, |bounds| bounds.max()[3]);
        let plain = |value: u32| -> Result<_> {
            let max =
                [kind.width.into(), kind.height.into(), i128::from(value) + 1, duration.into()];
            Ok(measures(&RawEvm::from_box(&[0; 4], &max)?, CoordType::I64)?)
        };
        let [black, white] = kind.coloring.black_and_white().map(plain);
        let measures = measures(solid_of(&solid), CoordType::I64)?;
        let compactness = measures
            .discrete_compactness(ContactRange::Between { least: &black?, most: &white? })
            .ok_or_else(|| Error::unsupported("the window has no compactness"))?;
        Ok(Self { first_frame, solid, measures, compactness })
    }

    /// The index of its first frame in the film, from 0.
    pub fn first_frame(&self) -> u64 {
        self.first_frame
    }

    /// Its solid, whose time starts at 0.
    pub fn solid(&self) -> &Evm<i64, 4> {
        &self.solid
    }

    /// The solid's content, boundary content and contacts.
    pub fn measures(&self) -> &Measures {
        &self.measures
    }

    /// Its discrete compactness: 0 if all its frames are black, and 1 if all are white.
    ///
    /// In packed colour a transparent pixel lies below opaque black, and can take it below 0.
    pub fn compactness(&self) -> f64 {
        self.compactness
    }
}

/// Slides a window of `length` frames over a film, one frame at a time. Without a length, the one
/// window holds all frames.
///
/// Each frame is extruded once. Memory follows the window, not the film, unless the caller keeps
/// the windows.
///
/// # Errors
/// The last item is an error if a frame is one, if a frame differs from the first in size or
/// colouring, or if there are too few frames for one window.
pub fn windows(
    frames: impl IntoIterator<Item = Result<Frame>>,
    length: Option<NonZeroUsize>,
) -> impl Iterator<Item = Result<Window>> {
    let (mut reliefs, mut held, mut count) = (reliefs(frames).fuse(), VecDeque::new(), 0);
    let mut advance = move || -> Result<Option<Window>> {
        held.pop_front();
        let wanted = length.map_or(usize::MAX, NonZeroUsize::get) - held.len();
        let before = held.len();
        for relief in reliefs.by_ref().take(wanted) {
            held.push_back(relief?);
        }
        if count > 0 && held.len() == before {
            return Ok(None);
        }
        match length.map(NonZeroUsize::get) {
            _ if held.is_empty() => return Err(Error::selection("there are no frames")),
            Some(length) if held.len() < length => {
                let cause =
                    format!("a window needs {length} frames, and the film has {}", held.len());
                return Err(Error::selection(cause).with_hint(Hint::ShortenWindow));
            }
            _ => count += 1,
        }
        Window::new(count - 1, &held).map(Some)
    };
    let mut over = false;
    std::iter::from_fn(move || {
        let item = if over { None } else { advance().transpose() };
        over = !matches!(item, Some(Ok(_)));
        item
    })
}
