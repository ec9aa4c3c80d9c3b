//! A 1D section as the set of its vertices, with quick answers about any stretch of it.

/// One bit for each vertex, under three levels in which a bit sums up a word of the level below.
pub struct PointTree {
    points: Vec<u64>,
    groups: Vec<Summary>,
    /// Here `any` forgets a group only when a search finds it empty.
    regions: [Summary; 64],
    odd_regions: u64,
}

#[derive(Clone, Copy, Default)]
struct Summary {
    /// The words below that have an odd number of points under them.
    odd: u64,
    /// Those that have any.
    any: u64,
}

#[inline(always)]
fn bit(index: usize) -> u64 {
    1 << (index % 64)
}

/// The bits before `index` in its word.
#[inline(always)]
fn before(index: usize) -> u64 {
    bit(index) - 1
}

/// The bits of word number `word` that stand for indices within `first..=last`.
#[inline(always)]
fn within(word: usize, [first, last]: [usize; 2]) -> u64 {
    let from_first = if word == first / 64 { !before(first) } else { u64::MAX };
    from_first & if word == last / 64 { u64::MAX >> (63 - last % 64) } else { u64::MAX }
}

/// Takes the lowest of the `bits` of word number `word`, and gives its index.
#[inline(always)]
fn take_lowest(word: usize, bits: &mut u64) -> Option<usize> {
    let index = (*bits != 0).then(|| word * 64 + bits.trailing_zeros() as usize);
    *bits &= bits.wrapping_sub(1);
    index
}

fn summary(below: impl DoubleEndedIterator<Item = Summary>) -> Summary {
    below.rev().fold(Summary::default(), |all, word| Summary {
        odd: all.odd << 1 | u64::from(word.odd.count_ones() % 2),
        any: all.any << 1 | u64::from(word.any != 0),
    })
}

impl PointTree {
    /// The most words of points that the levels cover.
    pub const MAX_WORDS: usize = (1 << 18) - 2;

    pub fn new(mut points: Vec<u64>) -> Self {
        // Room for a window that starts in the last word.
        points.extend([0; 2]);
        let of_words =
            |words: &[u64]| summary(words.iter().map(|&word| Summary { odd: word, any: word }));
        let groups: Vec<_> = points.chunks(64).map(of_words).collect();
        let mut regions = [Summary::default(); 64];
        for (region, groups) in regions.iter_mut().zip(groups.chunks(64)) {
            *region = summary(groups.iter().copied());
        }
        let odd_regions = summary(regions[..groups.len().div_ceil(64)].iter().copied()).odd;
        PointTree { points, groups, regions, odd_regions }
    }

    /// Flips the cells `from..to`.
    #[inline(always)]
    pub fn flip(&mut self, from: usize, to: usize) {
        self.toggle(from);
        self.toggle(to);
        self.odd_regions ^= bit(from >> 18) ^ bit(to >> 18);
    }

    #[inline(always)]
    fn toggle(&mut self, point: usize) {
        let word = &mut self.points[point >> 6];
        *word ^= bit(point);
        let (group, mine) = (&mut self.groups[point >> 12], bit(point >> 6));
        *group = Summary {
            odd: group.odd ^ mine,
            any: if *word == 0 { group.any & !mine } else { group.any | mine },
        };
        let (region, mine) = (&mut self.regions[(point >> 18) % 64], bit(point >> 12));
        *region = Summary { odd: region.odd ^ mine, any: region.any | mine };
    }

    /// Whether the section begins or ends at `point`.
    #[inline(always)]
    pub fn has(&self, point: usize) -> bool {
        self.points[point >> 6] & bit(point) != 0
    }

    /// Whether `cell` is in the section.
    #[inline(always)]
    pub fn is_inside(&self, cell: usize) -> bool {
        let mut odd = self.points[cell >> 6] << (63 - cell % 64);
        odd ^= self.groups[cell >> 12].odd & before(cell >> 6);
        odd ^= self.regions[(cell >> 18) % 64].odd & before(cell >> 12);
        odd ^= self.odd_regions & before(cell >> 18);
        odd.count_ones() % 2 == 1
    }

    /// The 128 bits from `from`.
    #[inline(always)]
    pub fn window(&self, from: usize) -> u128 {
        let words = &self.points[from / 64..][..3];
        let shifted = |low: u64, high: u64| {
            ((u128::from(high) << 64 | u128::from(low)) >> (from % 64)) as u64
        };
        u128::from(shifted(words[1], words[2])) << 64 | u128::from(shifted(words[0], words[1]))
    }

    /// True only if no point lies in `from..=to`, and usually if none lies near.
    #[inline(always)]
    pub fn is_clear(&self, from: usize, to: usize) -> bool {
        let words = [from >> 6, to >> 6];
        let any = |group: usize| self.groups[group].any & within(group, words);
        (to >> 12 <= (from >> 12) + 1) & (any(from >> 12) | any(to >> 12) == 0)
    }

    /// Visits the points in `first..=last`, in order.
    #[inline(always)]
    pub fn for_each_within(&mut self, first: usize, last: usize, mut visit: impl FnMut(usize)) {
        for region in first >> 18..(last >> 18) + 1 {
            let mut groups =
                self.regions[region % 64].any & within(region, [first >> 12, last >> 12]);
            while let Some(group) = take_lowest(region, &mut groups) {
                let any = self.groups[group].any;
                self.regions[region % 64].any &= !(u64::from(any == 0) << (group % 64));
                let mut words = any & within(group, [first >> 6, last >> 6]);
                while let Some(word) = take_lowest(group, &mut words) {
                    let mut points = self.points[word] & within(word, [first, last]);
                    while let Some(point) = take_lowest(word, &mut points) {
                        visit(point);
                    }
                }
            }
        }
    }
}
