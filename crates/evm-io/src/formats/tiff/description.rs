//! What the first page says of the stack's axes, spacing and values.

use super::directory::{Directory, Tiff, tag};
use super::page::Page;
use crate::base::{Channels, Error, Grid, Hint, Result};
use crate::raster::Scaling;

/// Resolutions that programs write when they know none.
const SCREEN_DPI: [f64; 3] = [1.0, 72.0, 96.0];

pub(super) struct Description {
    pub(super) shape: Vec<u64>,
    pub(super) grid: Grid,
    pub(super) scaling: Scaling,
    /// What the user should know of the axes.
    pub(super) note: Option<(String, Option<Hint>)>,
    pub(super) channel_axis: Option<usize>,
    /// The axes whose spacing is 1 only because the file gives none.
    pub(super) unspaced: Vec<usize>,
}

struct StackAxis {
    name: &'static str,
    length: u64,
    step: Option<f64>,
    unit: String,
}

impl StackAxis {
    fn new(name: &'static str, length: u64) -> Self {
        Self { name, length, step: None, unit: String::new() }
    }

    fn spaced(self, step: Option<f64>, unit: &str) -> Self {
        let step = step.map(f64::abs).filter(|step| step.is_normal());
        Self { step, unit: step.map(|_| usual_unit(unit)).unwrap_or_default(), ..self }
    }
}

impl Description {
    pub(super) fn new(
        tiff: &mut Tiff,
        directory: &Directory,
        page: &Page,
        pages: u64,
        text: &str,
    ) -> Result<Self> {
        let mut step = |tag| -> Result<_> {
            Ok(tiff.fraction(directory, tag)?.map(|[pixels, length]| length / pixels))
        };
        let steps = [step(tag::X_RESOLUTION)?, step(tag::Y_RESOLUTION)?];
        let is_screen = |step: &f64| SCREEN_DPI.iter().any(|dpi| (dpi * step - 1.0).abs() < 1e-3);
        let unit = match tiff.number(directory, tag::RESOLUTION_UNIT)? {
            None | Some(2) if !steps.iter().flatten().any(is_screen) => Some("inch"),
            Some(3) => Some("cm"),
            _ => None,
        };
        let mut scaling = Scaling::NONE;
        let axes = if text.starts_with("ImageJ=") {
            scaling = imagej_scaling(text).unwrap_or(scaling);
            imagej(text, page, steps, pages)?
        } else if let Some(axes) = ome(text, page, pages) {
            axes
        } else {
            let lengths = shaped(text, page, pages).unwrap_or_else(|| {
                [page.width, page.height].into_iter().chain((pages > 1).then_some(pages)).collect()
            });
            // The resolution says nothing of the distance between pages.
            let flat = unit.filter(|_| lengths.len() == 2);
            let letters = shaped_axes(text).filter(|letters| letters.len() == lengths.len());
            let name = |index| match letters.as_ref().map(|letters: &Vec<char>| letters[index]) {
                Some('C') => "channel",
                Some('T') => "frame",
                _ => "",
            };
            let axis = |(index, length)| match flat {
                Some(unit) => StackAxis::new("", length).spaced(steps[index], unit),
                None => StackAxis::new(name(index), length),
            };
            lengths.into_iter().enumerate().map(axis).collect()
        };
        let (mut grid, mut unspaced) = (Grid::default(), Vec::new());
        if axes.iter().any(|axis| axis.step.is_some()) {
            grid.spacing = Some(axes.iter().map(|axis| axis.step.unwrap_or(1.0)).collect());
            grid.units = Some(axes.iter().map(|axis| axis.unit.clone()).collect());
            unspaced.extend(
                (0..axes.len()).filter(|&at| axes[at].step.is_none() && axes[at].name != "channel"),
            );
        }
        let channel_axis = axes.iter().position(|axis| axis.name == "channel" && axis.length > 1);
        let hint = Some(Channels::hint());
        let note = if page.planes > 1 && text.starts_with('{') && shaped_axes(text).is_none() {
            // tifffile stores any array of three or four slices in this way, unless told otherwise.
            Some((
                format!(
                    "its {} planes are read as one colour picture, and not as slices",
                    page.planes
                ),
                hint,
            ))
        } else if axes.len() == 3 && axes[2].name == "frame" {
            Some(("axis 2 is time, and not depth".to_owned(), None))
        } else if text.contains("<OME") && pages > 1 && axes.iter().all(|axis| axis.name.is_empty())
        {
            Some((
                "its OME description does not fit its pages, which are read as slices".to_owned(),
                None,
            ))
        } else {
            None
        };
        let shape = axes.iter().map(|axis| axis.length).collect();
        Ok(Self { shape, grid, scaling, note, channel_axis, unspaced })
    }
}

/// The description in a page's directory.
pub(super) fn text_of(tiff: &mut Tiff, directory: &Directory) -> Result<String> {
    let (_, text) = tiff.field(directory, tag::DESCRIPTION)?;
    let text = String::from_utf8(text)
        .unwrap_or_else(|latin| latin.as_bytes().iter().copied().map(char::from).collect());
    Ok(text.trim_end_matches('\0').to_owned())
}

fn usual_unit(unit: &str) -> String {
    match unit {
        "micron" | "microns" | "µm" | "μm" | "\\u00B5m" | "&#181;m" => "um",
        "sec" => "s",
        "pixel" | "pixels" => "",
        other => other,
    }
    .to_owned()
}

fn product(lengths: impl IntoIterator<Item = u64>) -> Option<u64> {
    lengths.into_iter().try_fold(1, u64::checked_mul)
}

fn imagej_value<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.lines().find_map(|line| line.strip_prefix(key)?.strip_prefix('=')).map(str::trim)
}

/// A straight-line calibration, which is also how ImageJ stores signed 16-bit values.
fn imagej_scaling(text: &str) -> Option<Scaling> {
    let number = |key| imagej_value(text, key)?.parse::<f64>().ok().filter(|x| x.is_finite());
    let scaling = Scaling { slope: number("c1")?, intercept: number("c0")? };
    (number("cf")? == 0.0 && scaling.slope != 0.0).then_some(scaling)
}

fn imagej(text: &str, page: &Page, steps: [Option<f64>; 2], pages: u64) -> Result<Vec<StackAxis>> {
    let value = |key| imagej_value(text, key);
    let count = |key| value(key).and_then(|count| count.parse::<u64>().ok()).unwrap_or(1).max(1);
    let real = |key| value(key).and_then(|real| real.parse::<f64>().ok());
    let unit = value("unit");
    let unit_of = |key| value(key).or(unit).unwrap_or_default();
    let steps = steps.map(|step| step.filter(|_| unit.is_some()));
    // ImageJ takes slices without a spacing to be one of its unit apart.
    let slices = |length| StackAxis {
        unit: usual_unit(unit_of("zunit")),
        ..StackAxis::new("slice", length).spaced(real("spacing"), "")
    };
    // Programs that cut a slice from a stack often keep its description.
    let lone_slice = pages == 1 && page.codec != super::codec::Codec::None;
    let images = if lone_slice { 1 } else { count("images").max(pages) };
    let mut stack = vec![
        StackAxis::new("channel", count("channels")),
        slices(count("slices")),
        StackAxis::new("frame", count("frames"))
            .spaced(real("finterval"), value("tunit").unwrap_or("s")),
    ];
    stack.retain(|axis| axis.length > 1);
    if product(stack.iter().map(|axis| axis.length)) != Some(images) {
        stack = vec![slices(images)];
    } else if let [only] = &mut stack[..]
        && only.name == "channel"
    {
        // tifffile calls the slices of any plain stack channels, so they keep the depth's spacing.
        *only = StackAxis { name: "channel", ..slices(images) };
    }
    if images > pages && pages > 1 {
        return Err(Error::malformed(format!(
            "the file describes {images} pages, but holds {pages}"
        )));
    }
    let plane = [
        StackAxis::new("column", page.width).spaced(steps[0], unit_of("unit")),
        StackAxis::new("row", page.height).spaced(steps[1], unit_of("yunit")),
    ];
    Ok(plane.into_iter().chain(stack.into_iter().filter(|axis| axis.length > 1)).collect())
}

/// The value of `key` in the XML tag whose attributes `rest` starts with.
pub(super) fn attribute<'a>(rest: &'a str, key: &str) -> Option<&'a str> {
    let tag = rest.split_once('>')?.0;
    let starts = tag.match_indices(key).filter(|(at, _)| tag[..*at].ends_with(char::is_whitespace));
    let mut values = starts
        .filter_map(|(at, _)| tag[at + key.len()..].strip_prefix('=')?.strip_prefix(['"', '\'']));
    Some(values.next()?.split_once(['"', '\''])?.0)
}

/// The letters that tifffile notes for the axes, from the last to the first.
fn shaped_axes(text: &str) -> Option<Vec<char>> {
    let letters = text.strip_prefix('{')?.split_once("\"axes\":")?.1.split('"').nth(1)?;
    Some(letters.chars().rev().filter(|&letter| letter != 'S').collect())
}

/// The axes in the first `Pixels` element of OME-XML, if it describes just this file's pages.
fn ome(text: &str, page: &Page, pages: u64) -> Option<Vec<StackAxis>> {
    let (_, rest) = text.split_once("<Pixels").or_else(|| text.split_once(":Pixels"))?;
    let value = |key: &str| attribute(rest, key);
    let axis = |letter: char| {
        let length: u64 = value(&format!("Size{letter}"))?.parse().ok()?;
        let (name, key, unit) = match letter {
            'X' => ("column", "PhysicalSizeX", "um"),
            'Y' => ("row", "PhysicalSizeY", "um"),
            'Z' => ("slice", "PhysicalSizeZ", "um"),
            'T' => ("frame", "TimeIncrement", "s"),
            _ => return Some(StackAxis::new("channel", length / page.pixel.channels as u64)),
        };
        let step = value(key).and_then(|step| step.parse().ok());
        Some(
            StackAxis::new(name, length).spaced(step, value(&format!("{key}Unit")).unwrap_or(unit)),
        )
    };
    let order = value("DimensionOrder").filter(|order| order.starts_with("XY"))?;
    let mut axes = order.chars().map(axis).collect::<Option<Vec<_>>>()?;
    let stack: Vec<_> = axes.drain(2..).filter(|axis| axis.length > 1).collect();
    let fits = [axes[0].length, axes[1].length] == [page.width, page.height]
        && product(stack.iter().map(|axis| axis.length)) == Some(pages);
    axes.extend(stack);
    fits.then_some(axes)
}

/// The array's shape that tifffile notes, from the last axis to the first, if it fits the pages.
fn shaped(text: &str, page: &Page, pages: u64) -> Option<Vec<u64>> {
    let list =
        text.strip_prefix('{')?.split_once("\"shape\":")?.1.trim_start().strip_prefix('[')?;
    let sides = list.split_once(']')?.0.rsplit(',').map(|side| side.trim().parse().ok());
    let mut shape = sides.collect::<Option<Vec<u64>>>()?;
    if page.pixel.channels > 1 {
        let at = if page.planes > 1 { 2 } else { 0 };
        (shape.get(at) == Some(&(page.pixel.channels as u64))).then(|| shape.remove(at))?;
    }
    let described = product(shape.iter().skip(2).copied())?;
    let truncated = pages == 1 && described > 0 && text.contains("\"truncated\": true");
    let plane = [*shape.first()?, shape.get(1).copied().unwrap_or(1)];
    (plane == [page.width, page.height] && (described == pages || truncated)).then_some(shape)
}
