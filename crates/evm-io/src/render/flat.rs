//! Pictures of 1D and 2D solids.

use evm_core::internal::Hold;

use super::camera::Camera;
use super::drawing::{Body, Drawing};
use super::ink::{Point, Strokes, bounds};
use super::marks::{self, Sight};
use super::options::RenderOptions;
use super::sheet::Sheet;
use super::subject::{Drawn, Ruler, Subject};
use crate::base::work::Held;
use crate::base::{Model, Result};

/// With more vertices than this, outlines would hide the shapes.
const OUTLINED_UP_TO: usize = 200_000;

pub(super) fn shapes(model: &Model, options: &RenderOptions) -> Result<Drawing> {
    let subject = Subject::<2>::new(model, options);
    let camera = Camera::for_plane(model.grid(), &subject.rulers, options);
    let (sheet, camera) = framing(&camera, false, options);
    let marks = marks::marks(&subject, &camera, sheet.cell, options)?;
    Ok(fill(subject, camera, marks, &sheet)?.with_axes(&camera, [0, 1], &sheet, options))
}

pub(super) fn bar(model: &Model, options: &RenderOptions) -> Result<Drawing> {
    let line = Subject::<1>::new(model, options);
    let (sheet, camera) = framing(&Camera::for_bar(), true, options);
    let [ruler] = line.rulers;
    let widen = |shape: &Drawn<1>| shape.extrude::<2>(1, 0..1);
    let parts = line.parts.iter().map(|(color, part)| Ok((*color, widen(part)?)));
    let parts = parts.collect::<Result<_>>()?;
    let subject = Subject { whole: widen(&line.whole)?, parts, rulers: [ruler, Ruler::UNIT] };
    let marks = marks::marks(&line, &camera, sheet.cell, options)?;
    let labels = ruler
        .ends()
        .map(|end| sheet.label(ruler.spell(end), 0, camera.place([ruler.fraction(end), 0.0])[0]));
    Ok(Drawing { labels: labels.into(), ..fill(subject, camera, marks, &sheet)? })
}

fn framing(camera: &Camera<2>, labelled: bool, options: &RenderOptions) -> (Sheet, Camera<2>) {
    let corners = [[0.0; 2], [1.0; 2]].map(|corner| camera.place(corner));
    let sheet = Sheet::new(bounds(corners.into_iter()), 1, labelled, options);
    let camera = sheet.aim(camera);
    (sheet, camera)
}

fn fill(
    subject: Subject<2>,
    camera: Camera<2>,
    marks: Vec<Strokes>,
    sheet: &Sheet,
) -> Result<Drawing> {
    let outlines = (subject.whole.vertex_count() <= OUTLINED_UP_TO).then(|| -> Result<_> {
        let edges = [marks::brinks(&subject, 0)?, marks::brinks(&subject, 1)?];
        let edges = edges.iter().flat_map(|edges| edges.iter());
        let areas = rectangles(&subject, &subject.whole, &camera)
            .map(|[low, high]| (high[0] - low[0]) * (high[1] - low[1]));
        let lines = edges.map(|edge| edge.map(|end| camera.place(end))).collect();
        Ok(marks::outlines(Held::taken(lines), areas.sum()))
    });
    let strokes = outlines.transpose()?.flatten().into_iter().chain(marks).collect();
    Ok(Drawing::new(sheet.size, Body::Flat(Box::new((subject, camera))), strokes))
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
