//! Long loops over a list, with checkpoints between stretches and none within.

use std::ops::Range;

use super::{Hold, checkpoint};
use crate::Error;

/// The items between two checkpoints. It is even, so that no brink is parted.
const STRETCH: usize = 1 << 16;

/// `items` in stretches, with a checkpoint before each but the first.
#[inline(always)]
pub fn paced<I>(items: &[I]) -> impl Iterator<Item = Result<&[I], Error>> {
    with_checkpoints(items.chunks(STRETCH))
}

/// [`paced`] for items that are changed.
#[inline(always)]
pub fn paced_mut<I>(items: &mut [I]) -> impl Iterator<Item = Result<&mut [I], Error>> {
    with_checkpoints(items.chunks_mut(STRETCH))
}

/// [`paced`] for the indices below `len`.
#[inline(always)]
pub fn paced_indices(len: usize) -> impl Iterator<Item = Result<Range<usize>, Error>> {
    with_checkpoints((0..len).step_by(STRETCH).map(move |start| start..len.min(start + STRETCH)))
}

#[inline(always)]
fn with_checkpoints<S>(
    stretches: impl Iterator<Item = S>,
) -> impl Iterator<Item = Result<S, Error>> {
    let checked =
        |(index, stretch)| if index == 0 { Ok(stretch) } else { checkpoint().map(|()| stretch) };
    stretches.enumerate().map(checked)
}

/// What `map` makes of each of `items`, if there is room for it.
#[inline]
pub fn mapped<I, R>(items: &[I], map: impl FnMut(&I) -> R) -> Result<Vec<R>, Error> {
    let (_hold, mut list) = (Hold::items::<R>(items.len())?, Vec::with_capacity(items.len()));
    push_mapped(&mut list, items, map).map(|()| list)
}

/// Appends [`mapped`] to `list`.
#[inline]
pub fn push_mapped<I, R>(
    list: &mut Vec<R>,
    items: &[I],
    mut map: impl FnMut(&I) -> R,
) -> Result<(), Error> {
    let _hold = Hold::growth(list, items.len())?;
    list.reserve(items.len());
    for stretch in paced(items) {
        list.extend(stretch?.iter().map(&mut map));
    }
    Ok(())
}

/// The `items` that `is_low` holds of and the others, each in their order and with a hold on them.
#[inline]
pub fn partitioned<I: Copy>(
    items: &[I],
    is_low: impl Fn(I) -> bool,
) -> Result<[(Vec<I>, Hold); 2], Error> {
    let (hold, mut low, mut high) = (Hold::items::<I>(items.len())?, Vec::new(), Vec::new());
    for stretch in paced(items) {
        for &item in stretch? {
            if is_low(item) { low.push(item) } else { high.push(item) }
        }
    }
    drop(hold);
    let holds = (Hold::list(&low)?, Hold::list(&high)?);
    Ok([(low, holds.0), (high, holds.1)])
}
