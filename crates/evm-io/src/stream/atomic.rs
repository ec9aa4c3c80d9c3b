//! Output that appears whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use evm_core::internal::checkpoint;

use super::buffer::CHUNK;
use super::draft::{Draft, Drafts};
use crate::base::{Error, ErrorKind, Result};

/// Linux follows as many.
const MOST_LINKS: usize = 40;

static DRAFTS: Drafts = Drafts::new();

/// A buffered file that takes its name only when it is committed. Dropping it leaves nothing.
///
/// Until then an earlier file of that name stays as it is, and afterwards the new one has its
/// permissions. A symbolic link is followed, and a device or pipe is written to directly.
///
/// On Linux the file has no name while it is written, so even a killed process leaves nothing.
/// On other systems, and on file systems without `O_TMPFILE`, it is a hidden `.evm-*.part` in the
/// same folder: see [`abandon_all`](Self::abandon_all).
///
/// ```
/// use std::io::Write;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("note.txt");
/// let mut file = evm_io::AtomicFile::create(&path)?;
/// file.write_all(b"whole")?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert_eq!(std::fs::read(&path)?, b"whole");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use = "the file appears only when it is committed"]
pub struct AtomicFile {
    path: PathBuf,
    writer: BufWriter<File>,
    /// A device or pipe has none.
    draft: Option<Draft>,
}

impl AtomicFile {
    /// Starts the file that is to become `path`. O(1).
    ///
    /// # Errors
    /// If the folder is missing or cannot be written to, or `path` is itself a folder.
    pub fn create(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let (file, draft) = open(path).map_err(|error| Error::from(error).in_file(path))?;
        Ok(Self { path: path.to_owned(), writer: BufWriter::with_capacity(CHUNK, file), draft })
    }

    /// Waits until the disk has the bytes, and gives the file its name.
    ///
    /// # Errors
    /// If the file system refuses, as when the disk is full, or the work is cancelled.
    pub fn commit(self) -> Result<()> {
        Self::commit_all([self])
    }

    /// Commits files that belong together: none takes its name before all are whole on the disk.
    ///
    /// # Errors
    /// As for [`commit`](Self::commit), or if two have one name. Only a refusal of the last step,
    /// a renaming within each folder, can leave some committed and others not.
    pub fn commit_all(files: impl IntoIterator<Item = Self>) -> Result<()> {
        let mut whole: Vec<(PathBuf, File, Draft)> = Vec::new();
        for Self { path, writer, draft } in files {
            let failure = |error| Error::from(error).in_file(&path);
            let file = writer.into_inner().map_err(|error| failure(error.into_error()))?;
            let Some(draft) = draft else { continue };
            if whole.iter().any(|(_, _, other)| other.target() == draft.target()) {
                let error = Error::new(ErrorKind::Mismatch, "two outputs name the same file");
                return Err(error.in_file(&path));
            }
            // Waiting for the disk takes long, and cannot be broken off.
            let go_on = || checkpoint().map_err(|error| Error::from(error).in_file(&path));
            go_on()?;
            file.sync_all().map_err(failure)?;
            go_on()?;
            whole.push((path, file, draft));
        }
        let drafts = whole.iter_mut().map(|(_, file, draft)| (&*file, draft)).collect();
        DRAFTS.publish(drafts).map_err(|(index, error)| Error::from(error).in_file(&whole[index].0))
    }

    /// Removes every unfinished file of this process, and lets no other be committed.
    ///
    /// Call it just before the process ends without unwinding, as on Ctrl-C. It takes a lock, so it
    /// belongs on a thread and not inside a signal handler.
    pub fn abandon_all() {
        DRAFTS.abandon();
    }

    /// Runs a writer on the file `path`, and commits it if the writer succeeds.
    pub(crate) fn fill<R>(path: &Path, writer: impl FnOnce(&mut Self) -> Result<R>) -> Result<R> {
        let mut file = Self::create(path)?;
        let outcome = writer(&mut file)?;
        file.commit().map(|()| outcome)
    }
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

fn open(path: &Path) -> io::Result<(File, Option<Draft>)> {
    let earlier = match fs::metadata(path) {
        Ok(earlier) if !earlier.is_file() => return Ok((File::create(path)?, None)),
        Ok(earlier) => Some(earlier),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let (file, draft) = DRAFTS.start(resolve(path)?)?;
    // A file system that refuses to set permissions gives all its files the same.
    if let Some(permissions) = earlier.map(|earlier| earlier.permissions())
        && permissions != file.metadata()?.permissions()
    {
        file.set_permissions(permissions)?;
    }
    Ok((file, Some(draft)))
}

/// The absolute name that `path` leads to, even if no file has it yet.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    let folder_of = |path: &Path| {
        path.parent().filter(|folder| *folder != "").unwrap_or(Path::new(".")).to_owned()
    };
    let follow = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    let links = std::iter::successors(Some(path.to_owned()), follow);
    let target = links.take(MOST_LINKS + 1).last().unwrap_or_default();
    let ends_as_folder = target.to_string_lossy().ends_with(std::path::is_separator);
    let folder = if ends_as_folder { target.clone() } else { folder_of(&target) };
    match target.file_name() {
        Some(name) if folder.is_dir() => Ok(fs::canonicalize(folder)?.join(name)),
        _ => {
            let cause = format!("there is no folder {}", folder.display());
            Err(io::Error::new(io::ErrorKind::NotFound, cause))
        }
    }
}
