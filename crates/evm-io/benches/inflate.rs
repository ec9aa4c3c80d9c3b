//! Reading a sparse gzipped volume beside only decompressing it.

use std::hint::black_box;
use std::io::Read;

use criterion::Criterion;
use evm_core::{Evm, Hyperbox};
use evm_io::{Grid, Model, ReadOptions, WriteOptions};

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

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    sparse_volume(&mut criterion);
    criterion.final_summary();
}
