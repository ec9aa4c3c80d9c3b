//! Files as usual tools write them, with the answers of NumPy, SciPy and KLayout.

use std::fs::{self, File};

use serde_json::Value;

use crate::support::{Folder, Outcome, fixture};

fn words(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().map(|word| word.as_str().unwrap())
}

/// `fixtures/README.md` explains the keys of a case.
fn is_right(case: &Value, Outcome { status, stdout, stderr }: &Outcome) -> bool {
    let report: Value = stdout.parse().unwrap_or_default();
    let has = |(path, wanted): (&String, &Value)| {
        let found = path.split('.').fold(&report, |value, key| &value[key]);
        let numbers = found.as_f64().zip(wanted.as_f64());
        numbers.map_or(found == wanted, |(found, wanted)| (found - wanted).abs() <= 1e-6 * wanted)
    };
    let other_way = if *status == 2 { "or_refusal" } else { "or_warning" };
    words(&case[other_way]).any(|word| stderr.contains(word))
        || i64::from(*status) == case["exit"].as_i64().unwrap_or(0)
            && words(&case["says"]).all(|word| stderr.contains(word))
            && case["want"].as_object().unwrap().iter().all(has)
}

#[test]
fn each_gives_its_answer() {
    let folder = Folder::new();
    for file in fs::read_dir(fixture("cases")).unwrap().map(Result::unwrap) {
        folder.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
    }
    let cases: Vec<Value> = serde_json::from_slice(&folder.read("cases.json")).unwrap();
    assert!(!cases.is_empty());
    for case in cases {
        let line = words(&case["args"]).chain(["--json"]).collect::<Vec<_>>().join(" ");
        let mut command = folder.command(&line);
        if let Some(name) = case["stdin"].as_str() {
            command.stdin(File::open(folder.path(name)).unwrap());
        }
        let outcome = Outcome::of(&mut command);
        assert!(is_right(&case, &outcome), "{case}\n{}{}", outcome.stdout, outcome.stderr);
    }
}
