//! Growing a solid as a volume of bits, one axis after the other. Chosen when the grid has few
//! words for each vertex, as for scans, whose many small boxes would all overlap once grown.
//!
//! The cells lie between the coordinates that occur, before and after, so they need not be equally
//! wide, and the work does not depend on how far the sides move.

use std::ops::Range;

use evm_core::Error;
use evm_core::internal::{
    Attempt, Block, Chart, Hold, Kernel, Key, Lattice, Packing, Pass, RawEvm, Sections, Task,
    bytes_of, mapped, paced_indices, ran, set_bits, sort, with_key_type,
};

use super::displacement::{Displacement, Side};

/// The grown solid, unless it is too sparse.
pub fn grow(solid: &RawEvm, displacement: &Displacement<'_>) -> Attempt<RawEvm> {
    let (mut words, lines) = with_key_type!(solid.chart().width(), K => cells_of::<K>(solid)?);
    let mut hold = Hold::list(&words)?;
    let _lines = Hold::items::<[i128; 4]>(lines.iter().map(Vec::len).sum())?;
    let axes: Vec<Axis> = lines
        .iter()
        .enumerate()
        .map(|(axis, lines)| Axis::new(axis, lines, displacement))
        .collect::<Result<_, _>>()?;
    let (last, outer) = axes.split_last().ok_or(None)?;
    let largest = outer
        .iter()
        .try_fold(last.lines.len().max(last.images.len()).div_ceil(64), |words, axis| {
            words.checked_mul(axis.lines.len().max(axis.images.len()))
        });
    if largest.ok_or(None)? > 4 * Task::Morphology.words_per_vertex(solid.dims()) * solid.len() {
        return Err(None);
    }
    ran(Kernel::BitPlanes);
    let mut inner = words.len();
    for axis in outer {
        inner /= axis.images.len() + 1;
        words = axis.grow_slices(&words, inner)?;
        hold.resize(bytes_of(&words))?;
    }
    words = last.grow_rows(&words, inner)?;
    hold.resize(bytes_of(&words))?;
    solid_of(&words, &axes)
}

/// The cells as words, and the ordinals between which they lie. Each axis ends in an empty cell.
fn cells_of<K: Key>(solid: &RawEvm) -> Attempt<(Vec<u64>, Vec<Vec<i128>>)> {
    let (packing, keys) = (solid.packing::<K>(), solid.keys());
    let lattice = Task::Morphology.lattice_of::<K>(solid).ok_or(None)?;
    let words = lattice.gather("filling bit planes", [keys], |[slab]| {
        let len = packing.couplets(slab.keys, 0).count() * lattice.words();
        let (_hold, mut words) = (Hold::items::<u64>(len)?, Vec::with_capacity(len));
        let mut sections = Sections::new(&lattice, slab);
        while sections.next_position().is_some() {
            sections.advance()?;
            words.extend_from_slice(&sections.cells);
        }
        Ok(words)
    })?;
    let lines_of = |axis| match (axis, solid.field_range(axis)) {
        (0, _) => solid.used_ordinals(0),
        (_, (min, max)) => {
            let (scale, len) = (solid.chart().scale(axis), (max - min + 1) as usize);
            let (_hold, mut lines) = (Hold::items::<i128>(len)?, Vec::with_capacity(len));
            for steps in paced_indices(len) {
                lines.extend(steps?.map(|step| scale.ordinal(min + step as u64)));
            }
            Ok(lines)
        }
    };
    Ok((words, (0..solid.dims()).map(lines_of).collect::<Result<_, _>>()?))
}

/// What becomes of the cells of one axis.
struct Axis {
    /// The ordinals between which the new cells lie.
    lines: Vec<i128>,
    /// The new cells that each old one covers. Both ends increase.
    images: Vec<Range<usize>>,
}

impl Axis {
    fn new(axis: usize, old: &[i128], displacement: &Displacement<'_>) -> Result<Self, Error> {
        let mut below = old[0];
        let sides = mapped(&old[1..], |&above| {
            let low = displacement(axis, Side::Low, std::mem::replace(&mut below, above));
            [low, displacement(axis, Side::High, above)]
        })?;
        let _hold = Hold::list(&sides)?;
        let mut lines = mapped(sides.as_flattened(), |&side| side)?;
        sort::plainly(&mut lines)?;
        lines.dedup();
        let index = |side| lines.partition_point(|&line| line < side);
        Ok(Axis { images: mapped(&sides, |&[low, high]| index(low)..index(high))?, lines })
    }

    /// Grows along an axis whose cells are slices of `inner` words.
    ///
    /// Each new slice is the OR of a sliding window of old ones. The window is held as suffix ORs
    /// of its older part and one OR of its newer part, so every slice is read about twice.
    fn grow_slices(&self, words: &[u64], inner: usize) -> Result<Vec<u64>, Error> {
        /// The fewest words that are worth a turn of their own.
        const LONG_SLICE: usize = 64;
        let (old_len, new_len) = ((self.images.len() + 1) * inner, self.lines.len() * inner);
        let pass = Pass::new("growing bit planes", (words.len() / old_len * new_len) as u64);
        let (_hold, mut watch) =
            (Hold::items::<u64>(words.len() / old_len * new_len)?, pass.watch());
        let mut out = vec![0; words.len() / old_len * new_len];
        let (mut suffixes, mut newer) = (Vec::new(), vec![0; inner]);
        for (old, new) in words.chunks(old_len).zip(out.chunks_mut(new_len)) {
            // The suffixes are of `base..middle`, and `newer` is of `middle..end`.
            let (mut start, mut end, mut base, mut middle) = (0, 0, 0, 0);
            newer.fill(0);
            for (cell, slice) in new.chunks_mut(inner).enumerate() {
                while self.images.get(end).is_some_and(|image| image.start <= cell) {
                    or_into(&mut newer, &old[end * inner..]);
                    end += 1;
                }
                while start < end && self.images[start].end <= cell {
                    start += 1;
                }
                if start > middle {
                    (base, middle) = (start, end);
                    suffixes.clear();
                    suffixes.extend_from_slice(&old[start * inner..end * inner]);
                    for index in (1..end - start).rev() {
                        let (before, after) = suffixes.split_at_mut(index * inner);
                        or_into(&mut before[(index - 1) * inner..], after);
                    }
                    newer.fill(0);
                }
                slice.copy_from_slice(&newer);
                if start < middle {
                    or_into(slice, &suffixes[(start - base) * inner..]);
                }
                if inner >= LONG_SLICE {
                    watch.turn(inner, 0, || bytes_of(&suffixes))?;
                }
            }
            if inner < LONG_SLICE {
                watch.turn(new_len, 0, || bytes_of(&suffixes))?;
            }
        }
        Ok(out)
    }

    /// Grows along the bits of rows of `row_words`, run by run.
    fn grow_rows(&self, words: &[u64], row_words: usize) -> Result<Vec<u64>, Error> {
        let new_words = self.lines.len().div_ceil(64);
        let pass = Pass::new("growing bit planes", words.len() as u64);
        let (_hold, mut watch) =
            (Hold::items::<u64>(words.len() / row_words * new_words)?, pass.watch());
        let mut out = vec![0; words.len() / row_words * new_words];
        for (old, new) in words.chunks(row_words).zip(out.chunks_mut(new_words)) {
            let (mut carry, mut from, mut filled_to) = (0, 0, 0);
            for (index, &word) in old.iter().enumerate() {
                let mut edges = word ^ (word << 1 | carry);
                carry = word >> 63;
                while edges != 0 {
                    let bit = edges.trailing_zeros() as usize;
                    edges &= edges - 1;
                    if word >> bit & 1 == 1 {
                        from = self.images[index * 64 + bit].start.max(filled_to);
                    } else {
                        filled_to = self.images[index * 64 + bit - 1].end;
                        set_bits(new, from..filled_to);
                    }
                }
            }
            watch.turn(row_words, 0, || 0)?;
        }
        Ok(out)
    }

    fn is_consecutive(&self) -> bool {
        self.lines[self.lines.len() - 1].abs_diff(self.lines[0]) < self.lines.len() as u128
    }
}

#[inline(always)]
pub(super) fn or_into(target: &mut [u64], source: &[u64]) {
    target.iter_mut().zip(source).for_each(|(target, source)| *target |= source);
}

fn solid_of(words: &[u64], axes: &[Axis]) -> Attempt<RawEvm> {
    let ranges: Vec<_> =
        axes.iter().map(|axis| (axis.lines[0], axis.lines[axis.lines.len() - 1])).collect();
    let must_rank = |axis: usize| axis > 0 && !axes[axis].is_consecutive();
    let chart = Chart::fit(&ranges, must_rank, |axis| Ok(axes[axis].lines.clone()))?;
    with_key_type!(chart.width(), K => {
        let packing = Packing::<K>::new(axes.len());
        let lo = packing.pack(|axis| chart.scale(axis).field_from(ranges[axis].0));
        let hi = packing.pack(|axis| chart.scale(axis).field_from(ranges[axis].1));
        let lattice = Lattice::new(packing, Block { lo, hi }, words.len()).ok_or(None)?;
        let pass = Pass::new("listing vertices", words.len() as u64);
        let (word_keys, mut keys, mut watch) = (lattice.word_keys(), Vec::new(), pass.watch());
        let (mut couplet, mut scratch) = (vec![0; lattice.words()], vec![0; lattice.words()]);
        let mut previous = &vec![0; lattice.words()][..];
        for (&line, section) in axes[0].lines.iter().zip(words.chunks(lattice.words())) {
            for (change, (now, before)) in couplet.iter_mut().zip(section.iter().zip(previous)) {
                *change = now ^ before;
            }
            lattice.differentiate(&mut couplet, &mut scratch);
            let at = chart.scale(0).field_from(line);
            lattice.push_keys_in_parts(&word_keys, at, &couplet, &mut keys, |keys| watch.list(0, keys))?;
            previous = section;
            watch.list(section.len(), &keys)?;
        }
        Ok(RawEvm::new(chart, keys))
    })
}
