//! Union-find, and grouping by the labels that it gives.

use evm_core::Error;
use evm_core::internal::{
    Hold, bytes_of, checkpoint, paced_indices, push_mapped, sort, too_many_pieces,
};

/// The items that are grouped between two checkpoints.
const STRETCH: usize = 1 << 16;

/// `count` as a 32-bit index, which halves the memory that labels and links take.
#[inline]
pub fn narrow(count: usize) -> Result<u32, Error> {
    u32::try_from(count).map_err(|_| too_many_pieces())
}

/// Disjoint sets of the numbers from 0. No node has a parent greater than itself.
#[derive(Debug, Default)]
pub struct Forest {
    parents: Vec<u32>,
}

impl Forest {
    /// Adds nodes, each a set of its own, until there are `len`.
    #[inline]
    pub fn grow_to(&mut self, len: usize) -> Result<(), Error> {
        narrow(len).map(|len| self.parents.extend(self.parents.len() as u32..len))
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        bytes_of(&self.parents)
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.parents.len()
    }

    pub fn clear(&mut self) {
        self.parents.clear();
    }

    /// Rem's algorithm: climbs both paths at once, splicing them, and stops where they meet.
    /// Says whether the sets were apart.
    #[inline(always)]
    pub fn join(&mut self, mut a: u32, mut b: u32) -> bool {
        let parents = &mut self.parents[..];
        let (mut above_a, mut above_b) = (parents[a as usize], parents[b as usize]);
        while above_a != above_b {
            if above_a < above_b {
                (a, b, above_a, above_b) = (b, a, above_b, above_a);
            }
            parents[a as usize] = above_b;
            if a == above_a {
                return true;
            }
            (a, above_a) = (above_a, parents[above_a as usize]);
        }
        false
    }

    /// Numbers the sets in the order of their least nodes. Gives their count and each node's
    /// number, after which the forest is of no use until it is cleared.
    pub fn label(&mut self) -> Result<(usize, &mut Vec<u32>), Error> {
        let (labels, mut count) = (&mut self.parents[..], 0);
        for nodes in paced_indices(labels.len()) {
            for node in nodes? {
                let parent = labels[node] as usize;
                labels[node] = count;
                labels[node] = labels[parent];
                count += u32::from(parent == node);
            }
        }
        Ok((count as usize, &mut self.parents))
    }
}

/// Items sorted into numbered groups, each in the order in which its items came.
#[derive(Debug)]
pub struct Groups<I> {
    /// Where each group starts, and the last one ends. Until a group is full, the entry after its
    /// own is where its next item goes.
    starts: Vec<u32>,
    items: Vec<I>,
}

impl<I> Default for Groups<I> {
    fn default() -> Self {
        Groups { starts: vec![0], items: Vec::new() }
    }
}

impl<I: Copy + Default> Groups<I> {
    /// The `count` groups of `labelled` items.
    pub fn new(
        count: usize,
        labelled: impl Iterator<Item = (u32, I)> + Clone,
    ) -> Result<Self, Error> {
        let mut groups = Groups::default();
        groups.refill(count, labelled).map(|()| groups)
    }

    /// [`Self::new`] in the memory of these groups.
    pub fn refill(
        &mut self,
        count: usize,
        labelled: impl Iterator<Item = (u32, I)> + Clone,
    ) -> Result<(), Error> {
        self.reserve(count, labelled.clone().map(|(label, _)| label))?;
        labelled.enumerate().try_for_each(|(index, (label, item))| {
            self.put(label, item);
            if index % STRETCH == STRETCH - 1 { checkpoint() } else { Ok(()) }
        })
    }

    /// Makes room for an item for each of `labels`. All must be [`put`](Self::put) before reading.
    pub fn reserve(
        &mut self,
        count: usize,
        mut labels: impl Iterator<Item = u32>,
    ) -> Result<(), Error> {
        self.starts.clear();
        self.starts.resize(count + 1, 0);
        let mut total = 0;
        loop {
            let counted = labels.by_ref().take(STRETCH).fold(0, |counted, label| {
                let len = &mut self.starts[label as usize + 1];
                *len = len.wrapping_add(1);
                counted + 1
            });
            total = narrow(total as usize + counted)?;
            if counted < STRETCH {
                break;
            }
            checkpoint()?;
        }
        let mut before = 0;
        self.starts.iter_mut().for_each(|start| before += std::mem::replace(start, before));
        let _hold = Hold::items::<I>(total as usize)?;
        sort::resize(&mut self.items, total as usize, I::default())
    }

    /// Makes room for one more group of `len` items.
    #[inline]
    pub fn reserve_another(&mut self, len: usize) -> Result<(), Error> {
        self.starts.push(self.items.len() as u32);
        narrow(self.items.len() + len).map(|len| self.items.resize(len as usize, I::default()))
    }

    /// Adds what `map` makes of `items` as a full group, and gives its number.
    pub fn push(&mut self, items: &[I], map: impl Fn(I) -> I) -> Result<u32, Error> {
        push_mapped(&mut self.items, items, |&item| map(item))?;
        self.starts.push(narrow(self.items.len())?);
        Ok(self.len() as u32 - 1)
    }

    #[inline]
    pub fn bytes(&self) -> usize {
        bytes_of(&self.starts) + bytes_of(&self.items)
    }

    /// The number of groups.
    #[inline]
    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// How many items stand before the full group `label`, which may be the one after the last.
    #[inline]
    pub fn start(&self, label: usize) -> usize {
        self.starts[label] as usize
    }

    #[inline]
    pub fn put(&mut self, label: u32, item: I) {
        let slot = &mut self.starts[label as usize + 1];
        self.items[*slot as usize] = item;
        *slot += 1;
    }

    #[inline]
    pub fn get(&self, label: usize) -> &[I] {
        &self.items[self.starts[label] as usize..self.starts[label + 1] as usize]
    }
}
