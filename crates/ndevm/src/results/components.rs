//! The connected components of a solid.

use std::fmt;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use evm_core::internal::{Hold, any_of, infallibly, par};
use evm_core::{CoordType, Quantity};
use evm_io::{Grid, LabelRaster, Result, Warning, WriteOptions};
use evm_topo::Connectivity;
use evm_topo::internal::{Labelling, label_periodic, largest_first};
use serde::Serialize;

use crate::invalid;
use crate::number::{Bounds, Number};
use crate::report::{List, Rows, exact, report, to_json};
use crate::solid::Solid;

/// The components of a solid, largest first, as `ndevm components` prints them. Those of equal
/// content stand in the order in which a row-major scan meets them.
///
/// None is built as a solid until it is asked for. A clone costs O(1), as every method does unless
/// it says otherwise.
///
/// ```
/// use ndevm::{Connectivity, Solid};
///
/// let plate = Solid::from_boxes(2, [([2, 0], [6, 3])])?;
/// let dusty = plate.union(&Solid::from_boxes(2, [([0, 0], [1, 1])])?)?;
/// let components = dusty.components(Connectivity::FACE)?;
/// for component in &components {
///     assert_eq!(component.content, [12, 1][component.label - 1]);
/// }
/// assert_eq!(components.at_least(10).to_solid()?, plate);
/// # Ok::<(), ndevm::Error>(())
/// ```
#[derive(Clone, Serialize)]
#[must_use]
pub struct Components {
    count: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    dropped: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    listed: Option<usize>,
    /// All of the solid's, of which the first `count` are kept.
    #[serde(skip)]
    all: Rows<Component>,
    components: Rows<Component>,
    #[serde(skip)]
    found: Arc<Found>,
}

report!(Components, |it| Components { components: it.all.first(0), ..it.clone() }, {
    let bounds = to_json(&Bounds::any(it.found.dimension));
    let pattern = format!(r#"{{"label":0,"content":0,"bounds":{bounds}}}"#);
    [List::new("components", it.components.iter()).like(pattern)]
}; fn columns(&self) -> &'static [&'static str] {
    &["label", "name", "layer", "count", "dropped"]
});

/// One of a solid's [`Components`].
#[derive(Clone, Serialize)]
pub struct Component {
    /// Its place, from 1 for the largest.
    pub label: usize,
    /// Its length, area or volume.
    #[serde(serialize_with = "exact")]
    pub content: Quantity,
    /// The smallest box around it.
    pub bounds: Bounds,
    #[serde(skip)]
    source: (Arc<Found>, usize),
}

struct Found {
    labelling: Arc<dyn Labelling>,
    /// The labelling's number for each component, largest first.
    order: (Vec<usize>, Hold),
    dimension: usize,
    coord_type: CoordType,
    grid: Grid,
}

impl Solid {
    /// Its connected components. O(v) on voxel data, else the cost of [`boxes`](Self::boxes), a sort
    /// of them for each axis, and the pairs that touch.
    ///
    /// # Errors
    ///
    /// If the connectivity is a number above the dimension, as a count of neighbours is.
    pub fn components(&self, connectivity: Connectivity) -> Result<Components> {
        self.periodic_components(connectivity, &[])
    }

    /// Its components when the opposite faces of its grid's extent are joined on `axes`, or those of
    /// its bounds if there is no extent. Contacts across these seams count as any other, at edges
    /// and corners too. The parts of a component stay where they are, so its bounds span the seam.
    /// Costs what [`components`](Self::components) does, and a sort of the boxes on those faces.
    ///
    /// # Errors
    ///
    /// As for [`components`](Self::components); also if it lacks one of `axes`, one is named twice,
    /// or it reaches beyond the extent on one.
    ///
    /// ```
    /// use ndevm::{Connectivity, Solid};
    ///
    /// let banks = Solid::from_boxes(2, [([0, 0], [1, 5]), ([8, 0], [9, 5])])?;
    /// assert_eq!(banks.periodic_components(Connectivity::FACE, &[0])?.len(), 1);
    /// assert_eq!(banks.periodic_components(Connectivity::FACE, &[1])?.len(), 2);
    /// # Ok::<(), ndevm::Error>(())
    /// ```
    pub fn periodic_components(
        &self,
        connectivity: Connectivity,
        axes: &[usize],
    ) -> Result<Components> {
        self.check(connectivity)?;
        let (dimension, coord_type, grid) =
            (self.dimension(), self.coord_type(), self.grid().clone());
        let (mut min, mut max) = (vec![0; dimension], vec![0; dimension]);
        for &axis in axes.iter().filter(|&&axis| axis < dimension && !self.raw().is_empty()) {
            (min[axis], max[axis]) = self.period(axis)?;
        }
        let labelling = label_periodic(self.raw(), coord_type, connectivity, [&min, &max], axes)?;
        let (count, order) = (labelling.count(), par::held(largest_first(&*labelling)?)?);
        let found = Arc::new(Found { labelling, order, dimension, coord_type, grid });
        let all = Rows::new(count, {
            let found = found.clone();
            move |place| Component::new(&found, place)
        });
        Ok(Components { count, dropped: None, listed: None, components: all.clone(), all, found })
    }

    /// The ordinals of the faces that are joined on `axis`. The solid must not be empty.
    fn period(&self, axis: usize) -> Result<(i128, i128)> {
        let Some(cells) = self.grid().extent.as_ref().and_then(|extent| extent.get(axis)) else {
            return Ok(self.raw().range(axis));
        };
        let ordinal = |at: i64| match Number::from(at).ordinals(self.coord_type())? {
            Some([ordinal, _]) => Ok(ordinal),
            None => Err(invalid(format!("the extent on axis {axis} does not fit the coordinates"))),
        };
        Ok((ordinal(cells.start)?, ordinal(cells.end)?))
    }
}

impl Components {
    /// How many there are.
    pub fn len(&self) -> usize {
        self.count
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// The one at `index`, from 0 for the largest.
    pub fn get(&self, index: usize) -> Option<Component> {
        self.all.get(index).filter(|_| index < self.count)
    }

    /// Each in order.
    pub fn iter(
        &self,
    ) -> impl ExactSizeIterator<Item = Component> + DoubleEndedIterator + Clone + use<> {
        self.all.first(self.count).iter()
    }

    /// Only the largest, if there is any.
    pub fn largest(&self) -> Components {
        self.keeping(self.count.min(1))
    }

    /// Only those of this `content` or more. O(log components).
    pub fn at_least(&self, content: impl Into<Number>) -> Components {
        let (least, Found { labelling, order, .. }) = (content.into(), &*self.found);
        let is_enough = |&index: &usize| least.is_at_most(infallibly(|| labelling.content(index)));
        self.keeping(order.0[..self.count].partition_point(is_enough))
    }

    fn keeping(&self, count: usize) -> Components {
        let (dropped, components) = (Some(self.all.len() - count), self.all.first(count));
        Components { count, dropped, listed: None, components, ..self.clone() }
    }

    /// The same components, of which a report lists only the first `rows`.
    pub fn listing(&self, rows: usize) -> Components {
        let components = self.all.first(rows.min(self.count));
        Components { listed: (rows < self.count).then_some(rows), components, ..self.clone() }
    }

    /// All of them as one solid. One pass over the solid, and a sort of what is kept or of what is
    /// dropped, whichever is less.
    ///
    /// # Errors
    ///
    /// Only those of the [context](crate#limits-cancellation-progress-and-threads).
    pub fn to_solid(&self) -> Result<Solid> {
        let Found { labelling, order, coord_type, grid, .. } = &*self.found;
        let mut is_kept = vec![false; self.all.len()];
        order.0[..self.count].iter().for_each(|&index| is_kept[index] = true);
        Solid::result(labelling.select(&is_kept)?, *coord_type, grid.clone())
    }

    /// Writes a raster in which each has its [`label`](Component::label) as its value, whole or not
    /// at all. O(cells).
    ///
    /// # Errors
    ///
    /// As for [`Solid::write`]; also if the format is no raster, its cells are too narrow for the
    /// labels, or a coordinate is not a whole number within 64 bits.
    pub fn write_labels(
        &self,
        path: impl AsRef<Path>,
        options: &WriteOptions,
    ) -> Result<Vec<Warning>> {
        self.raster()?.write(path, options)
    }

    /// Writes to a stream what [`write_labels`](Self::write_labels) would put in a file called
    /// `name`.
    ///
    /// # Errors
    ///
    /// As for [`write_labels`](Self::write_labels). The stream may then hold part of the output.
    pub fn write_labels_to(
        &self,
        out: impl Write,
        name: impl AsRef<Path>,
        options: &WriteOptions,
    ) -> Result<Vec<Warning>> {
        self.raster()?.write_to(out, name, options)
    }

    fn raster(&self) -> Result<LabelRaster> {
        let &Found { ref labelling, ref order, dimension, coord_type, ref grid } = &*self.found;
        let mut raster = LabelRaster::new(dimension, grid.clone())?;
        let (mut min, mut max) = (vec![0; dimension], vec![0; dimension]);
        for &index in &order.0[..self.count] {
            // The boxes of integers serve as they are, which spares building the solid.
            if coord_type.is_float() || coord_type == CoordType::U128 {
                raster.push_solid(&any_of(labelling.solid(index)?, coord_type))?;
                continue;
            }
            raster.push_corners(|corners| {
                for piece in 0..labelling.piece_count(index)? {
                    labelling.piece(index, piece, [&mut min, &mut max])?;
                    for &at in min.iter().chain(&max) {
                        let refusal = |_| invalid("a raster needs coordinates within 64 bits");
                        corners.push(at.try_into().map_err(refusal)?);
                    }
                }
                Ok(())
            })?;
        }
        Ok(raster)
    }
}

impl IntoIterator for &Components {
    type Item = Component;
    type IntoIter = Box<dyn ExactSizeIterator<Item = Component> + Send>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.iter())
    }
}

impl fmt::Debug for Components {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.all.first(self.count).fmt(f)
    }
}

impl Component {
    fn new(found: &Arc<Found>, place: usize) -> Self {
        let (index, mut corners) =
            (found.order.0[place], [(); 2].map(|()| vec![0; found.dimension]));
        // Ordering them has worked out every content and bounds, so nothing is left to fail.
        let content = infallibly(|| {
            found.labelling.bounds(index, corners.each_mut().map(Vec::as_mut_slice))?;
            found.labelling.content(index).cloned()
        });
        let bounds = Bounds::from_ordinals(corners, found.coord_type);
        Component { label: place + 1, content, bounds, source: (found.clone(), index) }
    }

    /// It as a solid, on the grid of the whole. One sort of the corners of its boxes, after one
    /// pass for all components.
    ///
    /// # Errors
    ///
    /// Only those of the [context](crate#limits-cancellation-progress-and-threads).
    pub fn to_solid(&self) -> Result<Solid> {
        let (found, index) = &self.source;
        Solid::result(found.labelling.solid(*index)?, found.coord_type, found.grid.clone())
    }
}

impl fmt::Debug for Component {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Component")
            .field("label", &self.label)
            .field("content", &self.content)
            .field("bounds", &self.bounds)
            .finish()
    }
}
