//! Outlines, brinks and extreme vertices.

use std::array::from_fn;

use evm_core::internal::sort;

use super::ink::{AXIS_COLORS, INK, Point, Strokes};
use super::options::RenderOptions;
use super::subject::Subject;
use crate::base::Result;
use crate::base::work::{Held, every};

/// The most extreme vertices with which hidden marks show faintly, before they become clutter.
const SEE_THROUGH_UP_TO: usize = 100;

/// The ends of the brinks along `axis`, in the unit cube.
pub(super) fn brinks<const N: usize>(
    subject: &Subject<N>,
    axis: usize,
) -> Result<Held<[[f64; N]; 2]>> {
    let mut vertices = Held::with_capacity(subject.whole.vertex_count())?;
    vertices.extend(subject.whole.vertices());
    let line = |vertex: &[i128; N]| from_fn::<_, N, _>(|i| if i == axis { 0 } else { vertex[i] });
    sort::by_key(&mut vertices, |vertex| (line(vertex), vertex[axis]))?;
    located(subject, vertices.as_chunks().0.iter().copied())
}

/// `lines` in the unit cube.
fn located<const N: usize>(
    subject: &Subject<N>,
    lines: impl ExactSizeIterator<Item = [[i128; N]; 2]>,
) -> Result<Held<[[f64; N]; 2]>> {
    let mut all = Held::with_capacity(lines.len())?;
    for line in lines {
        every(1 << 12, all.len())?;
        all.push(line.map(|end| subject.locate(end)))?;
    }
    Ok(all)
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
    let count = subject.whole.vertex_count();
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
            add(brinks(subject, axis)?, AXIS_COLORS[axis], (dot / 3.5).max(0.7))
        })?;
    }
    if options.vertices {
        add(located(subject, subject.whole.vertices().map(|vertex| [vertex; 2]))?, INK, dot)?;
    }
    strokes.retain(|strokes| !strokes.lines.is_empty());
    Ok(strokes)
}
