//! The Betti numbers of the cliques of a graph, by reducing its coboundary matrices.
//!
//! Simplices are numbered by their last node, then by the one before, and so on. The nodes are in
//! the order of a sweep, so nearly every column has a pivot of its own from the start.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use evm_core::Error;
use evm_core::internal::{Hold, Pass, bytes_of, paced_indices};

use super::admit_entries;
use crate::forest::{Forest, Groups};

/// In place of a column, for a row that is no pivot.
const NONE: u32 = u32::MAX;

/// The simplices of one dimension, from 1.
struct Simplices {
    /// For each simplex of the dimension below, the earlier nodes that extend it to one of these.
    /// Their places in all the groups number the simplices.
    extensions: Groups<u32>,
    /// The facets of each in turn.
    facets: Vec<u32>,
    /// How many facets each has.
    arity: usize,
    hold: Hold,
}

/// The first `count` Betti numbers, from 1, of the graph whose nodes have these `earlier` ones.
pub fn betti_numbers(earlier: Groups<u32>, count: usize) -> Result<Vec<usize>, Error> {
    let (nodes, edges) = (earlier.len(), earlier.start(earlier.len()));
    let hold = Hold::new(earlier.bytes() + (3 * edges + nodes) * size_of::<u32>())?;
    // The pivots among the edges are a spanning forest, which needs no matrix.
    let (mut facets, mut pivots) = (Vec::with_capacity(2 * edges), Vec::with_capacity(edges));
    let mut forest = Forest::default();
    forest.grow_to(nodes)?;
    for nodes in paced_indices(nodes) {
        for node in nodes? {
            for &other in earlier.get(node) {
                facets.extend([node as u32, other]);
                pivots.push(if forest.join(node as u32, other) { 0 } else { NONE });
            }
        }
    }
    let mut numbers = vec![0; count];
    numbers[0] = forest.label()?.0;
    let mut simplices = Simplices { extensions: earlier, facets, arity: 2, hold };
    for number in &mut numbers[1..] {
        if pivots.is_empty() {
            break;
        }
        let below;
        (below, simplices) = (pivots, simplices.extended()?);
        (*number, pivots) = simplices.reduce(&below)?;
    }
    Ok(numbers)
}

impl Simplices {
    /// Those of the next dimension. A node extends a simplex if it extends each of its facets.
    fn extended(self) -> Result<Self, Error> {
        let pass = Pass::new("listing simplices", (self.facets.len() / self.arity) as u64);
        let (mut extensions, mut facets, mut nodes) = (Groups::default(), Vec::new(), Vec::new());
        let (below, mut watch) = (&self.extensions, pass.watch());
        for (simplex, own) in (0..).zip(self.facets.chunks(self.arity)) {
            let lists = own.iter().map(|&facet| below.get(facet as usize));
            let fewest = lists.min_by_key(|list| list.len()).unwrap_or_default();
            nodes.clear();
            for node in fewest {
                let start = facets.len();
                facets.extend(own.iter().map_while(|&facet| {
                    let place = below.get(facet as usize).binary_search(node).ok()?;
                    Some((below.start(facet as usize) + place) as u32)
                }));
                if facets.len() == start + self.arity {
                    facets.push(simplex);
                    nodes.push(*node);
                } else {
                    facets.truncate(start);
                }
            }
            extensions.push(&nodes, |node| node)?;
            admit_entries(facets.len())?;
            watch.expect(fewest.len());
            watch.turn(1 + fewest.len(), 0, || extensions.bytes() + bytes_of(&facets))?;
        }
        drop((watch, self.extensions, self.facets, self.hold));
        let pivots = facets.len() / (self.arity + 1) * size_of::<u32>();
        let hold = Hold::new(extensions.bytes() + bytes_of(&facets) + pivots)?;
        Ok(Simplices { extensions, facets, arity: self.arity + 1, hold })
    }

    /// Reduces the matrix that has a row for each of these and a column for each simplex of the
    /// dimension below, whose pivots are `below`. Gives the Betti number there, and these pivots.
    fn reduce(&self, below: &[u32]) -> Result<(usize, Vec<u32>), Error> {
        // The column of a pivot from below would reduce to nothing, and is not counted.
        let is_needed = |column: u32| below[column as usize] == NONE;
        let rows = (0..).zip(self.facets.chunks(self.arity));
        let entries = rows.flat_map(|(row, facets)| facets.iter().map(move |&facet| (facet, row)));
        let mut columns = Groups::new(below.len(), entries.filter(|entry| is_needed(entry.0)))?;
        let pass = Pass::new("reducing a matrix", below.len() as u64);
        let (mut watch, mut pivots) = (pass.watch(), vec![NONE; self.facets.len() / self.arity]);
        let (mut sum, mut reduced, mut vanished) = (BinaryHeap::new(), Vec::new(), 0);
        watch.beside = size_of_val(below);
        watch.keep(columns.bytes())?;
        for column in (0..below.len() as u32).rev() {
            watch.turn(1, 0, || columns.bytes())?;
            if !is_needed(column) {
                continue;
            }
            let own = columns.get(column as usize);
            if let Some(&row) = own.first().filter(|&&row| pivots[row as usize] == NONE) {
                pivots[row as usize] = column;
                continue;
            }
            sum.extend(own.iter().copied().map(Reverse));
            reduced.clear();
            while let Some(Reverse(row)) = sum.pop() {
                let mut work = 1;
                if sum.peek() == Some(&Reverse(row)) {
                    sum.pop();
                } else if reduced.is_empty() && pivots[row as usize] != NONE {
                    let other = columns.get(pivots[row as usize] as usize);
                    sum.extend(other[1..].iter().copied().map(Reverse));
                    admit_entries(sum.len())?;
                    work = other.len();
                } else {
                    reduced.push(row);
                }
                watch.expect(work);
                watch.turn(work, 0, || columns.bytes() + sum.capacity() * size_of::<u32>())?;
            }
            match reduced.first() {
                Some(&row) => pivots[row as usize] = columns.push(&reduced, |row| row)?,
                None => vanished += 1,
            }
            admit_entries(columns.start(columns.len()))?;
        }
        Ok((vanished, pivots))
    }
}
