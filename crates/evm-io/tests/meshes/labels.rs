//! Pictures of labels, and of where two solids differ.

use std::collections::HashSet;

use evm_core::{AnyEvm, Context, Evm};
use evm_io::render::{self, Connectivity, RenderOptions, View};
use evm_io::{ErrorKind, Grid, Label, Model, Value};
use evm_testkit::for_seeds;

use crate::pictures::{WHITE, decoded, width};
use crate::{bare, cuboid};

const COLORS: [[u8; 3]; 6] =
    [[200, 0, 0], [0, 200, 0], [0, 0, 200], [200, 200, 0], [200, 0, 200], [0, 200, 200]];

fn label(index: usize, solid: impl Into<AnyEvm>) -> Label {
    let mut label = Label::new(Value::Integer(index as i128), solid);
    label.color = COLORS.get(index).copied();
    label
}

fn named(name: &str, mut label: Label) -> Label {
    label.name = Some(name.into());
    label
}

/// The file and the warnings' messages.
fn atlas(name: &str, labels: &[Label], options: &RenderOptions) -> (Vec<u8>, Vec<String>) {
    let (mut bytes, axes) = (Vec::new(), labels.first().map_or(2, |first| first.solid.dimension()));
    let warnings =
        render::write_atlas_to(&mut bytes, name, axes, labels, &Grid::default(), options);
    (bytes, warnings.unwrap().iter().map(|warning| warning.message().into()).collect())
}

fn difference(name: &str, models: [&Model; 2], options: &RenderOptions) -> Vec<u8> {
    let mut bytes = Vec::new();
    render::write_difference_to(&mut bytes, name, models, ["a", "b"], options).unwrap();
    bytes
}

fn texts(svg: &[u8]) -> Vec<&str> {
    let lines = str::from_utf8(svg).unwrap().lines();
    lines.filter_map(|line| Some(line.strip_suffix("</text>")?.split_once('>')?.1)).collect()
}

/// Too low for a legend. A square then fills the 25 pixels from 1 to 26 of each side.
fn without_legend() -> RenderOptions {
    let mut options = width(27);
    options.height = Some(27);
    options
}

#[test]
fn a_cell_shows_the_smallest_label_that_has_it() {
    for_seeds(40, |rng| {
        let mut boxes = vec![[[0, 5], [0, 5]]];
        for _ in 1..COLORS.len() {
            let starts = [0; 2].map(|_| rng.between(0, 3));
            boxes.push(starts.map(|start| [start, rng.between(start + 1, 5)]));
        }
        let holds = |[x, y]: [[i64; 2]; 2], at: [i64; 2]| {
            (x[0]..x[1]).contains(&at[0]) && (y[0]..y[1]).contains(&at[1])
        };
        let owner = |at| {
            let holders = (0..boxes.len()).filter(|&index| holds(boxes[index], at));
            holders.min_by_key(|&index| boxes[index].iter().map(|[a, b]| b - a).product::<i64>())
        };
        let cells = || (0..25).map(|cell| [cell % 5, cell / 5]);
        let hidden = COLORS.len() - cells().map(owner).collect::<HashSet<_>>().len();
        let flat = boxes.iter().map(|[x, y]| cuboid([x[0], y[0]], [x[1], y[1]]));
        let flat: Vec<_> = flat.enumerate().map(|(index, solid)| label(index, solid)).collect();
        // From above, all these have their tops in one plane.
        let tall = boxes.iter().map(|[x, y]| cuboid([x[0], y[0], 0], [x[1], y[1], 1]));
        let tall: Vec<_> = tall.enumerate().map(|(index, solid)| label(index, solid)).collect();
        let mut options = without_legend();
        options.view = Some(View::new(0.0, 90.0).unwrap());
        for labels in [flat, tall] {
            let (png, warnings) = atlas("a.png", &labels, &options);
            assert_eq!(
                warnings.first().map_or(0, |all| all.matches(char::is_numeric).count()),
                hidden
            );
            let rows = decoded(png);
            for [x, y] in cells() {
                let pixel = rows[23 - 5 * y as usize][3 + 5 * x as usize];
                assert_eq!(pixel.map(|x| x > 100), COLORS[owner([x, y]).unwrap()].map(|x| x > 100));
            }
        }
    });
}

#[test]
fn a_label_inside_another_is_a_wire_frame() {
    let labels =
        [label(0, cuboid([0; 3], [9; 3])), named("core", label(1, cuboid([3; 3], [6; 3])))];
    let (png, warnings) = atlas("a.png", &labels, &without_legend());
    assert!(decoded(png).concat().contains(&COLORS[1]));
    assert!(warnings[0].ends_with(": core"), "{warnings:?}");
}

#[test]
fn any_name_is_text_in_svg_and_ink_in_png() {
    let square = |name: &str| [named(name, label(0, cuboid([0; 2], [1; 2])))];
    let shown = |name: &str| texts(&atlas("a.svg", &square(name), &width(400)).0).concat();
    assert_eq!(shown("<a> & 肝\u{0}\n"), "&lt;a&gt; &amp; 肝\u{fffd}\u{fffd}");
    let long = shown(&format!("first{}last", "é肝".repeat(500)));
    assert!(long.starts_with("first") && long.contains('…') && long.ends_with("last"));
    assert!(long.chars().count() < 70);
    let picture = |letter: char| atlas("a.png", &square(&letter.to_string()), &width(100)).0;
    assert_eq!((' '..='~').chain(['é']).map(picture).collect::<HashSet<_>>().len(), 96);
}

#[test]
fn a_full_legend_lists_what_shows_most_and_counts_the_rest() {
    let speck = |index: usize| {
        let [x, y] = [index % 100, index / 100].map(|at| at as i64);
        label(index, cuboid([x, y], [x + 1, y + 1]))
    };
    let mut labels: Vec<_> = (0..5000).map(speck).collect();
    labels.push(named("big", label(5000, cuboid([0, 50], [100, 90]))));
    let (svg, warnings) = atlas("a.svg", &labels, &width(600));
    let texts = texts(&svg);
    let [listed @ .., "big", rest] = &texts[..] else { panic!("{texts:?}") };
    assert_eq!(*rest, format!("and {} more", 5000 - listed.len()));
    assert!(listed.len() > 20 && warnings.is_empty());
}

#[test]
fn sections_follow_labels_whose_union_stays_the_same() {
    let slab = |index, time| label(index, cuboid([0, 0, 0, time], [1, 1, 1, time + 1]));
    let svg = atlas("a.svg", &[slab(0, 0), slab(1, 1)], &width(400)).0;
    assert_eq!(texts(&svg), ["axis 3, 0 to 1", "axis 3, 1 to 2", "0", "1"]);
}

#[test]
fn labels_may_be_none_empty_or_of_different_types() {
    let empty = || label(1, Evm::<u8, 1>::new());
    for labels in [&[][..], &[empty()]] {
        let (png, warnings) = atlas("a.png", labels, &width(50));
        assert!(decoded(png).concat().iter().all(|&pixel| pixel == WHITE) && warnings.len() == 1);
    }
    let labels = [label(0, cuboid([-2], [1])), empty(), label(2, cuboid([1.0], [2.5]))];
    let svg = atlas("a.svg", &labels, &width(400)).0;
    assert_eq!(texts(&svg), ["0", "1 (empty)", "2", "-2.0", "2.5"]);
}

#[test]
fn a_legend_keeps_to_the_size_that_is_asked_for() {
    for_seeds(40, |rng| {
        let name = "n".repeat(rng.below(60));
        let cube = |index| named(&name, label(index, cuboid([index as i32; 4], [40; 4])));
        let labels: Vec<_> = (0..1 + rng.below(20)).map(cube).collect();
        let [across, down] = [0; 2].map(|_| 1 + rng.below(150));
        let mut options = width(across as u32);
        options.height = Some(down as u32);
        let rows = decoded(atlas("a.png", &labels, &options).0);
        assert_eq!([rows[0].len(), rows.len()], [across, down]);
    });
}

#[test]
fn what_does_not_fit_together_is_refused() {
    let (labels, mut options) = ([label(0, cuboid([0; 2], [1; 2]))], width(9));
    let refusal = |axes, grid: &Grid, options: &_| {
        render::write_atlas_to(Vec::new(), "a.png", axes, &labels, grid, options)
            .unwrap_err()
            .kind()
    };
    assert_eq!(refusal(3, &Grid::default(), &options), ErrorKind::Mismatch);
    assert_eq!(refusal(2, &Grid::from_shape(&[1]), &options), ErrorKind::Mismatch);
    assert_eq!(refusal(5, &Grid::default(), &options), ErrorKind::Unsupported);
    let models = [&bare(cuboid([0], [1])), &bare(cuboid([0; 2], [1; 2]))];
    let differ =
        |models| render::write_difference_to(Vec::new(), "a.png", models, [""; 2], &width(900));
    assert_eq!(differ(models).unwrap_err().kind(), ErrorKind::Mismatch);
    let limited = Context::new().with_max_memory(1 << 12).run(|| differ([models[1]; 2]));
    assert_eq!(limited.unwrap_err().kind(), ErrorKind::Limit);
    options.components = Some(Connectivity::FACE);
    assert_eq!(refusal(2, &Grid::default(), &options), ErrorKind::Selection);
}

fn is_orange(&[red, _, blue]: &[u8; 3]) -> bool {
    red.saturating_sub(blue) > 80
}

#[test]
fn a_difference_is_orange_grey_and_blue_with_its_contents() {
    let (a, b) = (bare(cuboid([0, 0], [3, 5])), bare(cuboid([1, 0], [5, 5])));
    let row = &decoded(difference("a.png", [&a, &b], &without_legend()))[13];
    let [first, both, mut second] = [row[3], row[11], row[21]];
    second.reverse();
    assert!(is_orange(&first) && is_orange(&second) && both == [both[0]; 3] && both != WHITE);
    let svg = difference("a.svg", [&a, &b], &width(600));
    assert_eq!(texts(&svg), ["only a: content 5", "only b: content 10", "both: content 10"]);
    let (a, b) = (bare(cuboid([0.0], [0.3])), bare(cuboid([0.1], [0.3])));
    let svg = difference("a.svg", [&a, &b], &width(600));
    assert_eq!(texts(&svg)[..3], ["only a: content 0.1", "only b: content 0", "both: content 0.2"]);
}

#[test]
fn one_cell_of_difference_shows_wherever_it_is() {
    fn check<const N: usize>() {
        let all = cuboid([0; N], [9999; N]);
        let hollow = bare(all.clone() ^ cuboid([5000; N], [5001; N]));
        let all = bare(all);
        let shows = |other| {
            let png = difference("a.png", [&all, other], &without_legend());
            decoded(png).concat().iter().any(is_orange)
        };
        assert!(shows(&hollow) && !shows(&all), "{N}D");
    }
    [check::<1>, check::<2>, check::<3>, check::<4>].iter().for_each(|check| check());
}

#[test]
fn views_are_repeated_without_the_common_part_and_sections_are_those_that_differ() {
    let all = cuboid([0; 4], [9; 4]);
    let on_grid = |solid| Model::new(solid, Grid::from_shape(&[9; 4])).unwrap();
    let (b, a) = (on_grid(all.clone() ^ cuboid([4; 4], [5; 4])), on_grid(all));
    let expected = [
        "axis 3, 4 to 5",
        "differences, axis 3, 4 to 5",
        "only a: 1 cell",
        "only b: 0 cells",
        "both: 6560 cells",
    ];
    assert_eq!(texts(&difference("a.svg", [&a, &b], &width(600))), expected);
}
