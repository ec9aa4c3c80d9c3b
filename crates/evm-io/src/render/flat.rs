//! Pictures of 1D and 2D solids.

use evm_core::internal::{Hold, checkpoint};

use super::camera::Camera;
use super::drawing::{Body, Drawing};
use super::ink::{Point, Rgb, Strokes, bounds};
use super::marks::{self, Sight};
use super::options::RenderOptions;
use super::scene::Scene;
use super::sheet::Sheet;
use super::subject::{Drawn, Ruler, Subject};
use crate::base::Result;
use crate::base::work::{Held, every};

/// With more vertices than this, outlines would hide the shapes.
const OUTLINED_UP_TO: usize = 200_000;

pub(super) fn shapes(scene: &Scene, options: &RenderOptions) -> Result<Drawing> {
    let subject = Subject::<2>::new(scene, options);
    let camera = Camera::for_plane(scene.grid, &subject.rulers, options);
    let (sheet, camera) = framing(scene, &camera, false, options);
    let marks = marks::marks(&subject, &camera, sheet.cell, options)?;
    Ok(fill(scene, subject, camera, marks, &sheet)?.with_axes(&camera, [0, 1], &sheet, options))
}

pub(super) fn bar(scene: &Scene, options: &RenderOptions) -> Result<Drawing> {
    let line = Subject::<1>::new(scene, options);
    let (sheet, camera) = framing(scene, &Camera::for_bar(), true, options);
    let [ruler] = line.rulers;
    let subject = line.map([ruler, Ruler::UNIT], |shape| shape.extrude(1, 0..1))?;
    let marks = marks::marks(&line, &camera, sheet.cell, options)?;
    let labels = ruler
        .ends()
        .map(|end| sheet.label(ruler.spell(end), 0, camera.place([ruler.fraction(end), 0.0])[0]));
    let mut drawing = fill(scene, subject, camera, marks, &sheet)?;
    drawing.labels.extend(labels);
    Ok(drawing)
}

fn framing(
    scene: &Scene,
    camera: &Camera<2>,
    labelled: bool,
    options: &RenderOptions,
) -> (Sheet, Camera<2>) {
    let corners = [[0.0; 2], [1.0; 2]].map(|corner| camera.place(corner));
    let sheet = Sheet::new(bounds(corners.into_iter()), [1; 2], labelled, &scene.legend, options);
    let camera = sheet.aim(camera);
    (sheet, camera)
}

fn fill(
    scene: &Scene,
    subject: Subject<2>,
    camera: Camera<2>,
    marks: Vec<Strokes>,
    sheet: &Sheet,
) -> Result<Drawing> {
    let is_outlined = subject.vertex_count() <= OUTLINED_UP_TO;
    let (mut strokes, mut areas) = (Vec::new(), Vec::new());
    for (_, part) in subject.parts.iter().filter(|_| is_outlined || !scene.legend.is_empty()) {
        checkpoint()?;
        let area = |[low, high]: [Point; 2]| (high[0] - low[0]) * (high[1] - low[1]);
        areas.push(rectangles(&subject, part, &camera).map(area).sum());
    }
    if is_outlined {
        let lines = marks::edges(&subject, &subject.solids, &camera)?;
        strokes.extend(marks::outlines(lines, areas.iter().sum()));
    }
    for (color, part) in &subject.parts[..scene.differences] {
        strokes.extend(slivers(rectangles(&subject, part, &camera), *color)?);
    }
    areas.truncate(scene.legend.len());
    strokes.extend(marks::wires(&subject, &camera, &areas)?.into_iter().chain(marks));
    let drawing = Drawing::new(sheet.size, Body::Flat(Box::new((subject, camera))), strokes);
    Ok(drawing.with_legend(scene, areas, sheet))
}

/// Lines over the rectangles that are thinner than a pixel, whose tint would be overlooked.
fn slivers(rectangles: impl Iterator<Item = [Point; 2]>, color: Rgb) -> Result<Option<Strokes>> {
    let mut lines = Held::new();
    for (index, [low, high]) in rectangles.enumerate() {
        every(1 << 12, index)?;
        if (high[0] - low[0]).min(high[1] - low[1]) < 1.0 {
            lines.push([low, high])?;
        }
    }
    // A few specks must catch the eye, and many must not run together.
    let width = if lines.len() <= 100 { 4.0 } else { 1.5 };
    Ok((!lines.is_empty()).then_some(Strokes { color, opacity: 1.0, width, lines }))
}

/// Disjoint rectangles of the picture that make up a part of the subject.
pub(super) fn rectangles(
    subject: &Subject<2>,
    part: &Drawn<2>,
    camera: &Camera<2>,
) -> impl Iterator<Item = [Point; 2]> {
    let place = |corner| camera.place(subject.locate(corner));
    let boxes = part.boxes();
    let hold = Hold::taken(|| boxes.len() * size_of::<[i128; 4]>());
    boxes.map(move |block| {
        let _kept = &hold;
        bounds([block.min(), block.max()].map(place).into_iter())
    })
}

/// Nothing is hidden in the plane, and the points of a 1D solid lie along the middle of its bar.
impl<const N: usize> Sight<N> for Camera<2> {
    fn place(&self, point: [f64; N]) -> Point {
        Camera::place(self, [point[0], point.get(1).copied().unwrap_or(0.5)])
    }

    fn trace(&self, line: [[f64; N]; 2], visible: &mut Held<[Point; 2]>) -> Result<()> {
        visible.push(line.map(|end| Sight::place(self, end)))
    }
}
