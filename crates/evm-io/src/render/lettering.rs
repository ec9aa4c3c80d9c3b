//! Numbers and a few words as strokes, so that a PNG needs no font.

use super::ink::{Caption, INK, Strokes};
use crate::base::work::Held;

/// From one character to the next, in digit heights.
const ADVANCE: f64 = 0.78;

/// A character's one stroke, as pairs of digits: right from 0 to 4, and up from 0 to 8.
fn path(character: char) -> &'static str {
    match character {
        '0' => "10 30 42 46 38 18 06 02 10",
        '1' => "16 28 20",
        '2' => "07 18 38 47 45 01 00 40",
        '3' => "07 18 38 47 45 34 24 34 43 41 30 10 01",
        '4' => "30 38 02 42",
        '5' => "48 08 04 15 35 44 41 30 10 01",
        '6' => "38 28 06 01 10 30 41 44 35 15 04",
        '7' => "08 48 10",
        '8' => "14 05 07 18 38 47 45 34 14 03 01 10 30 41 43 34",
        '9' => "10 20 42 47 38 18 07 04 13 33 44",
        '-' => "13 33",
        '.' => "20 20",
        ',' => "22 10",
        'a' => "15 35 44 40 41 30 10 01 02 13 43",
        'i' => "15 25 20",
        's' => "45 15 04 13 32 41 30 00",
        'x' => "04 40 22 44 00",
        'e' => "03 43 44 35 15 04 01 10 40",
        't' => "27 21 30 40 30 21 25 15 45",
        'o' => "10 30 41 44 35 15 04 01 10",
        _ => "",
    }
}

/// The width of a text, in digit heights.
pub(super) fn width(text: &str) -> f64 {
    text.len() as f64 * ADVANCE
}

pub(super) fn strokes(label: &Caption) -> Strokes {
    let Caption { text, at, height } = label;
    let mut lines = Vec::new();
    for (index, character) in text.chars().enumerate() {
        let middle = at[0] + ((index as f64 + 0.5) * ADVANCE - width(text) / 2.0) * height;
        let place = |pair: &[u8]| {
            let [x, y] = [pair[0], pair[1]].map(|digit| f64::from(digit - b'0') * height / 8.0);
            [middle + x - height / 4.0, at[1] - y]
        };
        let points: Vec<_> = path(character).as_bytes().chunks(3).map(place).collect();
        lines.extend(points.windows(2).map(|pair| [pair[0], pair[1]]));
    }
    Strokes { color: INK, opacity: 1.0, width: height / 8.0, lines: Held::taken(lines) }
}
