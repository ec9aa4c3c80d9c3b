//! What the sibling crates share. **Outside the compatibility promise**: anything here may change
//! in any release.
//!
//! Kernels know neither the coordinate type nor the dimension at compile time:
//!
//! - A coordinate is an *ordinal*, an `i128` that sorts as the coordinate does ([`ordinal`]).
//! - A [`Frame`] maps each axis's ordinals to small *fields*, by an offset or by rank.
//! - A vertex is one integer [`Key`] that holds its fields, axis 0 highest, so that integer order
//!   is the model's lexicographic order. A [`Layout`] reads keys and compares all axes at once.
//! - A [`Solid`] is a frame and its sorted keys. [`with_keys!`] hands them to generic code.
//!
//! Sparse solids are worked on as boxes ([`sweep`]), dense ones as bit planes ([`Lattice`]).
//!
//! Large generic functions are `#[inline(never)]`, which lets the crates above reuse this one's
//! copies instead of compiling their own.

mod block_tree;
pub mod carve;
mod clip;
pub mod corners;
pub mod cpu;
pub mod cut;
mod frame;
mod gauge;
mod key;
mod lattice;
mod layout;
pub mod merge;
mod meter;
pub mod par;
mod parity;
mod points;
mod rank;
mod reframe;
mod reshape;
mod runs;
mod solid;
pub mod sort;
mod staged;
pub mod sweep;

pub use crate::coord::ordinals::{
    from_ordinal, ordinal, ordinal_from_real, real_from_ordinal, sum_of_ordinals,
};
pub use crate::error::errors::*;
pub use crate::hyperbox::ordinals_of;
pub use crate::quantity::arithmetic;
pub use crate::{
    __with_bit_tricks as with_bit_tricks, __with_key_type as with_key_type,
    __with_keys as with_keys, __with_vectors as with_vectors,
};
pub use block_tree::BlockTree;
pub use clip::clipped_keys;
pub use frame::{Frame, Scale, SharedScale};
pub use gauge::{Gauge, Tally};
pub use key::{Key, U256, Width};
pub use lattice::{Lattice, Sections, Slab};
pub use layout::{Block, Layout};
pub use meter::{Meter, Overspent, Tab, UNLIMITED, unlimited};
pub use parity::Flaw;
pub use points::PointList;
pub use rank::{RankIndex, distinct};
pub use reframe::{compact, unify};
pub use solid::Solid;
pub use staged::Staged;

use crate::{AnyEvm, Coord, CoordType, Evm, Hyperbox};

/// The largest dimension. One box of the next would have 2^33 vertices.
pub const MAX_DIMENSION: usize = 32;

/// The untyped form of `evm`.
pub fn solid_of<T: Coord, const N: usize>(evm: &Evm<T, N>) -> &Solid {
    &evm.solid
}

/// The typed form of `solid`, which must have `N` axes and ordinals of `T`.
pub fn evm_of<T: Coord, const N: usize>(solid: Solid) -> Evm<T, N> {
    Evm::wrap(solid)
}

/// The untyped form of `any`.
pub fn solid_of_any(any: &AnyEvm) -> &Solid {
    &any.solid
}

/// Labels `solid`, whose ordinals must be those of `coord_type`.
pub fn any_of(solid: Solid, coord_type: CoordType) -> AnyEvm {
    AnyEvm { solid, coord_type }
}

/// The ordinals of the low and the high corner of `hyperbox`.
#[inline]
pub fn corners_of<T: Coord, const N: usize>(hyperbox: &Hyperbox<T, N>) -> [[i128; N]; 2] {
    hyperbox.ordinals()
}

/// The box that `block` of `frame` stands for.
#[inline]
pub fn hyperbox_of<K: Key, T: Coord, const N: usize>(
    frame: &Frame,
    block: Block<K>,
) -> Hyperbox<T, N> {
    let layout = Layout::<K>::new(N);
    let corner = |key| std::array::from_fn(|axis| frame.scale(axis).ordinal(layout.get(key, axis)));
    Hyperbox::from_ordinals(corner(block.lo), corner(block.hi))
}
