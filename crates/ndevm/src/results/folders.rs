//! Two folders of files, compared pair by pair.

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use evm_core::internal::Pass;
use evm_io::{
    AlignOptions, Error, ErrorKind, Format, Input, ReadOptions, Result, Warning, WarningKind,
};
use serde::{Serialize, Serializer};

use super::comparison::{CompareOptions, Comparison};
use super::scores::Scores;
use crate::invalid;
use crate::labels::{Labels, read_labelled};
use crate::report::{List, ReportParts, as_text, report, to_json};
use crate::solid::{align, read_inputs};

/// What [`compare_folders`] finds, and `ndevm compare --each-file` prints.
///
/// CSV has the rows of all files, each after its `file`.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct FolderComparison {
    /// Whether every file has a partner, could be read, and equals it.
    pub equal: bool,
    /// The pairs that were compared, by name.
    pub files: Vec<FileComparison>,
    /// The files that have no partner.
    #[serde(serialize_with = "as_texts")]
    pub unpaired: Vec<PathBuf>,
    /// The pairs that could not be compared.
    pub failed: Vec<Failure>,
    /// What the user should hear of the files.
    #[serde(skip)]
    pub warnings: Vec<Warning>,
}

report!(
    FolderComparison,
    |it| serde_json::json!({"equal": it.equal, "pairs": it.files.len()}),
    [it.table()]
);

impl FolderComparison {
    fn table(&self) -> List<'_> {
        let rows = self.files.iter().map(|of| {
            let result: &dyn ReportParts = match &of.result {
                Compared::Solids(comparison) => comparison,
                Compared::Labels(scores) => scores,
            };
            let rows =
                result.rows().unwrap_or_else(|| List::of_json("", [result.head()].into_iter()));
            rows.within(format!(r#"{{"file":{}}}"#, to_json(&of.file)))
        });
        List::of_json("files", std::iter::empty())
            .like(r#"{"file":0}"#.into())
            .followed_by(rows)
            .ragged()
    }
}

fn as_texts<S: Serializer>(paths: &[PathBuf], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(paths.iter().map(|path| path.to_string_lossy()))
}

/// Two files of one name. It serialises as one object.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct FileComparison {
    /// That name, without extensions.
    pub file: String,
    /// How they differ.
    #[serde(flatten)]
    pub result: Compared,
}

/// How two files differ.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[allow(clippy::large_enum_variant, reason = "there is one for each file")]
pub enum Compared {
    /// As two solids.
    Solids(Comparison),
    /// As labels, where the options [need them](CompareOptions::need_labels).
    Labels(Scores),
}

/// Two files of one name that could not be compared.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// That name, without extensions.
    pub file: String,
    /// Why not. It serialises as text.
    #[serde(serialize_with = "as_text")]
    pub error: Error,
}

/// Compares the files of two folders that have the same name, whatever their formats, one pair
/// after the other. A pair that fails is noted, and the work goes on.
///
/// Selectors may follow a folder's name, and then hold for all its files. Hidden files and those
/// without the extension of a format are left out. A folder within is read as a stack of pictures.
///
/// # Errors
///
/// If a folder cannot be listed, no name is in both, or the work is cancelled.
pub fn compare_folders(
    folders: [impl AsRef<OsStr>; 2],
    read: &ReadOptions,
    alignment: &AlignOptions,
    options: &CompareOptions,
) -> Result<FolderComparison> {
    let [a, b] = folders.map(Input::parse);
    let (folders, mut names) = ([a?, b?], BTreeMap::<_, [Vec<PathBuf>; 2]>::new());
    let (files, unpaired, failed, warnings) = Default::default();
    let mut all = FolderComparison { equal: false, files, unpaired, failed, warnings };
    for (side, folder) in folders.iter().enumerate() {
        for (name, path) in list(&folder.path, &mut all.warnings)? {
            names.entry(name).or_default()[side].push(path);
        }
    }
    let pass = Pass::new("comparing files", names.len() as u64);
    for (file, paths) in names {
        pass.advance(1)?;
        if paths.iter().any(Vec::is_empty) {
            all.unpaired.extend(paths.into_iter().flatten());
            continue;
        }
        let input = |side: usize| match &paths[side][..] {
            [path] => Ok(Input::new(path, folders[side].selection.clone())),
            _ => {
                Err(invalid(format!("several files are named {file}")).in_file(&folders[side].path))
            }
        };
        let mut compared =
            || compare([input(0)?, input(1)?], read, alignment, options, &mut all.warnings);
        match compared() {
            Ok(result) => all.files.push(FileComparison { file, result }),
            Err(error) if error.kind() == ErrorKind::Cancelled => return Err(error),
            Err(error) => all.failed.push(Failure { file, error }),
        }
    }
    if all.files.is_empty() && all.failed.is_empty() {
        let [a, b] = folders.each_ref().map(|folder| folder.path.display());
        return Err(invalid(format!("no file of {a} has a partner of the same name in {b}")));
    }
    let is_equal = |of: &FileComparison| match &of.result {
        Compared::Solids(Comparison { equal, .. }) | Compared::Labels(Scores { equal, .. }) => {
            *equal
        }
    };
    all.equal = all.unpaired.is_empty() && all.failed.is_empty() && all.files.iter().all(is_equal);
    Ok(all)
}

fn compare(
    inputs: [Input; 2],
    read: &ReadOptions,
    alignment: &AlignOptions,
    options: &CompareOptions,
    warnings: &mut Vec<Warning>,
) -> Result<Compared> {
    let (more, result) = if options.need_labels() {
        let both = read_labelled(&inputs, read)?;
        let both = Labels::align(&[&both[0], &both[1]], alignment)?;
        warnings.extend(both.iter().flat_map(Labels::warnings).cloned());
        let scores = both[0].compare_with(&both[1], options)?;
        (scores.warnings.clone(), Compared::Labels(scores))
    } else {
        let both = align(read_inputs(&inputs, read)?, alignment)?;
        warnings.extend(both.iter().flat_map(|solid| solid.warnings()).cloned());
        let comparison = both[0].compare_with(&both[1], options)?;
        (comparison.warnings.clone(), Compared::Solids(comparison))
    };
    warnings.extend(more);
    Ok(result)
}

/// Files that hold only the cells of a header of the same name.
const DATA: [&str; 4] = ["raw", "zraw", "img", "bin"];

/// The files of `folder` that may be solids, each after its name without extensions.
fn list(folder: &Path, warnings: &mut Vec<Warning>) -> Result<Vec<(String, PathBuf)>> {
    let paths =
        std::fs::read_dir(folder).and_then(|all| all.map(|entry| Ok(entry?.path())).collect());
    let mut paths: Vec<PathBuf> = paths.map_err(|error| Error::from(error).in_file(folder))?;
    paths.sort();
    let readable = Format::all().filter(|format| format.can_read());
    let known: Vec<_> = readable.flat_map(Format::extensions).collect();
    let (mut files, mut data, mut others) = (Vec::new(), Vec::new(), Vec::new());
    for path in paths {
        let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
        let plain = without(&name, &["gz"]).unwrap_or(&name);
        match (without(plain, &DATA), without(plain, &known)) {
            _ if name.starts_with('.') => {}
            _ if path.is_dir() => files.push((name, path)),
            (Some(stem), _) => data.push((stem.to_owned(), path)),
            (_, Some(stem)) => {
                files.push((without(stem, &["seg", "ome"]).unwrap_or(stem).into(), path))
            }
            _ => others.push(name),
        }
    }
    data.retain(|(stem, _)| files.iter().all(|(name, _)| name != stem));
    if let Some(first) = others.first() {
        let more =
            if others.len() > 1 { format!(" and {} more", others.len() - 1) } else { "".into() };
        let message = format!("left out, as of no known format: {first}{more}");
        warnings.push(Warning::new(WarningKind::Lossy, folder, message, None));
    }
    Ok([files, data].concat())
}

/// `name` without its last extension, if that is one of these.
fn without<'a>(name: &'a str, extensions: &[&str]) -> Option<&'a str> {
    let (stem, last) = name.rsplit_once('.')?;
    extensions.iter().any(|extension| extension.eq_ignore_ascii_case(last)).then_some(stem)
}
