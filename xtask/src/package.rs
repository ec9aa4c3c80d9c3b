//! `cargo xtask package`: the product as users get it, outside the checkout.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::docs::page::Page;
use crate::docs::runner::{Python, Runner, is_cargo};
use crate::docs::sample::Sample;
use crate::metadata::Metadata;
use crate::workspace::{build_as_user, cargo, output_of, root, run_shown, user_target};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Also let Cargo build each package apart, which takes minutes. Installing builds them together
    #[arg(long)]
    verify: bool,
    #[command(flatten)]
    python: Python,
}

pub fn run(Arguments { verify, python }: &Arguments) -> Result<()> {
    let metadata = Metadata::load()?;
    let scratch = tempfile::tempdir()?;
    let repository = scratch.path().join("ndevm");
    commit_working_tree(&repository)?;
    let package = ["package", "--workspace", "--locked", "--allow-dirty"];
    run_shown(cargo_in(root()).args(package).args((!verify).then_some("--no-verify")))?;

    forget_builds(&metadata)?;
    let unpacked = unpack(&metadata, &scratch.path().join("packages"))?;
    run_readme(&install(&unpacked, &["--path", "."])?, python)?;
    forget_builds(&metadata)?;
    let url = format!("file://{}", repository.display());
    run_readme(&install(scratch.path(), &["--git", &url, "evm-cli"])?, python)?;
    forget_builds(&metadata)?;
    check_readme_programs(&metadata, &scratch.path().join("programs"), &repository)?;
    println!("package: ndevm runs the README's commands, installed from packages and from git");
    Ok(())
}

fn cargo_in(folder: &Path) -> Command {
    let mut cargo = cargo();
    build_as_user(&mut cargo).current_dir(folder);
    cargo
}

/// Cargo takes one checkout's build of our crates for another's, so only the dependencies may stay.
fn forget_builds(metadata: &Metadata) -> Result<()> {
    let packages = metadata.released().flat_map(|package| ["--package", &package.name]);
    output_of(cargo_in(root()).arg("clean").args(packages)).map(drop)
}

/// Makes `repository` a git repository of the checkout as it stands, committed or not.
fn commit_working_tree(repository: &Path) -> Result<()> {
    fs::create_dir(repository)?;
    let git = |tree: &Path, arguments: &[&str]| {
        let mut git = Command::new("git");
        git.env("GIT_DIR", repository.join(".git")).env("GIT_WORK_TREE", tree).current_dir(tree);
        let settings = ["user.name=xtask", "user.email=", "commit.gpgSign=false"];
        output_of(git.args(settings.iter().flat_map(|setting| ["-c", setting])).args(arguments))
    };
    git(repository, &["init"])?;
    git(root(), &["add", "--all"])?;
    git(repository, &["commit", "--message=Snapshot"])?;
    git(repository, &["reset", "--hard"]).map(drop)
}

/// Unpacks the released packages where they stand in for the registry's, and gives `evm-cli`'s.
fn unpack(metadata: &Metadata, folder: &Path) -> Result<PathBuf> {
    fs::create_dir_all(folder.join(".cargo"))?;
    let (mut patches, mut command) = (String::from("[patch.crates-io]\n"), None);
    for package in metadata.released() {
        let name = format!("{}-{}", package.name, package.version);
        let archive = user_target().join(format!("package/{name}.crate"));
        output_of(Command::new("tar").arg("-xzf").arg(archive).current_dir(folder))?;
        for file in ["README.md", "LICENSE-APACHE", "LICENSE-MIT"] {
            ensure!(folder.join(&name).join(file).is_file(), "the package {name} has no {file}");
        }
        if package.name == "evm-cli" {
            command = Some(folder.join(name));
        } else {
            patches += &format!("{} = {{ path = \"{name}\" }}\n", package.name);
        }
    }
    fs::write(folder.join(".cargo/config.toml"), patches)?;
    let command = command.context("evm-cli is not released")?;
    // This points its lock file at the unpacked crates, and keeps every other version.
    output_of(cargo_in(&command).arg("fetch"))?;
    Ok(command)
}

/// Installs `ndevm` under `folder` and gives its path.
fn install(folder: &Path, source: &[&str]) -> Result<PathBuf> {
    let arguments = ["install", "--locked", "--debug", "--root", "installed"];
    run_shown(cargo_in(folder).args(arguments).args(source))?;
    Ok(folder.join("installed/bin/ndevm"))
}

fn run_readme(ndevm: &Path, python: &Python) -> Result<()> {
    ensure!(ndevm.is_file(), "{} was not installed", ndevm.display());
    let mut samples = Vec::new();
    for block in &Page::load(&root().join("README.md"))?.blocks {
        samples.extend(Sample::of_block(block)?);
    }
    samples.retain(|sample| matches!(sample, Sample::Shell { line, .. } if !is_cargo(line)));
    ensure!(!samples.is_empty(), "the README has no command to run");
    let runner = Runner::new(ndevm, python)?;
    runner.reset()?;
    samples.iter().try_for_each(|sample| runner.run(sample).map(drop))
}

/// Compiles each README's program with only the dependencies that it shows. Doctests run them.
fn check_readme_programs(metadata: &Metadata, folder: &Path, repository: &Path) -> Result<()> {
    let libraries = metadata.libraries().map(|library| (library.name.as_str(), library.folder()));
    let programs: Vec<_> = libraries.chain([("workspace", root())]).collect();
    for &(name, source) in &programs {
        let page = Page::load(&source.join("README.md"))?;
        let code = |language| {
            let missing = || format!("the README of {name} has no {language} block");
            page.code(language).next().with_context(missing)
        };
        let dependencies =
            code("toml")?.replace("\"ndevm/", &format!("\"{}/", repository.display()));
        let manifest =
            format!("[package]\nname = \"uses-{name}\"\nedition = \"2024\"\n{dependencies}");
        fs::create_dir_all(folder.join(name).join("src"))?;
        fs::write(folder.join(name).join("Cargo.toml"), manifest)?;
        fs::write(folder.join(name).join("src/main.rs"), code("rust")?)?;
    }
    let members: Vec<_> = programs.iter().map(|(name, _)| name).collect();
    let manifest = format!("[workspace]\nresolver = \"3\"\nmembers = {members:?}\n");
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    run_shown(cargo_in(folder).args(["check", "--workspace"]))
}
