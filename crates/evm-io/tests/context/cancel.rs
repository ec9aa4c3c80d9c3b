use std::io::{self, Read};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use evm_core::{Context, Evm, Hyperbox};
use evm_io::{ErrorKind, Model, Progress, ReadOptions, WriteOptions};
use evm_testkit::memory::alone;

use crate::samples::*;

/// A context that cancels itself at report number `last` of a stage that starts as `stage`, and
/// the count of those reports.
fn cancelling(stage: &'static str, last: usize) -> (Context, Arc<AtomicUsize>) {
    let (stop, count) = (Arc::new(AtomicBool::new(false)), Arc::new(AtomicUsize::new(0)));
    let (context, heard) =
        (Context::new().with_threads(1).with_cancel(stop.clone()), count.clone());
    let listener = move |headway: evm_core::Headway| {
        if headway.stage.starts_with(stage) && heard.fetch_add(1, Relaxed) + 1 == last {
            stop.store(true, Relaxed);
        }
    };
    (context.with_progress(listener), count)
}

#[test]
fn work_ends_at_the_report_that_cancels_it() {
    let _alone = alone();
    for (name, work) in
        [readers, writers, streaming_writers, leaves].into_iter().flat_map(|samples| samples())
    {
        let (context, reports) = cancelling("", 0);
        context.run(&work).unwrap();
        let all = reports.load(Relaxed);
        assert!(all > 0, "{name} reports nothing");
        for last in [1, all.div_ceil(2), all] {
            let (context, reports) = cancelling("", last);
            // Unwinding would pass the closure by.
            let mut kind = None;
            context.attempt(|| kind = work().err().map(|error| error.kind())).unwrap();
            assert_eq!((kind, reports.load(Relaxed)), (Some(ErrorKind::Cancelled), last), "{name}");
        }
    }
}

#[test]
fn flattening_ends_early() {
    let _alone = alone();
    let (context, reports) = cancelling("flattening", 2);
    let file = array(20_000);
    let outcome = context.run(|| evm_io::read_from(&file[..], "a.gds", &ReadOptions::default()));
    assert_eq!((outcome.unwrap_err().kind(), reports.load(Relaxed)), (ErrorKind::Cancelled, 2));
}

/// Repeats `body` for ever after `head`, and cancels once it has given `patience` bytes.
struct Endless<'a> {
    head: &'a [u8],
    body: &'a [u8],
    given: usize,
    patience: usize,
    stop: &'a AtomicBool,
}

impl Read for Endless<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.head.is_empty() {
            self.head = self.body;
        }
        let count = self.head.read(buffer)?;
        self.given += count;
        self.stop.store(self.given >= self.patience, Relaxed);
        Ok(count)
    }
}

#[test]
fn an_endless_stream_is_left_at_once() {
    let _alone = alone();
    let packed = saved(&Model::from(Evm::from(Hyperbox::new([0], [1 << 20]).unwrap())), "a.npy.gz");
    let rows = "0,0,1,1\n".repeat(100);
    let cases =
        [(&packed[..], &packed[..]), (&packed, &[0; 900]), (rows.as_bytes(), rows.as_bytes())];
    for ((head, body), threads) in cases.into_iter().flat_map(|case| [(case, 1), (case, 2)]) {
        let stop = Arc::new(AtomicBool::new(false));
        let mut stream = Endless { head, body, given: 0, patience: 100_000, stop: &stop };
        let context = Context::new().with_threads(threads).with_cancel(stop.clone());
        let outcome = context.run(|| evm_io::read_from(&mut stream, "a", &ReadOptions::default()));
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Cancelled);
        assert!(stream.given < stream.patience + body.len());
    }
}

#[test]
fn a_cancelled_writer_leaves_the_earlier_file_alone() {
    let _alone = alone();
    let folder = tempfile::tempdir().unwrap();
    for name in ["a.nii.gz", "a.nrrd", "a.tif", "a.evm", "a.stl"] {
        let path = folder.path().join(name);
        std::fs::write(&path, "earlier").unwrap();
        let (model, (context, _)) = (noise(&[9; 3]), cancelling("writing", 1));
        let error =
            context.run(|| evm_io::write(&path, &model, &WriteOptions::default())).unwrap_err();
        assert_eq!((error.kind(), error.path()), (ErrorKind::Cancelled, Some(&*path)));
        assert_eq!(std::fs::read(&path).unwrap(), b"earlier");
    }
    assert_eq!(folder.path().read_dir().unwrap().count(), 5);
}

#[test]
fn the_context_hears_what_the_option_does() {
    let _alone = alone();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.npy");
    evm_io::write(&path, &noise(&[600, 600]), &WriteOptions::default()).unwrap();
    let [by_context, by_option] = [(); 2].map(|()| Arc::new(Mutex::new(Vec::new())));
    let (first, second, mut options) =
        (by_context.clone(), by_option.clone(), ReadOptions::default());
    let context = Context::new().with_progress(move |headway| {
        if headway.stage == "reading" {
            first.lock().unwrap().push((headway.done, Some(headway.total)));
        }
    });
    options.progress = Progress::new(move |done, total| second.lock().unwrap().push((done, total)));
    context.run(|| evm_io::read(&path, &options)).unwrap();
    let heard = by_context.lock().unwrap();
    assert_eq!(*heard, *by_option.lock().unwrap());
    assert!(heard.len() > 2 && heard.last() == Some(&(360_128, Some(360_128))));
}

#[cfg(target_os = "linux")]
#[test]
fn gzip_takes_a_thread_only_if_the_context_has_one() {
    let _alone = alone();
    let file = saved(&Model::from(Evm::from(Hyperbox::new([0], [1 << 24]).unwrap())), "a.npy.gz");
    for (threads, expected) in [(1, false), (2, cfg!(feature = "parallel"))] {
        let (seen, mut options) = (Arc::new(AtomicBool::new(false)), ReadOptions::default());
        let helped = seen.clone();
        options.progress = Progress::new(move |_, _| {
            let tasks = std::fs::read_dir("/proc/self/task").unwrap().flatten();
            let mut names = tasks.flat_map(|task| std::fs::read(task.path().join("comm")));
            helped.fetch_or(names.any(|name| name == b"evm-gzip\n"), Relaxed);
        });
        let pieces = file.chunks(500).map(|piece| Box::new(piece) as Box<dyn Read>);
        let stream = pieces.reduce(|a, b| Box::new(a.chain(b))).unwrap();
        Context::new()
            .with_threads(threads)
            .run(|| evm_io::read_from(stream, "a", &options))
            .unwrap();
        assert_eq!(seen.load(Relaxed), expected);
    }
}
