//! The measures of one solid, or of each label.

use evm_core::{CoordType, Quantity};
use evm_io::Result;
use evm_labels::internal::Summary;
use evm_measure::internal::{content, unpermuted};
use evm_measure::{ContactRange, Measures};
use evm_topo::internal::betti_numbers;
use serde::Serialize;

use super::each::Each;
use crate::labels::Labels;
use crate::number::Bounds;
use crate::report::{exact, report};
use crate::solid::Solid;
use crate::world::World;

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
    /// The centre of mass, unless the solid is empty. Cell `[0, 0]` has `[0.5, 0.5]`.
    pub centroid: Option<Vec<f64>>,
    /// The Betti numbers of the closed solid over the field of two elements, from b0, if they were
    /// [asked for](InfoOptions::betti).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub betti: Option<Vec<usize>>,
}

report!(Info; fn columns(&self) -> &'static [&'static str] { COLUMNS });

/// What a table of labels has room for.
const COLUMNS: &[&str] = &[
    "label",
    "name",
    "layer",
    "content",
    "boundary_content",
    "components",
    "euler",
    "physical.content",
    "physical.unit",
    "betti",
];

/// What [`Solid::info_with`] measures, and how.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InfoOptions {
    /// Find the [Betti numbers](evm_topo::Topology::betti_numbers) too.
    pub betti: bool,
    /// The contacts at which discrete compactness is 0.
    pub lmin: Lmin,
}

/// The least contacts that m cells are taken to have.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lmin {
    /// 0, as cells have that do not touch.
    #[default]
    Scattered,
    /// m − 1, as a chain has. A solid in several pieces can fall below that.
    Chain,
}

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
    /// The centre of mass: its three coordinates in the world of the affine, and then its place
    /// along each axis that no affine puts there.
    pub centroid: Option<Vec<f64>>,
}

impl Physical {
    fn new(measures: &Measures, centroid: Option<&[f64]>, world: &World) -> Result<Self> {
        let (upright, units) = (measures.physical(&world.spacing)?, &world.units);
        let facets = upright.boundary_content_per_axis().into_iter().zip(&world.facet_squareness);
        let boundary_content =
            facets.fold(0.0, |sum, (facets, share)| sum + facets.to_f64() * share);
        let sheared = |compactness: f64| {
            let (n, growth) = (
                world.spacing.len() as i32,
                boundary_content / upright.boundary_content().to_f64(),
            );
            compactness * growth.powi(n) / world.squareness.powi(n - 1)
        };
        Ok(Physical {
            content: upright.content().to_f64() * world.squareness,
            boundary_content,
            unit: world.unit(),
            units: units.iter().any(|unit| *unit != units[0]).then(|| units.clone()),
            compactness: upright
                .classical_compactness()
                .filter(|_| world.is_of_a_kind())
                .map(sheared),
            centroid: centroid.map(|centroid| world.place(centroid)).transpose()?,
        })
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
        self.info_with(&InfoOptions::default())
    }

    /// [`info`](Self::info) with `options`.
    ///
    /// # Errors
    ///
    /// As for [`info`](Self::info).
    pub fn info_with(&self, options: &InfoOptions) -> Result<Info> {
        let order: Vec<_> = (0..self.dimension()).collect();
        let (summary, world) =
            (Summary::of(self.raw(), self.coord_type())?, World::of(self.grid()));
        let info = Info::new(summary, self.coord_type(), &order, world.as_ref(), options.lmin)?;
        Ok(Info { betti: options.betti.then(|| betti_numbers(self.raw())).transpose()?, ..info })
    }
}

impl Labels {
    /// [`Solid::info`] of each label, at the sum of their costs.
    ///
    /// # Errors
    ///
    /// Only those of the [context](crate#limits-cancellation-progress-and-threads).
    pub fn info(&self) -> Result<Each<Info>> {
        self.info_with(&InfoOptions::default())
    }

    /// [`info`](Self::info) with `options`.
    ///
    /// # Errors
    ///
    /// As for [`info`](Self::info).
    pub fn info_with(&self, options: &InfoOptions) -> Result<Each<Info>> {
        let (order, world) = (self.parts.order(), World::of(self.grid()));
        let infos = self.for_each("measuring labels", |index| {
            let summary = self.parts.summary(index)?;
            let info = Info::new(summary, self.coord_type(), &order, world.as_ref(), options.lmin)?;
            let betti = || betti_numbers(&self.parts.solid_in(index, &order)?);
            Ok(Info { betti: options.betti.then(betti).transpose()?, ..info })
        })?;
        Ok(Each::new(self, infos))
    }
}

impl Info {
    /// That of a solid which has this `summary` once its axes are permuted by `order`.
    fn new(
        summary: Summary,
        coord_type: CoordType,
        order: &[usize],
        world: Option<&World>,
        lmin: Lmin,
    ) -> Result<Self> {
        fn in_place<T: Copy>(values: Vec<T>, order: &[usize]) -> Vec<T> {
            let mut placed = values.clone();
            order.iter().zip(values).for_each(|(&axis, value)| placed[axis] = value);
            placed
        }
        let Summary { vertices, ranges, measures, centroid, components, euler } = summary;
        let measures = unpermuted(measures, order);
        let centroid = centroid.map(|centroid| in_place(centroid, order));
        let bounds = (!ranges.is_empty()).then(|| {
            let corners: (_, _) = in_place(ranges, order).into_iter().unzip();
            Bounds::from_ordinals(corners.into(), coord_type)
        });
        let range = match lmin {
            Lmin::Scattered => ContactRange::FromScattered,
            Lmin::Chain => ContactRange::FromChain,
        };
        Ok(Info {
            dimension: order.len(),
            extreme_vertices: vertices,
            bounds,
            content: measures.content(),
            boundary_content: measures.boundary_content(),
            contacts: measures.contacts(),
            contacts_per_axis: measures.contacts_per_axis(),
            compactness: Compactness {
                discrete: measures.discrete_compactness(range),
                classical: measures.classical_compactness(),
            },
            components,
            euler,
            physical: world
                .map(|of| Physical::new(&measures, centroid.as_deref(), of))
                .transpose()?,
            centroid,
            betti: None,
        })
    }
}
