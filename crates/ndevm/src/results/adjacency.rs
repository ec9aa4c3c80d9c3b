//! Which labels touch.

use std::sync::Arc;

use evm_core::Quantity;
use evm_core::internal::par;
use evm_io::Result;
use evm_labels::internal::Share;
use serde::Serialize;

use crate::labels::{Label, Labels};
use crate::report::{List, Rows, exact, report};
use crate::world::World;

/// What [`Labels::adjacency`] finds, and `ndevm adjacency` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Adjacency {
    /// The number of pairs.
    pub count: usize,
    /// The unit of axis 0, if it is known. Physical areas are in a power of it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// Every two labels that share a facet, by rising values.
    pub pairs: Rows<Contact>,
}

report!(Adjacency, |it| Adjacency { pairs: it.pairs.first(0), ..it.clone() }, {
    [List::new("pairs", it.pairs.iter()).like(r#"{"a":0,"b":0,"contacts":0}"#.into())]
});

/// Two labels that share facets, on each of which one ends and the other begins.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Contact {
    /// The lower label.
    #[serde(flatten, serialize_with = "Label::as_a")]
    pub a: Label,
    /// The higher one.
    #[serde(flatten, serialize_with = "Label::as_b")]
    pub b: Label,
    /// The content of those facets: on a grid, the pairs of cells that share one.
    #[serde(serialize_with = "exact")]
    pub contacts: Quantity,
    /// Their area in the world, if the grid has spacing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub physical: Option<f64>,
}

impl Labels {
    /// Which labels share facets, and how many. For a raster that is one pass over the runs for
    /// each axis, and else O(k log k) for k boxes.
    ///
    /// # Errors
    ///
    /// Only those of the [context](crate#limits-cancellation-progress-and-threads).
    pub fn adjacency(&self) -> Result<Adjacency> {
        let Labels { labels, parts, .. } = self.by_value()?;
        let (shares, world) = (par::held(parts.contacts()?)?, World::of(self.grid()));
        let is_first = |&at: &usize| {
            let pair = |at: usize| (shares.0[at].a, shares.0[at].b);
            at == 0 || at == shares.0.len() || pair(at - 1) != pair(at)
        };
        let starts = par::held((0..=shares.0.len()).filter(is_first).collect())?;
        let (count, unit) = (starts.0.len() - 1, world.as_ref().and_then(World::unit));
        let held = Arc::new((shares, starts));
        let pairs = Rows::new(count, move |index| {
            let ((shares, _), (starts, _)) = &*held;
            let axes = &shares[starts[index]..starts[index + 1]];
            let area = |world: &World| {
                let across =
                    |share: &Share| share.content.to_f64() * world.facet(share.axis as usize);
                axes.iter().map(across).sum()
            };
            Contact {
                a: labels[axes[0].a as usize].clone(),
                b: labels[axes[0].b as usize].clone(),
                contacts: axes.iter().map(|share| &share.content).sum(),
                physical: world.as_ref().map(area),
            }
        });
        Ok(Adjacency { count, unit, pairs })
    }
}
