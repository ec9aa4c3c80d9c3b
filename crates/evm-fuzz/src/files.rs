//! What holds for a file of any format.

use std::io::Cursor;

use evm_io::{Atlas, Input, Limits, Loaded, Model, ReadOptions, Result, WriteOptions};

use crate::invariants::check_solid;

/// Tight enough that no input takes long.
fn limits() -> Limits {
    let mut limits = Limits::default();
    (limits.dimension, limits.cells, limits.labels) = (5, 1 << 14, 64);
    (limits.unpacked_bytes, limits.buffered_bytes, limits.line_bytes) = (1 << 17, 1 << 18, 1 << 11);
    (limits.shapes, limits.depth) = (1 << 9, 8);
    limits
}

fn options() -> ReadOptions {
    let mut options = ReadOptions::default();
    options.limits = limits();
    options
}

/// Reads `bytes` as the file `name` with one of the `selectors`, and checks what comes of it.
///
/// The bytes themselves choose the selector and the way of reading, so any file is a seed.
pub(crate) fn check_file(bytes: &[u8], name: &str, selectors: &[&str]) -> bool {
    let choice = crc32fast::hash(bytes) as usize;
    let argument = match (choice >> 8) % (2 * selectors.len()) {
        at if at < selectors.len() => format!("{name}:{}", selectors[at]),
        _ => name.to_owned(),
    };
    let input = Input::parse(argument).expect("the selectors are valid");
    match choice % 16 {
        0 => check_outcome(read_from_disk(bytes, input)),
        1 | 2 => check_atlas(bytes, name),
        _ => check_stream(bytes, input),
    }
}

pub(crate) fn check_stream(bytes: &[u8], input: Input) -> bool {
    check_outcome(evm_io::read_from(Cursor::new(bytes.to_vec()), input, &options()))
}

/// Unlike a stream, a file has a known length and can be read out of order.
fn read_from_disk(bytes: &[u8], mut input: Input) -> Result<Loaded> {
    let folder = tempfile::tempdir().expect("a temporary folder");
    input.path = folder.path().join(input.path.file_name().expect("a file's name"));
    std::fs::write(&input.path, bytes).expect("room in the temporary folder");
    evm_io::read(input, &options())
}

fn check_atlas(bytes: &[u8], name: &str) -> bool {
    let atlas = evm_io::read_atlas_from(Cursor::new(bytes.to_vec()), name, &options());
    for label in atlas.iter().flat_map(|atlas| &atlas.labels) {
        assert!(!label.solid.is_empty(), "a label without cells");
        check_solid(&label.solid);
    }
    if let Ok(Atlas { labels, grid, .. }) = &atlas
        && let Some(dimension) = labels.first().map(|label| label.solid.dimension())
    {
        let mut file = Vec::new();
        evm_io::write_atlas_to(&mut file, "copy.evm", dimension, labels, grid, &Default::default())
            .expect(".evm holds any labels");
        let copy = evm_io::read_atlas_from(&file[..], "copy.evm", &ReadOptions::default());
        let copy = copy.expect("what was written can be read");
        assert_eq!((&copy.labels, &copy.grid), (labels, grid), "the labels change in .evm");
    }
    atlas.is_ok()
}

fn check_outcome(outcome: Result<Loaded>) -> bool {
    let Loaded { model, format, .. } = match outcome {
        Ok(loaded) => loaded,
        Err(error) => {
            assert!(!error.to_string().is_empty(), "an error without a message");
            return false;
        }
    };
    check_solid(model.solid());
    let copy = written_and_read(&model, "evm").expect(".evm holds any model");
    assert_eq!(copy, model, "the model changes in .evm");

    let extension = format.extensions().next().filter(|&extension| extension != "evm");
    if let Some(copy) = extension.and_then(|extension| written_and_read(&model, extension)) {
        // Tables and layouts choose the type by the numbers, and the empty one may lose its axes.
        let (solid, copy) = (model.solid(), copy.solid());
        let same = copy.cast(solid.coord_type()).is_ok_and(|copy| copy == *solid);
        assert!(same || solid.is_empty() && copy.is_empty(), "the solid changes in its own format");
    }
    true
}

/// `None` if the format refuses the model or warns that it cannot hold all of it.
fn written_and_read(model: &Model, extension: &str) -> Option<Model> {
    let (name, mut bytes) = (format!("copy.{extension}"), Vec::new());
    let mut options = WriteOptions::default();
    options.limits.cells = limits().cells;
    let warnings = evm_io::write_to(&mut bytes, &name, model, &options).ok()?;
    let copy = evm_io::read_from(Cursor::new(bytes), name, &ReadOptions::default());
    let copy = copy.expect("what was written can be read").model;
    warnings.is_empty().then_some(copy)
}
