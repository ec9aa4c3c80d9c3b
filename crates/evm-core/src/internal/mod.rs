//! What the sibling crates share. **Outside the compatibility promise**: anything here may change
//! in any release.
//!
//! Kernels know neither the coordinate type nor the dimension at compile time:
//!
//! - A coordinate is an *ordinal*, an `i128` that sorts as the coordinate does ([`ordinal`]).
//! - A [`Chart`] maps each axis's ordinals to small *fields*, by an offset or by rank.
//! - A vertex is one integer [`Key`] that holds its fields, axis 0 highest, so that integer order
//!   is the model's lexicographic order. A [`Packing`] reads keys and compares all axes at once.
//! - A [`RawEvm`] is a chart and its sorted keys. [`with_keys!`] hands them to generic code.
//!
//! Sparse solids are worked on as boxes ([`sweep`]), dense ones as bit planes ([`Lattice`]).
//!
//! Each folder uses only those before it: `work`, `keys`, `boxes`, `bits`, `solid`.
//!
//! Large generic functions are `#[inline(never)]`, which lets the crates above reuse this one's
//! copies instead of compiling their own.

#![allow(clippy::missing_errors_doc, reason = "nearly all are those of the context")]

mod bits;
mod boxes;
mod keys;
mod solid;
mod work;

use std::fmt;

pub use crate::coord::ordinals::{
    from_ordinal, ordinal, ordinal_from_real, real_from_ordinal, sum_of_ordinals,
};
pub use crate::error::errors::*;
pub use crate::hyperbox::{check_box, ordinals_of};
pub use crate::quantity::arithmetic;
pub use bits::*;
pub use boxes::*;
pub use keys::*;
pub use solid::*;
pub(crate) use work::terms;
pub use work::*;

use crate::{AnyEvm, Coord, CoordType, Error, Evm, Hyperbox};

/// The largest dimension. One box of the next would have 2^33 vertices.
pub const MAX_DIMENSION: usize = 32;

/// The untyped form of `evm`.
pub fn solid_of<T: Coord, const N: usize>(evm: &Evm<T, N>) -> &RawEvm {
    &evm.solid
}

/// The typed form of `solid`, which must have `N` axes and ordinals of `T`.
pub fn evm_of<T: Coord, const N: usize>(solid: RawEvm) -> Evm<T, N> {
    Evm::wrap(solid)
}

/// [`evm_of`] for a solid whose ordinals may have left the range of an integer `T`.
pub fn checked_evm_of<T: Coord, const N: usize>(solid: RawEvm) -> Result<Evm<T, N>, Error> {
    let leaves_range = |&axis: &usize| {
        let survives = |value| ordinal(from_ordinal::<T>(value)) == Some(value);
        let (min, max) = solid.range(axis);
        !survives(min) || !survives(max)
    };
    match (0..N).filter(|_| !solid.is_empty()).find(leaves_range) {
        Some(axis) => Err(coordinate_overflow(axis, T::TYPE)),
        None => Ok(evm_of(solid)),
    }
}

/// The untyped form of `any`.
pub fn solid_of_any(any: &AnyEvm) -> &RawEvm {
    &any.solid
}

/// Labels `solid`, whose ordinals must be those of `coord_type`.
pub fn any_of(solid: RawEvm, coord_type: CoordType) -> AnyEvm {
    AnyEvm { solid, coord_type }
}

/// The ordinals of the low and the high corner of `hyperbox`.
#[inline]
pub fn corners_of<T: Coord, const N: usize>(hyperbox: &Hyperbox<T, N>) -> [[i128; N]; 2] {
    hyperbox.ordinals()
}

/// The box that `block` of `chart` stands for.
#[inline]
pub fn hyperbox_of<K: Key, T: Coord, const N: usize>(
    chart: &Chart,
    block: Block<K>,
) -> Hyperbox<T, N> {
    let packing = Packing::<K>::new(N);
    let corner =
        |key| std::array::from_fn(|axis| chart.scale(axis).ordinal(packing.get(key, axis)));
    Hyperbox::from_ordinals(corner(block.lo), corner(block.hi))
}

/// Writes the first `items` as a list, and how many are left out.
pub fn debug_some(
    f: &mut fmt::Formatter<'_>,
    items: impl ExactSizeIterator<Item: fmt::Debug>,
) -> fmt::Result {
    const SHOWN: usize = 32;
    let (left_out, mut list) = (items.len().saturating_sub(SHOWN), f.debug_list());
    list.entries(items.take(SHOWN));
    if left_out > 0 {
        list.entry(&format_args!("and {left_out} more"));
    }
    list.finish()
}
