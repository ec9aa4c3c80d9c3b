//! Binary PLY, with 64-bit positions where 32 bits would round them. A label gives its points its
//! colour and its value.

use std::io::Write;

use super::records::Records;
use super::world::WorldMesh;
use crate::base::label_values::recurrence;
use crate::base::{Error, Model, Result, WarningKind, Writing};
use crate::formats::format::Format;

pub(crate) const FORMAT: Format =
    Format { name: "PLY", extensions: &["ply"], write: Some(write), ..Format::NOTHING };

fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let labels = writing.atlas.unwrap_or_default();
    if let Some(label) = labels.iter().find(|label| !label.value.fits_f64()) {
        let cause = format!("PLY's numbers would round the label {}", label.described());
        return Err(Error::unsupported(cause).with_advice("write .glb or .obj"));
    }
    if let Some(cause) = recurrence(labels)? {
        writing.warn(WarningKind::Lossy, format!("{cause}; .glb and .obj keep them apart"));
    }
    writing.keeps_colors = true;
    let are_ints =
        labels.iter().map(|label| label.value.to_f64()).all(|x| f64::from(x as i32) == x);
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
    if writing.atlas.is_some() {
        writeln!(out, "property uchar red\nproperty uchar green\nproperty uchar blue")?;
        writeln!(out, "property {} label", if are_ints { "int" } else { "double" })?;
    }
    writeln!(out, "element face {triangles}")?;
    writeln!(out, "property list uchar {index} vertex_indices\nend_header")?;
    let mut records = Records::new(out, writing, points + triangles);
    for part in mesh.parts.iter() {
        let mut rest = Vec::new();
        if let Some(label) = part.label {
            rest.extend(label.shown_color());
            match label.value.to_f64() {
                value if are_ints => rest.extend((value as i32).to_le_bytes()),
                value => rest.extend(value.to_le_bytes()),
            }
        }
        records.write(part.points.len(), |at, bytes| {
            let point = part.points.start + at;
            match wide {
                true => bytes.extend(mesh.positions[point].map(f64::to_le_bytes).as_flattened()),
                false => {
                    bytes.extend(mesh.single(point, [0.0; 3]).map(f32::to_le_bytes).as_flattened())
                }
            }
            bytes.extend(&rest);
        })?;
    }
    records.write(triangles, |triangle, bytes| {
        bytes.push(3);
        bytes.extend(mesh.triangle(triangle).map(u32::to_le_bytes).as_flattened());
    })
}
