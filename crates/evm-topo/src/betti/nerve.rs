//! The graph of the boxes that touch, thinned without changing the homology of its cliques.
//!
//! The *link* of a node or an edge is the graph on the nodes that are joined to all of it. If one
//! node of a link is joined to all the others, the link is a cone, and its owner can go.

use std::array::from_fn;

use evm_core::Error;
use evm_core::internal::{
    Hold, Pass, RawEvm, Watch, checkpoint, paced, paced_indices, par, with_keys,
};

use super::admit_entries;
use crate::classification::orthants::set_bits;
use crate::contacts::{self, Found};
use crate::forest::{Groups, narrow};

/// A node with more neighbours is left alone. Its edges can still go from their other ends.
const MOST_NEIGHBOURS: usize = 1 << 12;
const NOWHERE: u16 = u16::MAX;

/// The earlier neighbours of each node that is left, in order.
pub fn thinned(solid: &RawEvm) -> Result<Groups<u32>, Error> {
    let mut graph = Graph::of(solid)?;
    let mut before =
        graph.spans.iter().map(|[start, end]| (end - start) as usize).sum::<usize>() / 2;
    for is_forward in [false, true].into_iter().cycle() {
        let removed = graph.thin(is_forward)?;
        // Ranks deal with the rest more quickly than rounds that gain little.
        if removed <= before / 8 || removed == before {
            break;
        }
        before -= removed;
    }
    graph.earlier()
}

/// The pairs that touch, some more than once, while there are not too many.
struct Contacts(Vec<(u32, u32)>);

impl Found for Contacts {
    fn pair(&mut self, a: u32, b: u32) {
        self.0.push((a, b));
    }

    fn turn(&self, done: usize, watch: &mut Watch<'_>) -> Result<(), Error> {
        admit_entries(self.0.len()).and_then(|()| self.0.turn(done, watch))
    }
}

struct Graph {
    /// Each node's neighbours in order and doubled. Adding 1 strikes one out and keeps the order.
    ends: Vec<u32>,
    /// Where those of each node start and end.
    spans: Vec<[u32; 2]>,
    /// For each value that an end can have, its place in the link at hand.
    places: Vec<u16>,
    is_gone: Vec<bool>,
    _hold: Hold,
}

impl Graph {
    fn of(solid: &RawEvm) -> Result<Self, Error> {
        let mut pairs = Contacts(Vec::new());
        let nodes = with_keys!(solid, |_, packing| {
            let (blocks, _hold) = par::held(solid.sorted_blocks::<K>()?)?;
            contacts::for_each(packing, &blocks, 0, packing.dims(), &mut pairs)?;
            blocks.len()
        });
        let (pairs, _pairs) = par::held(pairs.0)?;
        narrow(2 * nodes.max(pairs.len()))?;
        let _hold = Hold::items::<u32>(2 * pairs.len() + 3 * nodes)?;
        let (mut ends, mut spans) = (vec![0; 2 * pairs.len()], vec![[0u32; 2]; nodes]);
        for pairs in paced(&pairs) {
            pairs?.iter().flat_map(|&(a, b)| [a, b]).for_each(|node| spans[node as usize][1] += 1);
        }
        let mut start = 0;
        spans.iter_mut().for_each(|span| (*span, start) = ([start; 2], start + span[1]));
        for pairs in paced(&pairs) {
            for (node, other) in pairs?.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
                let end = &mut spans[node as usize][1];
                ends[*end as usize] = 2 * other;
                *end += 1;
            }
        }
        let pass = Pass::new("sorting contacts", ends.len() as u64);
        let (places, is_gone) = (vec![NOWHERE; 2 * nodes], vec![false; nodes]);
        let mut graph = Graph { ends, spans, places, is_gone, _hold };
        let mut watch = pass.watch();
        for node in 0..nodes {
            let (ends, mut last) = (graph.ends_mut(node), u32::MAX);
            ends.sort_unstable();
            watch.turn(ends.len(), 0, || 0)?;
            graph.retain(node, |end| std::mem::replace(&mut last, end) != end);
        }
        Ok(graph)
    }

    #[inline]
    fn ends(&self, node: usize) -> &[u32] {
        &self.ends[self.spans[node][0] as usize..self.spans[node][1] as usize]
    }

    #[inline]
    fn ends_mut(&mut self, node: usize) -> &mut [u32] {
        &mut self.ends[self.spans[node][0] as usize..self.spans[node][1] as usize]
    }

    /// Keeps the ends of `node` that `keep` is true of, and counts them.
    #[inline]
    fn retain(&mut self, node: usize, mut keep: impl FnMut(u32) -> bool) -> usize {
        let (ends, mut len) = (self.ends_mut(node), 0);
        for index in 0..ends.len() {
            ends[len] = ends[index];
            len += usize::from(keep(ends[len]));
        }
        self.spans[node][1] = self.spans[node][0] + len as u32;
        len
    }

    /// Thins the edges of each node in turn, and counts those that went.
    fn thin(&mut self, is_forward: bool) -> Result<usize, Error> {
        let nodes = self.spans.len();
        let pass = Pass::new("thinning contacts", nodes as u64);
        let (mut watch, mut rows, mut removed) = (pass.watch(), Vec::new(), 0);
        for step in 0..nodes {
            let node = if is_forward { step } else { nodes - 1 - step };
            let len = self.retain(node, |end| end % 2 == 0);
            removed += match len {
                0 => 0,
                1..=64 => self.thin_at::<1>(node, &mut rows)?,
                65..=128 => self.thin_at::<2>(node, &mut rows)?,
                129..=512 => self.thin_at::<8>(node, &mut rows)?,
                513..=MOST_NEIGHBOURS => self.thin_at::<64>(node, &mut rows)?,
                _ => 0,
            };
            watch.expect(len);
            watch.turn(1 + len, 0, || 8 * rows.capacity())?;
        }
        Ok(removed)
    }

    /// Removes the edges of `node` whose links are cones, and the node too if one edge is left.
    /// It has up to `64 * W` neighbours, none of them struck out.
    fn thin_at<const W: usize>(
        &mut self,
        node: usize,
        rows: &mut Vec<u64>,
    ) -> Result<usize, Error> {
        let len = self.ends(node).len();
        rows.clear();
        rows.resize(len * W, 0);
        let rows = rows.as_chunks_mut::<W>().0;
        self.link(node, rows)?;
        let mut kept = [0; W];
        (0..len).for_each(|place| kept[place / 64] |= 1 << (place % 64));
        let mut left = len;
        loop {
            let before = left;
            for place in members(kept) {
                if is_dominated(rows, kept, place) {
                    kept[place / 64] ^= 1 << (place % 64);
                    left -= 1;
                }
            }
            if left == before {
                break;
            }
            if W > 2 {
                checkpoint()?;
            }
        }
        if left == 1 {
            (kept, left) = ([0; W], 0);
            self.is_gone[node] = true;
        }
        for place in (0..len).filter(|place| kept[place / 64] >> (place % 64) & 1 == 0) {
            let other = self.ends(node)[place] as usize / 2;
            self.ends_mut(node)[place] |= 1;
            let back = self.ends_mut(other);
            back[back.partition_point(|&end| end < 2 * node as u32)] |= 1;
        }
        Ok(len - left)
    }

    /// Sets a bit in `rows` for each two neighbours of `node` that are joined or the same.
    #[inline]
    fn link<const W: usize>(&mut self, node: usize, rows: &mut [[u64; W]]) -> Result<(), Error> {
        let mut places = std::mem::take(&mut self.places);
        let own = self.ends(node);
        for (place, &end) in own.iter().enumerate() {
            let mut row = [0; W];
            let theirs = self.ends(end as usize / 2);
            // A box that touches very many must not cost that much to each of them.
            if theirs.len() > 16 * own.len() {
                let joined = (0..place).filter(|&at| theirs.binary_search(&own[at]).is_ok());
                joined.for_each(|at| row[at / 64] |= 1 << (at % 64));
            } else {
                for &other in theirs.iter().take_while(|&&other| other < end) {
                    let at = places[other as usize];
                    row[at as usize / 64 % W] |= u64::from(at != NOWHERE) << (at % 64);
                }
            }
            members(row).for_each(|at| rows[at][place / 64] |= 1 << (place % 64));
            row[place / 64] |= 1 << (place % 64);
            (rows[place], places[end as usize]) = (row, place as u16);
            if W > 8 {
                checkpoint()?;
            }
        }
        own.iter().for_each(|&end| places[end as usize] = NOWHERE);
        self.places = places;
        Ok(())
    }

    /// The earlier neighbours of each node that is left, numbered anew.
    fn earlier(&self) -> Result<Groups<u32>, Error> {
        let mut hold = Hold::items::<u32>(self.spans.len())?;
        let (mut numbers, mut earlier) = (vec![0; self.spans.len()], Groups::default());
        let mut list = Vec::new();
        for nodes in paced_indices(self.spans.len()) {
            for node in nodes?.filter(|&node| !self.is_gone[node]) {
                list.clear();
                list.extend(self.ends(node).iter().filter(|&&e| e % 2 == 0 && e < 2 * node as u32));
                let number = earlier.push(&list, |end: u32| numbers[end as usize / 2])?;
                numbers[node] = number;
                hold.grow_to(size_of_val(&numbers[..]) + earlier.bytes())?;
            }
        }
        Ok(earlier)
    }
}

#[inline(always)]
fn members<const W: usize>(set: [u64; W]) -> impl Iterator<Item = usize> {
    (0..W).flat_map(move |word| set_bits(set[word]).map(move |bit| 64 * word + bit))
}

/// Whether another of `kept` is joined to the one at `place` and to all its neighbours in `kept`.
#[inline(always)]
fn is_dominated<const W: usize>(rows: &[[u64; W]], kept: [u64; W], place: usize) -> bool {
    let first = |set: [u64; W]| {
        let word = set.iter().position(|&word| word != 0)?;
        Some(64 * word + set[word].trailing_zeros() as usize)
    };
    let around: [u64; W] = from_fn(|word| rows[place][word] & kept[word]);
    let mut candidates = around;
    candidates[place / 64] ^= 1 << (place % 64);
    while let Some(apex) = first(candidates) {
        // A neighbour that this candidate misses rules out all others that miss it.
        match first(from_fn(|word| around[word] & !rows[apex][word])) {
            Some(missed) => candidates = from_fn(|word| candidates[word] & rows[missed][word]),
            None => return true,
        }
    }
    false
}
