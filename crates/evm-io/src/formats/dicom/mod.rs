//! DICOM segmentations: binary, fractional and label maps.

mod elements;
mod layers;
mod pixels;
mod space;

use evm_core::internal::{checkpoint, sort};

use self::elements::{
    COLUMNS, CONCATENATION, FRAMES, Header, KIND, LABEL, MAXIMUM, NUMBER, PADDING, ROWS, SEGMENT,
    SLIDE_COLUMNS, missing,
};
use self::layers::Run;
use self::space::Stack;
use crate::base::work::Held;
use crate::base::{Error, Keep, Model, Reading, Result, Value, limits};
use crate::formats::format::Format;
use crate::formats::volume::segments::{self, Segment};
use crate::stream::Source;

pub(crate) const FORMAT: Format = Format {
    name: "DICOM SEG",
    extensions: &["dcm"],
    selectors: &["threshold", "label", "invert", "segment"],
    recognise: elements::recognise,
    read: Some(read),
    ..Format::NOTHING
};

/// What a stored value other than 0 means.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// The cell is in its frame's segment.
    Binary,
    /// It is so to a share of `full`, which must reach the threshold.
    Fractional { full: u16, threshold: Option<f64> },
    /// The cell is in the segment of that number.
    LabelMap,
}

impl Kind {
    /// A fraction's threshold is taken out of `keep`, since the cells will hold segments' numbers.
    fn new(header: &Header, keep: &mut Option<Keep>) -> Result<Self> {
        match &*header.top.text(KIND).unwrap_or_default() {
            "BINARY" => Ok(Self::Binary),
            "LABELMAP" if header.top.short(PADDING).unwrap_or(0) != 0 => {
                Err(Error::unsupported("the background of the label map is not 0"))
            }
            "LABELMAP" => Ok(Self::LabelMap),
            "FRACTIONAL" => {
                let full = header.top.short(MAXIMUM).filter(|&full| full > 0);
                let full = full.ok_or_else(|| missing(MAXIMUM))?;
                let Some(Keep::Threshold(value)) = *keep else {
                    return Ok(Self::Fractional { full, threshold: None });
                };
                if value.to_f64() <= 0.0 || value.to_f64() > 1.0 {
                    return Err(Error::selection(format!(
                        "the cells hold fractions, so a threshold is above 0 and at most 1, not {value}"
                    )));
                }
                *keep = None;
                Ok(Self::Fractional { full, threshold: Some(value.to_f64()) })
            }
            _ => Err(missing(KIND)),
        }
    }

    fn fills(self, value: u16) -> Result<bool> {
        match self {
            Self::Fractional { full, threshold: Some(least) } => {
                Ok(f64::from(value) / f64::from(full) >= least)
            }
            Self::Fractional { full, threshold: None } if value < full => Err(Error::selection(
                "some cells are partly in a segment, which may mean all of them or those that are half in it",
            )
            .with_advice("the selector `threshold=0.001` takes all, and `threshold=0.5` the half")),
            _ => Ok(true),
        }
    }
}

fn read(source: Source, reading: &mut Reading) -> Result<Model> {
    let (header, mut source) = Header::read(source)?;
    let mut options = reading.options.clone();
    let kind = Kind::new(&header, &mut options.selection.keep)?;
    let [columns, rows, frames] = sizes(&header)?;
    let names = names(&header)?;
    let mut picked = None;
    if let Some(wanted) = &options.selection.segment {
        if options.selection.keep.is_some() || options.selection.labels.is_some() {
            return Err(Error::selection("only one segment, threshold or label can be given"));
        }
        picked = find(&names, wanted)?;
        options.selection.keep = picked.map(Keep::Label);
    }
    let stack = space::stack(&header, frames, reading)?;
    let owners = owners(&header, kind, &stack)?;
    let shape: Vec<_> = [columns as u64, rows as u64].into_iter().chain(stack.depth).collect();
    let cells = columns * rows;
    limits::check(
        "cells",
        cells as u128 * u128::from(stack.depth.unwrap_or(1)),
        options.limits.cells,
    )?;

    let mut runs = Held::new();
    let take = |frame: usize, run: std::ops::Range<usize>, value| {
        let segment = if kind == Kind::LabelMap { value } else { owners[frame] };
        let is_other = kind != Kind::LabelMap
            && picked.is_some_and(|picked| picked != Value::Integer(segment.into()));
        if is_other || !kind.fills(value)? {
            return Ok(());
        }
        let [start, end] =
            [run.start, run.end].map(|at| stack.slices[frame] * cells as u64 + at as u64);
        runs.push(Run { start, end, segment })
    };
    pixels::for_each_run(&header, &mut source, [frames, cells], &options.limits, take)?;
    source.finish()?;

    let mut inner = reading.lend(&options);
    let model = layers::model(runs, shape, stack.grid, &mut inner)?;
    for label in inner.labels.iter_mut().flatten() {
        checkpoint()?;
        let is_it = |(number, _): &&(u16, _)| label.value == Value::Integer((*number).into());
        label.name = names.iter().find(is_it).and_then(|(_, name)| name.clone());
    }
    reading.take_back(inner);
    Ok(model)
}

/// The columns, rows and frames.
fn sizes(header: &Header) -> Result<[usize; 3]> {
    if header.top.get(SLIDE_COLUMNS).is_some() {
        return Err(Error::unsupported("the segmentation of a tiled slide cannot be read"));
    }
    if header.top.get(CONCATENATION).is_some() {
        return Err(Error::unsupported("the file holds only one part of a concatenation"));
    }
    let side = |tag| header.top.short(tag).filter(|&side| side > 0).ok_or_else(|| missing(tag));
    let frames = header.frames.len().max(1);
    match header.top.numbers(FRAMES)?.unwrap_or([1.0]) {
        [count] if count == frames as f64 => {
            Ok([side(COLUMNS)?.into(), side(ROWS)?.into(), frames])
        }
        [count] => Err(Error::malformed(format!(
            "the file has {count} frames, but describes {}",
            header.frames.len()
        ))),
    }
}

/// The number and name of each segment.
fn names(header: &Header) -> Result<Vec<(u16, Option<String>)>> {
    let named = header.segments.iter().map(|item| Some((item.short(NUMBER)?, item.text(LABEL))));
    named.collect::<Option<_>>().ok_or_else(|| missing(NUMBER))
}

/// The number of the segment with that name or number.
fn find(names: &[(u16, Option<String>)], wanted: &str) -> Result<Option<Value>> {
    let ids: Vec<_> = names.iter().map(|(number, _)| number.to_string()).collect();
    let all = names.iter().zip(&ids).map(|((number, name), id)| Segment {
        name: name.as_deref().unwrap_or(id),
        id,
        layer: 0,
        value: Some(Value::Integer((*number).into())),
    });
    Ok(segments::find(&all.collect::<Vec<_>>(), wanted)?.value)
}

/// The segment of each frame, or 0 in a label map. No two frames may share that and their slice.
fn owners(header: &Header, kind: Kind, stack: &Stack) -> Result<Held<u16>> {
    let mut owners = Held::zeroed(0, stack.slices.len())?;
    for (frame, owner) in owners.iter_mut().enumerate().filter(|_| kind != Kind::LabelMap) {
        let number = header.holder(frame, SEGMENT).short(SEGMENT).filter(|&number| number > 0);
        *owner = number.ok_or_else(|| missing(SEGMENT))?;
    }
    let mut places = Held::taken(stack.slices.iter().zip(owners.iter()).collect());
    sort::plainly(&mut places)?;
    if places.windows(2).any(|pair| pair[0] == pair[1]) {
        let how =
            if stack.depth.is_some() { "the same position, as in a series" } else { "no position" };
        return Err(Error::unsupported(format!("several frames of one segment have {how}")));
    }
    drop(places);
    Ok(owners)
}
