//! What pictures show, and which way up.

use std::io::Cursor;

use evm_core::Evm;
use evm_io::render::{self, RenderOptions, Up, View};
use evm_io::{Affine, Grid, Model, WarningKind};
use evm_testkit::Rng;
use evm_topo::Connectivity;

use crate::{bare, cuboid};

pub const WHITE: [u8; 3] = [255; 3];

pub fn width(pixels: u32) -> RenderOptions {
    let mut options = RenderOptions::default();
    options.width = Some(pixels);
    options
}

pub fn svg(model: &Model, options: &RenderOptions) -> String {
    let mut bytes = Vec::new();
    render::write_to(&mut bytes, "a.svg", model, options).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// The rows of the PNG.
pub fn pixels(model: &Model, options: &RenderOptions) -> Vec<Vec<[u8; 3]>> {
    let mut bytes = Vec::new();
    render::write_to(&mut bytes, "a.PNG", model, options).unwrap();
    decoded(bytes)
}

pub fn decoded(bytes: Vec<u8>) -> Vec<Vec<[u8; 3]>> {
    let mut reader = png::Decoder::new(Cursor::new(bytes)).read_info().unwrap();
    let mut data = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut data).unwrap();
    data.as_chunks().0.chunks(frame.width as usize).map(<[_]>::to_vec).collect()
}

/// The colours of the top left, top right, bottom left and bottom right quarters.
fn quarters(model: &Model, options: &RenderOptions) -> [[u8; 3]; 4] {
    let rows = pixels(model, options);
    [(1, 1), (3, 1), (1, 3), (3, 3)].map(|(x, y)| rows[rows.len() * y / 4][rows[0].len() * x / 4])
}

fn empty_quarter(model: &Model, options: &RenderOptions) -> Option<usize> {
    quarters(model, options).iter().position(|&color| color == WHITE)
}

#[test]
fn layouts_pictures_and_slices_are_the_right_way_up() {
    // It lacks the quarter that is high on axis 0 and low on axis 1.
    let solid = cuboid([0; 2], [2; 2]) ^ cuboid([1, 0], [2, 1]);
    let (mut options, mut grid) = (width(40), Grid::from_shape(&[2, 2]));
    let on = |grid: &Grid| Model::new(solid.clone(), grid.clone()).unwrap();
    assert_eq!(empty_quarter(&on(&Grid::default()), &options), Some(3));
    assert_eq!(empty_quarter(&on(&grid), &options), Some(1));
    grid.affine = Some(Affine::new([0.0; 3], vec![[-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]]));
    assert_eq!(empty_quarter(&on(&grid), &options), Some(2));
    options.up = Some(Up::along(0));
    assert_eq!(empty_quarter(&on(&grid), &options), Some(0));
}

#[test]
fn a_scan_is_turned_by_its_affine() {
    let solid = cuboid([0; 3], [2; 3]) ^ cuboid([1, 0, 1], [2, 2, 2]);
    let (mut options, mut grid) = (width(40), Grid::default());
    options.view = Some(View::new(0.0, 0.0).unwrap());
    assert_eq!(empty_quarter(&bare(solid.clone()), &options), Some(1));
    let steps = vec![[-1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
    grid.affine = Some(Affine::new([0.0; 3], steps));
    assert_eq!(empty_quarter(&Model::new(solid, grid).unwrap(), &options), Some(0));
}

#[test]
fn spacing_shapes_the_picture_unless_both_sides_are_given() {
    let (mut options, mut grid) = (width(108), Grid::default());
    grid.spacing = Some(vec![2.0, 0.5]);
    let model = Model::new(cuboid([0; 2], [7; 2]), grid).unwrap();
    assert_eq!(pixels(&model, &options).len(), 25 + 8);
    options.height = Some(70);
    assert_eq!(pixels(&model, &options).len(), 70);
}

#[test]
fn stripes_finer_than_pixels_give_an_even_tint() {
    let stripes = (0..1000).flat_map(|x| [[x, 0], [x, 1000]]);
    let [tint, ..] = quarters(&bare(Evm::from_vertices(stripes).unwrap()), &width(20));
    let [full, ..] = quarters(&bare(cuboid([0; 2], [1; 2])), &width(20));
    assert!((0..3).all(|i| tint[i].abs_diff(full[i].midpoint(255)) <= 2));
}

#[test]
fn hairlines_show_and_more_of_them_are_darker() {
    // They cover 1% of the left half and 3% of the right.
    let sides = |at| [100 * at, 100 * at + if at < 500 { 1 } else { 3 }];
    let lines = (0..1000).flat_map(sides).flat_map(|x| [[x, 0], [x, 100_000]]);
    let model = bare(Evm::from_vertices(lines).unwrap());
    let [left, right, ..] = quarters(&model, &width(20)).map(|color| 255 - color[0]);
    let full = 255 - quarters(&bare(cuboid([0; 2], [1; 2])), &width(20))[0][0];
    assert!(full / 4 < left && left < right && right < full, "{left} {right} {full}");
    assert_eq!(pixels(&model, &width(100))[99][50], WHITE);
}

#[test]
fn components_differ_in_colour_as_the_connectivity_says() {
    let (model, mut options) = (bare(cuboid([0; 2], [1; 2]) ^ cuboid([1; 2], [2; 2])), width(40));
    for (connectivity, alike) in [(Connectivity::FACE, false), (Connectivity::FULL, true)] {
        options.components = Some(connectivity);
        let [_, first, second, _] = quarters(&model, &options);
        assert_eq!(first == second, alike);
    }
}

#[test]
fn the_picture_is_the_same_wherever_the_solid_is_and_whatever_its_type() {
    let expected = svg(&bare(cuboid([0; 3], [1, 2, 4])), &width(60));
    let far = u128::MAX - 4;
    assert_eq!(svg(&bare(cuboid([far; 3], [far + 1, far + 2, far + 4])), &width(60)), expected);
    let huge = cuboid([0.0, 0.0, -1.6e308], [0.8e308, 1.6e308, 1.6e308]);
    assert_eq!(svg(&bare(huge), &width(60)), expected);
}

#[test]
fn marks_are_counted_in_each_dimension() {
    let mut options = width(200);
    options.vertices = true;
    let dots = |model, options: &_| svg(&model, options).matches("<circle").count();
    assert_eq!(dots(bare(cuboid([0], [1])), &options), 2);
    assert_eq!(dots(bare(cuboid([0; 2], [1; 2])), &options), 4);
    assert_eq!(dots(bare(cuboid([0; 3], [1; 3])), &options), 7);
    options.brinks = true;
    assert_eq!(dots(bare(cuboid([0; 3], [1; 3])), &options), 8);
}

#[test]
fn sections_are_labelled_and_keep_their_gaps() {
    let model = bare(cuboid([0; 4], [2; 4]) ^ cuboid([0, 0, 0, 5], [1, 1, 1, 6]));
    let mut options = width(120);
    let labels = |options: &_| {
        let text = svg(&model, options);
        ["0 to 2<", "2 to 5<", "5 to 6<"].map(|label| text.contains(label))
    };
    assert_eq!(labels(&options), [true; 3]);
    options.sections = Some(2);
    assert_eq!(labels(&options), [true, false, true]);
}

#[test]
fn any_size_and_view_can_be_drawn() {
    let models = [
        bare(cuboid([0], [9])),
        bare(cuboid([0; 2], [1, i64::MAX])),
        bare(cuboid([0; 3], [1, 1, i64::MAX])),
        bare(cuboid([0; 4], [3; 4]) ^ cuboid([1; 4], [2; 4])),
    ];
    let mut rng = Rng::new(1);
    for model in models.iter().cycle().take(120) {
        let mut options = width(rng.between(1, 12) as u32);
        options.height = Some(rng.between(1, 12) as u32);
        let [azimuth, elevation] = [4, 2].map(|most| 45.0 * rng.between(-most, most) as f64);
        options.view = Some(View::new(azimuth, elevation).unwrap());
        (options.vertices, options.brinks) = (true, true);
        assert_eq!(Some(pixels(model, &options).len() as u32), options.height);
        assert!(!svg(model, &options).contains("NaN"));
    }
}

#[test]
fn an_svg_of_too_many_shapes_holds_pixels() {
    let specks = Evm::from_vertices((0..600 * 600).map(|index| [index / 600, index % 600]));
    let mut bytes = Vec::new();
    let warnings = render::write_to(&mut bytes, "a.svg", &bare(specks.unwrap()), &width(50));
    assert_eq!(warnings.unwrap()[0].kind(), WarningKind::Lossy);
    assert!(String::from_utf8(bytes).unwrap().contains("base64,iVBORw0KGgo"));
}

#[test]
fn what_cannot_be_drawn_is_told() {
    let draw = |name, model, options: &_| render::write_to(Vec::new(), name, &model, options);
    let refusal = |name, model, options: &_| draw(name, model, options).unwrap_err().to_string();
    let square = || bare(cuboid([0; 2], [1; 2]));
    assert!(refusal("a.jpg", square(), &width(9)).contains(".png or .svg"));
    assert!(refusal("a.png", square(), &width(0)).contains("not 0"));
    assert!(refusal("a.png", bare(cuboid([0; 5], [1; 5])), &width(9)).contains("5D"));
    assert!("0,91".parse::<View>().is_err() && "w".parse::<Up>().is_err());
    let warnings = draw("a.png", bare(Evm::<i32, 3>::new()), &width(9)).unwrap();
    assert_eq!(warnings[0].kind(), WarningKind::NothingSelected);
}
