//! The ordered set that sweep lines are kept in.

/// A set of numbers below a limit, as a tree of 64-bit words.
pub struct RankSet {
    /// The members, then level by level the words below that are not zero.
    levels: Vec<Vec<u64>>,
}

impl RankSet {
    /// The empty set of numbers up to `max`.
    pub fn new(max: usize) -> Self {
        let lens =
            std::iter::successors(Some(max / 64 + 1), |&len| (len > 1).then_some(len.div_ceil(64)));
        RankSet { levels: lens.map(|len| vec![0; len]).collect() }
    }

    #[inline]
    pub fn contains(&self, rank: usize) -> bool {
        self.levels[0][rank / 64] >> (rank % 64) & 1 == 1
    }

    #[inline]
    pub fn insert(&mut self, mut rank: usize) {
        for level in &mut self.levels {
            level[rank / 64] |= 1 << (rank % 64);
            rank /= 64;
        }
    }

    #[inline]
    pub fn remove(&mut self, mut rank: usize) {
        let mut emptied = true;
        for level in &mut self.levels {
            level[rank / 64] &= !(u64::from(emptied) << (rank % 64));
            rank /= 64;
            emptied = level[rank] == 0;
        }
    }

    /// The greatest member below `rank`.
    #[inline]
    pub fn before(&self, mut rank: usize) -> Option<usize> {
        for (depth, level) in self.levels.iter().enumerate() {
            let lower = level[rank / 64] & ((1 << (rank % 64)) - 1);
            rank /= 64;
            if lower != 0 {
                let last = |index: usize, word: u64| index * 64 + word.ilog2() as usize;
                let below = self.levels[..depth].iter().rev();
                return Some(below.fold(last(rank, lower), |at, level| last(at, level[at])));
            }
        }
        None
    }
}
