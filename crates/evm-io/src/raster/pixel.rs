//! What the bytes of a pixel mean, as a number and as a colour.

use std::sync::Arc;

use super::sample::Sample;
use crate::base::work::Held;
use crate::base::{Channels, Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pixel {
    /// The little-endian type that holds each channel.
    pub(crate) sample: Sample,
    /// How many of its bits the file uses.
    pub(crate) bits: u32,
    pub(crate) channels: usize,
    pub(crate) color: Color,
    /// The channel that is zero where the pixel is transparent.
    pub(crate) alpha: Option<usize>,
}

/// The meaning of the first channels.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Color {
    Grey,
    /// Grey in which zero shows as white.
    Ink,
    /// An index into these colours, which have alpha.
    Palette(Vec<[u8; 4]>),
    Rgb,
    Cmyk,
}

impl Color {
    pub(crate) fn channels(&self) -> usize {
        match self {
            Self::Grey | Self::Ink | Self::Palette(_) => 1,
            Self::Rgb => 3,
            Self::Cmyk => 4,
        }
    }
}

impl Pixel {
    /// Grey, grey and alpha, RGB or RGBA, of up to 16 bits.
    pub(crate) fn plain(channels: usize, bits: u32) -> Self {
        Self {
            sample: if bits > 8 { Sample::U16 } else { Sample::U8 },
            bits,
            channels,
            color: if channels < 3 { Color::Grey } else { Color::Rgb },
            alpha: channels.is_multiple_of(2).then(|| channels - 1),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.channels * self.sample.bytes()
    }

    /// That of [`Band::channel`].
    pub(crate) fn of_one_channel(&self) -> Self {
        Self { channels: 1, color: Color::Grey, alpha: None, ..*self }
    }

    /// Whether the samples have a known black and white.
    pub(crate) fn has_colors(&self) -> bool {
        matches!(self.sample, Sample::U8 | Sample::U16)
    }

    /// The greatest value of a pixel that [has colours](Self::has_colors).
    pub(crate) fn max(&self) -> u32 {
        (1 << self.bits.min(16)) - 1
    }

    /// Whether a number means the same in both.
    pub(crate) fn counts_like(&self, other: &Self) -> bool {
        match (&self.color, &other.color) {
            (Color::Palette(own), Color::Palette(other)) => {
                own.iter().zip(other).all(|(a, b)| a == b)
            }
            (Color::Palette(_), _) | (_, Color::Palette(_)) => false,
            (own, theirs) => {
                self.bits == other.bits && (*own == Color::Ink) == (*theirs == Color::Ink)
            }
        }
    }

    fn channel(&self, pixel: &[u8], index: usize) -> u32 {
        match self.sample {
            Sample::U8 => pixel[index].into(),
            _ => u16::from_le_bytes([pixel[2 * index], pixel[2 * index + 1]]).into(),
        }
    }

    fn is_transparent(&self, pixel: &[u8]) -> bool {
        let width = self.sample.bytes();
        self.alpha.is_some_and(|at| pixel[at * width..][..width].iter().all(|&byte| byte == 0))
    }

    /// Red, green and blue up to [`Self::max`]. An index counts as grey.
    fn rgb(&self, pixel: &[u8]) -> [u32; 3] {
        let (channel, max) = (|index| self.channel(pixel, index), self.max());
        match self.color {
            Color::Grey | Color::Palette(_) => [channel(0); 3],
            Color::Ink => [max - channel(0); 3],
            Color::Rgb => [0, 1, 2].map(channel),
            Color::Cmyk => {
                [0, 1, 2].map(|ink| ((max - channel(ink)) * (max - channel(3)) + max / 2) / max)
            }
        }
    }

    /// The stored value or index, or the grey of a colour.
    fn number(&self, pixel: &[u8]) -> u32 {
        if self.color.channels() == 1 { self.channel(pixel, 0) } else { luma(self.rgb(pixel)) }
    }
}

/// Grey by the weights of ITU-R BT.601, rounded, for channels of up to 16 bits.
#[inline]
pub(crate) fn luma([red, green, blue]: [u32; 3]) -> u32 {
    (red * 19_595 + green * 38_470 + blue * 7_471 + 0x8000) >> 16
}

/// Pixels that follow each other, row by row.
pub(crate) struct Band {
    pub(crate) pixel: Arc<Pixel>,
    pub(crate) bytes: Held<u8>,
}

impl Band {
    fn pixels(&self) -> impl Iterator<Item = &[u8]> {
        self.bytes.chunks_exact(self.pixel.bytes())
    }

    /// One sample of each pixel, as a grey.
    pub(crate) fn channel(self, channel: usize) -> Result<Self> {
        Channels::check(channel, self.pixel.channels)?;
        let width = self.pixel.sample.bytes();
        let samples = self.pixels().flat_map(|pixel| &pixel[channel * width..][..width]).copied();
        Ok(Self {
            pixel: self.pixel.of_one_channel().into(),
            bytes: Held::taken(samples.collect()),
        })
    }

    /// Red, green, blue and alpha as a viewer shows them.
    pub(crate) fn colors(&self) -> Result<Vec<[u8; 4]>> {
        let pixel = &*self.pixel;
        if !pixel.has_colors() {
            return Err(Error::unsupported("the pixels are numbers with no set black and white")
                .with_advice("save them with 8 or 16 unsigned bits"));
        }
        let max = pixel.max();
        let byte = |value: u32| match pixel.bits {
            8.. => (value >> (pixel.bits - 8)) as u8,
            _ => (value * 255 / max) as u8,
        };
        Ok(match (&pixel.color, pixel.bits, pixel.channels, pixel.alpha) {
            (Color::Rgb, 8, 4, Some(3)) => self.bytes.as_chunks().0.to_vec(),
            (Color::Rgb, 8, 3, _) => {
                self.bytes.as_chunks().0.iter().map(|&[r, g, b]| [r, g, b, 255]).collect()
            }
            (Color::Grey, 8, 1, _) => self.bytes.iter().map(|&v| [v, v, v, 255]).collect(),
            (Color::Palette(palette), ..) => {
                let entry = |bytes: &[u8]| match pixel.channel(bytes, 0) as usize {
                    _ if pixel.is_transparent(bytes) => Ok([0; 4]),
                    index => palette.get(index).copied().ok_or_else(|| {
                        Error::malformed(format!("the palette has no colour {index}"))
                    }),
                };
                self.pixels().map(entry).collect::<Result<_>>()?
            }
            _ => {
                let color = |bytes| {
                    let [red, green, blue] = pixel.rgb(bytes).map(byte);
                    [red, green, blue, pixel.alpha.map_or(255, |at| byte(pixel.channel(bytes, at)))]
                };
                self.pixels().map(color).collect()
            }
        })
    }

    /// One number of the pixel's sample type for each pixel, and `blank` for a transparent one.
    pub(crate) fn into_numbers(self, blank: u8) -> Vec<u8> {
        let pixel = &*self.pixel;
        let grey = |rgb: [u8; 3]| luma(rgb.map(u32::from)) as u8;
        match (&pixel.color, pixel.sample, pixel.channels, pixel.alpha) {
            (_, _, 1, _) => self.bytes.into_inner(),
            (Color::Rgb, Sample::U8, 3, _) => {
                self.bytes.as_chunks().0.iter().copied().map(grey).collect()
            }
            (Color::Rgb, Sample::U8, 4, Some(3)) => {
                let number = |&[r, g, b, a]: &[u8; 4]| if a == 0 { blank } else { grey([r, g, b]) };
                self.bytes.as_chunks().0.iter().map(number).collect()
            }
            _ => {
                let width = pixel.sample.bytes();
                let mut numbers = Vec::with_capacity(self.bytes.len() / pixel.channels);
                for bytes in self.pixels() {
                    if pixel.is_transparent(bytes) {
                        numbers.resize(numbers.len() + width, blank);
                    } else if pixel.has_colors() {
                        numbers.extend_from_slice(&pixel.number(bytes).to_le_bytes()[..width]);
                    } else if pixel.color == Color::Rgb {
                        push_float_grey(bytes, pixel.sample, &mut numbers);
                    } else {
                        numbers.extend_from_slice(&bytes[..width]);
                    }
                }
                numbers
            }
        }
    }

    /// The numbers of pixels that have colours, as floats, and NaN for a transparent one.
    pub(crate) fn floats(&self) -> Vec<u8> {
        let pixel = &*self.pixel;
        let float =
            |bytes| if pixel.is_transparent(bytes) { f32::NAN } else { pixel.number(bytes) as f32 };
        self.pixels().map(float).flat_map(f32::to_le_bytes).collect()
    }
}

fn push_float_grey(pixel: &[u8], sample: Sample, out: &mut Vec<u8>) {
    // In this form a grey keeps its value exactly.
    let grey =
        |[red, green, blue]: [f64; 3]| green + 0.299 * (red - green) + 0.114 * (blue - green);
    if sample == Sample::F32 {
        let rgb = [0, 1, 2].map(|at| f32::from_le_bytes(pixel.as_chunks().0[at]).into());
        out.extend((grey(rgb) as f32).to_le_bytes());
    } else {
        out.extend(
            grey([0, 1, 2].map(|at| f64::from_le_bytes(pixel.as_chunks().0[at]))).to_le_bytes(),
        );
    }
}

/// Appends `count` samples of `bits` bits, packed from the top bit down, as little-endian
/// numbers of `width` bytes.
pub(crate) fn unpack(row: &[u8], bits: u32, count: usize, width: usize, out: &mut Vec<u8>) {
    let end = out.len() + count * width;
    if bits == 1 {
        for &byte in row {
            // Each of eight copies keeps one bit, which the addition carries to the top of its byte.
            let apart = (u64::from(byte) * 0x0101_0101_0101_0101) & 0x0102_0408_1020_4080;
            let ones = (apart + 0x7f7f_7f7f_7f7f_7f7f) >> 7 & 0x0101_0101_0101_0101;
            out.extend_from_slice(&ones.to_le_bytes());
        }
    } else {
        let (mut held, mut held_bits) = (0_u64, 0);
        for &byte in row {
            (held, held_bits) = (held << 8 | u64::from(byte), held_bits + 8);
            while held_bits >= bits {
                held_bits -= bits;
                let value = held >> held_bits & ((1 << bits) - 1);
                out.extend_from_slice(&value.to_le_bytes()[..width]);
            }
        }
    }
    out.truncate(end);
}
