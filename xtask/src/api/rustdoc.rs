//! Reads a crate's public declarations from its HTML documentation, since rustdoc writes JSON only
//! on nightly Rust.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result};

use crate::workspace::{files_under, read};

/// Traits that rustdoc lists and that stable programs cannot name.
const UNSTABLE: [&str; 3] = ["Freeze for ", "StructuralPartialEq for ", "UnsafeUnpin for "];

/// Every fact about the crate whose pages are in `folder`, each led by its item's path.
pub fn facts(folder: &Path) -> Result<BTreeSet<String>> {
    let mut facts = BTreeSet::new();
    for file in files_under(folder, "html")? {
        let page = read(&file)?;
        let path = file.strip_prefix(folder)?.with_extension("");
        let mut names: Vec<_> = path.iter().filter_map(|name| name.to_str()).collect();
        let stem = names.pop().unwrap_or_default();
        let found = match stem.split_once('.') {
            // A private module leaves pages that only redirect.
            _ if !page.contains("id=\"main-content\"") => continue,
            Some((_kind, name)) => {
                names.push(name);
                item_facts(&page).with_context(|| format!("{} declares nothing", file.display()))?
            }
            None if stem == "index" => module_facts(&page),
            None => continue,
        };
        let path = if names.is_empty() { "crate".into() } else { names.join("::") };
        facts.extend(found.iter().map(|fact| format!("[{path}] {fact}")));
    }
    Ok(facts)
}

fn module_facts(page: &str) -> Vec<String> {
    let entries = page.split("<code>pub use ").skip(1);
    let exports = entries.filter_map(|entry| Some(entry.split_once("</code>")?.0));
    exports.map(|path| format!("pub use {}", text(path))).chain(["pub mod".into()]).collect()
}

fn item_facts(page: &str) -> Option<Vec<String>> {
    let mut facts = declaration_facts(&text(between(page, "item-decl\">", "</pre>")?));
    // What follows from other crates' impls is theirs to promise.
    let own = page.split("<h2 id=\"").filter(|part| {
        !part.starts_with("blanket-implementations") && !part.starts_with("deref-methods")
    });
    for part in own {
        let mut block = String::new();
        for section in part.split("<section id=\"").skip(1) {
            let Some(header) = between(section, "class=\"code-header\">", "</h") else { continue };
            let (header, tag) = (text(header), section.split('>').next()?);
            if tag.starts_with("impl") {
                block = format!("{header}: ");
                let is_of_trait = header.contains(" for ");
                if is_of_trait && !UNSTABLE.iter().any(|name| header.contains(name)) {
                    facts.push(header);
                }
            } else if !tag.starts_with("variant") && !tag.contains("method trait-impl") {
                facts.push(format!("{block}{header}"));
            }
        }
    }
    Some(facts)
}

/// A type that may grow gives a fact for each member. Any other is one fact, since a new field or
/// variant would break its users. A trait's members come from their own sections.
fn declaration_facts(declaration: &str) -> Vec<String> {
    let Some((head, body)) = declaration.split_once(" {") else { return vec![declaration.into()] };
    let may_grow = head.contains("#[non_exhaustive]") || body.contains("/* private fields */");
    if head.contains("pub trait ") {
        return vec![head.into()];
    } else if !may_grow {
        return vec![declaration.into()];
    }
    let mut depth = 0;
    let members = body.strip_suffix('}').unwrap_or(body).split(|c| {
        depth += i32::from("{(<".contains(c)) - i32::from(depth > 0 && "})>".contains(c));
        c == ',' && depth == 0
    });
    let members = members.map(str::trim).filter(|member| !member.is_empty());
    let members = members.filter(|member| !member.starts_with("/*"));
    members.map(String::from).chain([format!("{head} {{ .. }}")]).collect()
}

fn between<'a>(html: &'a str, start: &str, end: &str) -> Option<&'a str> {
    Some(html.split_once(start)?.1.split_once(end)?.0)
}

/// `html` as one line of Rust, whichever way rustdoc wrapped or folded it.
fn text(html: &str) -> String {
    let mut plain = String::new();
    for piece in format!(">{html}").split('<') {
        let (tag, content) = piece.split_once('>').unwrap_or_default();
        if tag.starts_with("div") || tag == "/div" {
            plain.push(' ');
        }
        let is_widget = content.starts_with("Show ") || content == "ⓘ";
        plain.push_str(if is_widget { "" } else { content });
    }
    let spaced = plain.split_whitespace().collect::<Vec<_>>().join(" ");
    let entities = [("&lt;", "<"), ("&gt;", ">"), ("&#39;", "'"), ("&quot;", "\""), ("&amp;", "&")];
    let wrapping = [("( ", "("), (", )", ")"), (", }", " }")];
    let replacements = entities.iter().chain(&wrapping);
    let line = replacements.fold(spaced, |line, (from, to)| line.replace(from, to));
    line.trim_end_matches(',').into()
}

#[cfg(test)]
mod tests {
    use std::process::Command;

    use super::*;
    use crate::workspace::output_of;

    /// Runs the real rustdoc, so that a change in its HTML shows here.
    #[test]
    fn each_kind_of_promise_is_a_fact() -> Result<()> {
        let source = "
            pub mod shapes { pub enum Side { Low, High } }
            #[doc(no_inline)] pub use std::fmt;
            #[non_exhaustive] pub enum Fault { Odd { axis: u8, at: u8 }, Empty }
            pub struct Bar<T> { pub low: T, hidden: std::rc::Rc<u8> }
            impl<T: Copy> Bar<T> { pub fn get(&self) -> &T where T: Ord { &self.low } fn own() {} }
            pub trait Grow: Sized { fn grow(self); }
            impl Grow for u8 { fn grow(self) {} }
            #[doc(hidden)] pub fn internal() {}";
        let folder = tempfile::tempdir()?;
        std::fs::write(folder.path().join("tiny.rs"), source)?;
        output_of(
            Command::new("rustdoc").args(["--edition=2024", "tiny.rs"]).current_dir(&folder),
        )?;
        let facts = facts(&folder.path().join("doc/tiny"))?;
        for fact in [
            "[shapes] pub mod",
            "[crate] pub use std::fmt;",
            "[shapes::Side] pub enum Side { Low, High }",
            "[shapes::Side] impl Send for Side",
            "[Fault] #[non_exhaustive] pub enum Fault { .. }",
            "[Fault] Odd { axis: u8, at: u8 }",
            "[Bar] pub low: T",
            "[Bar] impl<T> !Send for Bar<T>",
            "[Bar] impl<T: Copy> Bar<T>: pub fn get(&self) -> &T where T: Ord",
            "[Grow] pub trait Grow: Sized",
            "[Grow] fn grow(self)",
            "[Grow] impl Grow for u8",
        ] {
            assert!(facts.contains(fact), "{fact} is not among {facts:#?}");
        }
        for word in ["hidden", "own(", "internal", "Freeze", "Borrow"] {
            assert!(!facts.iter().any(|fact| fact.contains(word)), "{word} is in {facts:#?}");
        }
        Ok(())
    }
}
