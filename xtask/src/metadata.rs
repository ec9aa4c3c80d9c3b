//! What `cargo metadata` says about the workspace and all that it depends on.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Deserialize;
use serde_json::Value;

use crate::workspace::{cargo, output_of};

#[derive(Debug, Deserialize)]
pub struct Metadata {
    packages: Vec<Package>,
    workspace_members: Vec<String>,
    resolve: Resolve,
}

#[derive(Debug, Deserialize)]
pub struct Package {
    id: String,
    pub name: String,
    pub version: String,
    pub dependencies: Vec<Dependency>,
    pub features: BTreeMap<String, Vec<String>>,
    manifest_path: PathBuf,
    publish: Option<Vec<String>>,
    metadata: Value,
}

#[derive(Debug, Deserialize)]
pub struct Dependency {
    pub name: String,
    pub req: String,
    #[serde(flatten)]
    pub usage: Usage,
}

#[derive(Debug, Deserialize)]
pub struct Usage {
    kind: Option<String>,
}

#[derive(Debug, Deserialize)]
struct Resolve {
    nodes: Vec<Node>,
}

#[derive(Debug, Deserialize)]
struct Node {
    id: String,
    deps: Vec<Edge>,
}

#[derive(Debug, Deserialize)]
struct Edge {
    pkg: String,
    dep_kinds: Vec<Usage>,
}

impl Usage {
    pub fn is_dev(&self) -> bool {
        self.kind.as_deref() == Some("dev")
    }
}

impl Package {
    pub fn folder(&self) -> &Path {
        self.manifest_path.parent().expect("a manifest is a file")
    }

    pub fn is_released(&self) -> bool {
        self.publish != Some(Vec::new()) && self.metadata["release"]["release"] != false
    }
}

impl Metadata {
    /// The workspace's, with every feature on.
    pub fn load() -> Result<Self> {
        let arguments = ["metadata", "--locked", "--all-features", "--format-version=1"];
        Ok(serde_json::from_str(&output_of(cargo().args(arguments))?)?)
    }

    pub fn members(&self) -> impl Iterator<Item = &Package> {
        self.packages.iter().filter(|package| self.workspace_members.contains(&package.id))
    }

    pub fn released(&self) -> impl Iterator<Item = &Package> {
        self.members().filter(|package| package.is_released())
    }

    /// The released crates that programs link to.
    pub fn libraries(&self) -> impl Iterator<Item = &Package> {
        self.released().filter(|package| package.folder().join("src/lib.rs").exists())
    }

    /// The names of all the crates that are compiled for a user of `package`.
    pub fn compiled_for(&self, package: &Package) -> BTreeSet<&str> {
        let (mut reached, mut pending) = (BTreeSet::new(), vec![&package.id]);
        while let Some(id) = pending.pop() {
            let edges =
                self.resolve.nodes.iter().filter(|node| node.id == *id).flat_map(|node| &node.deps);
            let needed = edges.filter(|edge| !edge.dep_kinds.iter().all(Usage::is_dev));
            pending.extend(needed.map(|edge| &edge.pkg).filter(|&id| reached.insert(id)));
        }
        let packages = self.packages.iter().filter(|package| reached.contains(&package.id));
        packages.map(|package| package.name.as_str()).collect()
    }
}
