//! The shapes that may not be axis-aligned once placed: those drawn slanted, and all below a
//! reference that is not exact. Each is judged where it lands in the top cell.

use evm_core::internal::checkpoint;

use super::hierarchy::Hierarchy;
use super::outline::Figure;
use super::placement::Placement;
use crate::base::{Error, Hint, ReadOptions, Reading, Result, Slanted, WarningKind, limits};
use crate::formats::polygons::fill::{Point, cost, fill};
use crate::formats::polygons::union::Union;

/// Shapes that are judged one by one only to be counted in an error.
const MOST_COUNTED: u64 = 1 << 18;

/// Adds what turns out to be aligned, and treats the rest as the selection says.
pub(super) fn add(hierarchy: &Hierarchy, union: &mut Union, reading: &mut Reading) -> Result<()> {
    let options = reading.options;
    let step = options.selection.step.map_or(1, |step| step.get().into());
    let mut walk =
        Walk { hierarchy, union, options, step, judged: 0, slanted: 0, first: None, work: 0 };
    walk.run()?;
    let Some((cell, [x, y])) = walk.first else { return Ok(()) };
    let found = format!(
        "layer {} has {}{} {} slanted or off the grid, the first at ({}, {}) from the cell `{}`",
        hierarchy.layer,
        if walk.has_seen_enough() { "at least " } else { "" },
        walk.slanted,
        if walk.slanted == 1 { "shape that is" } else { "shapes that are" },
        x.round() as i64,
        y.round() as i64,
        hierarchy.library.cells[cell].name,
    );
    let fate = match options.selection.slanted {
        Some(Slanted::Skip) => "left out".to_owned(),
        Some(Slanted::Steps) => format!("replaced by staircases of step {step}"),
        None => {
            return Err(Error::unsupported(found).with_hint(Hint::AllowSlanted));
        }
    };
    reading.warn(WarningKind::Lossy, format!("{found}: {fate}"));
    Ok(())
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
