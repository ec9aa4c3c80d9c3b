//! What callers give and get: errors, limits, grids, selections and options.

mod align;
mod error;
pub(crate) mod grid;
mod label;
#[cfg(feature = "raster")]
mod label_boxes;
pub(crate) mod label_text;
pub(crate) mod label_values;
pub(crate) mod limits;
mod model;
mod progress;
mod reading;
mod selection;
pub(crate) mod work;
mod writing;

pub use align::{AlignOptions, Alignment, align, align_with_warnings, common_type};
pub(crate) use error::list;
pub use error::{Error, ErrorKind, Hint, Place, Result, Warning, WarningKind};
pub use grid::{Affine, Grid};
pub use label::Label;
#[cfg(feature = "raster")]
pub(crate) use label_boxes::LabelBoxes;
pub use limits::Limits;
pub use model::Model;
pub(crate) use model::cast_if_exact;
pub use progress::Progress;
pub use reading::ReadOptions;
pub(crate) use reading::{Channels, Greyness, Reading};
pub(crate) use selection::GRID_KEYS;
pub use selection::{
    Axes, Boxes, Input, Keep, LabelSet, Layer, LayerSet, SampleType, Selection, Slanted, Value,
};
pub use writing::WriteOptions;
pub(crate) use writing::Writing;
