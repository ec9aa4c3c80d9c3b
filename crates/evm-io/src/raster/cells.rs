//! From a picture's pixels to a solid.

use evm_core::Order;
use evm_core::internal::{checkpoint, par};

use super::cell_format::CellFormat;
use super::picture::Picture;
use super::pixel::{Band, Color, Pixel};
use super::reader::Raster;
use super::sample::Sample;
use crate::base::work::Held;
use crate::base::{Channels, Keep, Model, Reading, Result, Selection, WarningKind};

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
    fn new(pixel: &Pixel, selection: &Selection) -> Self {
        let labels = selection.chosen_labels();
        let highest = labels
            .iter()
            .flat_map(|labels| &labels.0)
            .map(|[low, _]| low.to_f64())
            .reduce(f64::max);
        let threshold = if let Some(Keep::Threshold(value)) = selection.keep {
            Some(value.to_f64())
        } else {
            None
        };
        match (labels, threshold) {
            (Some(labels), _) if labels.has_colors() && pixel.has_colors() => {
                Self::Colors { blank: labels.other_color() }
            }
            // Colours of one grey may be different labels.
            (None, None) if pixel.color.channels() > 1 && pixel.sample == Sample::U8 => {
                Self::Colors { blank: [0; 3] }
            }
            (Some(labels), _) if labels.holds(0.0) => match labels.0[..] {
                [[low, high]] if low == high => Self::Numbers { blank: 255 },
                _ if pixel.has_colors() && pixel.alpha.is_some() => Self::Floats,
                _ => Self::Numbers { blank: 255 },
            },
            (None, Some(..=0.0)) if pixel.has_colors() => Self::Floats,
            _ if is_shallow_grey(pixel) && highest.or(threshold) > Some(pixel.max().into()) => {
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
            Self::Colors { .. } if *band.pixel == Pixel::plain(3, 8) => band.bytes.into_inner(),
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
    let Picture { shape, mut pixel, grid, scaling, mut bands, channel_axis, .. } = picture;
    if let Some(axis) = channel_axis {
        reading.channels = Channels::Along(axis);
    } else if let Some(channel) = reading.options.selection.channel.filter(|_| pixel.channels > 1) {
        Channels::check(channel, pixel.channels)?;
        (pixel, reading.channels) = (pixel.of_one_channel().into(), Channels::Picked);
        bands = Box::new(bands.map(move |band| band?.channel(channel)));
    }
    let samples = Samples::new(&pixel, &reading.options.selection);
    if reading.labels.is_some() && pixel.color.channels() > 1 && pixel.sample != Sample::U8 {
        let message = "colours of over 8 bits count as their greys, which different ones may share";
        reading.warn(WarningKind::Lossy, message);
    }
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
