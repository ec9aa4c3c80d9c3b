//! Growing a 2D solid edge by edge. Chosen as the counters are, for layouts: it spares cutting the
//! solid into boxes and sorting their sides, which is most of the general way's time.
//!
//! Grow each interval of a section, and count how many then cover each cell. An edge changes that
//! count by one on a single span, whose ends depend only on whether the section goes on beyond
//! them. Let each rise come as early as a low side moves and each fall as late as a high side does,
//! and the count is positive exactly on the grown solid.

use evm_core::internal::{
    Attempt, Chart, Hold, Kernel, Key, Lattice, Packing, Pass, RawEvm, Scale, Slab, WORDS_PER_SIDE,
    Watch, bytes_of, compact, par, ran, with_bit_tricks, with_key_type,
};

use super::displacement::{Displacement, MovedLines};
use crate::counters::Counters;
use crate::point_tree::PointTree;

/// Fewer vertices are grown as boxes.
const LEAST_VERTICES: usize = 1024;

/// The count goes up or down by one on the new cells `from..to`, at a new line of axis 0.
#[derive(Clone, Copy)]
struct Step {
    at: u32,
    from: u32,
    to: u32,
}

/// The rises and the falls, each in the order of axis 0.
type Steps<List> = [List; 2];

/// The grown solid, unless its edges are long or it lies too deep on itself.
pub fn grow(solid: &RawEvm, displacement: &Displacement<'_>) -> Attempt<RawEvm> {
    if solid.dims() != 2 || !(LEAST_VERTICES..1 << 31).contains(&solid.len()) {
        return Err(None);
    }
    let (min, max) = solid.field_range(1);
    let solid = &compact(&[solid], |axis| axis == 1 && max - min > solid.len() as u64 / 8)?[0];
    let (min, max) = solid.field_range(1);
    let positions = solid.used_fields(0)?;
    // Each line lands on up to two, and those get a key each.
    let _lines = Hold::items::<[u64; 7]>(positions.len() + (max - min) as usize)?;
    let ordinal = |axis, field| solid.chart().scale(axis).ordinal(field);
    let along = (positions.len(), |index: usize| ordinal(0, positions[index]));
    let across = ((max - min + 1) as usize, |index: usize| ordinal(1, min + index as u64));
    let (along, across) = par::join(
        || MovedLines::new(0, along, displacement),
        || MovedLines::new(1, across, displacement),
    );
    let moved = [along?, across?];
    let steps =
        with_key_type!(solid.chart().width(), K => steps_of::<K>(solid, &positions, &moved)?);
    let _steps = Hold::new(steps.iter().map(bytes_of).sum())?;
    let ranges = moved.each_ref().map(|axis| (axis.lines[0], axis.lines[axis.lines.len() - 1]));
    let chart = Chart::fit(&ranges, |_| false, |axis| Ok(moved[axis].lines.clone()))?;
    with_key_type!(chart.width(), K => {
        let keys = [0, 1].map(|axis| keys_of_lines::<K>(&chart, axis, &moved[axis].lines));
        let keys = vertices(steps.each_ref().map(Vec::as_slice), &keys)?;
        ran(Kernel::Counters);
        Ok(RawEvm::new(chart, keys))
    })
}

fn steps_of<K: Key>(
    solid: &RawEvm,
    positions: &[u64],
    moved: &[MovedLines; 2],
) -> Attempt<Steps<Vec<Step>>> {
    let lattice =
        Lattice::new(solid.packing::<K>(), solid.bounds(), PointTree::MAX_WORDS).ok_or(None)?;
    let slabs = lattice.in_slabs("moving edges", [solid.keys()], |[slab]| {
        let [rises, falls] = with_bit_tricks!(K, steps_in_slab(&lattice, slab, positions, moved))?;
        Attempt::Ok((par::held(rises)?, par::held(falls)?))
    })?;
    let (rises, falls): (Vec<_>, Vec<_>) = slabs.into_iter().unzip();
    let (rises, falls) = par::join(|| par::joined(rises), || par::joined(falls));
    Ok([rises?, falls?])
}

#[inline(always)]
fn steps_in_slab<K: Key>(
    lattice: &Lattice<K>,
    slab: Slab<'_, K>,
    positions: &[u64],
    [along, across]: &[MovedLines; 2],
) -> Attempt<Steps<Vec<Step>>> {
    let (packing, origin) = (lattice.packing(), lattice.packing().last(lattice.origin()));
    let (mut section, mut inner) = (PointTree::new(slab.before), Vec::new());
    let mut watch = slab.pass.watch();
    watch.keep(slab.keys.len() * size_of::<Step>())?;
    let mut steps = [(); 2].map(|()| Vec::with_capacity(slab.keys.len() / 2));
    let mut cells_left = 64 * WORDS_PER_SIDE * (slab.keys.len() / 2 + 1024);
    let start = slab.keys.first().map_or(0, |&key| packing.get(key, 0));
    let mut couplet = positions.partition_point(|&position| position < start);
    for keys in slab.keys.chunks(1 << 14) {
        for &[lo, hi] in keys.as_chunks().0 {
            couplet += usize::from(positions[couplet] != packing.get(lo, 0));
            let [mut from, end] = [lo, hi].map(|key| (packing.last(key) - origin) as usize);
            // Where the solid touches itself at a corner, an edge enters it on one part and leaves it
            // on the next.
            inner.clear();
            if end - from > 128
                || section.window(from) & u128::MAX >> (128 - (end - from)) & !1 != 0
            {
                section.for_each_within(from + 1, end - 1, |point| inner.push(point));
                watch.turn(0, inner.len(), || steps.iter().map(bytes_of).sum())?;
            }
            for to in inner.iter().copied().chain([end]) {
                let leaves = section.is_inside(from);
                let [goes_on_below, goes_on_above] =
                    [from, to].map(|end| section.has(end) != leaves);
                section.flip(from, to);
                let low = across.images[from][usize::from(goes_on_below)];
                let high = across.images[to][usize::from(!goes_on_above)];
                let falls = usize::from(leaves != (low > high));
                let at = along.images[couplet][falls];
                steps[falls].push(Step { at, from: low.min(high), to: low.max(high) });
                cells_left = cells_left.checked_sub(low.abs_diff(high) as usize).ok_or(None)?;
                from = to;
            }
        }
        slab.pass.advance(keys.len() as u64)?;
    }
    Ok(steps)
}

fn keys_of_lines<K: Key>(chart: &Chart, axis: usize, lines: &[i128]) -> Vec<K> {
    let packing = Packing::new(2);
    let field = |(rank, &line)| match chart.scale(axis) {
        Scale::Ranks(_) => rank,
        offset => offset.field_from(line),
    };
    (0..).zip(lines).map(|line| packing.put(axis, field(line))).collect()
}

/// The vertices of the cells with a positive count. `keys` has each line of each axis.
fn vertices<K: Key>(steps: Steps<&[Step]>, keys: &[Vec<K>; 2]) -> Attempt<Vec<K>> {
    let parts = par::parts(steps[0].len(), 1 << 12);
    let border = |part: usize| {
        let at = steps[0].get(steps[0].len() * part / parts).map_or(u32::MAX, |step| step.at);
        steps.map(|steps| steps.partition_point(|step| part > 0 && step.at < at))
    };
    let pass = Pass::new("listing vertices", (steps[0].len() + steps[1].len()) as u64);
    par::gather((0..parts).collect(), |part| {
        let (start, end) = (border(part), border(part + 1));
        let mut changes = vec![0i32; keys[1].len()];
        for (list, sign) in [(0, 1), (1, -1)] {
            for step in &steps[list][..start[list]] {
                changes[step.from as usize] += sign;
                changes[step.to as usize] -= sign;
            }
        }
        let (section, steps) = (
            Counters::with_changes(&changes).ok_or(None)?,
            [0, 1].map(|list| &steps[list][start[list]..end[list]]),
        );
        with_bit_tricks!(K, sweep(section, steps, keys, pass.watch()))
    })
}

#[inline(always)]
fn sweep<K: Key>(
    mut section: Counters,
    mut steps: Steps<&[Step]>,
    [along, across]: &[Vec<K>; 2],
    mut watch: Watch<'_>,
) -> Attempt<Vec<K>> {
    let mut left = steps[0].len() + steps[1].len();
    let mut out = watch.reserved(2 * left)?;
    while let Some(at) = steps.iter().filter_map(|steps| Some(steps.first()?.at)).min() {
        for (steps, down) in steps.iter_mut().zip([false, true]) {
            while let [step, rest @ ..] = steps
                && step.at == at
            {
                section.count(step.from as usize, step.to as usize, down);
                *steps = rest;
            }
        }
        section.take_vertices(|line| out.push(along[at as usize] | across[line]));
        if section.has_overflowed() {
            return Err(None);
        }
        let done = left - steps[0].len() - steps[1].len();
        watch.list(done, &out)?;
        left -= done;
    }
    Ok(out)
}
