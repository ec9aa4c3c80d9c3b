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
mod seams;
mod slanted;
mod write;

use evm_bool::internal::is_subset;
use evm_core::CoordType;
use evm_core::internal::{any_of, par};

use self::hierarchy::Hierarchy;
use self::library::{CELL_TAG, LAYER_TAG, Library};
use crate::base::{Error, Grid, LayerSet, Model, Reading, Result, Selection, WarningKind};
use crate::formats::format::Format;
use crate::formats::polygons::union::Union;
use crate::stream::Source;

pub(crate) const FORMAT: Format = Format {
    name: "GDSII",
    extensions: &["gds", "gds2", "gdsii"],
    selectors: &["layer", "cell", "slanted", "step", "missing-cells"],
    recognise: record::recognise,
    read: Some(read),
    read_many: Some(read_many),
    write: Some(write::write),
    ..Format::NOTHING
};

fn read(source: Source, reading: &mut Reading) -> Result<Model> {
    let library = parse::library(source, reading.options.selection.chosen_layers())?;
    select(&library, reading)
}

fn read_many(source: Source, readings: &mut [Reading]) -> Result<Vec<Model>> {
    let each = readings.iter().map(|reading| Some(reading.options.selection.chosen_layers()?.0));
    let wanted = each.collect::<Option<Vec<_>>>().map(|each| LayerSet(each.concat()));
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
    if let Some((count, offset)) = library.pointless {
        let message =
            format!("elements without points are left out: {count}, the first at byte {offset}");
        reading.warn(WarningKind::Lossy, message);
    }
    let mut grid = Grid {
        spacing: Some(vec![library.micrometres; 2]),
        units: Some(vec!["um".to_owned(); 2]),
        ..Grid::default()
    };
    let (layers, options) = (Hierarchy::select(library, reading)?, reading.options);
    if let Some(first) = layers.first() {
        grid.tags.insert(LAYER_TAG.to_owned(), first.layer.to_string());
        grid.tags.insert(CELL_TAG.to_owned(), library.cells[first.top].name.clone());
    }
    let step = step_of(&options.selection, library.micrometres)?;
    let (mut union, mut doubtful) = (Union::new(options.limits.max_vertices()), Vec::new());
    for hierarchy in &layers {
        match slanted::add(hierarchy, &mut union, step, options)? {
            Some(found) if found.bounds.is_some() && options.selection.slanted.is_none() => {
                doubtful.push(found)
            }
            found => found.map_or(Ok(()), |found| found.tell(step, reading))?,
        }
        flatten::add(hierarchy, &mut union, options)?;
        warn_of_paths(hierarchy, reading);
    }
    let solid = union.finish()?;
    // Slanted shapes that lie well within others change nothing.
    for found in doubtful {
        let mut around = Union::new(options.limits.max_vertices());
        found.bounds.iter().flatten().try_for_each(|&bounds| around.add(bounds))?;
        if !is_subset(&around.finish()?, &solid)? {
            found.tell(step, reading)?;
        }
    }
    Model::new(any_of(solid, CoordType::I64), grid)
}

/// The size of stairs, in database units of so many `micrometres`.
fn step_of(selection: &Selection, micrometres: f64) -> Result<i64> {
    let Some(length) = selection.step_in_micrometres else {
        return Ok(selection.step.map_or(1, |step| step.get().into()));
    };
    let steps = (length / micrometres).min(u32::MAX.into());
    if steps >= 0.5 && (steps - steps.round()).abs() <= 1e-6 {
        return Ok(steps.round() as i64);
    }
    let [below, above] = [steps.floor(), steps.ceil()].map(|steps| (steps * micrometres) as f32);
    Err(Error::selection(format!(
        "a step of {length}um is no whole number of database units; the nearest are {below}um and {above}um"
    )))
}

/// The layer that a grid was read from.
pub(crate) fn layer_of(grid: &Grid) -> Option<&String> {
    grid.tags.get(LAYER_TAG)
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
