//! A solid's surface in physical coordinates, and what is lost when those are narrowed.

use std::array::from_fn;
use std::ops::Range;

use evm_core::internal::{Hold, checkpoint, evm_of, from_ordinal, paced, par, solid_of_any};
use evm_core::{CoordType, Evm};
use evm_topo::{Surface, ToSurface};

pub(super) use crate::base::grid::vector::Vector;
use crate::base::grid::vector::{cross, dot, normalised};
use crate::base::work::Held;
use crate::base::{Affine, Error, Hint, Label, Model, Result, WarningKind, Writing};

/// The points and triangles of one label, or of a plain solid.
pub(super) struct Part<'a> {
    pub label: Option<&'a Label>,
    pub points: Range<usize>,
    pub triangles: Range<usize>,
}

pub(super) struct WorldMesh<'a> {
    pub parts: Held<Part<'a>>,
    triangles: Held<[u32; 3]>,
    rounds_in_doubles: bool,
    /// Where the surface's points are in the world.
    pub positions: Held<Vector>,
    /// Whether the positions are other than the solid's own coordinates.
    pub is_physical: bool,
    is_mirrored: bool,
    /// The unit normal in the world of the faces that look up each axis.
    pub normals: [Vector; 3],
    /// One line of ASCII for the file's header: the space and the unit, where they are known.
    pub description: String,
}

impl<'a> WorldMesh<'a> {
    pub fn new(model: &Model, writing: &mut Writing<'a>) -> Result<Self> {
        Self::inspecting(model, writing, &mut |_| Ok(()))
    }

    /// Shows `inspect` the surface of each part, on the ordinals of the model's type.
    pub fn inspecting(
        model: &Model,
        writing: &mut Writing<'a>,
        inspect: &mut dyn FnMut(&Surface<i128>) -> Result<()>,
    ) -> Result<Self> {
        let (solid, grid) = (model.solid(), model.grid().measured());
        if solid.dimension() != 3 {
            let cause = format!("a mesh holds a 3D solid, and this is {}D", solid.dimension());
            let hint = match solid.dimension() {
                1 => Hint::Draw { extensions: &["csv"] },
                2 => Hint::Draw { extensions: &["svg", "geojson", "gds"] },
                _ => Hint::TakeSection,
            };
            return Err(Error::unsupported(cause).with_hint(hint));
        }
        if solid.is_empty() {
            writing.warn(WarningKind::NothingSelected, "the solid is empty, so the mesh is too");
        }
        let affine = grid.affine.as_ref().filter(|affine| handedness(affine).abs() > 1e-9);
        if affine.is_none() && grid.affine.is_some() {
            writing
                .warn(WarningKind::Assumed, "the affine would flatten the solid and is not used");
        }
        let spacing = from_fn(|axis| grid.spacing.as_ref().map_or(1.0, |spacing| spacing[axis]));
        let (coord_type, mut rounds_in_doubles) = (solid.coord_type(), false);
        let (mut parts, mut triangles) = (Held::new(), Held::new());
        let mut positions = Held::<Vector>::new();
        let labels = writing.atlas.into_iter().flatten().map(|&label| (Some(label), &label.solid));
        for (label, solid) in labels.chain(writing.atlas.is_none().then_some((None, solid))) {
            checkpoint()?;
            let shape: Evm<i128, 3> = evm_of(solid_of_any(&solid.cast(coord_type)?).clone());
            let surface = shape.to_surface()?;
            let _hold =
                Hold::new(size_of_val(surface.points()) + size_of_val(surface.triangles()))?;
            inspect(&surface)?;
            rounds_in_doubles |= is_rounded(surface.points().as_flattened(), coord_type);
            let (first, first_triangle) = (positions.len(), triangles.len());
            if u32::try_from(first + surface.points().len()).is_err() {
                return Err(Error::unsupported("a mesh has fewer than 2^32 points"));
            }
            positions.join(par::map_stretches(surface.points(), |points, positions| {
                for (point, position) in points.iter().zip(positions) {
                    let point = point.map(|ordinal| real(ordinal, coord_type));
                    *position = affine.map_or_else(
                        || from_fn(|i| point[i] * spacing[i]),
                        |map| map.apply(&point),
                    );
                }
            })?)?;
            triangles.reserve(surface.triangles().len())?;
            for stretch in paced(surface.triangles()) {
                triangles
                    .extend(stretch?.iter().map(|corners| corners.map(|at| at + first as u32)));
            }
            let (points, triangles) = (first..positions.len(), first_triangle..triangles.len());
            parts.push(Part { label, points, triangles })?;
        }
        if !positions.as_flattened().iter().all(|x| x.is_finite()) {
            return Err(Error::unsupported("a physical coordinate is more than a float holds"));
        }
        let is_mirrored = affine.is_some_and(|affine| handedness(affine) < 0.0);
        let normals = from_fn(|axis| match affine {
            Some(affine) => {
                normalised(across(affine, axis)).map(|x| if is_mirrored { -x } else { x })
            }
            None => from_fn(|row| f64::from(row == axis)),
        });
        let mut description = String::from("ndevm");
        if affine.is_some() {
            // Without these words, 3D Slicer takes a mesh's axes as left, posterior and superior.
            description += " SPACE=RAS";
        }
        if let Some(unit) = grid.units.as_deref().and_then(plain_unit) {
            description += &format!(" unit={unit}");
        }
        let is_physical = affine.is_some() || spacing != [1.0; 3];
        Ok(Self {
            parts,
            triangles,
            rounds_in_doubles,
            positions,
            is_physical,
            is_mirrored,
            normals,
            description,
        })
    }

    /// The numbers of points and of triangles.
    pub fn counts(&self) -> (usize, usize) {
        (self.positions.len(), self.triangles.len())
    }

    /// A triangle's points, anticlockwise when seen from outside in the world.
    pub fn triangle(&self, index: usize) -> [u32; 3] {
        let [a, b, c] = self.triangles[index];
        if self.is_mirrored { [a, c, b] } else { [a, b, c] }
    }

    /// Warns if 64-bit floats round the solid's own coordinates.
    pub fn check_doubles(&self, writing: &mut Writing) {
        if self.rounds_in_doubles {
            writing.warn(WarningKind::Lossy, "64-bit floats round the coordinates beyond 2^53");
        }
    }

    /// A position as 32-bit floats, measured from `origin`.
    pub fn single(&self, point: usize, origin: Vector) -> [f32; 3] {
        from_fn(|i| (self.positions[point][i] - origin[i]) as f32)
    }

    /// The most that [`single`](Self::single) moves a coordinate.
    pub fn single_error(&self, origin: Vector) -> Result<f64> {
        paced(&self.positions).try_fold(0.0, |most, positions| {
            let offsets = positions?.iter().flat_map(|at| [0, 1, 2].map(|i| at[i] - origin[i]));
            Ok(offsets.map(|x| (f64::from(x as f32) - x).abs()).fold(most, f64::max))
        })
    }

    /// Warns if 32-bit floats round the positions, and fails if they cannot hold them at all.
    pub fn check_singles(&self, origin: Vector, writing: &mut Writing) -> Result<()> {
        const WIDER: &str = ".ply and .obj keep more digits";
        self.check_doubles(writing);
        let error = self.single_error(origin)?;
        if !error.is_finite() {
            let cause = "a coordinate is more than the format's 32-bit floats hold";
            return Err(Error::unsupported(cause).with_advice(WIDER));
        }
        if error > 0.0 {
            let is_flat = |corners: &[u32; 3]| {
                let [a, b, c] = corners.map(|corner| self.single(corner as usize, origin));
                a == b || b == c || c == a
            };
            let mut collapses = false;
            for triangles in paced(&self.triangles) {
                collapses = collapses || triangles?.iter().any(is_flat);
            }
            let harm = if collapses { ", and some faces collapse" } else { "" };
            let message = format!("32-bit floats move points by up to {error:.1e}{harm}; {WIDER}");
            writing.warn(WarningKind::Lossy, message);
        }
        Ok(())
    }
}

/// Whether 64-bit floats round any of these coordinates.
fn is_rounded(ordinals: &[i128], coord_type: CoordType) -> bool {
    let rounds = |&ordinal: &i128| {
        let magnitude = match coord_type {
            CoordType::U128 => from_ordinal(ordinal),
            _ => ordinal.unsigned_abs(),
        };
        magnitude.leading_zeros() + magnitude.trailing_zeros() < 128 - f64::MANTISSA_DIGITS
    };
    !coord_type.is_float() && ordinals.iter().any(rounds)
}

/// The unit that all axes share, if it is a short word that no header needs to escape.
fn plain_unit(units: &[String]) -> Option<&str> {
    let unit = &units[0];
    let plain = (1..=32).contains(&unit.len()) && unit.bytes().all(|x| x.is_ascii_alphanumeric());
    (plain && units.iter().all(|other| other == unit)).then_some(unit)
}

fn real(ordinal: i128, coord_type: CoordType) -> f64 {
    match coord_type {
        CoordType::U128 => from_ordinal::<u128>(ordinal) as f64,
        _ if coord_type.is_float() => from_ordinal(ordinal),
        _ => ordinal as f64,
    }
}

/// The cross product of the directions of the two axes after `axis`.
fn across(affine: &Affine, axis: usize) -> Vector {
    let [a, b] = [1, 2].map(|turn| normalised(affine.steps[(axis + turn) % 3]));
    cross(a, b)
}

/// The determinant of the axes' directions: negative if they mirror, and 0 if they are flat.
fn handedness(affine: &Affine) -> f64 {
    dot(normalised(affine.steps[0]), across(affine, 0))
}
