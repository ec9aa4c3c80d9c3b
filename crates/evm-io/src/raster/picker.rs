//! The solid of the samples that a selection picks.

use evm_core::{AnyEvm, GridBuilder};

use super::cell_format::CellFormat;
use super::inventory::{Inventory, inventory};
use super::sample::Scaling;
use super::select::{SampleTest, is_zero, kernels, unlike};
use crate::base::{Hint, Keep, ReadOptions, Reading, Result, WarningKind};

/// Cells that are passed over in one step if all are zero, as most are in a mask.
const STRETCH: usize = 1 << 11;

/// What is known of the number of values that pass.
enum Variety {
    /// Nobody has asked.
    Ignored,
    None,
    /// With its layer, and the test for any other.
    One(usize, SampleTest),
    Several,
}

pub(super) struct Picker {
    builder: GridBuilder,
    kernels: Vec<SampleTest>,
    variety: Variety,
    /// The test for other than zero, if the labels include zero and the cells have layers.
    is_filled: Option<SampleTest>,
    width: usize,
    scaling: Scaling,
    invert: bool,
    /// Dropped at the first sample that passes the test, since no warning is due then.
    inventory: Option<Box<dyn Inventory>>,
    words: Vec<u64>,
    layer_words: Vec<u64>,
}

impl Picker {
    pub(super) fn new(
        cell_format: &CellFormat,
        layers: usize,
        options: &ReadOptions,
    ) -> Result<Self> {
        let selection = &options.selection;
        let by_color = selection.chosen_labels().is_some_and(|labels| labels.has_colors());
        let picks = |key| super::SELECTORS.contains(&key) || ["segment", "channel"].contains(&key);
        let is_asked = options.warn_of_flattening && !selection.keys().any(picks);
        Ok(Self {
            builder: cell_format.builder()?,
            kernels: kernels(cell_format.sample, cell_format.scaling, selection)?,
            is_filled: (layers > 1
                && selection.chosen_labels().is_some_and(|labels| labels.holds(0.0)))
            .then(|| unlike(&[0; 16][..cell_format.sample.bytes()])),
            variety: if is_asked { Variety::None } else { Variety::Ignored },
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
        let mut background = Vec::new();
        for (layer, plane) in planes.clone().enumerate() {
            for index in 0..self.kernels.len() {
                self.layer_words.clear();
                (self.kernels[index])(plane, &mut self.layer_words);
                if let (Some(last), spare @ 1..) =
                    (self.layer_words.last_mut(), count.wrapping_neg() % 64)
                {
                    *last &= u64::MAX >> spare;
                }
                self.note_variety(layer, plane);
                if let Some(is_filled) = &self.is_filled {
                    // Zero in one layer is the background only if it is zero in all.
                    let mut filled = Vec::new();
                    is_filled(plane, &mut filled);
                    background.resize(filled.len(), u64::MAX);
                    background.iter_mut().zip(&filled).for_each(|(all, one)| *all &= !one);
                    self.layer_words.iter_mut().zip(filled).for_each(|(word, one)| *word &= one);
                }
                if self.words.is_empty() {
                    std::mem::swap(&mut self.words, &mut self.layer_words);
                } else {
                    self.words.iter_mut().zip(&self.layer_words).for_each(|(all, one)| *all |= one);
                }
            }
        }
        if let Some(last) = background.last_mut() {
            *last &= u64::MAX >> (count.wrapping_neg() % 64);
            self.words.iter_mut().zip(background).for_each(|(word, empty)| *word |= empty);
        }
        if let Some(inventory) = &mut self.inventory {
            if self.words.iter().all(|&word| word == 0) {
                planes.for_each(|plane| inventory.add(plane));
            } else {
                self.inventory = None;
            }
        }
    }

    /// Looks at the samples of `plane` that `layer_words` marks.
    fn note_variety(&mut self, layer: usize, plane: &[u8]) {
        if matches!(self.variety, Variety::Ignored | Variety::Several) {
            return;
        }
        let Some(word) = self.layer_words.iter().position(|&word| word != 0) else { return };
        if let Variety::None = self.variety {
            let first = 64 * word + self.layer_words[word].trailing_zeros() as usize;
            self.variety = Variety::One(layer, unlike(&plane[first * self.width..][..self.width]));
        }
        if let Variety::One(own, is_other) = &self.variety {
            let mut others = Vec::with_capacity(self.layer_words.len());
            is_other(plane, &mut others);
            if *own != layer || others.iter().zip(&self.layer_words).any(|(a, b)| a & b != 0) {
                self.variety = Variety::Several;
            }
        }
    }

    pub(super) fn finish(self, reading: &mut Reading) -> Result<AnyEvm> {
        if let Variety::Several = self.variety {
            let message = "several values other than zero are taken as one solid".to_owned();
            reading.warn_with(WarningKind::Lossy, message, Hint::EachLabel { column: None });
        }
        if let Some(inventory) = self.inventory {
            let selection = &reading.options.selection;
            let test = match (selection.chosen_labels(), selection.keep) {
                (Some(labels), _) => format!("has the label {labels}"),
                (_, Some(Keep::Threshold(value))) => format!("reaches the threshold {value}"),
                _ => "is other than zero".to_owned(),
            };
            let hint = inventory.describe(self.scaling);
            reading.warn_with(WarningKind::NothingSelected, format!("no cell {test}"), hint);
        }
        Ok(self.builder.finish()?)
    }
}
