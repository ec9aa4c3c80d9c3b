//! Writes a solid's disjoint boxes, or those of each label.

use std::fmt::Write as _;
use std::io::Write;

use evm_core::internal::{
    Block, Hold, Key, RawEvm, checkpoint, from_ordinal, par, solid_of_any, with_key_type,
};
use evm_core::{AnyEvm, CoordType};
use hashbrown::HashSet;

use super::labels::guarded;
use crate::base::label_values::recurrence;
use crate::base::{Label, Model, Progress, Result, WarningKind, Writing};
use crate::stream::extension;

/// Boxes in one thread's task.
const TASK: usize = 1 << 14;

pub(super) fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let separator = if extension(writing.path) == "csv" { "," } else { "\t" };
    let axes = 0..model.solid().dimension();
    let names = ["min", "max"].map(|end| axes.clone().map(move |axis| format!("{end}{axis}")));
    let header = names.into_iter().flatten().collect::<Vec<_>>().join(separator);
    let Some(labels) = writing.atlas else {
        writeln!(out, "{header}")?;
        return write_rows(model.solid(), separator, "", out, Some(&writing.options.progress));
    };
    warn_of_merging(labels, writing)?;
    writing.keeps_names = true;
    let has_names = labels.iter().any(|label| label.name.is_some() && !label.is_text);
    let columns = 1 + usize::from(has_names);
    writeln!(out, "{header}{separator}{}", ["label", "name"][..columns].join(separator))?;
    for (index, label) in labels.iter().enumerate() {
        let name = label.name.as_deref().map(field).unwrap_or_default();
        let own = if label.is_text { field(&label.title()) } else { label.value.to_string() };
        let rest = format!("{separator}{}", [own, name][..columns].join(separator));
        write_rows(&label.solid, separator, &rest, out, None)?;
        writing.report_labels(index + 1)?;
    }
    Ok(())
}

/// Tells of labels that the column does not tell apart.
fn warn_of_merging(labels: &[&Label], writing: &mut Writing) -> Result<()> {
    let _hold = Hold::items::<[String; 3]>(labels.len())?;
    let (texts, numbers): (Vec<&Label>, Vec<_>) = labels.iter().partition(|label| label.is_text);
    let mut seen = HashSet::new();
    let again = texts.iter().find(|label| !seen.insert(label.title().trim().to_owned()));
    let again = again.map(|label| format!("several labels are `{}`", label.title()));
    if let Some(cause) = recurrence(&numbers)?.or(again) {
        writing.warn(WarningKind::Lossy, format!("{cause}, so the column `label` joins them"));
    }
    Ok(())
}

/// A name as a field that any reader takes for one piece of text.
fn field(name: &str) -> String {
    let name = guarded(name);
    let is_plain = |c: char| c.is_alphanumeric() || "_-./".contains(c);
    match !name.is_empty() && name.chars().all(is_plain) {
        true => name,
        false => format!("\"{}\"", name.replace('"', "\"\"")),
    }
}

/// Writes a row for each box, which ends in `rest`.
fn write_rows(
    solid: &AnyEvm,
    separator: &str,
    rest: &str,
    out: &mut dyn Write,
    progress: Option<&Progress>,
) -> Result<()> {
    let (solid, coord_type) = (solid_of_any(solid), solid.coord_type());
    with_key_type!(solid.chart().width(), K => {
        let blocks = solid.sorted_blocks::<K>()?;
        let (mut done, _hold) = (0, Hold::list(&blocks)?);
        for batch in blocks.chunks(TASK * par::threads()) {
            let texts = par::map(batch.chunks(TASK).collect(), |task| rows(solid, coord_type, task, separator, rest));
            let _hold = Hold::new(texts.iter().map(String::capacity).sum())?;
            texts.iter().try_for_each(|text| out.write_all(text.as_bytes()))?;
            done += batch.len() as u64;
            match progress {
                Some(progress) => progress.report("writing", done, Some(blocks.len() as u64))?,
                None => checkpoint()?,
            }
        }
    });
    Ok(())
}

fn rows<K: Key>(
    solid: &RawEvm,
    coord_type: CoordType,
    blocks: &[Block<K>],
    separator: &str,
    rest: &str,
) -> String {
    let packing = solid.packing::<K>();
    let mut text = String::new();
    for block in blocks {
        for corner in [block.lo, block.hi] {
            for axis in 0..solid.dims() {
                let ordinal = solid.chart().scale(axis).ordinal(packing.get(corner, axis));
                // Writing to a `String` cannot fail.
                let _ = match coord_type {
                    CoordType::U128 => write!(text, "{}", from_ordinal::<u128>(ordinal)),
                    // A whole float gets all its digits, since it may be read back as an integer.
                    _ if coord_type.is_float() => match from_ordinal::<f64>(ordinal) {
                        whole if whole.fract() == 0.0 && whole.abs() < 1e39 => {
                            write!(text, "{whole:.0}")
                        }
                        real => write!(text, "{real:?}"),
                    },
                    _ => write!(text, "{ordinal}"),
                };
                text.push_str(separator);
            }
        }
        text.pop();
        text.push_str(rest);
        text.push('\n');
    }
    text
}
