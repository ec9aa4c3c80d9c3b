//! A picture as anti-aliased pixels, and those as PNG.

use std::array::from_fn;
use std::io::{self, Write};

use evm_core::internal::{Hold, Pass, bytes_of, checkpoint};

use super::drawing::{Body, Drawing};
use super::ink::{Caption, PAPER, Point, Rgb, Strokes};
use super::occlusion::{self, by_pixel};
use super::panel::Panel;
use super::{flat, lettering, tint};
use crate::base::Result;
use crate::base::work::Held;
use crate::stream::CHUNK;

pub(super) fn write_png(picture: &Drawing, labels: &[Caption], out: &mut dyn Write) -> Result<()> {
    let [width, height] = picture.size;
    let mut paper = Paper { width, height, pixels: Held::filled(PAPER, width * height)? };
    match &picture.body {
        Body::Flat(flat) => {
            let (subject, camera) = &**flat;
            let parts = subject.parts.iter();
            let parts =
                parts.map(|(color, part)| (*color, flat::rectangles(subject, part, camera)));
            tint::fill(&mut paper.pixels, picture.size, parts)?;
        }
        Body::Shaded(panels) => panels.iter().try_for_each(|panel| paper.shade(panel))?,
    }
    let letters: Vec<_> = labels.iter().map(lettering::strokes).collect();
    paper.stroke(picture.strokes.iter().chain(&letters))?;

    let mut encoder = png::Encoder::new(out, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    let refusal = |error| match error {
        png::EncodingError::IoError(error) => error,
        other => io::Error::other(other),
    };
    let mut writer = encoder.write_header().map_err(refusal)?;
    let mut stream = writer.stream_writer_with_size(CHUNK).map_err(refusal)?;
    let pass = Pass::new("writing", paper.pixels.len() as u64);
    for pixels in paper.pixels.chunks(1 << 16) {
        let bytes: Vec<_> = pixels.as_flattened().iter().map(|x| (x + 0.5) as u8).collect();
        stream.write_all(&bytes)?;
        pass.advance(pixels.len() as u64)?;
    }
    Ok(stream.finish().and_then(|()| writer.finish()).map_err(refusal)?)
}

struct Paper {
    width: usize,
    height: usize,
    pixels: Held<Rgb>,
}

impl Paper {
    fn shade(&mut self, Panel { corner, faces, buffer, .. }: &Panel) -> Result<()> {
        let (light, density) = (occlusion::light(faces, buffer)?, buffer.density);
        let rows = by_pixel(buffer.size.map(|side| side / density), |x, y| {
            let mut sum = [0.0; 3];
            for row in y * density..(y + 1) * density {
                for sample in &buffer.samples[row * buffer.size[0] + x * density..][..density] {
                    let color = faces.triangles.get(sample.triangle as usize).map_or(PAPER, |at| {
                        faces.shades[at.shade as usize].map(|channel| channel * light[y][x])
                    });
                    sum = from_fn(|i| sum[i] + color[i]);
                }
            }
            sum.map(|channel| channel / density.pow(2) as f32)
        })?;
        for (y, row) in (corner[1]..).zip(rows) {
            checkpoint()?;
            self.pixels[y * self.width + corner[0]..][..row.len()].copy_from_slice(&row);
        }
        Ok(())
    }

    /// Lines of one style share a mask, so that they are no darker where they meet.
    fn stroke<'a>(&mut self, styles: impl Iterator<Item = &'a Strokes>) -> Result<()> {
        let (mut mask, mut touched) = (Held::zeroed(0.0_f32, self.pixels.len())?, Vec::new());
        let mut hold = Hold::default();
        for strokes in styles {
            for &line in strokes.lines.iter() {
                checkpoint()?;
                hold.grow_to(bytes_of(&touched))?;
                self.cover(line, strokes.width, |index, share| {
                    if mask[index] == 0.0 {
                        touched.push(index);
                    }
                    mask[index] = mask[index].max(share);
                });
            }
            for index in touched.drain(..) {
                let share = std::mem::take(&mut mask[index]) * strokes.opacity;
                let pixel = &mut self.pixels[index];
                *pixel = from_fn(|i| pixel[i] + (strokes.color[i] - pixel[i]) * share);
            }
        }
        Ok(())
    }

    /// Visits the pixels that a line with round ends reaches, with about the share that it covers.
    fn cover(&self, [a, b]: [Point; 2], width: f64, mut visit: impl FnMut(usize, f32)) {
        let (reach, run) = (width / 2.0 + 0.5, [b[0] - a[0], b[1] - a[1]]);
        let square = (run[0] * run[0] + run[1] * run[1]).max(1e-12);
        let near = |ends: [f64; 2], side: usize| {
            let (low, high) = (ends[0].min(ends[1]) - reach, ends[0].max(ends[1]) + reach);
            (low + 0.5) as usize..((high + 0.5) as usize).min(side)
        };
        for y in near([a[1], b[1]], self.height) {
            let down = y as f64 + 0.5 - a[1];
            let part = match run[1].abs() < 1e-9 {
                true => [0.0, 1.0],
                false => [down - reach, down + reach].map(|down| (down / run[1]).clamp(0.0, 1.0)),
            };
            for x in near(part.map(|t| a[0] + t * run[0]), self.width) {
                let across = x as f64 + 0.5 - a[0];
                let t = ((across * run[0] + down * run[1]) / square).clamp(0.0, 1.0);
                let distance = ((across - t * run[0]).powi(2) + (down - t * run[1]).powi(2)).sqrt();
                let share = (reach - distance).min(width).min(1.0) as f32;
                if share > 0.0 {
                    visit(y * self.width + x, share);
                }
            }
        }
    }
}
