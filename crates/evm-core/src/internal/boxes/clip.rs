//! The part of a solid inside a box.

use crate::Error;
use crate::internal::keys::{Block, Key, Packing, merge, sort, with_vectors};
use crate::internal::work::{Hold, Pass, mapped, par};

/// The part inside `window` of the solid of `keys`, which lie within `bounds`.
///
/// A solid is the XOR of one orthant for each vertex, so inside the window a vertex below it acts
/// as if it stood on its low side, and a vertex beyond it does not act at all.
#[inline(never)]
pub fn clipped_keys<K: Key>(
    keys: &[K],
    packing: Packing<K>,
    bounds: Block<K>,
    window: Block<K>,
) -> Result<Vec<K>, Error> {
    let last = packing.dims() - 1;
    let end = match last {
        0 => keys.len(),
        _ => keys.partition_point(|&key| key < window.hi & packing.mask(0)),
    };
    let inside = with_vectors!(K, clamped(keys[..end].as_chunks().0, packing, window))?;
    let mut inside = sort::cancelled(inside, packing)?;
    // Close the solid where it runs out of the window.
    for axis in (0..last).rev() {
        let side = packing.get(window.hi, axis);
        if side <= packing.get(bounds.hi, axis) {
            let _hold = Hold::list(&inside)?;
            let lid = mapped(&inside, |&key| packing.set(key, axis, side))?;
            let (lid, _lid) = par::held(sort::cancelled(lid, packing)?)?;
            inside = merge::xor(&inside, &lid)?;
        }
    }
    Ok(inside)
}

/// The ends of the `brinks` that act within `window`, moved into it.
#[inline(always)]
fn clamped<K: Key>(
    brinks: &[[K; 2]],
    packing: Packing<K>,
    window: Block<K>,
) -> Result<Vec<K>, Error> {
    let acts = |&[lo, hi]: &[K; 2]| {
        (packing.last(hi) > packing.last(window.lo)) & (packing.at_least(lo, window.hi) == K::ZERO)
    };
    let pass = Pass::new("clipping", 2 * brinks.len() as u64);
    let (mut inside, mut watch) = (Vec::new(), pass.watch());
    for brinks in brinks.chunks(64) {
        let mut acting = 0u64;
        for (index, brink) in brinks.iter().enumerate() {
            acting |= u64::from(acts(brink)) << (index % 64);
        }
        while acting != 0 {
            let [lo, hi] = brinks[acting.trailing_zeros() as usize];
            acting &= acting - 1;
            inside.extend([
                packing.max(lo, window.lo),
                packing.min(packing.max(hi, window.lo), window.hi),
            ]);
        }
        watch.list(2 * brinks.len(), &inside)?;
    }
    Ok(inside)
}
