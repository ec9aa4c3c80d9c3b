//! `cargo xtask layers`: what each crate and each folder may use.

mod crates;
mod imports;
mod rooms;
mod words;

use anyhow::{Context, Result};

use crate::metadata::{Metadata, Package};
use crate::workspace::{files_under, read, refuse};
use imports::Sources;
use rooms::Rooms;

const ROOMS: [Rooms; 2] = [
    Rooms {
        package: "evm-core",
        within: "internal/",
        order: &["work", "keys", "boxes", "bits", "solid"],
        leaves: &[],
    },
    Rooms {
        package: "evm-io",
        within: "",
        order: &["base", "stream", "codec", "raster", "formats", "files"],
        leaves: &["render", "video", "representations"],
    },
];

pub fn run() -> Result<()> {
    let metadata = Metadata::load()?;
    let mut faults = crates::dependency_faults(&metadata);
    for member in metadata.members().filter(|member| member.folder().join("src").is_dir()) {
        let name = &member.name;
        let found =
            source_faults(name, &sources_of(member)?).with_context(|| format!("in {name}"))?;
        faults.extend(found.iter().map(|fault| format!("{name}: {fault}")));
    }
    refuse(&faults, "xtask/src/layers/ has the rules.")?;
    println!("layers: {} crates and their folders keep to theirs", metadata.members().count());
    Ok(())
}

fn sources_of(package: &Package) -> Result<Sources> {
    let (folder, mut sources) = (package.folder().join("src"), Sources::new());
    for file in files_under(&folder, "rs")? {
        let name = file.strip_prefix(&folder)?.to_string_lossy().replace('\\', "/");
        sources.insert(name, read(&file)?);
    }
    Ok(sources)
}

fn source_faults(package: &str, sources: &Sources) -> Result<Vec<String>> {
    let root = if sources.contains_key("lib.rs") { "lib.rs" } else { "main.rs" };
    let uses = imports::uses(sources, root)?;
    let mut faults = rooms::circles(&uses);
    for rooms in ROOMS.iter().filter(|rooms| rooms.package == package) {
        faults.extend(rooms.faults(sources, &uses));
    }
    for (file, text) in sources {
        if let Some(module) = words::outside_module(text).filter(|_| crates::only_computes(package))
        {
            faults.push(format!("{file} uses std::{module}"));
        }
        if crates::FACES.contains(&package) && words::names_internal(syn::parse_str(text)?) {
            faults.push(format!("{file} names `internal`"));
        }
    }
    Ok(faults)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn faults(package: &str, files: &[(&str, &str)]) -> Vec<String> {
        let sources = files.iter().map(|&(file, text)| (file.into(), text.into())).collect();
        source_faults(package, &sources).unwrap()
    }

    #[test]
    fn each_rule_holds_in_its_own_crates() {
        let files = [("main.rs", "use std::fs; use evm_core::internal;")];
        assert_eq!(faults("evm-cli", &files), ["main.rs names `internal`"]);
        assert_eq!(faults("evm-bool", &files), ["main.rs uses std::fs"]);
        assert!(faults("ndevm", &files).is_empty());
    }

    #[test]
    fn a_glob_hides_no_later_room() {
        let core = |keys, solid| {
            let rooms = "mod work; mod keys; mod boxes; mod bits; mod solid; \
                         pub use {keys::*, solid::*};";
            let empty = ["internal/work/mod.rs", "internal/boxes/mod.rs", "internal/bits/mod.rs"];
            let files = [
                ("lib.rs", "mod internal;"),
                ("internal/mod.rs", rooms),
                ("internal/keys/mod.rs", keys),
                ("internal/solid/mod.rs", solid),
            ];
            faults("evm-core", &[&files[..], &empty.map(|file| (file, ""))].concat())
        };
        let (keys, solid) = ("pub struct Key(super::Raw);", "pub struct Raw(super::Key);");
        assert!(core("pub struct Key;", solid).is_empty());
        let fault = "internal/keys/mod.rs may not use solid/, where super::Raw is";
        assert_eq!(core(keys, "pub struct Raw;"), [fault]);
        assert!(
            core(keys, solid)[0].starts_with("internal/keys/ and internal/solid/ use each other")
        );
    }
}
