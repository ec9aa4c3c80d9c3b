use std::cell::OnceCell;

use evm_core::{Context, Evm, Hyperbox};
use evm_io::{ErrorKind, Format, Grid, Hint, LabelRaster, ReadOptions, WriteOptions};
use evm_testkit::memory::{alone, assert_keeps_to_limits, peak_during};

use crate::samples::*;

fn check(samples: fn() -> Vec<Work>) {
    let _alone = alone();
    for (name, work) in samples() {
        // The first run has no limit, and any other that succeeds must agree with it.
        let first = OnceCell::new();
        assert_keeps_to_limits(name, |context| {
            let outcome = context.run(&work);
            match &outcome {
                Ok(answer) => assert_eq!(answer, first.get_or_init(|| *answer), "{name}"),
                Err(error) => {
                    assert_eq!(error.kind(), ErrorKind::Limit, "{name}: {error}");
                    assert_eq!(error.hint(), Some("`Context::with_max_memory` raises it"));
                }
            }
            outcome
        });
    }
}

#[test]
fn readers_keep_to_the_limit_on_memory() {
    check(readers);
}

#[test]
fn writers_keep_to_the_limit_on_memory() {
    check(writers);
}

#[test]
fn pictures_films_and_representations_keep_to_the_limit_on_memory() {
    check(leaves);
}

#[test]
fn every_reader_heeds_the_limit_on_vertices() {
    let _alone = alone();
    let model = noise(&[30, 30]);
    let count = model.solid().vertex_count();
    for name in ["a.npy", "a.png", "a.evm", "a.csv", "a.gds"] {
        let file = saved(&model, name);
        let read = |most| {
            let context = Context::new().with_max_vertices(most);
            context.run(|| evm_io::read_from(&file[..], name, &ReadOptions::default()))
        };
        assert_eq!(read(count).unwrap().model.solid(), model.solid());
        let hint = Hint::RaiseLimit { name: "vertices", value: count as u64 - 1 };
        assert_eq!(read(count - 1).unwrap_err().typed_hint(), Some(&hint), "{name}");
    }
}

#[test]
fn streaming_writers_need_less_than_their_solid() {
    let _alone = alone();
    for (name, work) in streaming_writers() {
        let (outcome, peak) = peak_during(|| Context::new().with_max_memory(1 << 20).run(&work));
        assert_eq!(outcome.unwrap(), work().unwrap(), "{name}");
        assert!(peak <= 2 << 20, "{name} took {peak}");
    }
}

#[test]
fn every_format_has_a_sample() {
    let _alone = alone();
    let [read, mut written] = [readers(), writers()];
    written.extend(streaming_writers());
    for format in Format::all() {
        let is_among = |samples: &[Work]| {
            let mut words = samples.iter().flat_map(|(name, _)| name.split(['.', ':']));
            words.any(|word| format.extensions().any(|extension| extension == word))
        };
        assert_eq!(is_among(&read), format.can_read(), "{format}");
        assert_eq!(is_among(&written), format.can_write(), "{format}");
    }
}

#[test]
fn a_table_is_recognised_however_little_memory_is_left() {
    let _alone = alone();
    // Each comma takes a field's memory while the format is looked for.
    let table = format!("0,0,4,2{}\n", ",".repeat(900));
    let context = Context::new().with_max_memory(10_000);
    let outcome = context.run(|| evm_io::read_from(table.as_bytes(), "a", &ReadOptions::default()));
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn a_label_that_is_refused_leaves_the_others() {
    let _alone = alone();
    let cell = |at: i64| Hyperbox::new([at], [at + 1]).unwrap();
    let mut labels = LabelRaster::new(1, Grid::from_shape(&[3])).unwrap();
    labels.push_boxes([cell(0)]).unwrap();
    // Making a solid has no `Result`, and so gives up by unwinding.
    let refused = [cell(1)].into_iter().chain((1..2).flat_map(|at| Evm::from(cell(at)).boxes()));
    let outcome = Context::new().with_max_vertices(1).run(|| labels.push_boxes(refused));
    assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(labels.push_boxes([cell(2)]).unwrap(), 2);
    let mut file = Vec::new();
    labels.write_to(&mut file, "a.npy", &WriteOptions::default()).unwrap();
    assert!(file.ends_with(&[1, 0, 2]));
}
