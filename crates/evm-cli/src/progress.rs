//! A progress line, on a terminal and for long work only.

use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use evm_io::Progress;
use indicatif::{ProgressBar, ProgressStyle};

use crate::report::printable;

const PATIENCE: Duration = Duration::from_millis(700);
const TICK: Duration = Duration::from_millis(100);

/// The work done towards each total. Files that are read side by side differ in their totals.
type Tally = Mutex<BTreeMap<u64, u64>>;

/// Runs `work`. If it proves long, a line shows `message` and what the callback hears.
pub fn during<R>(message: &str, work: impl FnOnce(Progress) -> R) -> R {
    let (progress, _line) = Line::start(message);
    work(progress)
}

/// Clears the line when it is dropped.
struct Line(Option<(mpsc::Sender<()>, std::thread::JoinHandle<()>)>);

impl Line {
    fn start(message: &str) -> (Progress, Self) {
        if !std::io::stderr().is_terminal() {
            return (Progress::default(), Self(None));
        }
        let tally = Arc::new(Tally::default());
        let (message, seen, (stop, stopped)) = (printable(message), tally.clone(), mpsc::channel());
        let painter = std::thread::Builder::new().spawn(move || paint(message, &seen, &stopped));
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
        if let Some((stop, painter)) = self.0.take() {
            drop(stop);
            let _ = painter.join();
        }
    }
}

fn paint(message: String, tally: &Tally, stopped: &Receiver<()>) {
    let goes_on = |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    let line = ProgressBar::new_spinner();
    let mut wait = PATIENCE;
    while goes_on(wait) {
        let tally = tally.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let done: f64 = tally.values().map(|&done| done as f64).sum();
        let total: f64 = tally.keys().map(|&total| total as f64).sum();
        let share = if done < total {
            format!(" {:.0}%", (100.0 * done / total).floor())
        } else {
            String::new()
        };
        if let Ok(style) = ProgressStyle::with_template("{spinner} {elapsed:>3} {wide_msg}") {
            line.set_style(style);
        }
        line.set_message(format!("{message}{share}"));
        line.tick();
        wait = TICK;
    }
    if wait == TICK {
        line.finish_and_clear();
    }
}
