//! The oracle's topology: flood fill, and counts on the dense grid.

use std::collections::{BTreeSet, HashMap};

use crate::Cells;

/// Every step to a cell that differs by one on 1 to `connectivity` axes.
fn steps<const N: usize>(connectivity: usize) -> Vec<[i64; N]> {
    let steps = Cells::positions([3; N]).map(|step| step.map(|by| by - 1));
    let axes = |step: &[i64; N]| step.iter().filter(|&&by| by != 0).count();
    steps.filter(|step| (1..=connectivity).contains(&axes(step))).collect()
}

/// The cells of each component, found by flood fill, in the order of their first cells.
pub fn components<const N: usize>(cells: &Cells<N>, connectivity: usize) -> Vec<Vec<[i64; N]>> {
    periodic_components(cells, connectivity, &[])
}

/// [`components`] on a grid that wraps around on `axes`.
pub fn periodic_components<const N: usize>(
    cells: &Cells<N>,
    connectivity: usize,
    axes: &[usize],
) -> Vec<Vec<[i64; N]>> {
    let wrapped = |mut cell: [i64; N]| {
        axes.iter().for_each(|&axis| cell[axis] = cell[axis].rem_euclid(cells.shape[axis] as i64));
        cell
    };
    let (steps, mut unseen) = (steps::<N>(connectivity), cells.filled.clone());
    let mut take = |cell| cells.index(cell).is_some_and(|index| std::mem::take(&mut unseen[index]));
    let mut components = Vec::new();
    for seed in cells.cells() {
        let (mut component, mut done) = (Vec::from_iter(take(seed).then_some(seed)), 0);
        while let Some(&cell) = component.get(done) {
            let around =
                steps.iter().map(|step| std::array::from_fn(|axis| cell[axis] + step[axis]));
            component.extend(around.map(wrapped).filter(|&next| take(next)));
            done += 1;
        }
        components.extend((done > 0).then_some(component));
    }
    components
}

/// The alternating sum of the numbers of vertices, edges, squares and so on of the closed cells.
pub fn euler_characteristic<const N: usize>(cells: &Cells<N>) -> i64 {
    elements(cells).cells().map(|element| 1 - element.iter().sum::<i64>() % 2 * 2).sum()
}

/// The Betti numbers of the closed cells over the field of two elements, from the ranks of the
/// whole boundary matrices.
pub fn betti_numbers<const N: usize>(cells: &Cells<N>) -> [usize; N] {
    let (mut counts, mut ranks) = (vec![0; N + 1], vec![0; N + 1]);
    let mut by_pivot: HashMap<[i64; N], BTreeSet<[i64; N]>> = HashMap::new();
    for element in elements(cells).cells() {
        let spanned = (0..N).filter(|&axis| element[axis] % 2 == 1);
        let facet = |axis, by| std::array::from_fn(|a| element[a] + if a == axis { by } else { 0 });
        let mut column: BTreeSet<_> = spanned.flat_map(|a| [facet(a, -1), facet(a, 1)]).collect();
        let dimension = column.len() / 2;
        counts[dimension] += 1;
        while let Some(other) = column.last().and_then(|pivot| by_pivot.get(pivot)) {
            column = &column ^ other;
        }
        if let Some(&pivot) = column.last() {
            ranks[dimension] += 1;
            by_pivot.insert(pivot, column);
        }
    }
    std::array::from_fn(|k| counts[k] - ranks[k] - ranks[k + 1])
}

/// The elements of the closed cells in doubled coordinates, odd on the axes that they span.
fn elements<const N: usize>(cells: &Cells<N>) -> Cells<N> {
    let mut elements = Cells::from_fn(cells.shape.map(|len| 2 * len + 1), |_| false);
    let offsets: Vec<_> = Cells::positions([3; N]).filter_map(|at| elements.index(at)).collect();
    for cell in cells.cells() {
        let corner = elements.index(cell.map(|at| 2 * at)).expect("the cell is in the grid");
        offsets.iter().for_each(|offset| elements.filled[corner + offset] = true);
    }
    elements
}
