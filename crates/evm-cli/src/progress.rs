//! What the command is at: a line on a terminal for long work, and the task to name at a sudden end.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use ndevm::{Context, Headway};

use crate::console::printable;

const PATIENCE: Duration = Duration::from_millis(700);
const TICK: Duration = Duration::from_millis(100);

static TASK: Mutex<Option<String>> = Mutex::new(None);
static IS_SHOWN: AtomicBool = AtomicBool::new(false);

/// The largest pass that was heard of since the last tick. Several may run side by side.
type Heard = Mutex<Option<Headway>>;

/// The task of the work that is running. It never waits.
pub fn task() -> Option<String> {
    TASK.try_lock().ok()?.clone()
}

fn set_task(task: Option<String>) {
    *TASK.lock().unwrap_or_else(PoisonError::into_inner) = task;
}

/// Takes the line off the terminal at a sudden end, when the painter may hold its bar's lock.
pub fn erase() {
    if IS_SHOWN.swap(false, Ordering::Relaxed) {
        let _ = io::stderr().write_all(b"\r\x1b[2K");
    }
}

/// A task, which ends when this is dropped.
pub struct Line(Option<(mpsc::Sender<()>, std::thread::JoinHandle<()>)>);

impl Line {
    /// If the task proves long, a line shows it with what the returned context hears.
    pub fn start(task: &str, context: Context) -> (Context, Self) {
        let task = printable(task);
        set_task(Some(task.clone()));
        if !io::stderr().is_terminal() {
            return (context, Self(None));
        }
        let heard = Arc::new(Heard::default());
        let (seen, (stop, stopped)) = (heard.clone(), mpsc::channel());
        let painter = std::thread::Builder::new().spawn(move || paint(&task, &seen, &stopped));
        let context = context.with_progress(move |headway| {
            if let Ok(mut heard) = heard.try_lock()
                && heard.is_none_or(|other| other.total <= headway.total)
            {
                *heard = Some(headway);
            }
        });
        (context, Self(painter.ok().map(|painter| (stop, painter))))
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

fn paint(task: &str, heard: &Heard, stopped: &Receiver<()>) {
    let goes_on = |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    let style = ProgressStyle::with_template("{spinner} {elapsed:>3} {prefix:>3} {wide_msg}");
    let Some(style) = style.ok().filter(|_| goes_on(PATIENCE)) else { return };
    let bar = ProgressBar::new_spinner()
        .with_style(style.tick_chars("|/-\\ "))
        .with_elapsed(PATIENCE)
        .with_message(task.to_owned());
    IS_SHOWN.store(!bar.is_hidden(), Ordering::Relaxed);
    while goes_on(TICK) {
        let headway = heard.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some(Headway { stage, done, total, .. }) = headway {
            let percent = (100.0 * done as f64 / total as f64).floor();
            bar.set_prefix(if done < total { format!("{percent}%") } else { String::new() });
            let is_new = done < total && !task.starts_with(stage);
            bar.set_message(if is_new { format!("{task}: {stage}") } else { task.to_owned() });
        }
        bar.tick();
    }
    bar.finish_and_clear();
    IS_SHOWN.store(false, Ordering::Relaxed);
}
