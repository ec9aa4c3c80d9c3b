//! A folder of slices, in natural order.

use std::path::{Path, PathBuf};
use std::sync::mpsc;

use evm_core::internal::{checkpoint, par};

use super::picture::{has_picture_extension, open_picture};
use crate::base::{
    Error, ErrorKind, Grid, Model, ReadOptions, Reading, Result, Warning, WarningKind,
};
use crate::formats::Format;
use crate::raster::picture::Picture;
use crate::raster::pixel::{Band, Pixel};
use crate::raster::{self, cells};
use crate::stream::{Source, side_by_side};

pub(super) static FOLDER: Format = Format {
    name: "picture folder",
    selectors: raster::SELECTORS,
    read: Some(read),
    ..Format::NOTHING
};

/// The most pixel bytes that threads decode ahead, as whole files.
const AHEAD_BYTES: u64 = 1 << 25;

type Bands = Box<dyn Iterator<Item = Result<Band>> + Send>;

fn read(_: Source, reading: &mut Reading) -> Result<Model> {
    let files = files_in(reading.path)?;
    let options = reading.options.without_progress();
    let first = open_picture(&mut Reading::new(&files[0], &options))?;
    let (sender, warnings) = mpsc::channel();
    let slices = Slices {
        shape: first.shape.clone(),
        pixel: (*first.pixel).clone(),
        first: files[0].clone(),
        options,
        warnings: sender,
    };
    let bytes = first.shape.iter().fold(first.pixel.bytes() as u64, |n, &m| n.saturating_mul(m));
    let at_once = (AHEAD_BYTES / bytes.max(1)).clamp(1, 2 * par::threads() as u64) as usize;
    let (count, progress) = (files.len(), reading.options.progress.clone());
    let bands = (0..count).step_by(at_once).flat_map(move |start| {
        let stop = progress.report("reading pictures", start as u64, Some(count as u64)).err();
        let end = if stop.is_some() { start } else { count.min(start + at_once) };
        stop.map(Err).into_iter().chain(slices.decode(&files[start..end]))
    });
    let shape = [&first.shape[..], &[count as u64]].concat();
    // The files do not say how far apart they lie.
    let stack = Picture { shape, grid: Grid::default(), bands: Box::new(bands), ..first };
    let model = cells::read(stack, reading)?;
    reading.warnings.extend(warnings.try_iter().next().into_iter().flatten());
    Ok(model)
}

struct Slices {
    shape: Vec<u64>,
    pixel: Pixel,
    first: PathBuf,
    options: ReadOptions,
    /// Those of each file that has any. The first such file speaks for all.
    warnings: mpsc::Sender<Vec<Warning>>,
}

impl Slices {
    fn decode(&self, files: &[PathBuf]) -> impl Iterator<Item = Result<Band>> + use<> {
        let decoded = side_by_side(files.iter().collect(), |path| {
            let mut reading = Reading::new(path, &self.options);
            let bands = self.open(&mut reading).and_then(|bands| -> Result<Bands> {
                if files.len() == 1 {
                    return Ok(bands);
                }
                Ok(Box::new(bands.collect::<Result<Vec<_>>>()?.into_iter().map(Ok)))
            });
            (bands.unwrap_or_else(|error| Box::new([Err(error)].into_iter())), reading.warnings)
        });
        let (bands, warnings): (Vec<_>, Vec<_>) = decoded.into_iter().unzip();
        for warnings in warnings.into_iter().filter(|warnings| !warnings.is_empty()) {
            // The receiver outlives the reading.
            let _ = self.warnings.send(warnings);
        }
        bands.into_iter().flatten()
    }

    fn open(&self, reading: &mut Reading) -> Result<Bands> {
        let (picture, first) = (open_picture(reading)?, self.first.display());
        let mismatch = |cause| Err(Error::new(ErrorKind::Mismatch, cause).in_file(reading.path));
        if picture.shape != self.shape {
            let (own, wanted) = (size(&picture.shape), size(&self.shape));
            return mismatch(format!("the picture is {own}, but {first} is {wanted}"));
        }
        if picture.pixel.sample != self.pixel.sample {
            let (own, wanted) = (picture.pixel.sample, self.pixel.sample);
            return mismatch(format!(
                "the pixels are {own:?}, but those of {first} are {wanted:?}"
            ));
        }
        if !picture.pixel.counts_like(&self.pixel) {
            let message = format!(
                "the depth or palette differs from that of {first}, so equal numbers may show as different colours"
            );
            reading.warn(WarningKind::Assumed, message);
        }
        Ok(picture.bands)
    }
}

fn size(shape: &[u64]) -> String {
    shape.iter().map(u64::to_string).collect::<Vec<_>>().join("×")
}

/// The pictures of a folder, less hidden files, in natural order. There is at least one.
pub(crate) fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    let in_folder = |error| Error::from(error).in_file(folder);
    for entry in folder.read_dir().map_err(in_folder)? {
        checkpoint()?;
        let entry = entry.map_err(in_folder)?;
        let (path, hidden) = (entry.path(), entry.file_name().as_encoded_bytes().starts_with(b"."));
        if !hidden && has_picture_extension(&path) && !path.is_dir() {
            files.push(path);
        }
    }
    if files.is_empty() {
        let error = Error::new(ErrorKind::UnknownFormat, "the folder holds no pictures");
        return Err(error.in_file(folder));
    }
    files.sort_by_cached_key(|path| (natural_key(path), path.clone()));
    Ok(files)
}

/// Orders runs of digits by their value, and other text without regard to case.
fn natural_key(path: &Path) -> Vec<(usize, Vec<u8>)> {
    let name = path.file_stem().unwrap_or_default().as_encoded_bytes().to_ascii_lowercase();
    let part = |run: &[u8]| {
        if !run[0].is_ascii_digit() {
            return (usize::MAX, run.to_vec());
        }
        let digits = &run[run.iter().take_while(|&&digit| digit == b'0').count()..];
        (digits.len(), digits.to_vec())
    };
    name.chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(part).collect()
}
