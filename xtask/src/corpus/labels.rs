//! Label volumes and scans, whose answers are counts of cells.

use std::collections::BTreeMap;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use super::{Case, Checker, compare, json_of};
use crate::workspace::{output_of, read};

impl Checker<'_> {
    pub(super) fn volume(&self, case: &Case) -> Result<()> {
        let info = json_of(&mut self.command("info", case))?;
        compare("content", &info["content"], case.field("nonzero")?)?;
        self.grid(case, &info)?;
        if let Some(sums) = case.rest.get("index_sums") {
            compare("the sum of indices", &json!(self.index_sums(case)?), sums)?;
        }
        if let Some(threshold) = case.rest.get("threshold") {
            let flag = format!("--threshold={threshold}");
            let found = json_of(self.command("info", case).arg(flag))?;
            return compare(
                "content",
                &found["content"],
                case.field("cells_at_or_above_threshold")?,
            );
        }
        let atlas = json_of(self.command("info", case).arg("--each-label"))?;
        compare("count", &atlas["count"], case.field("labels")?)?;
        let labels = atlas["labels"].as_array().into_iter().flatten();
        let contents: BTreeMap<_, _> =
            labels.map(|label| (label["label"].to_string(), &label["content"])).collect();
        case.entries("label_counts")?.iter().try_for_each(|(label, expected)| {
            let found = contents.get(label).with_context(|| format!("no label {label}"))?;
            compare(&format!("label {label}"), found, expected)
        })
    }

    fn grid(&self, case: &Case, info: &Value) -> Result<()> {
        // No cell is below this threshold, so the bounds are those of the grid.
        let whole = json_of(self.command("info", case).args(["--threshold=1e30", "--invert"]))?;
        compare("shape", &whole["bounds"]["max"], case.field("shape")?)?;
        let Some(spacing) = case.field("spacing")?.as_array() else { return Ok(()) };
        let expected: f64 = spacing.iter().filter_map(Value::as_f64).product();
        let found = info["physical"]["content"].as_f64().zip(info["content"].as_f64());
        let found = found.map(|(physical, cells)| physical / cells).context("no spacing")?;
        ensure!((found / expected - 1.0).abs() < 1e-4, "a cell holds {found}, not {expected}");
        Ok(())
    }

    /// Along each axis, which shows a flip or a wrong order of axes where counts do not.
    fn index_sums(&self, case: &Case) -> Result<[u64; 3]> {
        let table = self.scratch.join("boxes.csv");
        output_of(self.command("convert", case).arg(&table))?;
        let mut sums = [0; 3];
        for row in read(&table)?.lines().skip(1) {
            let ends = row.split(',').map(str::parse).collect::<Result<Vec<u64>, _>>()?;
            ensure!(ends.len() == 6, "the solid is not 3D");
            let cells: u64 = (0..3).map(|axis| ends[axis + 3] - ends[axis]).product();
            (0..3).for_each(|axis| sums[axis] += cells * (ends[axis] + ends[axis + 3] - 1) / 2);
        }
        Ok(sums)
    }

    pub(super) fn pair(&self, case: &Case) -> Result<()> {
        let other = self.folder.join(case.field("b")?.as_str().context("`b` is no name")?);
        let files = [self.folder.join(&case.file), other];
        let found = json_of(Command::new(self.program).arg("intersect").args(&files))?;
        compare("content", &found["content"], case.field("both_nonzero")?)?;

        let flags = ["compare", "--each-label", "--overlaps", "--json"];
        let printed = Command::new(self.program).args(flags).args(&files).output()?;
        let scores: Value = serde_json::from_slice(&printed.stdout)?;
        let rows = |key: &str| scores[key].as_array().into_iter().flatten();
        let same: u64 = rows("labels").filter_map(|row| row["both"].as_u64()).sum();
        compare("the cells of one label", &json!(same), case.field("same_nonzero_label")?)?;
        compare("pairs", &json!(rows("overlaps").count()), case.field("overlapping_label_pairs")?)?;
        case.entries("best_match")?.iter().try_for_each(|(label, expected)| {
            let of_label = rows("overlaps").filter(|row| row["a"].as_u64() == label.parse().ok());
            let most = of_label.filter_map(|row| row["content"].as_u64()).max();
            compare(&format!("the best match of {label}"), &json!(most), &expected[1])
        })
    }
}
