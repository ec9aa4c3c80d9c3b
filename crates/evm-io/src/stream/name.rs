//! What a file's name says of its content.

use std::path::Path;

pub(crate) fn is_gzip_name(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz"))
}

/// The extension in lower case, not counting a final `.gz`.
pub(crate) fn extension(path: &Path) -> String {
    let path = if is_gzip_name(path) { path.with_extension("") } else { path.to_owned() };
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}
