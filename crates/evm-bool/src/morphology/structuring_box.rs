//! The box that morphology works with.

use std::marker::PhantomData;

use evm_core::internal::{
    corners_of, invalid_argument, ordinal, ordinal_from_real, ordinals_of, real_from_ordinal,
};
use evm_core::{Coord, CoordType, Error, Hyperbox};

/// The box that a solid is dilated or eroded by. It may be flat on any axes.
///
/// Any [`Hyperbox`] converts to one. The constructors describe a box around the origin by
/// distances, so they serve unsigned coordinates too.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct StructuringBox<T: Coord, const N: usize> {
    margins: [Margin; N],
    coord: PhantomData<T>,
}

impl<T: Coord, const N: usize> StructuringBox<T, N> {
    /// The box from `−radius` to `radius` on every axis.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn radius(radius: T) -> Result<Self, Error> {
        Self::radii([radius; N])
    }

    /// The box from `−radii[axis]` to `radii[axis]`.
    ///
    /// # Errors
    ///
    /// As [`new`](Self::new).
    pub fn radii(radii: [T; N]) -> Result<Self, Error> {
        Self::new(radii, radii)
    }

    /// The box from `−below[axis]` to `above[axis]`.
    ///
    /// # Errors
    ///
    /// [`Error::NotFinite`], or [`Error::InvalidArgument`] for a negative distance.
    pub fn new(below: [T; N], above: [T; N]) -> Result<Self, Error> {
        let [below, above] = [ordinals_of(below)?, ordinals_of(above)?];
        let mut margins = [Margin::NONE; N];
        for (axis, margin) in margins.iter_mut().enumerate() {
            *margin = Margin::around(T::TYPE, axis, [below[axis], above[axis]])?;
        }
        Ok(StructuringBox { margins, coord: PhantomData })
    }

    pub(super) fn margins(&self) -> &[Margin] {
        &self.margins
    }
}

/// The ordinal of 0.
fn zero(coord_type: CoordType) -> i128 {
    if coord_type == CoordType::U128 { i128::MIN } else { 0 }
}

impl<T: Coord, const N: usize> From<Hyperbox<T, N>> for StructuringBox<T, N> {
    fn from(hyperbox: Hyperbox<T, N>) -> Self {
        let ([min, max], zero) = (corners_of(&hyperbox), zero(T::TYPE));
        let margin = |axis: usize| {
            let anchor = zero.clamp(min[axis], max[axis]);
            let to_anchor = |from| Distance::between(T::TYPE, from, anchor);
            let shift = (anchor != zero).then(|| (to_anchor(zero), anchor > zero));
            Margin { below: to_anchor(min[axis]), above: to_anchor(max[axis]), shift }
        };
        StructuringBox { margins: std::array::from_fn(margin), coord: PhantomData }
    }
}

/// One axis of the box: how far it reaches from its point nearest to the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Margin {
    pub(super) below: Distance,
    pub(super) above: Distance,
    /// How far that point is from the origin, and whether upwards.
    pub(super) shift: Option<(Distance, bool)>,
}

impl Margin {
    const NONE: Self = Margin { below: Distance::Whole(0), above: Distance::Whole(0), shift: None };

    /// The margin of `axis` that reaches below and above the origin as far as two ordinals of
    /// `coord_type` say.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] for a negative distance.
    pub fn around(coord_type: CoordType, axis: usize, reach: [i128; 2]) -> Result<Self, Error> {
        if reach[0].min(reach[1]) < zero(coord_type) {
            return Err(invalid_argument(format!("the radius on axis {axis} is negative")));
        }
        let [below, above] = reach.map(|to| Distance::between(coord_type, zero(coord_type), to));
        Ok(Margin { below, above, shift: None })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Distance {
    Whole(u128),
    Single(f32),
    Double(f64),
}

impl Distance {
    fn between(coord_type: CoordType, a: i128, b: i128) -> Self {
        let real = || (real_from_ordinal(a) - real_from_ordinal(b)).abs();
        match coord_type {
            CoordType::F32 => Distance::Single(real() as f32),
            CoordType::F64 => Distance::Double(real()),
            _ => Distance::Whole(a.abs_diff(b)),
        }
    }

    /// The ordinal this far `up` or down from `from`. An integer may leave its own type.
    #[inline]
    pub fn step(self, from: i128, up: bool) -> Option<i128> {
        let sign: i8 = if up { 1 } else { -1 };
        match self {
            Distance::Whole(by) if up => from.checked_add_unsigned(by),
            Distance::Whole(by) => from.checked_sub_unsigned(by),
            Distance::Single(by) => ordinal(real_from_ordinal(from) as f32 + f32::from(sign) * by),
            Distance::Double(by) => {
                ordinal_from_real(real_from_ordinal(from) + f64::from(sign) * by)
            }
        }
    }

    /// [`Self::step`], with the extreme ordinal for what does not exist.
    #[inline]
    pub fn saturating_step(self, from: i128, up: bool) -> i128 {
        self.step(from, up).unwrap_or(if up { i128::MAX } else { i128::MIN })
    }
}
