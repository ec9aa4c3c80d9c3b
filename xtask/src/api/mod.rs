//! `cargo xtask api`: the libraries' public API against the listings in `xtask/api/`.
//!
//! A listing has one fact a line, so a line that goes is a promise broken.

mod rustdoc;

use std::collections::BTreeSet;

use anyhow::{Result, ensure};

use crate::metadata::{Metadata, Package};
use crate::workspace::{cargo, read, root, run_shown, target};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Rewrite the listings with what is public now
    #[arg(long)]
    update: bool,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    // The pages of the command `ndevm` would overwrite those of the library.
    let document =
        ["doc", "--locked", "--workspace", "--exclude=evm-cli", "--no-deps", "--all-features"];
    run_shown(cargo().args(document).env("RUSTDOCFLAGS", "-D warnings"))?;
    let mut changes = Changes::default();
    for library in Metadata::load()?.libraries() {
        let mut found = rustdoc::facts(&target().join("doc").join(library.name.replace('-', "_")))?;
        found.extend(feature_facts(library));
        println!("{}: {} facts", library.name, found.len());
        let path = root().join(format!("xtask/api/{}.txt", library.name));
        let listing = if path.exists() { read(&path)? } else { String::new() };
        changes.add(&library.name, &listing, &found);
        if arguments.update {
            std::fs::write(&path, found.iter().flat_map(|fact| [fact, "\n"]).collect::<String>())?;
        }
    }
    let Some(report) = changes.report() else { return Ok(()) };
    println!("{report}");
    ensure!(arguments.update, "the API differs. To record it, run `cargo xtask api --update`.");
    Ok(())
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

/// How the API differs from the listings. A changed fact is one gone and one new.
#[derive(Default)]
struct Changes {
    gone: Vec<String>,
    new: Vec<String>,
}

impl Changes {
    fn add(&mut self, library: &str, listing: &str, found: &BTreeSet<String>) {
        let recorded: BTreeSet<_> = listing.lines().map(String::from).collect();
        self.gone.extend(recorded.difference(found).map(|fact| format!("- {library} {fact}\n")));
        self.new.extend(found.difference(&recorded).map(|fact| format!("+ {library} {fact}\n")));
    }

    /// What matters most comes last, where it stays in view.
    fn report(&self) -> Option<String> {
        let verdict = match (self.gone.len(), self.new.len()) {
            (0, 0) => return None,
            (0, new) => format!("ONLY ADDS: {new} new, and every listed line stands."),
            (gone, new) => format!(
                "REMOVES OR CHANGES: {gone} gone, {new} new. A line that is gone can break \
                 programs written against a release."
            ),
        };
        Some(self.new.concat() + &self.gone.concat() + &verdict)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_changed_fact_is_told_from_an_added_one() {
        let report = |listing| {
            let mut changes = Changes::default();
            changes.add("lib", listing, &["fn a(u8)".into(), "fn b()".into()].into());
            changes.report()
        };
        assert_eq!(report("fn a(u8)\nfn b()\n"), None);
        assert!(report("fn b()\n").unwrap().starts_with("+ lib fn a(u8)\nONLY ADDS: 1 new"));
        let changed = report("fn a()\nfn b()\n").unwrap();
        assert!(changed.starts_with("+ lib fn a(u8)\n- lib fn a()\nREMOVES OR CHANGES: 1 gone"));
    }
}
