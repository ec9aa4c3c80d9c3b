//! Grids to and from [`ndarray`].
//!
//! ```
//! use evm_core::{Evm, Hyperbox};
//!
//! let grey = ndarray::array![[0, 7, 9], [0, 8, 6]];
//! let solid = evm_io::array::from_array(&grey, |&value| value > 5)?.to_evm()?;
//! assert_eq!(solid, Evm::from(Hyperbox::new([0, 1], [2, 3])?));
//! let turned = evm_io::array::from_array(&grey.t(), |&value| value > 5)?.to_evm()?;
//! assert_eq!(turned, solid.permute_axes([1, 0])?);
//! let cells = evm_io::array::to_array(&solid, &Hyperbox::new([0, 0], [2, 3])?)?;
//! assert_eq!(cells, grey.mapv(|value| value > 5).into_dyn());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use evm_core::internal::corners_of;
use evm_core::{AnyEvm, Evm, GridBuilder, Hyperbox, Integer, Order};
/// The version of `ndarray` that these functions take and give.
pub use ndarray;
use ndarray::{ArrayBase, ArrayD, Data, Dimension};

use crate::base::work::every;
use crate::base::{Error, Result};

/// The solid of the cells that are `filled`, with the array's axes. O(cells), for any strides.
///
/// # Errors
/// If the array has no axis or more than 32.
pub fn from_array<S: Data, D: Dimension>(
    array: &ArrayBase<S, D>,
    mut filled: impl FnMut(&S::Elem) -> bool,
) -> Result<AnyEvm> {
    let shape: Vec<_> = array.shape().iter().map(|&side| side as u64).collect();
    let (order, view) = match array.t() {
        turned if turned.is_standard_layout() && !array.is_standard_layout() => {
            (Order::ColumnMajor, turned)
        }
        _ => (Order::RowMajor, array.view()),
    };
    let mut builder = GridBuilder::new(&shape, order)?;
    match view.as_slice() {
        Some(cells) => builder.push_all(cells, filled)?,
        None => view.iter().enumerate().try_for_each(|(index, cell)| {
            builder.push_run(filled(cell), 1);
            every(1 << 16, index)
        })?,
    }
    Ok(builder.finish()?)
}

/// Whether each cell of `window` is filled, with index 0 at its low corner. O(cells + v log v).
///
/// # Errors
/// If memory cannot hold the cells.
pub fn to_array<T: Integer, const N: usize>(
    solid: &Evm<T, N>,
    window: &Hyperbox<T, N>,
) -> Result<ArrayD<bool>> {
    let cells = solid.to_grid(window, Order::RowMajor)?;
    let [min, max] = corners_of(window);
    let shape: Vec<_> = (0..N).map(|axis| max[axis].abs_diff(min[axis]) as usize).collect();
    ArrayD::from_shape_vec(shape, cells)
        .map_err(|error| Error::unsupported(error.to_string()).caused_by(error))
}
