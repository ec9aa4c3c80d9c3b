//! What scripts depend on, held against `interface.txt`: commands, flags, formats and JSON keys.

use std::collections::BTreeSet;
use std::fs;

use ndevm::Format;
use serde_json::Value;

use crate::support::Folder;

const LISTING: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli-commands/interface.txt");

type Lines = BTreeSet<String>;

#[test]
fn nothing_goes_or_changes_and_additions_are_recorded() {
    let folder = Folder::new();
    let found: Lines =
        [flags(&folder), names(&folder), keys(&folder)].into_iter().flatten().collect();
    let recorded: Lines = fs::read_to_string(LISTING).unwrap().lines().map(str::to_owned).collect();
    let gone: Vec<_> = recorded.difference(&found).collect();
    assert!(gone.is_empty(), "scripts depend on what has gone or changed: {gone:#?}");
    let new: Vec<_> = found.difference(&recorded).collect();
    if std::env::var_os("RECORD_INTERFACE").is_some() {
        fs::write(LISTING, found.iter().map(|line| format!("{line}\n")).collect::<String>())
            .unwrap();
    } else {
        let how = "RECORD_INTERFACE=1 cargo test -p evm-cli interface";
        assert!(new.is_empty(), "these are new: {new:#?}\nTo keep them for good, run `{how}`");
    }
}

/// Each argument and flag of each command, with its default, its values and its aliases.
fn flags(folder: &Folder) -> Lines {
    let mut lines = Lines::new();
    for command in folder.commands() {
        let help = folder.ok(&format!("{command} -h"));
        let usage = help.lines().find_map(|line| line.strip_prefix("Usage: ndevm ")).unwrap();
        lines.insert(format!("usage {usage}"));
        let mut argument = "";
        for line in help.lines().map(str::trim) {
            if line.starts_with(['-', '<', '[']) {
                argument = line.split("  ").next().unwrap();
                lines.insert(format!("flag {command} {argument}"));
            }
            let notes =
                line.split(" [").filter_map(|note| note.split_once(']')?.0.split_once(": "));
            for (kind, values) in notes {
                // A list may grow, so each of its entries has a line.
                let values =
                    if kind == "default" { vec![values] } else { values.split(", ").collect() };
                let note = |value| format!("flag {command} {argument} {kind}: {value}");
                // The limits are the same for all commands, and `names` has them.
                lines.extend(values.into_iter().filter(|_| kind != "names").map(note));
            }
        }
    }
    lines
}

/// The selectors, the limits and the extensions.
fn names(folder: &Folder) -> Lines {
    let mut lines = Lines::new();
    for (kind, line) in [("selector", "info @block.csv:?"), ("limit", "info a --limit ?=1")] {
        let message = folder.error(line);
        let known = message.lines().next().unwrap().rsplit_once(" are ").unwrap().1;
        lines.extend(known.split(", ").map(|name| format!("{kind} {name}")));
    }
    for format in Format::all() {
        for (way, can) in [("read", format.can_read()), ("write", format.can_write())] {
            lines.extend(format.extensions().filter(|_| can).map(|end| format!("{way} .{end}")));
        }
    }
    lines
}

const SEGMENTS: &str = "NRRD0004\ntype: uchar\ndimension: 4\nsizes: 2 2 1 1\nencoding: ascii
kinds: list domain domain domain
Segment0_ID:=a\nSegment0_Name:=a\nSegment0_Layer:=0\nSegment0_LabelValue:=1
Segment1_ID:=b\nSegment1_Name:=b\nSegment1_Layer:=1\nSegment1_LabelValue:=1\n\n1 1 2 0\n";

const SERIES: &str = "NRRD0004\ntype: uchar\ndimension: 2\nsizes: 2 1\nencoding: ascii
spacings: 2 3\nunits: \"mm\" \"s\"\n\n1 0\n";

/// Runs that between them give every key, in each of its types.
const RUNS: &[&str] = &[
    "info @ball.nii.gz",
    "info @ball.nii.gz --label 9",
    "info real.csv",
    "info series.nrrd",
    "info segments.seg.nrrd --each-label",
    "info @nifti/ramp-scaled.nii.gz --each-label",
    "info half.raw:shape=1,type=f32 --each-label",
    "convert @ball.nii.gz out.evm",
    "union @ball.nii.gz @block.csv",
    "intersect @ball.nii.gz @block.csv",
    "subtract @ball.nii.gz @block.csv",
    "xor @ball.nii.gz @block.csv",
    "compare @block.csv @block.csv",
    "compare @ball.nii.gz @ball.nii.gz --tolerance 1",
    "compare @ball.nii.gz @ball.nii.gz --label 9 --tolerance 1",
    "compare segments.seg.nrrd segments.seg.nrrd --each-label --overlaps --match 0.5 --tolerance 1",
    "compare set set --each-file",
    "adjacency segments.seg.nrrd --spacing 1 --unit mm",
    "info @ball.nii.gz --betti",
    "info rooms.csv --each-label --label-column room",
    "fill @ball.nii.gz",
    "components @ball.nii.gz --each-label",
    "boundary @ball.nii.gz --each-label",
    "classify @ball.nii.gz --each-label",
    "classify tesseract.csv",
    "contains @ball.nii.gz --point 1,1,1 --each-label",
    "components pinch.csv --min-content 1 --top 1",
    "boundary pinch.csv -o elements.json --order 0,1,2",
    "classify pinch.csv --top 1",
    "dilate @ball.nii.gz --by 1",
    "erode @ball.nii.gz --by 1",
    "open @ball.nii.gz --by 1",
    "close @ball.nii.gz --by 1",
    "section @ball.nii.gz --axis 0 --at 9",
    "contains @block.csv --point 1,1,1",
    "render series.nrrd -o frame.png --width 40",
    "video frame.png frame.png --gray",
];

/// Each JSON key of each command, with its type.
fn keys(folder: &Folder) -> Lines {
    folder.write("real.csv", "0,0,0.5,1.5\n");
    folder.write("pinch.csv", "0,0,0,1,1,1\n1,1,1,2,2,2\n2,2,2,3,3,3\n");
    folder.write("segments.seg.nrrd", SEGMENTS);
    folder.write("half.raw", 0.5_f32.to_le_bytes());
    folder.write("series.nrrd", SERIES);
    folder.write("rooms.csv", "room,xmin,xmax\nhall,0,1\n");
    folder.write("tesseract.csv", "0,0,0,0,1,1,1,1\n");
    fs::create_dir(folder.path("set")).unwrap();
    folder.write("set/a.nrrd", SERIES);
    let mut lines = Lines::new();
    let command_of = |run: &'static str| run.split(' ').next().unwrap();
    for run in RUNS {
        describe(&folder.json(run), &format!("json {} ", command_of(run)), &mut lines);
    }
    let elements = serde_json::from_slice(&folder.read("elements.json")).unwrap();
    describe(&elements, "json boundary -o ", &mut lines);
    for command in folder.commands().iter().filter(|&command| command != "completions") {
        assert!(RUNS.iter().any(|run| command_of(run) == command), "add a run of {command}");
    }
    lines
}

fn describe(value: &Value, path: &str, lines: &mut Lines) {
    let kind = match value {
        Value::Object(members) => {
            return members
                .iter()
                .for_each(|(key, each)| describe(each, &format!("{path}.{key}"), lines));
        }
        Value::Array(items) => {
            return items.iter().for_each(|item| describe(item, &format!("{path}[]"), lines));
        }
        Value::Number(number) if number.as_str().contains(['.', 'e']) => "float",
        Value::Number(_) => "integer",
        Value::String(_) => "string",
        Value::Bool(_) => "boolean",
        Value::Null => "null",
    };
    lines.insert(format!("{path}: {kind}"));
}
