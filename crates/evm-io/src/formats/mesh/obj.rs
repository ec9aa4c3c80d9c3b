//! Wavefront OBJ: a line for each point and for each triangle, counting points from 1.

use std::io::Write;

use evm_core::CoordType;
use evm_core::internal::from_ordinal;

use super::records::Records;
use super::world::WorldMesh;
use crate::base::{Model, Result, Writing};
use crate::formats::format::Format;

pub(crate) const FORMAT: Format =
    Format { name: "OBJ", extensions: &["obj"], write: Some(write), ..Format::NOTHING };

fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let mesh = WorldMesh::new(model, writing)?;
    let (points, triangles) = mesh.counts();
    let coord_type = model.solid().coord_type();
    let as_floats = mesh.is_physical || coord_type.is_float();
    if as_floats {
        mesh.check_doubles(writing);
    }
    writeln!(out, "# {}", mesh.description)?;
    let mut records = Records::new(out, writing, points + triangles);
    records.write(points, |index, bytes| match mesh.surface.points()[index] {
        _ if as_floats => line('v', mesh.positions[index], bytes),
        point if coord_type == CoordType::U128 => line('v', point.map(from_ordinal::<u128>), bytes),
        point => line('v', point, bytes),
    })?;
    records.write(triangles, |index, bytes| line('f', mesh.triangle(index).map(|x| x + 1), bytes))
}

fn line(keyword: char, [a, b, c]: [impl std::fmt::Display; 3], bytes: &mut Vec<u8>) {
    // Writing to a `Vec` cannot fail.
    let _ = writeln!(bytes, "{keyword} {a} {b} {c}");
}
