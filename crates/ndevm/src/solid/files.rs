//! Reading, writing and drawing.

use std::ffi::OsStr;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use evm_io::render::{self, RenderOptions};
use evm_io::{Format, Input, Loaded, Model, ReadOptions, Result, Warning, WriteOptions};

use super::{Origin, Solid, align};

/// Reads a file of any format, or a folder of pictures.
///
/// Selectors may follow the name, as in `brain.nii.gz:threshold=128` or `chip.gds:layer=68/20`;
/// [`Selection::set`](crate::Selection::set) lists them. Without any, a raster's cells that are not
/// zero are filled. A NIfTI loses its axes of length 1 after the third, unless
/// [`ReadOptions::least_axes`] keeps them. Time follows the file, and memory the solid.
///
/// # Errors
///
/// If the file cannot be opened, is of no known format, is damaged or passes a
/// [limit](crate::Limits), or a selector does not fit it.
pub fn read(name: impl AsRef<OsStr>) -> Result<Solid> {
    read_with(name, &ReadOptions::default())
}

/// [`read`] with `options`. Selectors after the name take the place of theirs.
///
/// # Errors
///
/// As for [`read`].
pub fn read_with(name: impl AsRef<OsStr>, options: &ReadOptions) -> Result<Solid> {
    let input = Input::parse(name)?;
    Ok(Solid::loaded(evm_io::read(&input, &usual(options))?, &input))
}

/// Reads several files side by side, and gives them in their order. A layout that stands more than
/// once is parsed once. A NIfTI keeps the axes of length 1 that it needs to match the others.
///
/// # Errors
///
/// As for [`read`].
pub fn read_all(
    names: impl IntoIterator<Item: AsRef<OsStr>>,
    options: &ReadOptions,
) -> Result<Vec<Solid>> {
    read_inputs(&names.into_iter().map(Input::parse).collect::<Result<Vec<_>>>()?, options)
}

pub(crate) fn read_inputs(inputs: &[Input], options: &ReadOptions) -> Result<Vec<Solid>> {
    let mut options = usual(options);
    let mut all = evm_io::read_all(inputs, &options)?;
    let axes = |loaded: &Loaded| loaded.model.solid().dimension();
    options.least_axes = all.iter().map(axes).max();
    for (loaded, input) in all.iter_mut().zip(inputs) {
        let may_have_lost_axes = loaded.format.name().starts_with("NIfTI") && input.path.is_file();
        if may_have_lost_axes && Some(axes(loaded)) < options.least_axes {
            *loaded = evm_io::read(input, &options)?;
        }
    }
    Ok(all.into_iter().zip(inputs).map(|(loaded, input)| Solid::loaded(loaded, input)).collect())
}

/// `options` with the default of this crate for a NIfTI's axes.
pub(crate) fn usual(options: &ReadOptions) -> ReadOptions {
    let mut options = options.clone();
    options.least_axes.get_or_insert(0);
    options
}

/// Reads a stream as [`read_with`] reads a file. `name` lends its extension and its selectors.
///
/// # Errors
///
/// As for [`read`].
///
/// ```
/// let cells = [0u8, 7, 7, 3];
/// let name = "cells.raw:shape=4,type=uint8,label=7";
/// assert_eq!(ndevm::read_from(&cells[..], name, &Default::default())?.content()?, 2);
/// # Ok::<(), ndevm::Error>(())
/// ```
pub fn read_from(
    reader: impl Read,
    name: impl AsRef<OsStr>,
    options: &ReadOptions,
) -> Result<Solid> {
    let input = Input::parse(name)?;
    Ok(Solid::loaded(evm_io::read_from(reader, &input, &usual(options))?, &input))
}

impl Solid {
    fn loaded(Loaded { model, format, warnings, .. }: Loaded, input: &Input) -> Self {
        let origin = Some(Arc::new(Origin { path: input.path.clone(), format }));
        Solid { model, origin, warnings }
    }

    /// What the reader had to say of this solid's file, such as that shapes were left out. The
    /// result of a Boolean has those about its operands' grids, and other results have none. O(1).
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The file that it was read from. O(1).
    pub fn path(&self) -> Option<&Path> {
        self.origin.as_ref().map(|origin| origin.path.as_path())
    }

    /// The format that this file turned out to have. O(1).
    pub fn format(&self) -> Option<&'static Format> {
        self.origin.as_ref().map(|origin| origin.format)
    }

    /// Writes it in the format that the extension names, whole or not at all. The warnings tell
    /// what the format could not hold. A raster costs its cells, and any other format the solid's
    /// vertices, boxes or faces.
    ///
    /// # Errors
    ///
    /// If no format has the extension, that format cannot hold the solid, or the file system
    /// refuses.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<Vec<Warning>> {
        self.write_with(path, &WriteOptions::default())
    }

    /// [`write`](Self::write) with `options`.
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write).
    pub fn write_with(
        &self,
        path: impl AsRef<Path>,
        options: &WriteOptions,
    ) -> Result<Vec<Warning>> {
        evm_io::write(path, &self.model, options)
    }

    /// Writes to a stream what [`write_with`](Self::write_with) would put in a file called `name`.
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write). The stream may then hold part of the output.
    pub fn write_to(
        &self,
        out: impl Write,
        name: impl AsRef<Path>,
        options: &WriteOptions,
    ) -> Result<Vec<Warning>> {
        evm_io::write_to(out, name, &self.model, options)
    }

    /// Draws it as the PNG or SVG file that the extension names, upright as is usual for the format
    /// that it was read from. It costs the solid's boxes or surface, and the pixels that they cover.
    ///
    /// # Errors
    ///
    /// If the extension is another, the solid has over four dimensions, an option is out of its
    /// range, or the file system refuses.
    pub fn render(&self, path: impl AsRef<Path>, options: &RenderOptions) -> Result<Vec<Warning>> {
        render::write(path, &self.model, &self.completed(options)?)
    }

    /// Writes to a stream what [`render`](Self::render) would put in a file called `name`.
    ///
    /// # Errors
    ///
    /// As for [`render`](Self::render). The stream may then hold part of the output.
    pub fn render_to(
        &self,
        out: impl Write,
        name: impl AsRef<Path>,
        options: &RenderOptions,
    ) -> Result<Vec<Warning>> {
        render::write_to(out, name, &self.model, &self.completed(options)?)
    }

    /// Draws where it differs from `other`, as [`render`](Self::render) draws one solid: what both
    /// have, and what each has alone, with a legend.
    ///
    /// # Errors
    ///
    /// As for [`render`](Self::render) and [`align`].
    pub fn render_difference(
        &self,
        other: &Solid,
        path: impl AsRef<Path>,
        options: &RenderOptions,
    ) -> Result<Vec<Warning>> {
        let ([a, b], [x, y]) = self.opposed(other)?;
        render::write_difference(path, [&a, &b], [&x, &y], &self.completed(options)?)
    }

    /// Writes to a stream what [`render_difference`](Self::render_difference) would put in a file
    /// called `name`.
    ///
    /// # Errors
    ///
    /// As for [`render_difference`](Self::render_difference). The stream may then hold part of the
    /// output.
    pub fn render_difference_to(
        &self,
        other: &Solid,
        out: impl Write,
        name: impl AsRef<Path>,
        options: &RenderOptions,
    ) -> Result<Vec<Warning>> {
        let ([a, b], [x, y]) = self.opposed(other)?;
        render::write_difference_to(out, name, [&a, &b], [&x, &y], &self.completed(options)?)
    }

    /// The two on one grid, and the shortest names that tell them apart.
    fn opposed(&self, other: &Solid) -> Result<([Model; 2], [String; 2])> {
        let both = align([self, other], &Default::default())?;
        let last_parts = |count: usize| {
            let [a, b] = [self, other].map(|solid| {
                let parts: Vec<_> = solid.path()?.iter().collect();
                let last: PathBuf = parts[parts.len().saturating_sub(count)..].iter().collect();
                Some(last.display().to_string())
            });
            Some([a?, b?]).filter(|[a, b]| a != b)
        };
        let names = last_parts(1).or_else(|| last_parts(2)).unwrap_or(["A".into(), "B".into()]);
        Ok(([0, 1].map(|side| both[side].model.clone()), names))
    }

    fn completed(&self, options: &RenderOptions) -> Result<RenderOptions> {
        options.components.into_iter().try_for_each(|connectivity| self.check(connectivity))?;
        Ok(completed(options, self.format()))
    }
}

/// `options` for what was read from a file of this `format`.
pub(crate) fn completed(options: &RenderOptions, format: Option<&'static Format>) -> RenderOptions {
    let mut options = options.clone();
    options.source = options.source.or(format);
    options
}
