//! Soft shade in hollows and corners, judged from the depth buffer.

use std::array::from_fn;

use evm_core::internal::{checkpoint, par};

use super::depth::DepthBuffer;
use super::faces::FrontFaces;
use crate::base::Result;
use crate::base::work::Held;

/// Each pixel of a square this wide probes other places, and a blur as wide joins their findings.
const TILE: usize = 4;
const PROBES: usize = 12;
/// How far shade reaches, as a fraction of the panel's longer side.
const REACH: f32 = 0.05;
const STRENGTH: f32 = 1.1;
/// Light comes in this many steps, since a PNG of smoother shade is much larger and looks alike.
const LEVELS: f32 = 64.0;

/// Where a pixel's face is in space, and the axis that it lies across.
type Spot = Option<([f32; 3], u8)>;

/// The share of the light that reaches each pixel, row by row.
pub(super) fn light(faces: &FrontFaces, buffer: &DepthBuffer) -> Result<Vec<Held<f32>>> {
    let size = buffer.size.map(|side| side / buffer.density);
    let spots = by_pixel(size, |x, y| -> Spot {
        let (at, triangle) = buffer.middle([x, y]);
        faces.triangles.get(triangle as usize).map(|triangle| (at, triangle.axis))
    })?;
    let spot = |x: usize, y: usize| *spots.get(y)?.get(x)?;
    let normals = faces.normals.map(|normal| normal.map(|x| x as f32));
    let reach = REACH * size[0].max(size[1]) as f32;
    let spirals: [_; TILE * TILE] = from_fn(|turn| spiral(turn, reach));
    let shade = by_pixel(size, |x, y| {
        let Some((here, axis)) = spot(x, y) else { return 0.0 };
        let normal = normals[usize::from(axis)];
        let probes = spirals[y % TILE * TILE + x % TILE].iter();
        let found = probes
            .filter_map(|&[dx, dy]| spot(x.wrapping_add_signed(dx), y.wrapping_add_signed(dy)));
        let blocked = found.map(|(there, _)| {
            let [a, b, c] = from_fn(|i| there[i] - here[i]);
            let square = a * a + b * b + c * c + 1e-3;
            let rise = (a * normal[0] + b * normal[1] + c * normal[2]) / square.sqrt();
            rise.max(0.0) / (1.0 + square / (4.0 * reach * reach))
        });
        blocked.sum::<f32>() / PROBES as f32
    })?;
    by_pixel(size, |x, y| {
        let Some((here, axis)) = spot(x, y) else { return 1.0 };
        let (mut sum, mut count) = (0.0, 0.0);
        for near in 0..TILE * TILE {
            let [x, y] = [x + near % TILE, y + near / TILE].map(|at| at.wrapping_sub(TILE / 2));
            if spot(x, y)
                .is_some_and(|(at, other)| other == axis && (at[2] - here[2]).abs() < reach)
            {
                (sum, count) = (sum + shade[y][x], count + 1.0);
            }
        }
        ((1.0 - STRENGTH * sum / f32::max(count, 1.0)).max(0.3) * LEVELS).round() / LEVELS
    })
}

/// One pixel's share of a spiral that steps by the golden angle.
fn spiral(turn: usize, reach: f32) -> [[isize; 2]; PROBES] {
    from_fn(|probe| {
        let step = (probe * TILE * TILE + turn) as f32;
        let radius = 1.0 + reach * step / (PROBES * TILE * TILE) as f32;
        let (sin, cos) = (step * 2.399_963).sin_cos();
        [cos, sin].map(|x| (x * radius).round() as isize)
    })
}

pub(super) fn by_pixel<T: Send>(
    [width, height]: [usize; 2],
    value: impl Fn(usize, usize) -> T + Sync + Send,
) -> Result<Vec<Held<T>>> {
    par::try_map((0..height).collect(), |y| {
        checkpoint()?;
        Ok(Held::taken((0..width).map(|x| value(x, y)).collect()))
    })
}
