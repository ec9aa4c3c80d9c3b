//! Every label of a raster from one read.

use std::io::Read;

use super::read::{self, Opened};
use crate::base::{Error, Grid, Input, Label, ReadOptions, Reading, Result, Warning};
use crate::formats::Format;

/// What [`read_atlas`] gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Atlas {
    /// Every label other than zero, by rising value; in a layered segmentation, layer by layer.
    pub labels: Vec<Label>,
    /// The grid that all labels share.
    pub grid: Grid,
    /// The format that the file turned out to have.
    pub format: &'static Format,
    /// What the user should hear of.
    pub warnings: Vec<Warning>,
}

/// Reads every label of a raster other than zero, in one pass.
///
/// A value within the rounding error of the file's scaling counts as its whole number, as it does
/// for [`Keep::Label`](crate::Keep::Label). The labels of an RGB volume are its colours other
/// than black, or numbers if all are grey. So are those of a picture in 8-bit colour, and others
/// give palette indices or greys. NaN is empty.
///
/// A table needs [`Selection::label_column`](crate::Selection::label_column), and keeps a label 0.
/// Where that column has text, it gives the names, and the values count from 1.
///
/// Time follows the cells and their runs, whatever the number or size of the labels. Memory
/// follows the solids.
///
/// # Errors
/// As for [`read`](fn@crate::read); also if the file is no raster, has more labels than
/// [`Limits::labels`](crate::Limits::labels), or a threshold, a label or `invert` is selected.
pub fn read_atlas(input: impl Into<Input>, options: &ReadOptions) -> Result<Atlas> {
    let input = input.into();
    load(read::open(&input, options)?, &input)
}

/// Reads a stream as [`read_atlas`] reads a file. `name` lends its extension and stands in messages.
///
/// ```
/// # #[cfg(feature = "raw")] {
/// use evm_io::{Input, ReadOptions, Value};
///
/// let cells = [7_u8, 7, 0, 200].as_slice();
/// let name = Input::parse("cells.raw:shape=2x2,type=uint8")?;
/// let atlas = evm_io::read_atlas_from(cells, name, &ReadOptions::default())?;
/// let values: Vec<_> = atlas.labels.iter().map(|label| label.value).collect();
/// assert_eq!(values, [Value::Integer(7), Value::Integer(200)]);
/// # }
/// # Ok::<(), evm_io::Error>(())
/// ```
///
/// # Errors
/// As for [`read_atlas`].
pub fn read_atlas_from(
    reader: impl Read,
    name: impl Into<Input>,
    options: &ReadOptions,
) -> Result<Atlas> {
    let input = name.into();
    load(read::open_stream(reader, &input, options)?, &input)
}

fn load(Opened { format, source, options }: Opened, input: &Input) -> Result<Atlas> {
    let refuse = |cause: String| Err(Error::selection(cause).in_file(&input.path));
    if !format.has_labels() {
        return refuse(format!("a {} file has no labels", format.name));
    }
    let clashes = |key: &&str| crate::raster::SELECTORS.contains(key) || *key == "segment";
    if let Some(key) = options.selection.keys().find(clashes) {
        return refuse(format!("the selector `{key}` has no meaning when every label is read"));
    }
    let mut reading = Reading::new(&input.path, &options);
    reading.labels = Some(Vec::new());
    let (_, grid) = read::decode(format, source, &mut reading)?.into_parts();
    let labels = reading.labels.unwrap_or_default();
    Ok(Atlas { labels, grid, format, warnings: reading.warnings })
}
