//! What the cells of a grid measure in the world.

use evm_core::internal::Metric;
use evm_io::{Grid, Result};

/// A grid with spacing, worked out once for any number of solids on it.
pub struct World {
    /// With the affine's spacing, and all lengths in the unit of the first.
    grid: Grid,
    pub spacing: Vec<f64>,
    /// The share of a cell's content that shear leaves.
    pub squareness: f64,
    /// Likewise that of its facet across each axis.
    pub facet_squareness: Vec<f64>,
    /// That of each axis, where it is known.
    pub units: Vec<Option<String>>,
}

impl World {
    pub fn of(grid: &Grid) -> Option<Self> {
        let grid = grid.measured();
        let spacing = grid.spacing.clone()?;
        let known = |unit: &String| (!unit.is_empty()).then(|| unit.clone());
        Some(World {
            squareness: grid.squareness(None),
            facet_squareness: (0..spacing.len()).map(|axis| grid.squareness(Some(axis))).collect(),
            units: grid.units.iter().flatten().map(known).collect(),
            spacing,
            grid,
        })
    }

    /// The unit of axis 0.
    pub fn unit(&self) -> Option<String> {
        self.units.first().cloned().flatten()
    }

    /// Whether no two axes are known to measure different things, as space and time do.
    pub fn is_of_a_kind(&self) -> bool {
        self.units.iter().flatten().min() == self.units.iter().flatten().max()
    }

    /// The content of a cell's facet across `axis`.
    pub fn facet(&self, axis: usize) -> f64 {
        let others = self.spacing.iter().enumerate().filter(|&(other, _)| other != axis);
        others.map(|(_, step)| step).product::<f64>() * self.facet_squareness[axis]
    }

    /// Where `point` lies: by the affine, then along each axis that this does not place.
    pub fn place(&self, point: &[f64]) -> Result<Vec<f64>> {
        let placed = self.grid.affine.as_ref().map(|affine| affine.try_apply(point)).transpose()?;
        let others = (0..point.len()).filter(|&axis| self.step(axis) == [0.0; 3]);
        Ok(placed
            .into_iter()
            .flatten()
            .chain(others.map(|at| point[at] * self.spacing[at]))
            .collect())
    }

    /// The affine's step along `axis`.
    fn step(&self, axis: usize) -> [f64; 3] {
        self.grid.affine.as_ref().map_or([0.0; 3], |affine| affine.steps[axis])
    }

    /// The distance between cells whose axes are permuted by `order`. Without a world, it counts
    /// cells.
    pub fn metric(world: Option<&Self>, order: &[usize]) -> Result<Metric> {
        let side = |&axis: &usize| world.map_or(1.0, |world| world.spacing[axis]);
        let Some(world) = world.filter(|world| world.squareness < 1.0) else {
            return Ok(Metric::upright(&order.iter().map(side).collect::<Vec<_>>())?);
        };
        let edge = |axis: &usize| {
            let is_own = |other| other == axis && world.step(*axis) == [0.0; 3];
            let outside = order.iter().map(|other| if is_own(other) { side(axis) } else { 0.0 });
            world.step(*axis).into_iter().chain(outside).collect()
        };
        Ok(Metric::sheared(order.iter().map(edge).collect())?)
    }
}
