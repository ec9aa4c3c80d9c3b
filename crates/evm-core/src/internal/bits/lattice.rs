//! Sections as bit planes, for solids that have many vertices for the size of their grid.

use multiversion::multiversion;

use crate::Error;
use crate::internal::keys::{Block, Key, Packing, with_bit_tricks, with_vectors};
use crate::internal::work::{Hold, Pass, Watch, checkpoint, paced, par};

/// The grid of a section: every position of the axes after axis 0, the last axis along the bits of
/// a row of words.
///
/// A plane holds either vertices or cells. It includes the far side of the bounds, so the last
/// cell along each axis is empty, and shifting a plane by one cell needs no care at its edges.
#[derive(Clone, Debug)]
pub struct Lattice<K> {
    packing: Packing<K>,
    origin: K,
    /// The words from one position to the next, for axes 1 to the last but one.
    strides: Vec<usize>,
    row_words: usize,
    words: usize,
}

/// The vertices of one operand within a stretch of axis 0.
#[derive(Debug)]
pub struct Slab<'a, K> {
    /// The vertices of the section just before the stretch, as a plane.
    pub before: Vec<u64>,
    /// The vertices within it.
    pub keys: &'a [K],
    /// The pass over the vertices of all slabs.
    pub pass: &'a Pass,
}

impl<K: Key> Lattice<K> {
    /// The lattice within `bounds`, if there are two axes or more and a plane has at most
    /// `max_words`.
    pub fn new(packing: Packing<K>, bounds: Block<K>, max_words: usize) -> Option<Self> {
        let span = bounds.hi.minus(bounds.lo);
        let last = packing.dims().checked_sub(2)?;
        let row_words = usize::try_from(packing.last(span) / 64 + 1).ok()?;
        let (mut strides, mut words) = (vec![0; last], row_words);
        for axis in (1..=last).rev() {
            strides[axis - 1] = words;
            words = words.checked_mul(usize::try_from(packing.get(span, axis) + 1).ok()?)?;
        }
        (words <= max_words).then_some(Lattice {
            packing,
            origin: bounds.lo,
            strides,
            row_words,
            words,
        })
    }

    /// The packing of the keys.
    #[inline(always)]
    pub fn packing(&self) -> Packing<K> {
        self.packing
    }

    /// The low corner of the bounds.
    #[inline(always)]
    pub fn origin(&self) -> K {
        self.origin
    }

    /// The words in a plane.
    #[inline(always)]
    pub fn words(&self) -> usize {
        self.words
    }

    /// The words in a row.
    #[inline(always)]
    pub fn row_words(&self) -> usize {
        self.row_words
    }

    /// The words from one position to the next, for axes 1 to the last but one.
    #[inline(always)]
    pub fn strides(&self) -> &[usize] {
        &self.strides
    }

    /// For each word of a plane, the key of its lowest bit, with zero on axis 0.
    #[inline(never)]
    pub fn word_keys(&self) -> Vec<K> {
        let first = self.origin & self.packing.after(0);
        let mut keys: Vec<K> =
            (0..self.row_words as u64).map(|word| first.plus(K::from_u64(64 * word))).collect();
        for (index, &stride) in self.strides.iter().enumerate().rev() {
            let end = if index == 0 { self.words } else { self.strides[index - 1] };
            let step = self.packing.put(index + 1, 1);
            (stride..end).for_each(|word| keys.push(keys[word - stride].plus(step)));
        }
        keys
    }

    /// Flips the bit of each of `keys`, which come in pairs along the last axis.
    #[inline(never)]
    pub fn toggle(&self, keys: &[K], plane: &mut [u64]) {
        with_bit_tricks!(K, toggle(self, keys, plane));
    }

    /// Turns a plane of vertices into the cells of their solid.
    pub fn integrate(&self, plane: &mut [u64]) {
        integrate(&self.strides, plane);
    }

    /// Turns a plane of cells into their extreme vertices, using `scratch` of the same length.
    pub fn differentiate(&self, plane: &mut Vec<u64>, scratch: &mut Vec<u64>) {
        self.differentiate_rows(plane, scratch);
        differentiate_bits(plane, scratch);
    }

    /// [`Self::differentiate`] for a plane that already is a difference along the last axis.
    pub fn differentiate_rows(&self, plane: &mut Vec<u64>, scratch: &mut Vec<u64>) {
        differentiate_rows(&self.strides, plane, scratch);
    }

    /// Appends the key of each set bit of `plane`, at `position` on axis 0.
    #[inline(never)]
    pub fn push_keys(&self, word_keys: &[K], position: u64, plane: &[u64], out: &mut Vec<K>) {
        with_vectors!(K, push_keys(word_keys, self.packing.put(0, position), plane, out));
    }

    /// [`push_keys`](Self::push_keys) in parts, after each of which `made` sees `out`.
    #[inline(always)]
    pub fn push_keys_in_parts(
        &self,
        word_keys: &[K],
        position: u64,
        plane: &[u64],
        out: &mut Vec<K>,
        mut made: impl FnMut(&Vec<K>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        const PART: usize = 1 << 9;
        word_keys.chunks(PART).zip(plane.chunks(PART)).try_for_each(|(word_keys, plane)| {
            self.push_keys(word_keys, position, plane, out);
            made(out)
        })
    }

    /// Cuts `operands` across axis 0 into a stretch for each thread, and gives what `work` makes
    /// of each, in order.
    pub fn in_slabs<const M: usize, R: Send, E: From<Error> + Send>(
        &self,
        stage: &'static str,
        operands: [&[K]; M],
        work: impl Fn([Slab<'_, K>; M]) -> Result<R, E> + Sync + Send,
    ) -> Result<Vec<R>, E> {
        let vertices = operands.iter().map(|keys| keys.len()).sum();
        let (parts, pass) = (par::parts(vertices, 1 << 13), &Pass::new(stage, vertices as u64));
        // Every kernel has a second plane for each operand.
        let _hold = Hold::items::<[[u64; 2]; M]>(parts * self.words)?;
        let whole = operands.map(|keys| Slab { before: vec![0; self.words], keys, pass });
        par::try_map(self.divide(whole, parts)?, work)
    }

    /// The lists that [`in_slabs`](Self::in_slabs) gives, end to end.
    pub fn gather<const M: usize, T: Copy + Send + Sync>(
        &self,
        stage: &'static str,
        operands: [&[K]; M],
        work: impl Fn([Slab<'_, K>; M]) -> Result<Vec<T>, Error> + Sync + Send,
    ) -> Result<Vec<T>, Error> {
        par::joined(self.in_slabs(stage, operands, |slabs| par::held(work(slabs)?))?)
    }

    #[inline(never)]
    fn divide<'a, const M: usize>(
        &self,
        mut low: [Slab<'a, K>; M],
        parts: usize,
    ) -> Result<Vec<[Slab<'a, K>; M]>, Error> {
        if parts < 2 {
            return Ok(vec![low]);
        }
        let below = |keys: &[K], at| keys.partition_point(|&key| self.packing.get(key, 0) < at);
        let share = low.iter().map(|slab| slab.keys.len()).sum::<usize>() * (parts / 2) / parts;
        let (mut border, mut step) = (0, K::WIDTH.capacity(self.packing.dims()) / 2);
        while step > 0 {
            if low.iter().map(|slab| below(slab.keys, border + step)).sum::<usize>() <= share {
                border += step;
            }
            step /= 2;
        }
        let mut high = low.each_mut().map(|slab| {
            let (keys, rest) = slab.keys.split_at(below(slab.keys, border));
            slab.keys = keys;
            Slab { before: slab.before.clone(), keys: rest, pass: slab.pass }
        });
        for (low, high) in low.iter().zip(&mut high) {
            self.toggle_on_threads(low.keys, &mut high.before, parts)?;
        }
        let (low, high) = par::join_if(
            parts > 2,
            || self.divide(low, parts / 2),
            || self.divide(high, parts - parts / 2),
        );
        Ok(low?.into_iter().chain(high?).collect())
    }

    #[inline(never)]
    fn toggle_on_threads(&self, keys: &[K], plane: &mut [u64], parts: usize) -> Result<(), Error> {
        if parts < 2 || keys.len() < 4 * self.words.max(1 << 11) {
            return paced(keys).try_for_each(|keys| keys.map(|keys| self.toggle(keys, plane)));
        }
        let ((low, high), mut other) = (keys.split_at(keys.len() / 4 * 2), vec![0; self.words]);
        let (low, high) = par::join(
            || self.toggle_on_threads(low, plane, parts / 2),
            || self.toggle_on_threads(high, &mut other, parts - parts / 2),
        );
        plane.iter_mut().zip(other).for_each(|(word, other)| *word ^= other);
        low.and(high)
    }
}

/// The sections of one operand, one after the other, as planes of cells.
#[derive(Debug)]
pub struct Sections<'a, K> {
    lattice: &'a Lattice<K>,
    keys: &'a [K],
    watch: Watch<'a>,
    /// The current section.
    pub cells: Vec<u64>,
    /// The cells in which it differs from the one before: the last couplet.
    pub change: Vec<u64>,
}

impl<'a, K: Key> Sections<'a, K> {
    /// Starts at the section before `slab`.
    pub fn new(lattice: &'a Lattice<K>, slab: Slab<'a, K>) -> Self {
        let mut cells = slab.before;
        lattice.integrate(&mut cells);
        Sections {
            lattice,
            keys: slab.keys,
            watch: slab.pass.watch(),
            cells,
            change: vec![0; lattice.words],
        }
    }

    /// The field on axis 0 of the next couplet.
    #[inline]
    pub fn next_position(&self) -> Option<u64> {
        self.keys.first().map(|&key| self.lattice.packing.get(key, 0))
    }

    /// Steps over the next couplet.
    #[inline(always)]
    pub fn advance(&mut self) -> Result<(), Error> {
        let (couplet, rest) = self.keys.split_at(self.lattice.packing.couplet_len(self.keys, 0));
        self.keys = rest;
        self.change.fill(0);
        for keys in paced(couplet) {
            self.lattice.toggle(keys?, &mut self.change);
        }
        self.lattice.integrate(&mut self.change);
        self.cells.iter_mut().zip(&self.change).for_each(|(cell, change)| *cell ^= change);
        if self.cells.len() >= 1 << 10 {
            checkpoint()?;
        }
        self.watch.turn(couplet.len(), 0, || 0)
    }
}

#[inline(always)]
fn toggle<K: Key>(lattice: &Lattice<K>, keys: &[K], plane: &mut [u64]) {
    let (packing, origin) = (lattice.packing, lattice.origin);
    let brinks = keys.as_chunks::<2>().0.iter().map(|brink| brink.map(|key| key.minus(origin)));
    let mut flip = |row: usize, brink: [K; 2]| {
        for bit in brink.map(|key| packing.last(key) as usize) {
            plane[row + bit / 64] ^= 1 << (bit % 64);
        }
    };
    // The loop over axes costs as much as all the rest, so the usual lengths get their own.
    match *lattice.strides {
        [] => brinks.for_each(|brink| flip(0, brink)),
        [stride] => {
            brinks.for_each(|brink| flip(packing.get(brink[0], 1) as usize * stride, brink))
        }
        ref strides => brinks.for_each(|brink| {
            let offset = |(index, stride)| packing.get(brink[0], index + 1) as usize * stride;
            flip(strides.iter().copied().enumerate().map(offset).sum(), brink);
        }),
    }
}

/// Prefix XOR along every axis. Each line holds an even number of vertices, so no sum has to be
/// reset where its line ends.
#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn integrate(strides: &[usize], plane: &mut [u64]) {
    for word in plane.iter_mut() {
        *word = [1, 2, 4, 8, 16, 32].iter().fold(*word, |sum, shift| sum ^ sum << shift);
    }
    let mut carry = 0;
    for word in plane.iter_mut() {
        let before = carry;
        carry ^= ((*word as i64) >> 63) as u64;
        *word ^= before;
    }
    for &stride in strides {
        if stride < 16 {
            (stride..plane.len()).for_each(|word| plane[word] ^= plane[word - stride]);
            continue;
        }
        for start in (stride..plane.len()).step_by(stride) {
            let (before, here) = plane[start - stride..start + stride].split_at_mut(stride);
            here.iter_mut().zip(before).for_each(|(word, before)| *word ^= *before);
        }
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn differentiate_rows(strides: &[usize], plane: &mut Vec<u64>, scratch: &mut Vec<u64>) {
    for &stride in strides {
        scratch[..stride].copy_from_slice(&plane[..stride]);
        for ((out, here), before) in
            scratch[stride..].iter_mut().zip(&plane[stride..]).zip(plane.iter())
        {
            *out = here ^ before;
        }
        std::mem::swap(plane, scratch);
    }
}

#[multiversion(targets("x86_64+avx512f+avx512bw+avx512vl", "x86_64+avx2"))]
fn differentiate_bits(plane: &mut Vec<u64>, scratch: &mut Vec<u64>) {
    scratch[0] = plane[0] ^ plane[0] << 1;
    for ((out, here), before) in scratch[1..].iter_mut().zip(&plane[1..]).zip(plane.iter()) {
        *out = here ^ (here << 1 | before >> 63);
    }
    std::mem::swap(plane, scratch);
}

#[inline(always)]
fn push_keys<K: Key>(word_keys: &[K], position: K, plane: &[u64], out: &mut Vec<K>) {
    // Keys are staged four at a time, wanted or not, which spares most mispredicted loop ends.
    const STAGE: usize = 256;
    let (mut stage, mut len) = ([K::ZERO; STAGE + 72], 0);
    for (words, keys) in plane.chunks(64).zip(word_keys.chunks(64)) {
        let mut filled = 0u64;
        for (index, &word) in words.iter().enumerate() {
            filled |= u64::from(word != 0) << (index % 64);
        }
        while filled != 0 {
            let index = filled.trailing_zeros() as usize;
            filled &= filled - 1;
            let (mut word, first) = (words[index], keys[index] | position);
            let end = len + word.count_ones() as usize;
            while len < end {
                for slot in &mut stage[len..len + 4] {
                    *slot = first.plus(K::from_u64(word.trailing_zeros().into()));
                    word &= word.wrapping_sub(1);
                }
                len += 4;
            }
            len = end;
            if len >= STAGE {
                out.extend_from_slice(&stage[..std::mem::take(&mut len)]);
            }
        }
    }
    out.extend_from_slice(&stage[..len]);
}
