//! The terms under which this thread works.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

use crate::Error;

thread_local! {
    // Every scope puts back what it found, so nothing is left to drop, and reading costs a load.
    static CURRENT: RefCell<ManuallyDrop<Option<Arc<Terms>>>> =
        const { RefCell::new(ManuallyDrop::new(None)) };
}

/// What a [`Context`](crate::Context) or a budget has set.
#[derive(Clone, Default)]
pub struct Terms {
    pub max_vertices: Option<usize>,
    /// The vertices that the running operation was given, if it has said.
    pub operands: Option<usize>,
    pub ledger: Option<Arc<Ledger>>,
    pub pool: Option<Arc<Pool>>,
    pub cancel: Option<Arc<AtomicBool>>,
    pub progress: Option<Arc<dyn Fn(Headway) + Send + Sync>>,
    pub kernels: Option<Arc<Mutex<BTreeSet<Kernel>>>>,
    /// Whether a context waits to turn the unwinding of an infallible function into an error.
    pub catches: bool,
}

/// The bytes that are held under one limit on memory.
#[derive(Debug)]
pub struct Ledger {
    pub limit: usize,
    pub held: AtomicUsize,
}

/// A number of threads, which start when they are first needed.
#[derive(Debug)]
pub struct Pool {
    pub size: usize,
    #[cfg(feature = "parallel")]
    pub threads: std::sync::OnceLock<Option<rayon::ThreadPool>>,
}

/// How far one pass over the data has come. See [`Context::with_progress`].
///
/// [`Context::with_progress`]: crate::Context::with_progress
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Headway {
    /// What the pass does, such as `reading` or `cutting into boxes`. The words may change.
    pub stage: &'static str,
    /// How much is done, in a unit of the pass's own. At most `total`.
    pub done: u64,
    /// How much there is to do. It rises where a pass finds more work as it goes.
    pub total: u64,
}

/// A way to hold the sections of a sweep.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kernel {
    /// A flag, in 1D.
    Line,
    /// A row of bits, in 2D.
    BitRow,
    /// Bit-sliced counters, in 2D.
    Counters,
    /// A plane of bits.
    BitPlanes,
    /// A list of boxes.
    Boxes,
    /// The runs of many labels.
    Runs,
}

/// What `field` takes from this thread's terms, if it has any.
#[inline(always)]
pub fn read<R>(field: impl FnOnce(&Arc<Terms>) -> Option<R>) -> Option<R> {
    CURRENT.with_borrow(|terms| terms.as_ref().and_then(field))
}

/// A copy of this thread's terms, to change and [enter](Scope::enter).
pub fn copy() -> Terms {
    read(|terms| Some(Terms::clone(terms))).unwrap_or_default()
}

/// Keeps terms on this thread until it is dropped.
#[must_use]
pub struct Scope {
    pub(super) outer: Option<Arc<Terms>>,
}

impl Scope {
    #[inline]
    pub(crate) fn enter(terms: Option<Arc<Terms>>) -> Self {
        Scope { outer: CURRENT.with_borrow_mut(|current| std::mem::replace(&mut **current, terms)) }
    }

    /// The scope of an operation on so many vertices of `operands`, whose result may have
    /// `vertices` or as many as the context allows. `None` if neither is a limit.
    #[inline]
    pub fn budget(vertices: usize, operands: usize) -> Option<Self> {
        fn enter(vertices: usize, operands: usize) -> Scope {
            let terms = Terms { max_vertices: Some(vertices), operands: Some(operands), ..copy() };
            Scope::enter(Some(Arc::new(terms)))
        }
        let vertices = vertices.min(max_vertices());
        (vertices < usize::MAX).then(|| enter(vertices, operands))
    }
}

impl Drop for Scope {
    #[inline]
    fn drop(&mut self) {
        CURRENT.with_borrow_mut(|current| std::mem::swap(&mut **current, &mut self.outer));
    }
}

impl std::fmt::Debug for Scope {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Scope").finish_non_exhaustive()
    }
}

#[inline]
fn max_vertices() -> usize {
    read(|terms| terms.max_vertices).unwrap_or(usize::MAX)
}

/// Checks the vertices and boxes that a step on `input` has `made` on the way to a result.
///
/// # Errors
///
/// If they outnumber the limit on vertices and the operands four times over.
#[inline]
pub fn admit_step(input: usize, made: impl FnOnce() -> usize) -> Result<(), Error> {
    let limit = read(|terms| Some((terms.max_vertices?, terms.operands.unwrap_or(input))));
    match limit {
        Some((vertices, operands))
            if (made() / 4).saturating_sub(1024) > vertices.saturating_add(operands) =>
        {
            Err(Error::OverBudget { vertices })
        }
        _ => Ok(()),
    }
}

/// Whether the work may go on. It costs a few instructions.
///
/// # Errors
///
/// If it is cancelled, or more memory is held than the limit allows.
#[inline]
pub fn checkpoint() -> Result<(), Error> {
    admit(0)
}

/// [`checkpoint`] for a result of so many `vertices`.
///
/// # Errors
///
/// Also if they are over the limit.
#[inline]
pub fn admit(vertices: usize) -> Result<(), Error> {
    read(|terms| terms.refusal(vertices)).map_or(Ok(()), Err)
}

impl Terms {
    fn refusal(&self, vertices: usize) -> Option<Error> {
        if self.cancel.as_ref().is_some_and(|flag| flag.load(Relaxed)) {
            return Some(Error::Cancelled {});
        }
        if let Some(most) = self.max_vertices.filter(|&most| vertices > most) {
            return Some(Error::OverBudget { vertices: most });
        }
        let ledger = self.ledger.as_ref()?;
        (ledger.held.load(Relaxed) > ledger.limit).then(|| ledger.refusal())
    }
}

impl Ledger {
    pub fn refusal(&self) -> Error {
        Error::OverMemory { bytes: self.limit }
    }
}

/// Tells [`kernels_of`] that `kernel` does the work.
#[inline]
pub fn ran(kernel: Kernel) {
    read(|terms| Some(terms.kernels.as_ref()?.lock().ok()?.insert(kernel)));
}

/// The kernels that `work` runs, each once and in the order of their declaration. For tests.
pub fn kernels_of<R>(work: impl FnOnce() -> R) -> Vec<Kernel> {
    let kernels = Arc::new(Mutex::default());
    let _scope = Scope::enter(Some(Arc::new(Terms { kernels: Some(kernels.clone()), ..copy() })));
    work();
    kernels.lock().unwrap_or_else(PoisonError::into_inner).iter().copied().collect()
}
