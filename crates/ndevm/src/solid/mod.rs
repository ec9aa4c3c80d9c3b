//! The solid, and the operations that give another.

mod boolean;
mod build;
mod files;
mod fill;
mod morphology;
mod place;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::path::PathBuf;
use std::sync::Arc;

use evm_core::internal::{RawEvm, any_of, solid_of_any};
use evm_core::{AnyEvm, Coord, CoordType, Evm};
use evm_io::{Error, Format, Grid, Model, Result, Warning};
use evm_topo::Connectivity;

pub(crate) use boolean::Operands;
pub use boolean::align;
pub(crate) use files::{completed, read_inputs, usual};
pub use files::{read, read_all, read_from, read_with};
pub use morphology::Radii;

use crate::invalid;
use crate::number::{Bounds, Number};

/// A union of axis-aligned boxes in 1 to 32 dimensions, with the grid that it lies on.
///
/// A value never changes, and a clone shares its vertices. Operations widen integer coordinates as
/// they need to, up to 128 bits.
///
/// Two solids are equal, and hash alike, exactly when they are the same set of points, whatever
/// type holds their coordinates. That takes O(v), and leaves the grids aside;
/// [`compare`](Self::compare) aligns them first.
///
/// ```
/// use ndevm::{Evm, Hyperbox, Solid};
///
/// let bytes = Solid::from(Evm::from(Hyperbox::new([0u8, 0], [4, 2])?));
/// let halves = Solid::from_boxes(2, [([0i128, 0], [2, 2]), ([2, 0], [4, 2])])?;
/// assert_eq!(bytes, halves);
/// assert_eq!(bytes.dilate(1)?.bounds().unwrap().min, [-1, -1]);
/// # Ok::<(), ndevm::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Solid {
    model: Model,
    origin: Option<Arc<Origin>>,
    warnings: Vec<Warning>,
}

/// The file that a solid was read from.
pub(crate) struct Origin {
    pub path: PathBuf,
    pub format: &'static Format,
}

/// These cost O(1) for a fixed dimension, unless they say otherwise.
impl Solid {
    /// The number of axes.
    pub fn dimension(&self) -> usize {
        self.raw().dims()
    }

    /// The type that holds the coordinates. An operation gives the first of `i64`, `i128` and
    /// `u128` that fits its result, or `f64`.
    pub fn coord_type(&self) -> CoordType {
        self.model.solid().coord_type()
    }

    /// Where the coordinates lie in their file and in the world.
    pub fn grid(&self) -> &Grid {
        self.model.grid()
    }

    /// The same points on another grid.
    ///
    /// # Errors
    ///
    /// As [`Model::new`]: if the grid has another dimension or is not valid.
    pub fn with_grid(&self, grid: Grid) -> Result<Solid> {
        Ok(Solid { model: Model::new(self.model.solid().clone(), grid)?, ..self.clone() })
    }

    /// Whether it has no points.
    pub fn is_empty(&self) -> bool {
        self.raw().is_empty()
    }

    /// The number of extreme vertices.
    pub fn vertex_count(&self) -> usize {
        self.raw().len()
    }

    /// The smallest box around it, or `None` if it is empty.
    pub fn bounds(&self) -> Option<Bounds> {
        (!self.is_empty()).then(|| {
            let corners: (_, _) = (0..self.dimension()).map(|axis| self.raw().range(axis)).unzip();
            Bounds::from_ordinals(corners.into(), self.coord_type())
        })
    }

    /// The typed solid. O(1) between integer types other than `u128`, else O(v).
    ///
    /// # Errors
    ///
    /// Unless `N` is the dimension and `T` has every coordinate exactly.
    pub fn to_evm<T: Coord, const N: usize>(&self) -> Result<Evm<T, N>> {
        Ok(self.model.solid().to_evm()?)
    }

    pub(crate) fn any(&self) -> &AnyEvm {
        self.model.solid()
    }

    pub(crate) fn origin(&self) -> Option<&Arc<Origin>> {
        self.origin.as_ref()
    }

    pub(crate) fn raw(&self) -> &RawEvm {
        solid_of_any(self.model.solid())
    }

    /// The result of an operation, whose ordinals are those of `coord_type`.
    pub(crate) fn result(raw: RawEvm, coord_type: CoordType, grid: Grid) -> Result<Solid> {
        // Ordinals of the narrower integers are those of `i128`, and may have left their range.
        let is_own = coord_type.is_float() || coord_type == CoordType::U128;
        let any = any_of(raw.admitted()?, if is_own { coord_type } else { CoordType::I128 });
        Ok(Model::new(any, grid)?.usually_typed()?.into())
    }

    /// Refuses a count of neighbours such as 6, which would otherwise mean full connectivity.
    pub(crate) fn check(&self, connectivity: Connectivity) -> Result<()> {
        let (axes, given) = (self.dimension(), connectivity.in_dimension(usize::MAX));
        let neighbours = match axes {
            _ if given <= axes || connectivity == Connectivity::FULL => return Ok(()),
            2 => "; 1 and 2 give 4 and 8 neighbours",
            3 => "; 1, 2 and 3 give 6, 18 and 26 neighbours",
            _ => "",
        };
        Err(invalid(format!("the connectivity is 1 to {axes} in {axes}D, not {given}{neighbours}")))
    }

    /// The coordinates of the extreme vertices, one vertex after the other.
    fn coordinates(&self) -> impl Iterator<Item = Number> {
        let (raw, coord_type) = (self.raw(), self.coord_type());
        let of_vertex = move |index| (0..raw.dims()).map(move |axis| raw.ordinal(index, axis));
        (0..raw.len()).flat_map(of_vertex).map(move |at| Number::from_ordinal(at, coord_type))
    }
}

impl PartialEq for Solid {
    fn eq(&self, other: &Self) -> bool {
        let ordinals =
            |of: &Solid| (of.coord_type().is_float(), of.coord_type() == CoordType::U128);
        if ordinals(self) == ordinals(other) {
            return self.raw() == other.raw();
        }
        self.dimension() == other.dimension() && self.coordinates().eq(other.coordinates())
    }
}

impl Eq for Solid {}

impl Hash for Solid {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.dimension(), self.vertex_count()).hash(state);
        self.coordinates().for_each(|coordinate| coordinate.hash(state));
    }
}

impl fmt::Debug for Solid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solid")
            .field("dimension", &self.dimension())
            .field("coord_type", &self.coord_type())
            .field("vertex_count", &self.vertex_count())
            .field("bounds", &self.bounds())
            .finish_non_exhaustive()
    }
}

impl From<Model> for Solid {
    fn from(model: Model) -> Self {
        Solid { model, origin: None, warnings: Vec::new() }
    }
}

impl From<Solid> for Model {
    fn from(solid: Solid) -> Self {
        solid.model
    }
}

/// A solid without a grid.
impl From<AnyEvm> for Solid {
    fn from(solid: AnyEvm) -> Self {
        Model::from(solid).into()
    }
}

/// A solid without a grid.
impl<T: Coord, const N: usize> From<Evm<T, N>> for Solid {
    fn from(solid: Evm<T, N>) -> Self {
        Model::from(solid).into()
    }
}

/// As [`Solid::to_evm`].
impl<T: Coord, const N: usize> TryFrom<&Solid> for Evm<T, N> {
    type Error = Error;

    fn try_from(solid: &Solid) -> Result<Self> {
        solid.to_evm()
    }
}

/// As [`Solid::to_evm`].
impl<T: Coord, const N: usize> TryFrom<Solid> for Evm<T, N> {
    type Error = Error;

    fn try_from(solid: Solid) -> Result<Self> {
        solid.to_evm()
    }
}
