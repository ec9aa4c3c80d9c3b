//! The oracle: a solid as one flag for each cell of a grid.

use evm_core::{Evm, Hyperbox};

use crate::hyperbox;

/// A dense grid whose first cell is at the origin. Everything outside it is empty.
///
/// Its methods follow the definitions cell by cell and share no algorithm with the product.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cells<const N: usize> {
    /// The cells along each axis.
    pub shape: [usize; N],
    /// Whether each is filled, the last axis varying fastest.
    pub filled: Vec<bool>,
}

impl<const N: usize> Cells<N> {
    /// The grid of the cells that `filled` is true of.
    pub fn from_fn(shape: [usize; N], filled: impl FnMut([i64; N]) -> bool) -> Self {
        Cells { shape, filled: Self::positions(shape).map(filled).collect() }
    }

    /// The union of `boxes`, which lie within `shape`.
    pub fn from_boxes(shape: [usize; N], boxes: &[Hyperbox<i64, N>]) -> Self {
        let mut cells = Self::from_fn(shape, |_| false);
        for hyperbox in boxes {
            let (min, max) = (hyperbox.min(), hyperbox.max());
            for offset in
                Self::positions(std::array::from_fn(|axis| (max[axis] - min[axis]) as usize))
            {
                let index = cells.index(std::array::from_fn(|axis| min[axis] + offset[axis]));
                cells.filled[index.expect("the box lies within the grid")] = true;
            }
        }
        cells
    }

    /// The cells of `shape` that have an odd number of the vertices of `evm` at or below them.
    pub fn from_evm(shape: [usize; N], evm: &Evm<i64, N>) -> Self {
        let mut cells = Self::from_fn(shape, |_| false);
        for vertex in evm.vertices() {
            if let Some(index) = cells.index(vertex.map(|coordinate| coordinate.max(0))) {
                cells.filled[index] ^= true;
            }
        }
        for axis in 0..N {
            for (index, cell) in Self::positions(shape).enumerate() {
                cells.filled[index] ^= cells.get(step(cell, axis, -1));
            }
        }
        cells
    }

    /// Every cell of a grid of `shape`, in storage order.
    pub fn positions(shape: [usize; N]) -> impl Iterator<Item = [i64; N]> {
        let mut next = [0; N];
        (0..shape.iter().product()).map(move |_: usize| {
            let cell = next;
            for axis in (0..N).rev() {
                next[axis] += 1;
                if next[axis] < shape[axis] as i64 {
                    break;
                }
                next[axis] = 0;
            }
            cell
        })
    }

    /// Where `cell` is stored, if it is in the grid.
    pub fn index(&self, cell: [i64; N]) -> Option<usize> {
        (0..N).try_fold(0, |index, axis| {
            let coordinate =
                usize::try_from(cell[axis]).ok().filter(|&at| at < self.shape[axis])?;
            Some(index * self.shape[axis] + coordinate)
        })
    }

    /// Whether `cell` is filled.
    pub fn get(&self, cell: [i64; N]) -> bool {
        self.index(cell).is_some_and(|index| self.filled[index])
    }

    /// The filled cells, in storage order.
    pub fn cells(&self) -> impl Iterator<Item = [i64; N]> {
        Self::positions(self.shape)
            .zip(&self.filled)
            .filter_map(|(cell, &filled)| filled.then_some(cell))
    }

    /// The filled cells, as a box for each run along the last axis.
    pub fn runs(&self) -> Vec<Hyperbox<i64, N>> {
        let is_filled = |cell, by| self.get(step(cell, N - 1, by));
        let firsts = self.cells().filter(|&cell| !is_filled(cell, -1));
        let lasts = self.cells().filter(|&cell| !is_filled(cell, 1));
        firsts.zip(lasts).map(|(first, last)| hyperbox(first, last.map(|at| at + 1))).collect()
    }

    /// `operation` on each pair of cells of two grids of one shape.
    pub fn combine(&self, other: &Self, operation: impl Fn(bool, bool) -> bool) -> Self {
        assert_eq!(self.shape, other.shape);
        let filled = self.filled.iter().zip(&other.filled).map(|(&a, &b)| operation(a, b));
        Cells { shape: self.shape, filled: filled.collect() }
    }

    /// The points that are a corner of an odd number of filled cells, in order.
    pub fn extreme_vertices(&self) -> Vec<[i64; N]> {
        let mut odd = Self::from_fn(self.shape.map(|len| len + 1), |_| false);
        let stride = |axis: usize| odd.shape[axis + 1..].iter().product::<usize>();
        let offset =
            |corner: [i64; N]| (0..N).map(|axis| corner[axis] as usize * stride(axis)).sum();
        let corners: Vec<usize> = Self::positions([2; N]).map(offset).collect();
        for cell in self.cells() {
            let first = odd.index(cell).expect("the grid of points is larger");
            corners.iter().for_each(|corner| odd.filled[first + corner] ^= true);
        }
        odd.cells().collect()
    }

    /// The solid of [`Self::extreme_vertices`].
    pub fn to_evm(&self) -> Evm<i64, N> {
        Evm::from_vertices(self.extreme_vertices()).expect("the corners of cells form a model")
    }

    /// The number of filled cells.
    pub fn content(&self) -> u128 {
        self.cells().count() as u128
    }

    /// The pairs of filled cells that share a facet across each axis.
    pub fn contacts_per_axis(&self) -> [u128; N] {
        std::array::from_fn(|axis| {
            self.cells().filter(|&cell| self.get(step(cell, axis, 1))).count() as u128
        })
    }

    /// The facets across each axis that have a filled cell on exactly one side.
    pub fn boundary_per_axis(&self) -> [u128; N] {
        let exposed =
            |axis, by| self.cells().filter(|&cell| !self.get(step(cell, axis, by))).count();
        std::array::from_fn(|axis| (exposed(axis, -1) + exposed(axis, 1)) as u128)
    }
}

fn step<const N: usize>(mut cell: [i64; N], axis: usize, by: i64) -> [i64; N] {
    cell[axis] += by;
    cell
}
