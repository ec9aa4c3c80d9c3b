//! Who runs, and installing or building each when it is first needed.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use anyhow::{Context, Result, anyhow, ensure};
use serde_json::Value;

use super::inputs::{Input, Store};
use super::labels::Work;
use super::race::{ROUNDS, Threads, Timing};
use crate::workspace::{build_ndevm, cargo, output_of, root, target};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contender {
    Ours,
    /// The papers' sweep.
    Reference,
    /// Our XOR of the same operands, which no Boolean can beat.
    MergeXor,
    Boost,
    Pixman,
    XOverlay,
    IOverlay,
    KLayout,
    Manifold,
    /// A tool for dense grids, by its name.
    Dense(&'static str),
}

impl Contender {
    pub fn name(self) -> &'static str {
        match self {
            Contender::Ours => "ours",
            Contender::Reference => "reference",
            Contender::MergeXor => "MergeXor",
            Contender::Boost => "Boost.Polygon",
            Contender::Pixman => "pixman",
            Contender::XOverlay => "x_overlay",
            Contender::IOverlay => "i_overlay",
            Contender::KLayout => "KLayout",
            Contender::Manifold => "manifold3d",
            Contender::Dense(name) => name,
        }
    }

    pub fn has_threads(self) -> bool {
        !matches!(self, Contender::Reference | Contender::Boost | Contender::Pixman)
    }
}

/// A program, or why it cannot be had.
type Program = OnceCell<Result<PathBuf, String>>;

pub struct Field {
    /// Where the programs and the inputs go.
    pub folder: PathBuf,
    ndevm: Program,
    native: Program,
    overlay: Program,
    python: Program,
}

fn once(program: &Program, make: impl FnOnce() -> Result<PathBuf>) -> Result<Command> {
    let path = program.get_or_init(|| make().map_err(|error| format!("{error:#}")));
    path.as_ref().map(Command::new).map_err(|error| anyhow!("missing: {error}"))
}

fn source(name: &str) -> PathBuf {
    root().join("xtask/peers").join(name)
}

impl Field {
    pub fn new() -> Result<Self> {
        let folder = target().join("peers");
        std::fs::create_dir_all(&folder)?;
        let [ndevm, native, overlay, python] = Default::default();
        Ok(Field { folder, ndevm, native, overlay, python })
    }

    fn native(&self) -> Result<Command> {
        once(&self.native, || {
            let program = self.folder.join("native");
            let modified = |path: &Path| path.metadata().and_then(|data| data.modified()).ok();
            if modified(&program) < modified(&source("native.cpp")) {
                let mut compile = Command::new("c++");
                compile.args(["-std=c++17", "-O3", "-DNDEBUG", "-I/usr/include/pixman-1", "-o"]);
                output_of(compile.arg(&program).arg(source("native.cpp")).arg("-lpixman-1"))
                    .context("on Debian, apt-get install g++ libboost-dev libpixman-1-dev")?;
            }
            Ok(program)
        })
    }

    fn overlay(&self) -> Result<Command> {
        once(&self.overlay, || {
            let mut build = cargo();
            build.args(["build", "--release", "--manifest-path"]).arg(source("overlay/Cargo.toml"));
            output_of(build.arg("--target-dir").arg(self.folder.join("overlay")))?;
            Ok(self.folder.join("overlay/release/overlay-peers"))
        })
    }

    pub fn python(&self, script: &str) -> Result<Command> {
        let mut python = once(&self.python, || {
            let (environment, python) =
                (self.folder.join("venv"), self.folder.join("venv/bin/python"));
            if !python.exists() {
                output_of(Command::new("python3").args(["-m", "venv"]).arg(environment))?;
            }
            output_of(
                Command::new(&python)
                    .args(["-m", "pip", "install", "-qr"])
                    .arg(source("requirements.txt")),
            )?;
            Ok(python)
        })?;
        python.arg(source(script));
        Ok(python)
    }

    pub fn time(
        &self,
        contender: Contender,
        operation: &str,
        inputs: &[Input],
        store: &Store,
        threads: Threads,
    ) -> Result<Timing> {
        let from_file = operation.strip_prefix("file-");
        let file_of = |input: &Input| match contender {
            _ if from_file.is_some() => store.source(input),
            Contender::KLayout if matches!(input, Input::Layer(_)) => store.source(input),
            Contender::Ours | Contender::Reference | Contender::MergeXor
                if !operation.starts_with("merge") =>
            {
                store.solid(input)
            }
            Contender::Dense(_) => store.array(input),
            _ => store.boxes(input),
        };
        let files = inputs.iter().map(file_of).collect::<Result<Vec<_>>>()?;
        let mut command = match (contender, from_file) {
            (Contender::Ours, Some(operation)) => {
                return self.time_ndevm(operation, &files, threads);
            }
            (Contender::Ours | Contender::Reference | Contender::MergeXor, _) => {
                let mut worker = Command::new(std::env::current_exe()?);
                worker.arg("contend");
                worker
            }
            (Contender::Boost | Contender::Pixman, _) => self.native()?,
            (Contender::XOverlay | Contender::IOverlay, _) => self.overlay()?,
            (Contender::KLayout | Contender::Manifold, _) => self.python("shapes.py")?,
            (Contender::Dense(_), Some(operation)) if Work::of(operation).is_some() => {
                self.python("labels.py")?
            }
            (Contender::Dense(_), _) => self.python("volumes.py")?,
        };
        command.args([contender.name(), operation, &ROUNDS.to_string()]).args(files);
        Timing::of(&mut threads.limit(&command))
    }

    /// Times the whole process. All but `info` and those on labels write `.evm`, whose content is the answer.
    fn time_ndevm(&self, operation: &str, files: &[PathBuf], threads: Threads) -> Result<Timing> {
        let (mut command, output) =
            (once(&self.ndevm, build_ndevm)?, self.folder.join("result.evm"));
        let on_labels = Work::of(operation);
        match operation.split_once('-').unwrap_or((operation, "")) {
            _ if let Some(work) = &on_labels => {
                command.args(work.arguments).arg("--json").args(files)
            }
            ("info", _) => command.args(["info", "--json"]).args(files),
            ("merge", _) => command.arg("convert").args(files).arg(&output),
            (name, "") => command.arg(name).args(files).arg("-o").arg(&output),
            (name, radius) => {
                command.args([name, "--by", radius]).args(files).arg("-o").arg(&output)
            }
        };
        let (mut seconds, mut printed) = (Vec::new(), String::new());
        for _ in 0..ROUNDS {
            let start = Instant::now();
            let ended = threads.limit(&command).output()?;
            seconds.push(start.elapsed().as_secs_f64());
            // `compare` ends with 1 where its operands differ.
            let complaint = String::from_utf8_lossy(&ended.stderr);
            ensure!(matches!(ended.status.code(), Some(0 | 1)), "{complaint}");
            printed = String::from_utf8(ended.stdout)?;
        }
        let peak = peak_kilobytes(&command).unwrap_or(0);
        if let Some(work) = on_labels {
            return Ok(Timing::new(work.answer(&serde_json::from_str(&printed)?), peak, seconds));
        }
        let keys: &[&str] = if operation == "info" {
            &["content", "contacts", "components", "euler"]
        } else {
            &["content"]
        };
        if operation != "info" {
            printed = output_of(
                Command::new(command.get_program()).args(["info", "--json"]).arg(&output),
            )?;
        }
        let report: Value = serde_json::from_str(&printed)?;
        let answer: Vec<_> = keys.iter().map(|key| report[key].to_string()).collect();
        Ok(Timing::new(answer.join(" "), peak, seconds))
    }
}

/// By GNU time, where there is one.
fn peak_kilobytes(command: &Command) -> Option<u64> {
    let mut timed = Command::new("/usr/bin/time");
    let output = timed
        .args(["-f", "%M"])
        .arg(command.get_program())
        .args(command.get_args())
        .output()
        .ok()?;
    String::from_utf8_lossy(&output.stderr).lines().last()?.parse().ok()
}
