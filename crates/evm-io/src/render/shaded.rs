//! Pictures of 3D solids, and of the sections of 4D ones.

use std::array::from_fn;
use std::ops::Range;

use evm_core::internal::{solid_of, sort};

use super::camera::{Camera, Vector};
use super::depth::DepthBuffer;
use super::drawing::{Body, Drawing};
use super::faces::FrontFaces;
use super::ink::{bounds, widened};
use super::marks::{self, Sight};
use super::options::RenderOptions;
use super::panel::Panel;
use super::scene::Scene;
use super::sheet::Sheet;
use super::subject::{Drawn, Subject};
use crate::base::work::{Held, every};
use crate::base::{Grid, Result};

const DEFAULT_SECTIONS: usize = 5;
/// A picture of more pixels takes four samples in each instead of nine, to save memory.
const FINE_UP_TO: usize = 1 << 22;

pub(super) fn view(scene: &Scene, options: &RenderOptions) -> Result<Drawing> {
    let subject = Subject::<3>::new(scene, options);
    let camera = Camera::for_space(scene.grid, [0, 1, 2], &subject.rulers, options);
    row(scene, vec![subject], Vec::new(), &camera, [0, 1, 2], options)
}

pub(super) fn sections(scene: &Scene, options: &RenderOptions) -> Result<Drawing> {
    let subject = Subject::<4>::new(scene, options);
    let across = axis_outside_space(scene.grid);
    let axes = from_fn(|axis| axis + usize::from(axis >= across));
    let (ruler, rulers) = (subject.rulers[across], axes.map(|axis| subject.rulers[axis]));
    let (mut sections, mut labels) = (Vec::new(), Vec::new());
    let most = options.sections.unwrap_or(DEFAULT_SECTIONS);
    for range in ranges(&subject.solids, scene.differences, across, most)? {
        sections.push(subject.map(rulers, |shape| shape.section_at(across, range.start))?);
        labels.push(format!(
            "axis {across}, {} to {}",
            ruler.spell(range.start),
            ruler.spell(range.end)
        ));
    }
    let camera = Camera::for_space(scene.grid, axes, &rulers, options);
    row(scene, sections, labels, &camera, axes, options)
}

/// The last axis along which the affine stands still, or else the last of all.
fn axis_outside_space(grid: &Grid) -> usize {
    let still = |steps: &[Vector]| steps.iter().rposition(|step| *step == [0.0; 3]);
    grid.affine.as_ref().and_then(|affine| still(&affine.steps)).unwrap_or(3)
}

/// Up to `most` of the ranges over which all sections stay the same, evenly from first to last.
/// If the first solids are `differences` and have cells, only ranges that hold some count.
fn ranges(
    solids: &[Drawn<4>],
    differences: usize,
    axis: usize,
    most: usize,
) -> Result<Vec<Range<i128>>> {
    let mut couplets = Vec::new();
    for solid in solids.iter().filter(|solid| !solid.is_empty()) {
        couplets.extend(solid_of(solid).used_ordinals(axis)?);
    }
    let couplets = sort::set_of_runs(couplets)?;
    // The furthest couplet that a box from each couplet reaches.
    let mut reaches = vec![0; couplets.len()];
    for (index, block) in solids[..differences].iter().flat_map(Drawn::boxes).enumerate() {
        every(1 << 12, index)?;
        let [from, to] =
            [block.min(), block.max()].map(|end| couplets.partition_point(|&at| at < end[axis]));
        reaches[from] = reaches[from].max(to);
    }
    let (is_any, mut reach) = (reaches.iter().any(|&to| to > 0), 0);
    let counts = |&start: &usize| {
        reach = reaches[start].max(reach);
        start < reach || !is_any
    };
    let starts: Vec<_> = (0..couplets.len() - 1).filter(counts).collect();
    let shown = most.min(starts.len());
    let picks = (0..shown).map(|index| starts[index * (starts.len() - 1) / (shown - 1).max(1)]);
    Ok(picks.map(|pick| couplets[pick]..couplets[pick + 1]).collect())
}

fn row(
    scene: &Scene,
    mut subjects: Vec<Subject<3>>,
    mut labels: Vec<String>,
    camera: &Camera<3>,
    axes: [usize; 3],
    options: &RenderOptions,
) -> Result<Drawing> {
    let mut seen = bounds([].into_iter());
    for subject in &subjects {
        for (index, vertex) in subject.solids.iter().flat_map(Drawn::vertices).enumerate() {
            every(1 << 12, index)?;
            seen = widened(seen, camera.place(subject.locate(vertex)));
        }
    }
    // What two solids share may hide where they differ, so each view is repeated without it.
    let (differences, common) = scene.solids.split_at(scene.differences);
    let mut rows = 1;
    if [differences, common].iter().all(|solids| solids.iter().any(|solid| !solid.is_empty())) {
        rows = subjects.len().min(2);
        let alone: Vec<_> = subjects.iter().map(|all| all.first(scene.differences)).collect();
        subjects.extend(alone);
        labels = match labels.is_empty() {
            true => vec!["all".into(), "differences alone".into()],
            false => {
                let alone = labels.iter().map(|label| format!("differences, {label}"));
                labels.iter().cloned().chain(alone).collect()
            }
        };
    }
    if options.axes && subjects.len() > 1 {
        // The corner of a small cell has no room for the arrows.
        seen[0][1] -= 0.15 * (seen[1][0] - seen[0][0]);
    }
    let sheet =
        Sheet::new(seen, [subjects.len(), rows], !labels.is_empty(), &scene.legend, options);
    let (camera, size) = (sheet.aim(camera), sheet.size);
    let density = if size[0] * size[1] <= FINE_UP_TO { 3 } else { 2 };
    let (mut panels, mut strokes) = (Vec::new(), Vec::new());
    let mut shown = vec![0.0; scene.legend.len()];
    for (index, subject) in subjects.iter().enumerate() {
        let faces = FrontFaces::new(subject, &camera)?;
        let buffer = DepthBuffer::new(&faces, &camera, sheet.cell, density)?;
        let panel = Panel { corner: sheet.corner(index), camera, faces, buffer };
        let mut creases = Held::new();
        panel.faces.creases.iter().try_for_each(|&crease| panel.trace(crease, &mut creases))?;
        let samples = panel.samples_by_part()?;
        let pixels = |samples: usize| (samples / density.pow(2)) as f64;
        strokes.extend(marks::outlines(creases, pixels(samples.iter().sum())));
        let areas: Vec<_> = samples.into_iter().take(shown.len()).map(pixels).collect();
        shown.iter_mut().zip(&areas).for_each(|(sum, area)| *sum += area);
        strokes.extend(marks::wires(subject, &panel, &areas)?);
        strokes.extend(marks::marks(subject, &panel, sheet.cell, options)?);
        panels.push(panel);
        options.progress.report("drawing", panels.len() as u64, Some(subjects.len() as u64))?;
    }
    let middle = sheet.cell[0] as f64 / 2.0;
    let labels = labels.into_iter().enumerate().map(|(cell, text)| sheet.label(text, cell, middle));
    let mut labels: Vec<_> = labels.collect();
    let least = labels.iter().map(|label| label.height).fold(f64::MAX, f64::min);
    labels.iter_mut().for_each(|label| label.height = least);
    let drawing = Drawing { labels, ..Drawing::new(size, Body::Shaded(panels), strokes) };
    Ok(drawing.with_axes(&camera, axes, &sheet, options).with_legend(scene, shown, &sheet))
}
