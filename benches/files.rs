//! Reading a sparse gzipped volume beside only decompressing it, and `.evm` beside a Boolean.

use std::hint::black_box;
use std::io::Read;

use criterion::Criterion;
use evm_bool::Boolean;
use evm_core::{Evm, Hyperbox};
use evm_io::{Grid, Model, ReadOptions, WriteOptions};
use evm_testkit::{Rng, random_boxes};

const SIDE: i64 = 384;

/// A ball of radius 60.
fn ball() -> Evm<i64, 3> {
    let cells = (0..SIDE.pow(3)).map(|at| {
        let offsets = [at / SIDE / SIDE, at / SIDE % SIDE, at % SIDE].map(|x| x - SIDE / 2);
        offsets.iter().map(|x| x * x).sum::<i64>() < 60 * 60
    });
    let cells: Vec<_> = cells.collect();
    Evm::from_grid([SIDE as usize; 3], Default::default(), &cells, |&filled| filled).unwrap()
}

fn sparse_volume(criterion: &mut Criterion) {
    let ball = ball();
    assert_eq!(ball.bounds(), Hyperbox::new([133; 3], [252; 3]).ok());
    let model = Model::new(ball, Grid::from_shape(&[SIDE as u64; 3])).unwrap();
    let mut file = Vec::new();
    evm_io::write_to(&mut file, "ball.nii.gz", &model, &WriteOptions::default()).unwrap();
    let file: &'static [u8] = file.leak();
    let read = || evm_io::read_from(file, "ball.nii.gz", &ReadOptions::default()).unwrap();
    assert_eq!(read().model.solid(), model.solid());

    let mut group = criterion.benchmark_group("sparse volume");
    group.bench_function("decompress", |bencher| {
        let mut buffer = vec![0; 1 << 17];
        bencher.iter(|| {
            let mut decoder = flate2::bufread::GzDecoder::new(file);
            while decoder.read(black_box(&mut buffer)).unwrap() > 0 {}
        });
    });
    group.bench_function("read", |bencher| bencher.iter(read));
    group.finish();
}

/// The union of two solids of `count` random boxes, and reading them and writing it.
fn beside_a_boolean<const N: usize>(criterion: &mut Criterion, count: usize) {
    let save = |solid: &Evm<i64, N>| {
        let (model, mut file) = (Model::new(solid.clone(), Grid::default()).unwrap(), Vec::new());
        evm_io::write_to(&mut file, "solid.evm", &model, &WriteOptions::default()).unwrap();
        file
    };
    let load = |file: &'static [u8]| {
        let loaded = evm_io::read_from(file, "solid.evm", &ReadOptions::default()).unwrap();
        loaded.model.solid().to_evm::<i64, N>().unwrap()
    };
    let mut rng = Rng::new(1);
    let [a, b] = [(); 2].map(|()| Evm::from_boxes(random_boxes::<N>(count, &mut rng)));
    let (files, union) = ([&a, &b].map(|solid| &*save(solid).leak()), a.union(&b));
    assert!(load(files[0]) == a && load(save(&union).leak()) == union);

    let mut group = criterion.benchmark_group(format!("{N}D .evm, {count} boxes"));
    group.sample_size(10);
    group.bench_function("union", |bencher| bencher.iter(|| a.union(&b)));
    group.bench_function("read both", |bencher| bencher.iter(|| files.map(load)));
    group.bench_function("write", |bencher| bencher.iter(|| save(&union)));
    group.finish();
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    sparse_volume(&mut criterion);
    beside_a_boolean::<2>(&mut criterion, 1_000_000);
    beside_a_boolean::<3>(&mut criterion, 20_000);
    criterion.final_summary();
}
