//! The types of a solid's vertices, and where it is not manifold.

use std::collections::BTreeMap;
use std::fmt::Display;

use evm_io::Result;
use evm_topo::internal::Survey;
use evm_topo::{EdgeType, VertexType};
use serde::{Serialize, Serializer};

use crate::number::Bounds;
use crate::report::{List, Rows, report, to_json};
use crate::solid::Solid;

/// What [`Solid::classify`] finds, and `ndevm classify` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Classification {
    /// Whether no element fails a test for being manifold. Above 3D that is not a proof.
    pub manifold: bool,
    /// The vertices, extreme or not.
    pub vertices: usize,
    /// The extreme ones.
    pub extreme_vertices: usize,
    /// How many vertices are of each type that occurs, in 3D and 4D.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "by_name")]
    pub vertex_types: Option<BTreeMap<VertexType, usize>>,
    /// How many edges are of each type that occurs, in 4D. An edge runs from one vertex to the next.
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "by_name")]
    pub edge_types: Option<BTreeMap<EdgeType, usize>>,
    /// How many elements of each dimension are not manifold, from vertices upward.
    pub non_manifold_counts: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    listed: Option<usize>,
    /// Those elements, largest dimension first and then by their least points.
    pub non_manifold: Rows<NonManifold>,
}

report!(
    Classification,
    |it| Classification { non_manifold: it.non_manifold.first(0), ..it.clone() },
    {
        let pattern =
            NonManifold { dimension: 0, bounds: Bounds::any(it.non_manifold_counts.len() + 1) };
        [List::new("non_manifold", it.non_manifold.iter()).like(to_json(&pattern))]
    };
    fn columns(&self) -> &'static [&'static str] {
        &["label", "name", "layer", "manifold", "vertices", "extreme_vertices", "non_manifold_counts"]
    }
);

fn by_name<Kind: Display, S: Serializer>(
    types: &Option<BTreeMap<Kind, usize>>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(types.iter().flatten().map(|(kind, count)| (kind.to_string(), count)))
}

/// An element at which a solid is not manifold, and that is not on the rim of another such.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NonManifold {
    /// 0 for a vertex, 1 for an edge, and so on.
    pub dimension: usize,
    /// The smallest flat box around it.
    pub bounds: Bounds,
}

impl Classification {
    /// The same, with only the first `rows` in [`non_manifold`](Self::non_manifold). O(1).
    #[must_use]
    pub fn listing(self, rows: usize) -> Self {
        let listed = if rows < self.non_manifold.len() { Some(rows) } else { self.listed };
        Classification { listed, non_manifold: self.non_manifold.first(rows), ..self }
    }
}

impl Solid {
    /// Counts its vertices by type, and in 4D its edges, and finds where it is not manifold. O(p)
    /// for p vertices on voxel data, and about O(p log p) on boxes of like size.
    ///
    /// # Errors
    ///
    /// If it has more than 8 dimensions.
    ///
    /// ```
    /// let towers = ndevm::Solid::from_boxes(3, [([0, 0, 0], [1, 1, 9]), ([1, 1, 0], [2, 2, 9])])?;
    /// let hinge = towers.classify()?.non_manifold.get(0).unwrap();
    /// assert!(hinge.dimension == 1 && hinge.bounds.min == [1, 1, 0] && hinge.bounds.max == [1, 1, 9]);
    /// # Ok::<(), ndevm::Error>(())
    /// ```
    pub fn classify(&self) -> Result<Classification> {
        let (mut survey, coord_type) = (Survey::of(self.raw())?, self.coord_type());
        let mut non_manifold_counts = vec![0; self.dimension() - 1];
        (0..survey.pinches())
            .for_each(|index| non_manifold_counts[survey.pinch_dimension(index)] += 1);
        Ok(Classification {
            manifold: survey.pinches() == 0,
            vertices: survey.vertices,
            extreme_vertices: self.vertex_count(),
            vertex_types: survey.vertex_types.take(),
            edge_types: survey.edge_types.take(),
            non_manifold_counts,
            listed: None,
            non_manifold: Rows::new(survey.pinches(), move |index| NonManifold {
                dimension: survey.pinch_dimension(index),
                bounds: Bounds::from_ordinals(survey.pinch_bounds(index), coord_type),
            }),
        })
    }
}
