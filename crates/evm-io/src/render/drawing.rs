//! A picture before it becomes PNG or SVG.

use super::camera::Camera;
use super::compass;
use super::ink::{Caption, Strokes};
use super::options::RenderOptions;
use super::panel::Panel;
use super::scene::Scene;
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
    /// The axes that are drawn longer than they are, and how many times.
    pub stretches: Vec<(usize, f64)>,
    /// The pixels that show each entry of the legend.
    pub shown: Vec<f64>,
}

impl Drawing {
    pub fn new(size: [usize; 2], body: Body, strokes: Vec<Strokes>) -> Self {
        Self { size, body, strokes, labels: Vec::new(), stretches: Vec::new(), shown: Vec::new() }
    }

    pub fn blank(options: &RenderOptions) -> Self {
        let size = Sheet::new([[0.0; 2], [4.0, 3.0]], [1; 2], false, &[], options).size;
        Self::new(size, Body::Shaded(Vec::new()), Vec::new())
    }

    pub fn with_legend(mut self, scene: &Scene, shown: Vec<f64>, sheet: &Sheet) -> Self {
        self.shown = shown;
        sheet.legend.add(&mut self, scene);
        self
    }

    /// Notes how `camera` shows the solid's `axes`, and draws them if the options say so.
    pub fn with_axes<const N: usize>(
        mut self,
        camera: &Camera<N>,
        axes: [usize; N],
        sheet: &Sheet,
        options: &RenderOptions,
    ) -> Self {
        self.stretches
            .extend(axes.into_iter().zip(camera.stretches).filter(|(_, times)| *times > 1.0));
        if options.axes {
            compass::add(&mut self, camera, axes, sheet.cell);
        }
        self
    }
}
