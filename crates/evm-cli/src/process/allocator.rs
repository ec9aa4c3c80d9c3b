//! The last guard on memory, for what the library does not count. Past the limit, or when the system
//! refuses, the command ends with an error, where Rust would abort or the kernel would kill it.
//!
//! Each thread sums its own small blocks, so the shared count is touched once in 64 KiB.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicIsize};

use super::capacity;
use crate::limits::Size;

/// The bytes that a thread may take or give back before it tells the others.
const BATCH: usize = 64 << 10;

/// How often the system is asked for the truth on the way from nothing to the limit.
const LOOKS: isize = 64;

static USED: AtomicIsize = AtomicIsize::new(0);
static LIMIT: AtomicIsize = AtomicIsize::new(isize::MAX);
static IS_DEFAULT: AtomicBool = AtomicBool::new(false);
static IS_ENDING: AtomicBool = AtomicBool::new(false);

thread_local! {
    // Without destructors, these never allocate and are there for as long as the thread.
    static UNTOLD: Cell<isize> = const { Cell::new(0) };
    static ENDS_THE_PROCESS: Cell<bool> = const { Cell::new(false) };
}

/// A default limit stands for what the system leaves, and so also yields to other processes.
pub fn set_limit(bytes: u64, is_default: bool) {
    LIMIT.store(bytes.try_into().unwrap_or(isize::MAX), Relaxed);
    IS_DEFAULT.store(is_default, Relaxed);
}

/// What to say of work that passes the limit, whoever finds it.
pub fn over_memory() -> String {
    let limit = Size(LIMIT.load(Relaxed) as u64);
    let origin = if IS_DEFAULT.load(Relaxed) { ", which is what the system leaves" } else { "" };
    format!("the work is over the limit on memory, {limit}{origin}; --limit memory=N raises it")
}

struct Limited;

#[global_allocator]
static ALLOCATOR: Limited = Limited;

// SAFETY: each method hands its arguments to `System` and its result back, both unchanged, so the
// caller's promises are `System`'s and the reverse. Nothing around those calls unwinds. A layout's
// size is at most `isize::MAX`, so the casts are exact.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Limited {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        granted(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn count(change: isize) {
    let untold = UNTOLD.get().saturating_add(change);
    if untold.unsigned_abs() < BATCH { UNTOLD.set(untold) } else { tell(untold) }
}

#[cold]
fn tell(change: isize) {
    UNTOLD.set(0);
    let (before, limit) = (USED.fetch_add(change, Relaxed), LIMIT.load(Relaxed));
    let (after, step) = (before.saturating_add(change), (limit / LOOKS).max(1));
    if change < 0 || (after <= limit && before / step == after / step) {
        return;
    }
    // Freed blocks may stay resident, and other processes grow too.
    let passes = |resident: u64| resident.saturating_add(change as u64) > limit as u64;
    let drains = |free: u64| free < change as u64 + 2 * step as u64;
    if after > limit || capacity::resident().is_some_and(passes) {
        end(Cause::Limit);
    } else if IS_DEFAULT.load(Relaxed) && capacity::free_with_swap().is_some_and(drains) {
        end(Cause::System);
    }
}

#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        end(Cause::System);
    }
    block
}

enum Cause {
    Limit,
    System,
}

/// Returns only to the thread that is already ending the process, which needs a little memory.
#[cold]
fn end(cause: Cause) {
    if ENDS_THE_PROCESS.get() {
        return;
    }
    while IS_ENDING.swap(true, Relaxed) {
        std::thread::sleep(std::time::Duration::MAX);
    }
    ENDS_THE_PROCESS.set(true);
    let used = Size(USED.load(Relaxed) as u64);
    match cause {
        Cause::Limit => super::fail(over_memory()),
        Cause::System => {
            super::fail(format_args!("the work is over the system's limit on memory, at {used}"))
        }
    }
}
