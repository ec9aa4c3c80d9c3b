//! The one way into a solid, and the one way out, for every raster format.
//!
//! A reader describes its samples in a [`CellFormat`] and pushes them into a [`Raster`], which applies
//! the selection. A writer asks [`Canvas`] for the grid and then for the cells.

mod canvas;
mod cell_format;
#[cfg(feature = "pictures")]
pub(crate) mod cells;
mod inventory;
mod labeller;
mod painting;
mod picker;
#[cfg(feature = "pictures")]
pub(crate) mod picture;
#[cfg(feature = "pictures")]
pub(crate) mod pixel;
mod reader;
mod sample;
mod select;

pub(crate) use canvas::{Canvas, whole_coordinates};
pub(crate) use cell_format::CellFormat;
pub(crate) use reader::Raster;
pub(crate) use sample::{Endian, Sample, Scaling};

/// The selectors that [`Raster`] heeds.
pub(crate) const SELECTORS: &[&str] = &["threshold", "label", "invert"];
