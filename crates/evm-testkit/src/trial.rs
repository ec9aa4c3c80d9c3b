//! One operation under every term that a [`Context`] can set.
//!
//! The test binary needs the [counting allocator](crate::memory).

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use evm_core::internal::{Kernel, kernels_of};
use evm_core::{Context, Coord, Error, Evm, Headway};

use crate::memory::{UNCOUNTED, assert_keeps_to_limits, cancelled_at, peak_during};

/// An operation with the answer that it gives outside any context. Whenever a check lets it finish,
/// it must give that answer.
pub struct Trial<'a, R> {
    work: &'a dyn Fn() -> Result<R, Error>,
    expected: R,
    kernels: Vec<Kernel>,
}

impl<'a, R: PartialEq> Trial<'a, R> {
    /// Runs `work`, and checks that more threads and limits that are far off change nothing.
    pub fn new(work: &'a dyn Fn() -> Result<R, Error>) -> Self {
        let mut answer = None;
        let kernels = kernels_of(|| answer = Some(work().expect("nothing is limited")));
        let trial = Trial { work, expected: answer.expect("it has run"), kernels };
        let roomy = Context::new().with_threads(5).with_max_vertices(1 << 22);
        assert_eq!(trial.under(&roomy.with_max_memory(1 << 30)), Ok(()));
        trial
    }

    fn under(&self, context: &Context) -> Result<(), Error> {
        context.run(self.work).map(|answer| assert!(answer == self.expected, "a different answer"))
    }

    /// Checks that it runs these `kernels`.
    pub fn on(&self, kernels: &[Kernel]) -> &Self {
        assert_eq!(self.kernels, kernels);
        self
    }

    /// Checks that it keeps to limits on memory, and stops if cancelled early or halfway.
    pub fn bounded(&self) -> &Self {
        assert_keeps_to_limits("it", |context| self.under(context));
        let (whole, blocks) = cancelled_at(usize::MAX, |context| self.under(context));
        assert_eq!(whole, Ok(()));
        for block in [0, (blocks - 1) / 2] {
            let (result, reached) = cancelled_at(block, |context| self.under(context));
            assert!(is_cancelled(&result), "at block {block} of {blocks}: {result:?}");
            assert!(reached <= block + 8, "went on from block {block} to {reached}");
        }
        self
    }

    /// Checks that it reports progress, from the caller if there is one thread, and stops if the
    /// listener cancels it.
    pub fn reports(&self) -> &Self {
        for (threads, cancels) in [(1, false), (1, true), (3, true)] {
            let (caller, heard) = (thread::current().id(), Arc::new(AtomicBool::new(false)));
            let context = Context::new().with_threads(threads);
            let context = if cancels { context.with_cancel(heard.clone()) } else { context };
            let flag = heard.clone();
            let result = self.under(&context.with_progress(move |headway| {
                let Headway { stage, done, total, .. } = headway;
                assert!(!stage.is_empty() && done <= total && total > 0, "{headway:?}");
                assert!(threads > 1 || thread::current().id() == caller, "{stage} left the caller");
                flag.store(true, Relaxed);
            }));
            assert!(heard.load(Relaxed), "no progress");
            assert!(if cancels { is_cancelled(&result) } else { result.is_ok() }, "{result:?}");
        }
        self
    }
}

impl<T: Coord, const N: usize> Trial<'_, Evm<T, N>> {
    /// Checks that a limit of its result's vertices lets it through, and one less does not.
    pub fn counted(&self) -> &Self {
        let under = |vertices| self.under(&Context::new().with_max_vertices(vertices));
        assert_eq!(under(self.expected.vertex_count()), Ok(()));
        let tight = under(self.expected.vertex_count() - 1);
        assert!(matches!(tight, Err(Error::OverBudget { .. })), "{tight:?}");
        self
    }
}

impl<R> std::fmt::Debug for Trial<'_, R> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Trial").field("kernels", &self.kernels).finish_non_exhaustive()
    }
}

fn is_cancelled(result: &Result<(), Error>) -> bool {
    matches!(result, Err(Error::Cancelled { .. }))
}

/// Checks that either limit stops `work`, which would take gigabytes, while it has taken little.
pub fn assert_gives_up(work: &dyn Fn() -> Result<(), Error>) {
    const LIMIT: usize = 16 << 20;
    for threads in [1, 2] {
        let context = Context::new().with_threads(threads);
        let (result, peak) = peak_during(|| context.clone().with_max_memory(LIMIT).run(work));
        assert!(matches!(result, Err(Error::OverMemory { .. })), "{result:?}");
        assert!(peak <= 2 * LIMIT + threads * UNCOUNTED, "it took {peak} on {threads} threads");
        // The limit on memory keeps a failure from taking the machine with it.
        let result = context.with_max_vertices(1000).with_max_memory(16 * LIMIT).run(work);
        assert!(matches!(result, Err(Error::OverBudget { .. })), "{result:?}");
    }
}
