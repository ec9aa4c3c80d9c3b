//! Which crate may depend on what.

use crate::metadata::{Metadata, Package};

/// A member may use only those of earlier layers. Its tests may also use `evm-testkit`.
const LAYERS: [&[&str]; 8] = [
    &["evm-core"],
    &["evm-bool", "evm-testkit"],
    &["evm-measure", "evm-topo"],
    &["evm-labels"],
    &["evm-io"],
    &["ndevm"],
    &["evm-cli", "evm-fuzz"],
    &["evm-benches", "evm-examples", "xtask"],
];

/// The layers below this one only compute.
const FIRST_WITH_FILES: usize = 4;

/// These only convert and call: outside their tests they use [`FRONT`] alone.
pub const FACES: [&str; 1] = ["evm-cli"];
const FRONT: &str = "ndevm";

/// What someone who picks only these compiles, with all features and counting macros' own needs.
const LIGHT: [&str; 2] = ["evm-core", "evm-bool"];
const MOST_DIRECT: usize = 5;
const MOST_IN_ALL: usize = 24;

/// Crates that do our job. We are checked and timed against them, so we must not rest on them.
const PEERS: [&str; 7] = ["dot_vox", "gds21", "geo", "i_overlay", "nifti", "rstar", "x_overlay"];

fn layer(name: &str) -> Option<usize> {
    LAYERS.iter().position(|layer| layer.contains(&name))
}

pub fn only_computes(name: &str) -> bool {
    layer(name).is_some_and(|layer| layer < FIRST_WITH_FILES)
}

pub fn dependency_faults(metadata: &Metadata) -> Vec<String> {
    let mut faults = Vec::new();
    for member in metadata.members() {
        let mut found = edge_faults(metadata, member);
        let compiled = metadata.compiled_for(member);
        if member.is_released() {
            let peers = PEERS.iter().filter(|&peer| compiled.contains(peer));
            found.extend(peers.map(|peer| format!("depends on the peer {peer}")));
        }
        let direct = member.dependencies.iter().filter(|used| !used.usage.is_dev()).count();
        if LIGHT.contains(&&*member.name) && (direct > MOST_DIRECT || compiled.len() > MOST_IN_ALL)
        {
            found.push(format!("has too many dependencies: {direct}, {} in all", compiled.len()));
        }
        faults.extend(found.iter().map(|fault| format!("{} {fault}", member.name)));
    }
    faults
}

fn edge_faults(metadata: &Metadata, member: &Package) -> Vec<String> {
    let Some(own) = layer(&member.name) else { return vec!["has no layer".into()] };
    let faults = member.dependencies.iter().filter_map(|used| {
        let sibling = metadata.members().find(|sibling| sibling.name == used.name)?;
        let (name, is_dev) = (&sibling.name, used.usage.is_dev());
        let ships = member.is_released() && !is_dev;
        if layer(name)? >= own && !(is_dev && name == "evm-testkit") {
            Some(format!("may not use {name}"))
        } else if ships && FACES.contains(&&*member.name) && name != FRONT {
            Some(format!("may use {name} only through {FRONT}"))
        } else if ships && !sibling.is_released() {
            Some(format!("may use {name} only in tests"))
        } else if ships && used.req != format!("={}", sibling.version) {
            Some(format!("must ask for the exact version of {name}"))
        } else {
            None
        }
    });
    faults.collect()
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    /// The faults of a workspace with these dependencies: user, used, requirement and kind.
    fn faults(edges: &[(&str, &str, &str, Option<&str>)]) -> Vec<String> {
        let mut names: Vec<_> = edges.iter().flat_map(|edge| [edge.0, edge.1]).collect();
        names.sort_unstable();
        names.dedup();
        let from = |name| edges.iter().filter(move |edge| edge.0 == name);
        let package = |&name| {
            let used =
                from(name).map(|edge| json!({"name": edge.1, "req": edge.2, "kind": edge.3}));
            json!({
                "id": name, "name": name, "version": "0.1.0", "features": {}, "manifest_path": "",
                "metadata": {"release": {"release": name != "evm-testkit"}},
                "dependencies": used.collect::<Value>(),
            })
        };
        let node = |&name| {
            let used =
                from(name).map(|edge| json!({"pkg": edge.1, "dep_kinds": [{"kind": edge.3}]}));
            json!({"id": name, "deps": used.collect::<Value>()})
        };
        let members: Vec<_> = names.iter().filter(|name| name.contains("evm")).collect();
        let metadata = json!({
            "packages": names.iter().map(package).collect::<Value>(),
            "workspace_members": members,
            "resolve": {"nodes": names.iter().map(node).collect::<Value>()},
        });
        dependency_faults(&serde_json::from_value(metadata).unwrap())
    }

    #[test]
    fn only_edges_that_lead_down_pass() {
        let edge = |user, used, kind| faults(&[(user, used, "=0.1.0", kind)]);
        assert!(edge("evm-topo", "evm-core", None).is_empty());
        assert!(edge("evm-core", "evm-testkit", Some("dev")).is_empty());
        assert_eq!(edge("evm-core", "evm-bool", None), ["evm-core may not use evm-bool"]);
        assert_eq!(edge("evm-topo", "evm-measure", None), ["evm-topo may not use evm-measure"]);
        assert_eq!(edge("evm-bool", "evm-io", Some("dev")), ["evm-bool may not use evm-io"]);
        assert_eq!(
            edge("evm-io", "evm-testkit", None),
            ["evm-io may use evm-testkit only in tests"]
        );
        assert_eq!(edge("evm-new", "evm-core", None), ["evm-new has no layer"]);
    }

    #[test]
    fn the_command_reaches_the_libraries_through_ndevm() {
        let edge = |user, used, kind| faults(&[(user, used, "=0.1.0", kind)]);
        assert!(edge("ndevm", "evm-io", None).is_empty());
        assert!(edge("evm-cli", "ndevm", None).is_empty());
        assert!(edge("evm-cli", "evm-io", Some("dev")).is_empty());
        assert_eq!(edge("evm-cli", "evm-io", None), ["evm-cli may use evm-io only through ndevm"]);
        assert_eq!(edge("evm-io", "ndevm", None), ["evm-io may not use ndevm"]);
    }

    #[test]
    fn a_loose_version_of_a_sibling_is_refused() {
        let found = faults(&[("evm-io", "evm-core", "^0.1.0", None)]);
        assert_eq!(found, ["evm-io must ask for the exact version of evm-core"]);
    }

    #[test]
    fn a_peer_is_refused_at_any_depth_except_in_tests() {
        let through = |kind| faults(&[("evm-io", "a", "1", kind), ("a", "geo", "1", None)]);
        assert_eq!(through(None), ["evm-io depends on the peer geo"]);
        assert!(through(Some("dev")).is_empty());
    }

    #[test]
    fn the_light_crates_stay_light() {
        let edges = ["a", "b", "c", "d", "e", "f"].map(|used| ("evm-core", used, "1", None));
        assert!(faults(&edges[..5]).is_empty());
        assert_eq!(faults(&edges), ["evm-core has too many dependencies: 6, 6 in all"]);
    }
}
