//! `cargo xtask features`: each library with no feature, and with each feature alone.

use anyhow::{Context, Result};

use crate::metadata::Metadata;
use crate::workspace::{cargo, output_of};

pub fn run() -> Result<()> {
    for library in Metadata::load()?.libraries() {
        for feature in std::iter::once("").chain(library.features.keys().map(String::as_str)) {
            output_of(
                cargo().args(["clippy", "--quiet", "--locked", "--package", &library.name]).args([
                    "--no-default-features",
                    "--features",
                    feature,
                    "--",
                    "-D",
                    "warnings",
                ]),
            )
            .with_context(|| format!("{} with the features [{feature}]", library.name))?;
        }
        println!("{}: builds with none and with each of {}", library.name, library.features.len());
    }
    Ok(())
}
