//! Filling cavities.

use std::sync::Arc;

use evm_io::Result;
use evm_topo::Connectivity;
use evm_topo::internal::{Labelling, cavities, label};

use super::Solid;
use crate::number::Number;

impl Solid {
    /// The solid with its cavities: the parts of the space around it that no path across facets
    /// leads out of. It costs their [components](Self::components).
    ///
    /// # Errors
    ///
    /// Only those of the [context](crate#limits-cancellation-progress-and-threads).
    ///
    /// ```
    /// let plate = ndevm::Solid::from_boxes(2, [([0, 0], [4, 4])])?;
    /// let frame = plate.difference(&plate.erode(1)?)?;
    /// assert_eq!(frame.fill()?, plate);
    /// assert_eq!(frame.fill_up_to(3)?, frame);
    /// # Ok::<(), ndevm::Error>(())
    /// ```
    #[doc(alias = "fill_holes")]
    pub fn fill(&self) -> Result<Solid> {
        let cavities = cavities(self.raw(), self.coord_type(), Connectivity::FACE)?;
        Solid::result(self.raw().xor(&cavities)?, self.coord_type(), self.grid().clone())
    }

    /// [`fill`](Self::fill) for only the cavities of this `content` or less.
    ///
    /// # Errors
    ///
    /// As for [`fill`](Self::fill).
    pub fn fill_up_to(&self, content: impl Into<Number>) -> Result<Solid> {
        let (cavities, is_kept) = self.cavities(Some(content.into()))?;
        let filled = self.raw().xor(&cavities.union_of(&is_kept)?)?;
        Solid::result(filled, self.coord_type(), self.grid().clone())
    }

    /// Its cavities, and whether each has at `most` this content.
    pub(crate) fn cavities(&self, most: Option<Number>) -> Result<(Arc<dyn Labelling>, Vec<bool>)> {
        let all = cavities(self.raw(), self.coord_type(), Connectivity::FACE)?;
        let all = label(&all, self.coord_type(), Connectivity::FACE)?;
        let is_kept =
            |at| all.content(at).map(|content| most.is_none_or(|most| most.is_at_least(content)));
        let is_kept = (0..all.count()).map(is_kept).collect::<Result<_, _>>()?;
        Ok((all, is_kept))
    }
}
