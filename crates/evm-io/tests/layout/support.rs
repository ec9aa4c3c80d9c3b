//! GDSII files put together record by record.

use std::io::Cursor;

use evm_bool::Boolean;
use evm_core::{Evm, Hyperbox};
use evm_io::{Input, Loaded, ReadOptions, Result};

pub type Plane = Evm<i64, 2>;

pub const HALF: u64 = 0x4080 << 48;
pub const TWO: u64 = 0x4120 << 48;
pub const FORTY_FIVE: u64 = 0x422d << 48;
pub const NINETY: u64 = 0x425a << 48;

pub fn record(kind: u8, data_type: u8, data: &[u8]) -> Vec<u8> {
    let length = (data.len() + 4).next_multiple_of(2);
    let mut bytes = [&(length as u16).to_be_bytes(), &[kind, data_type], data].concat();
    bytes.resize(length, 0);
    bytes
}

pub fn short(kind: u8, value: u16) -> Vec<u8> {
    record(kind, 2, &value.to_be_bytes())
}

pub fn longs(kind: u8, values: &[i32]) -> Vec<u8> {
    record(kind, 3, &values.iter().flat_map(|x| x.to_be_bytes()).collect::<Vec<_>>())
}

pub fn real(kind: u8, bits: u64) -> Vec<u8> {
    record(kind, 5, &bits.to_be_bytes())
}

fn element(kind: u8, records: &[Vec<u8>], xy: &[i32]) -> Vec<u8> {
    [record(kind, 0, &[]), records.concat(), longs(0x10, xy), record(0x11, 0, &[])].concat()
}

pub fn boundary(layer: u16, xy: &[i32]) -> Vec<u8> {
    element(0x08, &[short(0x0d, layer), short(0x0e, 0)], &[xy, &xy[..2]].concat())
}

pub fn block(layer: u16, [a, b, c, d]: [i32; 4]) -> Vec<u8> {
    element(0x2d, &[short(0x0d, layer), short(0x2e, 0)], &[a, b, c, b, c, d, a, d, a, b])
}

/// A path on layer 1. Type 4 extends it by 1 and 3.
pub fn path(path_type: u16, width: i32, xy: &[i32]) -> Vec<u8> {
    let style =
        [short(0x21, path_type), longs(0x0f, &[width]), longs(0x30, &[1]), longs(0x31, &[3])];
    element(0x09, &[short(0x0d, 1), short(0x0e, 0), style.concat()], xy)
}

/// A reference, or with three points an array.
pub fn place(name: &str, records: &[Vec<u8>], xy: &[i32]) -> Vec<u8> {
    let kind = if xy.len() == 2 { 0x0a } else { 0x0b };
    element(kind, &[record(0x12, 6, name.as_bytes()), records.concat()], xy)
}

pub fn cell(name: &str, elements: &[Vec<u8>]) -> Vec<u8> {
    let start = [record(0x05, 2, &[0; 24]), record(0x06, 6, name.as_bytes())];
    [start.concat(), elements.concat(), record(0x07, 0, &[])].concat()
}

/// A library whose database unit is a nanometre.
pub fn library(cells: &[Vec<u8>]) -> Vec<u8> {
    let units = record(0x03, 5, &0x3e41_8937_4bc6_a7ef_3944_b82f_a09b_5a51_u128.to_be_bytes());
    let start = [short(0x00, 600), record(0x01, 2, &[0; 24]), record(0x02, 6, b"L"), units];
    [start.concat(), cells.concat(), record(0x04, 0, &[])].concat()
}

pub fn flat(elements: &[Vec<u8>]) -> Vec<u8> {
    library(&[cell("top", elements)])
}

pub fn load(bytes: &[u8], argument: &str) -> Result<Loaded> {
    evm_io::read_from(Cursor::new(bytes.to_vec()), Input::parse(argument)?, &ReadOptions::default())
}

pub fn solid(loaded: &Loaded) -> Plane {
    loaded.model.solid().to_evm().unwrap()
}

pub fn boxes(corners: &[[i64; 4]]) -> Plane {
    Evm::from_boxes(corners.iter().map(|&[a, b, c, d]| Hyperbox::new([a, b], [c, d]).unwrap()))
}

/// Seeded numbers below a bound.
pub fn random(mut state: u64) -> impl FnMut(u64) -> u64 {
    move |bound| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) % bound
    }
}

/// About two in three cells of a square, which leaves holes, islands and corners that touch.
pub fn noise(side: i64, seed: u64) -> Plane {
    let mut random = random(seed);
    let cells = (0..side * side).filter(|_| random(3) > 0).map(|i| (i / side, i % side));
    boxes(&cells.map(|(x, y)| [x, y, x + 1, y + 1]).collect::<Vec<_>>())
}
