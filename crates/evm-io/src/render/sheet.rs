//! How a picture's panels are laid out.

use super::camera::Camera;
use super::ink::{Caption, Point};
use super::legend::{Entry, Legend};
use super::options::{MAX_SIDE, RenderOptions};

/// Equal cells in rows, each of which shows the same bounds at the same scale.
pub(super) struct Sheet {
    pub size: [usize; 2],
    /// The pixels of one cell.
    pub cell: [usize; 2],
    pub legend: Legend,
    columns: usize,
    scale: f64,
    shift: Point,
    label_baseline: f64,
    label_height: f64,
}

impl Sheet {
    const DEFAULT_SIZE: [f64; 2] = [1200.0, 1000.0];
    const COLUMNS: usize = 8;
    /// These are fractions of the longer side of the bounds.
    const MARGIN: f64 = 0.04;
    const LABEL_ROOM: f64 = 0.1;

    /// The `cells` lie in `least_rows` or more, and leave room for a legend of `entries`.
    pub fn new(
        [low, high]: [Point; 2],
        [cells, least_rows]: [usize; 2],
        labelled: bool,
        entries: &[Entry],
        options: &RenderOptions,
    ) -> Self {
        let rows = cells.div_ceil(Self::COLUMNS).max(least_rows);
        let counts = [cells.div_ceil(rows), rows];
        let spans = [high[0] - low[0], high[1] - low[1]];
        let longer = spans[0].max(spans[1]).max(1e-9);
        let below = if labelled { Self::LABEL_ROOM * longer.min(4.0 * spans[1]) } else { 0.0 };
        let room = [spans[0], spans[1] + below].map(|span| span + 2.0 * Self::MARGIN * longer);
        let wanted = [options.width, options.height];
        let most = match wanted {
            [None, None] => Self::DEFAULT_SIZE,
            _ => wanted.map(|side| side.unwrap_or(MAX_SIDE).into()),
        };
        // A side that is not given counts as the default shape would have it.
        let zoom = f64::min(most[0] / Self::DEFAULT_SIZE[0], most[1] / Self::DEFAULT_SIZE[1]);
        let frame = [0, 1].map(|i| wanted[i].map_or(zoom * Self::DEFAULT_SIZE[i], f64::from));
        let [across, down] = [0, 1].map(|i| room[i] * counts[i] as f64 / frame[i]);
        let legend = Legend::new(entries, frame, across > down);
        let taken = [0, 1].map(|i| if i == legend.side { legend.size[i] } else { 0 });
        let scales = [0, 1]
            .map(|i| ((most[i] - taken[i] as f64) / counts[i] as f64).floor().max(1.0) / room[i]);
        let scale = scales[0].min(scales[1]);
        let size = [0, 1].map(|i| {
            let fitted = ((room[i] * scale).round() as usize).max(1) * counts[i];
            wanted[i].map_or((fitted + taken[i]).max(legend.size[i]), |side| side as usize)
        });
        let cell = [0, 1].map(|i| (size[i] - taken[i]) / counts[i]);
        let middle = [low[0] + high[0], low[1] + high[1] + below].map(|sum| sum / 2.0);
        let shift = [0, 1].map(|i| cell[i] as f64 / 2.0 - middle[i] * scale);
        Self {
            size,
            cell,
            legend,
            columns: counts[0],
            scale,
            shift,
            label_baseline: (high[1] + below) * scale + shift[1],
            label_height: 0.5 * below * scale,
        }
    }

    /// The top left pixel of a cell.
    pub fn corner(&self, cell: usize) -> [usize; 2] {
        [cell % self.columns * self.cell[0], cell / self.columns * self.cell[1]]
    }

    /// The camera that draws into the first cell.
    pub fn aim<const N: usize>(&self, camera: &Camera<N>) -> Camera<N> {
        camera.zoomed(self.scale, self.shift)
    }

    /// A label under a cell, as near to `x` pixels into it as it fits.
    pub fn label(&self, text: String, cell: usize, x: f64) -> Caption {
        let [left, top] = self.corner(cell).map(|pixels| pixels as f64);
        let (across, width) = (self.cell[0] as f64, super::lettering::width(&text));
        let height = self.label_height.min(0.9 * across / width);
        let half = 0.52 * width * height;
        let x = x.max(half).min(across - half);
        Caption { text, at: [left + x, top + self.label_baseline], height, is_listed: false }
    }
}
