//! Finds the nearest triangle at several samples in each pixel.

use std::array::from_fn;
use std::ops::Range;

use evm_core::internal::par;

use super::camera::{Camera, Vector};
use super::faces::{FrontFaces, Triangle};
use crate::base::work::{Held, every};
use crate::base::{Error, Result};

#[derive(Clone, Copy)]
pub(super) struct Nearest {
    /// Toward the viewer, in samples.
    pub depth: f32,
    /// An index of [`FrontFaces::triangles`], or beyond them where only paper shows.
    pub triangle: u32,
}

pub(super) struct DepthBuffer {
    /// Samples along a pixel's side.
    pub density: usize,
    /// In samples.
    pub size: [usize; 2],
    pub samples: Held<Nearest>,
}

impl DepthBuffer {
    pub fn new(
        faces: &FrontFaces,
        camera: &Camera<3>,
        pixels: [usize; 2],
        density: usize,
    ) -> Result<Self> {
        let size = pixels.map(|side| side * density);
        let camera = camera.zoomed(density as f64, [0.0; 2]);
        let points = Held::taken(par::map_stretches(&faces.points, |points, projected| {
            points
                .iter()
                .zip(projected)
                .for_each(|(&point, projected)| *projected = camera.project(point));
        })?);
        let slopes = faces.normals.map(|[x, y, z]| [-x / z, -y / z]);
        let mut samples =
            Held::filled(Nearest { depth: f32::MIN, triangle: u32::MAX }, size[0] * size[1])?;
        let rows = size[1].div_ceil(par::threads());
        let bands = samples.chunks_mut((rows * size[0]).max(1)).enumerate();
        par::try_map(bands.collect(), |(index, samples)| {
            let rows = index * rows..index * rows + samples.len() / size[0];
            let mut band = Stripe { samples, width: size[0], rows };
            for (index, triangle) in faces.triangles.iter().enumerate() {
                every(64, index)?;
                let corners = triangle.corners.map(|corner| points[corner as usize]);
                band.fill(corners, slopes[usize::from(triangle.axis)], index as u32)?;
            }
            Ok::<_, Error>(())
        })?;
        Ok(Self { density, size, samples })
    }

    /// The triangle that shows at a sample, if any.
    pub fn triangle<'a>(&self, faces: &'a FrontFaces, [x, y]: [usize; 2]) -> Option<&'a Triangle> {
        let sample = self.samples.get(y * self.size[0] + x).filter(|_| x < self.size[0])?;
        faces.triangles.get(sample.triangle as usize)
    }

    /// The sample in the middle of a pixel: where it is in space, in pixels, and its triangle.
    pub fn middle(&self, pixel: [usize; 2]) -> ([f32; 3], u32) {
        let at: [usize; 2] = from_fn(|i| pixel[i] * self.density + self.density / 2);
        let Nearest { depth, triangle } = self.samples[at[1] * self.size[0] + at[0]];
        ([at[0] as f32, at[1] as f32, depth].map(|x| x / self.density as f32), triangle)
    }
}

struct Stripe<'a> {
    samples: &'a mut [Nearest],
    width: usize,
    rows: Range<usize>,
}

impl Stripe<'_> {
    /// An edge is always followed downward, so two triangles that share it leave no gap.
    fn fill(&mut self, mut corners: [Vector; 3], slope: [f64; 2], triangle: u32) -> Result<()> {
        for (a, b) in [(0, 1), (1, 2), (0, 1)] {
            if corners[a][1] > corners[b][1] {
                corners.swap(a, b);
            }
        }
        let [top, middle, bottom] = corners;
        let first_after = |at: f64| (at + 0.5) as usize;
        let rows =
            first_after(top[1]).max(self.rows.start)..first_after(bottom[1]).min(self.rows.end);
        for row in rows {
            every(64, row)?;
            let y = row as f64 + 0.5;
            let cut = |a: Vector, b: Vector| a[0] + (b[0] - a[0]) * (y - a[1]) / (b[1] - a[1]);
            let long = cut(top, bottom);
            let short = if y <= middle[1] { cut(top, middle) } else { cut(middle, bottom) };
            let end = first_after(long.max(short)).min(self.width);
            let start = first_after(long.min(short)).min(end);
            let at_left = top[2] + slope[1] * (y - top[1]) + slope[0] * (0.5 - top[0]);
            let line = &mut self.samples[(row - self.rows.start) * self.width..][start..end];
            for (sample, column) in line.iter_mut().zip(start as u32..) {
                let depth = (at_left + slope[0] * f64::from(column)) as f32;
                if depth > sample.depth {
                    *sample = Nearest { depth, triangle };
                }
            }
        }
        Ok(())
    }
}
