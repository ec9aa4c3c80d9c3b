//! The components of each label, as labels again.

use evm_io::Result;
use evm_labels::internal::for_each;

use super::components::Components;
use super::each::Each;
use crate::labels::{Label, Labels};

/// [`Labels::each`] gives these, and [`Each::map`] keeps some.
///
/// ```
/// use ndevm::{Connectivity, Labels, Solid};
///
/// let dusty = Solid::from_boxes(1, [([0], [5]), ([8], [9])])?;
/// let labels = Labels::from_solids([(3, dusty)])?;
/// let components = labels.each(|solid| solid.components(Connectivity::FACE))?;
/// assert_eq!(components.numbered()?.len(), 2);
/// let clean = components.map(|all| all.largest()).to_labels()?;
/// assert_eq!(clean.get(3)?, Some(Solid::from_boxes(1, [([0], [5])])?));
/// # Ok::<(), ndevm::Error>(())
/// ```
impl Each<Components> {
    /// The labels, each with the components that are kept. It costs [`Components::to_solid`].
    ///
    /// # Errors
    ///
    /// Only those of the [context](crate#limits-cancellation-progress-and-threads).
    pub fn to_labels(&self) -> Result<Labels> {
        let solid = |at: usize| self.labels[at].result.to_solid().map(|of| of.any().clone());
        let labels: Vec<_> = self.labels.iter().map(|row| row.label.clone()).collect();
        Labels::new(
            &labels,
            for_each("building labels", labels.len(), solid)?,
            &self.source.nothing()?,
        )
    }

    /// Each component as a label of its own, numbered from 1: those of the first label, largest
    /// first, then those of the next. It costs a solid for each.
    ///
    /// # Errors
    ///
    /// Only those of the [context](crate#limits-cancellation-progress-and-threads).
    pub fn numbered(&self) -> Result<Labels> {
        let all: Vec<_> = self.labels.iter().flat_map(|row| row.result.iter()).collect();
        let solid = |at: usize| all[at].to_solid().map(|of| of.any().clone());
        let labels: Vec<_> = (1..=all.len() as u64).map(Label::from).collect();
        Labels::new(
            &labels,
            for_each("building labels", all.len(), solid)?,
            &self.source.nothing()?,
        )
    }
}
