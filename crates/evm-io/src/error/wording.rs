//! The text of errors and warnings, for a terminal and for either kind of reader.

use std::fmt;

/// Messages are written with the flags of `ndevm`. These are the same options in Rust.
const OPTIONS: &[(&str, &str)] = &[
    ("--array NAME", "`Selection::array`"),
    ("--cell NAME", "`Selection::cell`"),
    ("--fit", "`WriteOptions::fit`"),
    ("--ignore-grid", "`AlignOptions::ignore_grid`"),
    ("--invert", "`Selection::invert`"),
    ("--label", "`Keep::Label`"),
    ("--layer L/D", "`Selection::layer`"),
    ("--offset", "`Selection::offset`"),
    ("--segment NAME", "`Selection::segment`"),
    ("--shape", "`Selection::shape`"),
    ("--slanted skip", "`Slanted::Skip`"),
    ("--slanted steps", "`Slanted::Steps`"),
    ("--step", "`Selection::step`"),
    ("--threshold", "`Keep::Threshold`"),
    ("--type", "`Selection::sample_type`"),
    ("--window", "`length`"),
    ("`ndevm render`", "`render::write`"),
    ("`ndevm section`", "`Evm::section_at`"),
];

/// A text that may name options, as the library and as the command spell them.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Advice {
    library: String,
    command: String,
}

impl Advice {
    pub(super) fn new(command: String) -> Self {
        let named =
            OPTIONS.iter().fold(command.clone(), |text, (flag, name)| text.replace(flag, name));
        let limit = named.split_once("--limit ").and_then(|(before, rest)| {
            let (name, after) = rest.split_once("=N")?;
            Some(format!("{before}`Limits::{}`{after}", name.replace('-', "_")))
        });
        Self { library: limit.unwrap_or(named), command }
    }

    pub(super) fn for_library(&self) -> &str {
        &self.library
    }

    /// The command's spelling for `{:#}`, and else the library's.
    pub(super) fn printable(&self, f: &fmt::Formatter<'_>) -> String {
        printable(if f.alternate() { &self.command } else { &self.library })
    }
}

impl fmt::Debug for Advice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.library.fmt(f)
    }
}

/// Escapes control characters, so that text from a file cannot steer a terminal.
pub(super) fn printable(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if character.is_control() {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}
