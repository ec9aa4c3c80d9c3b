//! From a picture's pixels to a solid.

use evm_core::Order;
use evm_core::internal::{checkpoint, par};

use super::cell_format::CellFormat;
use super::picture::Picture;
use super::pixel::{Band, Color, Pixel};
use super::reader::Raster;
use super::sample::Sample;
use crate::base::work::Held;
use crate::base::{Keep, Model, Reading, Result, Value, WarningKind};

/// Samples that are decoded while as many others are added to the solid.
const BATCH_BYTES: usize = 1 << 19;

/// The samples that stand for pixels. The choice lets no transparent pixel pass the selection.
#[derive(Clone, Copy)]
enum Samples {
    /// Numbers, with bytes of `blank` for a transparent pixel.
    Numbers {
        blank: u8,
    },
    /// The same, with a grey of under 8 bits stretched to 255.
    Stretched,
    /// For a threshold that every number passes.
    Floats,
    Colors {
        blank: [u8; 3],
    },
}

impl Samples {
    fn new(pixel: &Pixel, keep: Option<Keep>) -> Self {
        match keep {
            Some(Keep::Label(Value::Color(color))) if pixel.has_colors() => {
                Self::Colors { blank: if color == [0; 3] { [255; 3] } else { [0; 3] } }
            }
            Some(Keep::Label(value)) if value.to_f64() == 0.0 => Self::Numbers { blank: 255 },
            Some(Keep::Threshold(value)) if value.to_f64() <= 0.0 && pixel.has_colors() => {
                Self::Floats
            }
            Some(Keep::Label(value) | Keep::Threshold(value))
                if is_shallow_grey(pixel) && value.to_f64() > pixel.max().into() =>
            {
                Self::Stretched
            }
            _ => Self::Numbers { blank: 0 },
        }
    }

    fn sample(self, pixel: &Pixel) -> Sample {
        match self {
            Self::Numbers { .. } | Self::Stretched => pixel.sample,
            Self::Floats => Sample::F32,
            Self::Colors { .. } => Sample::Rgb,
        }
    }

    fn of(self, band: Band) -> Result<Vec<u8>> {
        Ok(match self {
            Self::Numbers { blank } => band.into_numbers(blank),
            Self::Stretched if is_shallow_grey(&band.pixel) => {
                let max = band.pixel.max();
                band.into_numbers(0).into_iter().map(|v| (u32::from(v) * 255 / max) as u8).collect()
            }
            Self::Stretched => band.into_numbers(0),
            Self::Floats => band.floats(),
            Self::Colors { blank } => {
                let rgb = |&[r, g, b, alpha]: &[u8; 4]| if alpha == 0 { blank } else { [r, g, b] };
                band.colors()?.iter().map(rgb).collect::<Vec<_>>().into_flattened()
            }
        })
    }
}

fn is_shallow_grey(pixel: &Pixel) -> bool {
    pixel.bits < 8 && pixel.sample == Sample::U8 && !matches!(pixel.color, Color::Palette(_))
}

pub(crate) fn read(picture: Picture, reading: &mut Reading) -> Result<Model> {
    let Picture { shape, pixel, grid, scaling, mut bands, .. } = picture;
    let samples = Samples::new(&pixel, reading.options.selection.keep);
    if let Samples::Stretched = samples {
        let message = format!("the greys end at {}, and were stretched to 255", pixel.max());
        reading.warn(WarningKind::Assumed, message);
    }
    let cell_format = CellFormat::new(shape, Order::ColumnMajor, samples.sample(&pixel));
    let mut raster = Raster::new(CellFormat { scaling, ..cell_format }, reading)?;
    let mut next_batch = || -> Result<(Vec<Held<u8>>, bool)> {
        let (mut batch, mut size) = (Vec::new(), 0);
        for band in &mut bands {
            let bytes = samples.of(band?)?;
            size += bytes.len();
            batch.push(Held::taken(bytes));
            checkpoint()?;
            if size >= BATCH_BYTES {
                return Ok((batch, true));
            }
        }
        Ok((batch, false))
    };
    let mut push = |batch: Vec<Held<u8>>| batch.iter().try_for_each(|bytes| raster.push(bytes));
    let (mut batch, mut more) = next_batch()?;
    while more {
        let (pushed, next) = par::join(|| push(batch), &mut next_batch);
        pushed?;
        (batch, more) = next?;
    }
    push(batch)?;
    raster.finish(grid, reading)
}
