//! Trees, simplices and patches against the cells and the thesis.

#![cfg(feature = "representations")]

use std::array::from_fn;
use std::collections::{BTreeSet, HashSet};

use evm_core::{Evm, Quantity};
use evm_io::ErrorKind;
use evm_io::representations::Node::{Black, Gray, White};
use evm_io::representations::{Hyperoctree, Node, Patch, from_patches, patches, simplices};
use evm_testkit::{
    Cells, GAPS, Rng, for_seeds, hyperbox, in_dimensions, random_shape, sample, spread, stretched,
};
use evm_topo::{Direction, Topology};

fn reals<const N: usize>(lines: &[Vec<i64>; N]) -> [Vec<f64>; N] {
    lines.each_ref().map(|line| line.iter().map(|&at| at as f64 / 7.0).collect())
}

/// The tree of a cube, by looking at all its cells.
fn subdivide<const N: usize>(cells: &Cells<N>, corner: [i64; N], side: i64, out: &mut Vec<Node>) {
    let at = |step: [i64; N], by: i64| from_fn(|axis| corner[axis] + by * step[axis]);
    let filled =
        Cells::positions([side as usize; N]).filter(|&step| cells.get(at(step, 1))).count();
    if filled == 0 || filled as i64 == side.pow(N as u32) {
        return out.push(if filled == 0 { White } else { Black });
    }
    out.push(Gray);
    Cells::positions([2; N]).for_each(|child| subdivide(cells, at(child, side / 2), side / 2, out));
}

#[test]
fn a_tree_has_the_nodes_of_the_cells_and_gives_the_solid_back() {
    fn check<const N: usize>() {
        for_seeds(24, |rng| {
            let cells = sample(random_shape::<N>(200, rng), rng);
            let solid = cells.to_evm();
            let tree = Hyperoctree::on_unit_grid(&solid, usize::MAX).unwrap();
            let mut nodes = Vec::new();
            subdivide(&cells, tree.origin(), 1 << tree.depth(), &mut nodes);
            assert!(tree.nodes().eq(nodes.iter().copied()));
            assert_eq!(tree.to_evm(), solid);
            assert!(Hyperoctree::on_unit_grid(&solid, nodes.len()).is_ok());
            assert!(Hyperoctree::on_unit_grid(&solid, nodes.len() - 1).is_err());
            let read = Hyperoctree::from_nodes(tree.origin(), tree.depth(), nodes).unwrap();
            assert_eq!(read.to_evm(), solid);

            let lines = spread(cells.shape, GAPS[rng.below(4)], rng);
            let (wide, real) = (stretched(&solid, &lines), stretched(&solid, &reals(&lines)));
            assert_eq!(Hyperoctree::on_own_grid(&wide, usize::MAX).unwrap().to_evm(), wide);
            assert_eq!(Hyperoctree::on_own_grid(&real, usize::MAX).unwrap().to_evm(), real);

            // Scaling by a power of two adds levels and no nodes.
            let scaled = solid.cast::<i128>().unwrap().scale([1 << 100; N]).unwrap();
            let deep = Hyperoctree::on_unit_grid(&scaled, usize::MAX).unwrap();
            assert!(deep.nodes().eq(tree.nodes()) && deep.to_evm() == scaled);
        });
    }
    in_dimensions!(check: 1, 2, 3, 4);
}

#[test]
fn a_checkerboard_reaches_the_thesis_bound_on_nodes() {
    let tree =
        Hyperoctree::on_unit_grid(&evm_testkit::checkerboard([8; 3]).to_evm(), 1000).unwrap();
    let (m, n) = (3, 3);
    assert_eq!(tree.nodes().len(), ((1 << ((m + 1) * n)) - 1) / ((1 << n) - 1));
}

#[test]
fn a_huge_tree_of_a_small_solid_is_refused() {
    let cube = Evm::from(hyperbox([0; 3], [(1 << 20) + 1; 3]));
    let error = Hyperoctree::on_unit_grid(&cube, 10_000).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit);
    assert_eq!(error.to_string(), "the 2^n-tree has more than 10000 nodes");
    assert!(Hyperoctree::on_own_grid(&cube, 1).unwrap().nodes().eq([Black]));
}

#[test]
fn a_root_may_reach_past_the_coordinate_range() {
    let all = Evm::from(hyperbox([0], [u128::MAX]));
    let tree = Hyperoctree::on_unit_grid(&all, 1000).unwrap();
    assert_eq!((tree.depth(), tree.nodes().len(), tree.to_evm()), (128, 257, all));
    let corner = Evm::from(hyperbox([i128::MAX - 5, 0], [i128::MAX, 3]));
    assert_eq!(Hyperoctree::on_unit_grid(&corner, 1000).unwrap().to_evm(), corner);
    let corner = Evm::from(hyperbox([250u8, 0], [255, 100]));
    assert_eq!(Hyperoctree::on_unit_grid(&corner, 1000).unwrap().to_evm(), corner);
}

#[test]
fn nodes_that_form_no_tree_are_refused() {
    let refusal = |origin: u8, depth, nodes: &[Node]| {
        Hyperoctree::from_nodes([origin], depth, nodes.iter().copied()).unwrap_err().to_string()
    };
    assert_eq!(refusal(0, 1, &[]), "the nodes end before the tree is complete");
    assert_eq!(refusal(0, 1, &[Gray, Black]), "the nodes end before the tree is complete");
    assert_eq!(refusal(0, 1, &[Black, White]), "node 1 comes after the tree is complete");
    assert_eq!(refusal(0, 1, &[Gray, Gray]), "node 1 divides a unit cell");
    assert_eq!(refusal(254, 1, &[Gray, White, Black]), "node 2 leaves the coordinate range");
    assert_eq!(refusal(0, 129, &[White]), "a tree's depth is at most 128, not 129");
}

type Vertices<const N: usize> = BTreeSet<[i64; N]>;

/// The thesis's recursion on sets of vertices, for a polytope with the facets `cells`.
fn cohen_hickey<const N: usize>(
    cells: &[Vertices<N>],
    last: &Vertices<N>,
    simplex: Vertices<N>,
    out: &mut Vec<Vertices<N>>,
) {
    if simplex.len() == N + 1 {
        return out.push(simplex);
    }
    let faces: BTreeSet<Vertices<N>> = cells.iter().map(|cell| cell & last).collect();
    for face in faces {
        if let Some(&apex) = face.first().filter(|apex| !simplex.contains(*apex)) {
            cohen_hickey(cells, &face, &simplex | &Vertices::from([apex]), out);
        }
    }
}

#[test]
fn the_simplices_of_a_box_are_those_of_the_thesis() {
    fn check<const N: usize>() {
        let solid = Evm::from(hyperbox([0; N], [1; N]));
        let on = |axis: usize, at| solid.vertices().filter(|vertex| vertex[axis] == at).collect();
        let cells: Vec<_> = (0..N).flat_map(|axis| [on(axis, 0), on(axis, 1)]).collect();
        let mut expected = Vec::new();
        cohen_hickey(&cells, &solid.vertices().collect(), [[0; N]].into(), &mut expected);
        let mut found: Vec<Vertices<N>> =
            simplices(&solid).map(|simplex| simplex.vertices().collect()).collect();
        expected.sort();
        found.sort();
        assert_eq!((found.len(), found), ((1..=N).product(), expected));
    }
    in_dimensions!(check: 1, 2, 3, 4, 5);
}

/// By expansion along the first row.
fn determinant(rows: &[Vec<i128>]) -> i128 {
    let Some((first, rest)) = rows.split_first() else { return 1 };
    let term = |column: usize| {
        let without = |row: &Vec<i128>| [&row[..column], &row[column + 1..]].concat();
        let minor = determinant(&rest.iter().map(without).collect::<Vec<_>>());
        [1, -1][column % 2] * first[column] * minor
    };
    (0..first.len()).filter(|&column| first[column] != 0).map(term).sum()
}

#[test]
fn the_determinants_of_the_simplices_add_up_to_the_content() {
    fn check<const N: usize>() {
        for_seeds(12, |rng| {
            let cells = sample(random_shape::<N>(60, rng), rng);
            let lines = spread(cells.shape, GAPS[rng.below(3)], rng);
            let side =
                |axis: usize, at: i64| lines[axis][at as usize + 1] - lines[axis][at as usize];
            let content = |cell: [i64; N]| {
                (0..N).map(|axis| side(axis, cell[axis]) as u128).product::<u128>()
            };
            let expected =
                cells.cells().map(content).sum::<u128>() * (1..=N as u128).product::<u128>();

            let (solid, mut total) = (stretched(&cells.to_evm(), &lines), 0);
            for simplex in simplices(&solid) {
                let vertices: Vec<_> = simplex.vertices().collect();
                let edge = |to: &[i64; N]| {
                    (0..N).map(|axis| (to[axis] - vertices[0][axis]).into()).collect()
                };
                let signed = determinant(&vertices[1..].iter().map(edge).collect::<Vec<_>>());
                assert_eq!(simplex.normalized_content(), signed.unsigned_abs());
                assert_eq!(simplex.is_positive(), signed > 0);
                total += signed.unsigned_abs();
            }
            assert_eq!(total, expected);
        });
    }
    in_dimensions!(check: 1, 2, 3, 4);
}

#[test]
fn simplices_stream_and_their_content_has_no_limit() {
    let first = simplices(&Evm::from(hyperbox([0; 16], [1 << 10; 16]))).next().unwrap();
    assert_eq!(first.vertices().len(), 17);
    let two_to_the_160 = "1461501637330902918203684832716283019655932542976";
    assert_eq!(first.normalized_content().to_string(), two_to_the_160);
    let plate = Evm::from(hyperbox([-0.5, 0.0], [1.0, 0.25]));
    let doubled: Quantity = simplices(&plate).map(|simplex| simplex.normalized_content()).sum();
    assert_eq!(doubled.to_f64(), 0.75);
}

/// A patch for each side of a filled cell that has no filled cell beyond it, in random order.
fn cell_sides<const N: usize>(cells: &Cells<N>, rng: &mut Rng) -> Vec<Patch<i64, N>> {
    let mut sides = Vec::new();
    for (cell, axis) in cells.cells().flat_map(|cell| (0..N).map(move |axis| (cell, axis))) {
        for (direction, step) in [(Direction::Backward, -1), (Direction::Forward, 1)] {
            let (mut beyond, mut min, mut max) = (cell, cell, cell.map(|at| at + 1));
            beyond[axis] += step;
            min[axis] += step.max(0);
            max[axis] = min[axis];
            if !cells.get(beyond) {
                sides.push(Patch::new(hyperbox(min, max), direction).unwrap());
            }
        }
    }
    sides.sort_by_cached_key(|_| rng.bits());
    sides
}

#[test]
fn patches_are_the_exposed_sides_of_the_cells_and_give_the_solid_back() {
    fn check<const N: usize>() {
        for_seeds(24, |rng| {
            let cells = sample(random_shape::<N>(150, rng), rng);
            let (solid, sides) = (cells.to_evm(), cell_sides(&cells, rng));
            let mut unseen: HashSet<_> = sides.iter().copied().collect();
            for patch in patches(&solid) {
                let (min, max) = (patch.extent().min(), patch.extent().max());
                for step in Cells::positions(from_fn::<_, N, _>(|axis| {
                    1.max(max[axis] - min[axis]) as usize
                })) {
                    let lo = from_fn(|axis| min[axis] + step[axis]);
                    let hi = from_fn(|axis| lo[axis] + i64::from(axis != patch.axis()));
                    assert!(
                        unseen.remove(&Patch::new(hyperbox(lo, hi), patch.direction()).unwrap())
                    );
                }
            }
            assert!(unseen.is_empty());
            assert_eq!(from_patches(sides).unwrap(), solid);

            let lines = spread(cells.shape, GAPS[rng.below(4)], rng);
            let (wide, real) = (stretched(&solid, &lines), stretched(&solid, &reals(&lines)));
            assert_eq!(from_patches(patches(&wide)).unwrap(), wide);
            assert_eq!(from_patches(patches(&real)).unwrap(), real);
            let boundary = real.boundary();
            let of_facets = boundary.facets().flat_map(|facet| Patch::of_facet(facet).unwrap());
            assert_eq!(from_patches(of_facets).unwrap(), real);
        });
    }
    in_dimensions!(check: 1, 2, 3, 4);
}

fn turned<const N: usize>(patch: Patch<i64, N>) -> Patch<i64, N> {
    let direction = if patch.direction() == Direction::Forward {
        Direction::Backward
    } else {
        Direction::Forward
    };
    Patch::new(patch.extent(), direction).unwrap()
}

#[test]
fn a_boundary_with_any_one_fault_is_refused_with_a_place() {
    fn check<const N: usize>() {
        for_seeds(24, |rng| {
            let sides = cell_sides(&sample(random_shape::<N>(60, rng), rng), rng);
            let Some((&one, rest)) = sides.split_first() else { return };
            let faulty = [
                rest.to_vec(),
                [rest, &[turned(one)]].concat(),
                [rest, &[one, one]].concat(),
                [rest, &[one, one, one]].concat(),
                [rest, &[one, turned(one)]].concat(),
                sides.iter().copied().map(turned).collect(),
            ];
            for sides in faulty {
                let error = from_patches(sides).unwrap_err();
                assert_eq!(error.kind(), ErrorKind::Malformed);
                assert!(error.to_string().contains(" from ["), "{error}");
            }
        });
    }
    in_dimensions!(check: 1, 2, 3, 4);
}

#[test]
fn a_refusal_names_the_fault_and_its_place() {
    let square = |x: i32| patches(&Evm::from(hyperbox([x, 0], [x + 2, 3]))).collect::<Vec<_>>();
    let refusal = |patches: &[Patch<i32, 2>]| {
        let message = from_patches(patches.iter().copied()).unwrap_err().to_string();
        message.strip_prefix("the patches bound no solid: ").unwrap().to_owned()
    };
    assert_eq!(refusal(&square(0)[..3]), "none faces forward on axis 1, from [0, 3] to [2, 3]");
    assert_eq!(refusal(&[square(0), square(0)].concat()), "two overlap from [0, 0] to [0, 3]");
    assert_eq!(
        refusal(&[square(0), square(2)].concat()),
        "one faces backward on axis 0 where no solid ends, from [2, 0] to [2, 3]"
    );
    assert_eq!(refusal(&square(0)[..1]), "none on axis 0 ends what begins from [0, 0] to [0, 3]");
    let boundary = Evm::from(hyperbox([0, 0], [1, 1])).boundary();
    assert!(Patch::of_facet(boundary.tree().nth(1).unwrap()).is_err());
    assert!(Patch::new(hyperbox([0, 0], [1, 1]), Direction::Forward).is_err());
    assert!(Patch::new(hyperbox([0, 0], [0, 0]), Direction::Forward).is_err());
}
