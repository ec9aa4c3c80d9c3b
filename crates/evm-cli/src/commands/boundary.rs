//! `ndevm boundary`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use clap::builder::{PathBufValueParser, TypedValueParser};
use evm_core::{AnyEvm, Coord, Evm};
use evm_topo::{Direction, Facet, Topology};
use serde_json::{Value, json};

use crate::arguments::{SelectArgs, WriteArgs, parse_axis};
use crate::dispatch::{Shift, to_evm, typed};
use crate::output::{self, Outputs};
use crate::report::comma;
use crate::session::Session;
use crate::{Result, coordinates, progress};

#[derive(Args)]
#[command(after_help = "Elements are counted from vertices upward.

Examples:
  ndevm boundary model.vox
  ndevm boundary boxes.csv --order 0,1,2 -o elements.json")]
pub struct Boundary {
    /// The solid
    file: PathBuf,
    /// Find only the facets across the first axis, their facets across the second, and so on
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', action = clap::ArgAction::Set)]
    #[arg(value_parser = parse_axis)]
    order: Option<Vec<usize>>,
    /// Write the elements and their incidence
    #[arg(short, long, value_name = "OUT.json")]
    #[arg(value_parser = PathBufValueParser::new().try_map(json_only))]
    output: Option<PathBuf>,
    #[command(flatten)]
    select: SelectArgs,
}

fn json_only(path: PathBuf) -> Result<PathBuf> {
    match path.extension() {
        Some(extension) if extension.eq_ignore_ascii_case("json") => Ok(path),
        _ => Err("elements are written as .json; `convert` writes meshes and polygons".into()),
    }
}

impl Boundary {
    pub fn run(self, session: &Session) -> Result<()> {
        output::check(&self.output)?;
        let model = session.read(&self.file, &self.select)?;
        let (solid, order) = (model.solid(), self.order.as_deref());
        let elements: Result<_> = progress::during("finding the boundary", |_| {
            typed!(solid, |T, N| extract::<T, N>(solid, order))
        });
        let elements = elements?;
        if let Some(path) = &self.output {
            Outputs::new(session, &WriteArgs::default())
                .with(path, &|file, _| {
                    write(file, &*elements, order, Shift::of(solid))?;
                    Ok(Vec::new())
                })?
                .commit()?;
        }
        session.print(&json!({"elements": elements.sizes()}))
    }
}

fn extract<T: Coord, const N: usize>(
    solid: &AnyEvm,
    order: Option<&[usize]>,
) -> Result<Box<dyn Elements>> {
    let solid: Evm<T, N> = to_evm(solid)?;
    let Some(order) = order else { return Ok(Box::new(solid.boundary())) };
    let order = order.try_into().map_err(|_| bad_order(&"each axis must stand once", N))?;
    Ok(Box::new(solid.boundary_along(order).map_err(|error| bad_order(&error, N))?))
}

fn bad_order(cause: &dyn std::fmt::Display, axes: usize) -> String {
    let natural: Vec<_> = (0..axes).map(|axis| axis.to_string()).collect();
    format!("--order: {cause}; the natural order is {}", natural.join(","))
}

/// A facet's index, the axis that it lies across and the way out along that axis.
type Side = (usize, usize, Direction);

/// An element above the vertices.
#[derive(Default)]
struct Cell {
    axes: Vec<usize>,
    vertices: Vec<usize>,
    sides: Vec<Side>,
}

/// A boundary without its types, so that writing it is compiled once.
trait Elements {
    fn sizes(&self) -> Vec<usize>;
    fn point(&self, index: usize) -> Value;
    fn cell(&self, dimension: usize, index: usize) -> Cell;
    fn sides(&self) -> Vec<Side>;
}

impl<T: Coord, const N: usize> Elements for evm_topo::Boundary<T, N> {
    fn sizes(&self) -> Vec<usize> {
        self.counts().to_vec()
    }

    fn point(&self, index: usize) -> Value {
        let point = self.element(0, index).and_then(|vertex| vertex.vertices().next());
        point.map(|point| coordinates::point(&point)).into()
    }

    fn cell(&self, dimension: usize, index: usize) -> Cell {
        self.element(dimension, index).map_or_else(Cell::default, |element| Cell {
            axes: gather(&mut element.axes()),
            vertices: gather(&mut element.vertex_indices()),
            sides: gather(&mut element.facets().map(side)),
        })
    }

    fn sides(&self) -> Vec<Side> {
        gather(&mut self.facets().map(side))
    }
}

fn gather<Item>(items: &mut dyn Iterator<Item = Item>) -> Vec<Item> {
    items.collect()
}

fn side<T: Coord, const N: usize>(facet: Facet<T, N>) -> Side {
    (facet.element().index(), facet.axis(), facet.direction())
}

/// One element a line.
fn write(
    out: &mut dyn Write,
    elements: &dyn Elements,
    order: Option<&[usize]>,
    shift: Shift,
) -> io::Result<()> {
    let sizes = elements.sizes();
    let (dimension, order, counts) = (sizes.len(), json!(order), json!(sizes));
    write!(
        out,
        r#"{{"dimension":{dimension},"order":{order},"elements":{counts},"by_dimension":["#
    )?;
    for (dimension, &size) in sizes.iter().enumerate() {
        write!(out, "{}[", comma(dimension))?;
        for index in 0..size {
            writeln!(out, "{}", comma(index))?;
            if dimension == 0 {
                write!(out, r#"{{"point":{}}}"#, shift.restore_numbers(elements.point(index)))?;
            } else {
                let Cell { axes, vertices, sides } = elements.cell(dimension, index);
                write!(out, r#"{{"axes":{axes:?},"vertices":{vertices:?},"#)?;
                finish_with_facets(out, &sides)?;
            }
        }
        write!(out, "\n]")?;
    }
    write!(out, "],")?;
    finish_with_facets(out, &elements.sides())?;
    writeln!(out)
}

fn finish_with_facets(out: &mut dyn Write, sides: &[Side]) -> io::Result<()> {
    write!(out, r#""facets":["#)?;
    for (place, &(index, axis, direction)) in sides.iter().enumerate() {
        let outward = if direction == Direction::Forward { 1 } else { -1 };
        write!(out, r#"{}{{"index":{index},"axis":{axis},"outward":{outward}}}"#, comma(place))?;
    }
    write!(out, "]}}")
}
