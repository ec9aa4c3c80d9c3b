//! A 1D section as how many things cover each of its cells, up to 255, for sweeps in the plane.

/// The digits of 64 cells: word `i` holds bit `i` of each.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Digits([u64; 8]);

pub struct Counters {
    digits: Vec<Digits>,
    overflow: u64,
    /// The vertices of the couplet so far, one bit each.
    vertices: Vec<u64>,
    /// The words of `vertices` that were written, and the words of that.
    written: [Vec<u64>; 2],
}

impl Counters {
    pub fn new(lines: usize) -> Self {
        let words = lines / 64 + 1;
        let written = [vec![0; words.div_ceil(64)], vec![0; words.div_ceil(64 * 64)]];
        Counters {
            digits: vec![Digits::default(); words],
            overflow: 0,
            vertices: vec![0; words],
            written,
        }
    }

    /// The section whose count differs by `changes` from each cell to the next, if the counts fit.
    pub fn with_changes(changes: &[i32]) -> Option<Self> {
        let (mut section, mut count) = (Self::new(changes.len()), 0);
        for (cell, change) in changes.iter().enumerate() {
            count += change;
            let count = u8::try_from(count).ok()?;
            for (place, digit) in section.digits[cell / 64].0.iter_mut().enumerate() {
                *digit |= u64::from(count >> place & 1) << (cell % 64);
            }
        }
        Some(section)
    }

    /// Whether a count has ever left its range, which makes all that follows meaningless.
    #[inline(always)]
    pub fn has_overflowed(&self) -> bool {
        self.overflow != 0
    }

    /// Counts the cells `from..to` up or `down`.
    #[inline(always)]
    pub fn count(&mut self, from: usize, to: usize, down: bool) {
        let borrows = if down { u64::MAX } else { 0 };
        let (mut cells, mut flipped_before) = (u64::MAX << (from % 64), 0);
        for word in from / 64..to / 64 + 1 {
            let mut carry =
                cells & if word == to / 64 { !(u64::MAX << (to % 64)) } else { u64::MAX };
            let (counted, mut covered) = (carry, 0);
            for digit in &mut self.digits[word].0 {
                // Zero before counting up or after counting down, the count flips the cell.
                covered |= *digit ^ (carry & borrows);
                (*digit, carry) = (*digit ^ carry, (*digit ^ borrows) & carry);
            }
            let flipped = counted & !covered;
            self.overflow |= carry;
            self.vertices[word] ^= flipped ^ (flipped << 1 | flipped_before >> 63);
            let any = u64::from(self.vertices[word] != 0);
            self.written[0][word / 64] |= any << (word % 64);
            self.written[1][word / (64 * 64)] |= any << (word / 64 % 64);
            (cells, flipped_before) = (u64::MAX, flipped);
        }
    }

    /// Hands out the couplet's vertices in order, and forgets them.
    #[inline(always)]
    pub fn take_vertices(&mut self, mut vertex: impl FnMut(usize)) {
        #[inline(always)]
        fn take_bits(words: &mut [u64], index: usize, mut visit: impl FnMut(usize)) {
            let mut word = std::mem::take(&mut words[index]);
            while word != 0 {
                visit(index * 64 + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
        let [words, groups] = &mut self.written;
        for top in 0..groups.len() {
            take_bits(groups, top, |group| {
                take_bits(words, group, |word| take_bits(&mut self.vertices, word, &mut vertex))
            });
        }
    }
}
