//! The oracle's topology: flood fill, and counts on the dense grid.

use crate::Cells;

/// Every step to a cell that differs by one on 1 to `connectivity` axes.
fn steps<const N: usize>(connectivity: usize) -> Vec<[i64; N]> {
    let steps = Cells::positions([3; N]).map(|step| step.map(|by| by - 1));
    let axes = |step: &[i64; N]| step.iter().filter(|&&by| by != 0).count();
    steps.filter(|step| (1..=connectivity).contains(&axes(step))).collect()
}

/// The cells of each component, found by flood fill, in the order of their first cells.
pub fn components<const N: usize>(cells: &Cells<N>, connectivity: usize) -> Vec<Vec<[i64; N]>> {
    let (steps, mut unseen) = (steps::<N>(connectivity), cells.filled.clone());
    let mut take = |cell| cells.index(cell).is_some_and(|index| std::mem::take(&mut unseen[index]));
    let mut components = Vec::new();
    for seed in cells.cells() {
        let (mut component, mut done) = (Vec::from_iter(take(seed).then_some(seed)), 0);
        while let Some(&cell) = component.get(done) {
            let around =
                steps.iter().map(|step| std::array::from_fn(|axis| cell[axis] + step[axis]));
            component.extend(around.filter(|&next| take(next)));
            done += 1;
        }
        components.extend((done > 0).then_some(component));
    }
    components
}

/// The alternating sum of the numbers of vertices, edges, squares and so on of the closed cells.
pub fn euler_characteristic<const N: usize>(cells: &Cells<N>) -> i64 {
    // In doubled coordinates every element is a point, odd on the axes that it spans.
    let mut elements = Cells::from_fn(cells.shape.map(|len| 2 * len + 1), |_| false);
    let offsets: Vec<_> = Cells::positions([3; N]).filter_map(|at| elements.index(at)).collect();
    for cell in cells.cells() {
        let corner = elements.index(cell.map(|at| 2 * at)).expect("the cell is in the grid");
        offsets.iter().for_each(|offset| elements.filled[corner + offset] = true);
    }
    elements.cells().map(|element| 1 - element.iter().sum::<i64>() % 2 * 2).sum()
}
