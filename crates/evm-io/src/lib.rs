//! Reads and writes orthogonal solids: scans, arrays, box tables and the `.evm` format.
//!
//! [`read`](fn@read) gives a [`Model`], a solid of run-time dimension with its file's [`Grid`],
//! and [`write`](fn@write) saves one. Both pick the [`Format`] themselves and return their
//! warnings as data.
//!
//! ```
//! # #[cfg(all(feature = "table", feature = "evm"))] {
//! use evm_io::{ReadOptions, WriteOptions};
//!
//! let table = "xmin,ymin,xmax,ymax\n0,0,4,2\n0,0,2,4\n".as_bytes();
//! let model = evm_io::read_from(table, "boxes.csv", &ReadOptions::default())?.model;
//! assert_eq!(model.solid().to_evm::<i32, 2>()?.vertex_count(), 6);
//!
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("corner.evm");
//! evm_io::write(&path, &model, &WriteOptions::default())?;
//! assert_eq!(evm_io::read(&path, &ReadOptions::default())?.model, model);
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Features
//!
//! - `parallel` (default): large files use rayon's current thread pool.
//! - `all-formats` (default), or one feature for each format, such as `nifti` or `table`.
//! - `render`, `representations` and `video` (default): the modules of those names.
//! - `ndarray` and `geo-types`: the modules `array` and `geo`, which convert to and from those
//!   crates' types.

// Each format uses its own share of the common code, so only the full build can judge it.
#![cfg_attr(not(feature = "all-formats"), allow(dead_code, unused_imports))]

#[cfg(feature = "ndarray")]
pub mod array;
#[cfg(feature = "raster")]
mod atlas;
mod atomic;
mod error;
mod formats;
#[cfg(feature = "geo-types")]
pub mod geo;
mod grid;
mod gzip;
#[cfg(feature = "raster")]
mod label_raster;
mod limits;
mod model;
mod options;
#[cfg(feature = "raster")]
mod raster;
mod read;
#[cfg(feature = "render")]
pub mod render;
#[cfg(feature = "representations")]
pub mod representations;
mod sample_type;
mod selection;
mod source;
mod value;
#[cfg(feature = "video")]
pub mod video;
mod warning;
mod write;

#[cfg(feature = "raster")]
pub use atlas::{Atlas, Label, read_atlas, read_atlas_from};
pub use atomic::write_atomically;
pub use error::{Error, ErrorKind, Place, Result};
pub use formats::Format;
pub use grid::{Affine, Grid};
#[cfg(feature = "raster")]
pub use label_raster::LabelRaster;
pub use limits::Limits;
pub use model::{Model, align};
pub use options::{Progress, ReadOptions, WriteOptions};
pub use read::{Loaded, read, read_all, read_from};
pub use sample_type::SampleType;
pub use selection::{Input, Keep, Layer, Selection, Slanted};
pub use value::Value;
pub use warning::{Warning, WarningKind};
pub use write::{write, write_to};
