//! Which part of a file becomes the solid.

mod axes;
mod boxes;
mod input;
mod labels;
mod layer;
mod parse;
mod sample_type;
mod selectors;
mod value;

pub use axes::Axes;
pub use boxes::Boxes;
pub use input::Input;
pub use labels::LabelSet;
pub use layer::{Layer, LayerSet, Slanted};
pub use sample_type::SampleType;
pub(crate) use selectors::GRID_KEYS;
pub use selectors::{Keep, Selection};
pub use value::Value;
