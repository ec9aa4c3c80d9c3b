//! The options of reading, and what a reader keeps beside them.

use std::path::Path;

use evm_core::internal::{MAX_DIMENSION, any_of};
use evm_labels::internal::Parts;

use super::error::{Error, ErrorKind, Hint, Result, Warning, WarningKind};
use super::label::Label;
use super::limits::Limits;
use super::progress::Progress;
use super::selection::Selection;

/// How to read a file.
///
/// ```
/// use evm_io::{Keep, ReadOptions};
///
/// let mut options = ReadOptions::default();
/// options.selection.keep = Some(Keep::Threshold(128.into()));
/// assert_eq!(options.selection, "threshold=128".parse()?);
/// # Ok::<(), evm_io::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Which part of the file becomes the solid.
    pub selection: Selection,
    /// What the file may ask for.
    pub limits: Limits,
    /// Hears how far reading is.
    pub progress: Progress,
    /// With this, a NIfTI loses its axes of length 1 after the third, the last first, for as long
    /// as it has more axes than this and than the selectors name. Without it, it keeps them all.
    pub least_axes: Option<usize>,
    /// Warn if no selector picks among the values of a raster that has several other than zero.
    pub warn_of_flattening: bool,
    /// Only warn where `ndevm::read_labels` would refuse a raster that looks like a grey image.
    pub allow_grey: bool,
}

impl ReadOptions {
    /// These options for one of many files, whose progress is told by their count.
    pub(crate) fn without_progress(&self) -> Self {
        Self { progress: Progress::default(), ..self.clone() }
    }
}

/// What a format's reader works with, beside the bytes.
pub(crate) struct Reading<'a> {
    pub(crate) path: &'a Path,
    pub(crate) options: &'a ReadOptions,
    pub(crate) warnings: Vec<Warning>,
    /// Set when every label is asked for. A raster then leaves them here, and its solid is empty.
    pub(crate) labels: Option<Vec<Label>>,
    /// The cells of those labels, for as long as their solids are not built and stand empty.
    pub(crate) runs: Option<Parts>,
    pub(crate) greyness: Greyness,
    pub(crate) channels: Channels,
}

/// What the values of a raster look like: labels, or the greys of a scan or a photograph.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Greyness {
    Labels,
    Doubtful,
    Grey,
}

/// Where a reader has found the file's channels.
#[derive(Clone, Copy, Default)]
pub(crate) enum Channels {
    #[default]
    Nowhere,
    /// Along this axis of its solid.
    Along(usize),
    /// Within each pixel, of which it has read the selected one.
    Picked,
}

impl Channels {
    pub(crate) fn hint() -> Hint {
        Hint::Select { key: "channel", choices: Vec::new() }
    }

    pub(crate) fn check(channel: usize, count: usize) -> Result<()> {
        let cause =
            || format!("there is no channel {channel}: the file has {count}, numbered from 0");
        if channel < count { Ok(()) } else { Err(Error::selection(cause())) }
    }
}

impl<'a> Reading<'a> {
    pub(crate) fn new(path: &'a Path, options: &'a ReadOptions) -> Self {
        let (warnings, greyness, channels) = (Vec::new(), Greyness::Labels, Channels::Nowhere);
        Self { path, options, warnings, labels: None, runs: None, greyness, channels }
    }

    /// The same reading under other `options`, to be [taken back](Self::take_back).
    pub(crate) fn lend<'b>(&mut self, options: &'b ReadOptions) -> Reading<'b>
    where
        'a: 'b,
    {
        Reading { labels: self.labels.take(), ..Reading::new(self.path, options) }
    }

    pub(crate) fn take_back(&mut self, mut lent: Reading) {
        (self.labels, self.runs, self.greyness) = (lent.labels, lent.runs, lent.greyness);
        self.warnings.append(&mut lent.warnings);
    }

    /// The labels, with their solids built.
    pub(crate) fn built_labels(&mut self) -> Result<Option<&mut Vec<Label>>> {
        Self::build(self.runs.take(), self.labels.as_deref_mut().unwrap_or_default())?;
        Ok(self.labels.as_mut())
    }

    /// Gives the last of `labels` the solids of `runs`.
    pub(crate) fn build(runs: Option<Parts>, labels: &mut [Label]) -> Result<()> {
        let Some(runs) = runs else { return Ok(()) };
        for (label, solid) in labels.iter_mut().rev().zip(runs.solids()?.iter().rev()) {
            label.solid = any_of(solid.clone(), runs.coord_type());
        }
        Ok(())
    }

    pub(crate) fn warn(&mut self, kind: WarningKind, message: impl Into<String>) {
        self.warnings.push(Warning::new(kind, self.path, message.into(), None));
    }

    pub(crate) fn warn_with(&mut self, kind: WarningKind, message: String, hint: Hint) {
        self.warnings.push(Warning::new(kind, self.path, message, Some(hint)));
    }

    /// Warns that `axes` were given a spacing of 1 beside others that have their own.
    pub(crate) fn warn_of_missing_spacing(&mut self, axes: impl Iterator<Item = usize>) {
        let axes: Vec<_> = axes.map(|axis| axis.to_string()).collect();
        if !axes.is_empty() && self.options.selection.spacing.is_none() {
            let axes = axes.join(" or ");
            let message = format!("the file gives no spacing for axis {axes}, so it is taken as 1");
            self.warn_with(WarningKind::Assumed, message, Hint::GiveSpacing);
        }
    }

    pub(crate) fn check_dimension(&self, dimension: usize) -> Result<()> {
        if dimension == 0 {
            return Err(Error::unsupported(
                "a solid needs at least one axis, and the file has none",
            ));
        }
        match self.options.limits.dimension.min(MAX_DIMENSION as u64) {
            limit if dimension as u64 > limit => {
                let cause = format!(
                    "the solid has {dimension} axes, and the limit on dimension is {limit}"
                );
                let error = Error::new(ErrorKind::Limit, cause);
                let hint = Hint::RaiseLimit { name: "dimension", value: limit };
                Err(if dimension <= MAX_DIMENSION { error.with_hint(hint) } else { error })
            }
            _ => Ok(()),
        }
    }
}
