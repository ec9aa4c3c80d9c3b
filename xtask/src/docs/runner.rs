//! Runs samples in a scratch folder, as a reader would who has `ndevm` installed.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::sample::{Sample, matches};
use crate::workspace::{build_as_user, output_of, read, root};

#[derive(Debug, clap::Args)]
pub struct Python {
    /// A Python that has the packages of xtask/interop/requirements.txt; `.ci/setup` makes the default
    #[arg(long, value_name = "PATH", default_value = "target/ci-venv/bin/python")]
    python: PathBuf,
}

/// What became of a sample that did not fail.
#[derive(Debug, PartialEq)]
pub enum Outcome {
    Passed,
    /// It is `.ci/run`, or one of its steps.
    PartOfCi,
    /// Its line says why CI cannot run it.
    Excused,
}

pub struct Runner {
    scratch: tempfile::TempDir,
    ndevm: PathBuf,
    python: PathBuf,
    ci_script: String,
}

impl Runner {
    pub fn new(ndevm: &Path, python: &Python) -> Result<Self> {
        Ok(Runner {
            scratch: tempfile::tempdir()?,
            ndevm: std::path::absolute(ndevm)?,
            python: root().join(&python.python),
            ci_script: read(&root().join(".ci/run"))?,
        })
    }

    /// Leaves the scratch folder with only the fixtures and the files that samples name.
    pub fn reset(&self) -> Result<()> {
        let (start, work) = (self.scratch.path().join("start"), self.work());
        if start.exists() {
            std::fs::remove_dir_all(&work)?;
        } else {
            let script = root().join("fixtures/make_samples.py");
            output_of(Command::new(&self.python).arg(script).arg(&start))?;
        }
        output_of(Command::new("cp").arg("-R").arg(start).arg(work)).map(drop)
    }

    fn work(&self) -> PathBuf {
        self.scratch.path().join("work")
    }

    pub fn run(&self, sample: &Sample) -> Result<Outcome> {
        match sample {
            Sample::Shell { line, shown } => {
                self.run_line(line, shown.as_deref()).with_context(|| format!("`{line}`"))
            }
            Sample::Python(code) => {
                output_of(Command::new(&self.python).args(["-c", code]).current_dir(self.work()))?;
                Ok(Outcome::Passed)
            }
        }
    }

    fn run_line(&self, line: &str, shown: Option<&str>) -> Result<Outcome> {
        let (command, comment) = line.split_once(" # ").unwrap_or((line, ""));
        let command = command.trim_end();
        let is_step =
            self.ci_script.lines().any(|line| line.strip_prefix("step ") == Some(command));
        if comment.starts_with("not in CI: ") {
            return Ok(Outcome::Excused);
        } else if command == ".ci/run" || (is_step && shown.is_none()) {
            return Ok(Outcome::PartOfCi);
        }

        let mut bash = Command::new("bash");
        let mut quick = comment.strip_prefix("quick: ").unwrap_or_default();
        if command.starts_with("cargo install ") {
            quick = "--debug";
            build_as_user(&mut bash).env("CARGO_INSTALL_ROOT", self.scratch.path().join("root"));
        }
        let inherited = std::env::var_os("PATH").unwrap_or_default();
        let folders = self.ndevm.parent().map(Path::to_path_buf).into_iter();
        let output = bash
            .args(["-e", "-o", "pipefail", "-c", &format!("exec 2>&1; {command} {quick}")])
            .env("PATH", std::env::join_paths(folders.chain(std::env::split_paths(&inherited)))?)
            .current_dir(if is_cargo(line) { root().into() } else { self.work() })
            .stdin(Stdio::null())
            .output()?;

        let printed = String::from_utf8_lossy(&output.stdout);
        if let Some(shown) = shown {
            ensure!(matches(shown, &printed), "the page shows\n{shown}\nbut it prints\n{printed}");
        }
        let finds_difference =
            command.starts_with("ndevm compare") && output.status.code() == Some(1);
        let shows_error = shown.is_some_and(|shown| shown.contains("error"));
        let is_expected = output.status.success() || finds_difference || shows_error;
        ensure!(is_expected, "{}\n{printed}", output.status);
        Ok(Outcome::Passed)
    }
}

/// Whether `line` works on the checkout, and not on the reader's files.
pub fn is_cargo(line: &str) -> bool {
    line.split(' ').find(|word| !word.contains('=')) == Some("cargo")
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_line_passes_only_by_its_status_and_output() -> Result<()> {
        let runner = Runner::new(Path::new("ndevm"), &Python { python: "unused".into() })?;
        std::fs::create_dir(runner.work())?;
        let run = |line, shown| runner.run_line(line, shown).ok();
        assert_eq!(run("echo a  # quick: b", Some("a b")), Some(Outcome::Passed));
        assert_eq!(run("echo error >&2; exit 2", Some("error")), Some(Outcome::Passed));
        assert_eq!(run("cargo fmt --check", None), Some(Outcome::PartOfCi));
        assert_eq!(run("false  # not in CI: it fails", None), Some(Outcome::Excused));
        assert_eq!(run("echo a", Some("b")), None);
        assert_eq!(run("false | cat", None), None);
        assert_eq!(run("false", Some("...")), None);
        Ok(())
    }
}
