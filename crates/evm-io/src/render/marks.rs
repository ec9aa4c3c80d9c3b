//! Outlines, brinks and extreme vertices.

use std::array::from_fn;

use evm_core::internal::{checkpoint, sort};

use super::ink::{AXIS_COLORS, INK, Point, Strokes};
use super::options::RenderOptions;
use super::subject::{Drawn, Subject};
use crate::base::Result;
use crate::base::work::{Held, every};

/// The most extreme vertices with which hidden marks show faintly, before they become clutter.
const SEE_THROUGH_UP_TO: usize = 100;
/// More hidden solids than this, or more vertices in them, would bury the picture under wires.
const WIRED_UP_TO: [usize; 2] = [4, 100_000];

/// The ends of the brinks of `solids` along `axis`, in the unit cube.
fn brinks<const N: usize>(
    subject: &Subject<N>,
    solids: &[Drawn<N>],
    axis: usize,
) -> Result<Held<[[f64; N]; 2]>> {
    let mut all = Held::new();
    for solid in solids {
        checkpoint()?;
        let mut vertices = Held::with_capacity(solid.vertex_count())?;
        vertices.extend(solid.vertices());
        let line = |at: &[i128; N]| from_fn::<_, N, _>(|i| if i == axis { 0 } else { at[i] });
        sort::by_key(&mut vertices, |vertex| (line(vertex), vertex[axis]))?;
        locate(subject, vertices.as_chunks().0.iter().copied(), &mut all)?;
    }
    Ok(all)
}

/// Adds `lines` to `all`, in the unit cube.
fn locate<const N: usize>(
    subject: &Subject<N>,
    lines: impl ExactSizeIterator<Item = [[i128; N]; 2]>,
    all: &mut Held<[[f64; N]; 2]>,
) -> Result<()> {
    all.reserve(lines.len())?;
    for line in lines {
        every(1 << 12, all.len())?;
        all.push(line.map(|end| subject.locate(end)))?;
    }
    Ok(())
}

/// All brinks of `solids` in the picture, hidden or not.
pub(super) fn edges<const N: usize>(
    subject: &Subject<N>,
    solids: &[Drawn<N>],
    sight: &impl Sight<N>,
) -> Result<Held<[Point; 2]>> {
    let mut lines = Held::new();
    for axis in 0..N {
        let brinks = brinks(subject, solids, axis)?;
        lines.reserve(brinks.len())?;
        lines.extend(brinks.iter().map(|brink| brink.map(|end| sight.place(end))));
    }
    Ok(lines)
}

/// Wire frames, in their own colours, of the solids that have no `shown` pixels, if those are few.
pub(super) fn wires<const N: usize>(
    subject: &Subject<N>,
    sight: &impl Sight<N>,
    shown: &[f64],
) -> Result<Vec<Strokes>> {
    let count = |index: usize| subject.solids[index].vertex_count();
    let hidden: Vec<_> = (0..shown.len()).filter(|&i| shown[i] == 0.0 && count(i) > 0).collect();
    let vertices: usize = hidden.iter().map(|&index| count(index)).sum();
    if hidden.len() > WIRED_UP_TO[0] || vertices > WIRED_UP_TO[1] {
        return Ok(Vec::new());
    }
    let wire = |index: usize| {
        let lines = edges(subject, &subject.solids[index..=index], sight)?;
        let is_simple = N < 3 || count(index) <= SEE_THROUGH_UP_TO;
        let (opacity, width) = if is_simple { (1.0, 3.0) } else { (0.7, 1.0) };
        Ok(Strokes { color: subject.parts[index].0, opacity, width, lines })
    };
    hidden.into_iter().map(wire).collect()
}

/// Thin lines around faces that cover `area` pixels. They fade as they crowd.
pub(super) fn outlines(lines: Held<[Point; 2]>, area: f64) -> Option<Strokes> {
    let length: f64 = lines.iter().map(|[a, b]| (a[0] - b[0]).hypot(a[1] - b[1])).sum();
    let opacity = 0.6 * (1.0 - 2.5 * length / area) as f32;
    (opacity > 0.05).then_some(Strokes { color: INK, opacity, width: 1.0, lines })
}

/// Tells how a solid is seen.
pub(super) trait Sight<const N: usize> {
    /// Where a point of the unit cube falls in the picture.
    fn place(&self, point: [f64; N]) -> Point;

    /// Adds the parts of a line that nothing hides.
    fn trace(&self, line: [[f64; N]; 2], visible: &mut Held<[Point; 2]>) -> Result<()>;
}

/// The brinks and extreme vertices that the options ask for, on a panel of `size` pixels.
pub(super) fn marks<const N: usize>(
    subject: &Subject<N>,
    sight: &impl Sight<N>,
    size: [usize; 2],
    options: &RenderOptions,
) -> Result<Vec<Strokes>> {
    let count = subject.vertex_count();
    // Hidden vertices make sense only with the brinks that join them.
    let see_through = options.brinks && count <= SEE_THROUGH_UP_TO;
    let side = size[0].max(size[1]) as f64;
    let dot = (side / 6.0 / (count as f64).sqrt()).min(4.0 + side / 140.0).max(1.2);
    let mut strokes = Vec::new();
    let mut add = |lines: Held<[[f64; N]; 2]>, color, width| -> Result<()> {
        let (mut visible, mut hidden) = (Held::new(), Held::new());
        for &line in lines.iter() {
            let (before, whole) = (visible.len(), line.map(|end| sight.place(end)));
            sight.trace(line, &mut visible)?;
            if see_through && visible[before..] != [whole] {
                hidden.push(whole)?;
            }
        }
        strokes.push(Strokes { color, opacity: 0.25, width: 0.7 * width, lines: hidden });
        strokes.push(Strokes { color, opacity: 1.0, width, lines: visible });
        Ok(())
    };
    if options.brinks {
        (0..N).try_for_each(|axis| {
            add(brinks(subject, &subject.solids, axis)?, AXIS_COLORS[axis], (dot / 3.5).max(0.7))
        })?;
    }
    if options.vertices {
        let mut dots = Held::new();
        for solid in &subject.solids {
            locate(subject, solid.vertices().map(|vertex| [vertex; 2]), &mut dots)?;
        }
        add(dots, INK, dot)?;
    }
    strokes.retain(|strokes| !strokes.lines.is_empty());
    Ok(strokes)
}
