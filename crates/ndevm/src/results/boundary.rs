//! The vertices, edges, faces and higher elements of a solid.

use std::fmt;
use std::io::Write;
use std::sync::Arc;

use evm_core::CoordType;
use evm_core::internal::{Pass, check_order};
use evm_io::Result;
use evm_topo::Direction;
use evm_topo::internal::{Graph, Id, axes_of, boundary};
use serde::Serialize;

use super::each::Each;
use crate::invalid;
use crate::number::Number;
use crate::report::{report, to_json};
use crate::solid::Solid;

/// The boundary elements of a solid, which `ndevm boundary` counts. To walk through them in memory,
/// use [`Topology::boundary`](evm_topo::Topology::boundary) on the [typed solid](Solid::to_evm).
#[derive(Clone, Serialize)]
#[must_use]
pub struct Boundary {
    /// The number of elements of each dimension, from vertices upward.
    pub elements: Vec<usize>,
    #[serde(skip)]
    graph: Arc<dyn Graph>,
    #[serde(skip)]
    order: Option<Vec<usize>>,
    #[serde(skip)]
    space: (usize, CoordType),
}

report!(Boundary);

impl Solid {
    /// Its whole boundary, in time near-linear in the result. That is about 3^n elements for each
    /// box of the solid.
    ///
    /// # Errors
    ///
    /// If there are 2^31 elements of one dimension.
    pub fn boundary(&self) -> Result<Boundary> {
        Boundary::new(self, None)
    }

    /// The part of the boundary that one order of the axes finds: the facets across `order[0]`,
    /// their facets across `order[1]`, and so on. Each element is cut into boxes once.
    ///
    /// # Errors
    ///
    /// Unless `order` names each axis once, or as for [`boundary`](Self::boundary).
    ///
    /// ```
    /// let cube = ndevm::Solid::from_boxes(3, [([0; 3], [1; 3])])?;
    /// assert_eq!(cube.boundary_along(&[2, 0, 1])?.elements, [8, 4, 2]);
    /// # Ok::<(), ndevm::Error>(())
    /// ```
    pub fn boundary_along(&self, order: &[usize]) -> Result<Boundary> {
        let refusal = |cause: &dyn fmt::Display| {
            let natural: Vec<_> = (0..self.dimension()).map(|axis| axis.to_string()).collect();
            invalid(format!("{cause}; the natural order is {}", natural.join(",")))
        };
        if order.len() != self.dimension() {
            return Err(refusal(&"each axis must stand once"));
        }
        check_order(order).map_err(|error| refusal(&error).caused_by(error))?;
        Boundary::new(self, Some(order))
    }
}

impl Boundary {
    fn new(solid: &Solid, order: Option<&[usize]>) -> Result<Self> {
        let graph = boundary(solid.raw(), order)?;
        let elements = (0..solid.dimension()).map(|dimension| graph.count(dimension)).collect();
        let space = (solid.dimension(), solid.coord_type());
        Ok(Boundary { elements, graph, order: order.map(<[_]>::to_vec), space })
    }

    /// Writes every element with its incidence as JSON, one to a line, as `ndevm boundary -o` does.
    /// O(log v) for each vertex of each element.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write_elements_to(&self, mut out: impl Write) -> Result<()> {
        self.write_elements(&mut out, "{")
    }

    /// `start` is what stands before the object's own members.
    fn write_elements(&self, out: &mut dyn Write, start: &str) -> Result<()> {
        let (graph, (axes, coord_type)) = (&self.graph, self.space);
        let counts: Vec<_> = (0..axes).map(|dimension| graph.count(dimension)).collect();
        let (order, elements) = (to_json(&self.order), to_json(&counts));
        write!(
            out,
            r#"{start}"dimension":{axes},"order":{order},"elements":{elements},"by_dimension":["#
        )?;
        let pass = Pass::new("writing", counts.iter().sum::<usize>() as u64);
        let (mut watch, mut ordinals) = (pass.watch(), vec![0; axes]);
        for (dimension, &count) in counts.iter().enumerate() {
            write!(out, "{}[", comma(dimension))?;
            for index in 0..count {
                let element = Id { dimension, index };
                writeln!(out, "{}", comma(index))?;
                if dimension == 0 {
                    graph.vertex(element, 0, &mut ordinals);
                    let point = ordinals.iter().map(|&at| Number::from_ordinal(at, coord_type));
                    write!(out, r#"{{"point":{}}}"#, to_json(&point.collect::<Vec<_>>()))?;
                } else {
                    let axes: Vec<_> = axes_of(graph.axes(element)).collect();
                    let places =
                        (0..graph.vertex_count(element)).map(|at| graph.vertex_index(element, at));
                    write!(
                        out,
                        r#"{{"axes":{axes:?},"vertices":{:?},"#,
                        places.collect::<Vec<_>>()
                    )?;
                    self.finish_with_facets(out, element)?;
                }
                watch.turn(1, 0, || 0)?;
            }
            write!(out, "\n]")?;
        }
        write!(out, "],")?;
        self.finish_with_facets(out, Id { dimension: axes, index: 0 })?;
        Ok(writeln!(out)?)
    }

    fn finish_with_facets(&self, out: &mut dyn Write, of: Id) -> Result<()> {
        write!(out, r#""facets":["#)?;
        for (place, link) in self.graph.facets(of).iter().enumerate() {
            let facet = Id { dimension: of.dimension - 1, index: link.index() };
            let (index, axis) =
                (facet.index, (self.graph.axes(of) ^ self.graph.axes(facet)).trailing_zeros());
            let outward = if link.direction() == Direction::Forward { 1 } else { -1 };
            write!(
                out,
                r#"{}{{"index":{index},"axis":{axis},"outward":{outward}}}"#,
                comma(place)
            )?;
        }
        Ok(write!(out, "]}}")?)
    }
}

impl Each<Boundary> {
    /// Writes an object whose `labels` each have their [elements](Boundary::write_elements_to).
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write_elements_to(&self, mut out: impl Write) -> Result<()> {
        write!(out, r#"{{"labels":["#)?;
        for (place, row) in self.labels.iter().enumerate() {
            let label = to_json(&row.label);
            let start = [comma(place), &label[..label.len() - 1], ","].concat();
            row.result.write_elements(&mut out, &start)?;
        }
        Ok(writeln!(out, "]}}")?)
    }
}

/// What stands before the entry at `place` of a JSON list.
fn comma(place: usize) -> &'static str {
    if place == 0 { "" } else { "," }
}

impl fmt::Debug for Boundary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Boundary").field("elements", &self.elements).finish_non_exhaustive()
    }
}
