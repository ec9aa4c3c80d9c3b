//! The one way into a solid, and the one way out, for every raster format.
//!
//! A reader describes its samples in a [`Layout`] and pushes them into a [`Raster`], which applies
//! the selection. A writer asks [`Canvas`] for the grid and then for the cells.

mod canvas;
mod census;
mod labeller;
mod picker;
mod pieces;
mod reader;
mod sample;
mod select;

pub(crate) use canvas::{Canvas, whole_coordinates};
pub(crate) use pieces::Pieces;
pub(crate) use reader::{Layout, Raster};
pub(crate) use sample::{Endian, Sample, Scaling};

/// The selectors that [`Raster`] heeds.
pub(crate) const SELECTORS: &[&str] = &["threshold", "label", "invert"];
