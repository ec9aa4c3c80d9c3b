//! Operands that are stored differently, against where their cells lie in the world.

use std::array::from_fn;
use std::collections::BTreeSet;

use evm_testkit::{Rng, axis_orders, for_all, scenes, seeds};
use ndevm::{Affine, AlignOptions, Grid, Solid};

use crate::cuboid;

type Vector = [f64; 3];

fn of_cells(cells: impl Iterator<Item = [i64; 3]>) -> Solid {
    Solid::from_boxes(3, cells.map(|cell| (cell, cell.map(|at| at + 1)))).unwrap()
}

/// A grid as a header of 32-bit floats keeps it, in a unit of so many `millimetres`.
fn grid(origin: Vector, steps: [Vector; 3], (unit, millimetres): (&str, f64)) -> Grid {
    let single = |x: f64| f64::from((x / millimetres) as f32);
    let mut grid = Grid::from_shape(&[40; 3]);
    grid.spacing = Some(steps.map(|[x, y, z]| single(x.hypot(y).hypot(z))).into());
    grid.units = Some(vec![unit.to_owned(); 3]);
    grid.affine = Some(Affine::new(origin.map(single), steps.map(|step| step.map(single)).into()));
    grid
}

const MM: (&str, f64) = ("mm", 1.0);

/// An origin, and steps of unequal lengths that are turned about two axes.
fn oblique(rng: &mut Rng) -> (Vector, [Vector; 3]) {
    let mut real = |most: i64| rng.between(1, 1000 * most) as f64 / 1000.0;
    let ((s, c), (t, d)) = (real(6).sin_cos(), real(6).sin_cos());
    let axes = [[c, s, 0.0], [-s * d, c * d, t], [s * t, -c * t, d]];
    let origin = from_fn(|_| real(400) - 200.0);
    (origin, axes.map(|axis| (axis, 0.3 + real(3))).map(|(axis, size)| axis.map(|x| x * size)))
}

fn at(origin: Vector, steps: [Vector; 3], index: Vector) -> Vector {
    from_fn(|row| origin[row] + (0..3).map(|axis| index[axis] * steps[axis][row]).sum::<f64>())
}

#[test]
fn any_flip_permutation_and_crop_is_undone() {
    for_all(
        200,
        (scenes::<3, 2>(&[200]), axis_orders::<3>(), seeds()),
        |(scene, order, mut rng)| {
            let ([a, b], (origin, steps)) = (scene.cells(), oblique(&mut rng));
            let signs: [i64; 3] = from_fn(|_| if rng.chance(0.5) { -1 } else { 1 });
            let first: [i64; 3] = from_fn(|_| rng.between(-300, 300));
            let stored =
                |cell: [i64; 3]| order.map(|axis| (cell[axis] - first[axis]) * signs[axis]);
            let its_steps = order.map(|axis| steps[axis].map(|x| x * signs[axis] as f64));
            let unit = if rng.chance(0.5) { MM } else { ("um", 1e-3) };
            let its_grid = grid(at(origin, steps, first.map(|at| at as f64)), its_steps, unit);
            let other = of_cells(b.cells().map(stored)).with_grid(its_grid).unwrap();
            let scan = of_cells(a.cells()).with_grid(grid(origin, steps, MM)).unwrap();

            let rest = scan.difference(&other).unwrap();
            assert_eq!(rest, of_cells(a.cells().filter(|&cell| !b.get(cell))));
            assert_eq!((rest.grid(), rest.warnings()), (scan.grid(), &[][..]));
        },
    );
}

#[test]
fn other_spacings_combine_in_the_world_without_slivers() {
    for_all(100, (scenes::<3, 2>(&[60]), seeds()), |(scene, mut rng)| {
        let (origin, fine) = oblique(&mut rng);
        let mut options = AlignOptions::default();
        options.world = true;
        // Each solid's cells are blocks of one fine grid, on which the oracle works.
        let [(a, x), (b, y)] = scene.cells().map(|cells| {
            let size: [i64; 3] = from_fn(|_| rng.between(1, 3));
            let start: [i64; 3] = from_fn(|_| rng.between(-2, 2));
            let centre = from_fn(|axis| start[axis] as f64 + (size[axis] - 1) as f64 / 2.0);
            let steps = from_fn(|axis| fine[axis].map(|x| x * size[axis] as f64));
            let solid =
                of_cells(cells.cells()).with_grid(grid(at(origin, fine, centre), steps, MM));
            let block = |cell: [i64; 3]| {
                let within = move |part: i64| [part % 3, part / 3 % 3, part / 9];
                let place = move |by: [i64; 3]| {
                    from_fn(|i| start[i] + size[i] * cell[i] + by[i].min(size[i] - 1))
                };
                (0..27).map(within).map(place)
            };
            (solid.unwrap(), cells.cells().flat_map(block).collect::<BTreeSet<[i64; 3]>>())
        });
        let both = ndevm::align([a, b], &options).unwrap();
        let (found, cells) = ((&both[0] ^ &both[1]).unwrap(), &x ^ &y);
        assert_eq!(found.vertex_count(), of_cells(cells.iter().copied()).vertex_count());
        let cell: f64 = fine.iter().map(|[x, y, z]| x.hypot(*y).hypot(*z)).product();
        let found = found.content().unwrap().to_f64() / cell;
        assert!((found - cells.len() as f64).abs() <= 1e-3 * cells.len() as f64, "{found}");
    });
}

#[test]
fn upright_grids_get_the_worlds_own_coordinates() {
    let steps = [[0.0, 0.0, 2.0], [-0.5, 0.0, 0.0], [0.0, 4.0, 0.0]];
    let cell = cuboid([0; 3], [1; 3]).with_grid(grid([10.0, 20.0, 30.0], steps, MM)).unwrap();
    let mut options = AlignOptions::default();
    options.world = true;
    let placed = ndevm::align([cell], &options).unwrap().remove(0);
    assert_eq!(placed, cuboid([9.75, 18.0, 29.0], [10.25, 22.0, 31.0]));
    assert_eq!(placed.grid().affine.as_ref().unwrap().apply(&[1.0, 2.0, 3.0]), [1.0, 2.0, 3.0]);
}

#[test]
fn layouts_meet_in_a_unit_that_divides_all() {
    let square = |side: i64, step: &str| {
        let name = format!("a.csv:spacing={step}");
        let table = format!("0,0,{side},{side}");
        ndevm::read_from(table.as_bytes(), name, &Default::default()).unwrap()
    };
    let all = [square(30, "2,unit=nm"), square(20, "0.003,unit=um"), square(12, "5,unit=nm")];
    let aligned = ndevm::align(&all, &Default::default()).unwrap();
    assert!(aligned.iter().all(|solid| *solid == cuboid([0; 2], [60; 2])));
    assert_eq!(aligned[2].grid().spacing, Some(vec![1.0; 2]));
}

#[test]
fn a_sheared_cell_is_measured_as_its_parallelepiped() {
    // Its faces have the areas |b × c| = 4, |a × c| = 12·√2 and |a × b| = 3.
    let steps = [[3.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 4.0, 4.0]];
    let cell = cuboid([0; 3], [1; 3]).with_grid(grid([0.0; 3], steps, MM)).unwrap();
    let physical = cell.info().unwrap().physical.unwrap();
    let area = 2.0 * (4.0 + 12.0 * 2_f64.sqrt() + 3.0);
    let compactness = area.powi(3) / (36.0 * std::f64::consts::PI * 144.0);
    let found = [physical.content, physical.boundary_content, physical.compactness.unwrap()];
    for (found, expected) in found.into_iter().zip([12.0, area, compactness]) {
        assert!((found / expected - 1.0).abs() < 1e-6, "{found} {expected}");
    }
}
