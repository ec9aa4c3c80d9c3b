//! Growing and shrinking by a box.

use evm_bool::internal::{ANY, Margin, Morph};
use evm_core::CoordType;
use evm_core::internal::solid_of_any;
use evm_io::{Error, ErrorKind, Result};

use super::Solid;
use crate::invalid;
use crate::length::Length;
use crate::number::Number;

/// The box from `−r` to `r`: one radius for all axes, or an array, slice or vector with one for
/// each. They count cells or database units, unless they are [`Length`]s with a unit.
#[derive(Clone, Debug, PartialEq)]
pub struct Radii(Vec<Length>);

impl<T: Into<Length>> From<T> for Radii {
    fn from(radius: T) -> Self {
        Radii(vec![radius.into()])
    }
}

impl<T: Into<Length> + Clone> From<&[T]> for Radii {
    fn from(radii: &[T]) -> Self {
        Radii(radii.iter().cloned().map(Into::into).collect())
    }
}

impl<T: Into<Length> + Clone, const N: usize> From<[T; N]> for Radii {
    fn from(radii: [T; N]) -> Self {
        radii[..].into()
    }
}

impl<T: Into<Length> + Clone> From<Vec<T>> for Radii {
    fn from(radii: Vec<T>) -> Self {
        radii[..].into()
    }
}

/// Space is unbounded, so nothing is clipped at the edge of the grid. On a grid, a radius `r` acts
/// as a window of `2r + 1` cells does, and one with a fraction gives a solid of floats.
///
/// Each takes O(v) on voxel data, and else cuts the solid into boxes and unites them, however
/// large the radii are.
///
/// ```
/// use ndevm::Solid;
///
/// let pad = Solid::from_boxes(2, [([0, 0], [10, 10])])?;
/// let with_wire = pad.union(&Solid::from_boxes(2, [([10, 4], [90, 6])])?)?;
/// assert_eq!(with_wire.open(2)?, pad);
/// assert_eq!(pad.dilate([0.5, 0.0])?.content()?.to_f64(), 110.0);
/// # Ok::<(), ndevm::Error>(())
/// ```
impl Solid {
    /// The solid grown by a box.
    ///
    /// # Errors
    ///
    /// If a radius is negative, not finite or in a unit that does not fit the grid, if there are
    /// neither one nor one for each axis, or if no type holds the coordinates exactly.
    pub fn dilate(&self, by: impl Into<Radii>) -> Result<Solid> {
        self.morph(Morph::Dilate, by.into())
    }

    /// The solid shrunk by a box. A part exactly as wide as the box vanishes.
    ///
    /// # Errors
    ///
    /// As for [`dilate`](Self::dilate).
    pub fn erode(&self, by: impl Into<Radii>) -> Result<Solid> {
        self.morph(Morph::Erode, by.into())
    }

    /// Erosion, then dilation: removes the parts no wider than the box.
    ///
    /// # Errors
    ///
    /// As for [`dilate`](Self::dilate).
    pub fn open(&self, by: impl Into<Radii>) -> Result<Solid> {
        self.morph(Morph::Open, by.into())
    }

    /// Dilation, then erosion: fills the gaps no wider than the box.
    ///
    /// # Errors
    ///
    /// As for [`dilate`](Self::dilate).
    pub fn close(&self, by: impl Into<Radii>) -> Result<Solid> {
        self.morph(Morph::Close, by.into())
    }

    fn morph(&self, morph: Morph, Radii(radii): Radii) -> Result<Solid> {
        let axes = self.dimension();
        if radii.len() != 1 && radii.len() != axes {
            return Err(invalid(format!(
                "there are {} radii, but the solid is {axes}D",
                radii.len()
            )));
        }
        let is_sound = |radius: &&Length| (0.0..f64::INFINITY).contains(&radius.amount().to_f64());
        if let Some(radius) = radii.iter().find(|radius| !is_sound(radius)) {
            return Err(invalid(format!("a radius is a finite number from 0 up, not {radius}")));
        }
        let steps = |(axis, radius): (usize, &Length)| {
            radius.steps(self.grid(), axis, self.coord_type().is_float())
        };
        let radii = (0..axes).zip(radii.iter().cycle()).map(steps).collect::<Result<Vec<_>>>()?;
        // Where a signed type holds the solid, the result may reach below zero.
        let (mut solid, grid) = self.model.clone().usually_typed()?.into_parts();
        if !radii.iter().all(|radius| radius.is_whole()) {
            solid = solid.cast(CoordType::F64).map_err(|error| match Error::from(error) {
                error if error.kind() == ErrorKind::Unsupported => {
                    let cause =
                        format!("a radius with a fraction needs a solid of floats, but {error}");
                    invalid(cause).caused_by(error)
                }
                error => error,
            })?;
        }
        let coord_type =
            if solid.coord_type() == CoordType::I64 { CoordType::I128 } else { solid.coord_type() };
        let margin = |(axis, radius): (usize, &Number)| {
            let too_large = || invalid(format!("the radius {radius} does not fit in 127 bits"));
            Ok(Margin::around(
                coord_type,
                axis,
                radius.ordinals(coord_type)?.ok_or_else(too_large)?,
            )?)
        };
        let margins = radii.iter().enumerate().map(margin).collect::<Result<Vec<_>>>()?;
        Solid::result(
            morph.apply(solid_of_any(&solid), coord_type, &margins, ANY)?,
            coord_type,
            grid,
        )
    }
}
