//! Finding every vertex of a solid, extreme or not, with the orthants that are filled around it.
//!
//! A point is a vertex when its orthants are constant along no axis. Dense solids are scanned as
//! bit planes ([`planes`]); sparse ones are first cut into tiles that are dense ([`tiles`]).

mod planes;
mod tiles;

use evm_core::internal::{Key, Layout, Solid, compact};

/// A vertex of a solid of at most `4 + log2(W)` dimensions.
#[derive(Clone, Copy, Debug)]
pub struct Site<K, const W: usize> {
    pub key: K,
    /// A bit for each orthant, whose number has bit `a` set if it lies above the point on axis `a`.
    pub orthants: [u16; W],
}

/// `solid` in a frame whose fields are the ranks of its coordinates.
pub fn ranked(solid: &Solid) -> Solid {
    compact(&[solid], |_| true).swap_remove(0)
}

/// The vertices of the solid that `keys` form, in order. It is fastest on [`ranked`] solids.
pub fn sites<K: Key, const W: usize>(keys: &[K], layout: Layout<K>) -> Vec<Site<K, W>> {
    if layout.dims() == 1 {
        let end = |(index, &key): (usize, &K)| Site { key, orthants: [0b10 >> (index % 2); W] };
        return keys.iter().enumerate().map(end).collect();
    }
    let mut sites = tiles::sites(keys, layout);
    sites.sort_unstable_by_key(|site| site.key);
    sites
}
