//! Pictures other than TIFF.

#[cfg(feature = "bmp")]
pub(crate) mod bmp;
#[cfg(feature = "gif")]
pub(crate) mod gif;
#[cfg(feature = "jpeg")]
pub(crate) mod jpeg;
#[cfg(feature = "png")]
pub(crate) mod png;
#[cfg(any(feature = "bmp", feature = "jpeg"))]
mod whole;
