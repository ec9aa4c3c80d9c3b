//! Wavefront OBJ: a line for each point and for each triangle, counting points from 1. A label is an
//! object, with its colour after each point.

use std::io::Write;

use evm_core::CoordType;
use evm_core::internal::{from_ordinal, solid_of_any};

use super::records::Records;
use super::world::WorldMesh;
use crate::base::work::Held;
use crate::base::{Label, Model, Result, Writing};
use crate::formats::format::Format;

pub(crate) const FORMAT: Format =
    Format { name: "OBJ", extensions: &["obj"], write: Some(write), ..Format::NOTHING };

fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let (solid, coord_type) = (solid_of_any(model.solid()), model.solid().coord_type());
    // Positions hold smaller integers exactly, so only these need the ordinals.
    let is_far = |axis| solid.range(axis).0 < -(1 << 53) || solid.range(axis).1 > 1 << 53;
    let has_long = !coord_type.is_float() && !solid.is_empty() && (0..solid.dims()).any(is_far);
    let (is_exact, mut ordinals) = (has_long || coord_type == CoordType::U128, Held::new());
    let mesh = WorldMesh::inspecting(model, writing, &mut |surface| {
        if is_exact { ordinals.join(surface.points().to_vec()) } else { Ok(()) }
    })?;
    let (points, triangles) = mesh.counts();
    let as_floats = mesh.is_physical || coord_type.is_float();
    if as_floats {
        mesh.check_doubles(writing);
    }
    (writing.keeps_names, writing.keeps_colors) = (true, true);
    // A backslash would join the next line to the name, and `#` start a comment.
    let is_barred = |c: char| c.is_control() || "\\#\u{2028}\u{2029}".contains(c);
    let labels = writing.atlas.unwrap_or_default();
    let heading = |label: &&Label| {
        format!("# label {}\no {}\n", label.value, writing.title_without(label, is_barred))
    };
    let headings = Held::taken(labels.iter().map(heading).collect());
    writeln!(out, "# {}", mesh.description)?;
    let mut records = Records::new(out, writing, points + triangles);
    for (number, part) in mesh.parts.iter().enumerate() {
        let color = part.label.iter().flat_map(|label| label.shown_color());
        let color: String = color.map(|part| format!(" {:.4}", f64::from(part) / 255.0)).collect();
        records.write(part.points.len(), |at, bytes| {
            if at == 0 {
                bytes.extend(headings.get(number).map_or("", String::as_str).bytes());
            }
            match part.points.start + at {
                index if as_floats => line('v', mesh.positions[index], &color, bytes),
                index if !is_exact => {
                    line('v', mesh.positions[index].map(|x| x as i64), &color, bytes)
                }
                index if coord_type == CoordType::U128 => {
                    line('v', ordinals[index].map(from_ordinal::<u128>), &color, bytes);
                }
                index => line('v', ordinals[index], &color, bytes),
            }
        })?;
        records.write(part.triangles.len(), |at, bytes| {
            line('f', mesh.triangle(part.triangles.start + at).map(|x| x + 1), "", bytes);
        })?;
    }
    Ok(())
}

fn line(keyword: char, [a, b, c]: [impl std::fmt::Display; 3], rest: &str, bytes: &mut Vec<u8>) {
    // Writing to a `Vec` cannot fail.
    let _ = writeln!(bytes, "{keyword} {a} {b} {c}{rest}");
}
