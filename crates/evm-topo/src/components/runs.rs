//! Labelling a dense solid: union-find over the runs of its bit planes.
//!
//! Runs are numbered in the order of their first cells, so counting the runs that start up to a
//! bit gives the number of the run there, and no run has to be stored.

use evm_core::Error;
use evm_core::internal::{
    Attempt, Block, Hold, Key, Lattice, Pass, RUNS_PER_VERTEX, Sections, Slab, bytes_of,
    checkpoint, with_bit_tricks,
};

use crate::forest::Forest;

/// In many dimensions a row has more neighbours than this, and boxes are quicker.
const MOST_NEIGHBOURS: usize = 1 << 12;

/// The component of every run of every section.
#[derive(Debug)]
pub struct Runs<K> {
    lattice: Lattice<K>,
    slabs: Vec<SlabLabels>,
    /// The component of each label of each slab.
    components: Vec<u32>,
    pub count: usize,
    _hold: Hold,
}

/// The components within one slab, with the section before it.
#[derive(Debug)]
struct SlabLabels {
    labels: Vec<u32>,
    count: usize,
    /// The runs of the section before, which come first in `labels`.
    inherited: usize,
    _hold: Hold,
}

impl<K: Key> Runs<K> {
    /// Labels `keys` at connectivity `reach`, unless they have too many runs.
    pub fn label(lattice: Lattice<K>, keys: &[K], reach: usize) -> Attempt<Self> {
        let neighbours = neighbours(lattice.strides(), reach).ok_or(None)?;
        let budget = (RUNS_PER_VERTEX * keys.len()).min(u32::MAX as usize / 2);
        let slabs = lattice.in_slabs("labelling runs", [keys], |[slab]| {
            with_bit_tricks!(K, label_slab(&lattice, slab, &neighbours, budget))
        })?;
        if slabs.iter().map(|slab| slab.labels.len()).sum::<usize>() > budget {
            return Err(None);
        }

        let _hold = Hold::items::<u32>(slabs.iter().map(|slab| slab.count).sum())?;
        let mut forest = Forest::default();
        let mut before: (u32, &[u32]) = (0, &[]);
        for slab in &slabs {
            let first = forest.len() as u32;
            forest.grow_to(forest.len() + slab.count)?;
            let last_section = &before.1[before.1.len() - slab.inherited..];
            for (earlier, later) in last_section.iter().zip(&slab.labels) {
                forest.join(before.0 + earlier, first + later);
            }
            before = (first, &slab.labels);
        }
        let (count, components) = forest.label()?;
        Ok(Runs { lattice, components: std::mem::take(components), slabs, count, _hold })
    }

    /// The component of each run, in order.
    pub fn labels(&self) -> impl Iterator<Item = u32> {
        let mut components = &self.components[..];
        self.slabs.iter().flat_map(move |slab| {
            let components = components.split_off(..slab.count).unwrap_or_default();
            slab.labels[slab.inherited..].iter().map(|&label| components[label as usize])
        })
    }

    /// The component of each label of each slab, to renumber.
    pub fn components_mut(&mut self) -> &mut [u32] {
        &mut self.components
    }

    /// Gives `visit` each run of the solid `keys`, in order, as a block with its component.
    pub fn for_each(&self, keys: &[K], mut visit: impl FnMut(u32, Block<K>)) -> Result<(), Error> {
        let pass = &Pass::new("listing runs", keys.len() as u64);
        let (lattice, packing) = (&self.lattice, self.lattice.packing());
        let across = packing.pack(|axis| u64::from(axis > 0 && axis + 1 < packing.dims()));
        let (word_keys, mut labels) = (lattice.word_keys(), self.labels());
        let mut sections =
            Sections::new(lattice, Slab { before: vec![0; lattice.words()], keys, pass });
        let (mut flips, mut ends) = (Vec::new(), Vec::new());
        while let Some(from) = sections.next_position() {
            sections.advance()?;
            let thickness = packing.put(0, sections.next_position().unwrap_or(from) - from);
            flips.clear();
            flips.extend(with_shifted(&sections.cells).map(|(cells, shifted)| cells ^ shifted));
            ends.clear();
            lattice.push_keys(&word_keys, from, &flips, &mut ends);
            for (&[lo, hi], label) in ends.as_chunks().0.iter().zip(&mut labels) {
                visit(label, Block { lo, hi: hi.plus(across | thickness) });
            }
        }
        Ok(())
    }
}

/// Each word of `plane`, and the same moved up by one cell.
#[inline(always)]
fn with_shifted(plane: &[u64]) -> impl Iterator<Item = (u64, u64)> {
    let mut carry = 0;
    plane.iter().map(move |&word| (word, word << 1 | std::mem::replace(&mut carry, word >> 63)))
}

/// An earlier row whose runs may join those of a row.
struct Neighbour {
    in_section_before: bool,
    /// How many words further on it lies in its section.
    offset: isize,
    /// All ones if runs that only meet end to end join as well.
    diagonal: u64,
}

fn neighbours(strides: &[usize], reach: usize) -> Option<Vec<Neighbour>> {
    // The offset of each row of a section within reach, and on how many axes it differs.
    let mut rows = vec![(0, 0)];
    for &stride in strides {
        (rows.len() <= MOST_NEIGHBOURS).then_some(())?;
        for index in 0..rows.len() {
            let (offset, axes) = rows[index];
            if axes < reach {
                rows.extend([-1, 1].map(|step| (offset + step * stride as isize, axes + 1)));
            }
        }
    }
    let before = rows.iter().map(|&(offset, axes)| (true, offset, axes + 1));
    let here = rows.iter().filter(|row| row.0 < 0).map(|&(offset, axes)| (false, offset, axes));
    let neighbour = |(in_section_before, offset, axes)| Neighbour {
        in_section_before,
        offset,
        diagonal: if axes < reach { u64::MAX } else { 0 },
    };
    Some(before.chain(here).filter(|row| row.2 <= reach).map(neighbour).collect())
}

/// The runs in one word of a section.
#[derive(Clone, Copy)]
struct Word {
    cells: u64,
    /// The cells that follow a filled one.
    shifted: u64,
    /// The number of the last run that starts in an earlier word, which wraps before the first.
    last_run: u32,
}

impl Word {
    #[inline(always)]
    fn starts(self) -> u64 {
        self.cells & !self.shifted
    }

    /// The last run that starts within the `lowest` bits or before.
    #[inline(always)]
    fn run(self, lowest: u64) -> u32 {
        self.last_run.wrapping_add((self.starts() & lowest).count_ones())
    }
}

#[inline(always)]
fn label_slab<K: Key>(
    lattice: &Lattice<K>,
    slab: Slab<'_, K>,
    neighbours: &[Neighbour],
    budget: usize,
) -> Attempt<SlabLabels> {
    let (_words, mut hold) = (Hold::items::<[Word; 2]>(lattice.words())?, Hold::default());
    let mut sections = Sections::new(lattice, slab);
    let (mut forest, mut before, mut here) = (Forest::default(), Vec::new(), Vec::new());
    let inherited = number_runs(&sections.cells, 0, &mut before);
    forest.grow_to(inherited)?;
    while sections.next_position().is_some() {
        sections.advance()?;
        let runs = number_runs(&sections.cells, forest.len(), &mut here);
        if runs > budget {
            return Err(None);
        }
        hold.grow_to(forest.bytes().max(runs * size_of::<u32>()))?;
        forest.grow_to(runs)?;
        for neighbour in neighbours {
            if here.len() >= 1 << 10 {
                checkpoint()?;
            }
            let others = if neighbour.in_section_before { &before } else { &here };
            // A function of its own leaves the hot loop its registers.
            with_bit_tricks!(K, join_runs(&mut forest, &here, others, neighbour));
        }
        std::mem::swap(&mut before, &mut here);
    }
    let (count, labels) = forest.label()?;
    hold.grow_to(bytes_of(labels))?;
    Ok(SlabLabels { labels: std::mem::take(labels), count, inherited, _hold: hold })
}

/// Joins each run of the section `here` with those that it meets in the `neighbour` row of `others`.
#[inline(always)]
fn join_runs(forest: &mut Forest, here: &[Word], others: &[Word], neighbour: &Neighbour) {
    let &Neighbour { offset, diagonal, .. } = neighbour;
    // Rows past the edge of the section wrap to its empty far side.
    for (&a, &b) in here[(-offset).max(0) as usize..].iter().zip(&others[offset.max(0) as usize..])
    {
        // Two runs meet once: where the later one starts.
        let mut meetings = a.starts() & (b.cells | b.shifted & diagonal)
            | b.starts() & (a.cells | a.shifted & diagonal);
        while meetings != 0 {
            let lowest = meetings ^ (meetings - 1);
            meetings &= meetings - 1;
            forest.join(a.run(lowest), b.run(lowest));
        }
    }
}

/// Numbers the runs of `plane` from `next`, and gives the number after the last.
#[inline(always)]
fn number_runs(plane: &[u64], mut next: usize, words: &mut Vec<Word>) -> usize {
    words.clear();
    words.extend(with_shifted(plane).map(|(cells, shifted)| {
        let word = Word { cells, shifted, last_run: (next as u32).wrapping_sub(1) };
        next += word.starts().count_ones() as usize;
        word
    }));
    next
}
