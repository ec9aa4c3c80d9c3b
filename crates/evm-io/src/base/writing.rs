//! The options of writing, and what a writer keeps beside them.

use std::path::Path;

use super::error::{Hint, Result, Warning, WarningKind};
use super::label::Label;
#[cfg(feature = "raster")]
use super::label_boxes::LabelBoxes;
use super::limits::Limits;
use super::progress::Progress;
use super::selection::Layer;

/// How to write a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Grow a raster's grid to hold the whole solid, instead of leaving out what lies outside.
    /// A solid whose grid has no extent is always held whole.
    pub fit: bool,
    /// The layer of a layout. The default is the one it was read from, or else 1/0.
    pub layer: Option<Layer>,
    /// How large the output may be.
    pub limits: Limits,
    /// Hears how far writing is.
    pub progress: Progress,
}

/// What a format's writer works with, beside the model.
pub(crate) struct Writing<'a> {
    pub(crate) path: &'a Path,
    pub(crate) options: &'a WriteOptions,
    /// What a label raster's canvas shows in place of the model's solid.
    #[cfg(feature = "raster")]
    pub(crate) labels: Option<std::sync::Arc<LabelBoxes>>,
    /// The labels to keep apart, none of them empty. The model's solid is then only their bounds,
    /// in a type that holds all their coordinates.
    pub(crate) atlas: Option<&'a [&'a Label]>,
    /// A writer sets these if it has a place for the labels' names, and for their colours.
    pub(crate) keeps_names: bool,
    pub(crate) keeps_colors: bool,
    has_changed_a_name: bool,
    pub(crate) warnings: Vec<Warning>,
}

impl<'a> Writing<'a> {
    pub(crate) fn new(path: &'a Path, options: &'a WriteOptions) -> Self {
        Self {
            path,
            options,
            #[cfg(feature = "raster")]
            labels: None,
            atlas: None,
            keeps_names: false,
            keeps_colors: false,
            has_changed_a_name: false,
            warnings: Vec::new(),
        }
    }

    /// Tells that so many labels are written. This is a checkpoint too.
    pub(crate) fn report_labels(&self, done: usize) -> Result<()> {
        let total = self.atlas.map(|labels| labels.len() as u64);
        self.options.progress.report("writing", done as u64, total)
    }

    /// The label's title with `_` for each character that the format bars, and a warning then.
    pub(crate) fn title_without(&mut self, label: &Label, is_barred: fn(char) -> bool) -> String {
        let title = label.title();
        if title.contains(is_barred) && !std::mem::replace(&mut self.has_changed_a_name, true) {
            let message =
                format!("`_` stands for what the format bars in a name such as `{title}`");
            self.warn(WarningKind::Lossy, message);
        }
        title.replace(is_barred, "_")
    }

    /// Warns of the names and colours that the writer had no place for.
    pub(crate) fn warn_of_lost_words(&mut self) {
        let labels = self.atlas.unwrap_or_default();
        let is_named = |label: &&Label| {
            label.name.as_ref().is_some_and(|name| *name != label.value.to_string())
        };
        let lost = match (
            !self.keeps_names && labels.iter().any(is_named),
            !self.keeps_colors && labels.iter().any(|label| label.color.is_some()),
        ) {
            (true, true) => "names and colours",
            (true, false) => "names",
            (false, true) => "colours",
            (false, false) => return,
        };
        let message = format!("the format has no place for the labels' {lost}");
        self.warn_with(WarningKind::Lossy, message, Hint::Text(".evm keeps them".to_owned()));
    }

    pub(crate) fn warn(&mut self, kind: WarningKind, message: impl Into<String>) {
        self.warnings.push(Warning::new(kind, self.path, message.into(), None));
    }

    pub(crate) fn warn_with(&mut self, kind: WarningKind, message: String, hint: Hint) {
        self.warnings.push(Warning::new(kind, self.path, message, Some(hint)));
    }
}
