//! TIFF and PNG as we write them.

use evm_core::{GridBuilder, Order};
use evm_io::{Grid, Model, WarningKind, WriteOptions};
use evm_testkit::{Rng, for_seeds};

use crate::support::*;

fn noise(rng: &mut Rng, grid: Grid) -> Model {
    let shape: Vec<_> = grid.extent.iter().flatten().map(|range| range.end as u64).collect();
    let mut builder = GridBuilder::new(&shape, Order::ColumnMajor).unwrap();
    let cells: u64 = shape.iter().product();
    let mut left = cells;
    while left > 0 {
        let run = left.min(1 + rng.below(1 + cells as usize / 50) as u64);
        builder.push_run(rng.chance(0.5), run);
        left -= run;
    }
    Model::new(builder.finish().unwrap(), grid).unwrap()
}

#[test]
fn tiff_keeps_any_shape() {
    for_seeds(40, |rng| {
        let shape: Vec<_> = (0..1 + rng.below(5)).map(|_| 1 + rng.below(4) as u64).collect();
        let model = noise(rng, Grid::from_shape(&shape));
        assert_eq!(load(&written(&model, "a.tif"), "").unwrap().model, model);
    });
}

#[test]
fn large_pictures_come_back_across_strips_and_batches() {
    for (name, shape) in [("a.tiff", &[701, 900, 8][..]), ("a.png", &[1100, 700])] {
        let model = noise(&mut Rng::new(2), Grid::from_shape(shape));
        assert_eq!(load(&written(&model, name), "").unwrap().model, model);
    }
}

#[test]
fn tiff_keeps_spacing_and_units_or_warns() {
    let model = |shape: &[u64]| {
        let mut grid = Grid::from_shape(shape);
        grid.spacing = Some([0.3, 1.0 / 3.0, 2.2, 40.0][..shape.len()].to_vec());
        grid.units = Some(["um", "um", "mm", ""].map(String::from)[..shape.len()].to_vec());
        noise(&mut Rng::new(3), grid)
    };
    for model in [&[3, 2][..], &[3, 2, 4], &[3, 2, 4, 2]].map(model) {
        assert_eq!(load(&written(&model, "a.tif"), "").unwrap().model, model);
    }
    let warnings = evm_io::write_to(Vec::new(), "a.tif", &model(&[3]), &WriteOptions::default());
    assert_eq!(warnings.unwrap()[0].kind(), WarningKind::Lossy);
}

#[test]
fn png_is_white_on_black_and_flat() {
    let model = load(&grey_png(3, &[1, 0, 0, 0, 1, 1]), "").unwrap().model;
    assert_eq!(cells(&written(&model, "a.png"), "label=#ffffff"), drawn("#.. .##"));
    let stack = noise(&mut Rng::new(4), Grid::from_shape(&[2, 2, 2]));
    let refusal = evm_io::write_to(Vec::new(), "a.png", &stack, &WriteOptions::default());
    assert!(refusal.unwrap_err().hint().unwrap().contains(".tiff"));
}
