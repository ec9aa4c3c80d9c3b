//! All that `info` says of one solid.

use evm_core::internal::{Kernel, RawEvm, par, ran, set_bits, with_vectors};
use evm_core::{CoordType, Error};
use evm_measure::Measures;
use evm_measure::internal::{centroid, measures, measures_of};
use evm_topo::Connectivity;
use evm_topo::internal::{Forest, euler_characteristic, label};

use crate::runs::{Run, Runs, meet};

/// The most words of bounds for each row of a run, and in all, that are measured as bits.
const WORDS_PER_ROW: usize = 16;
const MOST_WORDS: usize = 1 << 16;

/// The measures and the topology of a solid.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Summary {
    pub vertices: usize,
    /// The least and the greatest ordinal on each axis. An empty solid has none.
    pub ranges: Vec<(i128, i128)>,
    pub measures: Measures,
    pub centroid: Option<Vec<f64>>,
    /// At face connectivity.
    pub components: usize,
    pub euler: i64,
}

impl Summary {
    /// That of a solid whose ordinals are those of `coord_type`.
    ///
    /// # Errors
    ///
    /// Those of the context.
    pub fn of(solid: &RawEvm, coord_type: CoordType) -> Result<Self, Error> {
        let is_large = solid.len() >= 1 << 10;
        let count = || label(solid, coord_type, Connectivity::FACE).map(|all| all.count());
        let ((components, centroid), (measures, euler)) = par::join_if(
            is_large,
            || par::join_if(is_large, count, || centroid(solid, coord_type)),
            || {
                par::join_if(
                    is_large,
                    || measures(solid, coord_type),
                    || euler_characteristic(solid),
                )
            },
        );
        let axes = (0..solid.dims()).filter(|_| !solid.is_empty());
        Ok(Summary {
            vertices: solid.len(),
            ranges: axes.map(|axis| solid.range(axis)).collect(),
            measures: measures?,
            centroid: centroid?,
            components: components?,
            euler: euler?,
        })
    }

    /// That of a small label that fills much of its bounds, from a volume of bits and no vertices.
    pub(crate) fn of_runs(all: &Runs, label: usize) -> Result<Option<Self>, Error> {
        // The Euler characteristic takes a pass for each set of axes, so more would not pay.
        match all.order.len() {
            2 => Self::of_bits::<2>(all, label),
            3 => Self::of_bits::<3>(all, label),
            4 => Self::of_bits::<4>(all, label),
            _ => Ok(None),
        }
    }

    fn of_bits<const D: usize>(all: &Runs, label: usize) -> Result<Option<Self>, Error> {
        let Some(rows) = Rows::<D>::of(all, label)? else { return Ok(None) };
        let (dims, [low, high]) = (D, rows.bounds);
        // The bits of a step along each axis. Every axis ends in an empty cell.
        let (mut strides, mut bits) =
            ([1; D], (high[dims - 1] - low[dims - 1] + 1).next_multiple_of(64));
        for axis in (0..dims - 1).rev() {
            (strides[axis], bits) = (bits, bits.saturating_mul(high[axis] - low[axis] + 1));
        }
        if bits / 64 > (WORDS_PER_ROW * (rows.rows.len() + 4)).min(MOST_WORDS) as u64 {
            return Ok(None);
        }
        ran(Kernel::Runs);
        let (strides, mut cells) = (&strides, vec![0; bits as usize / 64]);
        let (mut runs, mut moments) = (Vec::with_capacity(rows.rows.len()), [0; D]);
        for (&(first, len), label) in rows.rows.iter().zip(0..) {
            let start: u64 = (0..dims).map(|axis| (first[axis] - low[axis]) * strides[axis]).sum();
            set_bits(&mut cells, start as usize..(start + len) as usize);
            runs.push(Run { start, len: len as u32, label });
            (0..dims).for_each(|axis| moments[axis] += len * (2 * (first[axis] - low[axis]) + 1));
            moments[dims - 1] += len * (len - 1);
        }
        let (content, boundaries, vertices, euler) = with_vectors!(u64, count(&cells, strides));
        let least = |axis: usize| all.cells.origin()[axis] + i128::from(low[axis]);
        let centre = |axis| moments[axis] as f64 / (2 * content) as f64 + least(axis) as f64;
        Ok(Some(Summary {
            vertices: vertices as usize,
            ranges: (0..dims)
                .map(|at| (least(at), least(at) + i128::from(high[at] - low[at])))
                .collect(),
            measures: measures_of(content, &boundaries),
            centroid: Some((0..dims).map(centre).collect()),
            components: components(&runs, strides)?,
            euler,
        }))
    }
}

/// The runs of a label, cut at the ends of rows.
struct Rows<const D: usize> {
    /// The first cell and the length of each.
    rows: Vec<([u64; D], u64)>,
    bounds: [[u64; D]; 2],
}

impl<const D: usize> Rows<D> {
    /// Unless they are too many to be measured as bits.
    fn of(all: &Runs, label: usize) -> Result<Option<Self>, Error> {
        let (shape, runs) = (all.cells.shape(), all.of_label(label)?);
        if !(1..=MOST_WORDS).contains(&runs.len()) {
            return Ok(None);
        }
        // A loop of its own lets the reads, which lie far apart, wait side by side.
        let runs: Vec<_> = runs.collect();
        let (last, mut rows) = (D - 1, Vec::with_capacity(runs.len()));
        let [mut low, mut high] = [[u64::MAX; D], [0; D]];
        let (mut first, mut row_start) = ([0; D], 0);
        for run in runs {
            let mut start = run.start;
            while start < run.end() {
                // Most runs lie in the row after the last, which spares the divisions.
                let is_next = (start - row_start).wrapping_sub(shape[last]) < shape[last];
                if is_next && first[last - 1] + 1 < shape[last - 1] {
                    (first[last - 1], row_start) = (first[last - 1] + 1, row_start + shape[last]);
                } else {
                    let mut rest = start / shape[last];
                    row_start = rest * shape[last];
                    for axis in (0..last).rev() {
                        (first[axis], rest) = (rest % shape[axis], rest / shape[axis]);
                    }
                }
                first[last] = start - row_start;
                let len = (run.end() - start).min(shape[last] - first[last]);
                for axis in 0..=last {
                    low[axis] = low[axis].min(first[axis]);
                    high[axis] = high[axis].max(first[axis] + if axis == last { len } else { 1 });
                }
                rows.push((first, len));
                start += len;
                if rows.len() > MOST_WORDS {
                    return Ok(None);
                }
            }
        }
        Ok(Some(Rows { rows, bounds: [low, high] }))
    }
}

/// The cells, their facets across each axis, their extreme vertices and their Euler characteristic.
#[inline(always)]
fn count<const D: usize>(cells: &[u64], strides: &[u64; D]) -> (u64, [u64; D], u64, i64) {
    let (dims, mut boundaries) = (strides.len(), [0; D]);
    let mut volumes = vec![0; (dims + 1) * cells.len()];
    let mut volumes: Vec<_> = volumes.chunks_mut(cells.len()).collect();
    volumes[0].copy_from_slice(cells);
    for (axis, &stride) in strides.iter().enumerate() {
        let (done, next) = volumes.split_at_mut(axis + 1);
        boundaries[axis] = with_neighbour(cells, stride, next[0], |a, b| a ^ b);
        with_neighbour(done[axis], stride, next[0], |a, b| a ^ b);
    }
    let (content, vertices) = (ones(cells), ones(volumes[dims]));
    // The elements that lie across a set of axes are where the cells are, widened along those. The
    // sets come in an order in which `volumes` has each without its first axis.
    let mut euler = content as i64;
    for set in 1..1_usize << dims {
        let (size, stride) = (set.count_ones() as usize, strides[set.trailing_zeros() as usize]);
        let (done, next) = volumes.split_at_mut(size);
        let elements = with_neighbour(done[size - 1], stride, next[0], |a, b| a | b) as i64;
        euler += if size % 2 == 0 { elements } else { -elements };
    }
    (content, boundaries, vertices, if dims % 2 == 0 { euler } else { -euler })
}

/// Writes what `join` makes of each cell and the one `stride` bits before, and counts the ones.
#[inline(always)]
fn with_neighbour(
    cells: &[u64],
    stride: u64,
    out: &mut [u64],
    join: impl Fn(u64, u64) -> u64,
) -> u64 {
    let (words, shift) = (stride.div_ceil(64) as usize, u32::from(stride == 1));
    for (out, &word) in out.iter_mut().zip(&cells[..words]) {
        *out = join(word, (word << 1) * u64::from(shift));
    }
    let pairs = out[words..].iter_mut().zip(cells[words..].iter().zip(cells));
    match shift {
        0 => pairs.for_each(|(out, (&word, &before))| *out = join(word, before)),
        _ => pairs.for_each(|(out, (&word, &before))| *out = join(word, word << 1 | before >> 63)),
    }
    ones(out)
}

#[inline(always)]
fn ones(words: &[u64]) -> u64 {
    words.iter().map(|word| u64::from(word.count_ones())).sum()
}

/// Those of `runs`, each of which has its place as its label.
fn components(runs: &[Run], strides: &[u64]) -> Result<usize, Error> {
    let mut forest = Forest::default();
    forest.grow_to(runs.len())?;
    for pair in runs.windows(2).filter(|pair| pair[0].end() == pair[1].start) {
        forest.join(pair[0].label, pair[1].label);
    }
    for &stride in &strides[..strides.len() - 1] {
        meet(runs, runs, stride, false, |_, meetings| {
            meetings.iter().for_each(|meeting| _ = forest.join(meeting.a, meeting.b));
            Ok(())
        })?;
    }
    Ok(forest.label()?.0)
}
