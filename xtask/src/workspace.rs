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

/// The Cargo that runs this task, in the workspace's folder.
pub fn cargo() -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(root());
    cargo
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
    let status = cargo().args(["build", "--release", "--bin", "ndevm"]).status()?;
    ensure!(status.success(), "ndevm does not build");
    Ok(target().join("release").join(format!("ndevm{}", std::env::consts::EXE_SUFFIX)))
}
