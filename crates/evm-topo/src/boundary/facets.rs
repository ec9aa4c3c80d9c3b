//! The facets of one element across one axis: the connected pieces of its differences.

use evm_core::Error;
use evm_core::internal::{
    Block, Hold, Kernel, Key, Packing, bytes_of, corners, merge, paced, push_mapped, ran, sort,
};

use super::edges;
use crate::differences::Faces;
use crate::forest::{Forest, Groups};
use crate::{Direction, contacts};

/// An element's point set, in whichever form is shorter.
#[derive(Clone, Copy)]
pub enum Outline<'a, K> {
    /// A box, by its least and greatest vertex.
    Box(Block<K>),
    /// The sorted extreme vertices of anything else.
    Vertices(&'a [K]),
}

type Visit<'a, K> = dyn FnMut(Direction, Outline<'_, K>) -> Result<(), Error> + 'a;

/// Finds facets, keeping its memory from one element to the next.
#[derive(Default)]
pub struct FacetFinder<K> {
    section: Vec<u64>,
    sides: [Vec<Block<K>>; 2],
    blocks: Vec<Block<K>>,
    forest: Forest,
    pieces: Groups<Block<K>>,
    vertices: Vec<K>,
    scratch: Vec<K>,
}

impl<K: Key> FacetFinder<K> {
    /// Gives `facet` those across `axis` of the solid that sorted `keys` form on the axes from it.
    #[inline]
    pub fn for_each(
        &mut self,
        packing: Packing<K>,
        keys: &[K],
        axis: usize,
        mut facet: impl FnMut(Direction, Outline<'_, K>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let edge = |direction, edge| facet(direction, Outline::Box(edge));
        if axis + 2 != packing.dims() || !edges::for_each(packing, keys, &mut self.section, edge)? {
            self.sweep(packing, keys, axis, &mut facet)?;
        }
        Ok(())
    }

    fn sweep(
        &mut self,
        packing: Packing<K>,
        keys: &[K],
        axis: usize,
        facet: &mut Visit<'_, K>,
    ) -> Result<(), Error> {
        ran(Kernel::Boxes);
        let mut faces = Faces::new(packing, axis);
        faces.sides = std::mem::take(&mut self.sides);
        let mut sides = faces.of(keys)?.sides;
        let _hold = Hold::new(sides.iter().map(bytes_of).sum())?;
        let range = (packing.get(keys[0], axis), packing.get(keys[keys.len() - 1], axis));
        let plane = |face: &Block<K>| packing.get(face.lo, axis);
        for (direction, faces) in Direction::BOTH.into_iter().zip(&mut sides) {
            if !sort::is_sorted(faces, plane)? {
                sort::by_field(faces, &mut self.blocks, range, plane)?;
            }
            for difference in faces.chunk_by_mut(|a, b| plane(a) == plane(b)) {
                self.split(packing, difference, axis + 1, &mut |piece| facet(direction, piece))?;
            }
            faces.clear();
        }
        self.sides = sides;
        Ok(())
    }

    /// The memory that it keeps between two elements.
    pub fn bytes(&self) -> usize {
        let blocks = self.sides.iter().chain([&self.blocks]).map(bytes_of).sum::<usize>();
        blocks + self.pieces.bytes() + bytes_of(&self.vertices) + bytes_of(&self.scratch)
    }

    /// Gives `piece` the face-connected pieces of `faces`, which are flat on the axes before `first`.
    fn split(
        &mut self,
        packing: Packing<K>,
        faces: &mut [Block<K>],
        first: usize,
        piece: &mut impl FnMut(Outline<'_, K>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if faces.len() == 1 || first + 1 >= packing.dims() {
            sort::by_key(faces, |face| face.lo)?;
            for edge in faces.chunk_by(|a, b| a.hi == b.lo) {
                piece(Outline::Box(Block { lo: edge[0].lo, hi: edge[edge.len() - 1].hi }))?;
            }
            return Ok(());
        }
        let (across, thickness) =
            (packing.after(first - 1), packing.pack(|axis| (axis < first).into()));
        let thick =
            |face: &Block<K>| Block { lo: face.lo & across, hi: face.hi & across | thickness };
        let _hold = Hold::items::<[Block<K>; 2]>(faces.len())?;
        self.blocks.clear();
        push_mapped(&mut self.blocks, faces, thick)?;
        self.forest.clear();
        self.forest.grow_to(faces.len())?;
        contacts::for_each(packing, &self.blocks, first, 1, &mut self.forest)?;
        let (count, labels) = self.forest.label()?;
        if count == faces.len() {
            return faces.iter().try_for_each(|&face| piece(Outline::Box(face)));
        }
        self.pieces.refill(count, labels.iter().copied().zip(faces.iter().copied()))?;
        for faces in (0..count).map(|label| self.pieces.get(label)) {
            if let [only] = *faces {
                piece(Outline::Box(only))?;
                continue;
            }
            let _hold = Hold::items::<K>(faces.len() << (packing.dims() - first))?;
            let vertices = &mut self.vertices;
            vertices.clear();
            for faces in paced(faces) {
                faces?
                    .iter()
                    .for_each(|&face| corners::push_corners(packing, face, first, vertices));
            }
            sort::all_axes(vertices, &mut self.scratch, packing)?;
            merge::cancel_pairs(vertices);
            piece(Outline::of(vertices, packing.dims() - first))?;
        }
        Ok(())
    }
}

impl<'a, K: Key> Outline<'a, K> {
    /// That of the sorted `vertices` of a solid of `dimension` axes.
    pub fn of(vertices: &'a [K], dimension: usize) -> Self {
        // No other solid has as few vertices as a box.
        if vertices.len() as u64 == 1 << dimension {
            Outline::Box(Block { lo: vertices[0], hi: vertices[vertices.len() - 1] })
        } else {
            Outline::Vertices(vertices)
        }
    }
}
