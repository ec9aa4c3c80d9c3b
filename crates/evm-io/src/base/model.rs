//! A solid together with its grid.

use evm_core::internal::infallibly;
use evm_core::{AnyEvm, Coord, CoordType, Evm};

use super::error::{Error, ErrorKind, Result};
use super::grid::Grid;

/// What a file holds: a solid of run-time dimension, and a grid that suits it.
#[derive(Clone, Debug, PartialEq)]
pub struct Model {
    pub(super) solid: AnyEvm,
    pub(super) grid: Grid,
}

impl Model {
    /// Puts a solid on a grid. It may reach beyond the grid's extent. O(1).
    ///
    /// # Errors
    /// If the grid has another dimension, a reversed extent, a spacing that is not positive or an
    /// affine that is not finite.
    pub fn new(solid: impl Into<AnyEvm>, grid: Grid) -> Result<Self> {
        let solid = solid.into();
        match grid.fault(solid.dimension()) {
            Some(fault) => Err(Error::new(ErrorKind::Mismatch, fault)),
            None => Ok(Self { solid, grid }),
        }
    }

    /// The solid.
    pub fn solid(&self) -> &AnyEvm {
        &self.solid
    }

    /// The grid.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The solid and the grid.
    pub fn into_parts(self) -> (AnyEvm, Grid) {
        (self.solid, self.grid)
    }

    /// The same model in the type that files give: the first of `i64`, `i128` and `u128` that holds
    /// it, and `f64` for floats. O(1), or O(v) from `u128`.
    ///
    /// Equal solids then give equal `.evm` bytes, whichever type they were computed in. It never
    /// panics, and [`evm_core::Context::attempt`] gives the error if a context stops it.
    #[must_use]
    pub fn with_usual_type(self) -> Self {
        infallibly(|| self.usually_typed())
    }

    /// [`with_usual_type`](Self::with_usual_type), with the error of a context that stops it.
    #[doc(hidden)]
    pub fn usually_typed(self) -> Result<Self, evm_core::Error> {
        let usual: &[_] = if self.solid.coord_type().is_float() {
            &[CoordType::F64]
        } else {
            &[CoordType::I64, CoordType::I128]
        };
        let cast = usual.iter().find_map(|&kind| cast_if_exact(&self.solid, kind).transpose());
        Ok(Self { solid: cast.transpose()?.unwrap_or(self.solid), grid: self.grid })
    }
}

/// The solid in that type, unless a coordinate does not fit it.
pub(crate) fn cast_if_exact(
    solid: &AnyEvm,
    coord_type: CoordType,
) -> Result<Option<AnyEvm>, evm_core::Error> {
    match solid.cast(coord_type) {
        Err(evm_core::Error::CoordinateOverflow { .. }) => Ok(None),
        cast => cast.map(Some),
    }
}

/// A solid without a grid.
impl From<AnyEvm> for Model {
    fn from(solid: AnyEvm) -> Self {
        Self { solid, grid: Grid::default() }
    }
}

/// A solid without a grid.
impl<T: Coord, const N: usize> From<Evm<T, N>> for Model {
    fn from(solid: Evm<T, N>) -> Self {
        AnyEvm::from(solid).into()
    }
}
