//! Uniting rectangles in strips across axis 0. Chosen where they are narrow beside the layout but
//! pass many distinct coordinates, as wires do: a strip has only its own to count.

use evm_core::Error;
use evm_core::internal::{Attempt, Hold, Key, Packing, cut, merge, paced, par};

use super::sides::Spread;

/// The cells in an average side from which strips pay, and those that they aim for.
const LONG_SIDE: f64 = 512.0;
const SHORT_SIDE: f64 = 96.0;
const LEAST_BOXES_PER_STRIP: usize = 1 << 11;
const SAMPLES_PER_STRIP: usize = 16;

/// The parts of `boxes` in each strip, as pairs of ends, if strips suit them.
pub fn divide<K: Key>(
    packing: Packing<K>,
    boxes: &[[K; 2]],
    spread: &Spread<K>,
) -> Attempt<Vec<(Vec<K>, Hold)>> {
    let most = ((spread.widths / 4.0) as usize).min(boxes.len() / LEAST_BOXES_PER_STRIP);
    if most < 4 || spread.cells_per_side < LONG_SIDE {
        return Err(None);
    }
    let cells_per_side = spread.cells_per_side * distinct_share(packing, boxes);
    if cells_per_side < LONG_SIDE {
        return Err(None);
    }
    let count = most.min((cells_per_side / SHORT_SIDE) as usize);
    let (along, samples) = (packing.mask(0), count * SAMPLES_PER_STRIP);
    let start = |index| boxes[cut::scattered(index, samples, boxes.len())][0] & along;
    let mut starts: Vec<K> = (0..samples).map(start).collect();
    starts.sort_unstable();
    let mut borders: Vec<K> = starts.into_iter().step_by(SAMPLES_PER_STRIP).skip(1).collect();
    borders.dedup();

    let room = 5 * boxes.len() / (2 * count);
    let hold = Hold::items::<K>(room * (borders.len() + 1))?;
    let mut strips: Vec<_> = (0..=borders.len()).map(|_| Vec::with_capacity(room)).collect();
    let mut cuts_left = boxes.len();
    for boxes in paced(boxes) {
        for &[mut lo, hi] in boxes? {
            let mut strip = borders.partition_point(|&border| border <= lo);
            while let Some(&border) = borders.get(strip).filter(|&&border| border < hi & along) {
                strips[strip].extend([lo, hi & !along | border]);
                (lo, strip, cuts_left) =
                    (lo & !along | border, strip + 1, cuts_left.checked_sub(1).ok_or(None)?);
            }
            strips[strip].extend([lo, hi]);
        }
    }
    drop(hold);
    Ok(strips.into_iter().map(par::held).collect::<Result<_, _>>()?)
}

/// About what share of the low sides on axis 1 are distinct, from the repeats in a sample.
fn distinct_share<K: Key>(packing: Packing<K>, boxes: &[[K; 2]]) -> f64 {
    const SAMPLES: usize = 1024;
    let low_side = |index| packing.last(boxes[cut::scattered(index, SAMPLES, boxes.len())][0]);
    let mut sides: Vec<u64> = (0..SAMPLES).map(low_side).collect();
    sides.sort_unstable();
    sides.dedup();
    let (pairs, repeats) = (SAMPLES * SAMPLES / 2, SAMPLES - sides.len());
    // One or two repeats may be chance.
    (pairs as f64 / repeats.saturating_sub(2) as f64 / boxes.len() as f64).min(1.0)
}

/// The union of the solids of consecutive strips, whose vertices can only meet on a border.
pub fn join<K: Key>(packing: Packing<K>, mut solids: Vec<(Vec<K>, Hold)>) -> Result<Vec<K>, Error> {
    solids.retain(|(keys, _)| !keys.is_empty());
    for next in 1..solids.len() {
        let (before, after) = solids.split_at_mut(next);
        let (before, after) = (&mut before[next - 1].0, &mut after[0].0);
        let border = after[0] & packing.mask(0);
        let ends = before.split_off(before.partition_point(|&key| key < border));
        let starts = packing.couplet_len(after, 0);
        merge::xor_into(&ends, &after[..starts], before);
        after.drain(..starts);
    }
    par::joined(solids)
}
