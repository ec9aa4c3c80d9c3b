//! Writes an item for each Markdown page of the project, with the page as its documentation.

use std::error::Error;
use std::path::{Path, PathBuf};

fn items_under(folder: &Path, prefix: &str) -> Result<String, Box<dyn Error>> {
    let mut items = String::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let (path, file_name) = (entry.path(), entry.file_name());
        let file_name = file_name.to_string_lossy();
        let name = format!("{prefix}_{}", file_name.replace(|c: char| !c.is_alphanumeric(), "_"));
        if path.is_dir() && file_name != "target" && !file_name.starts_with('.') {
            items += &items_under(&path, &name)?;
        } else if file_name.ends_with(".md") {
            println!("cargo::rerun-if-changed={}", path.display());
            items += &format!("#[doc = include_str!({path:?})] mod {} {{}}\n", name.to_lowercase());
        }
    }
    Ok(items)
}

fn main() -> Result<(), Box<dyn Error>> {
    let root = PathBuf::from(std::env::var("CARGO_MANIFEST_DIR")?).join("..");
    // To watch the root would be to watch target/ too, so .ci/run touches this file instead.
    println!("cargo::rerun-if-changed=build.rs\ncargo::rerun-if-changed=../docs");
    let output = PathBuf::from(std::env::var("OUT_DIR")?).join("pages.rs");
    Ok(std::fs::write(output, items_under(&root, "page")?)?)
}
