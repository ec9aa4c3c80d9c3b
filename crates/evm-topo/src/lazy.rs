//! What is worked out when it is first asked for.

use std::sync::{Mutex, OnceLock, PoisonError};

use evm_core::Error;
use evm_core::internal::Hold;

/// A value whose making may fail, and is then tried again, with a hold on its memory.
pub struct Lazy<T> {
    value: OnceLock<(T, Hold)>,
    /// Keeps threads that ask together from each making their own.
    making: Mutex<()>,
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Lazy { value: OnceLock::new(), making: Mutex::new(()) }
    }
}

impl<T> Lazy<T> {
    #[inline]
    pub fn get(&self, make: impl FnOnce() -> Result<(T, Hold), Error>) -> Result<&T, Error> {
        if let Some((value, _)) = self.value.get() {
            return Ok(value);
        }
        let _making = self.making.lock().unwrap_or_else(PoisonError::into_inner);
        match self.value.get() {
            Some((value, _)) => Ok(value),
            None => make().map(|made| &self.value.get_or_init(|| made).0),
        }
    }
}
