//! Standard output and standard error.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};

use ndevm::{Report, Style, Warning};

use crate::{Result, errors};

pub fn print(report: &dyn Report, style: Style) -> Result<()> {
    to_stdout(|out| report.write_to(out, style))
}

/// A reader that has closed the pipe has seen all it wants, so that is no error.
pub fn to_stdout(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("standard output: {error}").into())
        }
        _ => Ok(()),
    }
}

pub fn warn(warning: impl Display) {
    // A warning that cannot be shown is no reason to stop.
    let _ = writeln!(io::stderr(), "warning: {}", printable(&warning.to_string()));
}

pub fn warn_all(warnings: &[Warning]) {
    warnings.iter().map(errors::warning).for_each(warn);
}

pub fn print_error(error: impl Display) {
    // With standard error gone too, the status is all that is left to tell.
    let _ = writeln!(io::stderr(), "error: {error}");
}

/// Text from a file must not steer the terminal.
pub fn printable(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
