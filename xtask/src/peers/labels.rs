//! Our side of the rows on labels: a command each, whose answer is the sums of some columns.

use serde_json::Value;

pub struct Work {
    pub arguments: &'static [&'static str],
    /// The list of the report, and the keys of its rows. Without keys, the list holds the answer.
    list: &'static str,
    keys: &'static [&'static str],
}

impl Work {
    pub fn of(operation: &str) -> Option<Self> {
        let (arguments, list, keys): (&[_], _, &[_]) = match operation.strip_prefix("labels-")? {
            "info" => (
                &["info", "--each-label"],
                "labels",
                &["content", "contacts", "components", "euler"],
            ),
            "adjacency" => (&["adjacency"], "pairs", &["contacts"]),
            "distances" => (
                &["compare", "--each-label", "--distances"],
                "labels",
                &["hausdorff", "hausdorff95", "mean_distance"],
            ),
            _ => (&["info", "--betti"], "betti", &[]),
        };
        Some(Work { arguments, list, keys })
    }

    pub fn answer(&self, report: &Value) -> String {
        let rows = || report[self.list].as_array().into_iter().flatten();
        let number = |value: &Value| value.as_f64().unwrap_or(f64::NAN);
        let numbers: Vec<f64> = match self.keys {
            [] => rows().map(number).collect(),
            keys => keys.iter().map(|key| rows().map(|row| number(&row[key])).sum()).collect(),
        };
        numbers.iter().map(|number| format!("{number:.3}")).collect::<Vec<_>>().join(" ")
    }
}
