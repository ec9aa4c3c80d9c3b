//! Two dimensions, where a section is a set of points on a line. Chosen for all but small or dense
//! 2D operands: a tree of bits answers what the general sweep has to search boxes for, so the time
//! is linear in the vertices however long the edges are.
//!
//! Where one operand's couplet flips a span, the result flips on the part of the span that the
//! other operand leaves it to decide.

use evm_core::internal::{Block, Key, Lattice, Layout, Slab, Solid, compact, merge, par};
use multiversion::multiversion;

use crate::Operation;

/// Fewer vertices are swept as boxes before a tree is set up.
const LEAST_VERTICES: usize = 128;
/// Vertices gathered from the two operands before they are merged, few enough to stay in cache.
const BATCH: usize = 1 << 10;

pub fn lattice<K: Key>(
    layout: Layout<K>,
    bounds: Block<K>,
    operands: [&[K]; 2],
) -> Option<Lattice<K>> {
    let vertices = operands[0].len() + operands[1].len();
    let max_words = (vertices / 4).max((4 * vertices).min(1 << 15));
    (layout.dims() == 2 && vertices >= LEAST_VERTICES)
        .then(|| Lattice::new(layout, bounds, max_words))?
}

/// Large 2D operands whose coordinates are too far apart for [`lattice`], with axis 1 ranked.
pub fn squeezed(a: &Solid, b: &Solid) -> Option<Vec<Solid>> {
    (a.dims() == 2 && a.len() + b.len() >= 8 * LEAST_VERTICES)
        .then(|| compact(&[a, b], |axis| axis == 1))
}

pub fn combine<K: Key>(lattice: &Lattice<K>, operands: [&[K]; 2], operation: Operation) -> Vec<K> {
    par::concat(lattice.in_slabs(operands, |slabs| sweep(lattice, slabs, operation)))
}

#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
fn sweep<K: Key>(lattice: &Lattice<K>, slabs: [Slab<'_, K>; 2], operation: Operation) -> Vec<K> {
    let (layout, origin) = (lattice.layout(), lattice.layout().last(lattice.origin()));
    let [mut a, mut b] = [slabs[0].keys, slabs[1].keys];
    let [mut section_a, mut section_b] = slabs.map(|slab| Points::new(slab.before));
    let [keeps_a, keeps_b] = operation.keeps();
    let mut out = Vec::with_capacity(a.len() + b.len());
    let (mut from_a, mut from_b) = (Vec::new(), Vec::new());
    while let Some(&first) = a.first().into_iter().chain(b.first()).min() {
        let last = first | layout.after(0);
        let row = (first & layout.mask(0)).plus(K::from_u64(origin));
        flip_spans(&mut a, (row, last), &mut section_a, &section_b, keeps_a, &mut from_a);
        flip_spans(&mut b, (row, last), &mut section_b, &section_a, keeps_b, &mut from_b);
        if from_a.len() + from_b.len() >= BATCH {
            merge::xor_into(&from_a, &from_b, &mut out);
            from_a.clear();
            from_b.clear();
        }
    }
    merge::xor_into(&from_a, &from_b, &mut out);
    out
}

/// Takes the spans of one couplet, whose keys run from `row` to `last`, off `keys`. Each flips
/// `own`, and the result flips with it inside `other`, or outside it if `outside`.
#[inline(always)]
fn flip_spans<K: Key>(
    keys: &mut &[K],
    (row, last): (K, K),
    own: &mut Points,
    other: &Points,
    outside: bool,
    out: &mut Vec<K>,
) {
    while let [lo, hi, rest @ ..] = *keys
        && *lo <= last
    {
        *keys = rest;
        let [from, to] = [lo, hi].map(|key| key.minus(row).low_u64() as usize);
        own.toggle(from);
        own.toggle(to);
        let start = out.len();
        out.push(*lo);
        out.truncate(start + usize::from(other.is_inside(from) != outside));
        other.for_each_between(from, to, |point| out.push(row.plus(K::from_u64(point as u64))));
        let len = out.len();
        out.push(*hi);
        out.truncate(len + (len - start) % 2);
    }
}

/// The vertices of a 1D section, one bit each, under a tree in which a bit sums up a word.
struct Points {
    words: Vec<u64>,
    levels: Vec<Vec<Summary>>,
}

#[derive(Clone, Copy, Default)]
struct Summary {
    /// The words below that have an odd number of points under them.
    odd: u64,
    /// Those that have any.
    any: u64,
}

/// The bits below `index` in its word.
#[inline(always)]
fn below(index: usize) -> u64 {
    !(u64::MAX << (index % 64))
}

impl Points {
    fn new(words: Vec<u64>) -> Self {
        fn summarised(below: impl ExactSizeIterator<Item = Summary>) -> Vec<Summary> {
            let mut level = vec![Summary::default(); below.len().div_ceil(64)];
            for (index, word) in below.enumerate() {
                level[index / 64].odd |= u64::from(word.odd.count_ones() % 2) << (index % 64);
                level[index / 64].any |= u64::from(word.any != 0) << (index % 64);
            }
            level
        }
        let mut levels =
            vec![summarised(words.iter().map(|&word| Summary { odd: word, any: word }))];
        while let Some(top) = levels.last().filter(|top| top.len() > 1) {
            levels.push(summarised(top.iter().copied()));
        }
        Points { words, levels }
    }

    #[inline(always)]
    fn toggle(&mut self, mut index: usize) {
        self.words[index / 64] ^= 1 << (index % 64);
        let mut any = self.words[index / 64];
        for level in &mut self.levels {
            index /= 64;
            let summary = &mut level[index / 64];
            summary.odd ^= 1 << (index % 64);
            summary.any = summary.any & !(1 << (index % 64)) | u64::from(any != 0) << (index % 64);
            any = summary.any;
        }
    }

    /// Whether the cell that starts at `index` is in the section.
    #[inline(always)]
    fn is_inside(&self, mut index: usize) -> bool {
        let mut odd = self.words[index / 64] << (63 - index % 64);
        for level in &self.levels {
            index /= 64;
            odd ^= level[index / 64].odd & below(index);
        }
        odd.count_ones() % 2 == 1
    }

    /// Visits the points strictly between `from` and `to`, in order.
    #[inline(always)]
    fn for_each_between(&self, from: usize, to: usize, mut visit: impl FnMut(usize)) {
        let mut word = from / 64;
        let mut bits = self.words[word] & !below(from) << 1;
        loop {
            let is_last = word == to / 64;
            bits &= if is_last { below(to) } else { u64::MAX };
            while bits != 0 {
                visit(word * 64 + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
            if is_last {
                return;
            }
            word = self.next_word(word).min(to / 64);
            bits = self.words[word];
        }
    }

    /// The first word after `index` that has a point, or `usize::MAX`.
    #[inline(always)]
    fn next_word(&self, mut index: usize) -> usize {
        for (height, level) in self.levels.iter().enumerate() {
            let later = level[index / 64].any & !below(index) << 1;
            if later != 0 {
                let found = index / 64 * 64 + later.trailing_zeros() as usize;
                let descend = |index: usize, level: &Vec<Summary>| {
                    index * 64 + level[index].any.trailing_zeros() as usize
                };
                return self.levels[..height].iter().rev().fold(found, descend);
            }
            index /= 64;
        }
        usize::MAX
    }
}
