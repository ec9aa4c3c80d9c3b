//! Growing and shrinking by a box or a ball.

use evm_bool::internal::{ANY, Margin, Morph, Offsets};
use evm_core::CoordType;
use evm_core::internal::{Metric, solid_of_any};
use evm_io::{Error, ErrorKind, Result};
use evm_labels::internal::Reach;

use super::Solid;
use crate::invalid;
use crate::length::Length;
use crate::number::Number;
use crate::world::World;

/// The box from `−r` to `r`: one radius for all axes, or an array, slice or vector with one for
/// each. They count cells or database units, unless they are [`Length`]s with a unit. Or a
/// [ball](Self::ball).
#[derive(Clone, Debug, PartialEq)]
pub struct Radii {
    lengths: Vec<Length>,
    is_ball: bool,
}

impl Radii {
    /// The cells whose centres are within `radius`: in the world if it has a unit, and else in
    /// cells. It need be no whole number of them. O(1).
    ///
    /// ```
    /// use ndevm::{Length, Radii};
    ///
    /// let name = "cell.csv:spacing=1+2.5,unit=mm";
    /// let cell = ndevm::read_from("0,0,1,1".as_bytes(), name, &Default::default())?;
    /// assert_eq!(cell.dilate(Radii::ball(2))?.content()?, 13);
    /// assert_eq!(cell.dilate(Radii::ball("2mm".parse::<Length>()?))?.content()?, 5);
    /// # Ok::<(), ndevm::Error>(())
    /// ```
    pub fn ball(radius: impl Into<Length>) -> Self {
        Radii { lengths: vec![radius.into()], is_ball: true }
    }

    /// The steps of each axis of `solid` that it spans, which must be whole unless they `may_split`.
    fn steps(&self, solid: &Solid, may_split: bool) -> Result<Vec<Number>> {
        let (radii, axes) = (&self.lengths, solid.dimension());
        if radii.len() != 1 && radii.len() != axes {
            let count = radii.len();
            return Err(invalid(format!("there are {count} radii, but the solid is {axes}D")));
        }
        let is_sound = |radius: &&Length| (0.0..f64::INFINITY).contains(&radius.amount().to_f64());
        if let Some(radius) = radii.iter().find(|radius| !is_sound(radius)) {
            return Err(invalid(format!("a radius is a finite number from 0 up, not {radius}")));
        }
        let steps = |(axis, radius): (usize, &Length)| radius.steps(solid.grid(), axis, may_split);
        (0..axes).zip(radii.iter().cycle()).map(steps).collect()
    }

    /// How far it reaches among the cells of `solid`, with the axes permuted by `order`.
    pub(crate) fn reach(&self, solid: &Solid, order: &[usize]) -> Result<(Reach, Metric)> {
        let steps = self.steps(solid, self.is_ball)?;
        if solid.coord_type().is_float() {
            let what =
                if self.is_ball { "a ball is made of cells" } else { "labels grow by cells" };
            return Err(invalid(format!("{what}, and a solid of floats has none")));
        }
        let world = World::of(solid.grid()).filter(|_| self.lengths.iter().any(Length::has_unit));
        let cells = |&axis: &usize| {
            let whole = steps[axis].to_u128().and_then(|cells| cells.try_into().ok());
            whole.ok_or_else(|| invalid(format!("labels grow by whole cells, not {}", steps[axis])))
        };
        let reach = match self.is_ball {
            true => Reach::Ball(self.lengths[0].in_unit_of(solid.grid())?),
            false => Reach::Box(order.iter().map(cells).collect::<Result<_>>()?),
        };
        Ok((reach, World::metric(world.as_ref(), order)?))
    }
}

impl<T: Into<Length>> From<T> for Radii {
    fn from(radius: T) -> Self {
        Radii { lengths: vec![radius.into()], is_ball: false }
    }
}

impl<T: Into<Length> + Clone> From<&[T]> for Radii {
    fn from(radii: &[T]) -> Self {
        Radii { lengths: radii.iter().cloned().map(Into::into).collect(), is_ball: false }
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
/// large the radii are. A ball costs as [`evm_bool::Ball`] says, and needs a solid of integers.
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
    /// The solid grown by a box or a ball.
    ///
    /// # Errors
    ///
    /// If a radius is negative, not finite or in a unit that does not fit the grid, if there are
    /// neither one nor one for each axis, or if no type holds the coordinates exactly.
    pub fn dilate(&self, by: impl Into<Radii>) -> Result<Solid> {
        self.morph(Morph::Dilate, by.into())
    }

    /// The solid shrunk by one. A part exactly as wide as the box vanishes.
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

    fn morph(&self, morph: Morph, by: Radii) -> Result<Solid> {
        let order: Vec<_> = (0..self.dimension()).collect();
        if by.is_ball
            && let (Reach::Ball(radius), metric) = by.reach(self, &order)?
        {
            let (solid, grid) = self.model.clone().usually_typed()?.into_parts();
            let result = Offsets::within(radius, &metric)?.apply(morph, solid_of_any(&solid))?;
            return Solid::result(result, solid.coord_type(), grid);
        }
        let radii = by.steps(self, self.coord_type().is_float())?;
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
