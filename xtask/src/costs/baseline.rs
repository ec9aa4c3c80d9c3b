//! Measured costs, and how far they may stray from the baseline.

use std::collections::BTreeMap;

use anyhow::Result;
use serde::{Deserialize, Serialize};

/// The factor by which a count may rise, which leaves room for a new compiler or C library.
const ROOM: f64 = 1.25;
/// The same where the instruction set is not the baseline's, as on a CPU with narrower vectors.
const ROOM_ELSEWHERE: f64 = 4.0;
/// How much the exponent of growth may rise on the baseline's instruction set, and on another.
const GROWTH_ROOM: [f64; 2] = [0.05, 0.15];

#[derive(Debug, Deserialize)]
pub struct Costs {
    pub platform: String,
    pub cases: BTreeMap<String, Cost>,
}

/// One operation on a small and on a large solid.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Cost {
    pub vertices: [u64; 2],
    pub instructions: [u64; 2],
}

impl Cost {
    fn per_vertex(&self, size: usize) -> f64 {
        self.instructions[size] as f64 / self.vertices[size] as f64
    }

    /// The b of a·x^b through both sizes.
    fn growth(&self) -> f64 {
        let log_ratio = |[small, large]: [u64; 2]| (large as f64 / small as f64).ln();
        log_ratio(self.instructions) / log_ratio(self.vertices)
    }
}

impl Costs {
    /// JSON with a line for each case, so that a diff reads well.
    pub fn to_json(&self) -> Result<String> {
        let line = |(name, cost)| Ok(format!("    {name:?}: {}", serde_json::to_string(cost)?));
        let cases = self.cases.iter().map(line).collect::<Result<Vec<_>>>()?.join(",\n");
        Ok(format!(
            "{{\n  \"platform\": {:?},\n  \"cases\": {{\n{cases}\n  }}\n}}\n",
            self.platform
        ))
    }

    /// A table of these costs and their ratios to the `baseline` at both sizes, and what fails.
    pub fn compare(&self, baseline: &Costs) -> (String, Vec<String>) {
        let is_elsewhere = self.platform != baseline.platform;
        let room = if is_elsewhere { ROOM_ELSEWHERE } else { ROOM };
        let growth_room = GROWTH_ROOM[usize::from(is_elsewhere)];
        let mut table = format!(
            "{} against {}: costs may rise {room}× and exponents by {growth_room}\n\n\
             case                     instructions/vertex  small  large  exponent  baseline\n",
            self.platform, baseline.platform
        );
        let gone = baseline.cases.keys().filter(|name| !self.cases.contains_key(*name));
        let mut failures: Vec<_> = gone.map(|name| format!("{name} was not measured")).collect();
        let mut ratios = Vec::new();
        for (name, cost) in &self.cases {
            let Some(before) = baseline.cases.get(name) else {
                failures.push(format!("{name} has no baseline"));
                continue;
            };
            let [small, large] = [0, 1].map(|size| cost.per_vertex(size) / before.per_vertex(size));
            let (ratio, growth, expected) = (small.max(large), cost.growth(), before.growth());
            let each = cost.per_vertex(1);
            table += &format!(
                "{name:24} {each:19.0}  {small:5.3}  {large:5.3}  {growth:8.3}  {expected:8.3}\n"
            );
            ratios.push((name, [small, large]));
            if ratio > room {
                failures.push(format!("{name} takes {ratio:.2}× its baseline's instructions"));
            }
            // A saving on the small solid alone raises the exponent too, and is no regression.
            if growth > expected + growth_room && large > 1.0 {
                failures.push(format!("{name} grows as x^{growth:.3}, up from x^{expected:.3}"));
            }
        }
        let [small, large] = [0, 1].map(|size| {
            let logarithms = ratios.iter().map(|(_, ratio)| ratio[size].ln());
            (logarithms.sum::<f64>() / ratios.len() as f64).exp()
        });
        table += &format!("\n{:44}  {small:5.3}  {large:5.3}\n", "geometric mean");
        let higher = ratios.iter().map(|(name, [small, large])| (name, small.max(*large)));
        if let Some((name, ratio)) = higher.max_by(|a, b| a.1.total_cmp(&b.1)) {
            table += &format!("worst: {ratio:.3}, {name}\n");
        }
        (table, failures)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn costs(platform: &str, name: &str, instructions: [u64; 2]) -> Costs {
        let cost = Cost { vertices: [10, 160], instructions };
        Costs { platform: platform.into(), cases: [(name.into(), cost)].into() }
    }

    fn failures(platform: &str, name: &str, instructions: [u64; 2]) -> Vec<String> {
        let text = costs("here", "union", [1000, 16_000]).to_json().unwrap();
        costs(platform, name, instructions).compare(&serde_json::from_str(&text).unwrap()).1
    }

    #[test]
    fn small_changes_and_savings_pass() {
        assert!(failures("here", "union", [1100, 18_000]).is_empty());
        assert!(failures("here", "union", [500, 15_000]).is_empty());
        assert!(failures("there", "union", [2000, 32_000]).is_empty());
    }

    #[test]
    fn a_higher_cost_or_a_steeper_growth_fails() {
        let slower = failures("here", "union", [1300, 20_800]);
        assert_eq!(slower, ["union takes 1.30× its baseline's instructions"]);
        let steeper = failures("here", "union", [1000, 19_200]);
        assert_eq!(steeper, ["union grows as x^1.066, up from x^1.000"]);
        assert_eq!(failures("there", "union", [5000, 80_000]).len(), 1);
    }

    #[test]
    fn the_table_ends_with_the_geometric_mean_and_the_worst_ratio() {
        let [mut now, mut before] = [[4000, 16_016], [1000, 16_000]].map(|n| costs("here", "a", n));
        now.cases.extend(costs("here", "b", [1000, 16_016]).cases);
        before.cases.extend(costs("here", "b", [1000, 16_000]).cases);
        let table = now.compare(&before).0;
        assert!(table.contains("4.000  1.001"), "{table}");
        assert!(table.ends_with("2.000  1.001\nworst: 4.000, a\n"), "{table}");
    }

    #[test]
    fn the_cases_must_be_those_of_the_baseline() {
        let renamed = failures("here", "merge", [1000, 16_000]);
        assert_eq!(renamed, ["union was not measured", "merge has no baseline"]);
    }
}
