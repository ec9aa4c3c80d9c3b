//! From extreme vertices to the nodes of a 2^n-tree.
//!
//! Within a cube, a vertex below it acts as if it stood on its low side, and pairs cancel. A cube
//! is white if no vertex remains, and black if only its low corner does.

use evm_core::internal::{Hold, Key, Packing, Pass, RawEvm, Scale, Watch, merge, sort, with_keys};

use crate::base::work::Held;
use crate::base::{Error, ErrorKind, Result};

/// A cube of a [`Hyperoctree`](super::Hyperoctree).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    /// Empty.
    White,
    /// Full.
    Black,
    /// Divided into 2^N cubes of half its side.
    Gray,
}

/// The nodes, in preorder, of the cube of side `2^depth` at the low corner of `solid`, which is not
/// empty. `scales` turn its fields into positions on the tree's grid.
pub fn nodes(
    solid: &RawEvm,
    scales: &[Scale<&[i128]>],
    depth: u32,
    max_nodes: usize,
) -> Result<Vec<Node>> {
    with_keys!(solid, |keys, packing| {
        let bounds = solid.bounds::<K>();
        let position = |axis: usize| scales[axis].ordinal(packing.get(bounds.lo, axis));
        // A vertex on a high side of the root does not act within it.
        let is_within = |key: &K| {
            (0..solid.dims()).all(|axis| {
                let offset = scales[axis].ordinal(packing.get(*key, axis)).abs_diff(position(axis));
                offset.checked_shr(depth).unwrap_or(0) == 0
            })
        };
        let _hold = Hold::items::<K>(keys.len())?;
        let keys: Vec<K> = keys.iter().copied().filter(is_within).collect();
        let pass = Pass::new("subdividing", keys.len() as u64);
        let mut builder = Builder {
            packing,
            scales,
            last: bounds.hi,
            corner: (0..solid.dims()).map(position).collect(),
            nodes: Held::new(),
            max_nodes,
            watch: pass.watch(),
        };
        builder.cube(&keys, bounds.lo, depth)?;
        Ok(builder.nodes.into_inner())
    })
}

/// The error for a tree that would have more than `max_nodes`.
pub fn too_many_nodes(max_nodes: usize) -> Error {
    Error::new(ErrorKind::Limit, format!("the 2^n-tree has more than {max_nodes} nodes"))
}

struct Builder<'a, K> {
    packing: Packing<K>,
    scales: &'a [Scale<&'a [i128]>],
    /// The greatest field of each axis.
    last: K,
    /// The position of the current cube.
    corner: Vec<i128>,
    nodes: Held<Node>,
    max_nodes: usize,
    watch: Watch<'a>,
}

impl<K: Key> Builder<'_, K> {
    /// Adds the subtree of a cube of side `2^level`. `floor` has the fields that stand for its low
    /// sides.
    fn cube(&mut self, keys: &[K], floor: K, level: u32) -> Result<()> {
        if self.nodes.len() >= self.max_nodes {
            return Err(too_many_nodes(self.max_nodes));
        }
        self.watch.turn(keys.len() + 1, 0, || 0)?;
        match keys {
            [] => self.nodes.push(Node::White),
            [only] if *only == floor => self.nodes.push(Node::Black),
            _ => {
                self.nodes.push(Node::Gray)?;
                self.halve(keys, floor, level - 1, 0)
            }
        }
    }

    /// Adds the children, of side `2^level`, that come of halving `axis` and those after it.
    fn halve(&mut self, keys: &[K], floor: K, level: u32, axis: usize) -> Result<()> {
        let packing = self.packing;
        if axis == packing.dims() {
            return self.cube(keys, floor, level);
        }
        let (start, scale) = (self.corner[axis], self.scales[axis]);
        let Some(middle) = start.checked_add_unsigned(1 << level) else {
            self.halve(keys, floor, level, axis + 1)?;
            return self.halve(&[], floor, level, axis + 1);
        };
        let _hold = Hold::items::<[K; 2]>(keys.len())?;
        let beyond = scale.field_from(middle);
        let (low, high): (Vec<K>, Vec<K>) =
            keys.iter().partition(|&&key| packing.get(key, axis) < beyond);
        self.halve(&low, floor, level, axis + 1)?;

        let side = (scale.field_above(middle) - 1).min(packing.get(self.last, axis));
        let raised = low.into_iter().map(|key| packing.set(key, axis, side));
        let high = merge::xor(&high, &sort::cancelled(raised.collect(), packing)?)?;
        self.corner[axis] = middle;
        self.halve(&high, packing.set(floor, axis, side), level, axis + 1)?;
        self.corner[axis] = start;
        Ok(())
    }
}
