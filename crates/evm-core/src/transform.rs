//! Moving, mirroring, scaling and turning a solid.

use crate::internal::{
    Chart, Scale, check_axis, check_order, ordinal, ordinals_of, sum_of_ordinals,
};
use crate::{Coord, Error, Evm};

/// On floats each new coordinate is rounded as the arithmetic rounds it, and a part whose sides
/// round to the same value vanishes.
impl<T: Coord, const N: usize> Evm<T, N> {
    /// The solid moved by `offset`. O(1) for most integer solids, else O(v).
    ///
    /// # Errors
    ///
    /// [`Error::NotFinite`] or [`Error::CoordinateOverflow`].
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    ///
    /// let bar = Evm::from(Hyperbox::new([0u8], [100])?);
    /// assert_eq!(bar.translate([155])?.bounds().unwrap().max(), [255]);
    /// assert!(bar.translate([156]).is_err());
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    pub fn translate(&self, offset: [T; N]) -> Result<Self, Error> {
        ordinals_of(offset)?;
        let moved = |axis: usize, ordinal| sum_of_ordinals(ordinal, offset[axis], false);
        let chart = self.solid.chart();
        if T::TYPE.is_float() || !chart.is_uniform() || self.is_empty() {
            return self.map_ordinals(&moved);
        }
        let moved_scale = |axis| {
            let (min, max) = self.solid.range(axis);
            let base = moved(axis, max).and(moved(axis, min))?;
            base.checked_sub(self.solid.field_range(axis).0.into()).map(Scale::Offset)
        };
        match (0..N).map(moved_scale).collect() {
            Some(scales) => {
                self.solid.with_chart(Chart::new(chart.width(), scales)).admitted().map(Self::wrap)
            }
            None => self.map_ordinals(&moved),
        }
    }

    /// The mirror image in which `x` on `axis` becomes `sum − x`. A `sum` of 0 mirrors about the
    /// origin; that of the solid's two bounds mirrors it in place. O(v log v).
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchAxis`], [`Error::NotFinite`] or [`Error::CoordinateOverflow`].
    pub fn reflect(&self, axis: usize, sum: T) -> Result<Self, Error> {
        check_axis(axis, N)?;
        let sum = ordinal(sum).ok_or(Error::NotFinite { axis })?;
        self.map_ordinals(&|other, x| {
            if other == axis { sum_of_ordinals(sum, T::from_ordinal(x), true) } else { Some(x) }
        })
    }

    /// The solid with each coordinate multiplied by its axis's factor. O(v).
    ///
    /// # Errors
    ///
    /// [`Error::NotFinite`], [`Error::FactorNotPositive`] or [`Error::CoordinateOverflow`].
    pub fn scale(&self, factors: [T; N]) -> Result<Self, Error> {
        ordinals_of(factors)?;
        if let Some(axis) = factors.iter().position(|&factor| factor <= T::default()) {
            return Err(Error::FactorNotPositive { axis });
        }
        self.map_ordinals(&|axis, x| {
            ordinal(T::checked_product(T::from_ordinal(x), factors[axis])?)
        })
    }

    /// The solid whose axis `i` is this one's axis `order[i]`, as in NumPy's `transpose`.
    /// O(v log v).
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchAxis`] or [`Error::RepeatedAxis`].
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    ///
    /// let brick = Evm::from(Hyperbox::new([0, 0, 0], [1, 2, 3])?);
    /// assert_eq!(brick.permute_axes([2, 0, 1])?.bounds().unwrap().max(), [3, 1, 2]);
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    pub fn permute_axes(&self, order: [usize; N]) -> Result<Self, Error> {
        check_order(&order)?;
        self.solid.permuted(&order)?.admitted().map(Self::wrap)
    }

    fn map_ordinals(&self, map: &dyn Fn(usize, i128) -> Option<i128>) -> Result<Self, Error> {
        let overflow = |axis| Error::CoordinateOverflow { axis, coord_type: T::TYPE };
        self.solid
            .map_ordinals(&|axis, x| map(axis, x).ok_or_else(|| overflow(axis)))?
            .admitted()
            .map(Self::wrap)
    }
}
