//! Where things are, and running other programs.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

/// The workspace's folder.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is a member of the workspace")
}

/// Cargo's folder for what it builds.
pub fn target() -> PathBuf {
    root().join(std::env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
}

/// Where [`build_as_user`] builds.
pub fn user_target() -> PathBuf {
    target().join("as-user")
}

/// `path` as a message names it.
pub fn relative(path: &Path) -> String {
    path.strip_prefix(root()).unwrap_or(path).display().to_string()
}

/// A file's text. Failing is an error that names it.
pub fn read(path: &Path) -> Result<String> {
    std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))
}

/// The files with `extension` at any depth, in order, without Cargo's folders and hidden ones.
pub fn files_under(folder: &Path, extension: &str) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in folder.read_dir().with_context(|| format!("cannot list {}", folder.display()))? {
        let entry = entry?;
        let (path, name) = (entry.path(), entry.file_name());
        if path.is_dir() && name != "target" && !name.to_string_lossy().starts_with('.') {
            files.extend(files_under(&path, extension)?);
        } else if path.extension().is_some_and(|found| found == extension) {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

/// Fails with the `faults` and the `advice`, if there are any.
pub fn refuse(faults: &[String], advice: &str) -> Result<()> {
    ensure!(faults.is_empty(), "the check fails.\n{}\n{advice}", faults.join("\n"));
    Ok(())
}

/// The Cargo that runs this task, in the workspace's folder.
pub fn cargo() -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(root());
    cargo
}

/// Gives all builds that stand for a user's one folder and one cheap profile, so that they share
/// their dependencies.
pub fn build_as_user(command: &mut Command) -> &mut Command {
    command.env("CARGO_TARGET_DIR", user_target()).envs([
        ("CARGO_INCREMENTAL", "0"),
        ("CARGO_PROFILE_DEV_DEBUG", "false"),
        ("CARGO_PROFILE_DEV_OPT_LEVEL", "0"),
    ])
}

/// Runs `command` with its output in view. Failing is an error.
pub fn run_shown(command: &mut Command) -> Result<()> {
    let status = command.status().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(status.success(), "{command:?} failed ({status})");
    Ok(())
}

/// Runs `command` and gives what it printed. Failing is an error that quotes its message.
pub fn output_of(command: &mut Command) -> Result<String> {
    let name = command.get_program().display().to_string();
    let output = command.output().with_context(|| format!("cannot run {name}"))?;
    let message = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{name} failed ({}): {}", output.status, message.trim());
    Ok(String::from_utf8(output.stdout)?)
}

/// Builds `ndevm` for release and gives its path.
pub fn build_ndevm() -> Result<PathBuf> {
    run_shown(cargo().args(["build", "--release", "--bin", "ndevm"]))?;
    Ok(target().join("release").join(format!("ndevm{}", std::env::consts::EXE_SUFFIX)))
}
