//! The triangles of a 3D solid that look toward the viewer.

use evm_core::internal::{Hold, checkpoint, paced};
use evm_topo::{Surface, ToSurface};
use hashbrown::HashMap;

use super::camera::{Camera, Vector, dot};
use super::ink::Rgb;
use super::subject::Subject;
use crate::base::work::{Held, every};
use crate::base::{Error, Result};

/// Toward the light: up, to the left and behind the viewer.
const LIGHT: Vector = [-0.35, -0.65, 0.67];
/// With more vertices than this, outlines would hide the faces.
const OUTLINED_UP_TO: usize = 100_000;

#[derive(Clone, Copy)]
pub(super) struct Triangle {
    pub corners: [u32; 3],
    /// The axis that it lies across.
    pub axis: u8,
    /// Its entry in [`FrontFaces::shades`].
    pub shade: u32,
}

pub(super) struct FrontFaces {
    /// In the unit cube.
    pub points: Held<Vector>,
    pub triangles: Held<Triangle>,
    /// Three for each part.
    pub shades: Vec<Rgb>,
    /// The edges at which the surface bends, unless they are too many to draw.
    pub creases: Held<[Vector; 2]>,
    /// For each axis, the normal in the picture of the faces across it that can be seen.
    pub normals: [Vector; 3],
    /// For each axis, 1 if the viewer is at its high end and −1 at its low end.
    pub toward: [f64; 3],
}

impl FrontFaces {
    pub fn new(subject: &Subject<3>, camera: &Camera<3>) -> Result<Self> {
        let toward = [0, 1, 2].map(|axis| camera.normal(axis)[2].signum());
        let normals = [0, 1, 2].map(|axis| camera.normal(axis).map(|x| x * toward[axis]));
        let (mut points, mut triangles) = (Held::new(), Held::new());
        let (mut shades, mut creases) = (Vec::new(), Held::new());
        let is_outlined = subject.vertex_count() <= OUTLINED_UP_TO;
        for (color, part) in &subject.parts {
            checkpoint()?;
            let surface = part.to_surface()?;
            let (first_point, first_shade) = (points.len() as u32, shades.len());
            let _hold =
                Hold::new(size_of_val(surface.points()) + size_of_val(surface.triangles()))?;
            points.reserve(surface.points().len())?;
            for stretch in paced(surface.points()) {
                points.extend(stretch?.iter().map(|&point| subject.locate(point)));
            }
            if u32::try_from(points.len() + surface.triangles().len() + triangles.len()).is_err() {
                return Err(Error::unsupported("the solid has too many faces to draw"));
            }
            shades.extend(normals.map(|normal| lit(*color, normal)));
            for (index, (corners, normal)) in
                surface.triangles().iter().zip(surface.normals()).enumerate()
            {
                every(1 << 12, index)?;
                triangles.reserve(1)?;
                let seen = |&axis: &usize| {
                    f64::from(normal[axis]) == toward[axis] && normals[axis][2] > 1e-6
                };
                triangles.extend((0..3).find(seen).map(|axis| Triangle {
                    corners: corners.map(|corner| first_point + corner),
                    axis: axis as u8,
                    shade: (first_shade + axis) as u32,
                }));
            }
            if is_outlined {
                let locate = |end| points[(first_point + end) as usize];
                let bends = bends(&surface)?;
                creases.reserve(bends.len())?;
                creases.extend(bends.iter().map(|edge| edge.map(locate)));
            }
        }
        Ok(Self { points, triangles, shades, creases, normals, toward })
    }

    /// The coordinate of a triangle on the axis that it lies across.
    pub fn level(&self, triangle: &Triangle) -> f64 {
        self.points[triangle.corners[0] as usize][usize::from(triangle.axis)]
    }
}

fn lit(color: Rgb, normal: Vector) -> Rgb {
    let light = (0.72 + 0.39 * dot(normal, LIGHT)) as f32;
    color.map(|channel| (channel * light).min(255.0).round())
}

/// The edges whose two triangles look different ways.
fn bends(surface: &Surface<i128>) -> Result<Held<[u32; 2]>> {
    let (mut waiting, mut bends) = (HashMap::new(), Held::new());
    for (index, (&[a, b, c], normal)) in
        surface.triangles().iter().zip(surface.normals()).enumerate()
    {
        every(1 << 12, index)?;
        for [from, to] in [[a, b], [b, c], [c, a]] {
            match waiting.remove(&[to, from]) {
                Some(other) if other != normal => bends.push([from, to])?,
                Some(_) => {}
                None => drop(waiting.insert([from, to], normal)),
            }
        }
    }
    Ok(bends)
}
