//! Many solids on one grid, and the operations that give other labels.

mod boolean;
mod clean;
mod files;
mod label;

use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use evm_core::internal::{RawEvm, any_of, debug_some, solid_of_any};
use evm_core::{AnyEvm, CoordType};
use evm_io::{AlignOptions, Grid, Result, Value, Warning, common_type};
use evm_labels::internal::{Parts, for_each};

pub(crate) use files::read_labelled;
pub use files::{has_labels, read_all_labels, read_labels, read_labels_from, read_labels_with};
pub use label::Label;
pub(crate) use label::paired;

use crate::invalid;
use crate::solid::{Origin, Solid, align};

/// Solids on one grid, each with a [`Label`]: the values of a segmentation, or the groups of a
/// table. They may overlap, and none is empty.
///
/// Those of a raster come by rising value, and in a layered segmentation layer by layer. They are
/// held as runs of cells, and a label becomes a [`Solid`] each time that it is asked for. A clone
/// costs O(1), as every method does unless it says otherwise.
///
/// ```
/// use ndevm::{Labels, Solid};
///
/// let room = |from, to| Solid::from_boxes(2, [([from, 0], [to, 3])]);
/// let rooms = Labels::from_solids([(1, room(0, 4)?), (7, room(4, 6)?)])?;
/// assert_eq!(rooms.get(7)?, Some(room(4, 6)?));
/// assert_eq!(rooms.adjacency()?.pairs.get(0).unwrap().contacts, 3);
/// assert_eq!(rooms.map(|room| room.erode(1))?.len(), 1);
/// # Ok::<(), ndevm::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Labels {
    pub(crate) labels: Arc<[Label]>,
    pub(crate) parts: Parts,
    grid: Arc<Grid>,
    origin: Option<Arc<Origin>>,
    warnings: Vec<Warning>,
}

impl Labels {
    /// These solids with these labels, or plain values, in their order. Empty ones are left out.
    /// O(1) each for integer solids on one grid.
    ///
    /// # Errors
    ///
    /// If there is no solid, a value stands twice in one layer, or as for [`align`].
    pub fn from_solids(
        solids: impl IntoIterator<Item = (impl Into<Label>, Solid)>,
    ) -> Result<Self> {
        let (labels, solids): (Vec<Label>, Vec<_>) =
            solids.into_iter().map(|(label, solid)| (label.into(), solid)).unzip();
        let mut seen = BTreeSet::new();
        if let Some(label) = labels.iter().find(|of| !seen.insert((of.layer, of.value.rank()))) {
            return Err(invalid(format!("the label {} stands twice", label.value)));
        }
        let solids = align(solids, &AlignOptions::default())?;
        let first = solids.first().ok_or_else(|| invalid("there is no solid to label"))?;
        Self::new(&labels, solids.iter().map(|solid| solid.any().clone()).collect(), first)
    }

    /// `solids`, which have the dimension and the grid of `like`.
    pub(crate) fn new(labels: &[Label], solids: Vec<AnyEvm>, like: &Solid) -> Result<Self> {
        let common = common_type(solids.iter().chain([like.any()]))?;
        let filled = labels.iter().zip(&solids).filter(|(_, solid)| !solid.is_empty());
        let cast = |(label, solid): (&Label, &AnyEvm)| {
            Ok((label.clone(), solid_of_any(&solid.cast(common)?).clone()))
        };
        let (labels, raws) = filled.map(cast).collect::<Result<_>>()?;
        Ok(Self::of_parts(labels, Parts::of_solids(like.dimension(), common, raws), like.grid()))
    }

    fn of_parts(mut labels: Vec<Label>, parts: Parts, grid: &Grid) -> Self {
        Label::unite(&mut labels);
        let (labels, grid) = (labels.into(), Arc::new(grid.clone()));
        Labels { labels, parts, grid, origin: None, warnings: Vec::new() }
    }

    /// The same labels with other solids.
    fn with_parts(&self, parts: Parts) -> Self {
        Labels { parts, origin: None, warnings: Vec::new(), ..self.clone() }
    }

    /// The number of labels.
    pub fn len(&self) -> usize {
        self.labels.len()
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.labels.is_empty()
    }

    /// The number of axes.
    pub fn dimension(&self) -> usize {
        self.parts.dims()
    }

    /// The grid that all share.
    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// What each is known by, in order.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The solid of the label at `index` of [`labels`](Self::labels). O(v log v), and the first
    /// call makes one pass over the runs of all.
    ///
    /// # Errors
    ///
    /// If there are not that many.
    pub fn solid(&self, index: usize) -> Result<Solid> {
        if index >= self.len() {
            return Err(invalid(format!("there are {} labels, and none at {index}", self.len())));
        }
        self.on_grid(self.parts.solid(index)?)
    }

    /// The [`solid`](Self::solid) of the label that has this `value`, after a search of all.
    ///
    /// # Errors
    ///
    /// If several layers have it.
    pub fn get(&self, value: impl Into<Value>) -> Result<Option<Solid>> {
        let value = value.into();
        let mut found = (0..self.len()).filter(|&at| self.labels[at].value.rank() == value.rank());
        match (found.next(), found.next()) {
            (_, Some(_)) => Err(invalid(format!("several layers have the label {value}"))),
            (index, None) => index.map(|index| self.solid(index)).transpose(),
        }
    }

    /// All labels as one solid. O(v log v).
    ///
    /// # Errors
    ///
    /// Only those of the [context](crate#limits-cancellation-progress-and-threads).
    pub fn to_solid(&self) -> Result<Solid> {
        self.on_grid(self.parts.union()?)
    }

    /// What `work` makes of each solid, on threads, under the same labels. Those that come out
    /// empty are dropped. It is also given an empty solid, which tells the dimension and the grid.
    ///
    /// # Errors
    ///
    /// The first of `work`, or if its results differ in dimension or in their grids.
    pub fn map(&self, work: impl Fn(Solid) -> Result<Solid> + Sync) -> Result<Labels> {
        self.map_dyn(&work)
    }

    fn map_dyn(&self, work: &(dyn Fn(Solid) -> Result<Solid> + Sync)) -> Result<Labels> {
        let like = work(self.nothing()?)?;
        let solids = self.for_each("working on labels", |index| {
            let solid = work(self.solid(index)?)?;
            let fits = (solid.dimension(), solid.grid()) == (like.dimension(), like.grid());
            let refusal = || invalid("labels must keep one dimension and one grid");
            fits.then(|| solid.any().clone()).ok_or_else(refusal)
        })?;
        Self::new(&self.labels, solids, &like)
    }

    /// What `work` makes of the index of each label, on threads.
    pub(crate) fn for_each<R: Send>(
        &self,
        stage: &'static str,
        work: impl Fn(usize) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        self.parts.prepare()?;
        for_each(stage, self.len(), work)
    }

    /// The same by rising value, which those of a layered segmentation are not.
    pub(crate) fn by_value(&self) -> Result<Labels> {
        if self.labels.is_sorted_by_key(|label| label.value.rank()) {
            return Ok(self.clone());
        }
        let mut all: Vec<_> =
            self.labels.iter().cloned().zip(self.parts.solids()?.to_vec()).collect();
        all.sort_by_key(|(label, _)| label.value.rank());
        let (labels, solids) = all.into_iter().unzip();
        let parts = Parts::of_solids(self.dimension(), self.coord_type(), solids);
        Ok(Self::of_parts(labels, parts, self.grid()))
    }

    /// The empty solid on the grid.
    pub(crate) fn nothing(&self) -> Result<Solid> {
        self.on_grid(RawEvm::empty(self.dimension()))
    }

    fn on_grid(&self, raw: RawEvm) -> Result<Solid> {
        Solid::result(raw, self.parts.coord_type(), self.grid().clone())
    }

    /// A type that holds the coordinates of all: `i128`, `u128` or `f64`.
    pub fn coord_type(&self) -> CoordType {
        match self.parts.coord_type() {
            CoordType::I64 => CoordType::I128,
            other => other,
        }
    }

    fn any(&self, raw: RawEvm) -> AnyEvm {
        any_of(raw, self.coord_type())
    }
}

impl fmt::Debug for Labels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Labels in {}D ", self.dimension())?;
        debug_some(f, self.labels.iter().map(Label::to_string))
    }
}
