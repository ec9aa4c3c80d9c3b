//! Between solids and dense grids of cells.

use std::ops::Range;

use crate::internal::{Hold, sort};
use crate::{Coord, Error, Evm, GridBuilder, Hyperbox, Integer};

/// The order in which a grid's cells are stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Order {
    /// The last axis varies fastest, as in C and by default in NumPy.
    #[default]
    RowMajor,
    /// Axis 0 varies fastest, as in Fortran, NIfTI and most pictures.
    ColumnMajor,
}

impl Order {
    /// The axes from the slowest to the fastest. The permutation is its own inverse.
    pub(crate) fn axes(self, dims: usize) -> Vec<usize> {
        match self {
            Order::RowMajor => (0..dims).collect(),
            Order::ColumnMajor => (0..dims).rev().collect(),
        }
    }
}

/// The number of cells in `shape`, if it fits.
pub(crate) fn cell_count(shape: &[u64]) -> Option<u64> {
    if shape.contains(&0) {
        Some(0)
    } else {
        shape.iter().try_fold(1u64, |all, &len| all.checked_mul(len))
    }
}

/// Cell `[i, j, …]` of a grid is the unit box from `(i, j, …)` to `(i + 1, j + 1, …)`.
impl<T: Coord, const N: usize> Evm<T, N> {
    /// The solid of the `cells` that are `filled`, in O(cells). [`GridBuilder`] does the same for
    /// a grid that comes in pieces.
    ///
    /// # Errors
    ///
    /// [`Error::WrongCellCount`], [`Error::UnsupportedGrid`], or [`Error::CoordinateOverflow`] if
    /// a filled cell lies beyond `T`.
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox, Order};
    ///
    /// let grey = [0, 7, 9, 0, 8, 1];
    /// let solid = Evm::<i32, 2>::from_grid([2, 3], Order::RowMajor, &grey, |&value| value > 5)?;
    /// assert_eq!(solid.vertex_count(), 6);
    /// let cells = solid.to_grid(&Hyperbox::new([0, 0], [2, 3])?, Order::RowMajor)?;
    /// assert_eq!(cells, [false, true, true, false, true, false]);
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    pub fn from_grid<V>(
        shape: [usize; N],
        order: Order,
        cells: &[V],
        filled: impl FnMut(&V) -> bool,
    ) -> Result<Self, Error> {
        let mut builder = GridBuilder::new(&shape.map(|len| len as u64), order)?;
        builder.push_all(cells, filled)?;
        builder.finish()?.to_evm()
    }
}

impl<T: Integer, const N: usize> Evm<T, N> {
    /// Whether each cell of `window` is filled. O(cells + v log v).
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedGrid`] if memory cannot hold the cells.
    pub fn to_grid(&self, window: &Hyperbox<T, N>, order: Order) -> Result<Vec<bool>, Error> {
        let (_, count) = shape_of(window)?;
        let _hold = Hold::new(count.try_into().unwrap_or(usize::MAX))?;
        let mut cells = Vec::new();
        if !usize::try_from(count).is_ok_and(|count| cells.try_reserve_exact(count).is_ok()) {
            return Err(too_large(window));
        }
        sort::resize(&mut cells, count as usize, false)?;
        self.for_each_run(window, order, |run| {
            cells[run.start as usize..run.end as usize].fill(true);
            Ok::<_, Error>(())
        })?;
        Ok(cells)
    }

    /// Streams the grid of `window` without storing it: `run` gets, in order, the positions of each
    /// stretch of filled cells along the fastest axis. O(runs + v log v).
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedGrid`] for a window of 2^64 cells or more, or the first that `run`
    /// returns.
    pub fn for_each_run<E: From<Error>>(
        &self,
        window: &Hyperbox<T, N>,
        order: Order,
        mut run: impl FnMut(Range<u64>) -> Result<(), E>,
    ) -> Result<(), E> {
        let ((shape, _), [origin, _], axes) = (shape_of(window)?, window.ordinals(), order.axes(N));
        let origin: [i128; N] = std::array::from_fn(|axis| origin[axes[axis]]);
        let shape: [u64; N] = std::array::from_fn(|axis| shape[axes[axis]]);
        self.solid.permuted(&axes)?.for_each_run(&origin, &shape, &mut run)
    }
}

fn sides<T: Coord, const N: usize>(window: &Hyperbox<T, N>) -> [u128; N] {
    let [min, max] = window.ordinals();
    std::array::from_fn(|axis| max[axis].abs_diff(min[axis]))
}

fn too_large<T: Coord, const N: usize>(window: &Hyperbox<T, N>) -> Error {
    Error::UnsupportedGrid { shape: sides(window).to_vec() }
}

fn shape_of<T: Coord, const N: usize>(window: &Hyperbox<T, N>) -> Result<([u64; N], u64), Error> {
    let fits = sides(window).iter().all(|&side| side <= u64::MAX.into());
    let shape = sides(window).map(|side| side as u64);
    Ok((shape, cell_count(&shape).filter(|_| fits).ok_or_else(|| too_large(window))?))
}
