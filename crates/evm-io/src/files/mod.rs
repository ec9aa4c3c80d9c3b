//! Files of any format: recognising, reading and writing them.

mod arrange;
#[cfg(feature = "raster")]
pub(crate) mod atlas;
#[cfg(feature = "pictures")]
pub(crate) mod folder;
#[cfg(feature = "raster")]
pub(crate) mod label_raster;
#[cfg(feature = "pictures")]
pub(crate) mod picture;
pub(crate) mod read;
mod recognise;
pub(crate) mod write;
pub(crate) mod write_atlas;
