//! The palette of a file that has none.

use std::array::from_fn;

/// The colour of an index from 1: a colour cube, then ramps of red, green, blue and grey.
pub(super) fn default_color(index: u8) -> [u8; 3] {
    const RAMP: [u8; 10] = [14, 13, 11, 10, 8, 7, 5, 4, 2, 1];
    match index - 1 {
        at @ ..215 => [at / 36, at / 6 % 6, at % 6].map(|step| 255 - 51 * step),
        at => {
            let (ramp, level) = (usize::from(at - 215) / 10, 17 * RAMP[usize::from(at - 215) % 10]);
            from_fn(|channel| if ramp == channel || ramp == 3 { level } else { 0 })
        }
    }
}
