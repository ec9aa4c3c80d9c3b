//! binvox: a text header, then runs of cells in which y varies fastest, then z, then x.

use std::io::Write;

use evm_core::Order;

use crate::base::label_values::need_within;
use crate::base::{
    Affine, Error, Grid, Model, Place, Reading, Result, WarningKind, Writing, limits,
};
use crate::formats::format::Format;
use crate::raster::{self, Canvas, CellFormat, Raster, Sample};
use crate::stream::Source;

pub(crate) const FORMAT: Format = Format {
    name: "binvox",
    extensions: &["binvox"],
    selectors: raster::SELECTORS,
    recognise: |head| head.starts_with(MAGIC.as_bytes()),
    read: Some(read),
    write: Some(write),
    ..Format::NOTHING
};

const MAGIC: &str = "#binvox";

/// The axes from the slowest to the fastest. The permutation is its own inverse.
const AXES: [usize; 3] = [0, 2, 1];

#[derive(Default)]
struct Header {
    /// In the order of [`AXES`].
    shape: Option<[u64; 3]>,
    /// The low corner of the grid.
    translate: Option<[f64; 3]>,
    /// The length of the grid's longest side.
    scale: Option<f64>,
}

impl Header {
    fn read(source: &mut Source) -> Result<Self> {
        if !source.line()?.is_some_and(|line| line.starts_with(MAGIC)) {
            let error = Error::malformed("this is not binvox: its magic is missing");
            return Err(error.at(Place::Line(1)));
        }
        let (mut header, mut number) = (Self::default(), 1);
        loop {
            number += 1;
            let bad = |cause: &str| Error::malformed(cause).at(Place::Line(number));
            let line = source.line()?.ok_or_else(|| bad("the file is cut short before `data`"))?;
            let words: Vec<_> = line.split('#').next().unwrap_or("").split_whitespace().collect();
            let real = |word: &str| word.parse::<f64>().ok().filter(|real| real.is_finite());
            match words[..] {
                ["data"] => return Ok(header),
                ["dim", ref rest @ ..] => {
                    let shape = numbers(rest, |word| word.parse().ok());
                    header.shape = Some(shape.ok_or_else(|| bad("`dim` needs three sizes"))?);
                }
                ["translate", ref rest @ ..] => {
                    let corner = numbers(rest, real);
                    header.translate =
                        Some(corner.ok_or_else(|| bad("`translate` needs three numbers"))?);
                }
                ["scale", ref rest @ ..] => {
                    let [scale] =
                        numbers(rest, real).ok_or_else(|| bad("`scale` needs one number"))?;
                    header.scale = Some(scale);
                }
                _ => {}
            }
        }
    }

    fn grid(&self, longest: u64) -> Grid {
        let step = self.scale.map(|scale| scale / longest as f64);
        let Some(step) = step.filter(|step| step.is_finite() && *step > 0.0) else {
            return Grid::default();
        };
        let centre = self.translate.unwrap_or_default().map(|corner| corner + step / 2.0);
        let affine = Affine::scaling(centre, &[step; 3]);
        Grid { spacing: Some(vec![step; 3]), affine: Some(affine), ..Grid::default() }
    }
}

fn numbers<T, const N: usize>(words: &[&str], parse: impl Fn(&str) -> Option<T>) -> Option<[T; N]> {
    words.iter().map(|word| parse(word)).collect::<Option<Vec<_>>>()?.try_into().ok()
}

fn read(mut source: Source, reading: &mut Reading) -> Result<Model> {
    let header = Header::read(&mut source)?;
    let shape = header.shape.ok_or_else(|| Error::malformed("the header has no `dim`"))?;
    if shape[1] != shape[2] {
        let message = "the grid is not a cube, and its sizes are taken as those of x, z and y";
        reading.warn(WarningKind::Assumed, message);
    }
    let mut raster =
        Raster::new(CellFormat::new(shape.into(), Order::RowMajor, Sample::U8), reading)?;
    let mut value = None;
    source.for_each_byte(|byte| match value.take() {
        Some(value) => raster.push_run(&[value], byte.into()),
        None => {
            value = Some(byte);
            Ok(())
        }
    })?;
    let end = Place::Byte(source.position());
    let grid = header.grid(shape.into_iter().fold(0, u64::max));
    raster.finish_at(&AXES, &[0; 3], grid, reading).map_err(|error| error.at(end))
}

fn write(model: &Model, out: &mut dyn Write, writing: &mut Writing) -> Result<()> {
    let canvas = Canvas::new(model, writing)?;
    canvas.need_three_axes("binvox")?;
    if canvas.label_count().is_some_and(|count| count > 1) {
        return Err(Error::unsupported("a binvox cell is filled or empty, and holds no label")
            .with_advice("write .vox, .nrrd or .nii.gz"));
    }
    need_within(writing.atlas.unwrap_or_default(), "binvox", [1, 1])?;
    // The format's readers expect a cube, and disagree on the order of unequal sizes.
    let side = canvas.shape().iter().copied().fold(1, u64::max);
    limits::check("cells", u128::from(side).saturating_pow(3), writing.options.limits.cells)?;
    let (step, [x, y, z]) = placement(model.grid(), &canvas, writing);
    let scale = step * side as f64;
    write!(
        out,
        "{MAGIC} 1\ndim {side} {side} {side}\ntranslate {x} {y} {z}\nscale {scale}\ndata\n"
    )?;

    let (mut pairs, mut done) = (0, 0);
    let mut put = |value: u8, mut count: u64| -> Result<()> {
        while count > 0 {
            let part = count.min(255);
            out.write_all(&[value, part as u8])?;
            (pairs, done, count) = (pairs + 1_u64, done + part, count - part);
            if pairs % (1 << 14) == 0 {
                writing.options.progress.report("writing", done, Some(side.pow(3)))?;
            }
        }
        Ok(())
    };
    let mut filled = 0..0;
    let (height, depth) = (canvas.shape()[1], canvas.shape()[2]);
    canvas.for_each_run(&AXES, |run, _| {
        let row = run.start / height;
        let start = (row / depth * side + row % depth) * side + run.start % height;
        let run = start..start + (run.end - run.start);
        if run.start > filled.end {
            put(1, filled.end - filled.start)?;
            put(0, run.start - filled.end)?;
            filled.start = run.start;
        }
        filled.end = run.end;
        Ok(())
    })?;
    put(1, filled.end - filled.start)?;
    put(0, side.pow(3) - filled.end)
}

/// The side of a cell and the low corner of the grid.
fn placement(grid: &Grid, canvas: &Canvas, writing: &mut Writing) -> (f64, [f64; 3]) {
    let spacing = grid.spacing.as_deref().unwrap_or(&[1.0; 3]);
    let is_even = spacing.iter().all(|step| (step - spacing[0]).abs() <= 1e-6 * step);
    let step = if is_even { spacing[0] } else { 1.0 };
    let upright = |affine: &&Affine| affine.matches(&Affine::scaling(affine.origin, &[step; 3]));
    let affine = grid.affine.as_ref().filter(upright);
    if !is_even || affine.is_some() != grid.affine.is_some() {
        let lost = if is_even { "orientation and position are" } else { "spacing is" };
        let message = format!("binvox has upright cubic cells, so the grid's {lost} left out");
        writing.warn(WarningKind::Lossy, message);
    }
    let corner: [f64; 3] = std::array::from_fn(|axis| canvas.origin()[axis] as f64);
    if affine.is_none() {
        canvas.warn_if_moved(writing);
    }
    (step, affine.map_or(corner.map(|x| x * step), |affine| affine.apply(&corner)))
}
