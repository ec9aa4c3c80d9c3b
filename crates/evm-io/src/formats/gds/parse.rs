//! One pass over the records, which checks their order and builds the [`Library`].

use std::io::BufRead;
use std::ops::ControlFlow;

use hashbrown::HashMap;

use super::library::{Cell, Library, Shapes, listed};
use super::outline::{Ends, Path};
use super::placement::{Reference, snapped};
use super::record::{self, *};
use crate::base::work::Held;
use crate::base::{Error, Layer, LayerSet, Place, Result};
use crate::stream::Source;

/// Reads a library, with the shapes of the `wanted` layers, or else of all.
pub(super) fn library(mut source: Source, wanted: Option<LayerSet>) -> Result<Library> {
    if !recognise(source.head()) {
        let cause = "the file does not start with the HEADER record of GDSII";
        return Err(Error::malformed(cause).at(Place::Byte(0)));
    }
    let mut parser = Parser { wanted, ..Parser::default() };
    record::for_each(&mut source, |record| parser.take(record))?;
    // Tapes pad with zeros, and gzip has its checksum at the end.
    while let rest @ [_, ..] = source.fill_buf()? {
        let (length, data) = (rest.len(), rest.iter().position(|&byte| byte != 0));
        if let Some(index) = data {
            parser.library.trailing_data.get_or_insert(source.position() + index as u64);
        }
        source.consume(length);
    }
    Ok(parser.library)
}

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    BeforeUnits,
    BetweenCells,
    BeforeName,
    InCell,
    InElement,
}

/// What the records of an element have said so far.
#[derive(Default)]
struct OpenElement {
    kind: u8,
    offset: u64,
    layer: Option<u16>,
    datatype: Option<u16>,
    path_type: u16,
    width: i32,
    extensions: [i32; 2],
    cell: Option<usize>,
    flags: u16,
    magnification: Option<u64>,
    angle: u64,
    counts: Option<[u16; 2]>,
    has_points: bool,
}

#[derive(Default)]
struct Parser {
    wanted: Option<LayerSet>,
    library: Library,
    indexes: HashMap<Vec<u8>, usize>,
    state: State,
    cell: usize,
    element: OpenElement,
    points: Held<[i64; 2]>,
    /// About what the library takes.
    bytes: usize,
}

impl Parser {
    #[inline]
    fn take(&mut self, record: Record) -> Result<ControlFlow<()>> {
        match (self.state, record.kind) {
            (State::InElement, _) => self.take_in_element(record)?,
            (State::InCell, BOUNDARY | PATH | SREF | AREF | TEXT | TEXTNODE | NODE | BOX) => {
                let Record { kind, offset, .. } = record;
                self.element = OpenElement { kind, offset, ..OpenElement::default() };
                self.points.clear();
                self.state = State::InElement;
            }
            (State::InCell, ENDSTR) => self.end_cell()?,
            (State::BeforeName, STRNAME) => self.begin_cell(record.text())?,
            (State::BetweenCells, BGNSTR) => self.state = State::BeforeName,
            (State::BetweenCells, ENDLIB) => return Ok(ControlFlow::Break(())),
            (State::BeforeUnits, UNITS) => self.set_units(record)?,
            (State::BeforeUnits, HEADER) => {}
            _ => self.pass_over(record)?,
        }
        Ok(ControlFlow::Continue(()))
    }

    #[inline]
    fn take_in_element(&mut self, record: Record) -> Result<()> {
        let short = |name| record.fixed(name).map(u16::from_be_bytes);
        let long = |name| record.fixed(name).map(i32::from_be_bytes);
        let real = |name| record.fixed(name).map(u64::from_be_bytes);
        let element = &mut self.element;
        match record.kind {
            ENDEL => {
                self.state = State::InCell;
                let start = Place::Byte(element.offset);
                return self.end_element().map_err(|error| error.at(start));
            }
            LAYER | DATATYPE | BOXTYPE if element.has_points && is_shape(element.kind) => {
                return Err(Error::malformed("a shape's layer and datatype must precede its XY"));
            }
            LAYER => element.layer = Some(short("LAYER")?),
            DATATYPE | BOXTYPE => element.datatype = Some(short("DATATYPE")?),
            XY => self.add_points(record.data)?,
            PATHTYPE => element.path_type = short("PATHTYPE")?,
            WIDTH => element.width = long("WIDTH")?,
            BGNEXTN => element.extensions[0] = long("BGNEXTN")?,
            ENDEXTN => element.extensions[1] = long("ENDEXTN")?,
            STRANS => element.flags = short("STRANS")?,
            MAG => element.magnification = Some(real("MAG")?),
            ANGLE => element.angle = real("ANGLE")?,
            COLROW => {
                let [a, b, c, d] = record.fixed("COLROW")?;
                element.counts = Some([[a, b], [c, d]].map(u16::from_be_bytes));
            }
            SNAME => self.element.cell = Some(self.index_of(record.text())),
            _ => self.pass_over(record)?,
        }
        Ok(())
    }

    /// Accepts a record without geometry, such as a property, and refuses any other.
    fn pass_over(&self, record: Record) -> Result<()> {
        let kind = record.kind;
        if kind > LIBSECUR {
            return Err(Error::malformed(format!("GDSII has no record of kind {kind:#04x}")));
        }
        if !matches!(kind, HEADER | UNITS..=NODE | BOX) {
            return Ok(());
        }
        let expected = match self.state {
            State::BeforeUnits => "UNITS",
            State::BetweenCells => "BGNSTR or ENDLIB",
            State::BeforeName => "STRNAME",
            State::InCell => "an element or ENDSTR",
            State::InElement => "ENDEL",
        };
        Err(Error::malformed(format!("a record of kind {kind:#04x} stands where {expected} must")))
    }

    fn set_units(&mut self, record: Record) -> Result<()> {
        let metres = decode_real(u128::from_be_bytes(record.fixed("UNITS")?) as u64);
        if metres <= 0.0 {
            return Err(Error::malformed(format!("the database unit is {metres} m")));
        }
        self.library.micrometres = shortened(metres * 1e6);
        self.state = State::BetweenCells;
        Ok(())
    }

    fn index_of(&mut self, name: &[u8]) -> usize {
        let cells = &mut self.library.cells;
        *self.indexes.entry_ref(name).or_insert_with(|| {
            self.bytes += 2 * (listed::<Cell>() + name.len());
            cells.push(Cell { name: String::from_utf8_lossy(name).into(), ..Cell::default() });
            cells.len() - 1
        })
    }

    fn begin_cell(&mut self, name: &[u8]) -> Result<()> {
        self.cell = self.index_of(name);
        let cell = &mut self.library.cells[self.cell];
        if std::mem::replace(&mut cell.is_defined, true) {
            return Err(Error::malformed(format!("the cell `{}` is defined twice", cell.name)));
        }
        self.state = State::InCell;
        self.hold()
    }

    fn end_cell(&mut self) -> Result<()> {
        let layers = self.library.cells[self.cell].layers.values_mut();
        for shapes in layers.filter(|shapes| !shapes.slanted.is_empty()) {
            self.bytes += shapes.close_seams()?;
        }
        self.state = State::BetweenCells;
        self.hold()
    }

    #[inline]
    fn hold(&mut self) -> Result<()> {
        Ok(self.library.hold.grow_to(self.bytes)?)
    }

    fn layer(&self) -> Option<Layer> {
        Some(Layer { number: self.element.layer?, datatype: self.element.datatype? })
    }

    /// Some writers spread a long list over several records.
    #[inline]
    fn add_points(&mut self, data: &[u8]) -> Result<()> {
        let (points, []) = data.as_chunks::<8>() else {
            return Err(Error::malformed("XY holds only a part of its last point"));
        };
        self.element.has_points |= !points.is_empty();
        let is_wanted = |layer| self.wanted.as_ref().is_none_or(|wanted| wanted.contains(layer));
        if matches!(self.element.kind, SREF | AREF) || self.layer().is_some_and(is_wanted) {
            self.points.reserve(points.len())?;
            self.points.extend(points.iter().map(|&bytes| {
                let both = i64::from_be_bytes(bytes);
                [both >> 32, i64::from(both as i32)]
            }));
        }
        Ok(())
    }

    #[inline]
    fn end_element(&mut self) -> Result<()> {
        match self.element.kind {
            kind if !self.element.has_points && (is_shape(kind) || matches!(kind, SREF | AREF)) => {
                self.library.pointless.get_or_insert((0, self.element.offset)).0 += 1;
                Ok(())
            }
            SREF | AREF => self.add_reference(),
            kind if is_shape(kind) => self.add_shape(),
            _ => Ok(()),
        }
    }

    fn add_shape(&mut self) -> Result<()> {
        let (element, points) = (&self.element, &self.points[..]);
        let Some(layer) = self.layer() else {
            return Err(Error::malformed("a shape lacks its layer or its datatype"));
        };
        let shapes = self.library.cells[self.cell].layers.entry(layer).or_insert_with(|| {
            self.bytes += 2 * listed::<Shapes>();
            Shapes::default()
        });
        if points.is_empty() {
            return Ok(());
        }
        if element.kind != PATH {
            self.bytes += shapes.add_boundary(points);
            return self.hold();
        }
        let ends = match element.path_type {
            0 => Ends::Extended([0, 0]),
            1 => Ends::Round,
            2 => Ends::Square,
            4 => Ends::Extended(element.extensions.map(i64::from)),
            other => return Err(Error::malformed(format!("GDSII has no path type {other}"))),
        };
        self.bytes += shapes.add_path(&Path { points, width: element.width.into(), ends });
        self.hold()
    }

    fn add_reference(&mut self) -> Result<()> {
        let element = &self.element;
        let cell = element.cell.ok_or_else(|| Error::malformed("a reference names no cell"))?;
        let (origin, counts, spans) = match (element.kind, &self.points[..], element.counts) {
            (SREF, &[origin], _) => (origin, [1, 1], [[0; 2]; 2]),
            (AREF, &[origin, columns, rows], Some(counts)) if !counts.contains(&0) => {
                (origin, counts, [columns, rows].map(|end| [0, 1].map(|i| end[i] - origin[i])))
            }
            (SREF, ..) => return Err(Error::malformed("a reference needs exactly one point")),
            _ => return Err(Error::malformed("an array needs three points, columns and rows")),
        };
        let magnification =
            element.magnification.map_or(1.0, |bits| snapped(decode_real(bits), 1.0));
        if magnification <= 0.0 {
            return Err(Error::malformed(format!("a reference magnifies by {magnification}")));
        }
        self.bytes += listed::<Reference>();
        self.library.cells[self.cell].references.push(Reference {
            cell,
            offset_in_file: element.offset,
            is_mirrored: element.flags & 0x8000 != 0,
            magnification,
            degrees: snapped(decode_real(element.angle), 90.0) % 360.0,
            origin,
            is_absolute: [element.flags & 4 != 0, element.flags & 2 != 0],
            counts,
            spans,
        });
        self.hold()
    }
}

fn is_shape(kind: u8) -> bool {
    matches!(kind, BOUNDARY | PATH | BOX)
}
