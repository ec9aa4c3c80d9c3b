//! Reading a file of any format.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

use evm_core::internal::admit;

use super::arrange::arranged;
use crate::base::{Error, ErrorKind, Input, Model, ReadOptions, Reading, Result, Warning};
use crate::formats::Format;
use crate::stream::{Source, side_by_side};

/// What reading gives.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The solid and its grid.
    pub model: Model,
    /// The format that the file turned out to have.
    pub format: &'static Format,
    /// What the user should hear of.
    pub warnings: Vec<Warning>,
}

/// Reads a file or a folder of pictures, given as a path or an [`Input`].
///
/// The format is recognised by content, then by extension, and gzip is unpacked on the fly.
/// Selectors in `options` that do not fit the format are passed over. Rasters stream: time
/// follows the file and memory follows the solid.
///
/// # Errors
/// If the file cannot be opened, is of no known format, is damaged or passes a limit, or if one
/// of the [`Input`]'s own selectors does not fit it.
pub fn read(input: impl Into<Input>, options: &ReadOptions) -> Result<Loaded> {
    let input = input.into();
    load(open(&input, options)?, &input)
}

/// Reads several inputs as [`read`](fn@read) does, on threads, and gives them in their order. A
/// layout that stands more than once among them is parsed once.
///
/// # Errors
/// As for [`read`](fn@read).
pub fn read_all(inputs: &[Input], options: &ReadOptions) -> Result<Vec<Loaded>> {
    let mut by_file = BTreeMap::<&Path, Vec<usize>>::new();
    for (index, input) in inputs.iter().enumerate() {
        by_file.entry(&input.path).or_default().push(index);
    }
    let mut groups: Vec<_> = by_file.into_values().collect();
    groups.sort_unstable();
    let results = side_by_side(groups.iter().collect(), |group| {
        read_same_file(&group.iter().map(|&index| &inputs[index]).collect::<Vec<_>>(), options)
    });
    let results = results.into_iter().collect::<Result<Vec<_>>>()?;
    let mut all: Vec<_> = groups.into_iter().flatten().zip(results.into_iter().flatten()).collect();
    all.sort_unstable_by_key(|(index, _)| *index);
    #[allow(unused_mut)]
    let mut all: Vec<_> = all.into_iter().map(|(_, loaded)| loaded).collect();
    #[cfg(feature = "gds")]
    warn_of_unlike_layers(&mut all, inputs, options);
    Ok(all)
}

/// Tells if layouts that each have one layer, so that none was asked for, have different ones.
#[cfg(feature = "gds")]
fn warn_of_unlike_layers(all: &mut [Loaded], inputs: &[Input], options: &ReadOptions) {
    use crate::base::WarningKind;
    let mut first = None;
    for (loaded, input) in all.iter_mut().zip(inputs) {
        let is_assumed = loaded.format.takes_selector("layer")
            && input.selection.or(&options.selection).chosen_layers().is_none();
        let Some(layer) = crate::formats::gds::layer_of(loaded.model.grid()).filter(|_| is_assumed)
        else {
            continue;
        };
        let (other, path) = first.get_or_insert((layer.clone(), input.path.display()));
        if other != layer {
            let message = format!("its only layer is {layer}, but that of {path} is {other}");
            loaded.warnings.push(Warning::new(WarningKind::Assumed, &input.path, message, None));
        }
    }
}

fn read_same_file(inputs: &[&Input], options: &ReadOptions) -> Result<Vec<Loaded>> {
    let path = inputs[0].path.as_path();
    if inputs.len() > 1 && !path.is_dir() {
        let Opened { format, source, .. } = open(inputs[0], options)?;
        if let Some(read_many) = format.read_many {
            let each = inputs.iter().map(|input| options_for(format, input, options));
            let each = each.collect::<Result<Vec<_>>>()?;
            let mut readings: Vec<_> =
                each.iter().map(|options| Reading::new(path, options)).collect();
            let models = read_many(source, &mut readings).map_err(|error| error.in_file(path))?;
            let loaded = |(model, mut reading): (Model, Reading)| {
                let model = arranged(model, &mut reading).map_err(|error| error.in_file(path))?;
                Ok(Loaded { model, format, warnings: reading.warnings })
            };
            return models.into_iter().zip(readings).map(loaded).collect();
        }
    }
    side_by_side(inputs.to_vec(), |input| read(input, options)).into_iter().collect()
}

/// Reads a stream as [`read`](fn@read) reads a file. `name` lends its extension and stands in
/// messages.
///
/// The stream may be borrowed, and only the calling thread reads it. A header that names a data
/// file has it looked up beside `name`.
///
/// ```
/// # #[cfg(feature = "table")] {
/// let table = format!("0,0,{},2", 4);
/// let loaded = evm_io::read_from(table.as_bytes(), "box.csv", &Default::default())?;
/// assert_eq!(loaded.model.solid().vertex_count(), 4);
/// # }
/// # Ok::<(), evm_io::Error>(())
/// ```
///
/// # Errors
/// As for [`read`](fn@read).
pub fn read_from(
    reader: impl Read,
    name: impl Into<Input>,
    options: &ReadOptions,
) -> Result<Loaded> {
    let input = name.into();
    load(open_stream(reader, &input, options)?, &input)
}

/// An input that is ready for its format's reader.
pub(crate) struct Opened<'a> {
    pub(crate) format: &'static Format,
    pub(crate) source: Source<'a>,
    /// With the input's own selectors.
    pub(crate) options: ReadOptions,
}

pub(crate) fn open(input: &Input, options: &ReadOptions) -> Result<Opened<'static>> {
    #[cfg(feature = "pictures")]
    if input.path.is_dir() {
        let format = &super::folder::FOLDER;
        let source = Source::new(std::io::empty(), None, options)?;
        return Ok(Opened { format, source, options: options_for(format, input, options)? });
    }
    let source = Source::open(&input.path, options).map_err(|error| match error.kind() {
        ErrorKind::Io(_) if let Some(hint) = input.unparsed_selectors() => error.with_hint(hint),
        _ => error,
    })?;
    recognise(source, input, options)
}

pub(crate) fn open_stream<'a>(
    reader: impl Read + 'a,
    input: &Input,
    options: &ReadOptions,
) -> Result<Opened<'a>> {
    let source = Source::new(reader, None, options).map_err(|error| error.in_file(&input.path))?;
    recognise(source, input, options)
}

fn recognise<'a>(source: Source<'a>, input: &Input, options: &ReadOptions) -> Result<Opened<'a>> {
    let selection = input.selection.or(&options.selection);
    let format = Format::for_input(source.head(), &input.path, &selection)?;
    Ok(Opened { format, source, options: options_for(format, input, options)? })
}

fn load(Opened { format, source, options }: Opened, input: &Input) -> Result<Loaded> {
    let mut reading = Reading::new(&input.path, &options);
    let model = decode(format, source, &mut reading)?;
    Ok(Loaded { model, format, warnings: reading.warnings })
}

pub(crate) fn decode(format: &Format, source: Source, reading: &mut Reading) -> Result<Model> {
    let read =
        format.read.ok_or_else(|| Error::unsupported(format!("{} cannot be read", format.name)));
    let admitted = |model: Model| Ok(admit(model.solid().vertex_count()).map(|()| model)?);
    read.and_then(|read| read(source, reading))
        .and_then(|model| arranged(model, reading))
        .and_then(admitted)
        .map_err(|error| error.in_file(reading.path))
}

/// `options` with the input's own selectors, which must fit its format.
fn options_for(format: &Format, input: &Input, options: &ReadOptions) -> Result<ReadOptions> {
    if let Some(key) = input.selection.keys().find(|key| !format.takes_selector(key)) {
        let cause = format!("the selector `{key}` has no meaning for a {} file", format.name);
        return Err(Error::selection(cause).in_file(&input.path));
    }
    Ok(ReadOptions { selection: input.selection.or(&options.selection), ..options.clone() })
}
