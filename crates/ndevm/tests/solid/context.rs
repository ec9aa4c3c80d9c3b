//! Limits and cancellation reach every method.

use std::io::sink;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use ndevm::{Connectivity, Context, ErrorKind, Hint, Result, Solid};

/// 200 bars across `axis`, which cross those of the other axis 40,000 times.
fn bars(axis: usize) -> Solid {
    let corner = |on, off| if axis == 0 { [on, off, 0] } else { [off, on, 0] };
    let bar = |at: i64| (corner(at, 0), corner(at + 1, 40_000).map(|high| high.max(1)));
    Solid::from_boxes(3, (0..200).map(|index| bar(100 * index))).unwrap()
}

type Work<'a> = (&'a str, &'a dyn Fn() -> Result<()>);

fn for_each_operation(check: impl Fn(Work)) {
    let (rows, columns) = (bars(0), bars(1));
    let dots = (&rows & &columns).unwrap();
    let write = |out: &mut Vec<u8>, name| dots.write_to(out, name, &Default::default());
    let mut table = Vec::new();
    write(&mut table, "dots.csv").unwrap();
    let all: [Work; 13] = [
        ("intersection", &|| (&rows & &columns).map(drop)),
        ("xor", &|| (&rows ^ &dots).map(drop)),
        ("compare", &|| rows.compare(&columns).map(drop)),
        ("dilate", &|| dots.dilate(1).map(drop)),
        ("section", &|| dots.section(2, 0).map(drop)),
        ("info", &|| dots.info().map(drop)),
        ("boxes", &|| dots.boxes().map(drop)),
        ("components", &|| dots.components(Connectivity::FULL).map(drop)),
        ("boundary", &|| dots.boundary().map(drop)),
        ("classify", &|| dots.classify().map(drop)),
        ("read", &|| ndevm::read_from(&table[..], "dots.csv", &Default::default()).map(drop)),
        ("mesh", &|| dots.write_to(sink(), "dots.stl", &Default::default()).map(drop)),
        ("render", &|| dots.render_to(sink(), "dots.png", &Default::default()).map(drop)),
    ];
    all.into_iter().for_each(check);
}

#[test]
fn a_limit_on_memory_is_an_error_with_a_hint() {
    for_each_operation(|(name, work)| {
        let error = Context::new().with_max_memory(1 << 17).run(work).expect_err(name);
        let hint = Hint::RaiseLimit { name: "memory", value: 1 << 17 };
        assert_eq!((error.kind(), error.typed_hint()), (ErrorKind::Limit, Some(&hint)), "{name}");
    });
}

#[test]
fn cancelled_work_returns_an_error_and_does_not_unwind() {
    for_each_operation(|(name, work)| {
        let flag = Arc::new(AtomicBool::new(false));
        let outcome = Context::new().with_cancel(flag.clone()).attempt(|| {
            flag.store(true, Relaxed);
            work().map_err(|error| error.kind())
        });
        assert_eq!(outcome, Ok(Err(ErrorKind::Cancelled)), "{name}");
    });
}

#[test]
fn a_result_may_have_as_many_vertices_as_the_limit() {
    let (rows, columns) = (bars(0), bars(1));
    let under = |vertices| Context::new().with_max_vertices(vertices).run(|| &rows & &columns);
    assert_eq!(under(320_000).unwrap().vertex_count(), 320_000);
    assert_eq!(under(319_999).unwrap_err().kind(), ErrorKind::Limit);
}
