//! Threads, or their absence without the `parallel` feature.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

#[cfg(feature = "parallel")]
use rayon::prelude::*;

#[cfg(feature = "parallel")]
use super::terms::{self, Pool, Scope, Terms};
use super::{Hold, Pass, checkpoint};
use crate::Error;

/// How many threads may work. Asking starts the pool, so ask only once the work is known to be
/// large.
pub fn threads() -> usize {
    #[cfg(feature = "parallel")]
    return terms::read(|terms| {
        terms.pool.as_ref().map(|pool| started(pool).map_or(1, |_| pool.size))
    })
    .unwrap_or_else(rayon::current_num_threads);
    #[cfg(not(feature = "parallel"))]
    1
}

/// The threads of `pool`, unless the caller is to work alone.
#[cfg(feature = "parallel")]
fn started(pool: &Pool) -> Option<&rayon::ThreadPool> {
    let start = || rayon::ThreadPoolBuilder::new().num_threads(pool.size).build().ok();
    pool.threads.get_or_init(|| (pool.size > 1).then(start)?).as_ref()
}

/// This thread's terms, for a job to enter.
#[cfg(feature = "parallel")]
type Carried = Option<std::sync::Arc<Terms>>;

/// Runs `spawn` in the pool of this thread's terms. It runs without them, because a thread that
/// waits takes up other callers' jobs.
#[cfg(feature = "parallel")]
fn spawning(spawn: &mut (dyn FnMut(&Carried) + Send)) {
    let scope = Scope::enter(None);
    match scope.outer.as_ref().and_then(|terms| started(terms.pool.as_ref()?)) {
        Some(pool) => pool.install(|| spawn(&scope.outer)),
        None => spawn(&scope.outer),
    }
}

/// Runs both, at once if a thread is free.
pub fn join<A: Send, B: Send>(
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    #[cfg(feature = "parallel")]
    if threads() > 1 {
        let (mut a, mut b, mut from_a, mut from_b) = (Some(a), Some(b), None, None);
        fork(&mut || from_a = a.take().map(|a| a()), &mut || from_b = b.take().map(|b| b()));
        return from_a.zip(from_b).unwrap_or_else(|| unreachable!("both have run"));
    }
    (a(), b())
}

/// Behind `dyn`, the pool's machinery is compiled once and not for every caller.
#[cfg(feature = "parallel")]
fn fork(a: &mut (dyn FnMut() + Send), b: &mut (dyn FnMut() + Send)) {
    fn within(terms: &Carried, job: &mut (dyn FnMut() + Send)) {
        let _scope = Scope::enter(terms.clone());
        job();
    }
    spawning(&mut |terms| _ = rayon::join(|| within(terms, a), || within(terms, b)));
}

#[cfg(feature = "parallel")]
fn for_each(count: usize, work: &(dyn Fn(usize) + Sync)) {
    spawning(&mut |terms| {
        (0..count).into_par_iter().with_max_len(1).for_each(|index| {
            let _scope = Scope::enter(terms.clone());
            work(index);
        });
    });
}

/// Runs `work` on a thread of the pool if it is about many `items`. From outside, every fork would
/// have to wake the pool and wait to be woken.
#[inline]
pub fn in_pool<R: Send>(items: usize, work: impl FnOnce() -> R + Send) -> R {
    if parts(items, 1 << 12) > 1 { join(work, || ()).0 } else { work() }
}

/// [`join`] if the work is `large`, else one after the other.
#[inline]
pub fn join_if<A: Send, B: Send>(
    large: bool,
    a: impl FnOnce() -> A + Send,
    b: impl FnOnce() -> B + Send,
) -> (A, B) {
    if large { join(a, b) } else { (a(), b()) }
}

/// Maps `items` in order, each a task of its own.
#[inline]
pub fn map<I: Send, R: Send>(items: Vec<I>, work: impl Fn(I) -> R + Sync + Send) -> Vec<R> {
    map_dyn(items, &work)
}

/// Behind `dyn`, the work is compiled once, and the loops once for all work of the same types.
#[inline(never)]
fn map_dyn<I: Send, R: Send>(items: Vec<I>, work: &(dyn Fn(I) -> R + Sync)) -> Vec<R> {
    let mut results = Vec::with_capacity(items.len());
    #[cfg(feature = "parallel")]
    if items.len() > 1 && threads() > 1 {
        use std::sync::{Mutex, PoisonError};
        let mut slots = Vec::with_capacity(items.len());
        for item in items {
            slots.push(Mutex::new((Some(item), None)));
        }
        for_each(slots.len(), &|index| {
            let (item, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
            *result = item.take().map(work);
        });
        for slot in slots {
            if let Ok((_, Some(result))) = slot.into_inner() {
                results.push(result);
            }
        }
        return results;
    }
    for item in items {
        results.push(work(item));
    }
    results
}

/// [`map`] with `work` that may fail, after which no more is begun.
///
/// # Errors
///
/// The first, in the order of `items`, of those that came up.
#[inline]
pub fn try_map<I: Send, R: Send, E: Send>(
    items: Vec<I>,
    work: impl Fn(I) -> Result<R, E> + Sync + Send,
) -> Result<Vec<R>, E> {
    try_map_dyn(items, &work)
}

#[inline(never)]
fn try_map_dyn<I: Send, R: Send, E: Send>(
    items: Vec<I>,
    work: &(dyn Fn(I) -> Result<R, E> + Sync),
) -> Result<Vec<R>, E> {
    let (failed, mut results) = (AtomicBool::new(false), Vec::with_capacity(items.len()));
    let attempt = |item| work(item).inspect_err(|_| failed.store(true, Relaxed));
    for outcome in map(items, |item| (!failed.load(Relaxed)).then(|| attempt(item))) {
        results.extend(outcome.transpose()?);
    }
    Ok(results)
}

/// The lists that `work` makes of `items`, end to end, with their memory held meanwhile.
///
/// # Errors
///
/// As [`try_map`], or if the work halts.
pub fn gather<I: Send, T: Copy + Send + Sync, E: From<Error> + Send>(
    items: Vec<I>,
    work: impl Fn(I) -> Result<Vec<T>, E> + Sync + Send,
) -> Result<Vec<T>, E> {
    Ok(joined(try_map(items, |item| Ok::<_, E>(held(work(item)?)?))?)?)
}

/// `list` with a hold on its memory.
#[inline]
pub fn held<T>(list: Vec<T>) -> Result<(Vec<T>, Hold), Error> {
    let hold = Hold::taken(|| super::bytes_of(&list));
    checkpoint().map(|()| (list, hold))
}

/// [`concat`](fn@concat) of [`held`] pieces.
#[inline(never)]
pub fn joined<T: Copy + Send + Sync>(pieces: Vec<(Vec<T>, Hold)>) -> Result<Vec<T>, Error> {
    let total: usize = pieces.iter().map(|piece| piece.0.len()).sum();
    let mut pieces = pieces.into_iter();
    let (mut all, _first) = pieces.next().unwrap_or_default();
    let _rest = Hold::items::<T>(total.saturating_sub(all.capacity()))?;
    all.reserve_exact(total - all.len());
    for (piece, _hold) in pieces {
        for stretch in piece.chunks(1 << 21) {
            checkpoint()?;
            extend(&mut all, stretch);
        }
    }
    Ok(all)
}

/// Maps a slice with a cheap function, within the limits.
pub fn mapped<I: Sync, R: Send>(
    items: &[I],
    work: impl Fn(&I) -> R + Sync + Send,
) -> Result<Vec<R>, Error> {
    #[cfg(feature = "parallel")]
    if parts(items.len(), 1 << 15) > 1 {
        let (_hold, mut out) = (Hold::items::<R>(items.len())?, Vec::with_capacity(items.len()));
        for items in items.chunks(1 << 21) {
            checkpoint()?;
            spawning(&mut |_| out.par_extend(items.par_iter().with_min_len(1 << 13).map(&work)));
        }
        return Ok(out);
    }
    super::mapped(items, work)
}

/// The most items that [`map_stretches`] hands over at a time.
pub const STRETCH: usize = 512;

/// Maps `items` by a function that fills a short stretch of the output, at first all defaults, from
/// the same stretch of the input. It can make several quick passes over them.
pub fn map_stretches<I: Sync, R: Copy + Default + Send>(
    items: &[I],
    fill: impl Fn(&[I], &mut [R]) + Sync,
) -> Result<Vec<R>, Error> {
    let _hold = Hold::items::<R>(items.len())?;
    let mut out = vec![R::default(); items.len()];
    let share = items.len().div_ceil(parts(items.len(), 1 << 14)).max(1);
    let pass = Pass::new("converting coordinates", items.len() as u64);
    try_map(
        items.chunks(share).zip(out.chunks_mut(share)).collect(),
        |(items, out): (&[I], &mut [R])| {
            let mut watch = pass.watch();
            items.chunks(STRETCH).zip(out.chunks_mut(STRETCH)).try_for_each(|(items, out)| {
                // Reading a new page before writing it would fault twice, and stall other threads.
                out.fill(R::default());
                fill(items, out);
                watch.turn(items.len(), 0, || 0)
            })
        },
    )?;
    Ok(out)
}

/// Into how many parts, one for each thread, `len` items divide with at least `grain` in each.
#[inline]
pub fn parts(len: usize, grain: usize) -> usize {
    if len < 2 * grain { 1 } else { threads().min(len / grain) }
}

/// Joins `pieces` end to end, in the first one's memory.
#[inline(never)]
pub fn concat<I: Copy + Send + Sync>(pieces: Vec<Vec<I>>) -> Vec<I> {
    let total: usize = pieces.iter().map(Vec::len).sum();
    let mut pieces = pieces.into_iter();
    let mut all = pieces.next().unwrap_or_default();
    all.reserve_exact(total - all.len());
    pieces.for_each(|piece| extend(&mut all, &piece));
    all
}

#[inline(never)]
fn extend<I: Copy + Send + Sync>(all: &mut Vec<I>, piece: &[I]) {
    // Most of the time goes to touching new pages, which threads can share.
    #[cfg(feature = "parallel")]
    if parts(piece.len(), 1 << 15) > 1 {
        return spawning(&mut |_| all.par_extend(piece.par_iter().with_min_len(1 << 14).copied()));
    }
    all.extend_from_slice(piece);
}
