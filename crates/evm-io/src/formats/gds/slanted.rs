//! The shapes that may not be axis-aligned once placed: those drawn slanted, and all below a
//! reference that is not exact. Each is judged where it lands in the top cell.

use evm_core::internal::{Hold, checkpoint};

use super::hierarchy::Hierarchy;
use super::outline::Figure;
use super::placement::Placement;
use super::seams;
use crate::base::{Error, Hint, ReadOptions, Reading, Result, Slanted, WarningKind, limits};
use crate::formats::polygons::fill::{Point, cost, fill};
use crate::formats::polygons::union::{Rectangle, Union};

/// Shapes that are judged one by one only to be counted in an error.
const MOST_COUNTED: u64 = 1 << 18;

/// With so few slanted shapes on a layer, they are kept to see whether their union is aligned.
const MOST_KEPT: u64 = 1 << 14;

/// The slanted shapes of a layer, once they have been treated as the selection says.
pub(super) struct Found {
    words: String,
    /// A rectangle around each, if they are few.
    pub(super) bounds: Option<Vec<Rectangle>>,
}

impl Found {
    /// The error, or the warning if the selection says what becomes of them.
    pub(super) fn tell(&self, step: i64, reading: &mut Reading) -> Result<()> {
        let fate = match reading.options.selection.slanted {
            Some(Slanted::Skip) => "left out".to_owned(),
            Some(Slanted::Steps) => format!("replaced by staircases of step {step}"),
            None => return Err(Error::unsupported(&self.words).with_hint(Hint::AllowSlanted)),
        };
        reading.warn(WarningKind::Lossy, format!("{}: {fate}", self.words));
        Ok(())
    }
}

/// Adds what turns out to be aligned, and the stairs of size `step` if they are asked for.
pub(super) fn add(
    hierarchy: &Hierarchy,
    union: &mut Union,
    step: i64,
    options: &ReadOptions,
) -> Result<Option<Found>> {
    let top = &hierarchy.summaries[hierarchy.top];
    let most = if top.has_inexact_reference { top.shapes } else { top.slanted };
    let kept = (most <= MOST_KEPT).then(Vec::new);
    let mut walk = Walk {
        hierarchy,
        union,
        options,
        step,
        judged: 0,
        slanted: 0,
        first: None,
        work: 0,
        kept,
        hold: Hold::default(),
        bytes: 0,
    };
    walk.run()?;
    let bounds = walk.kept.take().map(|kept| walk.settle(&kept)).transpose()?;
    let Some((cell, [x, y])) = walk.first else { return Ok(None) };
    let words = format!(
        "layer {} has {}{} {} slanted or off the grid, the first at ({}, {}) from the cell `{}`",
        hierarchy.layer,
        if walk.has_seen_enough() { "at least " } else { "" },
        walk.slanted,
        if walk.slanted == 1 { "shape that is" } else { "shapes that are" },
        x.round() as i64,
        y.round() as i64,
        hierarchy.library.cells[cell].name,
    );
    Ok(Some(Found { words, bounds }))
}

struct Walk<'a> {
    hierarchy: &'a Hierarchy<'a>,
    union: &'a mut Union,
    options: &'a ReadOptions,
    step: i64,
    judged: u64,
    slanted: u64,
    /// The cell that draws the first slanted shape, and a point of it in the top cell.
    first: Option<(usize, Point)>,
    work: u128,
    /// The slanted shapes as they are placed, if they wait to be judged together.
    kept: Option<Vec<(Figure, Instance)>>,
    bytes: usize,
    hold: Hold,
}

#[derive(Clone, Copy)]
struct Instance {
    cell: usize,
    placement: Placement<f64>,
    /// Whether all references above are exact, so that `flatten` takes the aligned shapes.
    is_exact: bool,
}

impl Walk<'_> {
    fn run(&mut self) -> Result<()> {
        let hierarchy = self.hierarchy;
        let children = |parent: Instance| {
            hierarchy.references(parent.cell).flat_map(move |reference| {
                let (cell, is_exact) = (reference.cell, parent.is_exact && reference.is_exact());
                let below = &hierarchy.summaries[cell];
                let is_plain = is_exact && below.slanted == 0 && !below.has_inexact_reference;
                (!is_plain).then(|| reference.placements()).into_iter().flatten().map(
                    move |inner| Instance {
                        cell,
                        placement: parent.placement.after(&inner),
                        is_exact,
                    },
                )
            })
        };
        let top =
            Instance { cell: hierarchy.top, placement: Placement::identity(), is_exact: true };
        self.judge_shapes(top)?;
        let mut trail = vec![children(top)];
        while let Some(siblings) = trail.last_mut().filter(|_| !self.has_seen_enough()) {
            checkpoint()?;
            let Some(instance) = siblings.next() else {
                trail.pop();
                continue;
            };
            if hierarchy.shapes(instance.cell).is_none_or(|shapes| shapes.len() == 0) {
                self.spend(1)?;
            }
            let below = &hierarchy.summaries[instance.cell];
            let only_counts = self.first.is_some() && !self.makes_stairs();
            if only_counts && instance.is_exact && !below.has_inexact_reference {
                self.slanted += below.slanted;
            } else {
                self.judge_shapes(instance)?;
                trail.push(children(instance));
            }
        }
        Ok(())
    }

    fn has_seen_enough(&self) -> bool {
        self.options.selection.slanted.is_none()
            && self.first.is_some()
            && self.judged > MOST_COUNTED
    }

    fn makes_stairs(&self) -> bool {
        self.options.selection.slanted == Some(Slanted::Steps)
    }

    fn judge_shapes(&mut self, instance: Instance) -> Result<()> {
        let Some(shapes) = self.hierarchy.shapes(instance.cell) else { return Ok(()) };
        shapes.slanted.iter().try_for_each(|outline| self.judge(outline, instance))?;
        if !instance.is_exact {
            shapes.aligned.iter().try_for_each(|outline| self.judge(outline, instance))?;
            for &rectangle in &shapes.rectangles {
                self.judge(&Figure::of_rectangle(rectangle), instance)?;
            }
        }
        Ok(())
    }

    fn judge(&mut self, drawn: &Figure, instance: Instance) -> Result<()> {
        checkpoint()?;
        self.judged += 1;
        if self.judged.is_multiple_of(1 << 16) {
            let total = self.hierarchy.summaries[self.hierarchy.top].shapes;
            self.options.progress.report("flattening", self.judged, Some(total))?;
        }
        self.spend(drawn.0.iter().map(|ring| ring.len() as u64 / 4).sum())?;
        let outline = drawn.map(|point| instance.placement.apply(point));
        if let Some(kept) = self.kept.as_mut().filter(|_| !outline.is_aligned()) {
            self.bytes += size_of::<Point>() * outline.points().count() + 4 * size_of::<Instance>();
            kept.push((outline, instance));
            return Ok(self.hold.grow_to(self.bytes)?);
        }
        self.place(&outline, instance)
    }

    /// Adds the `kept` shapes that are aligned together, and gives the bounds of the others.
    fn settle(&mut self, kept: &[(Figure, Instance)]) -> Result<Vec<Rectangle>> {
        let figures: Vec<_> = kept.iter().map(|(figure, _)| figure).collect();
        let is_filled = seams::fill_aligned(&figures, &mut |part| self.union.add(part))?;
        let left = kept.iter().zip(is_filled).filter(|(_, is_filled)| !is_filled);
        left.map(|((figure, instance), _)| self.place(figure, *instance).map(|()| figure.bounds()))
            .collect()
    }

    fn place(&mut self, outline: &Figure, instance: Instance) -> Result<()> {
        let flaw = outline.flaw();
        if let Some(point) = flaw {
            self.slanted += 1;
            self.first.get_or_insert((instance.cell, point));
            if !self.makes_stairs() {
                return Ok(());
            }
        }
        // The shapes of a turned cell become whole squares, so that no crack opens where the corner
        // of one meets the side of another.
        let is_turned = flaw.is_some() && instance.placement.is_oblique();
        let (unit, step) = if is_turned { (self.step, 1) } else { (1, self.step) };
        for ring in outline.map(|point| point.map(|x| x / unit as f64)).0 {
            self.spend(cost(&ring, step)).map_err(|error| error.with_hint(Hint::RaiseStep))?;
            fill(&ring, step, &mut |part| self.union.add(part.map(|at| at.map(|x| x * unit))))?;
        }
        Ok(())
    }

    /// Counts work that takes as long as this many rectangles against the limit on shapes.
    fn spend(&mut self, rectangles: u64) -> Result<()> {
        self.work += u128::from(rectangles);
        limits::check("shapes", self.work, self.options.limits.shapes)
    }
}
