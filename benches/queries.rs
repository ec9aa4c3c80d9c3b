//! A million points located by the index, its building included, and by scanning for each.
//!
//! Scanning for all would take minutes, so it is timed on the first thousand. Compare the
//! throughputs. Everything runs on one thread when `RAYON_NUM_THREADS=1`.

#![allow(missing_docs, reason = "criterion's macros define public functions")]

use std::array::from_fn;

use criterion::{Criterion, SamplingMode, Throughput, criterion_group, criterion_main};
use evm_bool::Boolean;
use evm_core::{Evm, Location, PointIndex};
use evm_testkit::{Cells, Rng, hyperbox, random_boxes};

const VERTICES: usize = 1_000_000;
const POINTS: usize = 1_000_000;
const SCANNED: usize = 1000;

fn boxes<const N: usize>(rng: &mut Rng) -> Evm<i64, N> {
    Evm::from_boxes(random_boxes::<N>(VERTICES >> N, rng))
}

fn noise<const N: usize>(rng: &mut Rng) -> Evm<i64, N> {
    let side = (2.0 * VERTICES as f64).powf(1.0 / N as f64) as usize;
    Cells::from_fn([side; N], |_| rng.chance(0.5)).to_evm()
}

/// Long thin bars with uneven ends: side by side in 2D, and in 3D in layers that cross.
fn wires<const N: usize>(rng: &mut Rng) -> Evm<i64, N> {
    let count = (VERTICES >> N) as i64;
    let per_layer = if N == 2 { count } else { count / 8 };
    let wire = |index: i64| {
        let (layer, track) = (index / per_layer, index % per_layer);
        let along = layer as usize % 2;
        let mut min = [2 * layer; N];
        (min[along], min[1 - along]) = (rng.between(0, per_layer), 2 * track);
        let mut max = min.map(|low| low + 1);
        max[along] += per_layer / 2 + rng.between(0, per_layer / 2);
        hyperbox(min, max)
    };
    Evm::from_boxes((0..count).map(wire))
}

/// Shells within shells.
fn nested<const N: usize>(_: &mut Rng) -> Evm<i64, N> {
    let cube = |radius: i64| Evm::from(hyperbox([-2 * radius; N], [2 * radius; N]));
    Evm::symmetric_difference_all((1..=(VERTICES >> N) as i64).map(cube))
}

fn compare<const N: usize>(
    criterion: &mut Criterion,
    name: &str,
    make: fn(&mut Rng) -> Evm<i64, N>,
) {
    let mut rng = Rng::new(1);
    let solid = make(&mut rng);
    let bounds = solid.bounds().unwrap();
    let random_point = |_| from_fn(|axis| rng.between(bounds.min()[axis], bounds.max()[axis]));
    let points: Vec<[i64; N]> = (0..POINTS).map(random_point).collect();
    let scan = || -> Vec<Location> {
        points[..SCANNED].iter().map(|&point| solid.locate(point).unwrap()).collect()
    };
    let search = |points: &[[i64; N]]| PointIndex::new(&solid).locate_all(points).unwrap();
    let search_each = || -> Vec<Location> {
        let index = PointIndex::new(&solid);
        points.iter().map(|&point| index.locate(point).unwrap()).collect()
    };

    let mut group =
        criterion.benchmark_group(format!("{N}D {name}, {} vertices", solid.vertex_count()));
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.throughput(Throughput::Elements(SCANNED as u64));
    let mut is_checked = false;
    group.bench_function("scan", |bencher| {
        assert!(std::mem::replace(&mut is_checked, true) || scan() == search(&points[..SCANNED]));
        bencher.iter(scan);
    });
    group.throughput(Throughput::Elements(POINTS as u64));
    group.bench_function("index", |bencher| bencher.iter(|| search(&points)));
    group.bench_function("index, one by one", |bencher| bencher.iter(search_each));
    group.finish();
}

fn queries(criterion: &mut Criterion) {
    compare::<2>(criterion, "boxes", boxes);
    compare::<3>(criterion, "boxes", boxes);
    compare::<4>(criterion, "boxes", boxes);
    compare::<2>(criterion, "noise", noise);
    compare::<3>(criterion, "noise", noise);
    compare::<4>(criterion, "noise", noise);
    compare::<2>(criterion, "wires", wires);
    compare::<3>(criterion, "wires", wires);
    compare::<2>(criterion, "nested", nested);
    compare::<3>(criterion, "nested", nested);
}

criterion_group!(benches, queries);
criterion_main!(benches);
