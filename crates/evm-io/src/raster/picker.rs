//! The solid of the samples that a selection picks.

use evm_core::{AnyEvm, GridBuilder};

use super::cell_format::CellFormat;
use super::inventory::{Inventory, inventory};
use super::sample::Scaling;
use super::select::{SampleTest, is_zero, kernel};
use crate::base::{Keep, Reading, Result, Selection, Value, WarningKind};

/// Cells that are passed over in one step if all are zero, as most are in a mask.
const STRETCH: usize = 1 << 11;

pub(super) struct Picker {
    builder: GridBuilder,
    kernel: SampleTest,
    width: usize,
    scaling: Scaling,
    invert: bool,
    /// Dropped at the first sample that passes the test, since no warning is due then.
    inventory: Option<Box<dyn Inventory>>,
    words: Vec<u64>,
    layer_words: Vec<u64>,
}

impl Picker {
    pub(super) fn new(cell_format: &CellFormat, selection: &Selection) -> Result<Self> {
        let by_color = matches!(selection.keep, Some(Keep::Label(Value::Color(_))));
        Ok(Self {
            builder: cell_format.builder()?,
            kernel: kernel(cell_format.sample, cell_format.scaling, selection.keep)?,
            width: cell_format.sample.bytes(),
            scaling: cell_format.scaling,
            invert: selection.inverts(),
            inventory: Some(inventory(cell_format.sample, by_color)),
            words: Vec::new(),
            layer_words: Vec::new(),
        })
    }

    /// Takes the little-endian samples of the next cells, a plane for each layer.
    pub(super) fn add(&mut self, planes: &[&[u8]]) -> Result<()> {
        let (length, width) = (planes[0].len(), self.width);
        let mut zeros = 0;
        for start in (0..length).step_by(STRETCH * width) {
            let end = length.min(start + STRETCH * width);
            if planes.iter().all(|plane| is_zero(&plane[start..end])) {
                zeros += end - start;
            } else {
                self.add_zeros(std::mem::take(&mut zeros));
                self.add_stretch(
                    planes.iter().map(|plane| &plane[start..end]),
                    (end - start) / width,
                );
            }
        }
        self.add_zeros(zeros);
        self.check()
    }

    /// Whether the context lets the work go on.
    pub(super) fn check(&self) -> Result<()> {
        Ok(self.builder.check()?)
    }

    fn add_zeros(&mut self, bytes: usize) {
        if bytes > 0 {
            self.add_run(&[0; 16][..self.width], (bytes / self.width) as u64);
        }
    }

    pub(super) fn add_run(&mut self, sample: &[u8], count: u64) {
        self.test([sample].into_iter(), 1);
        self.builder.push_run((self.words[0] == 1) != self.invert, count);
    }

    fn add_stretch<'a>(&mut self, planes: impl Iterator<Item = &'a [u8]> + Clone, count: usize) {
        self.test(planes, count);
        if self.invert {
            self.words.iter_mut().for_each(|word| *word = !*word);
        }
        self.builder.push_bits(&self.words, count);
    }

    /// Sets `words` to the cells that pass the test in any plane.
    fn test<'a>(&mut self, planes: impl Iterator<Item = &'a [u8]> + Clone, count: usize) {
        self.words.clear();
        for plane in planes.clone() {
            if self.words.is_empty() {
                (self.kernel)(plane, &mut self.words);
            } else {
                self.layer_words.clear();
                (self.kernel)(plane, &mut self.layer_words);
                self.words.iter_mut().zip(&self.layer_words).for_each(|(all, one)| *all |= one);
            }
        }
        if let (Some(last), spare @ 1..) = (self.words.last_mut(), count.wrapping_neg() % 64) {
            *last &= u64::MAX >> spare;
        }
        if let Some(inventory) = &mut self.inventory {
            if self.words.iter().all(|&word| word == 0) {
                planes.for_each(|plane| inventory.add(plane));
            } else {
                self.inventory = None;
            }
        }
    }

    pub(super) fn finish(self, reading: &mut Reading) -> Result<AnyEvm> {
        if let Some(inventory) = self.inventory {
            let test = match reading.options.selection.keep {
                None => "is other than zero".to_owned(),
                Some(Keep::Threshold(value)) => format!("reaches the threshold {value}"),
                Some(Keep::Label(value)) => format!("has the label {value}"),
            };
            let hint = inventory.describe(self.scaling);
            reading.warn_with(WarningKind::NothingSelected, format!("no cell {test}"), hint);
        }
        Ok(self.builder.finish()?)
    }
}
