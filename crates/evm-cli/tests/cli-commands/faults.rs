//! What goes wrong around a command: full disks, signals and closed pipes.

use std::fs::{self, File};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::Duration;

use signal_hook::consts::{SIGHUP, SIGINT, SIGKILL, SIGTERM};

use crate::support::{Folder, Outcome};

/// Two squares apart in a million cells, and an earlier file under each of `outputs`.
fn with_earlier(outputs: &[&str]) -> Folder {
    let folder = Folder::new();
    folder.write("in.csv", "0,0,1,1\n2,2,1000,1000\n");
    outputs.iter().for_each(|name| folder.write(name, "earlier"));
    folder
}

#[track_caller]
fn assert_untouched(folder: &Folder, outputs: &[&str]) {
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), outputs.len() + 1);
    outputs.iter().for_each(|name| assert_eq!(folder.read(name), b"earlier", "{name}"));
}

/// A command for each way to write a file, with the file's name.
const WRITERS: [(&str, &str); 10] = [
    ("convert in.csv", "out.evm"),
    ("convert in.csv", "out.nii.gz"),
    ("union in.csv in.csv -o", "out.tif"),
    ("dilate in.csv --by 1 -o", "out.gds"),
    ("section in.csv --axis 0 --at 0 -o", "out.csv"),
    ("components in.csv -o", "out.nrrd"),
    ("components in.csv --labels", "out.npy"),
    ("boundary in.csv -o", "out.json"),
    ("render in.csv --width 50 -o", "out.png"),
    ("convert @block.csv", "out.stl"),
];

#[test]
fn a_full_disk_is_an_error_that_names_the_file() {
    for (line, name) in WRITERS {
        let folder = with_earlier(&[]);
        symlink("/dev/full", folder.path(name)).unwrap();
        let message = folder.error(&format!("{line} {name}"));
        assert!(message.starts_with(&format!("error: {name}: No space left")), "{message}");
    }
}

#[test]
fn a_limit_on_file_size_leaves_the_earlier_file() {
    for (line, name) in WRITERS {
        let folder = with_earlier(&[name]);
        let message = folder.error_after("ulimit -f 0", &format!("{line} {name}"));
        assert!(message.starts_with(&format!("error: {name}: File too large")), "{message}");
        assert_untouched(&folder, &[name]);
    }
}

#[test]
fn two_outputs_appear_together_or_not_at_all() {
    for outputs @ [solid, labels] in [["a.evm", "b.npy"], ["a.npy", "b.nii.gz"]] {
        let folder = with_earlier(&outputs);
        let line = format!("components in.csv -o {solid} --labels {labels}");
        assert!(folder.error_after("ulimit -f 100", &line).contains(".npy: File too large"));
        assert_untouched(&folder, &outputs);
    }
    let folder = with_earlier(&["a.npy"]);
    assert!(folder.error("components in.csv --labels a.npy -o b.vox").contains("3D"));
    assert!(folder.error("components in.csv --labels a.npy -o ./a.npy").contains("the same file"));
    assert_untouched(&folder, &["a.npy"]);
}

#[test]
fn a_missing_folder_is_refused_before_any_reading() {
    let folder = Folder::new();
    for (line, name) in WRITERS.into_iter().chain([("video in.gif -o", "out.evm")]) {
        let message = folder.error(&format!("{line} gone/{name}"));
        assert_eq!(message, format!("error: gone/{name}: there is no folder gone\n"));
    }
    assert!(folder.error("convert in.csv gone.evm/").contains("there is no folder gone.evm/"));
    fs::create_dir(folder.path("taken.evm")).unwrap();
    assert!(folder.error("convert in.csv taken.evm").contains("taken.evm: Is a directory"));
}

/// A command that has written the first bytes of a raster of 2^33 cells.
fn in_mid_write(folder: &Folder, setup: &str) -> Child {
    // A signal that this process ignores would stay ignored in the child, unlike a caught one.
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        signal_hook::flag::register_conditional_default(signal, Arc::new(true.into())).unwrap();
    }
    folder.write("in.csv", "0,0,0,2048,2048,2048\n");
    let mut command = folder.command_after(setup, "convert in.csv out.npy.gz");
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let counters = format!("/proc/{}/io", child.id());
    let written = |text: String| text.split_once("wchar: ")?.1.lines().next()?.parse::<u64>().ok();
    // The warning of the raster's size comes first.
    while written(fs::read_to_string(&counters).unwrap()) < Some(1000) {
        assert_eq!(child.try_wait().unwrap(), None);
        std::thread::sleep(Duration::from_millis(5));
    }
    child
}

fn send(signal: i32, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[test]
fn a_signal_in_mid_write_leaves_the_earlier_file_and_no_other() {
    for (signal, name) in [(SIGINT, "SIGINT"), (SIGTERM, "SIGTERM"), (SIGHUP, "SIGHUP")] {
        let folder = with_earlier(&["out.npy.gz"]);
        let child = in_mid_write(&folder, "true");
        send(signal, &child);
        let outcome = child.wait_with_output().unwrap();
        assert_eq!(outcome.status.signal(), Some(signal));
        let message = format!("\nerror: writing out.npy.gz: interrupted by {name}\n");
        let told = String::from_utf8(outcome.stderr).unwrap();
        assert!(told.contains("8.6e9 cells") && told.ends_with(&message), "{told}");
        assert_untouched(&folder, &["out.npy.gz"]);
    }
}

#[test]
fn a_kill_in_mid_write_leaves_the_earlier_file_and_no_other() {
    let folder = with_earlier(&["out.npy.gz"]);
    let mut child = in_mid_write(&folder, "true");
    child.kill().unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(SIGKILL));
    assert_untouched(&folder, &["out.npy.gz"]);
}

#[test]
fn a_signal_that_the_parent_ignores_stays_ignored() {
    let folder = Folder::new();
    let mut child = in_mid_write(&folder, "trap '' HUP");
    send(SIGHUP, &child);
    send(SIGTERM, &child);
    assert_eq!(child.wait().unwrap().signal(), Some(SIGTERM));
}

const PRINTERS: [&str; 7] = [
    "info in.csv",
    "components in.csv --csv",
    "classify in.csv --json",
    "completions bash",
    "--help",
    "render --help",
    "--version",
];

fn closed_pipe() -> Stdio {
    std::io::pipe().unwrap().1.into()
}

#[test]
fn a_closed_standard_output_is_quiet() {
    let folder = with_earlier(&[]);
    let differ = ("compare @block.csv @notch.csv", 1);
    for (line, status) in PRINTERS.map(|line| (line, 0)).into_iter().chain([differ]) {
        let outcome = Outcome::of(folder.command(line).stdout(closed_pipe()));
        assert_eq!((outcome.status, &*outcome.stderr), (status, ""), "{line}");
    }
}

#[test]
fn a_full_standard_output_is_an_error() {
    let folder = with_earlier(&[]);
    for line in PRINTERS {
        let outcome = Outcome::of(folder.command(line).stdout(File::create("/dev/full").unwrap()));
        assert_eq!(outcome.status, 2, "{line}");
        assert!(outcome.stderr.starts_with("error: standard output: No space left"), "{line}");
    }
}

#[test]
fn a_closed_standard_error_changes_no_status() {
    let folder = with_earlier(&[]);
    for (line, status) in [
        ("info in.csv --invert", 0),
        ("info gone.csv", 2),
        ("info --no-such-flag", 2),
        ("convert in.csv out.npy --limit memory=1", 2),
    ] {
        assert_eq!(
            Outcome::of(folder.command(line).stderr(closed_pipe())).status,
            status,
            "{line}"
        );
    }
}

#[test]
fn an_output_may_be_an_input() {
    let folder = Folder::new();
    folder.ok("convert @block.csv solid.evm");
    assert_eq!(folder.run("subtract solid.evm @notch.csv -o solid.evm").stderr, "");
    assert_eq!(folder.json("info solid.evm")["content"], 448);

    folder.ok("convert solid.evm solid.npy");
    let earlier = folder.read("solid.npy");
    let line = "convert solid.npy:invert ./solid.npy";
    assert!(folder.error_after("ulimit -f 0", line).contains("File too large"));
    assert_eq!(folder.read("solid.npy"), earlier);
    assert!(folder.run(line).stderr.contains("the result has replaced this input"));
    assert_eq!(folder.json("info solid.npy")["content"], 64);
}

#[test]
fn links_and_permissions_outlast_a_write() {
    let folder = with_earlier(&["private.evm"]);
    fs::set_permissions(folder.path("private.evm"), fs::Permissions::from_mode(0o600)).unwrap();
    for (target, mode) in [("private.evm", 0o600), ("new.evm", 0o640)] {
        let link = format!("to-{target}");
        symlink(target, folder.path(&link)).unwrap();
        let line = format!("convert @block.csv {link}");
        assert_eq!(Outcome::of(&mut folder.command_after("umask 027", &line)).status, 0);
        assert!(folder.path(&link).is_symlink());
        assert_eq!(fs::metadata(folder.path(target)).unwrap().permissions().mode() & 0o777, mode);
        assert_eq!(folder.json(&format!("info {target}"))["content"], 512);
    }
}
