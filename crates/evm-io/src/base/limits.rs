//! Every limit on what a file may ask for.

use super::error::{Error, ErrorKind, Hint, Result};

macro_rules! limits {
    ($($(#[$doc:meta])* $name:ident = $default:expr,)*) => {
        /// Limits that turn an absurd or damaged file into a quick error.
        ///
        /// Passing one gives [`ErrorKind::Limit`]. The defaults lie above real files and may rise
        /// between releases; lower them for files from strangers.
        ///
        /// ```
        /// let mut limits = evm_io::Limits::default();
        /// limits.set("cells", 1_000)?;
        /// assert_eq!(limits.cells, 1_000);
        /// # Ok::<(), evm_io::Error>(())
        /// ```
        #[derive(Clone, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub struct Limits {
            $($(#[$doc])* pub $name: u64,)*
        }

        impl Default for Limits {
            fn default() -> Self {
                Self { $($name: $default,)* }
            }
        }

        impl Limits {
            /// Sets a limit by the name of its field, written with `-` or `_`.
            ///
            /// # Errors
            /// [`ErrorKind::Selection`] if no limit has that name.
            pub fn set(&mut self, name: &str, value: u64) -> Result<()> {
                match name.replace('-', "_").as_str() {
                    $(stringify!($name) => self.$name = value,)*
                    _ => {
                        let names = [$(stringify!($name)),*].join(", ");
                        let error = Error::selection(format!("no limit is named `{name}`"));
                        return Err(error.with_advice(format!("the limits are {names}")));
                    }
                }
                Ok(())
            }

            /// Each limit's value, after the name of its field.
            pub fn iter(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
                [$((stringify!($name), self.$name)),*].into_iter()
            }
        }
    };
}

limits! {
    /// Axes of a solid. Default 16, and 32 at most: a single box has 2^n extreme vertices.
    dimension = 16,
    /// Cells that a raster declares, or that raster output would have. Default 2^40.
    cells = 1 << 40,
    /// Bytes unpacked from one compressed stream. Default 2^40.
    unpacked_bytes = 1 << 40,
    /// Bytes of a file that is held in memory whole, such as a table. Default 2^32.
    buffered_bytes = 1 << 32,
    /// Shapes of a layout's layer, or voxels of a scene, once flattened. Default 2^29.
    shapes = 1 << 29,
    /// Extreme vertices of the union of a table's or a layout's shapes, as an
    /// `evm_bool::Budget` counts them. Default 2^31.
    vertices = 1 << 31,
    /// Labels of a raster, when each is read. Default 2^22.
    labels = 1 << 22,
    /// Levels of references in a layout or a scene. Default 1,000.
    depth = 1000,
    /// Bytes in a line of text or a text header. Default 2^20.
    line_bytes = 1 << 20,
}

#[cfg(any(feature = "table", feature = "gds", feature = "evm"))]
impl Limits {
    pub(crate) fn max_vertices(&self) -> usize {
        self.vertices.try_into().unwrap_or(usize::MAX)
    }
}

/// Refuses a `value` above `limit`, which is the field `name` of [`Limits`].
pub(crate) fn check(name: &'static str, value: u128, limit: u64) -> Result<()> {
    if value <= limit.into() {
        return Ok(());
    }
    let cause = format!("{value} is over the limit on {}, {limit}", name.replace('_', "-"));
    Err(Error::new(ErrorKind::Limit, cause).with_hint(Hint::RaiseLimit { name, value: limit }))
}

/// The product of `factors`, if that many bytes may be held at once.
pub(crate) fn buffer_size(factors: &[u64], limit: u64) -> Result<usize> {
    let bytes = factors.iter().fold(1_u128, |bytes, &factor| bytes.saturating_mul(factor.into()));
    check("buffered_bytes", bytes, limit.min(isize::MAX as u64))?;
    Ok(bytes as usize)
}

/// For a decoder that was given the limit and does not say what it needed.
pub(crate) fn too_large(limit: u64) -> Error {
    Error::new(ErrorKind::Limit, "the picture is over the limit on buffered-bytes")
        .with_hint(Hint::RaiseLimit { name: "buffered_bytes", value: limit })
}
