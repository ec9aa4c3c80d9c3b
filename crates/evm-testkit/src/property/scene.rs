//! What a property test is given: solids on one grid, each a list of boxes.

use std::array::from_fn;
use std::collections::BTreeSet;
use std::fmt;
use std::ops::Range;

use evm_core::{Evm, Hyperbox};

use crate::{Cells, Rng, hyperbox, spread, stretched};

/// A box, as its cells on each axis.
pub(super) type Sides = Vec<Range<i64>>;

/// A [`Scene`] whose dimension and number of solids are known only at run time.
#[derive(Clone)]
pub struct AnyScene {
    pub(super) shape: Vec<usize>,
    pub(super) solids: Vec<Vec<Sides>>,
    /// The widest gap between two lines, or 0 to leave the grid's coordinates as they are.
    pub(super) widest: i64,
    pub(super) seed: u64,
}

impl AnyScene {
    pub(super) fn new<const N: usize>(shape: [usize; N], solids: &[Vec<Hyperbox<i64, N>>]) -> Self {
        let sides = |b: &Hyperbox<i64, N>| (0..N).map(|a| b.min()[a]..b.max()[a]).collect();
        let solids = solids.iter().map(|boxes| boxes.iter().map(sides).collect()).collect();
        AnyScene { shape: shape.into(), solids, widest: 0, seed: 0 }
    }

    /// The number of axes.
    pub fn dimension(&self) -> usize {
        self.shape.len()
    }

    /// The grid's cells along each axis.
    pub fn shape(&self) -> &[usize] {
        &self.shape
    }

    /// The low and the high corner of each box of one solid. Boxes may overlap or be flat.
    pub fn corners(&self, solid: usize) -> Vec<(Vec<i64>, Vec<i64>)> {
        let corners = |sides: &Sides| sides.iter().map(|side| (side.start, side.end)).unzip();
        self.solids[solid].iter().map(corners).collect()
    }

    /// The filled cells of one solid, as an oracle.
    pub fn cells(&self, solid: usize) -> BTreeSet<Vec<i64>> {
        let extended = |cells: Vec<Vec<i64>>, side: &Range<i64>| {
            let along = |cell| side.clone().map(move |at| [cell, &[at][..]].concat());
            cells.iter().map(Vec::as_slice).flat_map(along).collect()
        };
        self.solids[solid]
            .iter()
            .flat_map(|sides| sides.iter().fold(vec![vec![]], extended))
            .collect()
    }

    /// For each axis, increasing coordinates to put the grid's lines at. See [`spread`].
    pub fn lines(&self) -> Vec<Vec<i64>> {
        self.lines_for(&self.shape)
    }

    fn lines_for(&self, shape: &[usize]) -> Vec<Vec<i64>> {
        let mut rng = Rng::new(self.seed);
        let line = |&len: &usize| match self.widest {
            0 => (0..=len as i64).collect(),
            widest => spread([len], widest, &mut rng).concat(),
        };
        shape.iter().map(line).collect()
    }

    /// The same scene with its types, which must be the right ones.
    pub fn typed<const N: usize, const K: usize>(self) -> Scene<N, K> {
        assert_eq!((self.dimension(), self.solids.len()), (N, K));
        Scene(self)
    }
}

impl fmt::Debug for AnyScene {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "boxes {:?} in a grid of {:?}", self.solids, self.shape)?;
        if self.widest > 0 { write!(f, " with lines at {:?}", self.lines()) } else { Ok(()) }
    }
}

/// `K` solids on a grid that is small enough for the oracle, and lines to stretch it over.
#[derive(Clone)]
pub struct Scene<const N: usize, const K: usize = 1>(AnyScene);

impl<const N: usize, const K: usize> Scene<N, K> {
    /// The grid's cells along each axis.
    pub fn shape(&self) -> [usize; N] {
        from_fn(|axis| self.0.shape[axis])
    }

    /// Each solid's boxes on the grid, which may overlap or be flat.
    pub fn boxes(&self) -> [Vec<Hyperbox<i64, N>>; K] {
        let typed =
            |sides: &Sides| hyperbox(from_fn(|a| sides[a].start), from_fn(|a| sides[a].end));
        from_fn(|solid| self.0.solids[solid].iter().map(typed).collect())
    }

    /// Each solid for the oracle.
    pub fn cells(&self) -> [Cells<N>; K] {
        self.boxes().map(|boxes| Cells::from_boxes(self.shape(), &boxes))
    }

    /// Lines for [`stretched`], whose gaps are up to one of [`GAPS`](crate::GAPS).
    pub fn lines(&self) -> [Vec<i64>; N] {
        self.lines_for(self.shape())
    }

    /// Lines as far apart for a grid of another shape.
    pub fn lines_for(&self, shape: [usize; N]) -> [Vec<i64>; N] {
        self.0.lines_for(&shape).try_into().expect("each axis has a line")
    }

    /// Each solid, stretched over [`Self::lines`].
    pub fn solids(&self) -> [Evm<i64, N>; K] {
        let lines = self.lines();
        self.cells().map(|cells| stretched(&cells.to_evm(), &lines))
    }
}

impl<const N: usize, const K: usize> fmt::Debug for Scene<N, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
