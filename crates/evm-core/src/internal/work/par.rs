//! Threads, or their absence without the `parallel` feature.

#[cfg(feature = "parallel")]
use rayon::prelude::*;

/// How many threads may work. Asking starts the pool, so ask only once the work is known to be
/// large.
pub fn threads() -> usize {
    #[cfg(feature = "parallel")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "parallel"))]
    1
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
    rayon::join(a, b);
}

#[cfg(feature = "parallel")]
fn for_each(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(work);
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
pub fn map<I: Send, R: Send>(items: Vec<I>, work: impl Fn(I) -> R + Sync + Send) -> Vec<R> {
    #[cfg(feature = "parallel")]
    if items.len() > 1 && threads() > 1 {
        use std::sync::{Mutex, PoisonError};
        let slots: Vec<_> = items.into_iter().map(|item| Mutex::new((Some(item), None))).collect();
        for_each(slots.len(), &|index| {
            let (item, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
            *result = item.take().map(&work);
        });
        return slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect();
    }
    items.into_iter().map(work).collect()
}

/// Maps a slice with a cheap function.
pub fn map_slice<I: Sync, R: Send>(items: &[I], work: impl Fn(&I) -> R + Sync + Send) -> Vec<R> {
    #[cfg(feature = "parallel")]
    if parts(items.len(), 1 << 15) > 1 {
        return items.par_iter().with_min_len(1 << 13).map(work).collect();
    }
    items.iter().map(work).collect()
}

/// The most items that [`map_stretches`] hands over at a time.
pub const STRETCH: usize = 512;

/// Maps `items` by a function that fills a short stretch of the output, at first all defaults, from
/// the same stretch of the input. It can make several quick passes over them.
pub fn map_stretches<I: Sync, R: Copy + Default + Send>(
    items: &[I],
    fill: impl Fn(&[I], &mut [R]) + Sync,
) -> Vec<R> {
    let mut out = vec![R::default(); items.len()];
    let share = items.len().div_ceil(parts(items.len(), 1 << 14)).max(1);
    map(
        items.chunks(share).zip(out.chunks_mut(share)).collect(),
        |(items, out): (&[I], &mut [R])| {
            // Reading a new page before writing it would fault twice, and stall the other threads.
            for (items, out) in items.chunks(STRETCH).zip(out.chunks_mut(STRETCH)) {
                out.fill(R::default());
                fill(items, out);
            }
        },
    );
    out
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
    for piece in pieces {
        // Most of the time goes to touching new pages, which threads can share.
        #[cfg(feature = "parallel")]
        if parts(piece.len(), 1 << 15) > 1 {
            all.par_extend(piece.par_iter().with_min_len(1 << 14).copied());
            continue;
        }
        all.extend_from_slice(&piece);
    }
    all
}
