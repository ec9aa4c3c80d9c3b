//! The attributes that a segmentation needs, picked from a stream of data elements.

use std::io::{BufRead, Read};

use evm_core::internal::checkpoint;

use crate::base::work::Held;
use crate::base::{Error, Place, Result};
use crate::stream::{Packing, Source};

/// A tag, as its group and then its element, and the attribute's name.
#[derive(Clone, Copy)]
pub(super) struct Tag(u32, pub(super) &'static str);

macro_rules! tags {
    ($($constant:ident = $number:literal $name:literal,)*) => {
        $(pub(super) const $constant: Tag = Tag($number, $name);)*
        const KEPT: &[u32] = &[$($number),*];
    };
}

tags! {
    SYNTAX = 0x0002_0010 "Transfer Syntax UID",
    MODALITY = 0x0008_0060 "Modality",
    THICKNESS = 0x0018_0050 "Slice Thickness",
    SLICE_SPACING = 0x0018_0088 "Spacing Between Slices",
    POSITION = 0x0020_0032 "Image Position (Patient)",
    ORIENTATION = 0x0020_0037 "Image Orientation (Patient)",
    CONCATENATION = 0x0020_9161 "Concatenation UID",
    FRAMES = 0x0028_0008 "Number of Frames",
    ROWS = 0x0028_0010 "Rows",
    COLUMNS = 0x0028_0011 "Columns",
    PIXEL_SPACING = 0x0028_0030 "Pixel Spacing",
    BITS = 0x0028_0100 "Bits Allocated",
    PADDING = 0x0028_0120 "Pixel Padding Value",
    SLIDE_COLUMNS = 0x0048_0006 "Total Pixel Matrix Columns",
    KIND = 0x0062_0001 "Segmentation Type",
    NUMBER = 0x0062_0004 "Segment Number",
    LABEL = 0x0062_0005 "Segment Label",
    SEGMENT = 0x0062_000b "Referenced Segment Number",
    MAXIMUM = 0x0062_000e "Maximum Fractional Value",
}

const SEGMENTS: u32 = 0x0062_0002;
const SHARED: u32 = 0x5200_9229;
const PER_FRAME: u32 = 0x5200_9230;
/// The functional groups for a frame's position, orientation, measures and segment.
const GROUPS: [u32; 4] = [0x0020_9113, 0x0020_9116, 0x0028_9110, 0x0062_000a];
const PIXELS: u32 = 0x7fe0_0010;
const ITEM: u32 = 0xfffe_e000;
const ITEM_END: u32 = 0xfffe_e00d;
const SEQUENCE_END: u32 = 0xfffe_e0dd;

/// Real sequences nest a few deep, and each level takes stack.
const MAX_DEPTH: u32 = 64;
/// No attribute that is kept is longer.
const LONGEST_VALUE: u32 = 1024;

/// The attributes of a data set, with those of its functional groups.
#[derive(Default)]
pub(super) struct Item(Held<(u32, Held<u8>)>);

impl Item {
    pub(super) fn get(&self, tag: Tag) -> Option<&[u8]> {
        self.0.iter().find(|(number, _)| *number == tag.0).map(|(_, bytes)| &bytes[..])
    }

    /// UTF-8, or else Latin-1, which between them cover the usual character sets.
    pub(super) fn text(&self, tag: Tag) -> Option<String> {
        let bytes = self.get(tag)?;
        let text = String::from_utf8(bytes.to_vec())
            .unwrap_or_else(|_| bytes.iter().copied().map(char::from).collect());
        Some(text.trim_matches([' ', '\0']).to_owned()).filter(|text| !text.is_empty())
    }

    pub(super) fn short(&self, tag: Tag) -> Option<u16> {
        Some(u16::from_le_bytes(self.get(tag)?.try_into().ok()?))
    }

    pub(super) fn numbers<const N: usize>(&self, tag: Tag) -> Result<Option<[f64; N]>> {
        let Some(text) = self.text(tag) else { return Ok(None) };
        // No length in a patient is near this bound, under which no sum or product overflows.
        let number = |word: &str| word.trim().parse::<f64>().ok().filter(|x| x.abs() < 1e12);
        let list: Option<Vec<_>> = text.split('\\').map(number).collect();
        let bad = || Error::malformed(format!("{} should be {N} numbers, not `{text}`", tag.1));
        list.and_then(|list| list.try_into().ok()).map(Some).ok_or_else(bad)
    }
}

pub(super) fn missing(tag: Tag) -> Error {
    Error::malformed(format!("the file has no valid {}", tag.1))
}

/// All that precedes the pixels.
#[derive(Default)]
pub(super) struct Header {
    pub(super) top: Item,
    pub(super) segments: Held<Item>,
    shared: Held<Item>,
    pub(super) frames: Held<Item>,
    /// The length of the pixel data, unless each frame is compressed apart.
    pub(super) pixel_bytes: Option<u32>,
}

pub(super) fn recognise(head: &[u8]) -> bool {
    head.get(128..134) == Some(b"DICM\x02\0")
}

impl Header {
    /// Also gives the source, which stands at the pixels.
    pub(super) fn read(mut source: Source) -> Result<(Self, Source)> {
        if !recognise(source.head()) {
            return Err(Error::malformed("this is not a DICOM file: it lacks `DICM` at byte 128"));
        }
        source.skip(132, "the preamble")?;
        let mut header = Self::default();
        let mut is_explicit = true;
        // The group's length shows where deflated data starts, which may look like anything.
        let mut end = None;
        while match end {
            Some(end) => source.position() < end,
            None => source.fill_buf()?.first() == Some(&2),
        } {
            match Element::read(&mut source, true)? {
                Element { tag: 0x0002_0000, length: Some(4), .. } => {
                    let length = u32::from_le_bytes(array(&mut source)?);
                    end = Some(source.position() + u64::from(length));
                }
                element => element.take(&mut source, Some(&mut header.top), 0)?,
            }
        }
        match &*header.top.text(SYNTAX).ok_or_else(|| missing(SYNTAX))? {
            "1.2.840.10008.1.2" => is_explicit = false,
            "1.2.840.10008.1.2.1.99" => source = source.unpack(Packing::Deflate)?,
            "1.2.840.10008.1.2.2" => {
                return Err(Error::unsupported("big-endian DICOM cannot be read"));
            }
            _ => {}
        }
        while !source.fill_buf()?.is_empty() {
            let element = Element::read(&mut source, is_explicit)?;
            let list = match element.tag {
                SEGMENTS => &mut header.segments,
                SHARED => &mut header.shared,
                PER_FRAME => &mut header.frames,
                PIXELS => {
                    header.check_modality()?;
                    header.pixel_bytes = element.length;
                    return Ok((header, source));
                }
                _ => {
                    element.take(&mut source, Some(&mut header.top), 0)?;
                    continue;
                }
            };
            element.for_each_item(&mut source, |source, item| {
                let mut attributes = Item::default();
                item.take_all(source, Some(&mut attributes), 1)?;
                list.push(attributes)
            })?;
        }
        header.check_modality()?;
        Err(Error::malformed("the file has no Pixel Data"))
    }

    fn check_modality(&self) -> Result<()> {
        if self.top.get(KIND).is_some() {
            return Ok(());
        }
        let modality = self.top.text(MODALITY).unwrap_or_else(|| "unknown".to_owned());
        let cause = format!("the file has no {}, and its modality is {modality}", KIND.1);
        Err(Error::unsupported(cause)
            .with_advice("of DICOM only SEG is read, so convert it to NIfTI or NRRD"))
    }

    /// Where a frame's attribute stands: with the frame, among what all share, or at the top.
    pub(super) fn holder(&self, frame: usize, tag: Tag) -> &Item {
        let mut items = self.frames.get(frame).into_iter().chain(self.shared.first());
        items.find(|item| item.get(tag).is_some()).unwrap_or(&self.top)
    }
}

fn array<const N: usize>(source: &mut Source) -> Result<[u8; N]> {
    let (mut bytes, place) = ([0; N], Place::Byte(source.position()));
    source.read_exact(&mut bytes).map_err(|error| Error::from(error).at(place))?;
    Ok(bytes)
}

/// The next piece of compressed pixel data, or `None` after the last.
pub(super) fn fragment(source: &mut Source) -> Result<Option<Held<u8>>> {
    match Element::read(source, false)? {
        Element { tag: SEQUENCE_END, .. } => Ok(None),
        Element { tag: ITEM, length: Some(length), .. } => {
            Ok(Some(Held::taken(source.bytes(length.into(), "a frame")?)))
        }
        element => Err(element.misplaced(source)),
    }
}

/// The start of an element or of an item.
#[derive(Clone, Copy)]
struct Element {
    tag: u32,
    /// `None` if a delimiter ends it.
    length: Option<u32>,
    /// Whether the elements within it state their types.
    is_explicit: bool,
}

impl Element {
    fn read(source: &mut Source, mut is_explicit: bool) -> Result<Self> {
        checkpoint()?;
        let [a, b, c, d, rest @ ..] = array::<8>(source)?;
        let tag = u32::from_be_bytes([b, a, d, c]);
        let length = match &rest[..2] {
            _ if !is_explicit || tag >> 16 == 0xfffe => u32::from_le_bytes(rest),
            kind @ ([b'O', _] | b"SQ" | b"SV" | b"UC" | b"UN" | b"UR" | b"UT" | b"UV") => {
                is_explicit = kind != b"UN";
                u32::from_le_bytes(array(source)?)
            }
            [b'A'..=b'Z', b'A'..=b'Z'] => u16::from_le_bytes([rest[2], rest[3]]).into(),
            _ => {
                let error = Error::malformed("an element lacks the type that its syntax needs");
                return Err(error.at(Place::Byte(source.position() - 8)));
            }
        };
        Ok(Self { tag, length: Some(length).filter(|&length| length != u32::MAX), is_explicit })
    }

    fn misplaced(self, source: &Source) -> Error {
        let (group, element) = (self.tag >> 16, self.tag & 0xffff);
        Error::malformed(format!("the element ({group:04X},{element:04X}) does not fit its place"))
            .at(Place::Byte(source.position()))
    }

    /// Gives `take` each element within this one, up to its length or the `delimiter`.
    fn for_each(
        self,
        source: &mut Source,
        delimiter: u32,
        mut take: impl FnMut(&mut Source, Self) -> Result<()>,
    ) -> Result<()> {
        let end = self.length.map_or(u64::MAX, |length| source.position() + u64::from(length));
        while source.position() < end {
            match Self::read(source, self.is_explicit)? {
                inner if inner.tag == delimiter && self.length.is_none() => return Ok(()),
                inner => take(source, inner)?,
            }
        }
        if source.position() == end { Ok(()) } else { Err(self.misplaced(source)) }
    }

    fn for_each_item(
        self,
        source: &mut Source,
        mut take: impl FnMut(&mut Source, Self) -> Result<()>,
    ) -> Result<()> {
        self.for_each(source, SEQUENCE_END, |source, item| match item.tag {
            ITEM => take(source, item),
            _ => Err(item.misplaced(source)),
        })
    }

    /// Reads the elements of an item into `kept`, or passes over them.
    fn take_all(self, source: &mut Source, mut kept: Option<&mut Item>, depth: u32) -> Result<()> {
        match self.length {
            Some(length) if kept.is_none() => source.skip(length.into(), "an item"),
            _ => self.for_each(source, ITEM_END, |source, element| {
                element.take(source, kept.as_deref_mut(), depth)
            }),
        }
    }

    /// Reads the value into `kept` if it is needed, and else passes over it.
    fn take(self, source: &mut Source, kept: Option<&mut Item>, depth: u32) -> Result<()> {
        let is_group = GROUPS.contains(&self.tag);
        match (self.length, kept) {
            _ if depth > MAX_DEPTH || self.tag >> 16 == 0xfffe => Err(self.misplaced(source)),
            (Some(length @ 1..=LONGEST_VALUE), Some(kept)) if KEPT.contains(&self.tag) => {
                let bytes = source.bytes(length.into(), "an element")?;
                if kept.0.iter().any(|(tag, _)| *tag == self.tag) {
                    return Err(self.misplaced(source));
                }
                kept.0.push((self.tag, Held::taken(bytes)))
            }
            (Some(length), _) if !is_group => source.skip(length.into(), "an element"),
            (_, kept) => {
                let mut kept = kept.filter(|_| is_group);
                self.for_each_item(source, |source, item| {
                    item.take_all(source, kept.as_deref_mut(), depth + 1)
                })
            }
        }
    }
}
