//! Labels as the cells of a raster that keeps their values.

use std::ops::Range;

use evm_core::internal::{Hold, RawEvm, checkpoint, par, solid_of_any, sort};

use super::canvas::whole_coordinates;
use super::sample::Sample;
use crate::base::work::{Held, every};
use crate::base::{Error, Label, Result, Value};

/// The vertices that are worth a slab of their own.
const SLAB_VERTICES: usize = 1 << 17;

/// A label is clipped once for each slab that it meets, so there are few unless the rows are many.
const MOST_SLABS: usize = 32;
const SLAB_ROWS: u64 = 1 << 20;

pub(super) struct Painting<'a> {
    pub(super) labels: &'a [&'a Label],
    /// The narrowest type that holds every value.
    pub(super) sample: Sample,
    /// Each label's solid, and the bits of its sample.
    parts: Held<(RawEvm, u64)>,
}

impl<'a> Painting<'a> {
    pub(super) fn new(labels: &'a [&'a Label]) -> Result<Self> {
        let (sample, mut parts) = (sample_for(labels)?, Held::with_capacity(labels.len())?);
        for (turn, label) in labels.iter().enumerate() {
            every(1 << 10, turn)?;
            let bits = match label.value {
                Value::Color([red, green, blue]) => {
                    u32::from_le_bytes([red, green, blue, 0]).into()
                }
                value if sample == Sample::F64 => value.to_f64().to_bits(),
                value => value.whole().unwrap_or(0) as u64,
            };
            if bits == 0 {
                let cause =
                    format!("the label {} would be a raster's empty space", label.described());
                return Err(Error::unsupported(cause).with_advice("write .evm or a box table"));
            }
            parts.push((solid_of_any(&whole_coordinates(&label.solid)?).clone(), bits))?;
        }
        Ok(Self { labels, sample, parts })
    }

    /// The little-endian sample of the label at `index`.
    pub(super) fn bits(&self, index: usize) -> u64 {
        self.parts[index].1
    }

    pub(super) fn solids(&self) -> impl Iterator<Item = &RawEvm> {
        self.parts.iter().map(|(solid, _)| solid)
    }

    /// Gives `run` the runs of the labels at the indices `chosen`, by their starts, each with its
    /// label's index. They may overlap. Only those of one slab of `window` are kept at a time.
    pub(super) fn for_each_run(
        &self,
        chosen: impl Iterator<Item = usize>,
        window: &[(i128, u64)],
        axes: &[usize],
        run: &mut dyn FnMut(Range<u64>, usize) -> Result<()>,
    ) -> Result<()> {
        let chosen = Held::taken(chosen.collect());
        let vertices: usize = chosen.iter().map(|&index| self.parts[index].0.len()).sum();
        let ((origin, side), mut slab) = (window[axes[0]], window.to_vec());
        let section: u64 = axes[1..].iter().map(|&axis| window[axis].1).product();
        let rows = section * side / window[axes[axes.len() - 1]].1;
        let slabs = ((vertices / SLAB_VERTICES).clamp(1, MOST_SLABS) as u64).max(rows / SLAB_ROWS);
        for done in (0..side).step_by(side.div_ceil(slabs) as usize) {
            slab[axes[0]] = (origin + i128::from(done), side.div_ceil(slabs).min(side - done));
            let (min, max): (Vec<_>, Vec<_>) =
                slab.iter().map(|&(start, side)| (start, start + i128::from(side))).unzip();
            let (first, shape): (Vec<_>, Vec<_>) = axes.iter().map(|&axis| slab[axis]).unzip();
            let mut runs =
                par::gather(chosen.chunks(chosen.len().div_ceil(64).max(1)).collect(), |labels| {
                    let mut runs = Held::new();
                    for &label in labels {
                        checkpoint()?;
                        let inside = self.parts[label].0.clipped(&min, &max)?;
                        if !inside.is_empty() {
                            let mut push =
                                |cells: Range<u64>| runs.push((cells.start, cells.end, label));
                            inside.permuted(axes)?.for_each_run(&first, &shape, &mut push)?;
                        }
                    }
                    Ok::<_, Error>(runs.into_inner())
                })?;
            let _hold = Hold::list(&runs)?;
            sort::by_field(&mut runs, &mut Vec::new(), (0, shape[0] * section), |run| run.0)?;
            for (start, end, label) in runs {
                run(done * section + start..done * section + end, label)?;
            }
        }
        Ok(())
    }
}

fn sample_for(labels: &[&Label]) -> Result<Sample> {
    use Sample::*;
    let values = || labels.iter().map(|label| label.value);
    let refuse = |cause| Err(Error::unsupported(cause).with_advice("write .evm or a box table"));
    match values().filter(|value| matches!(value, Value::Color(_))).count() {
        0 => {}
        colors if colors == labels.len() => return Ok(Rgb),
        _ => return refuse("a raster's labels are all numbers or all colours".to_owned()),
    }
    if values().any(|value| value.whole().is_none()) {
        return match values().find(|value| !value.fits_f64()) {
            Some(value) => {
                refuse(format!("other labels need floats, which round the label {value}"))
            }
            None => Ok(F64),
        };
    }
    let wholes = values().filter_map(Value::whole);
    let (min, max) = wholes.fold((0, 0), |(min, max), x| (x.min(min), x.max(max)));
    let holds =
        |sample: &Sample| sample.integer_range().is_some_and(|(lo, hi)| lo <= min && max <= hi);
    match [U8, I8, U16, I16, U32, I32, U64, I64].into_iter().find(holds) {
        Some(sample) => Ok(sample),
        None => refuse(format!("a cell has up to 64 bits, too few for labels from {min} to {max}")),
    }
}
