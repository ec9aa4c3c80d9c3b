//! Writing a solid as models of the largest size, which a scene puts in their places.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::io::Write;

use evm_core::internal::{Hold, checkpoint, paced};

use super::palette::default_color;
use crate::base::label_values::need_within;
use crate::base::{Error, Model, Result, WarningKind, Writing};
use crate::raster::Canvas;

/// The longest side of a model.
const SIDE: u64 = 256;

/// Voxels of four bytes that the format's signed 32-bit sizes can count.
const MAX_VOXELS: u64 = 500_000_000;

pub(super) fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let canvas = Canvas::new(model, writing)?;
    canvas.need_three_axes("MagicaVoxel")?;
    canvas.need_cells("MagicaVoxel")?;
    let refuse = |cause: &str| Error::unsupported(cause).with_advice("write .nrrd or .nii.gz");
    let too_large = || refuse("the solid is too large for MagicaVoxel's 32-bit sizes");
    if canvas.label_count().is_some_and(|count| count > 255) {
        return Err(refuse("MagicaVoxel's palette holds up to 255 labels"));
    }
    let labels = writing.atlas.unwrap_or_default();
    need_within(labels, "MagicaVoxel", [1, 255])?;
    if model.grid().spacing.is_some() {
        writing.warn(
            WarningKind::Lossy,
            "MagicaVoxel has no spacing or orientation, so they are left out",
        );
    }
    let (shape, mut count) = (canvas.shape(), 0);
    canvas.for_each_run(&[0, 1, 2], |run, _| {
        count += run.end - run.start;
        if count > MAX_VOXELS { Err(too_large()) } else { Ok(()) }
    })?;
    // The voxels stand in their tiles, and then once more in the file.
    let (mut hold, mut done) = (Hold::default(), 0);
    let mut hold_with = |tiles: usize| hold.grow_to(10 * count as usize + 300 * tiles);
    hold_with(0)?;
    // The first and the last tile stand even if empty, since they mark the extent.
    let corners = [[0; 3], from_fn(|axis| (shape[axis] - 1) / SIDE)];
    let mut tiles = BTreeMap::<[u64; 3], Vec<u8>>::from(corners.map(|tile| (tile, Vec::new())));
    canvas.for_each_run(&[0, 1, 2], |run, label| {
        let row = run.start / shape[2];
        let (x, y) = (row / shape[1], row % shape[1]);
        for z in run.map(|at| at - row * shape[2]) {
            let voxels = tiles.entry([x, y, z].map(|at| at / SIDE)).or_default();
            voxels.extend([x as u8, y as u8, z as u8, label as u8]);
            done += 1;
            if done % (1 << 12) == 0 {
                hold_with(tiles.len())?;
                writing.options.progress.report("writing", done, Some(count))?;
            }
        }
        Ok(())
    })?;

    let (mut body, mut scene) = (Vec::new(), Vec::new());
    let nodes = (0..tiles.len() as i32).map(|index| 2 + 2 * index);
    chunk(&mut scene, b"nTRN", &[0, 0, 1, -1, -1, 1, 0], &[]);
    let group: Vec<_> = [1, 0, tiles.len() as i32].into_iter().chain(nodes.clone()).collect();
    chunk(&mut scene, b"nGRP", &group, &[]);
    let needs_scene = tiles.len() > 1 || canvas.origin() != [0; 3];
    for ((tile, voxels), node) in tiles.into_iter().zip(nodes) {
        checkpoint()?;
        let size: [u64; 3] = from_fn(|axis| SIDE.min(shape[axis] - tile[axis] * SIDE));
        chunk(&mut body, b"SIZE", &size.map(|side| side as i32), &[]);
        chunk(&mut body, b"XYZI", &[(voxels.len() / 4) as i32], &voxels);
        let centre = |axis: usize| {
            let at = canvas.origin()[axis] + i128::from(tile[axis] * SIDE + size[axis] / 2);
            i32::try_from(at).map_err(|_| too_large())
        };
        let shift = format!("{} {} {}", centre(0)?, centre(1)?, centre(2)?);
        let frame = [b"_t", &(shift.len() as u32).to_le_bytes()[..], shift.as_bytes()].concat();
        chunk(&mut scene, b"nTRN", &[node, 0, node + 1, -1, 0, 1, 1, 2], &frame);
        chunk(&mut scene, b"nSHP", &[node + 1, 0, 1, node / 2 - 1, 0], &[]);
    }
    if needs_scene {
        body.append(&mut scene);
    }
    // Strides through the default palette give neighbouring labels unlike colours.
    let colors = (0..256_u32).map(|index| default_color(((index * 47 + 86) % 255 + 1) as u8));
    let mut colors: Vec<_> = colors.collect();
    labels.iter().for_each(|label| colors[label.value.to_f64() as usize - 1] = label.shown_color());
    writing.keeps_colors = true;
    let palette: Vec<_> =
        colors.into_iter().flat_map(|[red, green, blue]| [red, green, blue, 255]).collect();
    chunk(&mut body, b"RGBA", &[], &palette);
    let length = i32::try_from(body.len()).map_err(|_| too_large())?;
    let start = [*b"VOX ", 150_i32.to_le_bytes(), *b"MAIN", [0; 4], length.to_le_bytes()];
    out.write_all(start.as_flattened())?;
    paced(&body).try_for_each(|stretch| Ok(out.write_all(stretch?)?))
}

fn chunk(out: &mut Vec<u8>, id: &[u8; 4], numbers: &[i32], rest: &[u8]) {
    let sizes = [(4 * numbers.len() + rest.len()) as i32, 0];
    out.extend(id);
    out.extend(sizes.iter().chain(numbers).flat_map(|number| number.to_le_bytes()));
    out.extend(rest);
}
