//! Limits, cancellation, progress and threads for any work on solids.

use std::fmt;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::error::Unwound;
use crate::internal::terms::{self, Ledger, Pool, Terms};
use crate::internal::{Scope, checkpoint};
use crate::{Error, Headway};

/// Limits on vertices and memory, a flag that cancels, a listener for progress, and threads.
///
/// They apply to every call into these libraries that is made within [`run`](Self::run), and to
/// the threads that help with it. Threads of your own each call `run` themselves. Without a
/// context nothing is limited, and large work uses rayon's current pool. The `reference` modules
/// ignore it.
///
/// A clone shares the threads and the count of memory. Where one context runs within another,
/// what the inner one sets takes the place of the outer's, and the rest still holds.
///
/// ```
/// use evm_core::{Context, Error, Evm, Hyperbox};
///
/// let context = Context::new().with_max_memory(1 << 20);
/// // A box of 24 dimensions has 2^24 vertices.
/// let huge = Hyperbox::new([0; 24], [1; 24])?;
/// assert!(matches!(context.attempt(|| Evm::from(huge)), Err(Error::OverMemory { .. })));
///
/// let square = context.run(|| Evm::from_vertices([[0, 0], [0, 1], [1, 0], [1, 1]]))?;
/// assert_eq!(square.vertex_count(), 4);
/// # Ok::<(), Error>(())
/// ```
///
/// # Errors and panics
///
/// Within a context, any function that returns a `Result` may also give [`Error::Cancelled`],
/// [`Error::OverBudget`] or [`Error::OverMemory`]. It leaves its operands as they were.
///
/// A function that returns none, such as `^`, leaves `run` by unwinding, and `run` gives the
/// error. So [`attempt`](Self::attempt) is the fallible twin of every such function, and also
/// catches the panics that they document. In a program that is built with `panic = "abort"`, those
/// functions ignore the context: use the ones that return a `Result`.
#[derive(Clone, Default)]
#[must_use]
pub struct Context(Terms);

/// Every method but `run` and `attempt` costs O(1).
impl Context {
    /// The context that sets nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Refuses to make a solid of more extreme `vertices`, with [`Error::OverBudget`].
    ///
    /// Other work is refused once the boxes or elements of one of its steps outnumber this limit
    /// and its input four times over. Casts, and the parts of a solid that iterators hand out, such
    /// as its sections, are not held to it.
    pub fn with_max_vertices(self, vertices: usize) -> Self {
        Context(Terms { max_vertices: Some(vertices), ..self.0 })
    }

    /// Refuses work that needs more `bytes`, with [`Error::OverMemory`].
    ///
    /// What counts is the scratch space of running work, and the solids, components and boundaries
    /// that were made in this context and still live. Only large lists are counted, so the memory
    /// that is really taken may reach twice the limit, and a few hundred kilobytes for each thread.
    pub fn with_max_memory(self, bytes: usize) -> Self {
        let ledger = Ledger { limit: bytes, held: 0.into() };
        Context(Terms { ledger: Some(Arc::new(ledger)), ..self.0 })
    }

    /// Ends work with [`Error::Cancelled`] soon after `flag` is set, and refuses more while it is.
    ///
    /// ```
    /// use std::sync::Arc;
    /// use std::sync::atomic::{AtomicBool, Ordering};
    ///
    /// use evm_core::{Context, Error};
    ///
    /// let stop = Arc::new(AtomicBool::new(false));
    /// let context = Context::new().with_cancel(stop.clone());
    /// assert_eq!(context.attempt(|| 7), Ok(7));
    /// stop.store(true, Ordering::Relaxed);
    /// assert!(matches!(context.attempt(|| 7), Err(Error::Cancelled { .. })));
    /// ```
    pub fn with_cancel(self, flag: Arc<AtomicBool>) -> Self {
        Context(Terms { cancel: Some(flag), ..self.0 })
    }

    /// Tells `report` how far long work has come.
    ///
    /// An operation makes several passes over its data, some side by side, and each counts from
    /// zero. Short ones say nothing. Calls come from any thread, up to every few microseconds, so
    /// `report` should only note what it hears.
    pub fn with_progress(self, report: impl Fn(Headway) + Send + Sync + 'static) -> Self {
        Context(Terms { progress: Some(Arc::new(report)), ..self.0 })
    }

    /// Works on this many threads of its own, or on one for each processor if `threads` is 0.
    ///
    /// They start with the first large operation. With 1, without the `parallel` feature, or if
    /// the system refuses them, the calling thread does all the work. No result depends on them.
    pub fn with_threads(self, threads: usize) -> Self {
        let processors = || std::thread::available_parallelism().map_or(1, usize::from);
        let pool = Pool {
            size: if threads == 0 { processors() } else { threads },
            #[cfg(feature = "parallel")]
            threads: Default::default(),
        };
        Context(Terms { pool: Some(Arc::new(pool)), ..self.0 })
    }

    /// Does `work` on this thread, within this context.
    ///
    /// # Errors
    ///
    /// That of `work`, or the one for which a function without a `Result` gave up.
    pub fn run<R, E: From<Error>>(&self, work: impl FnOnce() -> Result<R, E>) -> Result<R, E> {
        let _scope = self.enter();
        checkpoint()?;
        panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
            match payload.downcast::<Unwound>() {
                Ok(unwound) => Err(unwound.0.into()),
                Err(other) => panic::resume_unwind(other),
            }
        })
    }

    /// [`run`](Self::run) for `work` that returns no `Result`.
    ///
    /// # Errors
    ///
    /// The one for which a function gave up.
    pub fn attempt<R>(&self, work: impl FnOnce() -> R) -> Result<R, Error> {
        self.run(|| Ok(work()))
    }

    fn enter(&self) -> Scope {
        let (own, outer) = (self.0.clone(), terms::copy());
        Scope::enter(Some(Arc::new(Terms {
            max_vertices: own.max_vertices.or(outer.max_vertices),
            ledger: own.ledger.or(outer.ledger),
            pool: own.pool.or(outer.pool),
            cancel: own.cancel.or(outer.cancel),
            progress: own.progress.or(outer.progress),
            catches: true,
            ..outer
        })))
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("max_vertices", &self.0.max_vertices)
            .field("max_memory", &self.0.ledger.as_ref().map(|ledger| ledger.limit))
            .field("threads", &self.0.pool.as_ref().map(|pool| pool.size))
            .finish_non_exhaustive()
    }
}
