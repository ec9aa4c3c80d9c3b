//! A solid whose dimension and coordinate type are known only at run time.

use std::fmt;

use crate::internal::{RawEvm, coordinate_overflow};
use crate::{Coord, CoordType, Error, Evm};

/// An [`Evm`] of any dimension and coordinate type, as a file or a [`GridBuilder`] gives it.
///
/// ```
/// use evm_core::{AnyEvm, Evm, Hyperbox};
///
/// let any = AnyEvm::from(Evm::from(Hyperbox::new([0, 0], [300, 2])?));
/// assert_eq!(any.dimension(), 2);
/// assert_eq!(any.to_evm::<f32, 2>()?.bounds().unwrap().max(), [300.0, 2.0]);
/// assert!(any.to_evm::<u8, 2>().is_err());
/// # Ok::<(), evm_core::Error>(())
/// ```
///
/// [`GridBuilder`]: crate::GridBuilder
#[derive(Clone, PartialEq, Eq, Hash)]
#[must_use]
pub struct AnyEvm {
    pub(crate) solid: RawEvm,
    pub(crate) coord_type: CoordType,
}

impl AnyEvm {
    /// The number of axes. O(1).
    pub fn dimension(&self) -> usize {
        self.solid.dims()
    }

    /// The type of the coordinates. O(1).
    pub fn coord_type(&self) -> CoordType {
        self.coord_type
    }

    /// The number of extreme vertices. O(1).
    pub fn vertex_count(&self) -> usize {
        self.solid.len()
    }

    /// Whether the solid has no points. O(1).
    pub fn is_empty(&self) -> bool {
        self.solid.is_empty()
    }

    /// The typed solid, at the cost of [`cast`](Self::cast).
    ///
    /// # Errors
    ///
    /// [`Error::WrongDimension`], or as [`cast`](Self::cast).
    pub fn to_evm<T: Coord, const N: usize>(&self) -> Result<Evm<T, N>, Error> {
        if self.dimension() != N {
            return Err(Error::WrongDimension { expected: N, found: self.dimension() });
        }
        Ok(Evm::wrap(self.cast(T::TYPE)?.solid))
    }

    /// The same solid with coordinates of another type. O(1) to the same type, from `f32` to `f64`
    /// and between integer types other than `u128`, else O(v).
    ///
    /// # Errors
    ///
    /// [`Error::CoordinateOverflow`] unless that type has every coordinate exactly.
    pub fn cast(&self, coord_type: CoordType) -> Result<Self, Error> {
        let from = self.coord_type;
        let is_own_ordinal = |kind: CoordType| !kind.is_float() && kind != CoordType::U128;
        let converted = |axis, ordinal| {
            coord_type.convert(from, ordinal).ok_or_else(|| coordinate_overflow(axis, coord_type))
        };
        let solid = if self.is_empty()
            || from == coord_type
            || (from, coord_type) == (CoordType::F32, CoordType::F64)
        {
            self.solid.clone()
        } else if is_own_ordinal(from) && is_own_ordinal(coord_type) {
            for axis in 0..self.dimension() {
                let (min, max) = self.solid.range(axis);
                converted(axis, min).and(converted(axis, max))?;
            }
            self.solid.clone()
        } else {
            self.solid.map_ordinals(&converted)?
        };
        Ok(AnyEvm { solid, coord_type })
    }
}

impl<T: Coord, const N: usize> From<Evm<T, N>> for AnyEvm {
    fn from(evm: Evm<T, N>) -> Self {
        AnyEvm { solid: evm.solid, coord_type: T::TYPE }
    }
}

impl fmt::Debug for AnyEvm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnyEvm")
            .field("dimension", &self.dimension())
            .field("coord_type", &self.coord_type)
            .field("vertex_count", &self.vertex_count())
            .finish()
    }
}
