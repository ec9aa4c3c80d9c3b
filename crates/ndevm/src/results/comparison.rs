//! How two solids differ.

use std::path::Path;

use evm_bool::Operation;
use evm_bool::internal::{ANY, combine};
use evm_core::internal::{Metric, RawEvm, par};
use evm_core::{CoordType, Quantity};
use evm_io::{Grid, Result, Warning, WarningKind};
use evm_measure::internal::{content, distances};
use serde::Serialize;

use crate::invalid;
use crate::length::Length;
use crate::report::{exact, report};
use crate::solid::{Operands, Solid};
use crate::world::World;

/// What to find out beyond the overlap of two solids, or of each label with its partner.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The [`Distances`] between the borders.
    pub distances: bool,
    /// Those, and the surface Dice within this distance. Without a unit it is in theirs.
    pub tolerance: Option<Length>,
    /// Compare label by label, also where the two options below would leave that out.
    pub each_label: bool,
    /// Of labels: every pair that overlaps.
    pub overlaps: bool,
    /// Of labels: pair them one to one, whatever their values, where the Jaccard index is above this.
    pub match_above: Option<f64>,
}

impl CompareOptions {
    /// Whether these ask for what only labels have. O(1).
    pub fn need_labels(&self) -> bool {
        self.each_label || self.overlaps || self.match_above.is_some()
    }

    pub(super) fn need_distances(&self) -> bool {
        self.distances || self.tolerance.is_some()
    }
}

/// What [`Solid::compare`] finds, and `ndevm compare` prints.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Whether they are the same set of points.
    pub equal: bool,
    /// The content of what only the first has.
    #[serde(serialize_with = "exact")]
    pub only_a: Quantity,
    /// The content of what only the second has.
    #[serde(serialize_with = "exact")]
    pub only_b: Quantity,
    /// The content of what they share.
    #[serde(serialize_with = "exact")]
    pub both: Quantity,
    /// Twice what they share, over the sum of their contents. 1 if they are equal, also if empty.
    pub dice: f64,
    /// What they share, over their union. Likewise 1 if they are equal.
    pub jaccard: f64,
    /// How far apart their borders are, if that was asked.
    #[serde(flatten)]
    pub distances: Option<Distances>,
    /// What the user should hear of the two grids.
    #[serde(skip)]
    pub warnings: Vec<Warning>,
}

report!(Comparison);

/// From the centre of each border cell of one solid to the nearest of the other, as MONAI has it.
///
/// A border cell is a filled cell with an empty neighbour across a facet. Distances are physical
/// where the grid has spacing, and else count cells. All are `None` if a solid is empty.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Distances {
    /// The largest in either direction.
    pub hausdorff: Option<f64>,
    /// The larger of the two directions' 95th percentiles.
    pub hausdorff95: Option<f64>,
    /// The mean of both directions, pooled.
    pub mean_distance: Option<f64>,
    /// The share of those that are within the tolerance, if one was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub surface_dice: Option<Option<f64>>,
    /// The unit of the distances, if it is known.
    pub distance_unit: Option<String>,
}

impl Solid {
    /// How this solid differs from `other`. It costs their intersection and three contents.
    ///
    /// # Errors
    ///
    /// As for [`align`](crate::align).
    pub fn compare(&self, other: &Solid) -> Result<Comparison> {
        self.compare_with(other, &CompareOptions::default())
    }

    /// [`compare`](Self::compare) with `options`. Distances cost O(b log b) for b border cells.
    ///
    /// # Errors
    ///
    /// As for [`compare`](Self::compare); also if the options need labels, or ask for the distances
    /// of solids of floats or of over 2^32 facets.
    ///
    /// ```
    /// use ndevm::{CompareOptions, Solid};
    ///
    /// let [near, far] = [0, 3].map(|at| Solid::from_boxes(2, [([at, 0], [at + 4, 4])]));
    /// let mut options = CompareOptions::default();
    /// options.distances = true;
    /// assert_eq!(near?.compare_with(&far?, &options)?.distances.unwrap().hausdorff, Some(3.0));
    /// # Ok::<(), ndevm::Error>(())
    /// ```
    pub fn compare_with(&self, other: &Solid, options: &CompareOptions) -> Result<Comparison> {
        if options.need_labels() {
            return Err(invalid("overlaps and matches are between labels, and these are solids"));
        }
        let Operands { raws, coord_type, mut warnings, grid } = Operands::of(&[self, other])?;
        let order: Vec<_> = (0..self.dimension()).collect();
        let judge = Judge::new(&grid, coord_type, &order, options)?;
        warnings.extend(judge.warning(self.path()));
        Ok(Comparison { warnings, ..judge.compare([&raws[0], &raws[1]])? })
    }
}

/// Compares any number of pairs on one grid.
pub(super) struct Judge {
    coord_type: CoordType,
    world: Option<World>,
    /// With the tolerance, if distances are asked for.
    metric: Option<(Metric, Option<f64>)>,
}

impl Judge {
    /// The solids will have their axes permuted by `order`.
    pub(super) fn new(
        grid: &Grid,
        coord_type: CoordType,
        order: &[usize],
        options: &CompareOptions,
    ) -> Result<Self> {
        let world = World::of(grid);
        if !options.need_distances() {
            return Ok(Judge { coord_type, world, metric: None });
        }
        if coord_type.is_float() {
            return Err(invalid("distances are between cells, and a solid of floats has none"));
        }
        let metric = World::metric(world.as_ref(), order)?;
        let tolerance =
            options.tolerance.as_ref().map(|length| length.in_unit_of(grid)).transpose()?;
        tolerance.map(|tolerance| metric.square_within(tolerance)).transpose()?;
        Ok(Judge { coord_type, world, metric: Some((metric, tolerance)) })
    }

    pub(super) fn warning(&self, path: Option<&Path>) -> Option<Warning> {
        let world = self.world.as_ref().filter(|of| self.metric.is_some() && !of.is_of_a_kind())?;
        let units: Vec<_> = world.units.iter().map(|unit| unit.as_deref().unwrap_or("?")).collect();
        let message = format!("distances mix the units of the axes: {}", units.join(", "));
        Some(Warning::new(
            WarningKind::Assumed,
            path.unwrap_or("operand 1".as_ref()),
            message,
            None,
        ))
    }

    pub(super) fn compare(&self, raws: [&RawEvm; 2]) -> Result<Comparison> {
        let contents = || -> Result<_> {
            let shared = combine(raws[0], raws[1], Operation::Intersection, ANY)?;
            // Each part is measured itself, since subtracting contents would cancel a float's digits.
            let only = |side: usize| content(&raws[side].xor(&shared)?, self.coord_type);
            Ok((only(0)?, only(1)?, content(&shared, self.coord_type)?))
        };
        let is_large = self.metric.is_some() && raws[0].len() >= 1 << 10;
        let (contents, distances) = par::join_if(is_large, contents, || self.distances(raws));
        let ((only_a, only_b, both), distances) = (contents?, distances?);
        let (equal, apart) = (raws[0] == raws[1], only_a.to_f64() + only_b.to_f64());
        let score = |shared: f64| if equal { 1.0 } else { shared / (shared + apart) };
        let (dice, jaccard) = (score(2.0 * both.to_f64()), score(both.to_f64()));
        Ok(Comparison {
            equal,
            only_a,
            only_b,
            both,
            dice,
            jaccard,
            distances,
            warnings: Vec::new(),
        })
    }

    fn distances(&self, raws: [&RawEvm; 2]) -> Result<Option<Distances>> {
        let Some((metric, tolerance)) = &self.metric else { return Ok(None) };
        let found = distances(raws, metric)?;
        let within = |tolerance| found.as_ref().map(|all| all.surface_dice(tolerance)).transpose();
        Ok(Some(Distances {
            hausdorff: found.as_ref().map(|all| all.hausdorff()),
            hausdorff95: found.as_ref().map(|all| all.hausdorff95()),
            mean_distance: found.as_ref().map(|all| all.mean()),
            surface_dice: tolerance.map(within).transpose()?,
            distance_unit: self.world.as_ref().filter(|of| of.is_of_a_kind()).and_then(World::unit),
        }))
    }
}
