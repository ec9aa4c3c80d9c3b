//! What lies at a place: a section across an axis, or a point.

use evm_core::Location;
use evm_core::internal::{RawEvm, check_axis};
use evm_io::{Grid, Result};

use super::Solid;
use crate::invalid;
use crate::number::Number;

impl Solid {
    /// The section across `axis` just above the coordinate `at`: on a grid, the cells of that
    /// index. It has one axis less, and keeps its place in the world. O(v log v).
    ///
    /// # Errors
    ///
    /// If the solid is 1D or lacks the axis, or `at` is not finite.
    ///
    /// ```
    /// use ndevm::Solid;
    ///
    /// let steps = Solid::from_boxes(2, [([0, 0], [4, 1]), ([0, 1], [2, 2])])?;
    /// assert_eq!(steps.section(1, 1)?, Solid::from_boxes(1, [([0], [2])])?);
    /// assert!(steps.section(1, 2)?.is_empty());
    /// # Ok::<(), ndevm::Error>(())
    /// ```
    pub fn section(&self, axis: usize, at: impl Into<Number>) -> Result<Solid> {
        let (at, axes) = (at.into(), self.dimension());
        if axes == 1 {
            return Err(invalid("a section of a 1D solid has no axes; test a point instead"));
        }
        check_axis(axis, axes)?;
        let section = match at.ordinals(self.coord_type())? {
            Some([below, _]) => self.raw().section(axis, below)?,
            None => RawEvm::empty(axes - 1),
        };
        Solid::result(
            section,
            self.coord_type(),
            slice(self.grid(), axes, axis, at.to_f64().floor()),
        )
    }

    /// Whether `point` lies inside, on the boundary or outside. Whole coordinates are the corners
    /// of cells, so cell `[3, 4]` has its centre at `[3.5, 4.5]`. O(v).
    ///
    /// # Errors
    ///
    /// If the point has another dimension or is not finite.
    ///
    /// ```
    /// use ndevm::{Location, Solid};
    ///
    /// let cell = Solid::from_boxes(2, [([3, 4], [4, 5])])?;
    /// assert_eq!(cell.locate([3.5, 4.5])?, Location::Inside);
    /// assert_eq!(cell.locate([3, 4])?, Location::Boundary);
    /// # Ok::<(), ndevm::Error>(())
    /// ```
    #[doc(alias = "contains")]
    pub fn locate(&self, point: impl IntoIterator<Item: Into<Number>>) -> Result<Location> {
        let around = point.into_iter().map(|at| at.into().ordinals(self.coord_type()));
        let (around, axes) = (around.collect::<Result<Vec<_>>>()?, self.dimension());
        if around.len() != axes {
            return Err(invalid(format!(
                "the point is {}D, but the solid is {axes}D",
                around.len()
            )));
        }
        let ends = around.into_iter().map(|ends| ends.map(<(_, _)>::from));
        let within: Option<(Vec<_>, Vec<_>)> = ends.collect();
        Ok(within.map_or(Location::Outside, |(below, above)| {
            self.model.solid().locate_between(&below, &above)
        }))
    }
}

/// The grid of the cells of index `cell` on `axis`, which keep their place in the world.
fn slice(grid: &Grid, axes: usize, axis: usize, cell: f64) -> Grid {
    let mut slice = grid.with_axes(&(0..axes).filter(|&other| other != axis).collect::<Vec<_>>());
    if let Some((affine, whole)) = slice.affine.as_mut().zip(grid.affine.as_ref()) {
        affine.origin =
            std::array::from_fn(|row| whole.origin[row] + cell * whole.steps[axis][row]);
    }
    slice
}
