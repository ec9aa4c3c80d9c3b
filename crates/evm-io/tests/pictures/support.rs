//! Builds files, and reads them as lists of cells.

use std::io::Cursor;

use evm_io::{Input, Loaded, Model, ReadOptions, Result, WriteOptions};

pub fn load(bytes: &[u8], selectors: &str) -> Result<Loaded> {
    let name = if selectors.is_empty() { "picture".into() } else { format!("picture:{selectors}") };
    evm_io::read_from(Cursor::new(bytes.to_vec()), Input::parse(name)?, &ReadOptions::default())
}

pub fn refusal(bytes: &[u8]) -> String {
    load(bytes, "").unwrap_err().to_string()
}

pub fn shape(model: &Model) -> Vec<i64> {
    model.grid().extent.iter().flatten().map(|range| range.end).collect()
}

pub fn written(model: &Model, name: &str) -> Vec<u8> {
    let mut bytes = Vec::new();
    evm_io::write_to(&mut bytes, name, model, &WriteOptions::default()).unwrap();
    bytes
}

/// The cells in the order of a picture's pixels: by page, then row, then column.
pub fn cells_of(model: &Model) -> Vec<bool> {
    let (sides, array) = (shape(model), written(model, "cells.npy"));
    let count = sides.iter().product::<i64>();
    let cells = &array[array.len() - count as usize..];
    let cell = |mut pixel: i64| {
        let mut index = 0;
        for side in &sides {
            (index, pixel) = (index * side + pixel % side, pixel / side);
        }
        cells[index as usize] != 0
    };
    (0..count).map(cell).collect()
}

pub fn cells(bytes: &[u8], selectors: &str) -> Vec<bool> {
    cells_of(&load(bytes, selectors).unwrap().model)
}

/// Cells drawn with `#` and `.`. Anything else only lays them out.
pub fn drawn(text: &str) -> Vec<bool> {
    text.chars().filter(|mark| "#.".contains(*mark)).map(|mark| mark == '#').collect()
}

/// Values of `bits` bits, from the top bit down.
pub fn packed(values: &[u64], bits: usize) -> Vec<u8> {
    let all: Vec<_> = values
        .iter()
        .flat_map(|value| (0..bits).rev().map(move |bit| (value >> bit) as u8 & 1))
        .collect();
    all.chunks(8)
        .map(|bits| bits.iter().zip((0..8).rev()).map(|(bit, at)| bit << at).sum())
        .collect()
}

pub fn grey_png(width: u32, greys: &[u8]) -> Vec<u8> {
    png_file(png::Info::with_size(width, greys.len() as u32 / width), greys)
}

pub fn png_file(info: png::Info<'static>, data: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut writer = png::Encoder::with_info(&mut bytes, info).unwrap().write_header().unwrap();
    writer.write_image_data(data).unwrap();
    writer.finish().unwrap();
    bytes
}

/// Four frames of 3×2 in black, red and white, with each way of disposal.
pub fn animation() -> Vec<u8> {
    use gif::DisposalMethod::{Background, Keep, Previous};
    let mut bytes = Vec::new();
    let mut encoder = gif::Encoder::new(&mut bytes, 3, 2, &[0, 0, 0, 255, 0, 0]).unwrap();
    let frames: [(_, _, &[u8], _, _); 4] = [
        ([0, 0], 2, &[1, 0, 0, 1], Keep, None),
        ([1, 0], 2, &[1, 0], Previous, Some(0)),
        ([0, 1], 1, &[1], Background, None),
        ([2, 1], 2, &[0, 0, 0, 0], Keep, None),
    ];
    for (index, ([left, top], width, pixels, dispose, transparent)) in (0..).zip(frames) {
        let frame = gif::Frame {
            left,
            top,
            width,
            height: pixels.len() as u16 / width,
            buffer: pixels.into(),
            palette: (index == 3).then(|| vec![255; 6]),
            dispose,
            transparent,
            delay: 3 * index,
            ..gif::Frame::default()
        };
        encoder.write_frame(&frame).unwrap();
    }
    drop(encoder);
    bytes
}

pub fn encoded(width: u32, rgb: &[u8], format: image::ImageFormat) -> Vec<u8> {
    let (mut bytes, height) = (Cursor::new(Vec::new()), rgb.len() as u32 / 3 / width);
    image::write_buffer_with_format(&mut bytes, rgb, width, height, image::ColorType::Rgb8, format)
        .unwrap();
    bytes.into_inner()
}

/// A TIFF page, whose fields are all of type LONG but for its description and resolutions.
#[derive(Clone, Default)]
pub struct Page {
    pub fields: Vec<(u16, Vec<u64>)>,
    pub description: String,
    pub chunks: Vec<Vec<u8>>,
}

impl Page {
    pub fn new(width: u64, height: u64, chunks: Vec<Vec<u8>>) -> Self {
        Self { chunks, ..Self::default() }.with(256, &[width]).with(257, &[height]).with(258, &[8])
    }

    pub fn with(mut self, tag: u16, values: &[u64]) -> Self {
        self.fields.retain(|field| field.0 != tag);
        self.fields.push((tag, values.to_vec()));
        self
    }

    pub fn described(self, description: &str) -> Self {
        Self { description: description.into(), ..self }
    }

    pub fn file(self) -> Vec<u8> {
        tiff_file(&[self], false, false)
    }
}

pub fn tiff_file(pages: &[Page], big_endian: bool, big_tiff: bool) -> Vec<u8> {
    let number = |value: u64, width: usize| {
        let little = value.to_le_bytes().into_iter().take(width);
        if big_endian { little.rev().collect::<Vec<_>>() } else { little.collect() }
    };
    let word = if big_tiff { 8 } else { 4 };
    let mut file =
        [if big_endian { b"MM" } else { b"II" }, &number(42 + u64::from(big_tiff), 2)[..]].concat();
    if big_tiff {
        file.extend([number(8, 2), number(0, 2)].concat());
    }
    let mut link = file.len();
    file.extend(number(0, word));
    for page in pages {
        let mut append = |bytes: &[u8]| {
            file.extend_from_slice(bytes);
            (file.len() - bytes.len()) as u64
        };
        let offsets =
            page.chunks.iter().map(|chunk| if chunk.is_empty() { 0 } else { append(chunk) });
        let lengths = page.chunks.iter().map(|chunk| chunk.len() as u64);
        let tags =
            if page.fields.iter().any(|field| field.0 == 322) { [324, 325] } else { [273, 279] };
        let mut fields = page.fields.clone();
        fields.extend(tags.into_iter().zip([offsets.collect(), lengths.collect()]));
        fields.push((270, page.description.bytes().chain([0]).map(u64::from).collect()));
        fields.sort();
        let mut directory = number(fields.len() as u64, if big_tiff { 8 } else { 2 });
        for (tag, values) in fields {
            let (kind, width, count) = match tag {
                270 => (2, 1, values.len()),
                282 | 283 => (5, 4, 1),
                _ => (4, 4, values.len()),
            };
            let mut bytes: Vec<_> = values.iter().flat_map(|&value| number(value, width)).collect();
            if bytes.len() > word {
                bytes = number(append(&bytes), word);
            }
            bytes.resize(word, 0);
            directory.extend(
                [number(tag.into(), 2), number(kind, 2), number(count as u64, word), bytes]
                    .concat(),
            );
        }
        let start = append(&[directory, number(0, word)].concat());
        file[link..link + word].copy_from_slice(&number(start, word));
        link = file.len() - word;
    }
    file
}
