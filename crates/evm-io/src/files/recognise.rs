//! The table of formats, and which of them a file has.

use std::path::Path;

use crate::base::{Error, ErrorKind, Result, Selection};
use crate::formats::{self, Format, WriteFn};
use crate::stream::extension;

/// The first format that recognises a file reads it, so weak signatures come last.
static FORMATS: &[&[Format]] = &[
    #[cfg(feature = "evm")]
    &[formats::evm::FORMAT],
    #[cfg(feature = "npy")]
    &[formats::numpy::npy::FORMAT],
    #[cfg(feature = "mrc")]
    &[formats::mrc::FORMAT],
    #[cfg(feature = "nifti")]
    formats::nifti::FORMATS,
    #[cfg(feature = "npz")]
    &[formats::numpy::npz::FORMAT],
    #[cfg(feature = "nrrd")]
    formats::nrrd::FORMATS,
    #[cfg(feature = "vox")]
    &[formats::vox::FORMAT],
    #[cfg(feature = "binvox")]
    &[formats::binvox::FORMAT],
    #[cfg(feature = "gds")]
    &[formats::gds::FORMAT],
    #[cfg(feature = "geojson")]
    &[formats::polygons::geojson::FORMAT],
    #[cfg(feature = "svg")]
    &[formats::polygons::svg::FORMAT],
    #[cfg(feature = "stl")]
    &[formats::mesh::stl::FORMAT],
    #[cfg(feature = "obj")]
    &[formats::mesh::obj::FORMAT],
    #[cfg(feature = "ply")]
    &[formats::mesh::ply::FORMAT],
    #[cfg(feature = "glb")]
    &[formats::mesh::glb::FORMAT],
    #[cfg(feature = "tiff")]
    &[formats::tiff::FORMAT],
    #[cfg(feature = "png")]
    &[formats::pictures::png::FORMAT],
    #[cfg(feature = "gif")]
    &[formats::pictures::gif::FORMAT],
    #[cfg(feature = "jpeg")]
    &[formats::pictures::jpeg::FORMAT],
    #[cfg(feature = "bmp")]
    &[formats::pictures::bmp::FORMAT],
    #[cfg(feature = "dicom")]
    &[formats::dicom::FORMAT],
    #[cfg(feature = "metaimage")]
    formats::metaimage::FORMATS,
    #[cfg(feature = "mgh")]
    &[formats::mgh::FORMAT],
    #[cfg(feature = "xlsx")]
    &[formats::table::workbook::FORMAT],
    #[cfg(feature = "table")]
    formats::table::FORMATS,
    #[cfg(feature = "raw")]
    &[formats::raw::FORMAT],
];

impl Format {
    /// Every format of this build.
    pub fn all() -> impl Iterator<Item = &'static Self> {
        FORMATS.iter().copied().flatten()
    }

    /// The format that [`write`](fn@crate::write) picks for a name.
    ///
    /// # Errors
    /// If no writable format has the name's extension.
    pub fn for_output(path: impl AsRef<Path>) -> Result<&'static Self> {
        Ok(Self::writer(path.as_ref())?.0)
    }

    /// [`Self::reader`], unless the file is bare cells by its name or its selectors.
    pub(crate) fn for_input(
        head: &[u8],
        path: &Path,
        selection: &Selection,
    ) -> Result<&'static Self> {
        if let Some(format) = Self::all().find(|format| (format.claims)(path, selection)) {
            return Ok(format);
        }
        #[cfg(feature = "evm")]
        if (formats::evm::LABELLED.recognise)(head) {
            return Ok(&formats::evm::LABELLED);
        }
        let known = Self::reader(head, path);
        #[cfg(feature = "raw")]
        if selection.shape.is_some()
            && known.as_ref().ok().is_none_or(|format| format.gives_way(head, selection))
        {
            return Ok(&formats::raw::FORMAT);
        }
        // A pipe has no extension, and the table's reader knows best what is wrong with text.
        #[cfg(feature = "table")]
        if known.is_err()
            && extension(path).is_empty()
            && formats::table::text_lines(head).is_some_and(|lines| !lines.is_empty())
        {
            return Ok(&formats::table::TABLE);
        }
        known
    }

    /// Whether selectors that describe bare cells overrule this format. Release 0.1.0 could read
    /// these formats only in that way, and Philips's `.rec` is bare cells.
    #[cfg(feature = "raw")]
    fn gives_way(&self, head: &[u8], selection: &Selection) -> bool {
        ["DICOM SEG", "MetaImage", "MGH", "MRC"].contains(&self.name)
            && (selection.offset.is_some() || !(self.recognise)(head))
    }

    /// Recognises a file by its first bytes, then by its extension.
    pub(crate) fn reader(head: &[u8], path: &Path) -> Result<&'static Self> {
        let readers = || Self::all().filter(|format| format.can_read());
        let extension = extension(path);
        readers()
            .find(|format| (format.recognise)(head))
            .or_else(|| readers().find(|format| format.extensions.contains(&&*extension)))
            .ok_or_else(|| {
                let cause =
                    if head.is_empty() { "the file is empty" } else { "the format is not known" };
                unknown(cause, "readable", Self::can_read).in_file(path)
            })
    }

    pub(crate) fn writer(path: &Path) -> Result<(&'static Self, WriteFn)> {
        let extension = extension(path);
        Self::all()
            .filter(|format| format.extensions.contains(&&*extension))
            .find_map(|format| Some((format, format.write?)))
            .ok_or_else(|| {
                let cause = "the extension names no format that can be written";
                unknown(cause, "writable", Self::can_write).in_file(path)
            })
    }
}

fn unknown(cause: &str, able: &str, can: fn(&Format) -> bool) -> Error {
    let known: Vec<_> =
        Format::all().filter(|format| can(format)).flat_map(Format::extensions).collect();
    Error::new(ErrorKind::UnknownFormat, cause)
        .with_advice(format!("{able} are .{}", known.join(", .")))
}
