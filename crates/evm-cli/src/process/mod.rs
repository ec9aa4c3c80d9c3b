//! The process itself: its threads, its memory, and how it ends when it cannot return.

mod allocator;
mod capacity;
#[cfg(unix)]
mod signals;

use std::fmt::Display;
use std::num::NonZeroUsize;

use ndevm::{AtomicFile, Context};

pub use self::allocator::over_memory;
use crate::console::print_error;
use crate::progress;

/// The exit status of every error.
pub const FAILURE: u8 = 2;

/// The address space that a computing thread may reserve: glibc gives it an arena of 64 MiB, and
/// another to the thread that unpacks gzip for it. Half of a cap stays free for large blocks.
const ADDRESS_SPACE_PER_THREAD: u64 = 256 << 20;

/// The context for `--threads` and `--limit memory`. From now on the allocator guards what that
/// does not count, and signals are watched for.
pub fn prepare(threads: Option<NonZeroUsize>, memory: Option<u64>) -> Context {
    let mut context = Context::new().with_threads(thread_count(threads));
    if let Some(bytes) = memory.or_else(capacity::memory) {
        allocator::set_limit(bytes, memory.is_none());
        context = context.with_max_memory(bytes.try_into().unwrap_or(usize::MAX));
    }
    #[cfg(unix)]
    signals::watch();
    context
}

fn thread_count(asked: Option<NonZeroUsize>) -> usize {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    // It is a limit, and thousands of idle threads would only slow the work.
    let wanted = asked.map_or(cores, |asked| asked.get().min(cores.max(16)));
    let room = capacity::address_space().map_or(u64::MAX, |cap| cap / ADDRESS_SPACE_PER_THREAD);
    (wanted as u64).min(room).max(1) as usize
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
