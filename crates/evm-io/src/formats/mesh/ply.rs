//! Binary PLY, with 64-bit positions where 32 bits would round them.

use std::io::Write;

use super::records::Records;
use super::world::WorldMesh;
use crate::base::{Model, Result, Writing};
use crate::formats::format::Format;

pub(crate) const FORMAT: Format =
    Format { name: "PLY", extensions: &["ply"], write: Some(write), ..Format::NOTHING };

fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let mesh = WorldMesh::new(model, writing)?;
    let (points, triangles) = mesh.counts();
    mesh.check_doubles(writing);
    let wide = mesh.single_error([0.0; 3])? > 0.0;
    let real = if wide { "double" } else { "float" };
    // More readers know signed indices.
    let index = if i32::try_from(points).is_ok() { "int" } else { "uint" };
    writeln!(out, "ply\nformat binary_little_endian 1.0\ncomment {}", mesh.description)?;
    writeln!(out, "element vertex {points}")?;
    writeln!(out, "property {real} x\nproperty {real} y\nproperty {real} z")?;
    writeln!(out, "element face {triangles}")?;
    writeln!(out, "property list uchar {index} vertex_indices\nend_header")?;
    let mut records = Records::new(out, writing, points + triangles);
    records.write(points, |point, bytes| match wide {
        true => bytes.extend(mesh.positions[point].map(f64::to_le_bytes).as_flattened()),
        false => bytes.extend(mesh.single(point, [0.0; 3]).map(f32::to_le_bytes).as_flattened()),
    })?;
    records.write(triangles, |triangle, bytes| {
        bytes.push(3);
        bytes.extend(mesh.triangle(triangle).map(u32::to_le_bytes).as_flattened());
    })
}
