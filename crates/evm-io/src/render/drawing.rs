//! A picture before it becomes PNG or SVG.

use super::camera::Camera;
use super::ink::{Caption, Strokes};
use super::options::RenderOptions;
use super::panel::Panel;
use super::sheet::Sheet;
use super::subject::Subject;

pub(super) enum Body {
    Flat(Box<(Subject<2>, Camera<2>)>),
    Shaded(Vec<Panel>),
}

/// Its parts are drawn in the order of the fields.
pub(super) struct Drawing {
    pub size: [usize; 2],
    pub body: Body,
    pub strokes: Vec<Strokes>,
    pub labels: Vec<Caption>,
}

impl Drawing {
    pub fn blank(options: &RenderOptions) -> Self {
        let size = Sheet::new([[0.0; 2], [4.0, 3.0]], 1, false, options).size;
        Self { size, body: Body::Shaded(Vec::new()), strokes: Vec::new(), labels: Vec::new() }
    }
}
