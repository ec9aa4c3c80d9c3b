//! Pictures of solids, as PNG or SVG.
//!
//! A 1D solid is a bar, a 2D one filled shapes, a 3D one a shaded parallel view, and a 4D one a
//! row of its 3D sections. Lengths follow the grid's spacing or affine.
//!
//! ```
//! use evm_core::{Evm, Hyperbox};
//! use evm_io::{Grid, Model, render};
//!
//! let model = Model::new(Evm::from(Hyperbox::new([0, 0, 0], [4, 3, 2])?), Grid::default())?;
//! let mut options = render::RenderOptions::default();
//! options.width = Some(200);
//! options.vertices = true;
//! let mut svg = Vec::new();
//! render::write_to(&mut svg, "box.svg", &model, &options)?;
//! assert_eq!(String::from_utf8(svg)?.matches("<circle").count(), 7); // One is hidden.
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod camera;
mod compass;
mod depth;
mod drawing;
mod faces;
mod flat;
mod ink;
mod lettering;
mod marks;
mod occlusion;
mod options;
mod painter;
mod panel;
mod pixels;
mod shaded;
mod sheet;
mod subject;
mod svg;
mod tint;

use std::io::Write;
use std::path::Path;

#[doc(no_inline)]
pub use evm_topo::Connectivity;
pub use options::{RenderOptions, Up, View};

use crate::base::work::caught;
use crate::base::{Error, ErrorKind, Hint, Model, Result, Warning, WarningKind};
use crate::stream::AtomicFile;
use drawing::Drawing;

/// Draws a model as the PNG or SVG file that the extension names.
///
/// The file appears whole or not at all, and its bytes do not depend on the number of threads.
/// A warning tells of an empty solid, of axes that are stretched so that they show, and of an SVG
/// that holds pixels because its shapes would be too many. The cost is that of the solid's boxes or
/// surface, plus the pixels that they cover.
///
/// # Errors
/// If the extension is another, the solid has more than four dimensions, an option is out of its
/// range, or the file system refuses.
pub fn write(
    path: impl AsRef<Path>,
    model: &Model,
    options: &RenderOptions,
) -> Result<Vec<Warning>> {
    let path = path.as_ref();
    AtomicFile::fill(path, |file| write_to(file, path, model, options))
}

/// Writes to a stream what [`write`](fn@write) would put in a file called `name`.
///
/// # Errors
/// As for [`write`](fn@write). The stream may then hold part of the output.
pub fn write_to(
    mut out: impl Write,
    name: impl AsRef<Path>,
    model: &Model,
    options: &RenderOptions,
) -> Result<Vec<Warning>> {
    let path = name.as_ref();
    caught(|| draw(&mut out, path, model, options)).map_err(|error| error.in_file(path))
}

/// Checks that a name is one that [`write`](fn@write) takes, before any work is done. O(1).
///
/// # Errors
/// Unless the extension is `png` or `svg`, in any letter case.
pub fn check_name(name: impl AsRef<Path>) -> Result<()> {
    if has_extension(name.as_ref(), "png") || has_extension(name.as_ref(), "svg") {
        return Ok(());
    }
    Err(Error::new(ErrorKind::UnknownFormat, "the extension names no format that can be drawn")
        .with_advice("pictures are .png or .svg")
        .in_file(name.as_ref()))
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

fn draw(
    out: &mut dyn Write,
    path: &Path,
    model: &Model,
    options: &RenderOptions,
) -> Result<Vec<Warning>> {
    check_name(path)?;
    let dimension = model.solid().dimension();
    options.check(dimension)?;
    let mut warnings = Vec::new();
    let mut warn =
        |kind, message: &str| warnings.push(Warning::new(kind, path, message.into(), None));
    let picture = match dimension {
        5.. => {
            return Err(Error::unsupported(format!(
                "a {dimension}D solid cannot be drawn, but a 4D one can"
            ))
            .with_hint(Hint::TakeSection));
        }
        _ if model.solid().is_empty() => {
            warn(WarningKind::NothingSelected, "the solid is empty, so the picture is blank");
            Drawing::blank(options)
        }
        1 => flat::bar(model, options)?,
        2 => flat::shapes(model, options)?,
        3 => shaded::view(model, options)?,
        _ => shaded::sections(model, options)?,
    };
    if !picture.stretches.is_empty() {
        let words = |(axis, times): &(usize, f64)| match times {
            ..1e6 => format!("axis {axis} is drawn {times:.0} times as long"),
            _ => format!("axis {axis} is drawn {times:.1e} times as long"),
        };
        let stretches: Vec<_> = picture.stretches.iter().map(words).collect();
        let message = format!("the solid is too thin to show, so {}", stretches.join(", and "));
        warn(WarningKind::Assumed, &message);
    }
    if has_extension(path, "png") {
        pixels::write_png(&picture, out)?;
    } else if svg::fits(&picture)? {
        svg::write_shapes(&picture, out)?;
    } else {
        warn(WarningKind::Lossy, "the shapes are too many for an SVG viewer, so it holds pixels");
        svg::write_pixels(&picture, out)?;
    }
    out.flush()?;
    Ok(warnings)
}
