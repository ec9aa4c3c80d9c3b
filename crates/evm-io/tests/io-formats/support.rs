//! What the tests of all formats share.

use std::path::PathBuf;

use evm_core::{Coord, Evm, Hyperbox};
use evm_io::{Input, Loaded, Model, ReadOptions, Result, WriteOptions};

pub fn fixture(name: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../fixtures").join(name)
}

pub fn fixture_bytes(name: &str) -> Vec<u8> {
    std::fs::read(fixture(name)).unwrap()
}

/// Reads bytes as the file `argument`, which may carry selectors.
pub fn load(bytes: impl Into<Vec<u8>>, argument: &str) -> Result<Loaded> {
    evm_io::read_from(&bytes.into()[..], Input::parse(argument)?, &ReadOptions::default())
}

pub fn solid<T: Coord, const N: usize>(bytes: impl Into<Vec<u8>>, argument: &str) -> Evm<T, N> {
    load(bytes, argument).unwrap().model.solid().to_evm().unwrap()
}

pub fn refusal(bytes: impl Into<Vec<u8>>, argument: &str) -> String {
    load(bytes, argument).unwrap_err().to_string()
}

pub fn save(model: &Model, name: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    evm_io::write_to(&mut bytes, name, model, &WriteOptions::default()).unwrap();
    bytes
}

pub fn bare<T: Coord, const N: usize>(solid: Evm<T, N>) -> Model {
    Model::new(solid, Default::default()).unwrap()
}

pub fn cuboid<T: Coord, const N: usize>(min: [T; N], max: [T; N]) -> Evm<T, N> {
    Hyperbox::new(min, max).unwrap().into()
}

/// The cells of the ramp fixtures whose value passes `keep`, put together one by one.
pub fn ramp(keep: impl Fn(i64) -> bool) -> Evm<i64, 3> {
    let cells =
        (0..24).filter(|&value| keep(value)).map(|value| [value / 12, value / 4 % 3, value % 4]);
    cells.fold(Evm::new(), |solid, cell| &solid ^ &cuboid(cell, cell.map(|x| x + 1)))
}

/// Seeded numbers below a bound.
pub fn random(mut state: u64) -> impl FnMut(u64) -> u64 {
    move |bound| {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 16) % bound
    }
}
