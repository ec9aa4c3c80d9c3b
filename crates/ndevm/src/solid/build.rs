//! Solids from boxes and cells in memory, and back to boxes.

use evm_bool::internal::{ANY, union_of_boxes};
use evm_core::internal::{MAX_DIMENSION, PointList, check_box, par, with_keys};
use evm_core::{Coord, GridBuilder, Order};
use evm_io::{Grid, Model, Result};

use super::Solid;
use crate::invalid;
use crate::number::Bounds;
use crate::report::Rows;

impl Solid {
    /// The union of `boxes`, each a low and a high corner of `dimension` coordinates. They may
    /// overlap, and a flat one adds nothing. O(k log k + v) for k boxes of like size.
    ///
    /// # Errors
    ///
    /// If the dimension is not from 1 to 32, or a corner has another, is not finite or lies on the
    /// wrong side of its partner.
    pub fn from_boxes<T: Coord, P: AsRef<[T]>>(
        dimension: usize,
        boxes: impl IntoIterator<Item = (P, P)>,
    ) -> Result<Solid> {
        if !(1..=MAX_DIMENSION).contains(&dimension) {
            return Err(invalid(format!("a solid has 1 to {MAX_DIMENSION} axes, not {dimension}")));
        }
        let (mut corners, mut low, mut high) =
            (PointList::new(dimension), vec![0; dimension], vec![0; dimension]);
        corners.extend(boxes.into_iter(), 2, |corners, (min, max)| {
            check_box([min.as_ref(), max.as_ref()], [&mut low, &mut high])?;
            corners.push(&low);
            corners.push(&high);
            Ok(())
        })?;
        Solid::result(union_of_boxes(corners, ANY)?, T::TYPE, Grid::default())
    }

    /// The solid of the `cells` of an array that are `filled`, on a grid of that `shape`. Cell
    /// `[i, j, …]` is the unit box from `(i, j, …)`. O(cells).
    ///
    /// # Errors
    ///
    /// If the shape has no axis or too many, or another number of cells.
    ///
    /// ```
    /// use ndevm::{Order, Solid};
    ///
    /// let solid = Solid::from_cells(&[2, 3], Order::RowMajor, &[0, 7, 9, 0, 8, 1], |&grey| grey > 5)?;
    /// assert_eq!(solid.content()?, 3);
    /// # Ok::<(), ndevm::Error>(())
    /// ```
    pub fn from_cells<V>(
        shape: &[usize],
        order: Order,
        cells: &[V],
        mut filled: impl FnMut(&V) -> bool,
    ) -> Result<Solid> {
        let shape: Vec<_> = shape.iter().map(|&side| side as u64).collect();
        let mut builder = GridBuilder::new(&shape, order)?;
        builder.push_all(cells, &mut filled)?;
        Ok(Model::new(builder.finish()?, Grid::from_shape(&shape))?.into())
    }

    /// Disjoint boxes that make it up, sorted by their low corners. Costs as
    /// [`Evm::boxes`](evm_core::Evm::boxes) does, usually O(v log v).
    ///
    /// # Errors
    ///
    /// Only those of the [context](crate#limits-cancellation-progress-and-threads).
    ///
    /// ```
    /// let ell = ndevm::Solid::from_boxes(2, [([0, 0], [2, 1]), ([0, 0], [1, 2])])?;
    /// let highs: Vec<_> = ell.boxes()?.iter().map(|piece| piece.max).collect();
    /// assert_eq!(highs, [[2, 1], [1, 2]]);
    /// # Ok::<(), ndevm::Error>(())
    /// ```
    pub fn boxes(&self) -> Result<Rows<Bounds>> {
        let (chart, coord_type) = (self.raw().chart().clone(), self.coord_type());
        with_keys!(self.raw(), |_, packing| {
            let held = par::held(self.raw().sorted_blocks::<K>()?)?;
            Ok(Rows::new(held.0.len(), move |index| {
                let (blocks, _hold) = &held;
                let ordinal = |key, axis| chart.scale(axis).ordinal(packing.get(key, axis));
                let corner = |key| (0..chart.dims()).map(|axis| ordinal(key, axis)).collect();
                Bounds::from_ordinals([blocks[index].lo, blocks[index].hi].map(corner), coord_type)
            }))
        })
    }
}
