//! Real memory, for tests of the limit on it.
//!
//! A test binary installs [`Counting`] as its `#[global_allocator]`. The count is the process's,
//! so each of its tests first takes [`alone`].

use std::alloc::{GlobalAlloc, Layout, System};
use std::fmt::Debug;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use evm_core::Context;

static USED: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);
/// The large blocks that have been asked for, and the number of the one that sets `STOP`.
static BLOCKS: AtomicUsize = AtomicUsize::new(0);
static STOP_AT: AtomicUsize = AtomicUsize::new(usize::MAX);
static STOP: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// What the docs of `Context::with_max_memory` allow for each thread.
pub(crate) const UNCOUNTED: usize = 256 << 10;

/// The system's allocator, with a count of the bytes that are reserved.
#[derive(Debug)]
pub struct Counting;

fn count(before: usize, after: usize) {
    let change = after.wrapping_sub(before);
    PEAK.fetch_max(USED.fetch_add(change, Relaxed).wrapping_add(change), Relaxed);
    if after >= before + (1 << 16)
        && BLOCKS.fetch_add(1, Relaxed) == STOP_AT.load(Relaxed)
        && let Some(stop) = STOP.get()
    {
        stop.store(true, Relaxed);
    }
}

// SAFETY: each method hands its arguments to `System` and its result back, both unchanged.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        unsafe { System.realloc(block, layout, size) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        unsafe { System.dealloc(block, layout) }
    }
}

/// Keeps the other tests of this binary waiting.
pub fn alone() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    TURN.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What `work` gives, and the most bytes that it had at once beyond those of before.
pub fn peak_during<R>(work: impl FnOnce() -> R) -> (R, usize) {
    let before = USED.load(Relaxed);
    PEAK.store(before, Relaxed);
    (work(), PEAK.load(Relaxed).saturating_sub(before))
}

/// Runs `work` on one thread and cancels it as it asks for its large block number `block`, which
/// is a fixed place in the middle of it. Also gives how many such blocks it asked for.
pub fn cancelled_at<R>(block: usize, work: impl FnOnce(&Context) -> R) -> (R, usize) {
    let stop = STOP.get_or_init(Arc::default);
    STOP_AT.store(block, Relaxed);
    BLOCKS.store(0, Relaxed);
    stop.store(false, Relaxed);
    (work(&Context::new().with_threads(1).with_cancel(stop.clone())), BLOCKS.load(Relaxed))
}

/// Runs `work` under ever lower limits on memory, on one thread and on two.
///
/// # Panics
///
/// If it ever takes over twice the limit, fails with room to spare, or fails with an error that
/// does not speak of memory. Also if it takes too little to be told from what is not counted.
pub fn assert_keeps_to_limits<R, E: Debug>(name: &str, work: impl Fn(&Context) -> Result<R, E>) {
    for threads in [1, 2] {
        let context = Context::new().with_threads(threads);
        let (result, need) = peak_during(|| work(&context).map(drop));
        result.unwrap_or_else(|error| panic!("{name}: {error:?}"));
        assert!(need > 8 * UNCOUNTED, "{name} takes only {need} bytes");
        for sixteenths in [32, 7, 5, 3, 1] {
            let limit = need * sixteenths / 16;
            let limited = context.clone().with_max_memory(limit);
            let (result, peak) = peak_during(|| work(&limited).map(drop));
            let case = format!("{name} on {threads} threads needs {need}; under {limit}");
            assert!(peak <= 2 * limit + threads * UNCOUNTED, "{case} it took {peak}");
            if let Err(error) = result {
                assert!(limit < need, "{case}: {error:?}");
                assert!(
                    format!("{error:?}").to_lowercase().contains("memory"),
                    "{case}: {error:?}"
                );
            }
        }
    }
}
