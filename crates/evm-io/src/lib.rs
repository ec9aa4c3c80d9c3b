//! Reads and writes orthogonal solids: scans, arrays, pictures, voxel models, chip layouts, box
//! tables, meshes and the `.evm` format.
//!
//! [`read`](fn@read) gives a [`Model`], a solid of run-time dimension with its file's [`Grid`],
//! and [`write`](fn@write) saves one. Both pick the [`Format`] themselves and return their
//! warnings as data. Bad input is an [`Error`] that names the file, the place and the cause, and
//! output appears whole or not at all.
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
//! | to | use |
//! | --- | --- |
//! | pick a threshold, a label or a layer | [`Selection`], in [`ReadOptions`] or for one [`Input`] |
//! | read every label at once, or write many | `read_atlas`, [`write_atlas`], `LabelRaster` |
//! | combine solids from several files | [`read_all`], then [`align`] |
//! | bound what a file may ask for | [`Limits`] |
//! | write several files as one step | [`write_to`] with [`AtomicFile`] |
//!
//! Solids are those of [`evm_core`], which is re-exported. In costs, `v` counts extreme vertices.
//!
//! # Limits, cancellation, progress and threads
//!
//! Within an [`evm_core::Context`], any function here that returns a `Result` may also give
//! [`ErrorKind::Limit`] or [`ErrorKind::Cancelled`]. Two steps cannot be broken off: decoding one
//! JPEG, and waiting for the disk when a file is committed.
//!
//! ```
//! # #[cfg(feature = "table")] {
//! use evm_io::evm_core::Context;
//!
//! let read = || evm_io::read_from("0,0,4,2".as_bytes(), "box.csv", &Default::default());
//! let error = Context::new().with_max_vertices(3).run(read).unwrap_err();
//! assert_eq!(error.kind(), evm_io::ErrorKind::Limit);
//! # }
//! ```
//!
//! # Features
//!
//! | feature | gives | default |
//! | --- | --- | --- |
//! | `parallel` | large files use the context's threads, or rayon's current pool | yes |
//! | `all-formats` | all of the next seven rows | yes |
//! | `evm`, `table`, `xlsx` | `.evm`; box tables, as text and in Excel workbooks | |
//! | `nifti`, `nrrd`, `npy`, `npz`, `raw`, `vox`, `binvox` | volumes; `read_atlas`, `LabelRaster` | |
//! | `metaimage`, `mgh`, `mrc`, `dicom` | more volumes, and DICOM SEG; `read_atlas`, `LabelRaster` | |
//! | `bzip2`, `zstd` | NRRD with bzip2 too; TIFF with Zstandard too | |
//! | `png`, `tiff`, `gif`, `jpeg`, `bmp` | pictures; `read_atlas`, `LabelRaster` | |
//! | `gds`, `geojson`, `svg` | layouts and polygons | |
//! | `stl`, `obj`, `ply`, `glb` | meshes | |
//! | `render`, `representations`, `video` | the modules of those names | yes |
//! | `ndarray`, `geo-types` | the modules `array` and `geo`, for those crates' types | no |
//!
//! The features `layout`, `mesh`, `pictures` and `raster` only serve the others.

// Each format uses its own share of the common code, so only the full build can judge it.
#![cfg_attr(not(feature = "all-formats"), allow(dead_code, unused_imports))]

// The rooms. Each uses only those before it, and by their own paths.
mod base;

mod stream;

mod codec;

#[cfg(feature = "raster")]
mod raster;

mod formats;

mod files;

// Solids as other things than files. Nothing else uses these.
#[cfg(feature = "ndarray")]
pub mod array;
#[cfg(feature = "geo-types")]
pub mod geo;
#[cfg(feature = "render")]
pub mod render;
#[cfg(feature = "representations")]
pub mod representations;
#[cfg(feature = "video")]
pub mod video;

pub use base::{
    Affine, AlignOptions, Axes, Boxes, Error, ErrorKind, Grid, Hint, Input, Keep, Label, LabelSet,
    Layer, LayerSet, Limits, Model, Place, Progress, ReadOptions, Result, SampleType, Selection,
    Slanted, Value, Warning, WarningKind, WriteOptions, align,
};
#[doc(hidden)]
pub use base::{Alignment, align_with_warnings, common_type};
pub use evm_core;
#[cfg(feature = "raster")]
#[doc(hidden)]
pub use files::atlas::Labelled;
#[cfg(feature = "raster")]
pub use files::atlas::{Atlas, read_atlas, read_atlas_from};
#[cfg(feature = "raster")]
pub use files::label_raster::LabelRaster;
pub use files::read::{Loaded, read, read_all, read_from};
pub use files::write::{write, write_to};
pub use files::write_atlas::{write_atlas, write_atlas_to};
pub use formats::Format;
pub use stream::AtomicFile;
