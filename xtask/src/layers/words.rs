//! Modules that a crate's source may not name.

use proc_macro2::{TokenStream, TokenTree};

/// The modules of `std` that reach outside the process.
const OUTSIDE: [&str; 4] = ["fs", "net", "os", "process"];

/// One of [`OUTSIDE`] that `source` names, as `std::fs` or within `std::{…}`.
pub fn outside_module(source: &str) -> Option<&'static str> {
    let code: String = source.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    code.split("std::").skip(1).find_map(|path| {
        let is_group = path.starts_with('{');
        let words = path.split(';').next()?.split(|c: char| !c.is_alphanumeric() && c != '_');
        let mut modules = words.take(if is_group { usize::MAX } else { 1 });
        modules.find_map(|word| OUTSIDE.into_iter().find(|&module| module == word))
    })
}

/// Whether the code, apart from its comments and strings, has the word `internal`.
pub fn names_internal(code: TokenStream) -> bool {
    code.into_iter().any(|token| match token {
        TokenTree::Ident(word) => word == "internal",
        TokenTree::Group(group) => names_internal(group.stream()),
        _ => false,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn internal_is_noticed_only_as_code() {
        let names = |source: &str| names_internal(source.parse().unwrap());
        assert!(names("use ndevm::{evm_core::{internal as inner}, Solid};"));
        assert!(!names("/// internal\nfn internals() { fail(\"an internal error\") }"));
    }

    #[test]
    fn files_are_noticed_however_they_are_imported() {
        assert_eq!(outside_module("let text = std::fs::read(path);"), Some("fs"));
        assert_eq!(
            outside_module("use std::{\n    fmt,\n    process::Command,\n};"),
            Some("process")
        );
        assert_eq!(outside_module("// std::fs\nstd::mem::swap(net, os);"), None);
    }
}
