//! Ctrl-C and its like, which must leave no unfinished file.

use std::ffi::c_int;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;
use signal_hook::{flag, low_level};

use crate::progress;

/// How long a message may keep the process alive, when nobody reads standard error.
const PATIENCE: Duration = Duration::from_millis(200);

/// Whatever fails here leaves a signal to end the process as it does by default.
pub fn watch() {
    // Once this is caught, a write past the limit on file size fails as any other does.
    let _ = flag::register(SIGXFSZ, Arc::default());
    let _ = thread::Builder::new().spawn(|| {
        let signals = Signals::new(fatal_signals());
        if let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().next()) {
            end_by(signal);
        }
    });
}

/// Those that the parent has not asked to ignore, as `nohup` does. Only Linux tells.
fn fatal_signals() -> Vec<c_int> {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    let is_fatal =
        |&signal: &c_int| ignored.map_or(signal != SIGHUP, |mask| mask >> (signal - 1) & 1 == 0);
    [SIGINT, SIGTERM, SIGHUP].into_iter().filter(is_fatal).collect()
}

fn end_by(signal: c_int) {
    let name = low_level::signal_name(signal).unwrap_or("a signal");
    let message = super::abandon(format_args!("interrupted by {name}"));
    let (told, is_told) = mpsc::channel::<()>();
    let _ = thread::Builder::new().spawn(move || {
        progress::erase();
        super::print_error(message);
        drop(told);
    });
    let _ = is_told.recv_timeout(PATIENCE);
    // A shell stops its script only if it sees that the signal ended the command.
    let _ = low_level::emulate_default_handler(signal);
}
