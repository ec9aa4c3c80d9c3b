//! Which file of a crate uses what another defines, however the name reaches it.
//!
//! This follows paths, so it does not see a method that another file adds to a type. It leaves out
//! `#[cfg(test)]` items.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Context, Result};
use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Item, UseTree, Visibility};

/// The text of each of a crate's files, by its path below `src/`.
pub type Sources = BTreeMap<String, String>;

type Path = Vec<String>;

/// The file `user` names by `path` something that the file `used` defines.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Use {
    pub user: String,
    pub used: String,
    pub path: String,
}

/// Every use between two files of the crate whose root is the file `root`.
pub fn uses(sources: &Sources, root: &str) -> Result<BTreeSet<Use>> {
    let mut reader = Reader { sources, tree: Tree::default(), at: Path::new(), files: Vec::new() };
    reader.files.push((Path::new(), root.into()));
    while let Some((module, file)) = reader.files.pop() {
        let text = sources.get(&file).with_context(|| format!("there is no {file}"))?;
        let syntax = syn::parse_file(text).with_context(|| format!("cannot parse {file}"))?;
        reader.tree.0.entry(module.clone()).or_default().file = file;
        reader.at = module;
        reader.visit_file(&syntax);
    }
    Ok(reader.tree.uses())
}

#[derive(Default)]
struct Tree(BTreeMap<Path, Module>);

#[derive(Default)]
struct Module {
    file: String,
    /// Each item's name, and whether it is seen from outside.
    items: BTreeMap<String, bool>,
    imports: Vec<Import>,
    /// The paths in its code.
    mentions: BTreeSet<Path>,
}

struct Import {
    /// `None` for a glob.
    name: Option<String>,
    path: Path,
    is_public: bool,
}

/// What a path leads to: a module, or an item of one.
#[derive(Clone, Copy)]
struct Target<'a> {
    module: &'a Path,
    is_item: bool,
}

/// The look-ups under way, which imports that lead to each other would repeat for ever.
type Pending<'a> = Vec<(&'a Path, &'a str)>;

impl Tree {
    fn uses(&self) -> BTreeSet<Use> {
        let mut uses = BTreeSet::new();
        for (at, module) in &self.0 {
            let mut record = |path: &Path, counts: &dyn Fn(&Target) -> bool| {
                for target in self.resolve(at, path, &mut Pending::new()).into_iter().filter(counts)
                {
                    let (user, used) = (module.file.clone(), self.0[target.module].file.clone());
                    uses.extend((user != used).then(|| Use { user, used, path: path.join("::") }));
                }
            };
            // A module counts only by the items that are named through it.
            for path in &module.mentions {
                record(path, &|target| target.is_item);
            }
            // To pass on what its own submodules define is not to use it.
            for Import { path, is_public, name } in &module.imports {
                record(path, &|target| {
                    let passes_on = *is_public && target.module.starts_with(at);
                    !passes_on && (target.is_item || (*is_public && name.is_none()))
                });
            }
        }
        uses
    }

    fn module(&self, path: &[String]) -> Option<Target<'_>> {
        self.0.get_key_value(path).map(|(module, _)| Target { module, is_item: false })
    }

    /// There may be several, as when a module and a function have one name.
    fn resolve<'a>(
        &'a self,
        from: &Path,
        path: &'a Path,
        pending: &mut Pending<'a>,
    ) -> Vec<Target<'a>> {
        let mut targets = Vec::from_iter(self.module(from));
        for name in path {
            // What follows an item is a part of it.
            if targets.iter().all(|target| target.is_item) {
                break;
            }
            let modules = targets.into_iter().filter(|target| !target.is_item);
            let next = |here @ Target { module, .. }| match name.as_str() {
                "crate" => Vec::from_iter(self.module(&[])),
                "super" => Vec::from_iter(module.split_last().and_then(|(_, up)| self.module(up))),
                "self" => vec![here],
                name => self.look_up(module, name, true, pending),
            };
            targets = modules.flat_map(next).collect();
        }
        targets
    }

    /// Only a glob must mind what is private: a path that compiles names what it may.
    fn look_up<'a>(
        &'a self,
        at: &'a Path,
        name: &'a str,
        sees_private: bool,
        pending: &mut Pending<'a>,
    ) -> Vec<Target<'a>> {
        let (module, mut found) = (&self.0[at], Vec::new());
        if let Some(&is_public) = module.items.get(name)
            && (is_public || sees_private)
        {
            let child = self.module(&[at, &[name.into()][..]].concat());
            found.push(child.unwrap_or(Target { module: at, is_item: true }));
        }
        if pending.contains(&(at, name)) {
            return found;
        }
        pending.push((at, name));
        let imports = module.imports.iter().filter(|import| import.is_public || sees_private);
        for import in imports.clone().filter(|import| import.name.as_deref() == Some(name)) {
            found.extend(self.resolve(at, &import.path, pending));
        }
        let is_named = imports.clone().any(|import| import.name.as_deref() == Some(name));
        if found.is_empty() && !is_named {
            // A glob's own path is not looked for in globs, which would try every order of them.
            let globs = imports.filter(|import| import.name.is_none() && import.path[0] != name);
            for glob in globs {
                for Target { module, is_item } in self.resolve(at, &glob.path, pending) {
                    if !is_item {
                        found.extend(self.look_up(module, name, at.starts_with(module), pending));
                    }
                }
            }
        }
        pending.pop();
        found
    }
}

/// Fills a [`Tree`] from syntax. What a function declares counts as its module's.
struct Reader<'a> {
    sources: &'a Sources,
    tree: Tree,
    at: Path,
    /// The modules whose files are still to be read.
    files: Vec<(Path, String)>,
}

impl Reader<'_> {
    fn here(&mut self) -> &mut Module {
        self.tree.0.entry(self.at.clone()).or_default()
    }

    fn import(&mut self, mut path: Path, tree: &UseTree, is_public: bool) {
        let name = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.import(path, &step.tree, is_public);
            }
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|tree| self.import(path.clone(), tree, is_public));
            }
            UseTree::Name(leaf) => {
                path.extend((leaf.ident != "self").then(|| leaf.ident.to_string()));
                path.last().cloned()
            }
            UseTree::Rename(leaf) => {
                path.push(leaf.ident.to_string());
                Some(leaf.rename.to_string())
            }
            UseTree::Glob(_) => None,
        };
        self.here().imports.push(Import { name, path, is_public });
    }

    /// Records the paths among a macro's tokens, which have no syntax yet.
    fn scan(&mut self, tokens: TokenStream) {
        let (mut path, mut before) = (Path::new(), String::new());
        for token in tokens {
            match &token {
                TokenTree::Punct(mark) if mark.as_char() == ':' => before.push(':'),
                TokenTree::Ident(name) if before.ends_with("::") && !path.is_empty() => {
                    path.push(name.to_string());
                    before.clear();
                }
                _ => {
                    self.here().mentions.insert(std::mem::take(&mut path));
                    match &token {
                        TokenTree::Ident(name) if before != "." => path.push(name.to_string()),
                        TokenTree::Group(group) => self.scan(group.stream()),
                        _ => {}
                    }
                    before = if let TokenTree::Punct(mark) = token {
                        mark.to_string()
                    } else {
                        String::new()
                    };
                }
            }
        }
        self.here().mentions.insert(path);
    }
}

fn is_for_tests(attributes: &[syn::Attribute]) -> bool {
    let lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    let mut conditions =
        lists.filter(|list| list.path.is_ident("cfg")).map(|list| list.tokens.to_string());
    conditions.any(|text| text == "test" || text.replace(' ', "").starts_with("all(test,"))
}

impl Visit<'_> for Reader<'_> {
    fn visit_item(&mut self, item: &Item) {
        let is_public = |visibility: &Visibility| !matches!(visibility, Visibility::Inherited);
        let (attributes, declared) = match item {
            Item::Const(it) => (&it.attrs, Some((&it.ident, is_public(&it.vis)))),
            Item::Enum(it) => (&it.attrs, Some((&it.ident, is_public(&it.vis)))),
            Item::Fn(it) => (&it.attrs, Some((&it.sig.ident, is_public(&it.vis)))),
            Item::Mod(it) => (&it.attrs, Some((&it.ident, is_public(&it.vis)))),
            Item::Static(it) => (&it.attrs, Some((&it.ident, is_public(&it.vis)))),
            Item::Struct(it) => (&it.attrs, Some((&it.ident, is_public(&it.vis)))),
            Item::Trait(it) => (&it.attrs, Some((&it.ident, is_public(&it.vis)))),
            Item::Type(it) => (&it.attrs, Some((&it.ident, is_public(&it.vis)))),
            Item::Macro(it) => (&it.attrs, it.ident.as_ref().map(|name| (name, true))),
            Item::Impl(it) => (&it.attrs, None),
            Item::Use(it) => (&it.attrs, None),
            _ => return visit::visit_item(self, item),
        };
        if is_for_tests(attributes) {
            return;
        }
        if let Some((name, is_public)) = declared {
            *self.here().items.entry(name.to_string()).or_default() |= is_public;
            if attributes.iter().any(|attribute| attribute.path().is_ident("macro_export")) {
                let name = name.to_string();
                let path = [&self.at[..], std::slice::from_ref(&name)].concat();
                let root = self.tree.0.entry(Path::new()).or_default();
                root.imports.push(Import { name: Some(name), path, is_public });
            }
        }
        match item {
            Item::Use(it) => self.import(Path::new(), &it.tree, is_public(&it.vis)),
            _ => visit::visit_item(self, item),
        }
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        let file = self.here().file.clone();
        self.at.push(item.ident.to_string());
        if item.content.is_some() {
            self.here().file = file;
            visit::visit_item_mod(self, item);
        } else {
            let [flat, nested] = [".rs", "/mod.rs"].map(|end| self.at.join("/") + end);
            let file = if self.sources.contains_key(&nested) { nested } else { flat };
            self.files.push((self.at.clone(), file));
        }
        self.at.pop();
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.here()
            .mentions
            .insert(path.segments.iter().map(|step| step.ident.to_string()).collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.scan(call.tokens.clone());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The files that `user/mod.rs` uses if it holds `code`.
    fn used_by(code: &str) -> Vec<String> {
        let files = [
            ("lib.rs", "mod inner; mod user; pub use inner::{Key as Shown, read::read};"),
            ("inner/mod.rs", "mod keys; pub mod read; pub use keys::*; pub use read::*;"),
            ("inner/keys/mod.rs", "mod key; pub use key::Key; pub use crate::__each as each;"),
            (
                "inner/keys/key.rs",
                "pub enum Key { A } #[macro_export] macro_rules! __each {()=>{}}",
            ),
            ("inner/read.rs", "pub fn read() {} pub mod deep { pub fn dig() {} } struct Key;"),
            ("user/mod.rs", code),
        ];
        let sources = files.iter().map(|&(file, text)| (file.into(), text.into())).collect();
        let uses = uses(&sources, "lib.rs").unwrap().into_iter();
        let used = uses.filter(|found| found.user == "user/mod.rs").map(|found| found.used);
        Vec::from_iter(BTreeSet::from_iter(used))
    }

    #[test]
    fn a_name_leads_to_the_file_that_defines_it() {
        for code in [
            "use crate::Shown;",
            "use super::inner::Key as Mine;",
            "use crate::{inner::{self as there}}; fn f(_: Vec<there::Key>) {}",
            "use crate::inner::{self}; const A: u8 = inner::Key::A as u8;",
            "use crate::inner::*; fn f(_: Key) {}",
            "use crate::inner::Key::*;",
            "fn f() { use crate::inner::each; }",
            "fn f() { crate::inner::each!(); }",
            "fn f() { assert!(g(S { field: crate::Shown::A })); }",
            "macro_rules! m { () => { $crate::inner::Key::A } }",
            "mod nested { fn f(_: super::super::Shown) {} }",
        ] {
            assert_eq!(used_by(code), ["inner/keys/key.rs"], "{code}");
        }
        for code in ["use crate::read;", "fn f() { crate::inner::deep::dig() }"] {
            assert_eq!(used_by(code), ["inner/read.rs"], "{code}");
        }
    }

    #[test]
    fn tests_comments_methods_and_other_crates_are_no_use() {
        for code in [
            "#[cfg(test)] mod tests { use crate::Shown; }",
            "/// [`crate::Shown`]\nfn f() { g(\"crate::Shown\") }",
            "use crate::*; fn f() { file.read(); assert!(file.read()); }",
            "use crate::*; use std::fs::read; fn f() { read(); other::Shown::A; }",
        ] {
            assert_eq!(used_by(code), [""; 0], "{code}");
        }
    }

    #[test]
    fn a_module_without_a_file_is_an_error() {
        let sources = Sources::from([("lib.rs".into(), "mod lost;".into())]);
        assert_eq!(uses(&sources, "lib.rs").unwrap_err().to_string(), "there is no lost.rs");
    }
}
