//! How much memory the system leaves, as Linux tells it. Without its files, nothing is known.

use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

/// Small jobs run even where the system claims to have nothing left.
const LEAST: u64 = 16 << 20;

/// The address space of the program, its libraries and its first stacks.
const PROGRAM: u64 = 64 << 20;

/// The files of a control group's limit and use, and the keys of its cache in `memory.stat`.
struct Controller {
    mount: &'static str,
    limit: &'static str,
    usage: &'static str,
    cache: [&'static str; 2],
}

const VERSION_1: Controller = Controller {
    mount: "sys/fs/cgroup/memory",
    limit: "memory.limit_in_bytes",
    usage: "memory.usage_in_bytes",
    cache: ["total_active_file", "total_inactive_file"],
};

const VERSION_2: Controller = Controller {
    mount: "sys/fs/cgroup",
    limit: "memory.max",
    usage: "memory.current",
    cache: ["active_file", "inactive_file"],
};

/// The least of what the machine, the control groups and the resource limits leave, in bytes.
pub fn memory() -> Option<u64> {
    memory_under(Path::new("/"))
}

fn memory_under(root: &Path) -> Option<u64> {
    let machine = kibibytes(&root.join("proc/meminfo"), &["MemAvailable:"]);
    // Past these the kernel kills, so a tenth is kept for what the allocator cannot see.
    let physical = machine.into_iter().chain(control_groups(root)).map(|left| left - left / 10);
    let caps = ["Max address space", "Max data size"].map(|name| resource_limit(root, name));
    let caps = caps.into_iter().flatten().map(|cap| cap.saturating_sub(PROGRAM));
    physical.chain(caps).min().map(|left| left.max(LEAST))
}

/// The cap of `ulimit -v`, in bytes.
pub fn address_space() -> Option<u64> {
    resource_limit(Path::new("/"), "Max address space")
}

/// The bytes of heap and stack that this process has in memory. It allocates nothing.
pub fn resident() -> Option<u64> {
    kibibytes(Path::new("/proc/self/status"), &["RssAnon:"])
}

/// The bytes that the machine can still give to any process. It allocates nothing.
pub fn free_with_swap() -> Option<u64> {
    kibibytes(Path::new("/proc/meminfo"), &["MemAvailable:", "SwapFree:"])
}

fn resource_limit(root: &Path, name: &str) -> Option<u64> {
    number_after(&fs::read_to_string(root.join("proc/self/limits")).ok()?, name)
}

/// What is left in the fullest of this process's control groups and those above them.
fn control_groups(root: &Path) -> Option<u64> {
    let left = |line: &str| {
        let (controller, group) = match line.split_once(':')?.1.split_once(":/")? {
            ("", group) => (VERSION_2, group),
            (names, group) if names.split(',').any(|name| name == "memory") => (VERSION_1, group),
            _ => return None,
        };
        let folders = Path::new(group).ancestors().map(|at| root.join(controller.mount).join(at));
        folders.filter_map(|folder| controller.left_in(&folder)).min()
    };
    fs::read_to_string(root.join("proc/self/cgroup")).ok()?.lines().filter_map(left).min()
}

impl Controller {
    fn left_in(&self, folder: &Path) -> Option<u64> {
        let text = |name| fs::read_to_string(folder.join(name)).unwrap_or_default();
        // For no limit, version 2 says `max` and version 1 gives a huge number.
        let limit = number_after(&text(self.limit), "").filter(|&limit| limit < 1 << 62)?;
        let (usage, stat) = (number_after(&text(self.usage), "").unwrap_or(0), text("memory.stat"));
        let cache: u64 = self.cache.iter().filter_map(|key| number_after(&stat, key)).sum();
        Some(limit.saturating_sub(usage.saturating_sub(cache)))
    }
}

/// The sum, in bytes, of some lines near the start of a file that counts in KiB.
fn kibibytes(path: &Path, keys: &[&str]) -> Option<u64> {
    let mut buffer = [0; 4096];
    let length = File::open(path).ok()?.read(&mut buffer).ok()?;
    let text = str::from_utf8(buffer.get(..length)?).ok()?;
    keys.iter().map(|key| number_after(text, key)?.checked_mul(1024)).sum()
}

fn number_after(text: &str, key: &str) -> Option<u64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    const GIB: u64 = 1 << 30;

    #[test]
    fn the_tightest_bound_decides() {
        let root = tempfile::tempdir().unwrap();
        let after = |files: &[(&str, &dyn std::fmt::Display)]| {
            for (name, text) in files {
                let path = root.path().join(name);
                fs::create_dir_all(path.parent().unwrap()).unwrap();
                fs::write(path, format!("{text}\n")).unwrap();
            }
            memory_under(root.path())
        };
        assert_eq!(after(&[]), None);
        let machine = "MemTotal: 99999999 kB\nMemAvailable:   41943040 kB";
        assert_eq!(after(&[("proc/meminfo", &machine)]), Some(36 * GIB));

        let cache = format!("anon 1\ninactive_file {GIB}\nactive_file {}", 2 * GIB);
        let version_2 = after(&[
            ("proc/self/cgroup", &"5:cpu:/\n4:blkio,memory:/docker/f00\n0::/jobs/one"),
            ("sys/fs/cgroup/jobs/one/memory.max", &"max"),
            ("sys/fs/cgroup/jobs/memory.max", &(24 * GIB)),
            ("sys/fs/cgroup/jobs/memory.current", &(7 * GIB)),
            ("sys/fs/cgroup/jobs/memory.stat", &cache),
        ]);
        assert_eq!(version_2, Some(18 * GIB));

        // A container sees its own group at the top, under the host's name for it.
        let version_1 = after(&[
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", &(11 * GIB)),
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", &(2 * GIB)),
            ("sys/fs/cgroup/memory/memory.stat", &format!("total_inactive_file {GIB}")),
        ]);
        assert_eq!(version_1, Some(9 * GIB));

        let caps = "Max data size  unlimited  unlimited  bytes\nMax address space  1073741824  unlimited  bytes";
        assert_eq!(after(&[("proc/self/limits", &caps)]), Some(GIB - PROGRAM));
        assert_eq!(after(&[("sys/fs/cgroup/jobs/one/memory.max", &4096)]), Some(LEAST));
    }
}
