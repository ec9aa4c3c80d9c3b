//! The measures of one solid.

use evm_core::Quantity;
use evm_core::internal::par;
use evm_io::{Grid, Result};
use evm_measure::internal::{content, measures};
use evm_measure::{ContactRange, Measures};
use evm_topo::Connectivity;
use evm_topo::internal::{euler_characteristic, label};
use serde::Serialize;

use crate::number::Bounds;
use crate::report::{exact, report};
use crate::solid::Solid;

/// What [`Solid::info`] measures, and `ndevm info` prints. Measures of integer solids are exact.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// The number of axes.
    pub dimension: usize,
    /// The size of the model.
    pub extreme_vertices: usize,
    /// The smallest box around the solid, unless that is empty.
    pub bounds: Option<Bounds>,
    /// The length, area or volume: on a grid, the number of cells.
    #[serde(serialize_with = "exact")]
    pub content: Quantity,
    /// The perimeter or surface area, cavities included.
    #[serde(serialize_with = "exact")]
    pub boundary_content: Quantity,
    /// The pairs of cells that share a facet. A solid of floats has no cells.
    #[serde(serialize_with = "exact")]
    pub contacts: Option<Quantity>,
    /// Those between neighbours along each axis.
    #[serde(serialize_with = "exact")]
    pub contacts_per_axis: Option<Vec<Quantity>>,
    /// How close it comes to a cube and to a ball.
    pub compactness: Compactness,
    /// The parts that shared facets hold together.
    pub components: usize,
    /// The Euler characteristic of the closed solid.
    pub euler: i64,
    /// The measures in the grid's units, if it has spacing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub physical: Option<Physical>,
}

report!(Info);

/// Two measures of shape, each where it is defined.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Compactness {
    /// [Discrete compactness](Measures::discrete_compactness): 0 for scattered cells, 1 for a cube.
    pub discrete: Option<f64>,
    /// [Classical compactness](Measures::classical_compactness): 1 for a ball, and else more.
    pub classical: Option<f64>,
}

/// Measures in the world. They follow the grid's affine where it has one, shear included, and all
/// lengths are converted to the unit of the first.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Physical {
    /// The length, area or volume.
    pub content: f64,
    /// The perimeter or surface area.
    pub boundary_content: f64,
    /// The unit of axis 0, if it is known.
    pub unit: Option<String>,
    /// The unit of each axis, if they differ.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub units: Option<Vec<Option<String>>>,
    /// [Classical compactness](Measures::classical_compactness) of these values, unless the solid
    /// is empty or its axes measure different things.
    pub compactness: Option<f64>,
}

impl Physical {
    fn new(measures: &Measures, grid: &Grid) -> Result<Option<Self>> {
        let grid = grid.measured();
        let Some(spacing) = &grid.spacing else { return Ok(None) };
        let upright = measures.physical(spacing)?;
        let content = upright.content().to_f64() * grid.squareness(None);
        let facets = upright.boundary_content_per_axis().into_iter().enumerate();
        let boundary_content = facets
            .fold(0.0, |sum, (axis, facets)| sum + facets.to_f64() * grid.squareness(Some(axis)));
        let sheared = |compactness: f64| {
            let (n, growth) =
                (spacing.len() as i32, boundary_content / upright.boundary_content().to_f64());
            compactness * growth.powi(n) / grid.squareness(None).powi(n - 1)
        };
        let known = |unit: &String| (!unit.is_empty()).then(|| unit.clone());
        let units: Vec<_> = grid.units.iter().flatten().map(known).collect();
        let is_of_a_kind = units.iter().flatten().min() == units.iter().flatten().max();
        Ok(Some(Physical {
            content,
            boundary_content,
            unit: units.first().cloned().flatten(),
            units: units.iter().any(|unit| *unit != units[0]).then_some(units),
            compactness: upright.classical_compactness().filter(|_| is_of_a_kind).map(sheared),
        }))
    }
}

impl Solid {
    /// The length, area or volume: on a grid, the number of cells. O(v) on voxel data, else the
    /// cost of [`boxes`](Self::boxes).
    ///
    /// # Errors
    ///
    /// Only those of the [context](crate#limits-cancellation-progress-and-threads).
    #[doc(alias = "volume", alias = "area")]
    pub fn content(&self) -> Result<Quantity> {
        Ok(content(self.raw(), self.coord_type())?)
    }

    /// Every measure. O(v) on voxel data, else the cost of [`boxes`](Self::boxes) for each axis,
    /// and the pairs of boxes that touch.
    ///
    /// # Errors
    ///
    /// Only those of the [context](crate#limits-cancellation-progress-and-threads).
    ///
    /// ```
    /// use ndevm::Solid;
    ///
    /// let plate = Solid::from_boxes(2, [([0, 0], [3, 3])])?;
    /// let frame = plate.difference(&plate.erode(1)?)?.info()?;
    /// assert_eq!((frame.content, frame.boundary_content, frame.euler), (8.into(), 16.into(), 0));
    /// # Ok::<(), ndevm::Error>(())
    /// ```
    pub fn info(&self) -> Result<Info> {
        let (raw, coord_type) = (self.raw(), self.coord_type());
        let is_large = raw.len() >= 1 << 10;
        let (components, (measures, euler)) = par::join_if(
            is_large,
            || label(raw, coord_type, Connectivity::FACE).map(|labelling| labelling.count()),
            || par::join_if(is_large, || measures(raw, coord_type), || euler_characteristic(raw)),
        );
        let measures = measures?;
        Ok(Info {
            dimension: self.dimension(),
            extreme_vertices: self.vertex_count(),
            bounds: self.bounds(),
            content: measures.content(),
            boundary_content: measures.boundary_content(),
            contacts: measures.contacts(),
            contacts_per_axis: measures.contacts_per_axis(),
            compactness: Compactness {
                discrete: measures.discrete_compactness(ContactRange::default()),
                classical: measures.classical_compactness(),
            },
            components: components?,
            euler: euler?,
            physical: Physical::new(&measures, self.grid())?,
        })
    }
}
