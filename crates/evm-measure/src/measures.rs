//! All the measures of one solid.

use evm_core::internal::{arithmetic, invalid_argument};
use evm_core::{Error, Quantity};

/// The measures of one solid of dimension n, exact at any size if its coordinates are integers.
///
/// With content V, boundary content A and contacts L, `2nV = A + 2L`.
///
/// ```
/// use evm_core::{Evm, Hyperbox};
/// use evm_measure::Measure;
///
/// let measures = Evm::from(Hyperbox::new([0; 3], [1u64 << 50; 3])?).measures();
/// assert_eq!(measures.content().to_string(), "1427247692705959881058285969449495136382746624");
/// assert_eq!(measures.boundary_content(), 6 << 100);
/// # Ok::<(), evm_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Measures {
    pub(crate) content: Quantity,
    pub(crate) boundary_per_axis: Vec<Quantity>,
}

/// Every method here costs O(n).
impl Measures {
    /// The dimension n.
    pub fn dimension(&self) -> usize {
        self.boundary_per_axis.len()
    }

    /// V: the length, area or volume.
    pub fn content(&self) -> Quantity {
        self.content.clone()
    }

    /// A: the content of all facets, those of cavities included.
    pub fn boundary_content(&self) -> Quantity {
        self.boundary_per_axis.iter().sum()
    }

    /// The content of the facets that lie across each axis.
    pub fn boundary_content_per_axis(&self) -> Vec<Quantity> {
        self.boundary_per_axis.clone()
    }

    /// L: the number of pairs of unit cells that share a facet. `None` for a float solid, which
    /// has no cells.
    pub fn contacts(&self) -> Option<Quantity> {
        Some(self.contacts_per_axis()?.into_iter().sum())
    }

    /// The contacts between neighbours along each axis: V less half the boundary across it. `None`
    /// for a float solid.
    pub fn contacts_per_axis(&self) -> Option<Vec<Quantity>> {
        let contacts = |boundary| {
            arithmetic::difference(&self.content, &arithmetic::quotient(boundary, &2.into()))
        };
        self.content.is_exact().then(|| self.boundary_per_axis.iter().map(contacts).collect())
    }

    /// The measures once a unit along each axis is `spacing[axis]` long. They are rounded, as
    /// those of a float solid are.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] unless there is one positive, finite spacing for each axis.
    ///
    /// ```
    /// use evm_core::{Evm, Hyperbox};
    /// use evm_measure::Measure;
    ///
    /// let voxel = Evm::from(Hyperbox::new([0; 3], [1; 3])?).measures().physical(&[0.5, 0.5, 3.0])?;
    /// assert_eq!((voxel.content().to_f64(), voxel.boundary_content().to_f64()), (0.75, 6.5));
    /// # Ok::<(), evm_core::Error>(())
    /// ```
    pub fn physical(&self, spacing: &[f64]) -> Result<Measures, Error> {
        let dimension = self.dimension();
        if spacing.len() != dimension || !spacing.iter().all(|&step| step > 0.0 && step.is_finite())
        {
            return Err(invalid_argument(format!(
                "the spacing must be {dimension} positive numbers, not {spacing:?}"
            )));
        }
        let scaled = |amount: &Quantity, across: Option<usize>| {
            let steps =
                (0..dimension).filter(|&axis| Some(axis) != across).map(|axis| spacing[axis]);
            arithmetic::real(amount.to_f64() * steps.product::<f64>())
        };
        let boundaries = self.boundary_per_axis.iter().enumerate();
        Ok(Measures {
            content: scaled(&self.content, None),
            boundary_per_axis: boundaries
                .map(|(axis, boundary)| scaled(boundary, Some(axis)))
                .collect(),
        })
    }
}
