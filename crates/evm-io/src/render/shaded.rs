//! Pictures of 3D solids, and of the sections of 4D ones.

use std::array::from_fn;
use std::ops::Range;

use super::RenderOptions;
use super::camera::{Camera, Vector};
use super::depth::DepthBuffer;
use super::faces::Faces;
use super::marks::{self, Sight};
use super::picture::{Body, Layout, Picture, Point, bounds};
use super::subject::{Shape, Subject};
use crate::{Grid, Model, Result};

const DEFAULT_SECTIONS: usize = 5;
/// A picture of more pixels takes four samples in each instead of nine, to save memory.
const FINE_UP_TO: usize = 1 << 22;

/// One view of a 3D solid.
pub(super) struct Panel {
    /// Its top left pixel in the picture.
    pub corner: [usize; 2],
    camera: Camera<3>,
    pub faces: Faces,
    pub buffer: DepthBuffer,
}

pub(super) fn view(model: &Model, options: &RenderOptions) -> Result<Picture> {
    let subject = Subject::<3>::new(model, options);
    let camera = Camera::for_space(model.grid(), [0, 1, 2], &subject.rulers, options);
    row(&[subject], Vec::new(), &camera, options)
}

pub(super) fn sections(model: &Model, options: &RenderOptions) -> Result<Picture> {
    let subject = Subject::<4>::new(model, options);
    let across = axis_outside_space(model.grid());
    let axes = from_fn(|axis| axis + usize::from(axis >= across));
    let (ruler, rulers) = (subject.rulers[across], axes.map(|axis| subject.rulers[axis]));
    let (mut sections, mut labels) = (Vec::new(), Vec::new());
    for range in ranges(&subject.whole, across, options.sections.unwrap_or(DEFAULT_SECTIONS)) {
        let cut = |shape: &Shape<4>| shape.section_at::<3>(across, range.start);
        let parts = subject.parts.iter().map(|(color, part)| Ok((*color, cut(part)?)));
        let parts = parts.collect::<Result<_>>()?;
        sections.push(Subject { whole: cut(&subject.whole)?, parts, rulers });
        labels.push(format!("{} to {}", ruler.spell(range.start), ruler.spell(range.end)));
    }
    row(&sections, labels, &Camera::for_space(model.grid(), axes, &rulers, options), options)
}

/// The last axis along which the affine stands still, or else the last of all.
fn axis_outside_space(grid: &Grid) -> usize {
    let still = |steps: &[Vector]| steps.iter().rposition(|step| *step == [0.0; 3]);
    grid.affine.as_ref().and_then(|affine| still(&affine.steps)).unwrap_or(3)
}

/// Up to `most` of the ranges over which the section stays the same, evenly from first to last.
fn ranges(shape: &Shape<4>, axis: usize, most: usize) -> Vec<Range<i128>> {
    let mut couplets: Vec<_> = shape.vertices().map(|vertex| vertex[axis]).collect();
    couplets.sort_unstable();
    couplets.dedup();
    let all = couplets.len() - 1;
    let shown = most.min(all);
    let picks = (0..shown).map(|index| index * (all - 1) / (shown - 1).max(1));
    picks.map(|pick| couplets[pick]..couplets[pick + 1]).collect()
}

fn row(
    subjects: &[Subject<3>],
    labels: Vec<String>,
    camera: &Camera<3>,
    options: &RenderOptions,
) -> Result<Picture> {
    let vertices = subjects.iter().flat_map(|subject| {
        subject.whole.vertices().map(|vertex| camera.place(subject.locate(vertex)))
    });
    let layout = Layout::new(bounds(vertices), subjects.len(), !labels.is_empty(), options);
    let (camera, size) = (layout.aim(camera), layout.size);
    let density = if size[0] * size[1] <= FINE_UP_TO { 3 } else { 2 };
    let (mut panels, mut strokes) = (Vec::new(), Vec::new());
    for (index, subject) in subjects.iter().enumerate() {
        let faces = Faces::new(subject, &camera)?;
        let buffer = DepthBuffer::new(&faces, &camera, layout.cell, density);
        let panel = Panel { corner: layout.corner(index), camera, faces, buffer };
        let mut creases = Vec::new();
        panel.faces.creases.iter().for_each(|&crease| panel.trace(crease, &mut creases));
        let covered = panel.buffer.samples.iter().filter(|sample| sample.triangle != u32::MAX);
        strokes.extend(marks::outlines(creases, (covered.count() / density.pow(2)) as f64));
        strokes.extend(marks::marks(subject, &panel, layout.cell, options));
        panels.push(panel);
        options.progress.report(panels.len() as u64, Some(subjects.len() as u64));
    }
    let middle = layout.cell[0] as f64 / 2.0;
    let labels =
        labels.into_iter().enumerate().map(|(cell, text)| layout.label(text, cell, middle));
    Ok(Picture { size, body: Body::Shaded(panels), strokes, labels: labels.collect() })
}

impl Panel {
    /// A point shows unless it lies behind the plane of the face that is seen at its place. That
    /// compares coordinates, not depths, so it needs no tolerance.
    fn shows(&self, point: Vector) -> bool {
        let at = self.camera.place(point).map(|x| x * self.buffer.density as f64);
        // A point on the rim of a face may have a nearer face at some of the samples around it.
        [[-0.5, -0.5], [0.5, -0.5], [-0.5, 0.5], [0.5, 0.5]].iter().any(|step| {
            let sample = from_fn(|i| (at[i] + step[i]) as usize);
            self.buffer.triangle(&self.faces, sample).is_none_or(|triangle| {
                let axis = usize::from(triangle.axis);
                (point[axis] - self.faces.level(triangle)) * self.faces.toward[axis] >= 0.0
            })
        })
    }
}

impl Sight<3> for Panel {
    fn place(&self, point: Vector) -> Point {
        let [x, y] = self.camera.place(point);
        [x + self.corner[0] as f64, y + self.corner[1] as f64]
    }

    fn trace(&self, [from, to]: [Vector; 2], visible: &mut Vec<[Point; 2]>) {
        let (a, b) = (self.place(from), self.place(to));
        let samples = (a[0] - b[0]).hypot(a[1] - b[1]) * self.buffer.density as f64;
        let steps = samples as usize + 1;
        let along = |step: f64| from_fn(|i| from[i] + (to[i] - from[i]) * step / steps as f64);
        let place = |step| if step == steps { b } else { self.place(along(step as f64)) };
        let mut start = 0;
        for step in 0..=steps {
            if step == steps || !self.shows(along(step as f64 + 0.5)) {
                // A hidden line peeps out for a sample or two where it meets the outline.
                if step - start >= steps.min(self.buffer.density + 1) {
                    visible.push([place(start), place(step)]);
                }
                start = step + 1;
            }
        }
    }
}
