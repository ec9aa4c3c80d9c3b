//! NumPy's arrays and archives.

pub(crate) mod npy;
#[cfg(feature = "npz")]
pub(crate) mod npz;
