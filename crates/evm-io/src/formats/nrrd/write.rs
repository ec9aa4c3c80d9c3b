//! Writing a single file, which with labels may be a 3D Slicer segmentation.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};
use std::io::Write;
use std::path::Path;

use evm_core::Order;
use evm_core::internal::{Hold, checkpoint};
use flate2::Compression;
use flate2::write::GzEncoder;
use hashbrown::HashSet;

use super::{MAX_LAYERS, space};
use crate::base::label_values::need_within;
use crate::base::work::Held;
use crate::base::{Error, Label, Model, Result, Writing, limits};
use crate::raster::Canvas;
use crate::stream::CHUNK;

const SLICER: &str = "a 3D Slicer segmentation";

/// The axes of a segmentation, from the slowest to the fastest.
const AXES: [usize; 3] = [2, 1, 0];

pub(super) fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let is_segmentation = writing.atlas.is_some() && is_segmentation(writing.path);
    let labels = writing.atlas.unwrap_or_default();
    let canvas = if is_segmentation {
        Canvas::layered(model, writing)
    } else {
        Canvas::new(model, writing)
    }?;
    canvas.need_cells("NRRD")?;
    canvas.need_numbers("NRRD")?;
    let layer_of = if is_segmentation {
        canvas.need_three_axes(SLICER)?;
        need_within(labels, SLICER, [1, i32::MAX.into()])?;
        layers_of(labels, &canvas)?
    } else {
        Held::zeroed(0, labels.len())?
    };
    let layers = layer_of.iter().max().map_or(1, |last| last + 1);
    let mut sizes = canvas.shape().to_vec();
    if layers > 1 {
        sizes.insert(0, layers as u64);
        let cells = sizes.iter().map(|&size| u128::from(size)).product();
        limits::check("cells", cells, writing.options.limits.cells)?;
    }
    let sizes: Vec<_> = sizes.iter().map(u64::to_string).collect();
    match (canvas.sample().kind(), 8 * canvas.sample().bytes()) {
        ('f', _) => writeln!(out, "NRRD0004\ntype: double")?,
        ('i', bits) => writeln!(out, "NRRD0004\ntype: int{bits}")?,
        (_, bits) => writeln!(out, "NRRD0004\ntype: uint{bits}")?,
    }
    writeln!(out, "dimension: {}\nsizes: {}", sizes.len(), sizes.join(" "))?;
    let space = space::fields(&canvas.grid(model.grid(), writing), layers > 1);
    writeln!(out, "{space}endian: little\nencoding: gzip")?;
    // With segments, a first axis of four would be taken for layers.
    let has_words = labels.iter().any(|label| label.name.is_some() || label.color.is_some());
    if is_segmentation || has_words && sizes.len() != 4 {
        write_segments(&layer_of, is_segmentation.then(|| canvas.shape()), out, writing)?;
    }
    writeln!(out)?;
    let mut packer = GzEncoder::new(out, Compression::new(3));
    match layers {
        1 => canvas.write_cells(Order::ColumnMajor, 1, &mut packer)?,
        _ => write_layers(&canvas, &layer_of, layers, &mut packer, writing)?,
    }
    packer.finish()?;
    Ok(())
}

fn is_segmentation(path: &Path) -> bool {
    let name = path.to_string_lossy().to_ascii_lowercase();
    name.trim_end_matches(".gz").ends_with(".seg.nrrd")
}

/// Writes the pairs that name the labels, and with a `shape` all that 3D Slicer needs.
fn write_segments(
    layer_of: &[usize],
    shape: Option<&[u64]>,
    out: &mut dyn Write,
    writing: &mut Writing,
) -> Result<()> {
    (writing.keeps_names, writing.keeps_colors) = (true, true);
    for (index, label) in writing.atlas.unwrap_or_default().iter().enumerate() {
        checkpoint()?;
        let name = writing.title_without(label, |c| c.is_control() && !matches!(c, '\n' | '\t'));
        let mut pairs = vec![
            ("ID", format!("Segment_{}", index + 1)),
            ("Name", name.replace('\\', r"\\").replace('\n', r"\n")),
            ("LabelValue", label.value.to_string()),
            ("Layer", layer_of[index].to_string()),
        ];
        if let Some(color) = shape.map(|_| label.shown_color()).or(label.color) {
            let shares = color.map(|part| format!("{:.6}", f64::from(part) / 255.0));
            pairs.push(("Color", shares.join(" ")));
        }
        if let Some(&[x, y, z]) = shape {
            // Segments share their layer's cells, so each has the whole extent.
            pairs.push(("Extent", format!("0 {} 0 {} 0 {}", x - 1, y - 1, z - 1)));
        }
        pairs.iter().try_for_each(|(key, text)| writeln!(out, "Segment{index}_{key}:={text}"))?;
    }
    if shape.is_some() {
        writeln!(out, "Segmentation_ContainedRepresentationNames:=Binary labelmap|")?;
        writeln!(out, "Segmentation_MasterRepresentation:=Binary labelmap")?;
        writeln!(out, "Segmentation_ReferenceImageExtentOffset:=0 0 0")?;
    }
    Ok(())
}

/// The layer of each label. Its own stays, less the unused ones before it, unless a label there has
/// its value or one of its cells. It then moves on to a new one.
fn layers_of(labels: &[&Label], canvas: &Canvas) -> Result<Held<usize>> {
    let _hold = Hold::items::<[u128; 4]>(labels.len())?;
    let mut given = BTreeMap::<_, Vec<_>>::new();
    labels
        .iter()
        .enumerate()
        .for_each(|(at, label)| given.entry(label.layer).or_default().push(at));
    let mut due: VecDeque<_> = given.into_values().collect();
    let (mut layer_of, mut layer) = (Held::zeroed(0, labels.len())?, 0);
    while let Some(mut members) = due.pop_front() {
        if (layer + due.len()) as u64 >= MAX_LAYERS {
            let cause = format!("the labels need more than {MAX_LAYERS} layers");
            return Err(Error::unsupported(cause).with_advice("write .evm"));
        }
        let (mut values, mut end) = (HashSet::new(), 0);
        for &index in &members {
            layer_of[index] = layer + usize::from(!values.insert(labels[index].value.key()));
        }
        if values.len() > 1 {
            canvas.for_each_label_run(members.iter().copied(), &AXES, &mut |run, index| {
                if layer_of[index] == layer {
                    if run.start < end { layer_of[index] += 1 } else { end = run.end }
                }
                Ok(())
            })?;
        }
        members.retain(|&index| layer_of[index] != layer);
        due.extend((!members.is_empty()).then_some(members));
        layer += 1;
        checkpoint()?;
    }
    Ok(layer_of)
}

/// Writes each cell as a sample for every layer.
fn write_layers(
    canvas: &Canvas,
    layer_of: &[usize],
    layers: usize,
    out: &mut dyn Write,
    writing: &Writing,
) -> Result<()> {
    let (labels, width) = (writing.atlas.unwrap_or_default(), canvas.sample().bytes());
    let (cells, size) = (canvas.shape().iter().product(), layers * width);
    let (mut cell, mut buffer, mut position) = (vec![0; size], Vec::new(), 0);
    // Where the open runs end, each with the place of its sample in the cell.
    let mut ends = BinaryHeap::<Reverse<(u64, usize)>>::new();
    let mut start_run = |start: u64, end: u64, place: usize, value: i128| -> Result<()> {
        loop {
            while let Some(&Reverse((_, place))) = ends.peek().filter(|end| end.0.0 <= position) {
                cell[place..place + width].fill(0);
                ends.pop();
            }
            if position == start {
                break;
            }
            let stop = ends.peek().map_or(start, |end| end.0.0.min(start));
            let count = (stop - position).min(CHUNK.div_ceil(size) as u64);
            buffer.append(&mut cell.repeat(count as usize));
            position += count;
            if buffer.len() >= CHUNK || position == cells {
                out.write_all(&buffer)?;
                buffer.clear();
                writing.options.progress.report("writing", position, Some(cells))?;
            }
        }
        cell[place..place + width].copy_from_slice(&value.to_le_bytes()[..width]);
        ends.push(Reverse((end, place)));
        Ok(())
    };
    canvas.for_each_label_run(0..labels.len(), &AXES, &mut |run, index| {
        let value = labels[index].value.whole().unwrap_or(0);
        start_run(run.start, run.end, layer_of[index] * width, value)
    })?;
    start_run(cells, cells, 0, 0)
}
