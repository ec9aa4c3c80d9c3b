//! Checks the `ndevm` command against real files whose answers other tools computed.

mod labels;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::Value;

use crate::workspace::{build_ndevm, output_of, read};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// The folder that holds `expected.json` and the files that it names, and perhaps more in `labels/`
    folder: PathBuf,
    /// Run only the cases whose list or file name contains this text
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// Check this program instead of a fresh release build
    #[arg(long, value_name = "PATH")]
    ndevm: Option<PathBuf>,
}

#[derive(Deserialize)]
struct Case {
    #[serde(alias = "a")]
    file: String,
    #[serde(default)]
    args: Vec<String>,
    #[serde(flatten)]
    rest: serde_json::Map<String, Value>,
}

impl Case {
    fn field(&self, name: &str) -> Result<&Value> {
        self.rest.get(name).with_context(|| format!("the case has no `{name}`"))
    }

    fn entries(&self, name: &str) -> Result<&serde_json::Map<String, Value>> {
        let entries = self.field(name)?.as_object().filter(|entries| !entries.is_empty());
        entries.with_context(|| format!("`{name}` lists nothing"))
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (mut cases, labels) = (cases_in(&arguments.folder)?, arguments.folder.join("labels"));
    if labels.is_dir() {
        cases.extend(cases_in(&labels)?);
    }
    let program = arguments.ndevm.clone().map_or_else(build_ndevm, Ok)?;
    let scratch = tempfile::tempdir()?;
    let only = arguments.only.as_deref().unwrap_or_default();
    let (mut passed, mut failed, mut skipped) = (0, 0, 0);
    for (folder, list, case) in &cases {
        let checker = Checker { program: &program, folder, scratch: scratch.path() };
        if !format!("{list} {}", case.file).contains(only) {
            skipped += 1;
        } else if let Err(error) = checker.check(list, case) {
            println!("FAILED {list} {} {}: {error:#}", case.file, case.args.join(" "));
            failed += 1;
        } else {
            passed += 1;
        }
    }
    println!("corpus: {passed} passed, {failed} failed, {skipped} skipped");
    ensure!(failed == 0, "{failed} cases failed");
    ensure!(passed > 0, "no case ran");
    Ok(())
}

/// Each case of a folder, with that folder and the name of its list.
fn cases_in(folder: &Path) -> Result<Vec<(PathBuf, String, Case)>> {
    let mut lists: BTreeMap<String, Value> =
        serde_json::from_str(&read(&folder.join("expected.json"))?)?;
    lists.remove("about");
    let mut all = Vec::new();
    for (list, cases) in lists {
        let cases: Vec<Case> = serde_json::from_value(cases)?;
        all.extend(cases.into_iter().map(|case| (folder.to_owned(), list.clone(), case)));
    }
    Ok(all)
}

struct Checker<'a> {
    program: &'a Path,
    folder: &'a Path,
    scratch: &'a Path,
}

impl Checker<'_> {
    fn check(&self, list: &str, case: &Case) -> Result<()> {
        match list {
            "info" => self.info(case),
            "components" => self.components(case),
            "booleans" => self.booleans(case),
            "morphology" => self.morphology(case),
            "refused" => self.refused(case),
            "files" => self.volume(case),
            "pairs" => self.pair(case),
            _ => anyhow::bail!("unknown list"),
        }
    }

    fn command(&self, name: &str, case: &Case) -> Command {
        let mut command = Command::new(self.program);
        command.arg(name).arg(self.folder.join(&case.file)).args(&case.args);
        command
    }

    /// Checks the file itself, and again after a round trip through `.evm`.
    fn info(&self, case: &Case) -> Result<()> {
        let stored = self.scratch.join("stored.evm");
        output_of(self.command("convert", case).arg(&stored))?;
        let direct = json_of(&mut self.command("info", case))?;
        let reread = json_of(Command::new(self.program).arg("info").arg(&stored))?;
        case.entries("expect")?.iter().try_for_each(|(key, expected)| {
            compare(key, &direct[key], expected)?;
            compare(&format!("{key} from .evm"), &reread[key], expected)
        })
    }

    fn components(&self, case: &Case) -> Result<()> {
        let full = json_of(self.command("components", case).args(["--connectivity", "full"]))?;
        compare("count", &full["count"], case.field("count_full")?)?;
        let face = json_of(&mut self.command("components", case))?;
        compare("largest", &face["components"][0]["content"], case.field("largest_face")?)
    }

    fn booleans(&self, case: &Case) -> Result<()> {
        let layers: Vec<String> = serde_json::from_value(case.field("layers")?.clone())?;
        let operand = |layer| format!("{}:layer={layer}", self.folder.join(&case.file).display());
        case.entries("content")?.iter().try_for_each(|(operation, expected)| {
            let found = json_of(
                Command::new(self.program).arg(operation).args(layers.iter().map(operand)),
            )?;
            compare(operation, &found["content"], expected)
        })
    }

    fn morphology(&self, case: &Case) -> Result<()> {
        case.entries("content")?.iter().try_for_each(|(operation, expected)| {
            compare(operation, &json_of(&mut self.command(operation, case))?["content"], expected)
        })
    }

    fn refused(&self, case: &Case) -> Result<()> {
        let output = self.command("info", case).output()?;
        let message = String::from_utf8_lossy(&output.stderr).replace(&case.file, "");
        ensure!(output.status.code() == Some(2), "not refused: {}", output.status);
        let count = case.field("slanted_shapes")?.to_string();
        let is_counted = message.split_whitespace().any(|word| word.replace(',', "") == count);
        ensure!(is_counted, "the message does not count {count} shapes: {message}");
        Ok(())
    }
}

fn json_of(command: &mut Command) -> Result<Value> {
    Ok(serde_json::from_str(&output_of(command.arg("--json"))?)?)
}

fn compare(what: &str, found: &Value, expected: &Value) -> Result<()> {
    ensure!(found == expected, "{what} is {found}, not {expected}");
    Ok(())
}
