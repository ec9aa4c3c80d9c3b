//! `cargo xtask figures`: draws the plane pictures of `docs/model.md` from real solids.

use anyhow::Result;
use evm_bool::Boolean;
use evm_core::{Evm, Hyperbox};

use crate::workspace::{read, refuse, root};

#[derive(Debug, clap::Args)]
pub struct Arguments {
    /// Write nothing, and fail unless docs/images is up to date
    #[arg(long)]
    check: bool,
}

type Shape = Evm<i32, 2>;
type Point = [i32; 2];

/// The cells of a panel's grid, and the pixels of a cell and around the grid.
const CELLS: Point = [7, 5];
const CELL: i32 = 26;
const MARGIN: i32 = 26;
const PANEL: Point = [CELLS[0] * CELL + 2 * MARGIN, CELLS[1] * CELL + 3 * MARGIN];

const PALE: &str = "#cfe3f5";
const BLUE: &str = "#1b6ca8";
const ORANGE: &str = "#d9640a";
const INK: &str = "#222";

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut stale = Vec::new();
    for (name, panels) in figures()? {
        let name = format!("docs/images/model-{name}.svg");
        let (path, picture) = (root().join(&name), side_by_side(&panels));
        if !arguments.check {
            std::fs::write(&path, &picture)?;
        } else if read(&path)? != picture {
            stale.push(format!("{name} is not what the code draws"));
        }
    }
    refuse(&stale, "Run `cargo xtask figures`.")
}

fn figures() -> Result<Vec<(&'static str, Vec<Panel>)>> {
    let rectangle = |min, max| Hyperbox::new(min, max).map(Shape::from);
    let ell = rectangle([0, 0], [2, 5])?.union(&rectangle([0, 0], [4, 2])?);
    let solid = ell.union(&rectangle([4, 2], [7, 4])?);
    let (a, b) = (rectangle([0, 0], [4, 4])?, rectangle([0, 0], [7, 2])?);
    let c = rectangle([2, 2], [7, 5])?;

    Ok(vec![
        (
            "vertices",
            vec![
                Panel::counted("a solid", &solid),
                parity(&solid, [2, 3])?,
                parity(&solid, [5, 2])?,
            ],
        ),
        ("brinks", vec![brinks(&solid, 0), brinks(&solid, 1)]),
        ("sections", vec![couplets(&solid)?, sections(&solid)?]),
        (
            "xor",
            vec![
                Panel::counted("A", &a),
                Panel::counted("B", &b),
                Panel::counted("A xor B", &(&a ^ &b)),
            ],
        ),
        (
            "boolean",
            vec![
                sections(&a)?.titled("sections of A"),
                sections(&c)?.titled("sections of C"),
                sections(&a.difference(&c))?.titled("A minus C"),
            ],
        ),
    ])
}

/// One cell, and the vertices whose number says whether it is filled.
fn parity(solid: &Shape, [column, row]: Point) -> Result<Panel> {
    let counted: Vec<_> = solid.vertices().filter(|&[x, y]| x <= column && y <= row).collect();
    let cell = Hyperbox::new([column, row], [column + 1, row + 1])?;
    let verdict = if solid.clip(&cell).is_empty() { "empty" } else { "filled" };
    let mut panel = Panel::new(&format!("{} below and left: {verdict}", counted.len()), solid);
    panel.fill(&cell.into(), "#d9640a88");
    panel.dots(solid.vertices(), INK);
    panel.dots(counted, ORANGE);
    Ok(panel)
}

fn brinks(solid: &Shape, axis: usize) -> Panel {
    let mut panel = Panel::new(&format!("brinks along axis {axis}"), solid);
    let mut vertices: Vec<_> = solid.vertices().collect();
    vertices.sort_by_key(|vertex| (vertex[1 - axis], vertex[axis]));
    vertices.chunks(2).for_each(|pair| panel.line(pair[0], pair[1], ORANGE, 0));
    panel.dots(vertices, INK);
    panel
}

fn couplets(solid: &Shape) -> Result<Panel> {
    let mut panel = Panel::new("couplets across axis 0", solid);
    for (x, couplet) in solid.couplets::<1>(0)? {
        couplet
            .boxes()
            .for_each(|span| panel.line([x, span.min()[0]], [x, span.max()[0]], ORANGE, 0));
    }
    panel.dots(solid.vertices(), INK);
    Ok(panel)
}

/// Each section, drawn in the middle of the range over which it holds.
fn sections(solid: &Shape) -> Result<Panel> {
    let mut panel = Panel::new("sections between them", solid);
    for (range, section) in solid.sections::<1>(0)? {
        let (x, shift) = (range.start, (range.end - range.start) * CELL / 2);
        for span in section.boxes() {
            panel.line([x, span.min()[0]], [x, span.max()[0]], BLUE, shift);
        }
    }
    panel.dots(solid.vertices(), INK);
    Ok(panel)
}

/// A titled grid with axis 0 to the right and axis 1 up, and the SVG elements on it.
struct Panel {
    title: String,
    elements: Vec<String>,
}

fn pixel([x, y]: Point) -> Point {
    [MARGIN + x * CELL, 2 * MARGIN + (CELLS[1] - y) * CELL]
}

impl Panel {
    fn new(title: &str, solid: &Shape) -> Self {
        let mut panel = Panel { title: title.into(), elements: Vec::new() };
        panel.fill(solid, PALE);
        let [[left, bottom], [right, top]] = [[0, 0], CELLS].map(pixel);
        let mut grid = String::new();
        for number in 0..=CELLS[0] {
            let x = pixel([number, 0])[0];
            grid += &format!("M{x} {top}V{bottom}");
            panel.number([x, bottom + 19], number);
        }
        for number in 0..=CELLS[1] {
            let y = pixel([0, number])[1];
            grid += &format!("M{left} {y}H{right}");
            panel.number([left - 14, y + 4], number);
        }
        panel.elements.push(format!(r##"<path d="{grid}" stroke="#0002"/>"##));
        panel
    }

    /// The solid with its extreme vertices, whose number the title gives.
    fn counted(name: &str, solid: &Shape) -> Self {
        let mut panel =
            Panel::new(&format!("{name}: {} extreme vertices", solid.vertex_count()), solid);
        panel.dots(solid.vertices(), INK);
        panel
    }

    fn titled(self, title: &str) -> Self {
        Panel { title: title.into(), ..self }
    }

    fn number(&mut self, [x, y]: Point, number: i32) {
        self.elements
            .push(format!(r##"<text x="{x}" y="{y}" font-size="10" fill="#777">{number}</text>"##));
    }

    fn fill(&mut self, solid: &Shape, colour: &str) {
        let outlines = solid.boxes().map(|part| {
            let [[left, bottom], [right, top]] = [part.min(), part.max()].map(pixel);
            format!("M{left} {top}H{right}V{bottom}H{left}Z")
        });
        self.elements
            .push(format!(r#"<path d="{}" fill="{colour}"/>"#, outlines.collect::<String>()));
    }

    /// A thick line, `shift` pixels to the right.
    fn line(&mut self, from: Point, to: Point, colour: &str, shift: i32) {
        let [[x1, y1], [x2, y2]] = [from, to].map(pixel).map(|[x, y]| [x + shift, y]);
        self.elements.push(format!(
            r#"<path d="M{x1} {y1}L{x2} {y2}" stroke="{colour}" stroke-width="4"/>"#
        ));
    }

    fn dots(&mut self, points: impl IntoIterator<Item = Point>, colour: &str) {
        let dot = |[x, y]: Point| format!(r#"<circle cx="{x}" cy="{y}" r="5" fill="{colour}"/>"#);
        self.elements.extend(points.into_iter().map(pixel).map(dot));
    }
}

fn side_by_side(panels: &[Panel]) -> String {
    let (width, height) = (PANEL[0] * panels.len() as i32, PANEL[1]);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         font-family=\"sans-serif\" font-size=\"13\" text-anchor=\"middle\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
    );
    for (index, Panel { title, elements }) in (0..).zip(panels) {
        let (left, middle, elements) = (index * PANEL[0], PANEL[0] / 2, elements.concat());
        svg += &format!(
            "<g transform=\"translate({left})\"><text x=\"{middle}\" y=\"30\">{title}</text>{elements}</g>\n"
        );
    }
    svg + "</svg>\n"
}
