//! What a picture shows, in any dimension: one solid, many labels, or where two solids differ.

use evm_bool::Operation;
use evm_bool::internal::{ANY, combine};
use evm_core::internal::{Hold, RawEvm, checkpoint, evm_of, par, solid_of_any, unify};
use evm_core::{AnyEvm, CoordType};

use super::ink::{PALETTE, Rgb};
use super::legend::Entry;
use super::subject::Ruler;
use crate::base::work::every;
use crate::base::{Error, ErrorKind, Grid, Label, Model, Result};

/// For only the first, only the second, and both. Any eye tells orange from blue.
const DIFFERENCE_COLORS: [Rgb; 3] = [[240.0, 150.0, 20.0], [30.0, 120.0, 200.0], [212.0; 3]];

pub(super) struct Scene<'a> {
    pub grid: &'a Grid,
    pub coord_type: CoordType,
    /// They may overlap, or be empty.
    pub solids: Vec<RawEvm>,
    /// For each solid, its colour and the cells that get it. No two overlap.
    pub parts: Vec<(Rgb, RawEvm)>,
    /// An entry for each solid, or none at all.
    pub legend: Vec<Entry>,
    /// How many solids, from the first, are differences, which the picture must not miss.
    pub differences: usize,
    _hold: Hold,
}

impl<'a> Scene<'a> {
    pub fn of_model(model: &'a Model) -> Self {
        let solid = solid_of_any(model.solid());
        Self {
            grid: model.grid(),
            coord_type: model.solid().coord_type(),
            solids: vec![solid.clone()],
            parts: vec![(PALETTE[0], solid.clone())],
            legend: Vec::new(),
            differences: 0,
            _hold: Hold::default(),
        }
    }

    /// A cell of several labels goes to the smallest, which could least afford to lose it.
    pub fn of_labels(dimension: usize, labels: &[Label], grid: &'a Grid) -> Result<Self> {
        // The lists here, and their typed copies.
        let _hold = Hold::items::<([RawEvm; 6], Entry)>(labels.len())?;
        let given: Vec<_> = labels.iter().map(|label| &label.solid).collect();
        let (solids, coord_type) = alike(dimension, &given, grid)?;
        let sizes = solids.iter().map(|solid| content(solid, coord_type));
        let sizes = sizes.collect::<Result<Vec<_>>>()?;
        let mut order: Vec<_> = (0..solids.len()).collect();
        order.sort_by(|&a, &b| sizes[a].total_cmp(&sizes[b]));
        let mut claims: Vec<_> = order.iter().map(|&index| solids[index].clone()).collect();
        if !claims.is_empty() {
            separate(&mut claims)?;
        }
        let color = |label: &Label| label.shown_color().map(f32::from);
        let mut parts: Vec<_> = labels.iter().map(color).zip(solids.iter().cloned()).collect();
        order.into_iter().zip(claims).for_each(|(index, claim)| parts[index].1 = claim);
        let entry = |label: &Label| {
            Entry::new(&label.title(), if label.solid.is_empty() { " (empty)" } else { "" })
        };
        let legend = labels.iter().map(entry).collect();
        Ok(Self { grid, coord_type, solids, parts, legend, differences: 0, _hold })
    }

    pub fn of_difference(models: [&'a Model; 2], names: [&str; 2]) -> Result<Self> {
        let (grid, given) = (models[0].grid(), models.map(Model::solid));
        let (pair, coord_type) = alike(given[0].dimension(), &given, grid)?;
        let both = combine(&pair[0], &pair[1], Operation::Intersection, ANY)?;
        let solids = vec![pair[0].xor(&both)?, pair[1].xor(&both)?, both];
        let titles = [format!("only {}", names[0]), format!("only {}", names[1]), "both".into()];
        let entry = |(title, solid): (&String, _)| {
            let content = content(solid, coord_type)?;
            let note = match grid.extent.is_some() && !coord_type.is_float() {
                true if content == 1.0 => ": 1 cell".into(),
                true => format!(": {} cells", spelled(content)),
                false => format!(": content {}", spelled(content)),
            };
            Ok(Entry::new(title, &note))
        };
        let legend = titles.iter().zip(&solids).map(entry).collect::<Result<_>>()?;
        let parts = DIFFERENCE_COLORS.into_iter().zip(solids.iter().cloned()).collect();
        Ok(Self { grid, coord_type, solids, parts, legend, differences: 2, _hold: Hold::default() })
    }

    /// Names the labels or differences that have cells but no `shown` pixels, if there are any.
    pub fn unseen(&self, shown: &[f64]) -> Option<String> {
        const NAMED: usize = 8;
        let wanted = if self.differences > 0 { self.differences } else { shown.len() };
        let is_unseen = |&index: &usize| shown[index] == 0.0 && !self.solids[index].is_empty();
        let unseen: Vec<_> = (0..wanted.min(shown.len())).filter(is_unseen).collect();
        let names: Vec<_> = unseen.iter().take(NAMED).map(|&i| &*self.legend[i].title).collect();
        let rest = match unseen.len() {
            0 => return None,
            1..=NAMED => String::new(),
            count => format!(" and {} more", count - NAMED),
        };
        Some(format!("hidden, too small or out of view: {}{rest}", names.join(", ")))
    }
}

/// The solids in one chart, and a type that holds all their coordinates.
fn alike(dimension: usize, solids: &[&AnyEvm], grid: &Grid) -> Result<(Vec<RawEvm>, CoordType)> {
    let other = solids.iter().map(|solid| solid.dimension()).find(|&own| own != dimension);
    let fault =
        other.map(|own| format!("a {own}D solid does not belong in a {dimension}D picture"));
    if let Some(fault) = fault.or(grid.fault(dimension).map(String::from)) {
        return Err(Error::new(ErrorKind::Mismatch, fault));
    }
    let Some(first) = solids.first() else { return Ok((Vec::new(), CoordType::I64)) };
    let types = || solids.iter().map(|solid| solid.coord_type());
    let coord_type = match first.coord_type() {
        same if types().all(|own| own == same) => same,
        _ if types().any(CoordType::is_float) => CoordType::F64,
        _ => types().find(|&own| own == CoordType::U128).unwrap_or(CoordType::I128),
    };
    let cast = solids.iter().map(|solid| solid.cast(coord_type)).collect::<Result<Vec<_>, _>>()?;
    Ok((unify(&cast.iter().map(solid_of_any).collect::<Vec<_>>())?, coord_type))
}

/// Takes from each solid what earlier ones have, and gives their union. There must be some.
///
/// By halves, since taking each from the union of all before it would be quadratic.
fn separate(solids: &mut [RawEvm]) -> Result<RawEvm> {
    if let [only] = solids {
        return Ok(only.clone());
    }
    checkpoint()?;
    let is_large = solids.iter().map(RawEvm::len).sum::<usize>() >= 1 << 12;
    let (early, late) = solids.split_at_mut(solids.len() / 2);
    let (first, second) = par::join_if(is_large, || separate(early), || separate(late));
    let (first, second) = (first?, second?);
    let both = combine(&first, &second, Operation::Intersection, ANY)?;
    remove(late, &both)?;
    Ok(first.xor(&second.xor(&both)?)?)
}

/// Takes `cells` from disjoint `solids`, which have them all.
fn remove(solids: &mut [RawEvm], cells: &RawEvm) -> Result<()> {
    match solids {
        _ if cells.is_empty() => {}
        [only] => *only = only.xor(cells)?,
        _ => {
            let (early, late) = solids.split_at_mut(solids.len() / 2);
            let all = RawEvm::xor_all(cells.dims(), &early.iter().collect::<Vec<_>>())?;
            let share = combine(&all, cells, Operation::Intersection, ANY)?;
            remove(early, &share)?;
            remove(late, &cells.xor(&share)?)?;
        }
    }
    Ok(())
}

/// The content of a solid of 1 to 4 axes, which is exact for integers up to 2^53.
fn content(solid: &RawEvm, coord_type: CoordType) -> Result<f64> {
    fn of<const N: usize>(solid: &RawEvm, coord_type: CoordType) -> Result<f64> {
        checkpoint()?;
        let mut sum = 0.0;
        for (index, block) in evm_of::<i128, N>(solid.clone()).boxes().enumerate() {
            every(1 << 12, index)?;
            let ends = block.min().into_iter().zip(block.max());
            let sides = ends.map(|(min, max)| 2.0 * Ruler { min, max, coord_type }.half_span());
            sum += sides.product::<f64>();
        }
        // Only an empty solid may read as 0.
        Ok(if solid.is_empty() { sum } else { sum.max(f64::MIN_POSITIVE) })
    }
    [of::<1>, of::<2>, of::<3>, of::<4>][solid.dims() - 1](solid, coord_type)
}

/// All the digits of a whole number that is exact, and else six.
fn spelled(content: f64) -> String {
    let rounded = format!("{content:.5e}").parse().unwrap_or(content);
    match content {
        ..9e15 if content.fract() == 0.0 => content.to_string(),
        1e-4..1e6 => rounded.to_string(),
        _ => format!("{rounded:e}"),
    }
}
