//! Which folder of a crate may use which.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use super::imports::{Sources, Use};

/// The folders in one folder of a crate.
pub struct Rooms {
    pub package: &'static str,
    /// Below `src/`, and ending in `/` unless it is `src/` itself.
    pub within: &'static str,
    /// Each may use only those before it.
    pub order: &'static [&'static str],
    /// These may use all of `order`, and no folder may use them.
    pub leaves: &'static [&'static str],
}

impl Rooms {
    pub fn faults(&self, sources: &Sources, uses: &BTreeSet<Use>) -> Vec<String> {
        let room = |file| entry(self.within, file)?.strip_suffix('/');
        let listed = BTreeSet::from_iter(self.order.iter().chain(self.leaves).copied());
        let found: BTreeSet<_> = sources.keys().filter_map(|file| room(file)).collect();
        let within = self.within;
        let mut faults = Vec::new();
        faults.extend(listed.difference(&found).map(|name| format!("{within}{name}/ is missing")));
        faults
            .extend(found.difference(&listed).map(|name| format!("{within}{name}/ has no place")));

        let place = |name| self.order.iter().position(|&room| room == name).unwrap_or(usize::MAX);
        for Use { user, used, path } in uses {
            if let (Some(from), Some(to)) = (room(user), room(used))
                && from != to
                && listed.is_superset(&[from, to].into())
                && place(to) >= place(from)
            {
                faults.push(format!("{user} may not use {to}/, where {path} is"));
            }
        }
        faults
    }
}

/// The file, or the folder with its `/`, that lies in the folder `within` on the way to `file`.
fn entry<'a>(within: &str, file: &'a str) -> Option<&'a str> {
    file.strip_prefix(within)?.split_inclusive('/').next()
}

/// For each two folders side by side that use each other, a shortest way there and back. It may
/// lead through other folders and through the files beside them.
pub fn circles(uses: &BTreeSet<Use>) -> Vec<String> {
    let mut graphs = BTreeMap::<&str, Graph>::new();
    for found in uses {
        let starts = found.user.match_indices('/').map(|(at, _)| at + 1);
        for within in [0].into_iter().chain(starts).map(|len| &found.user[..len]) {
            if let (Some(from), Some(to)) = (entry(within, &found.user), entry(within, &found.used))
            {
                graphs
                    .entry(within)
                    .or_default()
                    .entry(from)
                    .or_default()
                    .entry(to)
                    .or_insert(found);
            }
        }
    }
    let mut faults = Vec::new();
    for (within, graph) in &graphs {
        let folders = || graph.keys().filter(|name| name.ends_with('/'));
        for (a, b) in folders().flat_map(|a| folders().filter(move |&b| a < b).map(move |b| (a, b)))
        {
            if let (Some(there), Some(back)) = (way(graph, a, b), way(graph, b, a)) {
                faults.push(format!("{within}{a} and {within}{b} use each other:{there}{back}"));
            }
        }
    }
    faults
}

/// What each entry of a folder uses among the others, with one use to show for it.
type Graph<'a> = BTreeMap<&'a str, BTreeMap<&'a str, &'a Use>>;

/// A line for each step.
fn way(graph: &Graph, from: &str, to: &str) -> Option<String> {
    let (mut seen, mut queue) = (BTreeSet::from([from]), VecDeque::from([(from, String::new())]));
    while let Some((at, steps)) = queue.pop_front() {
        if at == to {
            return Some(steps);
        }
        for (&next, Use { user, used, path }) in graph.get(at).into_iter().flatten() {
            if seen.insert(next) {
                queue.push_back((next, format!("{steps}\n    {user} uses {path} of {used}")));
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn uses(pairs: &[(&str, &str)]) -> BTreeSet<Use> {
        let of = |&(user, used): &(&str, &str)| Use {
            user: user.into(),
            used: used.into(),
            path: "X".into(),
        };
        pairs.iter().map(of).collect()
    }

    fn faults(folders: &[&str], pairs: &[(&str, &str)]) -> Vec<String> {
        let rooms =
            Rooms { package: "", within: "in/", order: &["low", "high"], leaves: &["a", "b"] };
        let files = folders.iter().map(|name| (format!("in/{name}/mod.rs"), String::new()));
        rooms.faults(&files.collect(), &uses(pairs))
    }

    #[test]
    fn a_room_uses_only_those_before_it_and_never_a_leaf() {
        let edge = |user, used| faults(&["low", "high", "a", "b"], &[(user, used)]);
        assert!(edge("in/high/x.rs", "in/low/deep/y.rs").is_empty());
        assert!(edge("in/low/x.rs", "in/low/y.rs").is_empty());
        assert!(edge("in/a/x.rs", "in/high/y.rs").is_empty());
        assert!(edge("in/low/x.rs", "error.rs").is_empty());
        assert_eq!(
            edge("in/low/x.rs", "in/high/y.rs"),
            ["in/low/x.rs may not use high/, where X is"]
        );
        assert_eq!(edge("in/high/x.rs", "in/a/y.rs").len(), 1);
        assert_eq!(edge("in/b/x.rs", "in/a/y.rs").len(), 1);
    }

    #[test]
    fn the_folders_must_be_the_listed_ones() {
        let found = faults(&["low", "tall", "a", "b"], &[]);
        assert_eq!(found, ["in/high/ is missing", "in/tall/ has no place"]);
    }

    #[test]
    fn a_circle_is_found_at_any_depth_and_through_files() {
        let direct = circles(&uses(&[("f/a/x.rs", "f/b/deep/y.rs"), ("f/b/z.rs", "f/a/w.rs")]));
        let expected = "f/a/ and f/b/ use each other:\n    f/a/x.rs uses X of f/b/deep/y.rs\n    \
                        f/b/z.rs uses X of f/a/w.rs";
        assert_eq!(direct, [expected]);
        let round = [("a/x.rs", "b/x.rs"), ("b/x.rs", "loose.rs"), ("loose.rs", "a/y.rs")];
        assert_eq!(circles(&uses(&round)).len(), 1);
        assert!(circles(&uses(&round[..2])).is_empty());
    }

    #[test]
    fn a_folder_and_the_files_beside_it_may_use_each_other() {
        assert!(circles(&uses(&[("a/x.rs", "loose.rs"), ("loose.rs", "a/x.rs")])).is_empty());
    }
}
