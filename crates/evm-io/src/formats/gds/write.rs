//! Writes a solid as one flat cell of boundaries, which do not overlap within a layer.

use std::io::Write;

use evm_core::internal::sort;
use evm_core::{AnyEvm, Evm, Hyperbox};
use evm_topo::{Polygon, ToPolygons};

use super::library::{CELL_TAG, LAYER_TAG};
use super::record::*;
use crate::base::label_values::{need_within, recurrence};
use crate::base::work::attempt;
use crate::base::{Error, Grid, Layer, Model, Progress, Result, WarningKind, Writing};
use crate::formats::polygons::plane::{plane, polygons, report};

/// The most corners of a boundary. With the first repeated, its record stays below 32,768 bytes,
/// which suits readers that take the length as signed.
const MOST_CORNERS: usize = 4094;

/// The time of change and of access: a fixed one, so that equal solids give equal bytes.
const DATES: [u16; 12] = [1970, 1, 1, 0, 0, 0, 1970, 1, 1, 0, 0, 0];

pub(super) fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let solid = narrowed(plane(model, "GDSII")?)?;
    let labels = writing.atlas.unwrap_or_default();
    need_within(labels, "GDSII", [0, u16::MAX.into()])?;
    if let Some(cause) = recurrence(labels)? {
        return Err(Error::unsupported(cause).with_advice("write .geojson or .evm"));
    }
    let tags = &model.grid().tags;
    let layer = writing.options.layer.or_else(|| tags.get(LAYER_TAG)?.parse().ok());
    let layer = layer.unwrap_or(Layer { number: 1, datatype: 0 });
    let is_name = |name: &&String| (1..1 << 14).contains(&name.len()) && !name.contains('\0');
    let cell = tags.get(CELL_TAG).filter(is_name).map_or("TOP", String::as_str);

    let mut records = RecordBuffer(Vec::new());
    records.shorts(HEADER, &[600]);
    records.shorts(BGNLIB, &DATES);
    records.put(LIBNAME, STRING, "LIB".bytes());
    records.put(UNITS, REAL, units(model.grid(), writing)?.into_iter().flat_map(u64::to_be_bytes));
    records.shorts(BGNSTR, &DATES);
    records.put(STRNAME, STRING, cell.bytes());
    if writing.atlas.is_none() {
        write_boundaries(&solid, layer, &mut records, out, Some(&writing.options.progress))?;
    } else if let Some(layer) = writing.options.layer {
        let message = format!("each label is a layer, so the layer {layer} is not used");
        writing.warn(WarningKind::Assumed, message);
    }
    for (index, label) in labels.iter().enumerate() {
        let layer = Layer { number: label.value.to_f64() as u16, datatype: 0 };
        write_boundaries(&narrowed(&label.solid)?, layer, &mut records, out, None)?;
        writing.report_labels(index + 1)?;
    }
    records.put(ENDSTR, NO_DATA, []);
    records.put(ENDLIB, NO_DATA, []);
    Ok(out.write_all(&records.0)?)
}

fn narrowed(solid: &AnyEvm) -> Result<Evm<i32, 2>> {
    solid.to_evm().map_err(|error| {
        Error::if_overflow(error, |error| {
            Error::unsupported(format!("GDSII holds whole coordinates of 32 bits: {error}"))
        })
    })
}

fn write_boundaries(
    solid: &Evm<i32, 2>,
    layer: Layer,
    records: &mut RecordBuffer,
    out: &mut dyn Write,
    progress: Option<&Progress>,
) -> Result<()> {
    let (polygons, _hold) = polygons(solid)?;
    let count = polygons.len();
    for (index, polygon) in polygons.into_iter().enumerate() {
        let mut due = vec![polygon];
        while let Some(polygon) = due.pop() {
            if polygon.holes().len() == 0 && polygon.exterior().len() <= MOST_CORNERS {
                records.boundary(layer, polygon.exterior());
            } else {
                let halves = halves(&polygon)?;
                attempt(|| due.extend(halves.iter().flat_map(ToPolygons::to_polygons)))?;
            }
            out.write_all(&records.0)?;
            records.0.clear();
        }
        report(progress, index, count)?;
    }
    Ok(())
}

/// The database unit in micrometres and in metres: the grid's spacing, or else a nanometre.
fn units(grid: &Grid, writing: &mut Writing) -> Result<[u64; 2]> {
    let in_metres = |axis: usize| grid.step_in(axis, "m").ok();
    let square = in_metres(0).zip(in_metres(1)).filter(|(x, y)| (x - y).abs() <= 1e-9 * x);
    if square.is_none() && grid.spacing.is_some() {
        let message = "GDSII needs one known length for a step on both axes, so a step is written \
                       as 1 nm";
        writing.warn(WarningKind::Lossy, message);
    }
    let metres = square.map_or(1e-9, |(x, _)| x);
    let [user, real] = [metres * 1e6, metres].map(|unit| encode_real(shortened(unit)));
    let both = user.zip(real).map(<[u64; 2]>::from);
    both.ok_or_else(|| Error::unsupported(format!("GDSII cannot hold a unit of {metres:e} m")))
}

/// Cuts a polygon in two: along its middle hole, which opens it, or else through its middle.
fn halves(polygon: &Polygon<i32>) -> Result<[Evm<i32, 2>; 2]> {
    let cuts = [0, 1].map(|axis| {
        let mut cuts: Vec<i32> = match polygon.holes().len() {
            0 => polygon.exterior().iter().map(|corner| corner[axis]).collect(),
            _ => polygon.holes().flatten().map(|corner| corner[axis]).collect(),
        };
        cuts.sort_unstable();
        cuts.dedup();
        cuts
    });
    let axis = usize::from(cuts[1].len() > cuts[0].len());
    let (mut low_end, mut high_start) = ([i32::MAX; 2], [i32::MIN; 2]);
    low_end[axis] = cuts[axis][cuts[axis].len() / 2];
    high_start[axis] = low_end[axis];

    // A corner that two rings share is no extreme vertex.
    let mut corners: Vec<_> = polygon.rings().flatten().copied().collect();
    sort::plainly(&mut corners)?;
    let single = corners.chunk_by(PartialEq::eq).filter(|equal| equal.len() == 1);
    let solid = Evm::from_vertices(single.map(|equal| equal[0]))?;
    let windows =
        [Hyperbox::new([i32::MIN; 2], low_end)?, Hyperbox::new(high_start, [i32::MAX; 2])?];
    attempt(|| windows.map(|window| solid.clip(&window)))
}

struct RecordBuffer(Vec<u8>);

impl RecordBuffer {
    fn put(&mut self, kind: u8, data_type: u8, data: impl IntoIterator<Item = u8>) {
        let start = self.0.len();
        self.0.extend([0, 0, kind, data_type]);
        self.0.extend(data);
        self.0.resize(self.0.len().next_multiple_of(2), 0);
        let length = (self.0.len() - start) as u16;
        self.0[start..start + 2].copy_from_slice(&length.to_be_bytes());
    }

    fn shorts(&mut self, kind: u8, values: &[u16]) {
        self.put(kind, INT16, values.iter().flat_map(|value| value.to_be_bytes()));
    }

    fn boundary(&mut self, layer: Layer, ring: &[[i32; 2]]) {
        self.put(BOUNDARY, NO_DATA, []);
        self.shorts(LAYER, &[layer.number]);
        self.shorts(DATATYPE, &[layer.datatype]);
        self.put(XY, INT32, ring.iter().chain(&ring[..1]).flatten().flat_map(|x| x.to_be_bytes()));
        self.put(ENDEL, NO_DATA, []);
    }
}
