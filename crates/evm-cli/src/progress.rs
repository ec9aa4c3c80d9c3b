//! Progress bars, on a terminal and for long work only.

use std::io::IsTerminal;
use std::path::Path;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use evm_io::Progress;
use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(700);

#[derive(Default)]
pub struct Bars(Arc<OnceLock<MultiProgress>>);

impl Bars {
    /// A callback whose bar appears once the work proves long, and goes when it is dropped.
    pub fn track(&self, verb: &str, path: &Path) -> Progress {
        if !std::io::stderr().is_terminal() {
            return Progress::default();
        }
        let message = format!("{verb} {}", path.to_string_lossy().escape_debug());
        let (bars, bar, start) = (self.0.clone(), OnceLock::new(), Instant::now());
        Progress::new(move |done, total| {
            if start.elapsed() >= PATIENCE {
                let add = || bars.get_or_init(MultiProgress::new).add(new_bar(&message, total));
                bar.get_or_init(add).set_position(done);
            }
        })
    }
}

fn new_bar(message: &str, total: Option<u64>) -> ProgressBar {
    let template = if total.is_some() {
        "{msg} {wide_bar} {percent:>3}%"
    } else {
        "{msg} {spinner} {elapsed}"
    };
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::with_draw_target(total, indicatif::ProgressDrawTarget::hidden())
        .with_style(style)
        .with_message(message.to_owned())
        .with_finish(ProgressFinish::AndClear)
}
