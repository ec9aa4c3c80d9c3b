//! Quadtrees, octrees and their like in any dimension.

use std::array::from_fn;
use std::marker::PhantomData;

use evm_bool::Boolean;
use evm_core::internal::{RawEvm, Scale, compact, from_ordinal, ordinal, ordinals_of, solid_of};
use evm_core::{Coord, Evm, Hyperbox, Integer};

use super::subdivision::{self, Node};
use crate::base::work::{Held, every};
use crate::base::{Error, Result};

/// A 2^N-tree: a cube of `2^depth` cells a side, halved on all axes until each part is full or
/// empty. It takes one byte a node.
///
/// Its size follows the solid's surface in cells, so it can be exponentially larger than the solid:
/// a box of 2^20 + 1 cells a side has 8 vertices, and an octree of over 10^12 nodes. Building
/// therefore takes a limit.
///
/// ```
/// use evm_core::{Evm, Hyperbox};
/// use evm_io::representations::{Hyperoctree, Node::*};
///
/// let ell = Evm::from(Hyperbox::new([0, 0], [8, 8])?) ^ Evm::from(Hyperbox::new([4, 4], [8, 8])?);
/// let tree = Hyperoctree::on_unit_grid(&ell, 1000)?;
/// assert!(tree.nodes().eq([Gray, Black, Black, Black, White]));
/// assert_eq!(tree.to_evm(), ell);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Hyperoctree<T: Coord, const N: usize> {
    lines: [Scale<Vec<i128>>; N],
    depth: u32,
    nodes: Vec<Node>,
    coord: PhantomData<T>,
}

impl<T: Integer, const N: usize> Hyperoctree<T, N> {
    /// The tree of unit cells whose root is the smallest at the low corner of the solid's bounds.
    /// O(nodes + v · depth), and a sort of each section that a cube is cut at.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Limit`](crate::ErrorKind::Limit), as soon as it has over `max_nodes` nodes.
    pub fn on_unit_grid(solid: &Evm<T, N>, max_nodes: usize) -> Result<Self> {
        let solid = solid_of(solid);
        if solid.is_empty() {
            return Self::empty(max_nodes);
        }
        let lines = from_fn(|axis| Scale::Offset(solid.range(axis).0));
        Self::subdivide(solid, from_fn(|axis| solid.chart().scale(axis)), lines, max_nodes)
    }

    /// The tree of unit cells with this low corner, a side of `2^depth`, and these nodes in the
    /// order of [`nodes`](Self::nodes). Children that are all alike are accepted. O(nodes).
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Malformed`](crate::ErrorKind::Malformed) if `depth` is above 128, the nodes are
    /// too few or too many, a unit cell is gray, or a black cube leaves the range of `T`.
    pub fn from_nodes(
        origin: [T; N],
        depth: u32,
        nodes: impl IntoIterator<Item = Node>,
    ) -> Result<Self> {
        if depth > u128::BITS {
            return Err(Error::malformed(format!("a tree's depth is at most 128, not {depth}")));
        }
        let lines = ordinals_of(origin)?.map(Scale::Offset);
        let mut tree = Hyperoctree { lines, depth, nodes: Vec::new(), coord: PhantomData };
        let (mut cursor, mut listed) = (Cursor::<N>::at_root(depth), Held::new());
        for (index, node) in nodes.into_iter().enumerate() {
            every(1 << 12, index)?;
            let fault = match node {
                _ if cursor.is_done => "comes after the tree is complete",
                Node::Gray if cursor.level == 0 => "divides a unit cell",
                Node::Black if tree.cube_at(&cursor).is_none() => "leaves the coordinate range",
                _ => {
                    cursor.pass(node);
                    listed.push(node)?;
                    continue;
                }
            };
            return Err(Error::malformed(format!("node {index} {fault}")));
        }
        if !cursor.is_done {
            return Err(Error::malformed("the nodes end before the tree is complete"));
        }
        tree.nodes = listed.into_inner();
        Ok(tree)
    }
}

impl<T: Coord, const N: usize> Hyperoctree<T, N> {
    /// The tree whose cells lie between consecutive coordinates of the solid itself, so that its
    /// size does not depend on their scale. It serves floats too. Costs as
    /// [`on_unit_grid`](Self::on_unit_grid) does.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Limit`](crate::ErrorKind::Limit), as soon as it has over `max_nodes` nodes.
    pub fn on_own_grid(solid: &Evm<T, N>, max_nodes: usize) -> Result<Self> {
        if solid.is_empty() {
            return Self::empty(max_nodes);
        }
        let ranked = &compact(&[solid_of(solid)], |_| true)?[0];
        let lines = from_fn(|axis| {
            let fields = 0..=ranked.field_range(axis).1;
            Scale::Ranks(fields.map(|field| ranked.chart().scale(axis).ordinal(field)).collect())
        });
        Self::subdivide(ranked, [Scale::Offset(0); N], lines, max_nodes)
    }

    fn empty(max_nodes: usize) -> Result<Self> {
        if max_nodes == 0 {
            return Err(subdivision::too_many_nodes(max_nodes));
        }
        let lines = ordinals_of([T::default(); N])?.map(Scale::Offset);
        Ok(Hyperoctree { lines, depth: 0, nodes: vec![Node::White], coord: PhantomData })
    }

    fn subdivide(
        solid: &RawEvm,
        scales: [Scale<&[i128]>; N],
        lines: [Scale<Vec<i128>>; N],
        max_nodes: usize,
    ) -> Result<Self> {
        let side = |axis: usize| {
            let (min, max) = solid.field_range(axis);
            scales[axis].ordinal(max).abs_diff(scales[axis].ordinal(min))
        };
        let longest = (0..N).map(side).fold(1, u128::max);
        let depth = u128::BITS - (longest - 1).leading_zeros();
        let nodes = subdivision::nodes(solid, &scales, depth, max_nodes)?;
        Ok(Hyperoctree { lines, depth, nodes, coord: PhantomData })
    }

    /// The low corner of the root. O(1).
    pub fn origin(&self) -> [T; N] {
        from_fn(|axis| self.line(axis, 0).unwrap_or_default())
    }

    /// The root is `2^depth` cells a side. O(1).
    pub fn depth(&self) -> u32 {
        self.depth
    }

    /// The nodes in preorder. A gray one is followed by its children's subtrees, ordered by their
    /// low corners with the last axis varying fastest. O(1) each.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = Node> + Clone {
        self.nodes.iter().copied()
    }

    /// The black cubes, in the order of their nodes. O(nodes) for all.
    pub fn boxes(&self) -> impl Iterator<Item = Hyperbox<T, N>> + Clone {
        let mut cursor = Cursor::at_root(self.depth);
        self.nodes().filter_map(move |node| {
            let cube = if node == Node::Black { self.cube_at(&cursor) } else { None };
            cursor.pass(node);
            cube
        })
    }

    /// The solid: the union of the black cubes. O(nodes · log nodes).
    ///
    /// # Panics
    ///
    /// If an axis has [too many coordinates](evm_core::Error::TooManyCoordinates), which only a tree
    /// [`from_nodes`](Self::from_nodes) can. Within [`evm_core::Context::attempt`] that is an error.
    pub fn to_evm(&self) -> Evm<T, N> {
        Evm::from_boxes(self.boxes())
    }

    /// The coordinate that is `cells` from the origin on `axis`, if there is one.
    fn line(&self, axis: usize, cells: u128) -> Option<T> {
        let line = match &self.lines[axis] {
            Scale::Offset(origin) => origin.checked_add_unsigned(cells)?,
            Scale::Ranks(lines) => *lines.get(usize::try_from(cells).ok()?)?,
        };
        Some(from_ordinal(line)).filter(|&value| ordinal(value) == Some(line))
    }

    fn cube_at(&self, cursor: &Cursor<N>) -> Option<Hyperbox<T, N>> {
        let side = 1u128.checked_shl(cursor.level)?;
        let (mut min, mut max) = ([T::default(); N], [T::default(); N]);
        for (axis, &start) in cursor.corner.iter().enumerate() {
            min[axis] = self.line(axis, start)?;
            max[axis] = self.line(axis, start.checked_add(side)?)?;
        }
        Hyperbox::new(min, max).ok()
    }
}

/// The cube of the next node in preorder.
#[derive(Clone)]
struct Cursor<const N: usize> {
    corner: [u128; N],
    /// The cube is `2^level` cells a side.
    level: u32,
    depth: u32,
    is_done: bool,
}

impl<const N: usize> Cursor<N> {
    fn at_root(depth: u32) -> Self {
        Cursor { corner: [0; N], level: depth, depth, is_done: false }
    }

    fn pass(&mut self, node: Node) {
        if node == Node::Gray {
            self.level -= 1;
            return;
        }
        // Count upward in the corner's interleaved bits; a carry out of a level ends the parent.
        while self.level < self.depth {
            for start in self.corner.iter_mut().rev() {
                *start ^= 1 << self.level;
                if *start >> self.level & 1 == 1 {
                    return;
                }
            }
            self.level += 1;
        }
        self.is_done = true;
    }
}
