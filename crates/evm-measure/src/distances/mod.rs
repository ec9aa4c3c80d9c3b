//! The distances between the borders of two solids.

mod border;
mod tree;

use evm_core::internal::{CellBox, Hold, Metric, RawEvm, invalid_argument, par, sort};
use evm_core::{CoordType, Error};

use crate::untyped::measures;
use border::border;
use tree::Tree;

/// From each border cell of one solid to the nearest of the other, and back.
///
/// A *border cell* is a filled cell with an empty neighbour across a facet. Distances are Euclidean
/// and between centres. These are MONAI's definitions. Every method costs O(border cells) at most.
///
/// ```
/// use evm_core::{Evm, Hyperbox};
/// use evm_measure::Measure;
///
/// let [near, far] = [[0, 0], [3, 2]].map(|[x, y]| Hyperbox::new([x, y], [x + 1, y + 1]));
/// let distances = Evm::from(near?).distances(&far?.into(), [1.0, 2.0])?.unwrap();
/// assert_eq!((distances.hausdorff(), distances.surface_dice(4.9)?), (5.0, 0.0));
/// # Ok::<(), evm_core::Error>(())
/// ```
#[derive(Debug)]
pub struct Distances {
    metric: Metric,
    /// Those from each solid, rising. Neither list is empty.
    squares: [(Vec<f64>, Hold); 2],
}

impl Distances {
    /// The largest in either direction.
    pub fn hausdorff(&self) -> f64 {
        self.quantile(1.0)
    }

    /// The larger of the two directions' 95th percentiles, each linear between its neighbours.
    pub fn hausdorff95(&self) -> f64 {
        self.quantile(0.95)
    }

    /// The mean of both directions, pooled.
    pub fn mean(&self) -> f64 {
        let sum: f64 = self.lists().flatten().map(|square| square.sqrt()).sum();
        sum / self.count() * self.metric.unit()
    }

    /// The share of both directions, pooled, that are at most `tolerance`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidArgument`] if that is negative or not finite.
    pub fn surface_dice(&self, tolerance: f64) -> Result<f64, Error> {
        let most = self.metric.square_within(tolerance)?;
        let within = self.lists().map(|list| list.partition_point(|&square| square <= most));
        Ok(within.sum::<usize>() as f64 / self.count())
    }

    fn lists(&self) -> impl Iterator<Item = &[f64]> {
        self.squares.iter().map(|(list, _)| &list[..])
    }

    fn count(&self) -> f64 {
        self.lists().map(<[_]>::len).sum::<usize>() as f64
    }

    fn quantile(&self, share: f64) -> f64 {
        let of_list = |squares: &[f64]| {
            let place = share * (squares.len() - 1) as f64;
            let [below, above] =
                [place.floor(), place.ceil()].map(|at| squares[at as usize].sqrt());
            below + (above - below) * place.fract()
        };
        self.lists().map(of_list).fold(0.0, f64::max) * self.metric.unit()
    }
}

/// The distances between two solids of integers, unless one is empty.
///
/// # Errors
///
/// Those of [`Measure::distances`](crate::Measure::distances).
pub fn distances(solids: [&RawEvm; 2], metric: &Metric) -> Result<Option<Distances>, Error> {
    let dims = solids[0].dims();
    let cells = CellBox::around(&solids.map(RawEvm::clone), &vec![1; dims])?;
    let Some(cells) = cells.filter(|_| solids.iter().all(|solid| !solid.is_empty())) else {
        return Ok(None);
    };
    if cells.shape().iter().any(|&side| side > 1 << f64::MANTISSA_DIGITS) {
        return Err(invalid_argument("distances need solids within 2^53 cells of each other"));
    }
    // A few large boxes would list their cells for hours before any memory ran out.
    for solid in solids.iter().filter(|_| cells.cells() > 1 << 30) {
        let facets = measures(solid, CoordType::I128)?.boundary_content();
        if facets > 1 << 32 {
            return Err(invalid_argument(format!(
                "distances go from cell to cell, and a border of {facets} facets has too many"
            )));
        }
    }
    let squares = match dims {
        ..=3 => squares::<3>(solids, &cells, metric),
        4..=6 => squares::<6>(solids, &cells, metric),
        _ => squares::<32>(solids, &cells, metric),
    }?;
    Ok(Some(Distances { metric: metric.clone(), squares }))
}

/// Points have `D` coordinates, of which the last may be unused.
fn squares<const D: usize>(
    solids: [&RawEvm; 2],
    cells: &CellBox,
    metric: &Metric,
) -> Result<[(Vec<f64>, Hold); 2], Error> {
    let tree = |solid| Tree::<D>::new(&border(solid, cells)?.0, cells, metric);
    let is_large = cells.cells() >= 1 << 14;
    let (a, b) = par::join_if(is_large, || tree(solids[0]), || tree(solids[1]));
    let (a, b) = (a?, b?);
    let sorted = |from: &Tree<D>, to| {
        let mut squares = par::held(from.squares_to(to)?)?;
        sort::by_key(&mut squares.0, |square| square.to_bits()).map(|()| squares)
    };
    let (there, back) = par::join_if(is_large, || sorted(&a, &b), || sorted(&b, &a));
    Ok([there?, back?])
}
