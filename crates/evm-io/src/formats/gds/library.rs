//! What is kept of a file: its cells, with their references and the wanted shapes.

use evm_core::internal::{Hold, bytes_of};
use hashbrown::HashMap;

use super::outline::{Figure, Path, Ring};
use super::placement::Reference;
use super::seams;
use crate::base::work::Held;
use crate::base::{Layer, Result};
use crate::formats::polygons::union::{Rectangle, rectangle};

/// The tags in which a grid remembers what it was read from.
pub(super) const LAYER_TAG: &str = "gds.layer";
pub(super) const CELL_TAG: &str = "gds.cell";

#[derive(Default)]
pub(super) struct Library {
    /// The length of a database unit.
    pub(super) micrometres: f64,
    pub(super) cells: Vec<Cell>,
    /// Where something other than padding follows ENDLIB.
    pub(super) trailing_data: Option<u64>,
    /// How many shapes and references have no points, and where the first starts.
    pub(super) pointless: Option<(u64, u64)>,
    pub(super) hold: Hold,
}

#[derive(Default)]
pub(super) struct Cell {
    pub(super) name: String,
    /// False for a name that is only referred to.
    pub(super) is_defined: bool,
    pub(super) references: Vec<Reference>,
    /// Every layer that the cell draws on. Those that nobody wants stay empty.
    pub(super) layers: HashMap<Layer, Shapes>,
}

/// One cell's shapes on one layer.
#[derive(Default)]
pub(super) struct Shapes {
    pub(super) rectangles: Vec<Rectangle>,
    /// The other axis-aligned shapes.
    pub(super) aligned: Vec<Figure>,
    pub(super) slanted: Vec<Figure>,
    /// How many paths were widened to an even width.
    pub(super) odd_paths: u64,
    /// How many paths end within half their width of a bend.
    pub(super) stubs: u64,
    /// Whether a path's width must not be magnified.
    pub(super) has_absolute_width: bool,
}

/// What an item takes of a list that grows by doubling, on average.
pub(super) const fn listed<T>() -> usize {
    size_of::<T>() * 3 / 2
}

impl Shapes {
    pub(super) fn len(&self) -> usize {
        self.rectangles.len() + self.aligned.len() + self.slanted.len()
    }

    /// Adds a boundary, whose last point need not repeat the first, and gives its bytes.
    pub(super) fn add_boundary(&mut self, points: &[[i64; 2]]) -> usize {
        let open = points.strip_suffix(&points[..1]).unwrap_or(points);
        match *open {
            [] | [_] | [_, _] => 0,
            [a, b, c, d] if [[a[0], c[1]], [c[0], a[1]]] == [b, d] => {
                self.add_rectangle(rectangle(a, c))
            }
            [a, b, c, d] if [[a[0], c[1]], [c[0], a[1]]] == [d, b] => {
                self.add_rectangle(rectangle(a, c))
            }
            _ => {
                let ring: Ring = open.iter().map(|point| point.map(|x| x as f64)).collect();
                self.add(Figure(vec![ring]))
            }
        }
    }

    /// Adds a path, and gives its bytes.
    pub(super) fn add_path(&mut self, path: &Path) -> usize {
        if path.width == 0 {
            return 0;
        }
        self.has_absolute_width |= path.width < 0;
        self.odd_paths += u64::from(path.is_widened());
        self.stubs += u64::from(path.has_stub());
        match path.as_rectangle() {
            Some(rectangle) => self.add_rectangle(rectangle),
            None => self.add(path.outline()),
        }
    }

    fn add_rectangle(&mut self, rectangle: Rectangle) -> usize {
        self.rectangles.push(rectangle);
        listed::<Rectangle>()
    }

    fn add(&mut self, outline: Figure) -> usize {
        let bytes = listed::<Figure>()
            + bytes_of(&outline.0)
            + outline.0.iter().map(bytes_of).sum::<usize>();
        if outline.is_aligned() {
            self.aligned.push(outline)
        } else {
            self.slanted.push(outline)
        }
        bytes
    }

    /// Turns the slanted shapes that are axis-aligned together into rectangles, and gives their bytes.
    pub(super) fn close_seams(&mut self) -> Result<usize> {
        let mut parts = Held::new();
        let figures: Vec<_> = self.slanted.iter().collect();
        let mut is_filled =
            seams::fill_aligned(&figures, &mut |part| parts.push(part))?.into_iter();
        self.slanted.retain(|_| is_filled.next() == Some(false));
        Ok(parts.iter().map(|&part| self.add_rectangle(part)).sum())
    }

    /// No point lies further from the origin.
    pub(super) fn reach(&self) -> f64 {
        let corners = self.rectangles.as_flattened().as_flattened();
        let furthest = corners.iter().map(|x| x.abs()).max().unwrap_or(0) as f64;
        let points = self.aligned.iter().chain(&self.slanted).flat_map(Figure::points);
        points.flatten().fold(furthest, |most, x| most.max(x.abs())) * std::f64::consts::SQRT_2
    }
}
