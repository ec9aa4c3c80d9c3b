//! A picture as SVG.

use std::fmt;
use std::io::Write;

use evm_core::internal::checkpoint;
use evm_topo::ToPolygons;

use super::drawing::{Body, Drawing};
use super::ink::{Caption, INK, PAPER, Point, Rgb, Strokes};
use super::lettering::ADVANCE;
use super::marks::Sight;
use super::{painter, pixels};
use crate::base::Result;

/// The most points of an SVG, which then takes about 5 MB. Viewers crawl beyond that.
const MAX_POINTS: usize = 250_000;

/// Whether the shapes are few enough to be written as such.
pub(super) fn fits(picture: &Drawing) -> Result<bool> {
    let body: usize = match &picture.body {
        Body::Flat(flat) => flat.0.parts.iter().map(|(_, part)| part.vertex_count()).sum(),
        Body::Shaded(panels) => {
            panels.iter().map(|one| Ok(3 * painter::visible(one)?.count())).sum::<Result<_>>()?
        }
    };
    Ok(body + picture.strokes.iter().map(|strokes| strokes.lines.len()).sum::<usize>()
        <= MAX_POINTS)
}

pub(super) fn write_shapes(picture: &Drawing, out: &mut dyn Write) -> Result<()> {
    open(picture, out)?;
    writeln!(out, r#"<rect width="100%" height="100%" fill="{}"/>"#, Hex(PAPER))?;
    match &picture.body {
        Body::Flat(flat) => {
            let (subject, camera) = &**flat;
            for (color, part) in subject.parts.iter().filter(|(_, part)| !part.is_empty()) {
                checkpoint()?;
                write!(out, r#"<path fill="{}" d=""#, Hex(*color))?;
                for ring in part.to_polygons().iter().flat_map(|polygon| polygon.rings()) {
                    write_ring(ring.iter().map(|&at| camera.place(subject.locate(at))), out)?;
                    writeln!(out)?;
                }
                writeln!(out, r#""/>"#)?;
            }
        }
        Body::Shaded(panels) => {
            // A hairline of the face's own colour closes the seams that anti-aliasing leaves.
            writeln!(out, r#"<g stroke-width="0.5" stroke-linejoin="round">"#)?;
            for panel in panels {
                for group in painter::back_to_front(panel)? {
                    let color = Hex(panel.faces.shades[group[0].shade as usize]);
                    write!(out, r#"<path fill="{color}" stroke="{color}" d=""#)?;
                    for piece in group {
                        write_ring(piece.corners.iter().map(|&at| panel.place(at)), out)?;
                    }
                    writeln!(out, r#""/>"#)?;
                }
            }
            writeln!(out, "</g>")?;
        }
    }
    picture.strokes.iter().try_for_each(|strokes| write_strokes(strokes, out))?;
    close(picture, out)
}

/// Writes an SVG that holds the picture as a PNG, under its text.
pub(super) fn write_pixels(picture: &Drawing, out: &mut dyn Write) -> Result<()> {
    let mut png = Vec::new();
    pixels::write_png(picture, &[], &mut png)?;
    open(picture, out)?;
    let [width, height] = picture.size;
    write!(out, r#"<image xmlns:xlink="http://www.w3.org/1999/xlink" width="{width}" "#)?;
    write!(out, r#"height="{height}" xlink:href="data:image/png;base64,"#)?;
    out.write_all(&base64(&png))?;
    writeln!(out, r#""/>"#)?;
    close(picture, out)
}

fn close(picture: &Drawing, out: &mut dyn Write) -> Result<()> {
    for Caption { text, at: [x, y], height, is_listed } in &picture.labels {
        // Only letters of one width, 0.6 of the size, are sure to stay in their column.
        let (size, font) = match is_listed {
            true => (height * ADVANCE / 0.6, r#""monospace""#),
            false => (height / 0.73, r#""sans-serif" text-anchor="middle""#),
        };
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        write!(out, r#"<text x="{x:.1}" y="{y:.1}" font-size="{size:.1}" fill="{}" "#, Hex(INK))?;
        writeln!(out, "font-family={font}>{text}</text>")?;
    }
    Ok(writeln!(out, "</svg>")?)
}

fn open(picture: &Drawing, out: &mut dyn Write) -> Result<()> {
    let [width, height] = picture.size;
    write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" "#)?;
    Ok(writeln!(out, r#"viewBox="0 0 {width} {height}">"#)?)
}

fn write_ring(points: impl Iterator<Item = Point>, out: &mut dyn Write) -> Result<()> {
    write_path(points, out)?;
    Ok(write!(out, "Z")?)
}

fn write_path(points: impl Iterator<Item = Point>, out: &mut dyn Write) -> Result<()> {
    let mut last = None;
    for [x, y] in points.map(rounded) {
        match last.replace([x, y]) {
            None => write!(out, "M{x} {y}"),
            Some([same, _]) if same == x => write!(out, "V{y}"),
            Some([_, same]) if same == y => write!(out, "H{x}"),
            Some(_) => write!(out, "L{x} {y}"),
        }?;
    }
    Ok(())
}

fn rounded(point: Point) -> Point {
    point.map(|x| (x * 100.0).round() / 100.0)
}

fn write_strokes(strokes: &Strokes, out: &mut dyn Write) -> Result<()> {
    let Strokes { opacity, width, lines, .. } = strokes;
    let color = Hex(strokes.color);
    if lines.iter().all(|[from, to]| from == to) {
        writeln!(out, r#"<g fill="{color}" opacity="{opacity:.2}">"#)?;
        for [x, y] in lines.iter().map(|line| rounded(line[0])) {
            writeln!(out, r#"<circle cx="{x}" cy="{y}" r="{:.2}"/>"#, width / 2.0)?;
        }
        return Ok(writeln!(out, "</g>")?);
    }
    write!(out, r#"<path fill="none" stroke="{color}" stroke-opacity="{opacity:.2}" "#)?;
    write!(out, r#"stroke-width="{width:.2}" stroke-linecap="round" d=""#)?;
    lines.iter().try_for_each(|line| write_path(line.iter().copied(), out))?;
    Ok(writeln!(out, r#""/>"#)?)
}

struct Hex(Rgb);

impl fmt::Display for Hex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0.map(|channel| channel as u8);
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}

fn base64(bytes: &[u8]) -> Vec<u8> {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let encode = |chunk: &[u8]| -> [u8; 4] {
        let bits = (0..3).fold(0, |bits, i| bits << 8 | usize::from(*chunk.get(i).unwrap_or(&0)));
        std::array::from_fn(
            |i| if i > chunk.len() { b'=' } else { DIGITS[bits >> (18 - 6 * i) & 63] },
        )
    };
    bytes.chunks(3).flat_map(encode).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn base64_pads_its_last_group() {
        let encoded = [&b"foo"[..], b"foob", b"fooba", &[0xfb, 0xff]].map(super::base64);
        assert_eq!(encoded, [&b"Zm9v"[..], b"Zm9vYg==", b"Zm9vYmE=", b"+/8="]);
    }
}
