//! `cargo xtask api`: the libraries' public API against the listings in `xtask/api/`.
//!
//! A listing has one fact a line, so a line that goes is a promise broken.

mod rustdoc;

use std::collections::BTreeSet;

use anyhow::Result;

use crate::metadata::{Metadata, Package};
use crate::workspace::{cargo, read, refuse, root, run_shown, target};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Rewrite the listings with what is public now
    #[arg(long)]
    update: bool,
}

const ADVICE: &str = "A line that is gone can break programs written against a release: bring it \
    back.\nTo record what is new, run `cargo xtask api --update` and commit xtask/api/.";

pub fn run(arguments: &Arguments) -> Result<()> {
    let document = ["doc", "--locked", "--workspace", "--no-deps", "--all-features"];
    run_shown(cargo().args(document).env("RUSTDOCFLAGS", "-D warnings"))?;
    let mut faults = Vec::new();
    for library in Metadata::load()?.libraries() {
        let mut found = rustdoc::facts(&target().join("doc").join(library.name.replace('-', "_")))?;
        found.extend(feature_facts(library));
        let path = root().join(format!("xtask/api/{}.txt", library.name));
        if arguments.update {
            std::fs::write(&path, found.iter().flat_map(|fact| [fact, "\n"]).collect::<String>())?;
        }
        println!("{}: {} facts", library.name, found.len());
        let changes = changes(&read(&path)?, &found);
        faults.extend(changes.iter().map(|change| format!("{} {change}", library.name)));
    }
    refuse(&faults, ADVICE)
}

/// Each feature, and each that is on by default. Names that start with `_` are private.
fn feature_facts(library: &Package) -> BTreeSet<String> {
    let is_public = |name: &&String| library.features.contains_key(*name) && !name.starts_with('_');
    let mut facts: BTreeSet<_> =
        library.features.keys().filter(is_public).map(|name| format!("[feature] {name}")).collect();
    let mut pending = vec!["default"];
    while let Some(name) = pending.pop() {
        for implied in library.features.get(name).into_iter().flatten().filter(is_public) {
            if facts.insert(format!("[feature] {implied} is on by default")) {
                pending.push(implied);
            }
        }
    }
    facts
}

fn changes(listing: &str, found: &BTreeSet<String>) -> Vec<String> {
    let recorded: BTreeSet<_> = listing.lines().map(String::from).collect();
    let gone = recorded.difference(found).map(|fact| format!("gone: {fact}"));
    gone.chain(found.difference(&recorded).map(|fact| format!("new:  {fact}"))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_changed_fact_is_one_gone_and_one_new() {
        let found = BTreeSet::from(["fn a(u8)".to_string(), "fn b()".to_string()]);
        assert!(changes("fn a(u8)\nfn b()\n", &found).is_empty());
        assert_eq!(changes("fn a()\nfn b()\n", &found), ["gone: fn a()", "new:  fn a(u8)"]);
    }
}
