//! `ndevm` as a program uses it.

mod arguments;
mod context;
mod grids;
mod labels;
mod oracle;
mod reports;
mod types;

use ndevm::Solid;

fn fixture(name: &str) -> String {
    format!("{}/../../fixtures/{name}", env!("CARGO_MANIFEST_DIR"))
}

fn cuboid<T: ndevm::Coord, const N: usize>(min: [T; N], max: [T; N]) -> Solid {
    Solid::from_boxes(N, [(min, max)]).unwrap()
}
