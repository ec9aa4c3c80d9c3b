//! Booleans, on operands whose grids agree.

use std::borrow::Borrow;
use std::ops::{BitAnd, BitOr, BitXor, Sub};
use std::path::Path;

use evm_bool::Operation;
use evm_bool::internal::{self as kernels, ANY};
use evm_core::internal::{RawEvm, solid_of_any};
use evm_core::{AnyEvm, CoordType};
use evm_io::{AlignOptions, Grid, Model, Result, Warning};

use super::Solid;
use crate::invalid;

/// Puts `solids` on one grid, with one type of coordinates.
///
/// Every operation on several solids does this itself, so call it only to give other `options`.
/// Solids on one lattice are flipped, permuted and moved onto the first grid that has spacing;
/// [`evm_io::align`] has all the rules. Each keeps its [warnings](Solid::warnings), and gains those
/// about its grid. O(1) for an integer solid that stays in place, and else O(v log v).
///
/// # Errors
///
/// [`ErrorKind::Mismatch`](crate::ErrorKind::Mismatch) if dimensions differ, if grids are turned
/// against each other or share no lattice, or if no one type has every coordinate exactly.
///
/// ```
/// use ndevm::{AlignOptions, Grid, Solid};
///
/// let [fine, coarse] = [0.5, 2.0].map(|step| {
///     let mut grid = Grid::from_shape(&[4]);
///     grid.spacing = Some(vec![step]);
///     Solid::from_boxes(1, [([0], [3])])?.with_grid(grid)
/// });
/// let (fine, coarse) = (fine?, coarse?);
/// assert!(coarse.difference(&fine).is_err());
///
/// let mut options = AlignOptions::default();
/// options.world = true;
/// let both = ndevm::align([coarse, fine], &options)?;
/// assert_eq!(both[0].difference(&both[1])?, Solid::from_boxes(1, [([1.5], [6.0])])?);
/// # Ok::<(), ndevm::Error>(())
/// ```
pub fn align(
    solids: impl IntoIterator<Item: Borrow<Solid>>,
    options: &AlignOptions,
) -> Result<Vec<Solid>> {
    let solids: Vec<_> = solids.into_iter().collect();
    let solids: Vec<_> = solids.iter().map(Borrow::borrow).collect();
    let (aligned, grid, warnings) = aligned(&solids, options)?;
    let on_grid = |((any, solid), more): ((AnyEvm, &Solid), Vec<Warning>)| {
        let warnings = [&solid.warnings[..], &more].concat();
        Ok(Solid { model: Model::new(any, grid.clone())?, origin: solid.origin.clone(), warnings })
    };
    aligned.into_iter().zip(solids).zip(warnings).map(on_grid).collect()
}

type Aligned = (Vec<AnyEvm>, Grid, Vec<Vec<Warning>>);

fn aligned(solids: &[&Solid], options: &AlignOptions) -> Result<Aligned> {
    let name = |(solid, place): (&&Solid, usize)| {
        solid.path().map_or_else(|| format!("operand {place}").into(), Path::to_owned)
    };
    let names: Vec<_> = solids.iter().zip(1..).map(name).collect();
    let named = names.iter().zip(solids).map(|(name, solid)| (name.as_path(), &solid.model));
    evm_io::align_with_warnings(&named.collect::<Vec<_>>(), options)
}

/// Solids that can be combined as they are.
pub(crate) struct Operands {
    pub raws: Vec<RawEvm>,
    pub coord_type: CoordType,
    pub warnings: Vec<Warning>,
    pub grid: Grid,
}

impl Operands {
    pub fn of(solids: &[&Solid]) -> Result<Self> {
        let (all, grid, warnings) = aligned(solids, &AlignOptions::default())?;
        let coord_type =
            all.first().ok_or_else(|| invalid("there is no solid to combine"))?.coord_type();
        let raws = all.iter().map(solid_of_any).cloned().collect();
        Ok(Operands { raws, coord_type, warnings: warnings.concat(), grid })
    }

    fn combine(self, operation: Operation) -> Result<Solid> {
        let Operands { mut raws, coord_type, warnings, grid } = self;
        let dims = raws[0].dims();
        let raw = match (operation, &raws[..]) {
            (_, [a, b]) => kernels::combine(a, b, operation, ANY)?,
            (Operation::Union, _) => kernels::union_all(dims, raws, ANY)?,
            (Operation::Intersection, _) => {
                kernels::intersection_all(raws, ANY)?.unwrap_or_else(|| RawEvm::empty(dims))
            }
            (Operation::SymmetricDifference, _) => {
                RawEvm::xor_all(dims, &raws.iter().collect::<Vec<_>>())?
            }
            _ => {
                let others = kernels::union_all(dims, raws.split_off(1), ANY)?;
                kernels::combine(&raws[0], &others, operation, ANY)?
            }
        };
        Ok(Solid { warnings, ..Solid::result(raw, coord_type, grid)? })
    }
}

/// The Booleans are regularized: solids that only touch have an empty intersection, and their union
/// has no inner wall. The operators `|`, `&`, `-` and `^` stand for them, and give a `Result` too.
///
/// They take O(v) on voxel data and in the plane, and O(v log v) on boxes of like size. The result
/// can have on the order of k^n vertices for k boxes in n dimensions.
///
/// ```
/// use ndevm::Solid;
///
/// let a = Solid::from_boxes(2, [([0, 0], [2, 2])])?;
/// let b = Solid::from_boxes(2, [([1.5, 0.0], [3.0, 2.0])])?;
/// assert_eq!((&a & &b)?.content()?.to_f64(), 1.0);
/// assert_eq!(((&a | &b)? - (&a & &b)?)?, (a ^ b)?);
/// # Ok::<(), ndevm::Error>(())
/// ```
impl Solid {
    /// What is in either solid.
    ///
    /// # Errors
    ///
    /// As for [`align`].
    pub fn union(&self, other: &Solid) -> Result<Solid> {
        Operands::of(&[self, other])?.combine(Operation::Union)
    }

    /// What is in both solids.
    ///
    /// # Errors
    ///
    /// As for [`align`].
    #[doc(alias = "intersect")]
    pub fn intersection(&self, other: &Solid) -> Result<Solid> {
        Operands::of(&[self, other])?.combine(Operation::Intersection)
    }

    /// What is in this solid and not in `other`.
    ///
    /// # Errors
    ///
    /// As for [`align`].
    #[doc(alias = "subtract")]
    pub fn difference(&self, other: &Solid) -> Result<Solid> {
        Operands::of(&[self, other])?.combine(Operation::Difference)
    }

    /// What is in exactly one of the solids. Always O(v).
    ///
    /// # Errors
    ///
    /// As for [`align`].
    #[doc(alias = "xor")]
    pub fn symmetric_difference(&self, other: &Solid) -> Result<Solid> {
        Operands::of(&[self, other])?.combine(Operation::SymmetricDifference)
    }

    /// `operation` on any number of solids, in a balanced tree. The difference is the first
    /// without all others, and the symmetric difference what is in an odd number of them.
    ///
    /// # Errors
    ///
    /// If there is no solid, or as for [`align`].
    pub fn combine_all(
        operation: Operation,
        solids: impl IntoIterator<Item: Borrow<Solid>>,
    ) -> Result<Solid> {
        let solids: Vec<_> = solids.into_iter().collect();
        Operands::of(&solids.iter().map(Borrow::borrow).collect::<Vec<_>>())?.combine(operation)
    }

    /// Whether all of this solid is in `other`. It stops soon after the first place, along axis 0,
    /// where it is not.
    ///
    /// # Errors
    ///
    /// As for [`align`].
    pub fn is_subset(&self, other: &Solid) -> Result<bool> {
        let raws = Operands::of(&[self, other])?.raws;
        Ok(kernels::is_subset(&raws[0], &raws[1])?)
    }

    /// Whether the interiors meet; touching is not enough. It stops soon after the first place,
    /// along axis 0, where they do.
    ///
    /// # Errors
    ///
    /// As for [`align`].
    pub fn overlaps(&self, other: &Solid) -> Result<bool> {
        let raws = Operands::of(&[self, other])?.raws;
        Ok(kernels::overlaps(&raws[0], &raws[1])?)
    }
}

macro_rules! operators {
    ($($trait:ident $function:ident $method:ident),*) => {$(
        operators!(for $trait $function $method: Solid, Solid; Solid, &Solid; &Solid, Solid; &Solid, &Solid);
    )*};
    (for $trait:ident $function:ident $method:ident: $($left:ty, $right:ty);*) => {$(
        #[doc = concat!("[`Solid::", stringify!($method), "`].")]
        impl $trait<$right> for $left {
            type Output = Result<Solid>;

            fn $function(self, other: $right) -> Result<Solid> {
                self.$method(other.borrow())
            }
        }
    )*};
}

operators!(BitOr bitor union, BitAnd bitand intersection, Sub sub difference, BitXor bitxor symmetric_difference);
