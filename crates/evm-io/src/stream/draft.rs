//! Where a file's bytes wait for its name: in a file without one, or else in a hidden one.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// The hidden files of a process, so that one which must end at once can still remove them.
#[derive(Debug)]
pub(super) struct Drafts {
    hidden: Mutex<Vec<PathBuf>>,
    abandoned: AtomicBool,
}

/// A file on its way to a name. Dropping it removes the hidden file, if there is one.
#[derive(Debug)]
pub(super) struct Draft {
    target: PathBuf,
    hidden: Option<PathBuf>,
    drafts: &'static Drafts,
}

impl Drafts {
    pub(super) const fn new() -> Self {
        Self { hidden: Mutex::new(Vec::new()), abandoned: AtomicBool::new(false) }
    }

    /// Makes a file in the folder of `target`.
    pub(super) fn start(&'static self, target: PathBuf) -> io::Result<(File, Draft)> {
        match target.parent().and_then(unnamed::create) {
            Some(file) => Ok((file, Draft { target, hidden: None, drafts: self })),
            None => self.start_hidden(target),
        }
    }

    fn start_hidden(&'static self, target: PathBuf) -> io::Result<(File, Draft)> {
        let mut draft = Draft { target, hidden: None, drafts: self };
        let file = self.hide(&mut draft, &mut self.lock(), |name| File::create_new(name))?;
        Ok((file, draft))
    }

    /// Has `make` put the draft's file under a new hidden name.
    fn hide<R>(
        &self,
        draft: &mut Draft,
        hidden: &mut Vec<PathBuf>,
        make: impl FnOnce(&Path) -> io::Result<R>,
    ) -> io::Result<R> {
        if self.abandoned.load(Ordering::SeqCst) {
            return Err(io::Error::other("the process is ending"));
        }
        let random = RandomState::new().hash_one(std::process::id());
        let name = draft.target.with_file_name(format!(".evm-{random:016x}.part"));
        let made = make(&name)?;
        hidden.push(name.clone());
        draft.hidden = Some(name);
        Ok(made)
    }

    /// Gives each file its name, with no abandoning in between. An error comes with its index.
    pub(super) fn publish(
        &self,
        mut drafts: Vec<(&File, &mut Draft)>,
    ) -> Result<(), (usize, io::Error)> {
        let mut hidden = self.lock();
        // A link cannot replace a file, so a file without a name takes a hidden one first.
        for (index, (file, draft)) in drafts.iter_mut().enumerate() {
            if draft.hidden.is_none() {
                self.hide(draft, &mut hidden, |name| unnamed::link(file, name))
                    .map_err(|error| (index, error))?;
            }
        }
        for (index, (_, draft)) in drafts.into_iter().enumerate() {
            if let Some(name) = &draft.hidden {
                fs::rename(name, &draft.target).map_err(|error| (index, error))?;
                hidden.retain(|other| other != name);
            }
            draft.hidden = None;
        }
        Ok(())
    }

    pub(super) fn abandon(&self) {
        // A thread that has run out of memory may hold the lock for good, so the wait has an end.
        let hidden = (0..1000).find_map(|_| {
            self.hidden.try_lock().map_err(|_| std::thread::sleep(Duration::from_millis(1))).ok()
        });
        self.abandoned.store(true, Ordering::SeqCst);
        for name in hidden.iter().flat_map(|names| names.iter()) {
            let _ = fs::remove_file(name);
        }
    }

    fn lock(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.hidden.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Draft {
    pub(super) fn target(&self) -> &Path {
        &self.target
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if let Some(name) = &self.hidden {
            // The failure that led here is the one to report.
            let _ = fs::remove_file(name);
            self.drafts.lock().retain(|other| other != name);
        }
    }
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    /// A file that vanishes with the process, if the system can make one and name it later.
    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?.into();
        handle(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    /// Linking by the descriptor itself takes a privilege on older kernels; see open(2).
    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(super) fn create(_: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    #[test]
    fn a_hidden_file_is_published_dropped_or_abandoned() {
        static DRAFTS: Drafts = Drafts::new();
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("solid.evm");
        let state = || (fs::read_dir(&folder).unwrap().count(), fs::read(&target).unwrap());

        let (mut file, mut draft) = DRAFTS.start_hidden(target.clone()).unwrap();
        file.write_all(b"first").unwrap();
        DRAFTS.publish(vec![(&file, &mut draft)]).unwrap();
        let only_the_first = (1, b"first".to_vec());
        assert_eq!(state(), only_the_first);

        let dropped = DRAFTS.start_hidden(target.clone()).unwrap();
        assert_eq!(state().0, 2);
        drop(dropped);
        assert_eq!(state(), only_the_first);

        let unfinished = [DRAFTS.start_hidden(target.clone()), DRAFTS.start(target.clone())];
        DRAFTS.abandon();
        assert_eq!(state(), only_the_first);
        for (file, mut draft) in unfinished.map(Result::unwrap) {
            assert!(DRAFTS.publish(vec![(&file, &mut draft)]).is_err());
        }
        assert_eq!(state(), only_the_first);
    }
}
