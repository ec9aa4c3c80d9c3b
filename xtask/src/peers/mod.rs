//! `bench-peers` and `bench-growth`: us beside other libraries, and beside ourselves at ten times
//! the size.

mod contenders;
pub mod growth;
mod inputs;
mod labels;
mod race;
mod rows;
pub mod worker;

use std::path::PathBuf;

use anyhow::{Result, ensure};

use contenders::{Contender, Field};
use inputs::Store;
use race::{Threads, Timing};
use rows::Row;

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The folder of real files, as for `corpus`. Without it their rows are reported as missing
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Run only the rows whose name contains this text
    #[arg(long, value_name = "TEXT", default_value = "")]
    only: String,
    /// Run only the peer that is expected to be fastest, and only on all threads
    #[arg(long)]
    quick: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let field = Field::new()?;
    let store = Store::new(&field, arguments.data.clone());
    let rows: Vec<_> =
        rows::all().into_iter().filter(|row| row.name.contains(&arguments.only)).collect();
    ensure!(!rows.is_empty(), "no row has `{}` in its name", arguments.only);
    println!(
        "| work | ours, ms | fastest peer | its ms | ratio (spread) | target | ratio on one thread | peak MB, ours / its | other peers, ms |"
    );
    println!("|---|--:|---|--:|--:|--:|--:|--:|---|");
    let mut problems = Vec::new();
    for row in &rows {
        if let Err(error) = run_row(row, &field, &store, arguments.quick, &mut problems) {
            problems.push(format!("{}: {error:#}", row.name));
        }
    }
    problems.iter().for_each(|problem| eprintln!("NOT MEASURED {problem}"));
    ensure!(problems.is_empty(), "{} measurements are missing or disagree", problems.len());
    Ok(())
}

fn run_row(
    row: &Row,
    field: &Field,
    store: &Store,
    quick: bool,
    problems: &mut Vec<String>,
) -> Result<()> {
    let time = |contender: Contender, threads| {
        field.time(contender, row.operation, &row.inputs, store, threads)
    };
    let ours = time(Contender::Ours, Threads::All)?;
    let checked = |peer: Contender, threads| -> Result<Timing> {
        let timing = time(peer, threads)?;
        ensure!(
            timing.answer == ours.answer,
            "it answers {}, and we answer {}",
            timing.answer,
            ours.answer
        );
        Ok(timing)
    };
    let mut peers = Vec::new();
    for &peer in &row.peers[..if quick { 1 } else { row.peers.len() }] {
        match checked(peer, Threads::All) {
            Ok(timing) => peers.push((peer, timing)),
            Err(error) => problems.push(format!("{}: {}: {error:#}", row.name, peer.name())),
        }
    }
    peers.sort_by(|a, b| a.1.median().total_cmp(&b.1.median()));
    let Some(((best, fastest), others)) = peers.split_first() else { return Ok(()) };

    let on_one_thread = if quick {
        "-".to_owned()
    } else {
        // A peer is no faster on one thread than on all, so most need no second run.
        let mut least = f64::INFINITY;
        for (peer, timing) in &peers {
            if timing.median() < least {
                let single = if peer.has_threads() {
                    checked(*peer, Threads::One)?.median()
                } else {
                    timing.median()
                };
                least = least.min(single);
            }
        }
        rounded(least / checked(Contender::Ours, Threads::One)?.median())
    };
    let ratio = fastest.median() / ours.median();
    let target = row.target.map_or("none".to_owned(), |target| {
        format!("{}{}", rounded(target), if ratio < target { " **missed**" } else { "" })
    });
    let others: Vec<_> = others
        .iter()
        .map(|(peer, timing)| format!("{} {}", peer.name(), timing.milliseconds()))
        .collect();
    println!(
        "| {} | {} | {} | {} | {} ({}–{}) | {target} | {on_one_thread} | {} / {} | {} |",
        row.name,
        ours.milliseconds(),
        best.name(),
        fastest.milliseconds(),
        rounded(ratio),
        rounded(fastest.least() / ours.most()),
        rounded(fastest.most() / ours.least()),
        ours.megabytes(),
        fastest.megabytes(),
        others.join(", "),
    );
    Ok(())
}

/// Two significant digits, or all the whole ones.
fn rounded(value: f64) -> String {
    format!("{value:.*}", (1.0 - value.log10().floor()).clamp(0.0, 6.0) as usize)
}
