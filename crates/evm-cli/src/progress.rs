//! What the command is at: a line on a terminal for long work, and the context of a sudden end.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use evm_io::Progress;

use crate::report::printable;

const PATIENCE: Duration = Duration::from_millis(700);
const TICK: Duration = Duration::from_millis(100);

/// A line that wraps could not be erased, so only so many characters of a task are shown.
const WIDTH: usize = 40;

static TASK: Mutex<Option<String>> = Mutex::new(None);

/// The characters of the line that is on the terminal.
static SHOWN: AtomicUsize = AtomicUsize::new(0);

/// The work done towards each total. Files that are read side by side differ in their totals.
type Tally = Mutex<BTreeMap<u64, u64>>;

/// Runs `work`. If it proves long, a line shows `task` and what the callback hears.
pub fn during<R>(task: &str, work: impl FnOnce(Progress) -> R) -> R {
    let (progress, _line) = Line::start(task);
    work(progress)
}

/// The task of the work that is running. It never waits.
pub fn task() -> Option<String> {
    TASK.try_lock().ok()?.clone()
}

fn set_task(task: Option<String>) {
    *TASK.lock().unwrap_or_else(PoisonError::into_inner) = task;
}

/// Takes the line off the terminal, if it is there.
pub fn erase() {
    show("");
}

fn show(line: &str) {
    let width = SHOWN.swap(line.chars().count(), Ordering::Relaxed);
    if width > 0 || !line.is_empty() {
        let _ = io::stderr().write_all(format!("\r{line:width$}\r").as_bytes());
    }
}

/// Ends the task when it is dropped.
struct Line(Option<(mpsc::Sender<()>, std::thread::JoinHandle<()>)>);

impl Line {
    fn start(task: &str) -> (Progress, Self) {
        let task = printable(task);
        set_task(Some(task.clone()));
        if !io::stderr().is_terminal() {
            return (Progress::default(), Self(None));
        }
        let tally = Arc::new(Tally::default());
        let (seen, (stop, stopped)) = (tally.clone(), mpsc::channel());
        let painter = std::thread::Builder::new().spawn(move || paint(&task, &seen, &stopped));
        let progress = Progress::new(move |done, total| {
            if let (Some(total), Ok(mut tally)) = (total, tally.try_lock()) {
                tally.insert(total, done.min(total));
            }
        });
        (progress, Self(painter.ok().map(|painter| (stop, painter))))
    }
}

impl Drop for Line {
    fn drop(&mut self) {
        set_task(None);
        if let Some((stop, painter)) = self.0.take() {
            drop(stop);
            let _ = painter.join();
        }
    }
}

fn paint(task: &str, tally: &Tally, stopped: &Receiver<()>) {
    let (start, mut wait) = (Instant::now(), PATIENCE);
    for spinner in ['|', '/', '-', '\\'].into_iter().cycle() {
        if stopped.recv_timeout(wait) != Err(RecvTimeoutError::Timeout) {
            break;
        }
        let tally = tally.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let done: f64 = tally.values().map(|&done| done as f64).sum();
        let total: f64 = tally.keys().map(|&total| total as f64).sum();
        let share = if done < total {
            format!(" {:.0}%", (100.0 * done / total).floor())
        } else {
            String::new()
        };
        show(&format!("{spinner} {:>2}s {task:.WIDTH$}{share}", start.elapsed().as_secs()));
        wait = TICK;
    }
    erase();
}
