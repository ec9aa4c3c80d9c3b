//! From the runs of segments that may overlap to layers in which none do.

use evm_core::Order;
use evm_core::internal::{checkpoint, sort};

use crate::base::work::{Held, every};
use crate::base::{Grid, Model, Reading, Result, limits};
use crate::raster::{CellFormat, Raster, Sample};
use crate::stream::CHUNK;

/// Cells of one segment that follow each other in the volume.
#[derive(Clone, Copy, Default)]
pub(super) struct Run {
    pub(super) start: u64,
    pub(super) end: u64,
    pub(super) segment: u16,
}

/// Puts each segment, by rising number, in the first layer where it overlaps no other.
fn layers(mut runs: Held<Run>) -> Result<Vec<Held<Run>>> {
    sort::by_key(&mut runs, |run| run.start)?;
    if runs.is_sorted_by(|a, b| a.end <= b.start) {
        return Ok(vec![runs]);
    }
    sort::by_key(&mut runs, |run| (run.segment, run.start))?;
    let mut layers = Vec::<Held<Run>>::new();
    for segment in runs.chunk_by(|a, b| a.segment == b.segment) {
        checkpoint()?;
        let meets = |layer: &[Run], run: &Run| {
            let next = layer.partition_point(|other| other.end <= run.start);
            layer.get(next).is_some_and(|other| other.start < run.end)
        };
        let free = layers.iter().position(|layer| !segment.iter().any(|run| meets(layer, run)));
        let layer = match free {
            Some(free) => &mut layers[free],
            None => layers.push_mut(Held::new()),
        };
        // Both lists are in order, so they merge from their ends.
        let mut old = layer.len();
        layer.reserve(segment.len())?;
        layer.extend_from_slice(segment);
        for (before, run) in segment.iter().enumerate().rev() {
            let place = layer[..old].partition_point(|other| other.start < run.start);
            layer.copy_within(place..old, place + before + 1);
            (layer[place + before], old) = (*run, place);
        }
    }
    Ok(layers)
}

/// The raster whose cells hold the numbers of their segments.
pub(super) fn model(
    runs: Held<Run>,
    shape: Vec<u64>,
    grid: Grid,
    reading: &mut Reading,
) -> Result<Model> {
    let is_narrow = runs.iter().all(|run| run.segment <= 0xff);
    let sample = if is_narrow { Sample::U8 } else { Sample::U16 };
    let (cell_format, width) = (CellFormat::new(shape, Order::ColumnMajor, sample), sample.bytes());
    let (layers, cells) = (layers(runs)?, cell_format.cells() as u64);
    let count = layers.len();
    limits::check("cells", u128::from(cells) * count as u128, reading.options.limits.cells)?;
    let mut raster = Raster::layered(cell_format, count, (0..count).collect(), reading)?;
    if let [runs] = &layers[..] {
        let mut done = 0;
        for (turn, run) in runs.iter().enumerate() {
            every(1 << 10, turn)?;
            raster.push_run(&[0; 2][..width], run.start - done)?;
            raster.push_run(&run.segment.to_le_bytes()[..width], run.end - run.start)?;
            done = run.end;
        }
        raster.push_run(&[0; 2][..width], cells - done)?;
        return raster.finish(grid, reading);
    }
    let mut left: Vec<_> = layers.iter().map(|layer| &layer[..]).collect();
    let stretch = CHUNK.div_ceil(count * width);
    for start in (0..cells).step_by(stretch) {
        let end = cells.min(start + stretch as u64);
        let mut bytes = vec![0; (end - start) as usize * count * width];
        for (layer, runs) in left.iter_mut().enumerate() {
            *runs = &runs[runs.partition_point(|run| run.end <= start)..];
            for run in runs.iter().take_while(|run| run.start < end) {
                for cell in run.start.max(start)..run.end.min(end) {
                    let cell =
                        &mut bytes[(cell - start) as usize * count * width..][..count * width];
                    // A selection tests each layer, and must find 0 only where no segment is.
                    let is_first = reading.labels.is_none() && cell[..width] == [0; 2][..width];
                    let layers = if is_first { 0..count } else { layer..layer + 1 };
                    for layer in layers {
                        cell[layer * width..][..width]
                            .copy_from_slice(&run.segment.to_le_bytes()[..width]);
                    }
                }
            }
        }
        raster.push(&bytes)?;
    }
    raster.finish(grid, reading)
}
