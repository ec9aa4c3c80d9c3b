//! Streaming a dense grid into a solid.

use std::fmt;

use crate::grid::cell_count;
use crate::internal::{
    Block, Chart, Hold, Key, Lattice, MAX_DIMENSION, Packing, Pass, RawEvm, admit, admit_step,
    bytes_of, checkpoint, merge, push_mapped, with_key_type,
};
use crate::{AnyEvm, CoordType, Error, Order};

/// Edges gathered before they are turned into vertices.
const BATCH: usize = 1 << 10;

/// Builds a solid from the cells of a grid, given in storage order in pieces of any length.
///
/// Time is linear in the cells and their runs. Memory is the result and the runs of two slabs,
/// whatever the shape declares.
///
/// ```
/// use evm_core::{Evm, GridBuilder, Hyperbox, Order};
///
/// let mut builder = GridBuilder::new(&[1_000_000, 1_000_000], Order::RowMajor)?;
/// builder.push_cells(&[0u8, 3, 3], |&value| value != 0);
/// builder.push_run(false, 1_000_000_000_000 - 3);
/// assert_eq!(builder.finish()?.to_evm()?, Evm::from(Hyperbox::new([0, 1], [1, 3])?));
/// # Ok::<(), evm_core::Error>(())
/// ```
pub struct GridBuilder {
    cells: u64,
    position: u64,
    /// Whether the last cell was filled.
    filled: bool,
    /// The positions at which the cells turn filled and empty, in turn.
    edges: Vec<u64>,
    order: Order,
    /// Or why the work on them stopped.
    slabs: Result<Box<dyn Runs>, Error>,
}

impl GridBuilder {
    /// Starts a grid with `shape[axis]` cells along each axis.
    ///
    /// # Errors
    ///
    /// [`Error::UnsupportedGrid`] for no axis, more than 32, or 2^63 cells or more; above four
    /// axes, also for an axis of 2^(256/axes − 1) cells or more.
    pub fn new(shape: &[u64], order: Order) -> Result<Self, Error> {
        let unsupported =
            || Error::UnsupportedGrid { shape: shape.iter().map(|&len| len.into()).collect() };
        if !(1..=MAX_DIMENSION).contains(&shape.len()) {
            return Err(unsupported());
        }
        let cells = cell_count(shape).filter(|&cells| cells < 1 << 63).ok_or_else(unsupported)?;
        let stored: Vec<u64> =
            order.axes(shape.len()).into_iter().map(|axis| shape[axis]).collect();
        let ranges: Vec<_> = stored.iter().map(|&len| (0, len.into())).collect();
        let chart = Chart::spanning(&ranges).ok_or_else(unsupported)?;
        let slabs = with_key_type!(chart.width(), K => Box::new(Slabs::<K>::new(chart, stored)) as Box<dyn Runs>);
        Ok(GridBuilder {
            cells,
            position: 0,
            filled: false,
            edges: Vec::new(),
            order,
            slabs: Ok(slabs),
        })
    }

    /// Adds `count` cells that are all `filled` or all empty.
    #[inline]
    pub fn push_run(&mut self, filled: bool, count: u64) {
        if count > 0 && filled != self.filled {
            self.edges.push(self.position);
            self.filled = filled;
        }
        self.step(count);
    }

    /// Adds the first `count` bits of `words` as cells, the lowest bit of each word first. Missing
    /// words count as zero.
    pub fn push_bits(&mut self, words: &[u64], count: usize) {
        let mut left = count;
        for &word in words.iter().take(count.div_ceil(64)) {
            let bits = left.min(64);
            let mut edges = (word ^ (word << 1 | u64::from(self.filled))) & u64::MAX >> (64 - bits);
            while edges != 0 {
                self.edges.push(self.position.saturating_add(edges.trailing_zeros().into()));
                edges &= edges - 1;
            }
            self.filled = word >> (bits - 1) & 1 == 1;
            self.step(bits as u64);
            left -= bits;
        }
        self.push_run(false, left as u64);
    }

    /// Adds `cells`, of which `filled` says which are.
    pub fn push_cells<V>(&mut self, cells: &[V], mut filled: impl FnMut(&V) -> bool) {
        let mut words = [0u64; 64];
        for piece in cells.chunks(64 * words.len()) {
            for (word, cells) in words.iter_mut().zip(piece.chunks(64)) {
                let mut bytes = [0u8; 64];
                bytes.iter_mut().zip(cells).for_each(|(byte, cell)| *byte = filled(cell).into());
                // The product gathers the low bits of eight bytes in its top byte.
                let gather = |eight: &[u8; 8]| {
                    u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56
                };
                *word = bytes
                    .as_chunks()
                    .0
                    .iter()
                    .rev()
                    .fold(0, |word, eight| word << 8 | gather(eight));
            }
            self.push_bits(&words, piece.len());
        }
    }

    /// [`push_cells`](Self::push_cells) for so many that the context should have its say meanwhile.
    #[doc(hidden)]
    pub fn push_all<V>(
        &mut self,
        cells: &[V],
        mut filled: impl FnMut(&V) -> bool,
    ) -> Result<(), Error> {
        let pass = Pass::new("reading cells", cells.len() as u64);
        cells.chunks(1 << 16).try_for_each(|cells| {
            self.push_cells(cells, &mut filled);
            self.check().and_then(|()| pass.advance(cells.len() as u64))
        })
    }

    #[inline]
    fn step(&mut self, count: u64) {
        self.position = self.position.saturating_add(count);
        if self.edges.len() >= BATCH {
            self.flush();
        }
    }

    fn flush(&mut self) {
        let (runs, open) = self.edges.as_chunks();
        if let Ok(slabs) = &mut self.slabs
            && self.position <= self.cells
            && let Err(error) = slabs.add(runs)
        {
            self.slabs = Err(error);
        }
        self.edges.drain(..self.edges.len() - open.len());
    }

    /// Whether it is worth adding more cells. O(1).
    ///
    /// # Errors
    ///
    /// The one that [`finish`](Self::finish) will give, if a [`Context`](crate::Context) has
    /// stopped the work.
    pub fn check(&self) -> Result<(), Error> {
        self.slabs.as_ref().map(drop).map_err(Error::clone)
    }

    /// The solid, with `i64` coordinates.
    ///
    /// # Errors
    ///
    /// [`Error::WrongCellCount`] unless exactly the cells of the shape were added.
    pub fn finish(mut self) -> Result<AnyEvm, Error> {
        self.check()?;
        if self.position != self.cells {
            return Err(Error::WrongCellCount { expected: self.cells, found: self.position });
        }
        if self.filled {
            self.edges.push(self.position);
        }
        self.flush();
        let stored = self.slabs?.finish()?;
        let solid = stored.permuted(&self.order.axes(stored.dims()))?.admitted()?;
        Ok(AnyEvm { solid, coord_type: CoordType::I64 })
    }
}

impl fmt::Debug for GridBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GridBuilder")
            .field("cells", &self.cells)
            .field("position", &self.position)
            .finish_non_exhaustive()
    }
}

/// [`Slabs`] of any key type.
trait Runs: Send + Sync {
    fn add(&mut self, runs: &[[u64; 2]]) -> Result<(), Error>;
    fn finish(self: Box<Self>) -> Result<RawEvm, Error>;
}

/// The extreme vertices are the grid's difference along every axis. The ends of runs are its
/// difference along the last; the others are MergeXors with a shifted copy.
struct Slabs<K> {
    chart: Chart,
    packing: Packing<K>,
    shape: Vec<u64>,
    /// The key of the first cell of the grid.
    origin: K,
    /// The position just past the current row, and the key of its first cell.
    row_end: u64,
    row_key: K,
    /// The ends of the runs in the current slab.
    current: Vec<K>,
    /// Those of the last slab that had any, moved up by one.
    previous: Vec<K>,
    spares: [Vec<K>; 2],
    /// The lattice of a slab with the key of each word, once a slab has been dense enough.
    plane: Option<(Vec<K>, Lattice<K>)>,
    keys: Vec<K>,
    hold: Hold,
}

impl<K: Key> Slabs<K> {
    fn new(chart: Chart, shape: Vec<u64>) -> Self {
        let packing = Packing::new(shape.len());
        let origin = packing.pack(|axis| chart.scale(axis).field_from(0));
        let [current, previous, keys] = [Vec::new(), Vec::new(), Vec::new()];
        Slabs {
            chart,
            packing,
            shape,
            origin,
            row_end: 0,
            row_key: origin,
            current,
            previous,
            spares: Default::default(),
            plane: None,
            keys,
            hold: Hold::default(),
        }
    }

    fn check(&mut self) -> Result<(), Error> {
        let lists = [&self.keys, &self.current, &self.previous].into_iter().chain(&self.spares);
        self.hold.resize(lists.map(bytes_of).sum())?;
        admit(self.keys.len())
    }

    fn enter_row(&mut self, position: u64) -> Result<(), Error> {
        let last = self.shape.len() - 1;
        let mut row = position / self.shape[last];
        self.row_end = (row + 1) * self.shape[last];
        let mut key = self.origin;
        for axis in (0..last).rev() {
            let index = if axis == 0 { row } else { row % self.shape[axis] };
            key = key.plus(self.packing.put(axis, index));
            row /= self.shape[axis];
        }
        if (key ^ self.row_key) & !self.packing.after(0) != K::ZERO {
            self.end_slab()?;
        }
        self.row_key = key;
        Ok(())
    }

    fn end_slab(&mut self) -> Result<(), Error> {
        if !self.end_slab_as_bits()? {
            self.end_slab_as_lists()?;
        }
        // A slab of a thin stack may be much of the whole.
        if self.current.len() >= BATCH {
            self.check()?;
        }
        shift_into(&self.current, self.packing.put(0, 1), &mut self.previous)?;
        self.current.clear();
        Ok(())
    }

    fn end_slab_as_lists(&mut self) -> Result<(), Error> {
        let given = self.previous.len() + self.current.len();
        self.spares[0].clear();
        merge::xor_onto(&self.previous, &self.current, &mut self.spares[0])?;
        for axis in 1..self.shape.len() - 1 {
            // Each axis may double the ends.
            if self.spares[0].len() >= BATCH {
                admit_step(given, || self.spares[0].len())?;
                self.check()?;
            }
            let [ends, spare] = &mut self.spares;
            shift_into(ends, self.packing.put(axis, 1), &mut self.previous)?;
            spare.clear();
            merge::xor_onto(ends, &self.previous, spare)?;
            std::mem::swap(ends, spare);
        }
        push_mapped(&mut self.keys, &self.spares[0], |&key| key)
    }

    /// The same on a plane of bits, if the slab follows the last and has as many ends as words.
    fn end_slab_as_bits(&mut self) -> Result<bool, Error> {
        let packing = self.packing;
        let position = |ends: &[K]| ends.first().map(|&key| packing.get(key, 0));
        let Some(at) = position(&self.current).filter(|&at| position(&self.previous) == Some(at))
        else {
            return Ok(false);
        };
        if self.plane.is_none() {
            let bounds = Block {
                lo: self.origin,
                hi: self.origin.plus(packing.pack(|axis| self.shape[axis])),
            };
            self.plane = Lattice::new(packing, bounds, self.current.len())
                .map(|lattice| (lattice.word_keys(), lattice));
        }
        let Some((word_keys, lattice)) =
            self.plane.as_ref().filter(|plane| plane.0.len() <= self.current.len())
        else {
            return Ok(false);
        };
        let [mut ends, mut scratch] = [(); 2].map(|()| vec![0; lattice.words()]);
        lattice.toggle(&self.previous, &mut ends);
        lattice.toggle(&self.current, &mut ends);
        lattice.differentiate_rows(&mut ends, &mut scratch);
        let count = ends.iter().map(|word| word.count_ones() as usize).sum();
        admit(self.keys.len() + count)?;
        let _hold = Hold::growth(&self.keys, count)?;
        lattice.push_keys_in_parts(word_keys, at, &ends, &mut self.keys, |_| checkpoint())?;
        Ok(true)
    }
}

fn shift_into<K: Key>(keys: &[K], step: K, out: &mut Vec<K>) -> Result<(), Error> {
    out.clear();
    push_mapped(out, keys, |key| key.plus(step))
}

impl<K: Key> Runs for Slabs<K> {
    fn add(&mut self, runs: &[[u64; 2]]) -> Result<(), Error> {
        let row_len = self.shape[self.shape.len() - 1];
        let mut rows = 0u32;
        for &[mut start, end] in runs {
            while start < end {
                if start >= self.row_end {
                    self.enter_row(start)?;
                    // One run may fill any number of rows.
                    rows = rows.wrapping_add(1);
                    if rows.is_multiple_of(1 << 10) {
                        self.check()?;
                    }
                }
                let stop = end.min(self.row_end);
                let key =
                    |position| self.row_key.plus(K::from_u64(position - (self.row_end - row_len)));
                self.current.extend([key(start), key(stop)]);
                start = stop;
            }
        }
        self.check()
    }

    fn finish(mut self: Box<Self>) -> Result<RawEvm, Error> {
        if self.shape.len() == 1 {
            return Ok(RawEvm::new(self.chart, self.current));
        }
        // Once for the last slab, and once for the empty one after it.
        for _ in 0..2 {
            self.end_slab()?;
            self.check()?;
        }
        Ok(RawEvm::new(self.chart, self.keys))
    }
}
