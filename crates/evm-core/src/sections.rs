//! Cutting a solid across an axis, and putting it together again.

use std::ops::Range;

use crate::internal::{RawEvm, check_axis, from_ordinal, infallibly, ordinal, with_keys};
use crate::{Coord, Error, Evm};

/// A *couplet* is the set of vertices at one coordinate of an axis, a *slice* is the part of the
/// solid between two consecutive couplets, and a *section* is a slice without that axis. Each
/// section is the XOR of the one before and the couplet between them.
///
/// Stable Rust cannot say `N − 1`, so these methods take the other dimension as `M`. A wrong `M`
/// does not compile.
impl<T: Coord, const N: usize> Evm<T, N> {
    /// The couplets across `axis`, in order, each with its coordinate. O(v) along axis 0, else
    /// O(v log v).
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchAxis`].
    pub fn couplets<const M: usize>(
        &self,
        axis: usize,
    ) -> Result<impl Iterator<Item = (T, Evm<T, M>)> + use<T, N, M>, Error> {
        const { assert!(M + 1 == N, "a couplet has one dimension less than its solid") };
        check_axis(axis, N)?;
        let couplets = couplets(self.solid.with_first_axis(axis)?);
        Ok(couplets.map(|(at, couplet)| (from_ordinal(at), Evm::wrap(couplet))))
    }

    /// The sections across `axis` from the first couplet to the last, each with the range over
    /// which it holds. A gap in the solid gives an empty section. Each costs O(its vertices).
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchAxis`].
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    ///
    /// let step = Evm::from(Hyperbox::new([0, 0], [4, 1])?) ^ Evm::from(Hyperbox::new([0, 1], [2, 2])?);
    /// let sections: Vec<_> = step.sections::<1>(1)?.collect();
    /// assert_eq!(sections[1], (1..2, Evm::from(Hyperbox::new([0], [2])?)));
    /// assert_eq!(Evm::from_sections(1, sections)?, step);
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    pub fn sections<const M: usize>(
        &self,
        axis: usize,
    ) -> Result<impl Iterator<Item = (Range<T>, Evm<T, M>)> + use<T, N, M>, Error> {
        let couplets = self.couplets::<M>(axis)?;
        let mut current: Option<(T, Evm<T, M>)> = None;
        Ok(couplets.filter_map(move |(end, couplet)| {
            let next = match &current {
                Some((_, section)) => Evm::wrap(infallibly(|| section.solid.xor(&couplet.solid))),
                None => couplet,
            };
            current.replace((end, next)).map(|(start, section)| (start..end, section))
        }))
    }

    /// The slices across `axis` that are not empty, in order. Each costs as much as its section.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchAxis`].
    pub fn slices(&self, axis: usize) -> Result<impl Iterator<Item = Self> + use<T, N>, Error> {
        check_axis(axis, N)?;
        Ok(slices(self.solid.with_first_axis(axis)?, axis).map(Self::wrap))
    }

    /// The section across `axis` just above the coordinate `at`. O(v log v).
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchAxis`] or [`Error::NotFinite`].
    pub fn section_at<const M: usize>(&self, axis: usize, at: T) -> Result<Evm<T, M>, Error> {
        const { assert!(M + 1 == N, "a section has one dimension less than its solid") };
        check_axis(axis, N)?;
        let at = ordinal(at).ok_or(Error::NotFinite { axis })?;
        self.solid.section(axis, at)?.admitted().map(Evm::wrap)
    }

    /// The solid that has each section over its range of `axis`, and nothing in between. Linear in
    /// the sections' vertices, and a sort unless `axis` is 0.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchAxis`], [`Error::NotFinite`], [`Error::MinAboveMax`], or
    /// [`Error::OverlappingSections`] unless the ranges increase.
    /// [`Error::TooManyCoordinates`].
    pub fn from_sections<const M: usize>(
        axis: usize,
        sections: impl IntoIterator<Item = (Range<T>, Evm<T, M>)>,
    ) -> Result<Self, Error> {
        const { assert!(M + 1 == N, "a section has one dimension less than its solid") };
        check_axis(axis, N)?;
        let (mut positions, mut couplets) = (Vec::new(), Vec::<RawEvm>::new());
        for (index, (range, section)) in sections.into_iter().enumerate() {
            let (start, end) =
                ordinal(range.start).zip(ordinal(range.end)).ok_or(Error::NotFinite { axis })?;
            if start > end {
                return Err(Error::MinAboveMax { axis });
            }
            if positions.last().is_some_and(|&last| last > start) {
                return Err(Error::OverlappingSections { index });
            }
            for at in [start, end] {
                match couplets.last_mut().filter(|_| positions.last() == Some(&at)) {
                    Some(couplet) => *couplet = couplet.xor(&section.solid)?,
                    None => {
                        positions.push(at);
                        couplets.push(section.solid.clone());
                    }
                }
            }
        }
        let solid = RawEvm::from_couplets(M, &positions, &couplets)?.admitted()?;
        Ok(Self::wrap(solid.with_first_axis_at(axis)?))
    }

    /// The prism over this solid, with a new `axis` along which it spans `range`. O(v), and a sort
    /// unless `axis` is 0.
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchAxis`], [`Error::NotFinite`] or [`Error::MinAboveMax`].
    pub fn extrude<const M: usize>(
        &self,
        axis: usize,
        range: Range<T>,
    ) -> Result<Evm<T, M>, Error> {
        Evm::from_sections(axis, [(range, self.clone())])
    }
}

/// The couplets across axis 0 of a solid of two axes or more.
fn couplets(solid: RawEvm) -> impl Iterator<Item = (i128, RawEvm)> {
    let mut start = 0;
    std::iter::from_fn(move || {
        (start < solid.len()).then(|| {
            let at = solid.ordinal(start, 0);
            let couplet = with_keys!(&solid, |keys, packing| {
                let rest = &keys[start..];
                infallibly(|| solid.projection(&rest[..packing.couplet_len(rest, 0)]))
            });
            start += couplet.len();
            (at, couplet)
        })
    })
}

/// The slices of `solid` across axis 0, each with that axis moved to `axis`.
fn slices(solid: RawEvm, axis: usize) -> Box<dyn Iterator<Item = RawEvm> + Send + Sync> {
    let (dims, vertices) = (solid.dims() - 1, solid.len());
    if dims == 0 {
        let brink = move |index| {
            infallibly(|| {
                RawEvm::from_box(&[solid.ordinal(index, 0)], &[solid.ordinal(index + 1, 0)])
            })
        };
        return Box::new((0..vertices).step_by(2).map(brink));
    }
    let (mut start, mut section) = (0, RawEvm::empty(dims));
    Box::new(couplets(solid).filter_map(move |(end, couplet)| {
        infallibly(|| {
            let slice = (!section.is_empty()).then(|| {
                RawEvm::from_couplets(dims, &[start, end], &[section.clone(), section.clone()])?
                    .with_first_axis_at(axis)
            });
            (start, section) = (end, section.xor(&couplet)?);
            slice.transpose()
        })
    }))
}
