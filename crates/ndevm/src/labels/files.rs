//! Reading, writing and drawing labels.

use std::ffi::OsStr;
use std::io::{Read, Write};
use std::path::Path;
use std::sync::Arc;

use evm_io::render::{self, RenderOptions};
use evm_io::{Format, Input, Labelled, Model, ReadOptions, Result, Warning, WriteOptions};

use super::{Label, Labels};
use crate::solid::{Origin, completed, usual};

/// Reads every label of a file in one pass: the values of a raster other than zero, the segments
/// of a segmentation, the groups of a table's `label-column`, or the labels of an `.evm` file.
///
/// Selectors may follow the name, as for [`read`](crate::read), and `label` keeps only some. Time
/// follows the cells and their runs, however many the labels are.
///
/// # Errors
///
/// As for [`read`](crate::read); also if the format has no labels, another selector picks cells, or
/// the values look like the greys of an image: see [`ReadOptions::allow_grey`].
///
/// ```
/// let folder = tempfile::tempdir()?;
/// std::fs::write(folder.path().join("cells.raw"), [7, 7, 0, 200])?;
/// let labels = ndevm::read_labels(folder.path().join("cells.raw:shape=2x2,type=uint8"))?;
/// let contents: Vec<_> = labels.info()?.labels.into_iter().map(|row| row.result.content).collect();
/// assert_eq!(contents, [2, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn read_labels(name: impl AsRef<OsStr>) -> Result<Labels> {
    read_labels_with(name, &ReadOptions::default())
}

/// [`read_labels`] with `options`.
///
/// # Errors
///
/// As for [`read_labels`].
pub fn read_labels_with(name: impl AsRef<OsStr>, options: &ReadOptions) -> Result<Labels> {
    Ok(read_all_labels([name], options)?.remove(0))
}

/// Reads the labels of several files side by side, and gives them in their order.
///
/// # Errors
///
/// As for [`read_labels`].
pub fn read_all_labels(
    names: impl IntoIterator<Item: AsRef<OsStr>>,
    options: &ReadOptions,
) -> Result<Vec<Labels>> {
    read_labelled(&names.into_iter().map(Input::parse).collect::<Result<Vec<_>>>()?, options)
}

pub(crate) fn read_labelled(inputs: &[Input], options: &ReadOptions) -> Result<Vec<Labels>> {
    Ok(Labelled::read_all(inputs, &usual(options))?.into_iter().map(Labels::loaded).collect())
}

/// Reads a stream as [`read_labels_with`] reads a file. `name` lends its extension and selectors.
///
/// # Errors
///
/// As for [`read_labels`].
pub fn read_labels_from(
    reader: impl Read,
    name: impl AsRef<OsStr>,
    options: &ReadOptions,
) -> Result<Labels> {
    Labelled::read_from(reader, &Input::parse(name)?, &usual(options)).map(Labels::loaded)
}

/// Whether `name` with its selectors stands for labels, and not for one solid. It reads only the
/// start of the file, and takes what is no plain file for labels.
///
/// # Errors
///
/// If the file cannot be opened, or is of no known format.
pub fn has_labels(name: impl AsRef<OsStr>, options: &ReadOptions) -> Result<bool> {
    Labelled::is_in(&Input::parse(name)?, options)
}

impl Labels {
    fn loaded(Labelled { atlas, parts, path }: Labelled) -> Self {
        let labels = atlas.labels.into_iter().map(Label::of_file).collect();
        let origin = Some(Arc::new(Origin { path, format: atlas.format }));
        Labels { origin, warnings: atlas.warnings, ..Self::of_parts(labels, parts, &atlas.grid) }
    }

    /// What the reader had to say of the file, or an operation of its operands' grids.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The file that they were read from.
    pub fn path(&self) -> Option<&Path> {
        self.origin.as_ref().map(|origin| origin.path.as_path())
    }

    /// The format that this file turned out to have.
    pub fn format(&self) -> Option<&'static Format> {
        self.origin.as_ref().map(|origin| origin.format)
    }

    /// Writes them as [`Solid::write`](crate::Solid::write) does, and keeps them apart: as values
    /// in a raster, named objects in a mesh, a column in a table, and whole in `.evm`.
    ///
    /// # Errors
    ///
    /// As for [`Solid::write`](crate::Solid::write); also if the format cannot hold a value, or is
    /// a raster other than `.seg.nrrd` and labels overlap.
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
        evm_io::write_atlas(path, self.dimension(), &self.for_files()?, self.grid(), options)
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
        evm_io::write_atlas_to(
            out,
            name,
            self.dimension(),
            &self.for_files()?,
            self.grid(),
            options,
        )
    }

    /// Draws them as [`Solid::render`](crate::Solid::render) does, each in its colour, with a legend.
    ///
    /// # Errors
    ///
    /// As for [`Solid::render`](crate::Solid::render).
    pub fn render(&self, path: impl AsRef<Path>, options: &RenderOptions) -> Result<Vec<Warning>> {
        let options = completed(options, self.format());
        render::write_atlas(path, self.dimension(), &self.for_files()?, self.grid(), &options)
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
        let options = completed(options, self.format());
        render::write_atlas_to(
            out,
            name,
            self.dimension(),
            &self.for_files()?,
            self.grid(),
            &options,
        )
    }

    fn for_files(&self) -> Result<Vec<evm_io::Label>> {
        self.for_each("building labels", |index| {
            let solid = Model::from(self.any(self.parts.solid(index)?)).usually_typed()?;
            Ok(self.labels[index].with_solid(solid.into_parts().0))
        })
    }
}
