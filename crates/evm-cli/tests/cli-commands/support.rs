//! A scratch folder in which `ndevm` runs.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

pub struct Folder(TempDir);

pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let stderr = String::from_utf8(output.stderr).unwrap();
        Self {
            status: output.status.code().unwrap_or_else(|| panic!("{}: {stderr}", output.status)),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr,
        }
    }

    fn into_error(self, line: &str) -> String {
        assert_eq!((self.status, &*self.stdout), (2, ""), "{line}: {}", self.stderr);
        self.stderr
    }
}

pub fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures").join(name)
}

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// A line of arguments, in which `@name` stands for a fixture.
    pub fn command(&self, line: &str) -> Command {
        let arguments =
            line.split(' ').map(|word| word.strip_prefix('@').map_or(word.into(), fixture));
        let mut command = Command::new(env!("CARGO_BIN_EXE_ndevm"));
        command.args(arguments).current_dir(&self.0);
        command
    }

    /// The same, run by a shell after `setup`, such as a `ulimit`.
    #[cfg(unix)]
    pub fn command_after(&self, setup: &str, line: &str) -> Command {
        let (inner, mut shell) = (self.command(line), Command::new("sh"));
        shell.args(["-c", &format!(r#"{setup} && exec "$0" "$@""#)]).current_dir(&self.0);
        shell.arg(inner.get_program()).args(inner.get_args());
        shell
    }

    pub fn run(&self, line: &str) -> Outcome {
        Outcome::of(&mut self.command(line))
    }

    /// The commands that `--help` lists.
    pub fn commands(&self) -> Vec<String> {
        let help = self.ok("--help");
        let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1);
        let names = lines.map_while(|line| line.split_whitespace().next());
        names.filter(|&name| name != "help").map(str::to_owned).collect()
    }

    /// The standard output of a run that must succeed.
    pub fn ok(&self, line: &str) -> String {
        let outcome = self.run(line);
        assert_eq!(outcome.status, 0, "{line}: {}", outcome.stderr);
        outcome.stdout
    }

    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{line} --json"))).unwrap()
    }

    /// The message of a run that must fail.
    pub fn error(&self, line: &str) -> String {
        self.run(line).into_error(line)
    }

    #[cfg(unix)]
    pub fn error_after(&self, setup: &str, line: &str) -> String {
        Outcome::of(&mut self.command_after(setup, line)).into_error(line)
    }
}
