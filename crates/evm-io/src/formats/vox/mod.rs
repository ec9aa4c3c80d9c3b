//! MagicaVoxel's `.vox`, with its scene graph.

mod chunks;
mod palette;
mod pose;
mod scene;
mod write;

use std::array::from_fn;

use evm_core::Order;
use evm_core::internal::{checkpoint, sort};

use self::chunks::Chunks;
use self::palette::default_color;
use crate::base::work::{Held, every};
use crate::base::{
    Error, Grid, Keep, LabelSet, Model, Reading, Result, Selection, WarningKind, limits,
};
use crate::formats::format::Format;
use crate::raster::{self, CellFormat, Raster, Sample};
use crate::stream::Source;

pub(crate) const FORMAT: Format = Format {
    name: "MagicaVoxel",
    extensions: &["vox"],
    selectors: raster::SELECTORS,
    recognise: |head| head.starts_with(b"VOX "),
    read: Some(read),
    write: Some(write::write),
    ..Format::NOTHING
};

fn read(mut source: Source, reading: &mut Reading) -> Result<Model> {
    let file = source.rest()?;
    let chunks = Chunks::parse(&file)?;
    if chunks.is_animated || chunks.nodes.is_empty() && chunks.models.len() > 1 {
        reading.warn(WarningKind::Assumed, "the file is an animation, and its first frame is read");
    }
    let instances = scene::instances(&chunks, &reading.options.limits)?;
    let bounds = instances.iter().map(|(model, pose)| pose.bounds(model.size));
    let [min, max] = bounds
        .reduce(|a, b| [from_fn(|i| a[0][i].min(b[0][i])), from_fn(|i| a[1][i].max(b[1][i]))])
        .ok_or_else(|| Error::malformed("the file holds no model"))?;
    let shape: [u64; 3] = from_fn(|axis| max[axis].abs_diff(min[axis]));
    let color = reading.options.selection.chosen_labels().filter(LabelSet::has_colors);
    let sample = if color.is_some() { Sample::Rgb } else { Sample::U8 };
    let mut raster = Raster::new(CellFormat::new(shape.into(), Order::RowMajor, sample), reading)?;

    if fills_empty_space(&reading.options.selection) {
        // Each row then takes as long as a voxel, however few the file has.
        let rows = u128::from(shape[0]) * u128::from(shape[1]);
        limits::check("shapes", rows, reading.options.limits.shapes)?;
    }
    let mut cells =
        Held::with_capacity(instances.iter().map(|(model, _)| model.voxels.len()).sum())?;
    for (model, pose) in instances.iter() {
        for voxels in model.voxels.chunks(1 << 16) {
            checkpoint()?;
            cells.extend(voxels.iter().filter(|voxel| voxel[3] != 0).map(|&[x, y, z, index]| {
                let cell = pose.cell([x, y, z].map(i64::from));
                (
                    (0..3).fold(0, |at, axis| at * shape[axis] + cell[axis].abs_diff(min[axis])),
                    index,
                )
            }));
        }
    }
    let all = shape.into_iter().fold(1, u64::saturating_mul);
    // The sort is stable, so that of two instances in one cell the later shows.
    if !cells.is_sorted_by_key(|cell| cell.0) {
        sort::by_field(&mut cells, &mut Vec::new(), (0, all), |cell| cell.0)?;
    }
    // Empty space must not pass for black voxels.
    let empty = color.as_ref().map_or([0; 3], LabelSet::other_color);
    let (width, mut position) = (sample.bytes(), 0);
    for (turn, stack) in cells.chunk_by(|a, b| a.0 == b.0).enumerate() {
        every(1 << 14, turn)?;
        let (at, index) = stack[stack.len() - 1];
        let value = match (&color, chunks.palette.get(usize::from(index) - 1)) {
            (None, _) => [index; 3],
            (_, Some(&[red, green, blue, _])) => [red, green, blue],
            (_, None) => default_color(index),
        };
        raster.push_run(&empty[..width], at - position)?;
        raster.push_run(&value[..width], 1)?;
        position = at + 1;
    }
    raster.push_run(&empty[..width], all - position)?;
    raster.finish_at(&[0, 1, 2], &min, Grid::default(), reading)
}

fn fills_empty_space(selection: &Selection) -> bool {
    let zero_passes = match (selection.chosen_labels(), selection.keep) {
        (Some(labels), _) => !labels.has_colors() && labels.holds(0.0),
        (_, Some(Keep::Threshold(value))) => value.to_f64() <= 0.0,
        _ => false,
    };
    zero_passes != selection.inverts()
}
