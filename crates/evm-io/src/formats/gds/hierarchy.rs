//! Chooses the cell and the layer, and checks all that lies below before any of it is flattened.

use std::collections::BTreeSet;

use evm_core::internal::{Hold, bytes_of, checkpoint};

use super::library::{Library, Shapes};
use super::placement::Reference;
use crate::base::{
    Error, Hint, Layer, LayerSet, Limits, Place, Reading, Result, WarningKind, limits, list,
};

/// KLayout notes the origin of library cells in a cell of this name, which is no part of the layout.
const CONTEXT_CELL: &str = "$$$CONTEXT_INFO$$$";

/// Up to here, `f64` holds the sums and products of placements exactly.
const MOST_REACH: f64 = (1u64 << 52) as f64;

/// One layer of one cell, with the cells below it.
pub(super) struct Hierarchy<'a> {
    pub(super) library: &'a Library,
    pub(super) top: usize,
    pub(super) layer: Layer,
    /// The cells below the top, and the top, each after all that it refers to.
    pub(super) order: Vec<usize>,
    /// By the index of the cell.
    pub(super) summaries: Vec<Contents>,
    _hold: Hold,
}

/// What a cell holds on the layer, once flattened.
#[derive(Clone, Copy, Default)]
pub(super) struct Contents {
    pub(super) shapes: u64,
    /// Shapes that are slanted in their own cell.
    pub(super) slanted: u64,
    pub(super) odd_paths: u64,
    pub(super) stubs: u64,
    pub(super) has_inexact_reference: bool,
    /// Whether something must not be magnified, and whether something must not be turned.
    is_absolute: [bool; 2],
    depth: u64,
    reach: f64,
}

impl<'a> Hierarchy<'a> {
    /// One for each layer that `reading` selects. If they cover nothing, it gets a warning.
    pub(super) fn select(library: &'a Library, reading: &mut Reading) -> Result<Vec<Self>> {
        let options = reading.options;
        let Some(top) = choose_cell(library, options.selection.cell.as_deref())? else {
            reading.warn(WarningKind::NothingSelected, "the library has no cells");
            return Ok(Vec::new());
        };
        let (order, name) = (children_first(library, [top])?, &library.cells[top].name);
        check_defined(library, &order, reading)?;
        let layers: BTreeSet<Layer> =
            order.iter().flat_map(|&cell| library.cells[cell].layers.keys().copied()).collect();
        let choices: Vec<_> = layers.iter().map(Layer::to_string).collect();
        let chosen = options.selection.chosen_layers();
        if chosen.is_none() && layers.len() > 1 {
            let cause =
                format!("the cell `{name}` has {} layers: {}", layers.len(), list(&choices));
            return Err(Error::selection(cause).with_hint(Hint::Select { key: "layer", choices }));
        }
        let mut wanted = layers.clone();
        wanted.retain(|&layer| chosen.as_ref().is_none_or(|chosen| chosen.contains(layer)));
        wanted.extend(options.selection.layer.filter(|_| wanted.is_empty()));
        let of_layer = |layer| Self::new(library, top, layer, order.clone(), &options.limits);
        let all = wanted.into_iter().map(of_layer).collect::<Result<Vec<_>>>()?;
        let filled = || all.iter().filter(|one| one.summaries[top].shapes > 0);
        limits::check(
            "shapes",
            filled().map(|one| u128::from(one.summaries[top].shapes)).sum(),
            options.limits.shapes,
        )?;
        let entries =
            chosen.iter().flat_map(|chosen| &chosen.0).map(|&entry| LayerSet(vec![entry]));
        let empty = entries.filter(|entry| !filled().any(|one| entry.contains(one.layer)));
        let empty: Vec<_> = empty.map(|entry| entry.to_string()).collect();
        if !empty.is_empty() {
            let message = format!("the cell `{name}` covers nothing on layer {}", empty.join(", "));
            let hint = Hint::Available { key: "layer", choices };
            reading.warn_with(WarningKind::NothingSelected, message, hint);
        } else if filled().next().is_none() {
            reading.warn(WarningKind::NothingSelected, format!("the cell `{name}` has no shapes"));
        }
        Ok(all)
    }

    fn new(
        library: &'a Library,
        top: usize,
        layer: Layer,
        order: Vec<usize>,
        limits: &Limits,
    ) -> Result<Self> {
        let summaries = vec![Contents::default(); library.cells.len()];
        let _hold = Hold::taken(|| bytes_of(&summaries) + bytes_of(&order));
        let mut hierarchy = Self { library, top, layer, order, summaries, _hold };
        for index in 0..hierarchy.order.len() {
            checkpoint()?;
            let cell = hierarchy.order[index];
            hierarchy.summaries[cell] = hierarchy.summarise(cell, limits)?;
        }
        Ok(hierarchy)
    }

    pub(super) fn shapes(&self, cell: usize) -> Option<&'a Shapes> {
        self.library.cells[cell].layers.get(&self.layer)
    }

    /// The references of `cell` that bring shapes.
    pub(super) fn references(&self, cell: usize) -> impl Iterator<Item = &'a Reference> {
        let all = self.library.cells[cell].references.iter();
        all.filter(|reference| self.summaries[reference.cell].shapes > 0)
    }

    fn summarise(&self, cell: usize, limits: &Limits) -> Result<Contents> {
        let mut sum = self.shapes(cell).map_or_else(Contents::default, |shapes| Contents {
            shapes: shapes.len() as u64,
            slanted: shapes.slanted.len() as u64,
            odd_paths: shapes.odd_paths,
            stubs: shapes.stubs,
            is_absolute: [shapes.has_absolute_width, false],
            reach: shapes.reach(),
            ..Contents::default()
        });
        for reference in self.references(cell) {
            self.add_reference(&mut sum, reference, limits)
                .map_err(|error| error.at(Place::Byte(reference.offset_in_file)))?;
        }
        limits::check("shapes", sum.shapes.into(), limits.shapes)?;
        Ok(sum)
    }

    fn add_reference(
        &self,
        sum: &mut Contents,
        reference: &Reference,
        limits: &Limits,
    ) -> Result<()> {
        let (below, count) = (self.summaries[reference.cell], reference.count());
        let name = &self.library.cells[reference.cell].name;
        let shapes = u128::from(sum.shapes) + u128::from(below.shapes) * u128::from(count);
        limits::check("shapes", shapes, limits.shapes)?;
        sum.shapes = shapes as u64;
        sum.slanted += below.slanted * count;
        sum.odd_paths += below.odd_paths * count;
        sum.stubs += below.stubs * count;
        sum.has_inexact_reference |= below.has_inexact_reference || !reference.is_exact();
        sum.depth = sum.depth.max(below.depth + 1);
        limits::check("depth", sum.depth.into(), limits.depth)?;

        let reach = reference.reach() + reference.magnification * below.reach.max(1.0);
        sum.reach = sum.reach.max(reach);
        if sum.reach > MOST_REACH {
            return Err(Error::unsupported(format!("the cell `{name}` is magnified beyond 2^52")));
        }

        let changes =
            [reference.magnification != 1.0, reference.degrees != 0.0 || reference.is_mirrored];
        let words = [("magnification or width", "magnified"), ("angle", "turned or mirrored")];
        for (index, (what, how)) in words.into_iter().enumerate() {
            if below.is_absolute[index] && changes[index] {
                return Err(Error::unsupported(format!(
                    "the cell `{name}` is {how} but holds an absolute {what}, which tools read \
                     in different ways"
                )));
            }
            sum.is_absolute[index] |= below.is_absolute[index] || reference.is_absolute[index];
        }
        Ok(())
    }
}

fn choose_cell(library: &Library, name: Option<&str>) -> Result<Option<usize>> {
    let cells = &library.cells;
    let named = cells.iter().position(|cell| cell.is_defined && Some(&*cell.name) == name);
    if named.is_some() {
        return Ok(named);
    }
    let drawn =
        || (0..cells.len()).filter(|&i| cells[i].is_defined && cells[i].name != CONTEXT_CELL);
    // The cells of a cycle have no top cell, so they would go unseen.
    children_first(library, drawn())?;
    let mut is_placed = vec![false; cells.len()];
    for reference in drawn().flat_map(|cell| &cells[cell].references) {
        is_placed[reference.cell] = true;
    }
    let tops: Vec<usize> = drawn().filter(|&cell| !is_placed[cell]).collect();
    let mut choices: Vec<_> = tops.iter().map(|&cell| cells[cell].name.clone()).collect();
    choices.sort_unstable();
    match name {
        Some(name) => Err(Error::selection(format!("no cell is named `{name}`"))
            .with_hint(Hint::Available { key: "cell", choices })),
        None if tops.len() > 1 => {
            let cause = format!("the library has {} top cells: {}", tops.len(), list(&choices));
            Err(Error::selection(cause).with_hint(Hint::Select { key: "cell", choices }))
        }
        None => Ok(tops.first().copied()),
    }
}

/// The `roots` and all below them, each after those that it refers to.
fn children_first(library: &Library, roots: impl IntoIterator<Item = usize>) -> Result<Vec<usize>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Due,
        Open,
        Done,
    }
    let cells = &library.cells;
    let (mut visits, mut order) = (vec![Visit::Due; cells.len()], Vec::new());
    for root in roots {
        let mut trail = Vec::new();
        if visits[root] == Visit::Due {
            trail.push((root, cells[root].references.iter()));
        }
        while let Some((cell, references)) = trail.last_mut() {
            visits[*cell] = Visit::Open;
            match references.find(|reference| visits[reference.cell] != Visit::Done) {
                None => {
                    visits[*cell] = Visit::Done;
                    order.push(*cell);
                    trail.pop();
                }
                Some(next) if visits[next.cell] == Visit::Due => {
                    trail.push((next.cell, cells[next.cell].references.iter()));
                }
                Some(back) => {
                    let cycle =
                        trail.iter().map(|step| step.0).skip_while(|&cell| cell != back.cell);
                    let names: Vec<_> = cycle.chain([back.cell]).map(|i| &*cells[i].name).collect();
                    let cause = format!("the references form a cycle: {}", names.join(" > "));
                    return Err(Error::malformed(cause).at(Place::Byte(back.offset_in_file)));
                }
            }
        }
    }
    Ok(order)
}

fn check_defined(library: &Library, order: &[usize], reading: &mut Reading) -> Result<()> {
    if reading.options.selection.skip_missing_cells == Some(true) {
        let missing =
            order.iter().map(|&cell| &library.cells[cell]).filter(|cell| !cell.is_defined);
        let names: Vec<_> = missing.map(|cell| cell.name.clone()).collect();
        if !names.is_empty() {
            let message = format!("cells that the file lacks are left out: {}", list(&names));
            reading.warn(WarningKind::Lossy, message);
        }
        return Ok(());
    }
    for parent in order.iter().map(|&cell| &library.cells[cell]) {
        for reference in &parent.references {
            let child = &library.cells[reference.cell];
            if !child.is_defined {
                let cause = format!(
                    "the cell `{}` refers to `{}`, which is missing from the file",
                    parent.name, child.name
                );
                let error = Error::malformed(cause).with_hint(Hint::SkipMissingCells);
                return Err(error.at(Place::Byte(reference.offset_in_file)));
            }
        }
    }
    Ok(())
}
