//! The components of an untyped solid, held as labelled pieces.

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use evm_core::internal::{
    Block, ContentSum, Hold, Kernel, Key, Measurer, RawEvm, Task, attempted, bytes_of, check_axis,
    checkpoint, corners, invalid_argument, mapped, paced, paced_indices, paced_mut, par, ran, sort,
    with_key_type,
};
use evm_core::{CoordType, Error, Quantity};

use super::runs::Runs;
use super::seams;
use crate::forest::{Forest, Groups};
use crate::lazy::Lazy;
use crate::{Connectivity, contacts, density};

/// Components, numbered in the order of their least vertices, whatever the key type.
pub trait Labelling: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// The number of components.
    fn count(&self) -> usize;
    /// The content of a component.
    fn content(&self, component: usize) -> Result<&Quantity, Error>;
    /// Writes the ordinals of the low and the high corner.
    fn bounds(&self, component: usize, corners: [&mut [i128]; 2]) -> Result<(), Error>;
    /// The number of disjoint boxes that make it up.
    fn piece_count(&self, component: usize) -> Result<usize, Error>;
    /// Writes the corners of one of those.
    fn piece(&self, component: usize, index: usize, corners: [&mut [i128]; 2])
    -> Result<(), Error>;
    /// It as a solid.
    fn solid(&self, component: usize) -> Result<RawEvm, Error>;
    /// The union of the components that `kept` is true of.
    fn select(&self, kept: &[bool]) -> Result<RawEvm, Error> {
        self.union_of(kept)?.admitted()
    }
    /// The same as a step towards a result, which may pass the limit on vertices.
    fn union_of(&self, kept: &[bool]) -> Result<RawEvm, Error>;
}

/// The components of `solid`, whose ordinals are those of `coord_type`.
pub fn label(
    solid: &RawEvm,
    coord_type: CoordType,
    joins: Connectivity,
) -> Result<Arc<dyn Labelling>, Error> {
    label_periodic(solid, coord_type, joins, [&[]; 2], &[])
}

/// [`label`] with the opposite faces of `extent` joined on `axes`. It is the ordinals of a low and
/// a high corner, which are read on those axes alone.
pub fn label_periodic(
    solid: &RawEvm,
    coord_type: CoordType,
    joins: Connectivity,
    extent: [&[i128]; 2],
    axes: &[usize],
) -> Result<Arc<dyn Labelling>, Error> {
    let wrapping = wrapping_axes(solid, extent, axes)?;
    let solid = density::densest(solid)?;
    let reach = joins.in_dimension(solid.dims());
    with_key_type!(solid.chart().width(), K => {
        let mut labelled = Labelled::<K>::new(solid, coord_type, reach)?;
        if !wrapping.is_empty() && labelled.count > 1 {
            labelled.wrap(&wrapping, reach)?;
        }
        Ok(Arc::new(labelled))
    })
}

/// Checks `axes`, and gives those on which `solid` reaches both faces of the extent.
fn wrapping_axes(
    solid: &RawEvm,
    [min, max]: [&[i128]; 2],
    axes: &[usize],
) -> Result<Vec<usize>, Error> {
    for (index, &axis) in axes.iter().enumerate() {
        check_axis(axis, solid.dims())?;
        if axes[..index].contains(&axis) {
            return Err(invalid_argument(format!("periodic axis {axis} is named twice")));
        }
    }
    let mut wrapping = Vec::new();
    for &axis in axes.iter().filter(|_| !solid.is_empty()) {
        let (lo, hi) = solid.range(axis);
        if lo < min[axis] || max[axis] < hi {
            let reason = format!("the solid reaches beyond the extent on periodic axis {axis}");
            return Err(invalid_argument(reason));
        }
        wrapping.extend(((lo, hi) == (min[axis], max[axis])).then_some(axis));
    }
    Ok(wrapping)
}

/// The components by falling content, equal ones in their order.
pub fn largest_first(labelling: &dyn Labelling) -> Result<Vec<usize>, Error> {
    let place = |index| Ok((!labelling.content(index)?.to_f64().to_bits(), index));
    let (mut order, _hold) = par::held(for_all(labelling, place)?)?;
    sort::plainly(&mut order)?;
    // Contents that are too large for a float to tell apart are compared exactly.
    let is_large = |rough: u64| f64::from_bits(!rough) >= (1u64 << f64::MANTISSA_DIGITS) as f64;
    for ties in order.chunk_by_mut(|a, b| a.0 == b.0).take_while(|ties| is_large(ties[0].0)) {
        // Every content is known by now, so asking again cannot fail.
        let content = |&(_, index): &(u64, usize)| labelling.content(index).ok();
        ties.sort_by(|a, b| {
            content(b).partial_cmp(&content(a)).unwrap_or(std::cmp::Ordering::Equal)
        });
    }
    mapped(&order, |&(_, index)| index)
}

/// What `ask` gives for each component.
fn for_all<R>(
    labelling: &dyn Labelling,
    mut ask: impl FnMut(usize) -> Result<R, Error>,
) -> Result<Vec<R>, Error> {
    let count = labelling.count();
    let (_hold, mut answers) = (Hold::items::<R>(count)?, Vec::with_capacity(count));
    for components in paced_indices(count) {
        for component in components? {
            answers.push(ask(component)?);
        }
    }
    Ok(answers)
}

/// The union of the bounded components of the space around `solid`.
pub fn cavities(
    solid: &RawEvm,
    coord_type: CoordType,
    joins: Connectivity,
) -> Result<RawEvm, Error> {
    if solid.is_empty() {
        return Ok(solid.clone());
    }
    let (gaps, is_enclosed) = gaps(solid, coord_type, joins)?;
    gaps.union_of(&is_enclosed)
}

/// The components of the space within the bounds of `solid`, which must not be empty, and whether
/// each is a cavity.
pub fn gaps(
    solid: &RawEvm,
    coord_type: CoordType,
    joins: Connectivity,
) -> Result<(Arc<dyn Labelling>, Vec<bool>), Error> {
    let gaps = label(&solid.xor(&solid.bounding_box()?)?, coord_type, joins)?;
    let ranges: Vec<_> = (0..solid.dims()).map(|axis| solid.range(axis)).collect();
    let (mut min, mut max) = (vec![0; ranges.len()], vec![0; ranges.len()]);
    let is_enclosed = |gap| {
        gaps.bounds(gap, [&mut min, &mut max])?;
        Ok(ranges.iter().enumerate().all(|(axis, &(lo, hi))| lo < min[axis] && max[axis] < hi))
    };
    for_all(&*gaps, is_enclosed).map(|is_enclosed| (gaps, is_enclosed))
}

enum Pieces<K> {
    Runs(Runs<K>),
    Blocks { blocks: Vec<Block<K>>, labels: Vec<u32>, _hold: Hold },
}

/// Counting needs only the labels; the rest is worked out for all components when first asked for.
struct Labelled<K> {
    solid: RawEvm,
    coord_type: CoordType,
    count: usize,
    pieces: Pieces<K>,
    summaries: Lazy<Vec<(Quantity, Block<K>)>>,
    groups: Lazy<Groups<Block<K>>>,
}

impl<K: Key> Labelled<K> {
    fn new(solid: RawEvm, coord_type: CoordType, reach: usize) -> Result<Self, Error> {
        let lattice = Task::Topology.lattice_of(&solid).ok_or(None);
        let runs =
            attempted(lattice.and_then(|lattice| Runs::label(lattice, solid.keys(), reach)))?;
        ran(if runs.is_some() { Kernel::BitPlanes } else { Kernel::Boxes });
        let (count, pieces) = match runs {
            Some(runs) => (runs.count, Pieces::Runs(runs)),
            None => label_blocks(&solid, reach)?,
        };
        let (summaries, groups) = Default::default();
        Ok(Labelled { solid, coord_type, count, pieces, summaries, groups })
    }

    /// Joins the components that meet across the opposite faces of the bounds on `axes`.
    fn wrap(&mut self, axes: &[usize], reach: usize) -> Result<(), Error> {
        let (packing, bounds) = (self.solid.packing(), self.solid.bounds::<K>());
        let periodic = axes.iter().fold(K::ZERO, |all, &axis| all | packing.mask(axis));
        let guards = periodic << 1 & packing.guards();
        let (mut outer, mut hold, mut room) = (Vec::new(), Hold::default(), Ok(()));
        self.for_each_piece(|label, piece| {
            let faces =
                packing.at_least(bounds.lo, piece.lo) | packing.at_least(piece.hi, bounds.hi);
            if faces & guards != K::ZERO && room.is_ok() {
                outer.push((label, piece));
                room = hold.grow_to(bytes_of(&outer));
            }
        })?;
        room?;
        let (_hold, mut forest) = (Hold::items::<u32>(self.count)?, Forest::default());
        forest.grow_to(self.count)?;
        seams::join(packing, &outer, (axes, reach), &mut forest)?;
        // Sets are numbered by their least members, which keeps the order of least vertices.
        let (count, joined) = forest.label()?;
        let labels = match &mut self.pieces {
            Pieces::Runs(runs) => runs.components_mut(),
            Pieces::Blocks { labels, .. } => labels,
        };
        for labels in paced_mut(labels) {
            labels?.iter_mut().for_each(|label| *label = joined[*label as usize]);
        }
        self.count = count;
        Ok(())
    }

    fn for_each_piece(&self, mut visit: impl FnMut(u32, Block<K>)) -> Result<(), Error> {
        match &self.pieces {
            Pieces::Runs(runs) => runs.for_each(self.solid.keys(), visit),
            Pieces::Blocks { blocks, labels, .. } => {
                let mut labels = labels.iter();
                paced(blocks).try_for_each(|blocks| {
                    blocks?
                        .iter()
                        .zip(&mut labels)
                        .for_each(|(&block, &label)| visit(label, block));
                    Ok(())
                })
            }
        }
    }

    fn summary(&self, component: usize) -> Result<&(Quantity, Block<K>), Error> {
        let summaries = self.summaries.get(|| {
            let hold = Hold::items::<(ContentSum, Block<K>)>(self.count)?;
            let (packing, Block { lo, hi }) = (self.solid.packing(), self.solid.bounds());
            let measurer = Measurer::new(self.solid.chart(), self.coord_type);
            let mut sums = Vec::with_capacity(self.count);
            while sums.len() < self.count {
                checkpoint()?;
                let len = self.count.min(sums.len() + (1 << 18));
                sums.resize(len, (ContentSum::default(), Block { lo: hi, hi: lo }));
            }
            self.for_each_piece(|label, piece| {
                let (tally, bounds) = &mut sums[label as usize];
                measurer.add(tally, piece, 0);
                *bounds = packing.hull(*bounds, piece);
            })?;
            Ok((
                sums.into_iter().map(|(tally, bounds)| (measurer.total(tally), bounds)).collect(),
                hold,
            ))
        })?;
        Ok(&summaries[component])
    }

    fn pieces_of(&self, component: usize) -> Result<&[Block<K>], Error> {
        let groups = self.groups.get(|| {
            let mut groups = Groups::default();
            match &self.pieces {
                Pieces::Runs(runs) => groups.reserve(self.count, runs.labels())?,
                Pieces::Blocks { labels, .. } => {
                    groups.reserve(self.count, labels.iter().copied())?
                }
            }
            let hold = Hold::new(groups.bytes())?;
            self.for_each_piece(|label, piece| groups.put(label, piece))?;
            Ok((groups, hold))
        })?;
        Ok(groups.get(component))
    }

    fn write(&self, block: Block<K>, corners: [&mut [i128]; 2]) {
        let (chart, packing) = (self.solid.chart(), self.solid.packing());
        for (key, corner) in [block.lo, block.hi].into_iter().zip(corners) {
            for (axis, ordinal) in corner.iter_mut().enumerate() {
                *ordinal = chart.scale(axis).ordinal(packing.get(key, axis));
            }
        }
    }
}

impl<K: Key + UnwindSafe + RefUnwindSafe> Labelling for Labelled<K> {
    fn count(&self) -> usize {
        self.count
    }

    fn content(&self, component: usize) -> Result<&Quantity, Error> {
        Ok(&self.summary(component)?.0)
    }

    fn bounds(&self, component: usize, corners: [&mut [i128]; 2]) -> Result<(), Error> {
        self.summary(component).map(|summary| self.write(summary.1, corners))
    }

    fn piece_count(&self, component: usize) -> Result<usize, Error> {
        Ok(self.pieces_of(component)?.len())
    }

    fn piece(
        &self,
        component: usize,
        index: usize,
        corners: [&mut [i128]; 2],
    ) -> Result<(), Error> {
        self.pieces_of(component).map(|pieces| self.write(pieces[index], corners))
    }

    fn solid(&self, component: usize) -> Result<RawEvm, Error> {
        if self.count == 1 {
            return Ok(self.solid.clone());
        }
        self.solid
            .with_keys(corners::of_blocks(self.solid.packing(), self.pieces_of(component)?)?)
            .admitted()
    }

    fn union_of(&self, kept: &[bool]) -> Result<RawEvm, Error> {
        let add = |[dropped, others]: [usize; 2], label: u32| {
            let is_kept = usize::from(kept[label as usize]);
            [dropped + 1 - is_kept, others + is_kept]
        };
        let counts = match &self.pieces {
            Pieces::Runs(runs) => runs.labels().fold([0; 2], add),
            Pieces::Blocks { labels, .. } => labels.iter().copied().fold([0; 2], add),
        };
        // One component often holds nearly everything, so the smaller side is the one to build.
        let (builds_kept, count) = (counts[1] < counts[0], counts[0].min(counts[1]));
        let (hold, mut pieces) = (Hold::items::<Block<K>>(count)?, Vec::with_capacity(count));
        self.for_each_piece(|label, piece| {
            if kept[label as usize] == builds_kept {
                pieces.push(piece);
            }
        })?;
        drop(hold);
        let built = self.solid.with_keys(corners::of_blocks(self.solid.packing(), pieces)?);
        if builds_kept { Ok(built) } else { self.solid.xor(&built) }
    }
}

fn label_blocks<K: Key>(solid: &RawEvm, reach: usize) -> Result<(usize, Pieces<K>), Error> {
    let blocks = solid.blocks::<K>()?;
    let _hold = Hold::new(bytes_of(&blocks) + blocks.len() * size_of::<u32>())?;
    let mut forest = Forest::default();
    forest.grow_to(blocks.len())?;
    if solid.dims() > 1 {
        contacts::for_each(solid.packing(), &blocks, 0, reach, &mut forest)?;
    }
    let (count, labels) = forest.label()?;

    let _order = Hold::items::<((K, u32), u32)>(count)?;
    let mut least: Vec<(K, u32)> = (0..count as u32).map(|label| (!K::ZERO, label)).collect();
    for (labels, blocks) in paced(labels).zip(paced(&blocks)) {
        for (&label, block) in labels?.iter().zip(blocks?) {
            least[label as usize].0 = block.lo.min(least[label as usize].0);
        }
    }
    sort::by_key(&mut least, |&(vertex, _)| vertex)?;
    let mut ranks = vec![0; count];
    for places in paced_indices(count) {
        places?.for_each(|rank| ranks[least[rank].1 as usize] = rank as u32);
    }
    for labels in paced_mut(labels) {
        labels?.iter_mut().for_each(|label| *label = ranks[*label as usize]);
    }
    Ok((count, Pieces::Blocks { blocks, labels: std::mem::take(labels), _hold }))
}
