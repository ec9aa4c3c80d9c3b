//! The choice between dense and sparse kernels.
//!
//! A sweep over bit planes costs the words of the grid, and one over boxes costs the vertices. So
//! every [`Task`] takes bit planes up to some number of words for each vertex, which was measured
//! where its two kernels take equally long.

use super::{RawEvm, compact, with_keys};
use crate::Error;
use crate::internal::bits::Lattice;
use crate::internal::boxes::cut;
use crate::internal::keys::{Block, Key, Packing};

/// In 2D, the most words of cells in an average side that counters take from boxes.
pub const WORDS_PER_SIDE: usize = 48;
/// The most runs of cells for each vertex that are labelled as runs and not as boxes.
pub const RUNS_PER_VERTEX: usize = 12;
/// The most words of grid for each vertex at which a ball is applied to bits and not box by box.
pub const WORDS_UNDER_A_BALL: usize = 64;

/// Work that has a dense and a sparse kernel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Task {
    /// A Boolean operation.
    Boolean,
    /// Growing a solid.
    Morphology,
    /// Content and boundary content.
    Measures,
    /// Components and the Euler characteristic.
    Topology,
    /// The edges of one polygon of a boundary.
    Edges,
    /// Every vertex, for classification and surfaces. Its sparse kernel cuts tiles for the dense.
    Vertices,
}

impl Task {
    /// The most words of grid for each vertex at which bits are quicker than boxes.
    #[inline]
    pub const fn words_per_vertex(self, dims: usize) -> usize {
        match self {
            // The plane has kernels of its own, which are quicker than boxes.
            Task::Boolean | Task::Morphology if dims == 2 => 1,
            Task::Boolean | Task::Morphology => 12,
            Task::Topology | Task::Edges => 16,
            Task::Measures => 24,
            Task::Vertices => 48,
        }
    }

    /// Whether there are too few `vertices` to pay for setting up bit planes.
    #[inline]
    pub const fn is_tiny(self, dims: usize, vertices: usize) -> bool {
        let boxes = vertices >> dims;
        match self {
            Task::Boolean | Task::Morphology => boxes <= 8,
            Task::Measures => boxes <= 4,
            Task::Topology => boxes <= 2,
            Task::Edges | Task::Vertices => false,
        }
    }

    /// The lattice for `operands` within `bounds`, if they are dense: sweeping it touches few
    /// enough words, and its planes take less memory than the vertices.
    #[inline(never)]
    pub fn lattice<K: Key>(
        self,
        packing: Packing<K>,
        bounds: Block<K>,
        operands: &[&[K]],
    ) -> Option<Lattice<K>> {
        let vertices: usize = operands.iter().map(|keys| keys.len()).sum();
        if self.is_tiny(packing.dims(), vertices) {
            return None;
        }
        let lattice = Lattice::new(packing, bounds, (vertices / 6).max(1 << 12))?;
        let affordable = vertices * self.words_per_vertex(packing.dims()) / lattice.words();
        let couplets = |keys: &&[K]| packing.couplets(keys, 0).take(affordable + 1).count();
        let is_dense = packing.get(bounds.hi.minus(bounds.lo), 0) < affordable as u64
            || operands.iter().map(couplets).sum::<usize>() <= affordable;
        is_dense.then_some(lattice)
    }

    /// [`lattice`](Self::lattice) for one solid.
    #[inline]
    pub fn lattice_of<K: Key>(self, solid: &RawEvm) -> Option<Lattice<K>> {
        self.lattice(solid.packing(), solid.bounds(), &[solid.keys()])
    }

    /// `solids`, which share a chart, with their unused coordinates squeezed out, if samples
    /// suggest that this makes them dense.
    pub fn squeezed(self, solids: &[&RawEvm]) -> Result<Option<Vec<RawEvm>>, Error> {
        const SAMPLES: usize = 256;
        let (dims, vertices) = (solids[0].dims(), solids.iter().map(|s| s.len()).sum::<usize>());
        if vertices < 16 * SAMPLES || dims < 2 {
            return Ok(None);
        }
        let mut words = 1.0;
        for axis in 0..dims {
            let sample = |solid: &&RawEvm| {
                let count = SAMPLES * solid.len() / vertices;
                let places = (0..count).map(|index| cut::scattered(index, count, solid.len()));
                with_keys!(solid, |keys, packing| {
                    places.map(|place| packing.get(keys[place], axis)).collect::<Vec<_>>()
                })
            };
            let mut fields: Vec<u64> = solids.iter().flat_map(sample).collect();
            fields.sort_unstable();
            let repeats =
                |times| fields.chunk_by(u64::eq).filter(|run| run.len() == times).count() as f64;
            // Chao's estimate of how many values there are, from those seen once and twice.
            let unseen = repeats(1) * repeats(1) / (2.0 * repeats(2) + 1.0);
            let distinct = fields.chunk_by(u64::eq).count() as f64 + unseen;
            let spans = solids.iter().map(|solid| solid.field_range(axis));
            let positions = distinct.min(spans.map(|(lo, hi)| (hi - lo + 1) as f64).sum());
            words *= if axis + 1 == dims { (positions / 64.0).ceil() } else { positions };
        }
        let is_dense = words <= (vertices * self.words_per_vertex(dims) / 2) as f64;
        is_dense.then(|| compact(solids, |axis| axis > 0)).transpose()
    }
}
