//! `cargo xtask costs`: each operation's instructions and their growth, against a baseline.
//!
//! Wall time is too noisy for a gate, and instruction counts repeat almost exactly.

mod baseline;
mod cases;
mod checkpoints;
mod probe;

use anyhow::{Context, Result, bail, ensure};

use crate::workspace;
use baseline::Costs;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Rewrite xtask/costs.json with what is measured
    #[arg(long)]
    update: bool,
    /// Run the operations of one dimension, as the process that callgrind watches
    #[arg(long, hide = true)]
    probe: Option<usize>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    if let Some(dimension) = arguments.probe {
        return probe::run(dimension);
    }
    ensure!(!cfg!(debug_assertions), "costs are those of a release build: run `cargo xtask costs`");
    let path = workspace::root().join("xtask/costs.json");
    if arguments.update {
        let text = probe::measure()?.to_json()?;
        std::fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
        println!("wrote {}", path.display());
        return Ok(());
    }

    let read = || anyhow::Ok(serde_json::from_slice::<Costs>(&std::fs::read(&path)?)?);
    let expected = read().with_context(|| format!("cannot read {}", path.display()))?;
    let (table, failures) = probe::measure()?.compare(&expected);
    print!("{table}");
    if !failures.is_empty() {
        bail!("{}\nIf that is meant, run `cargo xtask costs --update`.", failures.join("\n"));
    }
    Ok(())
}
