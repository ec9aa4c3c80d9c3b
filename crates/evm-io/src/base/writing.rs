//! The options of writing, and what a writer keeps beside them.

use std::path::Path;

use super::error::{Hint, Warning, WarningKind};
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
    pub(crate) warnings: Vec<Warning>,
}

impl<'a> Writing<'a> {
    pub(crate) fn new(path: &'a Path, options: &'a WriteOptions) -> Self {
        Self {
            path,
            options,
            #[cfg(feature = "raster")]
            labels: None,
            warnings: Vec::new(),
        }
    }

    pub(crate) fn warn(&mut self, kind: WarningKind, message: impl Into<String>) {
        self.warnings.push(Warning::new(kind, self.path, message.into(), None));
    }

    pub(crate) fn warn_with(&mut self, kind: WarningKind, message: String, hint: Hint) {
        self.warnings.push(Warning::new(kind, self.path, message, Some(hint)));
    }
}
