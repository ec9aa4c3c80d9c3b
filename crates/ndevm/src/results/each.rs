//! One result for each label.

use std::fmt;
use std::io::{self, Write};

use evm_core::Location;
use evm_io::Result;
use serde::Serialize;

use crate::labels::{Label, Labels};
use crate::number::Number;
use crate::report::{List, Report, ReportParts, Style, as_text, joined, report, to_json};
use crate::solid::Solid;

/// A result for each of some [`Labels`], as a command prints it with `--each-label`.
///
/// It is a [`Report`] where the results are. A table has a row for each label. So has CSV, unless
/// the results have lists, whose rows then follow each other under their labels.
#[derive(Clone, Debug, Serialize)]
pub struct Each<T> {
    /// The number of labels.
    pub count: usize,
    /// The result of each.
    pub labels: Vec<OfLabel<T>>,
    #[serde(skip)]
    pub(super) source: Labels,
}

/// The result for one label. It serialises as one object.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct OfLabel<T> {
    /// Which it is.
    #[serde(flatten)]
    pub label: Label,
    /// What was found of it.
    #[serde(flatten)]
    pub result: T,
}

impl<T> OfLabel<T> {
    pub(super) fn all(labels: &[Label], results: Vec<T>) -> Vec<Self> {
        labels
            .iter()
            .cloned()
            .zip(results)
            .map(|(label, result)| OfLabel { label, result })
            .collect()
    }
}

impl<T> Each<T> {
    pub(super) fn new(source: &Labels, results: Vec<T>) -> Self {
        let labels = OfLabel::all(source.labels(), results);
        Each { count: labels.len(), labels, source: source.clone() }
    }

    /// What `change` makes of each result. O(labels).
    pub fn map<U>(self, mut change: impl FnMut(T) -> U) -> Each<U> {
        Each::new(&self.source, self.labels.into_iter().map(|row| change(row.result)).collect())
    }
}

impl Labels {
    /// What `work` finds of each solid, on threads, at the sum of the costs.
    ///
    /// # Errors
    ///
    /// The first of `work`.
    ///
    /// ```
    /// use ndevm::{Labels, Report, Solid, Style};
    ///
    /// let labels = Labels::from_solids([(5, Solid::from_boxes(2, [([0, 0], [4, 2])])?)])?;
    /// let boundaries = labels.each(|solid| solid.boundary())?;
    /// assert_eq!(boundaries.text(Style::Csv), "label,elements_0,elements_1\n5,4,4\n");
    /// # Ok::<(), ndevm::Error>(())
    /// ```
    pub fn each<T: Send>(&self, work: impl Fn(Solid) -> Result<T> + Sync) -> Result<Each<T>> {
        Ok(Each::new(self, self.for_each("working on labels", |index| work(self.solid(index)?))?))
    }

    /// [`Solid::locate`] for each label. O(v log v).
    ///
    /// # Errors
    ///
    /// As for [`Solid::locate`].
    pub fn locate(&self, point: impl IntoIterator<Item: Into<Number>>) -> Result<Each<Located>> {
        let point: Vec<Number> = point.into_iter().map(Into::into).collect();
        let locate = |solid: Solid| Ok(Located { location: solid.locate(point.iter().copied())? });
        locate(self.nothing()?).and_then(|_| self.each(locate))
    }
}

/// Where a point lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Located {
    /// Inside, on the boundary or outside.
    #[serde(serialize_with = "as_text")]
    pub location: Location,
}

report!(Located);

impl<T: Report + Serialize> Report for Each<T> {}

impl<T: Report + Serialize> ReportParts for Each<T> {
    fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        Ok(serde_json::to_writer(out, self)?)
    }

    fn head(&self) -> String {
        format!(r#"{{"count":{}}}"#, self.count)
    }

    fn lists(&self) -> Vec<List<'_>> {
        let rows = self.labels.iter().map(|row| joined(&to_json(&row.label), &row.result.head()));
        let list = List::of_json("labels", rows).like(r#"{"label":null}"#.into());
        vec![list.with_columns(self.labels.first().map_or(&[], |row| row.result.columns()))]
    }

    fn rows(&self) -> Option<List<'_>> {
        let mut lists = self
            .labels
            .iter()
            .filter_map(|row| Some(row.result.rows()?.within(to_json(&row.label))));
        lists.next().map(|first| first.followed_by(lists)).or_else(|| self.lists().pop())
    }
}

impl<T: Report + Serialize> fmt::Display for Each<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text(Style::Table))
    }
}
