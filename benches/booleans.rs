//! The tuned union, contacts and merge of boxes beside the papers' algorithms, on random boxes.

#![allow(missing_docs, reason = "criterion's macros define public functions")]

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use evm_bool::{Boolean, Operation};
use evm_core::Evm;
use evm_core::reference::VertexList;
use evm_measure::Measure;
use evm_testkit::{Rng, random_boxes};

fn on_random_boxes<const N: usize>(criterion: &mut Criterion, count: usize) {
    let mut rng = Rng::new(1);
    let boxes = [(); 2].map(|()| random_boxes::<N>(count, &mut rng));
    let [a, b] = boxes.each_ref().map(Evm::from_boxes);
    let [plain_a, plain_b] = [&a, &b].map(VertexList::from);
    let plain_union = || evm_bool::reference::combine(&plain_a, &plain_b, Operation::Union);
    let plain_contacts = || evm_measure::reference::contacts(&plain_a).ok();
    assert!(VertexList::from(&a.union(&b)) == plain_union());
    assert_eq!(a.measures().contacts(), plain_contacts());

    let mut group = criterion.benchmark_group(format!("{N}D, {count} boxes"));
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    group.bench_function("union/tuned", |bencher| bencher.iter(|| a.union(&b)));
    group.bench_function("union/reference", |bencher| bencher.iter(plain_union));
    group.bench_function("contacts/tuned", |bencher| bencher.iter(|| a.contacts()));
    group.bench_function("contacts/reference", |bencher| bencher.iter(plain_contacts));
    group.bench_function("xor", |bencher| bencher.iter(|| &a ^ &b));
    group.bench_function("from_boxes", |bencher| bencher.iter(|| Evm::from_boxes(&boxes[0])));
    group.finish();
}

fn booleans(criterion: &mut Criterion) {
    on_random_boxes::<2>(criterion, 1_000_000);
    on_random_boxes::<3>(criterion, 10_000);
    on_random_boxes::<4>(criterion, 1000);
}

criterion_group!(benches, booleans);
criterion_main!(benches);
