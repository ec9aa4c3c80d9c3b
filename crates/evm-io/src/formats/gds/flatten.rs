//! Flattens the axis-aligned shapes that exact references place.
//!
//! A cell that is placed more than once is merged once, and only the few rectangles of the result
//! are copied. Rows of standard cells and memory arrays shrink to a fraction in this way.

use evm_core::internal::checkpoint;

use super::hierarchy::Hierarchy;
use super::placement::Placement;
use crate::base::work::Held;
use crate::base::{ReadOptions, Result, limits};
use crate::formats::polygons::fill::fill;
use crate::formats::polygons::union::{Rectangle, Union, rectangle, rectangles};

pub(super) fn add(hierarchy: &Hierarchy, union: &mut Union, options: &ReadOptions) -> Result<()> {
    let mut placed = vec![0; hierarchy.summaries.len()];
    for &cell in hierarchy.order.iter().rev() {
        if cell == hierarchy.top || placed[cell] > 0 {
            for reference in hierarchy.references(cell).filter(|reference| reference.is_exact()) {
                placed[reference.cell] += reference.count();
            }
        }
    }
    let (mut merged, mut copies) = (Vec::from_iter(placed.iter().map(|_| None)), 0);
    for &cell in hierarchy.order.iter().filter(|&&cell| placed[cell] > 1) {
        let mut own = Union::new(options.limits.max_vertices());
        add_cell(hierarchy, cell, &merged, &mut own, &mut copies, options)?;
        merged[cell] = Some(rectangles(&own.finish()?)?);
    }
    add_cell(hierarchy, hierarchy.top, &merged, union, &mut copies, options)
}

/// Adds `root` in its own coordinates. Each cell below it is `merged`, or else placed only once.
fn add_cell(
    hierarchy: &Hierarchy,
    root: usize,
    merged: &[Option<Held<Rectangle>>],
    union: &mut Union,
    copies: &mut u128,
    options: &ReadOptions,
) -> Result<()> {
    let (mut done, mut reported) = (0, 0);
    let mut due = vec![(root, Placement::<i64>::identity())];
    while let Some((cell, outer)) = due.pop() {
        checkpoint()?;
        if let Some(shapes) = hierarchy.shapes(cell) {
            let mut add = |part| union.add(place(&outer, part));
            shapes.rectangles.iter().copied().try_for_each(&mut add)?;
            let mut rings = shapes.aligned.iter().flat_map(|outline| &outline.0);
            rings.try_for_each(|ring| fill(ring, 1, &mut add))?;
            done += shapes.len() as u64;
        }
        for reference in hierarchy.references(cell).filter(|reference| reference.is_exact()) {
            // One shape may be many rectangles, and shapes that cross make still more.
            let each = merged[reference.cell].as_ref().map_or(0, |parts| parts.len());
            *copies += each as u128 * u128::from(reference.count());
            limits::check("shapes", *copies, options.limits.shapes)?;
            for inner in reference.placements() {
                let placement = outer.after(&inner.to_whole());
                let Some(parts) = &merged[reference.cell] else {
                    due.push((reference.cell, placement));
                    continue;
                };
                parts.iter().try_for_each(|&part| union.add(place(&placement, part)))?;
                done += hierarchy.summaries[reference.cell].shapes;
                if done - reported >= 1 << 16 {
                    reported = done;
                    options.progress.report(
                        "flattening",
                        done,
                        Some(hierarchy.summaries[root].shapes),
                    )?;
                }
            }
        }
    }
    Ok(())
}

#[inline]
fn place(placement: &Placement<i64>, [low, high]: Rectangle) -> Rectangle {
    rectangle(placement.apply(low), placement.apply(high))
}
