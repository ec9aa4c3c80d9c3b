//! One view of a 3D solid, and what shows in it.

use std::array::from_fn;

use evm_core::internal::{checkpoint, paced};

use super::camera::{Camera, Vector};
use super::depth::DepthBuffer;
use super::faces::FrontFaces;
use super::ink::Point;
use super::marks::Sight;
use crate::base::Result;
use crate::base::work::Held;

pub(super) struct Panel {
    /// Its top left pixel in the picture.
    pub corner: [usize; 2],
    pub camera: Camera<3>,
    pub faces: FrontFaces,
    pub buffer: DepthBuffer,
}

impl Panel {
    /// How many samples show each part of the subject.
    pub fn samples_by_part(&self) -> Result<Vec<usize>> {
        let mut counts = vec![0; self.faces.shades.len() / 3];
        for samples in paced(&self.buffer.samples) {
            for sample in samples? {
                if let Some(triangle) = self.faces.triangles.get(sample.triangle as usize) {
                    counts[triangle.shade as usize / 3] += 1;
                }
            }
        }
        Ok(counts)
    }

    /// A point shows unless it lies behind the plane of the face that is seen at its place. That
    /// compares coordinates, not depths, so it needs no tolerance.
    fn shows(&self, point: Vector) -> bool {
        let at = self.camera.place(point).map(|x| x * self.buffer.density as f64);
        // A point on the rim of a face may have a nearer face at some of the samples around it.
        [[-0.5, -0.5], [0.5, -0.5], [-0.5, 0.5], [0.5, 0.5]].iter().any(|step| {
            let sample = from_fn(|i| (at[i] + step[i]) as usize);
            self.buffer.triangle(&self.faces, sample).is_none_or(|triangle| {
                let axis = usize::from(triangle.axis);
                (point[axis] - self.faces.level(triangle)) * self.faces.toward[axis] >= 0.0
            })
        })
    }
}

impl Sight<3> for Panel {
    fn place(&self, point: Vector) -> Point {
        let [x, y] = self.camera.place(point);
        [x + self.corner[0] as f64, y + self.corner[1] as f64]
    }

    fn trace(&self, [from, to]: [Vector; 2], visible: &mut Held<[Point; 2]>) -> Result<()> {
        checkpoint()?;
        let (a, b) = (self.place(from), self.place(to));
        let samples = (a[0] - b[0]).hypot(a[1] - b[1]) * self.buffer.density as f64;
        let steps = samples as usize + 1;
        let along = |step: f64| from_fn(|i| from[i] + (to[i] - from[i]) * step / steps as f64);
        let place = |step| if step == steps { b } else { self.place(along(step as f64)) };
        let mut start = 0;
        for step in 0..=steps {
            if step == steps || !self.shows(along(step as f64 + 0.5)) {
                // A hidden line peeps out for a sample or two where it meets the outline.
                if step - start >= steps.min(self.buffer.density + 1) {
                    visible.push([place(start), place(step)])?;
                }
                start = step + 1;
            }
        }
        Ok(())
    }
}
