//! Pictures of 3D solids, and of the sections of 4D ones.

use std::array::from_fn;
use std::ops::Range;

use evm_core::internal::{paced, solid_of};

use super::camera::{Camera, Vector};
use super::depth::DepthBuffer;
use super::drawing::{Body, Drawing};
use super::faces::FrontFaces;
use super::ink::{bounds, widened};
use super::marks::{self, Sight};
use super::options::RenderOptions;
use super::panel::Panel;
use super::sheet::Sheet;
use super::subject::{Drawn, Subject};
use crate::base::work::{Held, every};
use crate::base::{Grid, Model, Result};

const DEFAULT_SECTIONS: usize = 5;
/// A picture of more pixels takes four samples in each instead of nine, to save memory.
const FINE_UP_TO: usize = 1 << 22;

pub(super) fn view(model: &Model, options: &RenderOptions) -> Result<Drawing> {
    let subject = Subject::<3>::new(model, options);
    let camera = Camera::for_space(model.grid(), [0, 1, 2], &subject.rulers, options);
    row(&[subject], Vec::new(), &camera, [0, 1, 2], options)
}

pub(super) fn sections(model: &Model, options: &RenderOptions) -> Result<Drawing> {
    let subject = Subject::<4>::new(model, options);
    let across = axis_outside_space(model.grid());
    let axes = from_fn(|axis| axis + usize::from(axis >= across));
    let (ruler, rulers) = (subject.rulers[across], axes.map(|axis| subject.rulers[axis]));
    let (mut sections, mut labels) = (Vec::new(), Vec::new());
    for range in ranges(&subject.whole, across, options.sections.unwrap_or(DEFAULT_SECTIONS))? {
        let cut = |shape: &Drawn<4>| shape.section_at::<3>(across, range.start);
        let parts = subject.parts.iter().map(|(color, part)| Ok((*color, cut(part)?)));
        let parts = parts.collect::<Result<_>>()?;
        sections.push(Subject { whole: cut(&subject.whole)?, parts, rulers });
        labels.push(format!(
            "axis {across}, {} to {}",
            ruler.spell(range.start),
            ruler.spell(range.end)
        ));
    }
    row(&sections, labels, &Camera::for_space(model.grid(), axes, &rulers, options), axes, options)
}

/// The last axis along which the affine stands still, or else the last of all.
fn axis_outside_space(grid: &Grid) -> usize {
    let still = |steps: &[Vector]| steps.iter().rposition(|step| *step == [0.0; 3]);
    grid.affine.as_ref().and_then(|affine| still(&affine.steps)).unwrap_or(3)
}

/// Up to `most` of the ranges over which the section stays the same, evenly from first to last.
fn ranges(shape: &Drawn<4>, axis: usize, most: usize) -> Result<Vec<Range<i128>>> {
    let couplets = solid_of(shape).used_ordinals(axis)?;
    let all = couplets.len() - 1;
    let shown = most.min(all);
    let picks = (0..shown).map(|index| index * (all - 1) / (shown - 1).max(1));
    Ok(picks.map(|pick| couplets[pick]..couplets[pick + 1]).collect())
}

fn row(
    subjects: &[Subject<3>],
    labels: Vec<String>,
    camera: &Camera<3>,
    axes: [usize; 3],
    options: &RenderOptions,
) -> Result<Drawing> {
    let mut seen = bounds([].into_iter());
    for subject in subjects {
        for (index, vertex) in subject.whole.vertices().enumerate() {
            every(1 << 12, index)?;
            seen = widened(seen, camera.place(subject.locate(vertex)));
        }
    }
    if options.axes && subjects.len() > 1 {
        // The corner of a small cell has no room for the arrows.
        seen[0][1] -= 0.15 * (seen[1][0] - seen[0][0]);
    }
    let sheet = Sheet::new(seen, subjects.len(), !labels.is_empty(), options);
    let (camera, size) = (sheet.aim(camera), sheet.size);
    let density = if size[0] * size[1] <= FINE_UP_TO { 3 } else { 2 };
    let (mut panels, mut strokes) = (Vec::new(), Vec::new());
    for (index, subject) in subjects.iter().enumerate() {
        let faces = FrontFaces::new(subject, &camera)?;
        let buffer = DepthBuffer::new(&faces, &camera, sheet.cell, density)?;
        let panel = Panel { corner: sheet.corner(index), camera, faces, buffer };
        let mut creases = Held::new();
        panel.faces.creases.iter().try_for_each(|&crease| panel.trace(crease, &mut creases))?;
        let mut covered = 0;
        for samples in paced(&panel.buffer.samples) {
            covered += samples?.iter().filter(|sample| sample.triangle != u32::MAX).count();
        }
        strokes.extend(marks::outlines(creases, (covered / density.pow(2)) as f64));
        strokes.extend(marks::marks(subject, &panel, sheet.cell, options)?);
        panels.push(panel);
        options.progress.report("drawing", panels.len() as u64, Some(subjects.len() as u64))?;
    }
    let middle = sheet.cell[0] as f64 / 2.0;
    let labels = labels.into_iter().enumerate().map(|(cell, text)| sheet.label(text, cell, middle));
    let drawing =
        Drawing { labels: labels.collect(), ..Drawing::new(size, Body::Shaded(panels), strokes) };
    Ok(drawing.with_axes(&camera, axes, &sheet, options))
}
