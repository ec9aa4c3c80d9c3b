//! The operations that give a result to read, each beside its struct.

mod boundary;
mod classification;
mod comparison;
mod components;
mod info;
mod labels;
mod video;

pub use boundary::Boundary;
pub use classification::{Classification, NonManifold};
pub use comparison::Comparison;
pub use components::{Component, Components};
pub use info::{Compactness, Info, Physical};
pub use labels::{LabelInfo, Labels, LabelsInfo, read_labels, read_labels_from, read_labels_with};
pub use video::{Video, VideoClass, VideoWindow, measure_video};
