//! GDSII stream files.
//!
//! Reading is one pass that keeps the wanted layers ([`parse`]). For each selection, [`hierarchy`]
//! then finds the cells, [`flatten`] merges what is exact, and [`slanted`] deals with the rest.

mod flatten;
mod hierarchy;
mod library;
mod outline;
mod parse;
mod placement;
mod record;
mod slanted;
mod write;

use evm_core::CoordType;
use evm_core::internal::{RawEvm, any_of, par};

use self::hierarchy::Hierarchy;
use self::library::{CELL_TAG, LAYER_TAG, Library};
use crate::base::{Grid, Model, Reading, Result, WarningKind};
use crate::formats::format::Format;
use crate::formats::polygons::union::Union;
use crate::stream::Source;

pub(crate) const FORMAT: Format = Format {
    name: "GDSII",
    extensions: &["gds", "gds2", "gdsii"],
    selectors: &["layer", "cell", "slanted", "step"],
    recognise: record::recognise,
    read: Some(read),
    read_many: Some(read_many),
    write: Some(write::write),
    ..Format::NOTHING
};

fn read(source: Source, reading: &mut Reading) -> Result<Model> {
    let library = parse::library(source, reading.options.selection.layer.map(|layer| vec![layer]))?;
    select(&library, reading)
}

fn read_many(source: Source, readings: &mut [Reading]) -> Result<Vec<Model>> {
    let wanted = readings.iter().map(|reading| reading.options.selection.layer).collect();
    let library = parse::library(source, wanted)?;
    par::map(readings.iter_mut().collect(), |reading| select(&library, reading))
        .into_iter()
        .collect()
}

fn select(library: &Library, reading: &mut Reading) -> Result<Model> {
    if let Some(offset) = library.trailing_data {
        let message = format!("the data from byte {offset} follows the library and is not read");
        reading.warn(WarningKind::Lossy, message);
    }
    let mut grid = Grid {
        spacing: Some(vec![library.micrometres; 2]),
        units: Some(vec!["um".to_owned(); 2]),
        ..Grid::default()
    };
    let mut solid = RawEvm::empty(2);
    if let Some(hierarchy) = Hierarchy::select(library, reading)? {
        grid.tags.insert(LAYER_TAG.to_owned(), hierarchy.layer.to_string());
        grid.tags.insert(CELL_TAG.to_owned(), library.cells[hierarchy.top].name.clone());
        let mut union = Union::new(reading.options.limits.max_vertices());
        slanted::add(&hierarchy, &mut union, reading)?;
        flatten::add(&hierarchy, &mut union, reading.options)?;
        solid = union.finish()?;
        warn_of_paths(&hierarchy, reading);
    }
    Model::new(any_of(solid, CoordType::I64), grid)
}

fn warn_of_paths(hierarchy: &Hierarchy, reading: &mut Reading) {
    let summary = &hierarchy.summaries[hierarchy.top];
    let odd = "paths of odd width were widened by one unit, to put their edges on the grid";
    let stubs = "paths that end within half their width of a bend, which tools draw in different \
                 ways, were read as their segments and outer corners";
    for (count, kind, what) in
        [(summary.odd_paths, WarningKind::Lossy, odd), (summary.stubs, WarningKind::Assumed, stubs)]
    {
        if count > 0 {
            reading.warn(kind, format!("{what}: {count} on layer {}", hierarchy.layer));
        }
    }
}
