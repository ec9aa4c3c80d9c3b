//! Growing and filling labels, which take only cells that are empty.

use evm_core::internal::sort;
use evm_io::Result;
use evm_labels::internal::Parts;

use super::Labels;
use crate::number::Number;
use crate::solid::Radii;

/// None of these makes labels overlap. To shrink them, [`map`](Self::map) them through
/// [`Solid::erode`](crate::Solid::erode) or [`Solid::open`](crate::Solid::open).
impl Labels {
    /// The labels grown into the empty cells. The nearer label takes a cell, and of two that are
    /// equally near, the lower. Distances are Euclidean, and physical if a radius has a unit.
    ///
    /// It costs the cells of the bounds times the radius, and the memory of two sections.
    ///
    /// # Errors
    ///
    /// As for [`Solid::dilate`](crate::Solid::dilate); also if the labels or the radii of a box are
    /// not whole cells, the bounds have over 2^37 cells, or a radius with a unit meets sheared axes.
    ///
    /// ```
    /// use ndevm::{Labels, Radii, Solid};
    ///
    /// let span = |from, to| Solid::from_boxes(1, [([from], [to])]);
    /// let seeds = Labels::from_solids([(1, span(0, 1)?), (2, span(4, 5)?)])?;
    /// let grown = seeds.dilate(Radii::ball(2))?;
    /// assert_eq!((grown.get(1)?, grown.get(2)?), (Some(span(-2, 3)?), Some(span(3, 7)?)));
    /// # Ok::<(), ndevm::Error>(())
    /// ```
    pub fn dilate(&self, by: impl Into<Radii>) -> Result<Labels> {
        let own = self.by_value()?;
        let (reach, metric) = by.into().reach(&own.nothing()?, &own.parts.order())?;
        Ok(own.with_parts(own.parts.grown(&reach, &metric)?))
    }

    /// Each label with the empty cells that its [closing](crate::Solid::close) adds. A cell that
    /// several would add goes to the lowest. It costs the closings, and a search of all boxes.
    ///
    /// # Errors
    ///
    /// As for [`Solid::close`](crate::Solid::close).
    pub fn close(&self, by: impl Into<Radii>) -> Result<Labels> {
        let (by, own) = (by.into(), self.by_value()?);
        let [own, closed] = own.aligned_with(&own.map(|solid| solid.close(by.clone()))?)?;
        let gain = |at| Ok((at, own.parts.solid(at)?.xor(&closed.parts.solid(at)?)?));
        Ok(own.with_parts(own.parts.claim(own.for_each("closing labels", gain)?)?))
    }

    /// Each label with the empty cells of its [cavities](crate::Solid::fill). Where one label lies
    /// within another, the inner takes its own. It costs the cavities, and a search of all boxes.
    ///
    /// # Errors
    ///
    /// Only those of the [context](crate#limits-cancellation-progress-and-threads).
    pub fn fill(&self) -> Result<Labels> {
        self.filled(None).map(|parts| self.with_parts(parts))
    }

    /// [`fill`](Self::fill) for only the cavities of this `content` or less, whatever lies in them.
    ///
    /// # Errors
    ///
    /// As for [`fill`](Self::fill).
    pub fn fill_up_to(&self, content: impl Into<Number>) -> Result<Labels> {
        self.filled(Some(content.into())).map(|parts| self.with_parts(parts))
    }

    fn filled(&self, most: Option<Number>) -> Result<Parts> {
        let of_label = |label| {
            let (cavities, is_kept) = self.solid(label)?.cavities(most)?;
            let claim = |at| Ok((cavities.content(at)?.to_f64(), label, cavities.solid(at)?));
            (0..is_kept.len()).filter(|&at| is_kept[at]).map(claim).collect::<Result<Vec<_>>>()
        };
        let mut claims: Vec<_> =
            self.for_each("filling labels", of_label)?.into_iter().flatten().collect();
        if claims.is_empty() {
            return Ok(self.parts.clone());
        }
        sort::by_key(&mut claims, |(content, label, _)| (content.to_bits(), *label))?;
        Ok(self
            .parts
            .claim(claims.into_iter().map(|(_, label, solid)| (label, solid)).collect())?)
    }
}
