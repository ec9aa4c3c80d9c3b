//! The formats, each in a folder of its own or of its family.
//!
//! A format is a module with a `FORMAT` constant, a cargo feature of the same name and a line in
//! the table of `files/recognise.rs`. It neither opens its input nor creates its output, and its
//! errors need not name the file: `read` and `write` do that.

mod format;

#[cfg(feature = "binvox")]
pub(crate) mod binvox;
#[cfg(feature = "dicom")]
pub(crate) mod dicom;
#[cfg(feature = "evm")]
pub(crate) mod evm;
#[cfg(feature = "gds")]
pub(crate) mod gds;
#[cfg(feature = "mesh")]
pub(crate) mod mesh;
#[cfg(feature = "metaimage")]
pub(crate) mod metaimage;
#[cfg(feature = "mgh")]
pub(crate) mod mgh;
#[cfg(feature = "mrc")]
pub(crate) mod mrc;
#[cfg(feature = "nifti")]
pub(crate) mod nifti;
#[cfg(feature = "nrrd")]
pub(crate) mod nrrd;
#[cfg(feature = "npy")]
pub(crate) mod numpy;
#[cfg(feature = "pictures")]
pub(crate) mod pictures;
#[cfg(feature = "layout")]
pub(crate) mod polygons;
#[cfg(feature = "raw")]
pub(crate) mod raw;
#[cfg(feature = "table")]
pub(crate) mod table;
#[cfg(feature = "tiff")]
pub(crate) mod tiff;
#[cfg(any(feature = "raster", feature = "evm"))]
mod volume;
#[cfg(feature = "vox")]
pub(crate) mod vox;

pub use format::Format;
pub(crate) use format::WriteFn;
