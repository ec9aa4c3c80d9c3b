//! Output that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::source::CHUNK;
use crate::{Error, Result};

/// Writes a file through a temporary one in the same folder, which is synced and then renamed.
///
/// An earlier file of that name survives any failure and passes on its permissions. A symbolic
/// link is followed, and a device or pipe is written to directly.
///
/// # Errors
/// Those of `fill` and of the file system, with `path` as their file.
pub fn write_atomically(
    path: impl AsRef<Path>,
    fill: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let path = path.as_ref();
    replace(path, fill).map_err(|error| error.in_file(path))
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let earlier = fs::metadata(path).ok();
    if earlier.as_ref().is_some_and(|earlier| !earlier.is_file()) {
        return write_to(&File::create(path)?, fill);
    }
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = target.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
    if !folder.is_dir() {
        let cause = format!("there is no folder {}", folder.display());
        return Err(io::Error::new(io::ErrorKind::NotFound, cause).into());
    }
    // `File::create_new` gives the usual mode, where `tempfile` would give a private one.
    let temporary = tempfile::Builder::new()
        .prefix(".evm-")
        .suffix(".part")
        .make_in(folder, |path| File::create_new(path))?;
    if let Some(earlier) = earlier {
        temporary.as_file().set_permissions(earlier.permissions())?;
    }
    write_to(temporary.as_file(), fill)?;
    temporary.as_file().sync_all()?;
    temporary.persist(&target).map_err(|failure| Error::from(failure.error))?;
    Ok(())
}

fn write_to(file: &File, fill: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let mut writer = BufWriter::with_capacity(CHUNK, file);
    fill(&mut writer)?;
    Ok(writer.flush()?)
}
