//! Every label, from one pass over the samples.
//!
//! The samples are cut into runs of equal bytes, so the cost does not grow with the number of
//! labels or with their values.

use evm_core::CoordType;
use evm_core::Order;
use evm_core::internal::{CellBox, Hold, RawEvm, any_of, bytes_of, mapped, paced_mut, sort};
use evm_labels::internal::{Parts, Run, Runs};
use hashbrown::HashMap;

use super::cell_format::CellFormat;
use super::select::{gather, label_of};
use crate::base::{Error, Greyness, Label, Reading, Result, Value, WarningKind, limits};

/// The memory of a sample's entries and label.
const LABEL_BYTES: usize = 256;

/// A raster of fewer values is never taken for a grey image.
const FEWEST_GREYS: usize = 64;

pub(super) struct Labeller {
    cell_format: CellFormat,
    limit: u64,
    layers: Vec<LayerScan>,
    labels: usize,
    saw_infinity: bool,
    hold: Hold,
}

#[derive(Default)]
struct LayerScan {
    number: usize,
    position: u64,
    /// The run that is still open: its bytes, its label and its first cell.
    sample: [u8; 16],
    label: Option<u32>,
    start: u64,
    by_sample: HashMap<u128, Option<u32>>,
    /// The same for samples of up to 16 bits, by their number, which is several times as quick.
    by_number: Vec<Option<Option<u32>>>,
    /// Several samples may mean one label, through rounding or padding.
    by_value: HashMap<(bool, i128), u32>,
    /// In the order in which they were met.
    values: Vec<Value>,
    runs: Vec<Run>,
    hold: Hold,
}

impl LayerScan {
    #[inline(always)]
    fn close(&mut self, position: u64) -> Result<()> {
        if let Some(label) = self.label {
            Run::push(&mut self.runs, [self.start, position], label);
        }
        Ok(self.hold.grow_to(bytes_of(&self.runs))?)
    }

    /// How much it looks like a grey image, once it is [sorted](Self::sort).
    fn greyness(&self) -> Greyness {
        let (labels, mut single, mut steps) = (self.values.len(), 0, 0);
        if self.values.iter().any(|value| matches!(value, Value::Real(_))) {
            return if labels < FEWEST_GREYS { Greyness::Doubtful } else { Greyness::Grey };
        }
        // A thin label, as of a skeleton, has single cells too, but empty space beside them.
        for (run, next) in self.runs.iter().zip(self.runs.iter().skip(1)) {
            let is_single = usize::from(run.len == 1 && run.start + 1 == next.start);
            single += is_single;
            steps += is_single * run.label.abs_diff(next.label) as usize;
        }
        if labels < FEWEST_GREYS || single < (16 * labels).max(self.runs.len() / 2) {
            Greyness::Labels
        } else if steps / single < labels / 4 {
            Greyness::Grey
        } else {
            // Neighbours are as unlike as random ones, whose mean step is a third.
            Greyness::Doubtful
        }
    }

    /// Numbers the labels by rising value.
    fn sort(&mut self) -> Result<()> {
        let mut indices = 0..;
        let mut order = mapped(&self.values, |&value| (value, indices.next().unwrap_or(0_u32)))?;
        sort::by_key(&mut order, |(value, _)| value.rank())?;
        let mut ranks = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&(_, index), rank)| ranks[index as usize] = rank);
        for runs in paced_mut(&mut self.runs) {
            runs?.iter_mut().for_each(|run| run.label = ranks[run.label as usize]);
        }
        self.values = mapped(&order, |&(value, _)| value)?;
        Ok(())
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
            labels: 0,
            saw_infinity: false,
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
    #[inline(always)]
    fn turn<const W: usize>(
        &mut self,
        layer: usize,
        position: u64,
        sample: &[u8; W],
    ) -> Result<()> {
        self.layers[layer].close(position)?;
        let mut padded = [0; 16];
        padded[..W].copy_from_slice(sample);
        let (LayerScan { by_sample, by_number, .. }, key) =
            (&self.layers[layer], u128::from_le_bytes(padded));
        let known = if W <= 2 {
            by_number.get(key as usize).copied().flatten()
        } else {
            by_sample.get(&key).copied()
        };
        let label = match known {
            Some(label) => label,
            None => self.meet(layer, padded)?,
        };
        let layer = &mut self.layers[layer];
        (layer.sample, layer.label, layer.start) = (padded, label, position);
        Ok(())
    }

    /// The label of a sample that has not occurred before.
    #[cold]
    fn meet(&mut self, layer: usize, sample: [u8; 16]) -> Result<Option<u32>> {
        let layer = &mut self.layers[layer];
        self.hold.grow_to(LABEL_BYTES * self.labels.max(layer.by_sample.len()))?;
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
        let label = key.map(|key| {
            *layer.by_value.entry(key).or_insert_with(|| {
                self.labels += 1;
                layer.values.push(value);
                (layer.values.len() - 1) as u32
            })
        });
        limits::check("labels", self.labels as u128, self.limit.min(u32::MAX.into()))?;
        let key = u128::from_le_bytes(sample);
        if self.cell_format.sample.bytes() <= 2 {
            layer.by_number.resize(layer.by_number.len().max(key as usize + 1), None);
            layer.by_number[key as usize] = Some(label);
        } else {
            layer.by_sample.insert(key, label);
        }
        Ok(label)
    }

    /// Leaves the labels in `reading`, by layer and rising value. Their axes are the file's `axes`,
    /// and its first cell is at `origin`.
    pub(super) fn finish(
        mut self,
        axes: &[usize],
        origin: &[i64],
        reading: &mut Reading,
    ) -> Result<()> {
        if self.saw_infinity {
            reading.warn(WarningKind::Lossy, "infinite values are no label and were left out");
        }
        if self.labels == 0 {
            reading.warn(WarningKind::NothingSelected, "the file holds no label other than zero");
        }
        // A picture that is stored in colour but shows only greys has numbers for labels.
        let grey = |value: &Value| match *value {
            Value::Color([red, green, blue]) if red == green && green == blue => Some(red.into()),
            _ => None,
        };
        for layer in &mut self.layers {
            if let Some(greys) = layer.values.iter().map(grey).collect() {
                layer.values = greys;
            }
        }
        let (cells, order) = self.cells(axes, origin)?;
        let (mut labels, is_layered) = (Vec::with_capacity(self.labels), self.layers.len() > 1);
        let nothing = any_of(RawEvm::empty(axes.len()), CoordType::I64);
        for mut layer in self.layers {
            layer.close(layer.position)?;
            layer.sort()?;
            reading.greyness = reading.greyness.max(layer.greyness());
            let label =
                |&value| Label { layer: layer.number, ..Label::new(value, nothing.clone()) };
            labels.extend(layer.values.iter().map(label));
            drop(layer.hold);
            let runs = Runs::new(cells.clone(), order.clone(), layer.values.len(), layer.runs)?;
            reading.runs = Some(Parts::of_runs(CoordType::I64, runs));
            if is_layered {
                Reading::build(reading.runs.take(), &mut labels)?;
            }
        }
        reading.labels = Some(labels);
        Ok(())
    }

    /// The cells in the order of the file, and the solid's axis for each of their axes.
    fn cells(&self, axes: &[usize], origin: &[i64]) -> Result<(CellBox, Vec<usize>)> {
        let mut order: Vec<_> = (0..axes.len()).collect();
        order.sort_by_key(|&axis| axes[axis]);
        if self.cell_format.order == Order::ColumnMajor {
            order.reverse();
        }
        let side = |&axis: &usize| self.cell_format.shape[axes[axis]];
        if order.iter().any(|axis| origin[*axis].checked_add_unsigned(side(axis)).is_none()) {
            return Err(Error::unsupported("a cell lies beyond 64 bits"));
        }
        let first = order.iter().map(|&axis| origin[axis].into()).collect();
        Ok((CellBox::new(first, order.iter().map(side).collect())?, order))
    }
}
