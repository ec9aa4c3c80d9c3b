//! Ways to pack bytes and pixels, apart from the formats that hold them.

#[cfg(feature = "evm")]
pub(crate) mod column;
#[cfg(feature = "tiff")]
pub(crate) mod fax;
#[cfg(any(feature = "jpeg", feature = "tiff"))]
pub(crate) mod jpeg;
#[cfg(any(feature = "dicom", feature = "tiff"))]
pub(crate) mod packbits;
#[cfg(feature = "tiff")]
pub(crate) mod strip;
#[cfg(any(feature = "bmp", feature = "jpeg", feature = "tiff"))]
pub(crate) mod whole;
#[cfg(feature = "zstd")]
pub(crate) mod zstd;
