//! Fast paths beside the general way to the same solid. Those of the Booleans are in `booleans`.

use std::fmt::Write;

use criterion::{Criterion, SamplingMode};
use evm_bool::{Boolean, Morphology, StructuringBox};
use evm_core::{Evm, GridBuilder, Order};
use evm_io::ReadOptions;
use evm_testkit::{Cells, Rng, hyperbox, random_boxes};

fn compare<R: PartialEq>(
    criterion: &mut Criterion,
    name: &str,
    fast: impl Fn() -> R,
    general: impl Fn() -> R,
) {
    let mut group = criterion.benchmark_group(name);
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    let mut is_checked = false;
    group.bench_function("fast", |bencher| {
        assert!(std::mem::replace(&mut is_checked, true) || fast() == general());
        bencher.iter(&fast);
    });
    group.bench_function("general", |bencher| bencher.iter(&general));
    group.finish();
}

fn dilation<const N: usize>(criterion: &mut Criterion, name: &str, solid: Evm<i64, N>) {
    let by = StructuringBox::radius(2).unwrap();
    let by_boxes = || {
        let boxes = solid.boxes();
        Evm::from_boxes(boxes.map(|b| hyperbox(b.min().map(|x| x - 2), b.max().map(|x| x + 2))))
    };
    compare(criterion, name, || solid.dilate(&by).unwrap(), by_boxes);
}

/// Quotes keep a row from the path for plain integers.
fn table_rows(criterion: &mut Criterion, rng: &mut Rng) {
    let boxes = random_boxes::<2>(200_000, rng);
    let [plain, quoted] = ["", "\""].map(|quote| {
        let mut text = String::new();
        for ([x0, y0], [x1, y1]) in boxes.iter().map(|b| (b.min(), b.max())) {
            writeln!(text, "{x0},{y0},{x1},{quote}{y1}{quote}").unwrap();
        }
        text.leak().as_bytes()
    });
    let read = |text: &'static [u8]| {
        evm_io::read_from(text, "boxes.csv", &ReadOptions::default()).unwrap().model
    };
    compare(criterion, "table rows of plain integers", || read(plain), || read(quoted));
}

/// Empty cells after each row, which cost nothing to add, make a slab too sparse for bit planes.
fn grid_slabs(criterion: &mut Criterion, rng: &mut Rng) {
    const SIDE: u64 = 128;
    let cells: Vec<bool> = (0..SIDE.pow(3)).map(|_| rng.chance(0.5)).collect();
    let build = |padding: u64| {
        let mut builder = GridBuilder::new(&[SIDE, SIDE, SIDE + padding], Order::RowMajor).unwrap();
        for row in cells.chunks(SIDE as usize) {
            builder.push_cells(row, |&filled| filled);
            builder.push_run(false, padding);
        }
        builder.finish().unwrap()
    };
    compare(criterion, "grid slabs as bit planes", || build(0), || build(100_000));
}

fn main() {
    let (mut criterion, rng) = (Criterion::default().configure_from_args(), &mut Rng::new(1));
    dilation(
        &mut criterion,
        "2D dilation by edges",
        Evm::from_boxes(random_boxes::<2>(200_000, rng)),
    );
    let specks = Cells::from_fn([100; 3], |_| rng.chance(0.02)).to_evm();
    dilation(&mut criterion, "dilation as a volume of bits", specks);
    table_rows(&mut criterion, rng);
    grid_slabs(&mut criterion, rng);
    criterion.final_summary();
}
