//! Pictures that the `image` crate decodes in one piece.

use std::panic::{AssertUnwindSafe, catch_unwind};

use evm_core::internal::checkpoint;
use image::{ImageDecoder, ImageError, ImageResult};

use crate::base::limits::buffer_size;
use crate::base::work::Held;
use crate::base::{Error, Result};

pub(crate) fn pixels(decoder: impl ImageDecoder, limit: u64) -> Result<Held<u8>> {
    let mut bytes = Held::zeroed(0, buffer_size(&[decoder.total_bytes()], limit)?)?;
    guarded(|| decoder.read_image(&mut bytes))?;
    checkpoint()?;
    Ok(bytes)
}

/// Runs a decoder. That for JPEG is known to panic on some damaged files, which must be an error.
pub(crate) fn guarded<T>(decode: impl FnOnce() -> ImageResult<T>) -> Result<T> {
    let outcome = catch_unwind(AssertUnwindSafe(decode));
    outcome
        .map_err(|_| Error::malformed("the picture is damaged: its decoder failed"))?
        .map_err(failure)
}

fn failure(error: ImageError) -> Error {
    match error {
        ImageError::IoError(error) => error.into(),
        ImageError::Unsupported(error) => Error::unsupported(error.to_string()).caused_by(error),
        error => Error::malformed(error.to_string().trim_end()).caused_by(error),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_decoders_panic_is_an_error() {
        let error = super::guarded::<()>(|| panic!("in the decoder")).unwrap_err();
        assert_eq!(error.kind(), crate::base::ErrorKind::Malformed);
    }
}
