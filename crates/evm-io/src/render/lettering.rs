//! Text as strokes, so that a PNG needs no font.

use super::ink::{Caption, INK, Strokes};
use crate::base::work::Held;

/// From one character to the next, in digit heights.
pub(super) const ADVANCE: f64 = 0.78;

/// ASCII from the space to `~`. Commas part a character's strokes, whose points are pairs of
/// digits: right from 0 to 4, and up from 0 to 9, with `a` and `b` for 1 and 2 below the baseline.
#[rustfmt::skip]
const PATHS: [&str; 95] = [
    "", "28 23,20 20", "18 16,38 36", "11 17,31 37,03 43,05 45",
    "46 37 17 06 05 43 42 31 11 02,28 20", "00 48,08 18 16 06 08,32 42 40 30 32",
    "40 15 17 28 37 36 03 01 10 20 43", "28 26", "39 17 11 3a", "19 37 31 1a", "27 23,06 44,04 46",
    "04 44,26 22", "21 1a", "13 33", "21 20", "00 48", "10 30 42 46 38 18 06 02 10", "16 28 20",
    "07 18 38 47 45 01 00 40", "07 18 38 47 45 34 24 34 43 41 30 10 01", "30 38 02 42",
    "48 08 04 15 35 44 41 30 10 01", "38 28 06 01 10 30 41 44 35 15 04", "08 48 10",
    "14 05 07 18 38 47 45 34 14 03 01 10 30 41 43 34", "10 20 42 47 38 18 07 04 13 33 44",
    "25 24,21 20", "25 24,21 1a", "47 04 41", "05 45,02 42", "07 44 01",
    "07 18 38 47 46 24 23,20 20", "42 22 24 35 45,42 47 38 18 07 01 10 30", "00 28 40,13 33",
    "04 34 43 41 30 00 08 38 47 45 34", "47 38 18 07 01 10 30 41", "00 08 28 46 42 20 00",
    "48 08 00 40,04 34", "48 08 00,04 34", "47 38 18 07 01 10 40 44 24", "00 08,40 48,04 44",
    "18 38,28 20,10 30", "28 48 41 30 10 01", "00 08,48 03,15 40", "08 00 40", "00 08 23 48 40",
    "00 08 40 48", "10 30 41 47 38 18 07 01 10", "00 08 38 47 44 33 03",
    "10 30 41 47 38 18 07 01 10,22 4a", "00 08 38 47 45 34 04,24 40",
    "47 38 18 07 05 43 41 30 10 01", "08 48,28 20", "08 01 10 30 41 48", "08 20 48",
    "08 00 25 40 48", "00 48,08 40", "08 24 48,24 20", "08 48 00 40", "39 19 1a 3a", "08 40",
    "19 39 3a 1a", "05 28 45", "0a 4a", "18 36", "15 35 44 40,41 30 10 01 02 13 43",
    "08 00 30 41 44 35 05", "45 15 04 01 10 40", "48 40 10 01 04 15 45",
    "03 43 44 35 15 04 01 10 40", "48 38 27 20,05 45", "40 10 01 04 15 45 4a 3b 1b",
    "08 00,05 35 44 40", "15 25 20,10 30,28 27", "15 35 3a 2b 1b,38 37", "08 00,45 02,13 40",
    "18 28 21 30 40", "00 05 35 44 40,25 20", "00 05 35 44 40", "10 30 41 44 35 15 04 01 10",
    "0b 05 35 44 41 30 00", "4b 45 15 04 01 10 40", "15 10,13 35 45", "45 15 04 13 32 41 30 00",
    "27 21 30 40,05 45", "05 01 10 40 45", "05 20 45", "05 10 23 30 45", "00 45,05 40",
    "05 20,45 20 1b 0b", "05 45 00 40", "39 28 25 14 23 20 3a", "29 2a", "19 28 25 34 23 20 1a",
    "04 15 33 44",
];

/// Any other character is an empty box.
fn path(character: char) -> &'static str {
    match character {
        ' '..='~' => PATHS[character as usize - ' ' as usize],
        '…' => "01 00,21 20,41 40",
        _ => "00 40 47 07 00",
    }
}

/// How many places a character takes. Fonts give two to those of East Asia, and to emoji.
pub(super) fn places_of(character: char) -> usize {
    if character < '\u{2e80}' || character == '\u{fffd}' { 1 } else { 2 }
}

pub(super) fn places(text: &str) -> usize {
    text.chars().map(places_of).sum()
}

/// The width of a text, in digit heights.
pub(super) fn width(text: &str) -> f64 {
    places(text) as f64 * ADVANCE
}

pub(super) fn strokes(label: &Caption) -> Strokes {
    let Caption { text, at, height, is_listed } = label;
    let (mut lines, mut start) = (Vec::new(), if *is_listed { 0.0 } else { -width(text) / 2.0 });
    for character in text.chars() {
        let advance = places_of(character) as f64 * ADVANCE;
        let middle = at[0] + (start + advance / 2.0) * height;
        start += advance;
        let place = |pair: &[u8]| {
            let [x, y] = [pair[0], pair[1]].map(|digit| match digit {
                b'a'.. => -f64::from(digit - b'a' + 1),
                _ => f64::from(digit - b'0'),
            });
            [middle + (x - 2.0) * height / 8.0, at[1] - y * height / 8.0]
        };
        for stroke in path(character).split(',') {
            let points: Vec<_> = stroke.as_bytes().chunks(3).map(place).collect();
            lines.extend(points.windows(2).map(|pair| [pair[0], pair[1]]));
        }
    }
    Strokes { color: INK, opacity: 1.0, width: height / 8.0, lines: Held::taken(lines) }
}
