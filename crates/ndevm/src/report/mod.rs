//! A result as JSON, CSV or an aligned table, all three from its `Serialize`.

mod csv;
mod json;
mod rows;
mod table;

use std::io::{self, Write};

pub(crate) use json::{as_text, exact, joined, to_json};
pub use rows::Rows;

/// How a [`Report`] is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Style {
    /// Aligned columns for the eye, with floats rounded to six digits. The layout may change.
    Table,
    /// One object on one line. Integers keep all their digits.
    Json,
    /// A header, and a row for each item of the result's first list, or else one for the result.
    /// Nested keys are joined by `_`, and text that a spreadsheet would run gets a `'` before it.
    Csv,
}

/// A result that can be written as the command prints it. The trait is sealed.
///
/// ```
/// use ndevm::{Report, Solid, Style};
///
/// let boundary = Solid::from_boxes(3, [([0, 0, 0], [4, 2, 1])])?.boundary()?;
/// assert_eq!(boundary.text(Style::Json), "{\"elements\":[8,12,6]}\n");
/// assert_eq!(boundary.to_string(), "elements  8, 12, 6\n");
/// # Ok::<(), ndevm::Error>(())
/// ```
pub trait Report: ReportParts {
    /// Writes it to `out`, in time linear in the text. JSON and CSV stream.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    fn write_to(&self, out: &mut dyn Write, style: Style) -> io::Result<()> {
        match style {
            Style::Json => self.json(out).and_then(|()| writeln!(out)),
            Style::Table => out.write_all(table::text(&self.head(), self.lists()).as_bytes()),
            Style::Csv => match self.rows() {
                Some(list) => csv::write(out, &list.pattern, list.items),
                None => csv::write(out, "{}", [self.head()].into_iter()),
            },
        }
    }

    /// What [`write_to`](Self::write_to) writes.
    fn text(&self, style: Style) -> String {
        let mut text = Vec::new();
        // Writing to memory does not fail.
        _ = self.write_to(&mut text, style);
        String::from_utf8(text).unwrap_or_default()
    }
}

/// A result as JSON text, in the parts that a table and CSV treat apart.
pub trait ReportParts {
    #[doc(hidden)]
    fn json(&self, out: &mut dyn Write) -> io::Result<()>;
    /// The object, with its lists left empty.
    #[doc(hidden)]
    fn head(&self) -> String;
    #[doc(hidden)]
    fn lists(&self) -> Vec<List<'_>>;
    /// The list that CSV has, if it has more than the object.
    #[doc(hidden)]
    fn rows(&self) -> Option<List<'_>> {
        self.lists().into_iter().next()
    }
    /// What a table has room for where this is one row of many: see [`List::with_columns`].
    #[doc(hidden)]
    fn columns(&self) -> &'static [&'static str] {
        &[]
    }
}

/// A list of like objects at the end of a result. It may be too long to hold as text.
#[allow(missing_debug_implementations, reason = "no other crate can name it")]
pub struct List<'a> {
    pub(crate) key: &'static str,
    columns: &'static [&'static str],
    /// What gives CSV its header if there are no items.
    pattern: String,
    items: Box<dyn Iterator<Item = String> + 'a>,
}

impl<'a> List<'a> {
    pub(crate) fn new(
        key: &'static str,
        items: impl Iterator<Item: serde::Serialize> + 'a,
    ) -> Self {
        Self::of_json(key, items.map(|item| to_json(&item)))
    }

    pub(crate) fn of_json(key: &'static str, items: impl Iterator<Item = String> + 'a) -> Self {
        List { key, columns: &[], pattern: "{}".into(), items: Box::new(items) }
    }

    /// Each item after the members of the object `outer`. A `label` of both, which a component has
    /// too, is the item's `component`.
    pub(crate) fn within(self, outer: String) -> Self {
        const LABEL: &str = r#"{"label":"#;
        self.changed(move |item| {
            match item.strip_prefix(LABEL).filter(|_| outer.starts_with(LABEL)) {
                Some(rest) => joined(&outer, &[r#"{"component":"#, rest].concat()),
                None => joined(&outer, &item),
            }
        })
    }

    /// Each item before the members of the object `more`.
    pub(crate) fn beside(self, more: String) -> Self {
        self.changed(move |item| joined(&item, &more))
    }

    fn changed(self, change: impl Fn(String) -> String + 'a) -> Self {
        List { pattern: change(self.pattern), items: Box::new(self.items.map(change)), ..self }
    }

    pub(crate) fn followed_by(self, others: impl Iterator<Item = Self> + 'a) -> Self {
        List { items: Box::new(self.items.chain(others.flat_map(|list| list.items))), ..self }
    }

    /// For items that may differ in their keys. They are all held at once.
    pub(crate) fn ragged(self) -> Self {
        List { items: Box::new(json::squared(self.items.collect()).into_iter()), ..self }
    }

    /// Only the values of these keys, joined by dots, stand in a table. All do if there are none.
    pub(crate) fn with_columns(self, columns: &'static [&'static str]) -> Self {
        List { columns, ..self }
    }

    pub(crate) fn like(self, pattern: String) -> Self {
        List { pattern, ..self }
    }
}

/// Makes a serialisable type a [`Report`] that displays as its table. One that has lists says what
/// it is without them, and what they are. Further methods of [`ReportParts`] may follow.
macro_rules! report {
    ($type:ty $(; $($more:tt)*)?) => {
        report!($type, |it| it, [] $(; $($more)*)?);
    };
    ($type:ty, |$it:ident| $head:expr, $lists:expr $(; $($more:tt)*)?) => {
        impl $crate::report::Report for $type {}

        impl $crate::report::ReportParts for $type {
            fn json(&self, out: &mut dyn std::io::Write) -> std::io::Result<()> {
                Ok(serde_json::to_writer(out, self)?)
            }

            fn head(&self) -> String {
                let $it = self;
                $crate::report::to_json(&$head)
            }

            #[allow(unused_variables)]
            fn lists(&self) -> Vec<$crate::report::List<'_>> {
                let $it = self;
                $lists.into()
            }

            $($($more)*)?
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str(&$crate::report::Report::text(self, $crate::report::Style::Table))
            }
        }
    };
}

pub(crate) use report;

impl Report for evm_core::Location {}

impl ReportParts for evm_core::Location {
    fn json(&self, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(self.head().as_bytes())
    }

    fn head(&self) -> String {
        format!(r#"{{"location":"{self}"}}"#)
    }

    fn lists(&self) -> Vec<List<'_>> {
        Vec::new()
    }
}
