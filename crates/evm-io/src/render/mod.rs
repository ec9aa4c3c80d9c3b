//! Pictures of solids, as PNG or SVG.
//!
//! A 1D solid is a bar, a 2D one filled shapes, a 3D one a shaded parallel view, and a 4D one a
//! row of its 3D sections. Lengths follow the grid's spacing or affine. [`write`](fn@write) draws
//! one solid, [`write_atlas`] many labels, and [`write_difference`] where two solids differ.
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
mod legend;
mod lettering;
mod marks;
mod occlusion;
mod options;
mod painter;
mod panel;
mod pixels;
mod scene;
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
use crate::base::{Error, ErrorKind, Grid, Hint, Label, Model, Result, Warning, WarningKind};
use crate::stream::AtomicFile;
use drawing::Drawing;
use scene::Scene;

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
    let scene = || Ok(Scene::of_model(model));
    draw(&mut out, name.as_ref(), model.solid().dimension(), &scene, options)
}

/// Draws labels of `dimension` axes on one `grid`, each in its colour and with a legend.
///
/// A label without a colour gets one from its value. A cell of several labels shows the smallest.
/// A warning names the labels that do not show, which are drawn as wire frames if they are few.
/// Where not all fit in the legend, it lists those that show most. The cost is that of
/// [`write`](fn@write) for all labels, plus Booleans on O(v log n) vertices for n labels, or
/// O(v log³ n) at worst if they overlap.
///
/// # Errors
/// As for [`write`](fn@write); if a label or the grid has another dimension, or no type holds the
/// coordinates of all labels; or if [`RenderOptions::components`] is set.
pub fn write_atlas(
    path: impl AsRef<Path>,
    dimension: usize,
    labels: &[Label],
    grid: &Grid,
    options: &RenderOptions,
) -> Result<Vec<Warning>> {
    let path = path.as_ref();
    AtomicFile::fill(path, |file| write_atlas_to(file, path, dimension, labels, grid, options))
}

/// Writes to a stream what [`write_atlas`] would put in a file called `name`.
///
/// # Errors
/// As for [`write_atlas`]. The stream may then hold part of the output.
///
/// ```
/// use evm_core::{Evm, Hyperbox};
/// use evm_io::{Grid, Label, Value, render};
///
/// let mut room = Label::new(Value::Integer(1), Evm::from(Hyperbox::new([0, 0], [4, 3])?));
/// room.name = Some("R&D".into());
/// let (mut svg, grid) = (Vec::new(), Grid::default());
/// render::write_atlas_to(&mut svg, "plan.svg", 2, &[room], &grid, &Default::default())?;
/// assert!(String::from_utf8(svg)?.contains(">R&amp;D</text>"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn write_atlas_to(
    mut out: impl Write,
    name: impl AsRef<Path>,
    dimension: usize,
    labels: &[Label],
    grid: &Grid,
    options: &RenderOptions,
) -> Result<Vec<Warning>> {
    let scene =
        || refuse_components(options).and_then(|()| Scene::of_labels(dimension, labels, grid));
    draw(&mut out, name.as_ref(), dimension, &scene, options)
}

/// Draws where two models differ: orange for only the first, blue for only the second, and grey for
/// both. The legend has their `names`, and the content of each part in steps of the grid.
///
/// The models must be [aligned](crate::align), since both are drawn on the grid of the first. Each
/// 3D view is repeated without the common part, and a 4D picture shows only sections that differ,
/// if any do. The cost is one Boolean, plus that of [`write`](fn@write) for the three parts.
///
/// # Errors
/// As for [`write`](fn@write); if the models differ in dimension, or no type holds the coordinates
/// of both; or if [`RenderOptions::components`] is set.
pub fn write_difference(
    path: impl AsRef<Path>,
    models: [&Model; 2],
    names: [&str; 2],
    options: &RenderOptions,
) -> Result<Vec<Warning>> {
    let path = path.as_ref();
    AtomicFile::fill(path, |file| write_difference_to(file, path, models, names, options))
}

/// Writes to a stream what [`write_difference`] would put in a file called `name`.
///
/// # Errors
/// As for [`write_difference`]. The stream may then hold part of the output.
pub fn write_difference_to(
    mut out: impl Write,
    name: impl AsRef<Path>,
    models: [&Model; 2],
    names: [&str; 2],
    options: &RenderOptions,
) -> Result<Vec<Warning>> {
    let scene = || refuse_components(options).and_then(|()| Scene::of_difference(models, names));
    draw(&mut out, name.as_ref(), models[0].solid().dimension(), &scene, options)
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

fn refuse_components(options: &RenderOptions) -> Result<()> {
    let cause = "components cannot be coloured in a picture of labels or of a difference";
    options.components.map_or(Ok(()), |_| Err(Error::selection(cause)))
}

/// The scene is made only once the arguments are known to be sound.
fn draw<'a>(
    out: &mut dyn Write,
    path: &Path,
    dimension: usize,
    scene: &dyn Fn() -> Result<Scene<'a>>,
    options: &RenderOptions,
) -> Result<Vec<Warning>> {
    let work = || {
        check_name(path)?;
        options.check(dimension)?;
        if !(1..=4).contains(&dimension) {
            let cause = format!("a {dimension}D solid cannot be drawn, but a 4D one can");
            return Err(Error::unsupported(cause).with_hint(Hint::TakeSection));
        }
        draw_scene(out, path, dimension, &scene()?, options)
    };
    caught(work).map_err(|error| error.in_file(path))
}

fn draw_scene(
    out: &mut dyn Write,
    path: &Path,
    dimension: usize,
    scene: &Scene,
    options: &RenderOptions,
) -> Result<Vec<Warning>> {
    let mut warnings = Vec::new();
    let mut warn =
        |kind, message: &str| warnings.push(Warning::new(kind, path, message.into(), None));
    let picture = match dimension {
        _ if scene.solids.iter().all(|solid| solid.is_empty()) => {
            warn(WarningKind::NothingSelected, "the solid is empty, so the picture is blank");
            Drawing::blank(options)
        }
        1 => flat::bar(scene, options)?,
        2 => flat::shapes(scene, options)?,
        3 => shaded::view(scene, options)?,
        _ => shaded::sections(scene, options)?,
    };
    if let Some(message) = scene.unseen(&picture.shown) {
        warn(WarningKind::Lossy, &message);
    }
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
        pixels::write_png(&picture, &picture.labels, out)?;
    } else if svg::fits(&picture)? {
        svg::write_shapes(&picture, out)?;
    } else {
        warn(WarningKind::Lossy, "the shapes are too many for an SVG viewer, so it holds pixels");
        svg::write_pixels(&picture, out)?;
    }
    out.flush()?;
    Ok(warnings)
}
