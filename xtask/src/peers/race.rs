//! Timing one contender in a process of its own.
//!
//! A contender is a program that takes `NAME OPERATION ROUNDS FILE…`. It loads its operands into
//! its own form, times the operation for that many rounds or about two seconds, and prints one
//! line: `answer;peak kilobytes;seconds seconds …`. An operation whose name starts with `file-`
//! includes reading.

use std::process::Command;

use anyhow::{Context, Result};

use super::rounded;
use crate::workspace::output_of;

pub const ROUNDS: usize = 9;
pub const BUDGET_SECONDS: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Threads {
    One,
    All,
}

impl Threads {
    /// `command` under this limit. Pinning holds back the peers that have no setting.
    pub fn limit(self, command: &Command) -> Command {
        let pins = self == Threads::One && cfg!(target_os = "linux");
        let mut limited =
            Command::new(if pins { "taskset".as_ref() } else { command.get_program() });
        if pins {
            limited.args(["--cpu-list", "0"]).arg(command.get_program());
        }
        let count = if self == Threads::One { 1 } else { rayon::current_num_threads() };
        limited.args(command.get_args()).env("RAYON_NUM_THREADS", count.to_string());
        limited
    }
}

#[derive(Clone, Debug)]
pub struct Timing {
    pub answer: String,
    pub peak_kilobytes: u64,
    /// In increasing order, and at least one.
    seconds: Vec<f64>,
}

impl Timing {
    pub fn new(answer: String, peak_kilobytes: u64, mut seconds: Vec<f64>) -> Self {
        seconds.sort_by(f64::total_cmp);
        Timing { answer, peak_kilobytes, seconds }
    }

    pub fn of(command: &mut Command) -> Result<Self> {
        let line = output_of(command)?;
        let parsed = || {
            let [answer, peak, seconds] = line.split(';').collect::<Vec<_>>().try_into().ok()?;
            let seconds: Vec<f64> =
                seconds.split_whitespace().map(|time| time.parse().ok()).collect::<Option<_>>()?;
            (!seconds.is_empty()).then_some(Self::new(
                answer.to_owned(),
                peak.parse().ok()?,
                seconds,
            ))
        };
        parsed().with_context(|| format!("cannot understand `{}`", line.trim()))
    }

    pub fn median(&self) -> f64 {
        self.seconds[(self.seconds.len() - 1) / 2]
    }

    pub fn least(&self) -> f64 {
        self.seconds[0]
    }

    pub fn most(&self) -> f64 {
        self.seconds[self.seconds.len() - 1]
    }

    pub fn milliseconds(&self) -> String {
        rounded(1e3 * self.median())
    }

    pub fn megabytes(&self) -> String {
        if self.peak_kilobytes == 0 {
            "-".to_owned()
        } else {
            self.peak_kilobytes.div_ceil(1024).to_string()
        }
    }
}
