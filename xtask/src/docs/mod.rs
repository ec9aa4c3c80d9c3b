//! `cargo xtask docs`: the links and commands of every Markdown page, and the examples of every
//! `ndevm … --help`. `docs/architecture.md` has the rules for a page.

pub mod page;
pub mod runner;
pub mod sample;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::workspace::{build_ndevm, files_under, output_of, refuse, relative, root};
use page::Page;
use runner::{Outcome, Python, Runner, is_cargo};
use sample::{Sample, listed_under};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Check only the pages and help texts whose name contains this text
    #[arg(long, value_name = "TEXT", default_value = "")]
    only: String,
    /// Leave out the cargo commands, which take most of the time
    #[arg(long)]
    no_cargo: bool,
    /// Run this program instead of a fresh release build
    #[arg(long, value_name = "PATH")]
    ndevm: Option<PathBuf>,
    #[command(flatten)]
    python: Python,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let ndevm = arguments.ndevm.clone().map_or_else(build_ndevm, Ok)?;
    let mut faults = Vec::new();
    let mut sources = help_samples(&ndevm, &mut faults)?;
    sources.extend(page_samples(&mut faults)?);
    sources.retain(|(name, samples)| name.contains(&arguments.only) && !samples.is_empty());

    let runner = Runner::new(&ndevm, &arguments.python)?;
    let (mut passed, mut in_ci, mut left) = (0, 0, 0);
    for (name, samples) in &sources {
        runner.reset()?;
        for sample in samples {
            let line = if let Sample::Shell { line, .. } = sample { line } else { "" };
            let is_left_out = arguments.no_cargo && is_cargo(line);
            match if is_left_out { Ok(Outcome::Excused) } else { runner.run(sample) } {
                Ok(Outcome::Passed) => passed += 1,
                Ok(Outcome::PartOfCi) => in_ci += 1,
                Ok(Outcome::Excused) => {
                    println!("NOT RUN {name}: {line}");
                    left += 1;
                }
                Err(error) => faults.push(format!("{name}: {error:#}")),
            }
        }
    }
    println!("docs: {passed} samples passed, {in_ci} are steps of .ci/run, {left} were not run");
    refuse(&faults, "docs/architecture.md has the rules for a page.")?;
    ensure!(passed > 0, "no sample ran");
    Ok(())
}

/// Pages or help texts by name, each with its samples.
type Sources = Vec<(String, Vec<Sample>)>;

fn page_samples(faults: &mut Vec<String>) -> Result<Sources> {
    let mut sources = Vec::new();
    for path in files_under(root(), "md")? {
        let (name, page, mut samples) = (relative(&path), Page::load(&path)?, Vec::new());
        faults.extend(page.broken_links().map(|link| format!("{name}: {link} leads nowhere")));
        for block in &page.blocks {
            match Sample::of_block(block) {
                Ok(found) => samples.extend(found),
                Err(error) => faults.push(format!("{name}: {error}")),
            }
        }
        sources.push((name, samples));
    }
    Ok(sources)
}

fn help_samples(ndevm: &Path, faults: &mut Vec<String>) -> Result<Sources> {
    let help = |command: Option<&str>| output_of(Command::new(ndevm).args(command).arg("--help"));
    let overview = help(None)?;
    let commands: Vec<_> = listed_under(&overview, "Commands:")
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|&command| !command.is_empty() && command != "help")
        .collect();
    ensure!(!commands.is_empty(), "`ndevm --help` lists no commands");
    let mut sources = vec![("ndevm --help".into(), Sample::of_help(&overview))];
    for command in commands {
        sources.push((format!("ndevm {command} --help"), Sample::of_help(&help(Some(command))?)));
    }
    let bare = sources.iter().filter(|(_, samples)| samples.is_empty());
    faults.extend(bare.map(|(name, _)| format!("{name} has no example")));
    Ok(sources)
}
