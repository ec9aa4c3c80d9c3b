//! Swatches with their titles, beside or below the panels.

use super::drawing::Drawing;
use super::ink::{Caption, INK, Point, Rgb, Strokes};
use super::lettering::{self, ADVANCE};
use super::scene::Scene;
use crate::base::work::Held;

/// These are in digit heights: a row, a swatch with the space after it, and the space around.
const ROW: f64 = 1.85;
const SWATCH: f64 = 1.9;
const GAP: f64 = 1.2;
/// The most of a picture's width that a legend takes beside the panels, and of its height below.
const SHARES: [f64; 2] = [0.4, 0.3];
/// Nobody finds a colour among more.
const MOST_LISTED: usize = 120;
/// In a list of more than `FEW`, one long title must not crowd out the others.
const MOST_LETTERS: usize = 36;
const FEW: usize = 8;

pub(super) struct Entry {
    pub title: String,
    /// Follows the title, and is never cut.
    note: String,
}

impl Entry {
    pub fn new(title: &str, note: &str) -> Self {
        // XML cannot hold these even when they are escaped.
        let is_unfit = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
        Self { title: title.replace(is_unfit, "\u{fffd}"), note: note.into() }
    }

    /// The text in so many letters. Names often differ only at one end, so the middle goes.
    fn text(&self, letters: usize) -> String {
        let (Self { title, note }, room) = (self, letters.saturating_sub(self.note.len()));
        if lettering::places(title) <= room {
            return format!("{title}{note}");
        }
        let fitting = |letters: &mut dyn Iterator<Item = char>, room: usize| -> usize {
            let mut used = 0;
            let fits = |&letter: &char| {
                used += lettering::places_of(letter);
                used <= room
            };
            letters.take_while(fits).map(char::len_utf8).sum()
        };
        let room = room.saturating_sub(1);
        let head = fitting(&mut title.chars(), room.div_ceil(2));
        let tail = title.len() - fitting(&mut title.chars().rev(), room / 2);
        format!("{}…{}{note}", &title[..head], &title[tail..])
    }
}

/// How entries are laid out: in columns, with a last line for those that find no room.
#[derive(Default)]
pub(super) struct Legend {
    /// 0 if it lies right of the panels, and 1 if below them.
    pub side: usize,
    pub size: [usize; 2],
    /// Of a digit, in pixels.
    height: f64,
    letters: usize,
    rows: usize,
    listed: usize,
}

impl Legend {
    /// For a picture of about `frame` pixels. It has no size if that is too small for words.
    pub fn new(entries: &[Entry], frame: [f64; 2], has_wide_panels: bool) -> Self {
        let height = (frame[0].min(1.5 * frame[1]) / 100.0).max(7.0);
        let ([across, down], count) = (frame.map(|side| side / height), entries.len());
        let lengths =
            entries.iter().map(|entry| lettering::places(&entry.title) + entry.note.len());
        let Some(longest) = lengths.max() else { return Self::default() };
        let wanted = if count > FEW { longest.min(MOST_LETTERS) } else { longest };
        let side = usize::from(has_wide_panels || column(wanted) > SHARES[0] * across);
        let room = [[SHARES[0] * across, down], [across - GAP, SHARES[1] * down]][side];
        let letters = wanted.min(((room[0] - column(0)) / ADVANCE + 1e-9) as usize);
        let columns = ((room[0] / column(letters)) as usize).max(1);
        let rows = ((room[1] - GAP) / ROW) as usize;
        let has_all = count <= MOST_LISTED.min(columns * rows);
        let rows = rows.saturating_sub(usize::from(!has_all));
        let listed = count.min(columns * rows).min(MOST_LISTED);
        let is_cut = |entry: &Entry| letters < wanted.min(entry.note.len() + 8);
        if listed == 0 || entries.iter().any(is_cut) {
            return Self::default();
        }
        let rows = listed.div_ceil([listed.div_ceil(rows), columns][side]);
        let last = if has_all { 0.0 } else { lettering::width(&more(count - listed)) + GAP };
        let size = [
            (listed.div_ceil(rows) as f64 * column(letters)).max(last).min(room[0]),
            (rows + usize::from(!has_all)) as f64 * ROW + GAP,
        ];
        Self { side, size: size.map(|x| (x * height) as usize), height, letters, rows, listed }
    }

    /// Lists the solids in their order. If not all fit, those with the most `shown` pixels do.
    pub fn add(&self, drawing: &mut Drawing, scene: &Scene) {
        let Self { side, size, height, .. } = *self;
        let mut listed: Vec<_> = (0..scene.legend.len()).collect();
        // Equal areas differ by rounding, and should keep their order.
        let area = |index: usize| drawing.shown[index] as f32;
        listed.sort_by(|&a, &b| area(b).total_cmp(&area(a)));
        listed.truncate(self.listed);
        listed.sort_unstable();
        let corner = [0, 1].map(|i| {
            drawing.size[i].saturating_sub(size[i]) as f64 / if i == side { 1.0 } else { 2.0 }
        });
        let at = |x: f64, y: f64| [corner[0] + (x + GAP / 2.0) * height, corner[1] + y * height];
        let mut write = |text, x, row: usize| {
            let at = at(x, row as f64 * ROW + 1.6);
            drawing.labels.push(Caption { text, at, height, is_listed: true });
        };
        let dot = |color: Rgb, at: Point, width| Strokes {
            color,
            opacity: 1.0,
            width,
            lines: Held::taken(vec![[at; 2]]),
        };
        for (place, &index) in listed.iter().enumerate() {
            let (x, row) = ((place / self.rows) as f64 * column(self.letters), place % self.rows);
            write(scene.legend[index].text(self.letters), x + SWATCH, row);
            // A rim, for colours that are nearly white.
            let (middle, width) = (at(x + 0.7, row as f64 * ROW + 1.15), 1.4 * height);
            let swatch = [(INK, width), (scene.parts[index].0, width - 0.12 * height)];
            drawing.strokes.extend(swatch.map(|(color, width)| dot(color, middle, width)));
        }
        if (1..scene.legend.len()).contains(&self.listed) {
            write(more(scene.legend.len() - self.listed), 0.0, self.rows);
        }
    }
}

/// The width of a column, in digit heights.
fn column(letters: usize) -> f64 {
    SWATCH + letters as f64 * ADVANCE + GAP
}

fn more(count: usize) -> String {
    format!("and {count} more")
}
