//! Colouring pixels by the share of them that rectangles cover.

use std::array::from_fn;

use evm_core::internal::{checkpoint, paced};

use super::ink::{PAPER, Point, Rgb};
use crate::base::Result;
use crate::base::work::{Held, every};

/// The tint that a pixel of average share is given at least.
const LEGIBLE: f32 = 0.4;
/// A smaller share is what rounding leaves of none.
const TRACE: f32 = 1e-9;

/// Paints all `pixels` with `parts`, whose rectangles must not overlap, so that shares add up.
///
/// The wires of a whole chip cover so little of each pixel that they would not show. Where that is
/// so, the tint is a power of the share, which keeps more cover darker.
pub(super) fn fill(
    pixels: &mut [Rgb],
    size: [usize; 2],
    parts: impl Iterator<Item = (Rgb, impl Iterator<Item = [Point; 2]>)>,
) -> Result<()> {
    let (inks, mut shares) = (pixels, Held::zeroed(0.0, size[0] * size[1])?);
    inks.fill([0.0; 3]);
    for_each_share(size, parts, |pixel, [ink @ .., share]| {
        (inks[pixel], shares[pixel]) = (ink, share);
    })?;
    let (mut sum, mut touched) = (0.0, 0_usize);
    for shares in paced(&shares) {
        for &share in shares?.iter().filter(|&&share| share > 0.0) {
            (sum, touched) = (sum + f64::from(share), touched + 1);
        }
    }
    let mean = (sum / touched as f64) as f32;
    let exponent = (mean < LEGIBLE).then(|| LEGIBLE.log(mean) - 1.0);
    for (inks, shares) in inks.chunks_mut(size[0]).zip(shares.chunks(size[0])) {
        checkpoint()?;
        for (ink, &share) in inks.iter_mut().zip(shares) {
            let gain =
                exponent.filter(|_| share > 0.0).map_or(1.0, |exponent| share.powf(exponent));
            *ink = from_fn(|i| PAPER[i] + ink[i] * gain);
        }
    }
    Ok(())
}

/// Visits the pixels that `parts` reach, with the red, green and blue that they add to the paper
/// and the exact share that they cover. A rectangle of any size costs only its corners.
fn for_each_share(
    [width, height]: [usize; 2],
    parts: impl Iterator<Item = (Rgb, impl Iterator<Item = [Point; 2]>)>,
    mut visit: impl FnMut(usize, [f32; 4]),
) -> Result<()> {
    let stride = width + 2;
    let mut changes = Held::zeroed([0.0_f64; 4], stride * (height + 2))?;
    let add = |sum: &mut [f64; 4], [r, g, b, share]: [f64; 4], times: f64| {
        *sum = [sum[0] + r * times, sum[1] + g * times, sum[2] + b * times, sum[3] + share * times];
    };
    let spread = |[low, high]: [f64; 2], side: usize| {
        let [low, high] = [low, high].map(|at| at.clamp(0.0, side as f64));
        let (first, last) = (low as usize, high as usize);
        let (a, b) = (low - first as f64, high - last as f64);
        [(first, 1.0 - a), (first + 1, a), (last, b - 1.0), (last + 1, -b)]
    };
    for (color, rectangles) in parts {
        checkpoint()?;
        let ink = from_fn(|i| color.get(i).map_or(1.0, |channel| f64::from(channel - PAPER[i])));
        for (index, [low, high]) in rectangles.enumerate() {
            every(1 << 12, index)?;
            let columns = spread([low[0], high[0]], width);
            for (y, down) in spread([low[1], high[1]], height) {
                for (x, across) in columns {
                    add(&mut changes[y * stride + x], ink, down * across);
                }
            }
        }
    }
    let mut sums = vec![[0.0; 4]; width];
    for (y, changes) in changes.chunks(stride).take(height).enumerate() {
        checkpoint()?;
        let mut change = [0.0; 4];
        for (x, (sum, &step)) in sums.iter_mut().zip(changes).enumerate() {
            add(&mut change, step, 1.0);
            add(sum, change, 1.0);
            if sum[3] as f32 > TRACE {
                visit(y * width + x, sum.map(|channel| channel as f32));
            }
        }
    }
    Ok(())
}
