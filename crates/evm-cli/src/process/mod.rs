//! The process itself: its threads, its memory, and how it ends when it cannot return.

mod allocator;
mod capacity;
#[cfg(unix)]
mod signals;

use std::fmt::Display;
use std::io::Write;
use std::num::NonZeroUsize;

use evm_io::AtomicFile;

use crate::{Result, progress};

/// The exit status of every error.
pub const FAILURE: u8 = 2;

/// The address space that a computing thread may reserve: glibc gives it an arena of 64 MiB, and
/// another to the thread that unpacks gzip for it. Half of a cap stays free for large blocks.
const ADDRESS_SPACE_PER_THREAD: u64 = 256 << 20;

/// Applies `--threads` and `--limit memory`, and watches for signals.
pub fn prepare(threads: Option<NonZeroUsize>, memory: Option<u64>) -> Result<()> {
    match memory {
        Some(bytes) => allocator::set_limit(bytes),
        None => capacity::memory().into_iter().for_each(allocator::set_default_limit),
    }
    #[cfg(unix)]
    signals::watch();
    start_threads(threads)
}

fn start_threads(asked: Option<NonZeroUsize>) -> Result<()> {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    // It is a limit, and thousands of idle threads would only slow the work.
    let wanted = asked.map_or(cores, |asked| asked.get().min(cores.max(16)));
    let room = capacity::address_space().map_or(u64::MAX, |cap| cap / ADDRESS_SPACE_PER_THREAD);
    let threads = (wanted as u64).min(room).max(1) as usize;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
    Ok(pool.map_err(|error| format!("{threads} threads cannot start: {error}; try --threads 1"))?)
}

pub fn print_error(error: impl Display) {
    // With standard error gone too, the status is all that is left to tell.
    let _ = writeln!(std::io::stderr(), "error: {error}");
}

/// Leaves no unfinished file, and gives the message for a process that is about to end.
fn abandon(cause: impl Display) -> String {
    AtomicFile::abandon_all();
    match progress::task() {
        Some(task) => format!("{task}: {cause}"),
        None => cause.to_string(),
    }
}

/// Ends the process from any thread, without unwinding.
fn fail(cause: impl Display) -> ! {
    let message = abandon(cause);
    progress::erase();
    print_error(message);
    // `exit` would run this thread's destructors, which may be amid what ran out of memory.
    #[cfg(unix)]
    signal_hook::low_level::exit(FAILURE.into());
    #[cfg(not(unix))]
    std::process::exit(FAILURE.into());
}
