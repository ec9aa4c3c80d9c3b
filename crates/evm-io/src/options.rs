//! What callers can ask of reading and writing.

use std::fmt;
use std::sync::Arc;

use crate::{Layer, Limits, Selection};

/// A callback that hears how far the work on one file is.
///
/// It gets the work done and, if known, the total, in units that depend on the format. It may be
/// called often and from any thread. The default does nothing.
#[derive(Clone, Default)]
pub struct Progress(Option<Arc<Callback>>);

type Callback = dyn Fn(u64, Option<u64>) + Send + Sync;

impl Progress {
    /// Wraps a callback.
    pub fn new(callback: impl Fn(u64, Option<u64>) + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(callback)))
    }

    pub(crate) fn report(&self, done: u64, total: Option<u64>) {
        if let Some(callback) = &self.0 {
            callback(done, total);
        }
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Progress").finish_non_exhaustive()
    }
}

/// How to read a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Which part of the file becomes the solid.
    pub selection: Selection,
    /// What the file may ask for.
    pub limits: Limits,
    /// Hears how far reading is.
    pub progress: Progress,
}

/// How to write a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WriteOptions {
    /// Grow a raster's grid to hold the whole solid, instead of leaving out what lies outside.
    pub fit: bool,
    /// The layer of a layout. The default is the one it was read from, or else 1/0.
    pub layer: Option<Layer>,
    /// How large the output may be.
    pub limits: Limits,
    /// Hears how far writing is.
    pub progress: Progress,
}
