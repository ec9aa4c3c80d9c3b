//! One solid for each label, from one pass over the samples.
//!
//! The samples are cut into runs of equal bytes, and each run goes to its label's builder, so the
//! cost does not grow with the number of labels or with their values.

use evm_core::internal::{Hold, ordinal_from_real, par, sort};
use evm_core::{AnyEvm, GridBuilder};
use hashbrown::HashMap;

use super::cell_format::CellFormat;
use super::select::{gather, label_of};
use crate::base::{Error, Label, Reading, Result, Value, WarningKind, limits};

/// Runs that a label gathers before its builder takes them. Most small labels never need one.
const BATCH: usize = 256;

/// The memory of a sample's entries and region, and of a builder.
const REGION_BYTES: usize = 256;
const BUILDER_BYTES: usize = 10 << 10;

pub(super) struct Labeller {
    cell_format: CellFormat,
    limit: u64,
    layers: Vec<LayerScan>,
    regions: Vec<Region>,
    saw_infinity: bool,
    /// About what the tables and the regions take. Builders count their solids themselves.
    bytes: usize,
    hold: Hold,
}

#[derive(Default)]
struct LayerScan {
    number: usize,
    position: u64,
    /// The run that is still open: its bytes, its region and its first cell.
    sample: [u8; 16],
    region: Option<u32>,
    start: u64,
    by_sample: HashMap<u128, Option<u32>>,
    /// Several samples may mean one label, through rounding or padding.
    by_value: HashMap<(bool, i128), u32>,
}

struct Region {
    value: Value,
    layer: usize,
    runs: Vec<[u64; 2]>,
    /// With the number of cells that it has had.
    builder: Option<Box<(GridBuilder, u64)>>,
}

impl Region {
    fn flush(&mut self, cell_format: &CellFormat) -> Result<Box<(GridBuilder, u64)>> {
        let mut state = match self.builder.take() {
            Some(state) => state,
            None => Box::new((cell_format.builder()?, 0)),
        };
        let (builder, position) = &mut *state;
        for [start, end] in self.runs.drain(..) {
            builder.push_run(false, start - *position);
            builder.push_run(true, end - start);
            *position = end;
        }
        builder.check()?;
        Ok(state)
    }

    fn finish(mut self, cell_format: &CellFormat) -> Result<AnyEvm> {
        let (mut builder, position) = *self.flush(cell_format)?;
        builder.push_run(false, cell_format.cells() as u64 - position);
        Ok(builder.finish()?)
    }
}

impl Labeller {
    pub(super) fn new(cell_format: &CellFormat, layers: &[usize], limit: u64) -> Result<Self> {
        cell_format.builder()?;
        let layers =
            layers.iter().map(|&number| LayerScan { number, ..LayerScan::default() }).collect();
        Ok(Self {
            cell_format: cell_format.clone(),
            limit,
            layers,
            regions: Vec::new(),
            saw_infinity: false,
            bytes: 0,
            hold: Hold::default(),
        })
    }

    /// Takes the little-endian samples of the next cells, a plane for each layer.
    pub(super) fn add(&mut self, planes: &[&[u8]]) -> Result<()> {
        let scan = match self.cell_format.sample.bytes() {
            1 => Self::scan::<1>,
            2 => Self::scan::<2>,
            3 => Self::scan::<3>,
            4 => Self::scan::<4>,
            8 => Self::scan::<8>,
            12 => Self::scan::<12>,
            _ => Self::scan::<16>,
        };
        planes.iter().enumerate().try_for_each(|(layer, plane)| scan(self, layer, plane))
    }

    pub(super) fn add_run(&mut self, sample: &[u8], count: u64) -> Result<()> {
        self.add(&[sample])?;
        self.layers[0].position += count - 1;
        Ok(())
    }

    fn scan<const W: usize>(&mut self, layer: usize, bytes: &[u8]) -> Result<()> {
        let samples = bytes.as_chunks::<W>().0;
        let Some(first) = samples.first() else { return Ok(()) };
        let base = self.layers[layer].position;
        if base == 0 || self.layers[layer].sample[..W] != first[..] {
            self.turn(layer, base, first)?;
        }
        for (block, (before, after)) in samples.chunks(64).zip(samples[1..].chunks(64)).enumerate()
        {
            let pairs = before.as_flattened().iter().zip(after.as_flattened());
            if pairs.fold(0, |any, (a, b)| any | (a ^ b)) == 0 {
                continue;
            }
            let mut flags = [0; 64];
            for (flag, (a, b)) in flags.iter_mut().zip(before.iter().zip(after)) {
                *flag = (a != b).into();
            }
            let mut changes = gather(&flags);
            while changes != 0 {
                let index = changes.trailing_zeros() as usize;
                self.turn(layer, base + (64 * block + index + 1) as u64, &after[index])?;
                changes &= changes - 1;
            }
        }
        self.layers[layer].position += samples.len() as u64;
        Ok(())
    }

    /// Ends the open run at `position`, and starts one of `sample`.
    #[inline]
    fn turn<const W: usize>(
        &mut self,
        layer: usize,
        position: u64,
        sample: &[u8; W],
    ) -> Result<()> {
        self.close(layer, position)?;
        let mut padded = [0; 16];
        padded[..W].copy_from_slice(sample);
        let region = match self.layers[layer].by_sample.get(&u128::from_le_bytes(padded)) {
            Some(&region) => region,
            None => self.meet(layer, padded)?,
        };
        let layer = &mut self.layers[layer];
        (layer.sample, layer.region, layer.start) = (padded, region, position);
        Ok(())
    }

    #[inline]
    fn close(&mut self, layer: usize, position: u64) -> Result<()> {
        let LayerScan { region, start, .. } = self.layers[layer];
        if let Some(region) = region {
            let runs = &mut self.regions[region as usize].runs;
            if runs.len() == runs.capacity() {
                return self.add_to_full(region as usize, [start, position]);
            }
            runs.push([start, position]);
        }
        Ok(())
    }

    #[cold]
    fn add_to_full(&mut self, region: usize, run: [u64; 2]) -> Result<()> {
        let region = &mut self.regions[region];
        if region.runs.len() < BATCH {
            let more = region.runs.len().max(4);
            region.runs.reserve_exact(more);
            self.bytes += more * size_of_val(&run);
        } else {
            self.bytes += if region.builder.is_none() { BUILDER_BYTES } else { 0 };
            region.builder = Some(region.flush(&self.cell_format)?);
        }
        region.runs.push(run);
        Ok(self.hold.grow_to(self.bytes)?)
    }

    /// The region of a sample that has not occurred before.
    #[cold]
    fn meet(&mut self, layer: usize, sample: [u8; 16]) -> Result<Option<u32>> {
        self.bytes += REGION_BYTES;
        self.hold.grow_to(self.bytes)?;
        let layer = &mut self.layers[layer];
        let value = label_of(self.cell_format.sample, self.cell_format.scaling, &sample);
        let key = match value {
            Value::Integer(0) | Value::Color([0, 0, 0]) => None,
            Value::Integer(whole) => Some((true, whole)),
            _ if value.to_f64().is_finite() => Some((false, value.to_f64().to_bits().into())),
            _ => {
                self.saw_infinity |= value.to_f64().is_infinite();
                None
            }
        };
        let region = key.map(|key| {
            *layer.by_value.entry(key).or_insert_with(|| {
                let layer = layer.number;
                self.regions.push(Region { value, layer, runs: Vec::new(), builder: None });
                (self.regions.len() - 1) as u32
            })
        });
        limits::check("labels", self.regions.len() as u128, self.limit.min(u32::MAX.into()))?;
        layer.by_sample.insert(u128::from_le_bytes(sample), region);
        Ok(region)
    }

    /// The labels by layer and rising value, each solid as `place` leaves it.
    pub(super) fn finish(
        mut self,
        place: impl Fn(AnyEvm) -> Result<AnyEvm> + Sync,
        reading: &mut Reading,
    ) -> Result<Vec<Label>> {
        for layer in 0..self.layers.len() {
            self.close(layer, self.layers[layer].position)?;
        }
        if self.saw_infinity {
            reading.warn(WarningKind::Lossy, "infinite values are no label and were left out");
        }
        let Self { cell_format, mut regions, hold: _hold, .. } = self;
        if regions.is_empty() {
            reading.warn(WarningKind::NothingSelected, "the file holds no label other than zero");
        }
        // A picture that is stored in colour but shows only greys has numbers for labels.
        let grey = |region: &Region| match region.value {
            Value::Color([red, green, blue]) if red == green && green == blue => Some(red),
            _ => None,
        };
        if let Some(greys) = regions.iter().map(grey).collect::<Option<Vec<_>>>() {
            for (region, grey) in regions.iter_mut().zip(greys) {
                region.value = Value::Integer(grey.into());
            }
        }
        sort::by_key(&mut regions, |region| {
            let whole = if let Value::Integer(whole) = region.value { whole } else { 0 };
            (region.layer, ordinal_from_real(region.value.to_f64()), whole)
        })?;
        let (count, mut rest) = (regions.len(), regions.into_iter());
        let size = count.div_ceil(256).max(1);
        let groups: Vec<Vec<_>> =
            (0..count.div_ceil(size)).map(|_| rest.by_ref().take(size).collect()).collect();
        drop(rest);
        let label = |region: Region| {
            let (value, layer) = (region.value, region.layer);
            Ok::<_, Error>(Label {
                layer,
                ..Label::new(value, place(region.finish(&cell_format)?)?)
            })
        };
        let groups =
            par::try_map(groups, |group| group.into_iter().map(label).collect::<Result<Vec<_>>>())?;
        Ok(groups.into_iter().flatten().collect())
    }
}
