//! The vertices and the pinches of an untyped solid, from one scan.

use std::collections::BTreeMap;

use evm_core::Error;
use evm_core::internal::{RawEvm, invalid_argument, with_keys};

use super::census::Census;
use super::elements::{self, Elements, Selection};
use super::orthants::MAX_AXES;
use super::ranks::ranked;
use super::{EdgeType, VertexType};

/// What [`Classify`](super::Classify) tells of a whole solid.
#[derive(Debug)]
pub struct Survey {
    /// The number of vertices, extreme or not.
    pub vertices: usize,
    /// How many are of each type, in 3D and 4D.
    pub vertex_types: Option<BTreeMap<VertexType, usize>>,
    /// How many edges are of each type, in 4D.
    pub edge_types: Option<BTreeMap<EdgeType, usize>>,
    ranked: RawEvm,
    pinches: Elements,
}

impl Survey {
    /// That of `solid`, unless it has more than 8 axes.
    pub fn of(solid: &RawEvm) -> Result<Self, Error> {
        let dims = solid.dims();
        if dims > MAX_AXES {
            return Err(invalid_argument(format!(
                "classification works in up to {MAX_AXES} dimensions, not in {dims}"
            )));
        }
        let ranked = ranked(solid)?;
        with_keys!(&ranked, |keys, packing| {
            let census = Census::of(keys, packing)?;
            let (vertices, vertex_types) =
                (census.vertices.len(), matches!(dims, 3 | 4).then(|| census.vertex_types()));
            let edge_types = (dims == 4).then(|| census.edge_types());
            let pinches = elements::of_census(packing, census, Selection::Pinches)?;
            Ok(Survey { vertices, vertex_types, edge_types, ranked: ranked.clone(), pinches })
        })
    }

    /// The number of elements that are not manifold.
    pub fn pinches(&self) -> usize {
        self.pinches.elements.len()
    }

    /// The dimension of the one at `index`.
    pub fn pinch_dimension(&self, index: usize) -> usize {
        self.ranked.dims() - self.pinches.elements[index].0.dimension()
    }

    /// The ordinals of the low and the high corner around the one at `index`.
    pub fn pinch_bounds(&self, index: usize) -> [Vec<i128>; 2] {
        let (ends, dims) = (&self.pinches.elements, self.ranked.dims());
        let start = index.checked_sub(1).map_or(0, |before| ends[before].1);
        let ranks =
            |axis: usize| self.pinches.corners[start + axis..ends[index].1].iter().step_by(dims);
        let ordinal = |axis, rank: Option<&u32>| {
            self.ranked.chart().scale(axis).ordinal(rank.map_or(0, |&rank| rank.into()))
        };
        [
            (0..dims).map(|axis| ordinal(axis, ranks(axis).min())).collect(),
            (0..dims).map(|axis| ordinal(axis, ranks(axis).max())).collect(),
        ]
    }
}
