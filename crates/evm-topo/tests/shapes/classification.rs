use std::collections::{BTreeMap, BTreeSet};

use evm_core::Evm;
use evm_testkit::{
    Cells, Rng, Scene, checkerboard, for_all, hyperbox, in_dimensions, menger_sponge, noise,
    scenes, scenes_in, seeds, stretched,
};
use evm_topo::{ClassifiedElement, Classify, Configuration};
use itertools::Itertools;

use crate::{cells_at, orthants, scattered, vertices};

/// An element as its transverse configuration and the doubled centres of its unit pieces.
type Piecewise<const N: usize> = (Configuration, BTreeSet<[i64; N]>);

fn configuration(filled: &[bool]) -> Configuration {
    Configuration::new(filled.len().ilog2() as usize, filled.iter().positions(|&f| f)).unwrap()
}

/// Whether exactly two opposite orthants, of four or more, differ from the rest.
fn is_pinch(found: &Configuration) -> bool {
    let last = (1 << found.dimension()) - 1;
    let is_pair =
        |c: Configuration| c.filled_orthants().collect_tuple().is_some_and(|(a, b)| a ^ b == last);
    last > 1 && (is_pair(*found) || is_pair(found.complement()))
}

/// Every element, by flood fill over the unit vertices, edges, faces and so on of the grid.
fn flooded<const N: usize>(cells: &Cells<N>) -> BTreeSet<Piecewise<N>> {
    let mut left = BTreeMap::new();
    for centre in Cells::positions(cells.shape.map(|len| 2 * len + 1)) {
        let across = (0..N).filter(|&axis| centre[axis] % 2 == 0).collect_vec();
        let is_filled = |orthant: i64| {
            let mut cell = centre.map(|at| at / 2);
            across.iter().enumerate().for_each(|(bit, &axis)| cell[axis] -= !orthant >> bit & 1);
            cells.get(cell)
        };
        let filled = (0..1 << across.len()).map(is_filled).collect_vec();
        let varies = |bit: usize| (0..filled.len()).any(|o| filled[o] != filled[o ^ 1 << bit]);
        if !across.is_empty() && (0..across.len()).all(varies) {
            left.insert(centre, configuration(&filled));
        }
    }
    let mut elements = BTreeSet::new();
    while let Some((seed, found)) = left.pop_first() {
        let (mut stack, mut element) = (vec![seed], BTreeSet::new());
        while let Some(centre) = stack.pop() {
            element.insert(centre);
            for (axis, step) in itertools::iproduct!((0..N).filter(|&a| seed[a] % 2 == 1), [-2, 2])
            {
                let mut next = centre;
                next[axis] += step;
                if left.get(&next) == Some(&found) {
                    left.remove(&next);
                    stack.push(next);
                }
            }
        }
        elements.insert((found, element));
    }
    elements
}

fn piecewise<const N: usize>(
    elements: &[ClassifiedElement<f64, N>],
    lines: &[Vec<f64>; N],
) -> Vec<Piecewise<N>> {
    let index = |point: [f64; N]| -> [i64; N] {
        std::array::from_fn(|axis| {
            lines[axis].iter().position(|&at| at == point[axis]).unwrap() as i64
        })
    };
    let least = |element: &ClassifiedElement<f64, N>| {
        (N - element.dimension(), index(element.boxes().next().unwrap().min()))
    };
    assert!(elements.is_sorted_by_key(least));
    let convert = |element: &ClassifiedElement<f64, N>| {
        let mut centres = BTreeSet::new();
        for (min, max) in element.boxes().map(|flat| (index(flat.min()), index(flat.max()))) {
            let sides: [i64; N] = std::array::from_fn(|axis| max[axis] - min[axis]);
            for offset in Cells::positions(sides.map(|side| side.max(1) as usize)) {
                let centre = std::array::from_fn(|a| 2 * (min[a] + offset[a]) + sides[a].min(1));
                assert!(centres.insert(centre), "boxes overlap");
            }
        }
        let (min, max) = (index(element.bounds().min()), index(element.bounds().max()));
        for axis in 0..N {
            let (low, high) =
                centres.iter().map(|c: &[i64; N]| c[axis]).minmax().into_option().unwrap();
            assert_eq!((min[axis], max[axis]), (low / 2, (high + 1) / 2));
        }
        (element.configuration(), centres)
    };
    elements.iter().map(convert).sorted().collect()
}

fn check<const N: usize>(scene: Scene<N>) {
    let [cells] = &scene.cells();
    let lines = scene.lines().map(|line| line.into_iter().map(|at| at as f64 / 4.0).collect_vec());
    let solid = stretched(&cells.to_evm(), &lines);
    let expected = flooded(cells);
    for dimension in 0..N {
        let wanted = expected.iter().filter(|element| element.0.dimension() == N - dimension);
        let found = piecewise(&solid.classified_elements(dimension).unwrap(), &lines);
        assert_eq!(found, wanted.cloned().collect_vec());
    }
    let edges = expected.iter().filter(|element| element.0.dimension() == 3 && N == 4);
    let edges = edges.map(|edge| edge.0.vertex_type().unwrap()).counts();
    let found = solid.edge_types().map(|all| all.into_iter().map(|(e, n)| (e.transverse(), n)));
    assert_eq!(found.map(Iterator::collect), (N == 4).then_some(edges));
    let pinches = expected.into_iter().filter(|element| is_pinch(&element.0)).collect_vec();
    assert_eq!(piecewise(&solid.non_manifold_elements(), &lines), pinches);
    assert_eq!(solid.is_manifold(), pinches.is_empty());
}

#[test]
fn elements_agree_with_flood_fill() {
    fn run<const N: usize>() {
        for_all(30, scenes::<N, 1>(&[1200 / N]), check);
    }
    in_dimensions!(run: 1, 2, 3, 4, 5);
    for_all(2, noise([40, 40, 2], 0.7), check);
    for_all(3, noise([2; 6], 0.1), check);
    for_all(1, noise([2, 1, 2, 1, 1, 2, 2, 2], 0.2), check);
}

fn check_vertices<const N: usize>((scene, mut rng): (Scene<N>, Rng)) {
    let ([cells], lines) = (&scene.cells(), scene.lines());
    let moved = |point: [i64; N]| std::array::from_fn(|axis| lines[axis][point[axis] as usize]);
    let solid = stretched(&cells.to_evm(), &lines);
    let classify = |point| (moved(point), configuration(&orthants(cells, point)));
    let expected = vertices(cells).into_iter().map(classify).collect_vec();
    assert_eq!(solid.classified_vertices().collect_vec(), expected);

    let extreme = expected.iter().filter(|vertex| vertex.1.is_extreme());
    assert!(extreme.map(|vertex| vertex.0).eq(solid.vertices()));
    let types = expected.iter().filter_map(|vertex| vertex.1.vertex_type()).counts();
    assert_eq!(solid.vertex_types(), matches!(N, 3 | 4).then(|| types.into_iter().collect()));
    for _ in 0..20 {
        let (point, around) = classify(cells.shape.map(|len| rng.below(len + 1) as i64));
        assert_eq!(solid.configuration_at(point), Ok(around));
    }
}

#[test]
fn vertices_agree_with_the_grid() {
    fn run<const N: usize>() {
        for_all(30, (scenes::<N, 1>(&[2000]), seeds()), check_vertices);
    }
    in_dimensions!(run: 1, 2, 3, 4, 5);
    for_all(3, (scattered::<3>(90, 60), seeds()), check_vertices);
    for_all(2, (scenes_in([2; 8]), seeds()), check_vertices);
}

#[test]
fn many_separate_clumps_are_each_classified_as_if_alone() {
    fn run<const N: usize>() {
        let rng = &mut Rng::new(N as u64);
        let places =
            [(); N].map(|()| (0..4000 >> N).sorted_by_cached_key(|_| rng.bits()).collect_vec());
        let clump = |index: usize| {
            let offset = std::array::from_fn(|axis| 4 * places[axis][index]);
            Cells::from_fn([2; N], |_| rng.chance(0.3)).to_evm().translate(offset).unwrap()
        };
        let clumps = (0..4000 >> N).map(clump).collect_vec();
        let whole = Evm::from_vertices(clumps.iter().flat_map(Evm::vertices)).unwrap();
        let expected = clumps.iter().flat_map(Classify::classified_vertices).sorted();
        assert!(whole.classified_vertices().eq(expected));
    }
    in_dimensions!(run: 2, 3, 4, 6);
}

fn types<const N: usize>(cells: &Cells<N>) -> String {
    format!("{:?}", cells.to_evm().vertex_types().unwrap())
}

fn places<const N: usize>(cells: &Cells<N>) -> Vec<[[i64; N]; 2]> {
    let elements = cells.to_evm().non_manifold_elements();
    elements.iter().map(|element| [element.bounds().min(), element.bounds().max()]).collect()
}

#[test]
fn cubes_that_share_an_edge() {
    let cubes = cells_at([2; 3], &[[0, 0, 0], [1, 1, 0]]);
    assert_eq!(types(&cubes), "{V3: 12, V5N: 2}");
    assert_eq!(places(&cubes), [[[1, 1, 0], [1, 1, 1]]]);
    let count = |dimension| cubes.to_evm().classified_elements(dimension).unwrap().len();
    assert_eq!([0, 1, 2].map(count), [14, 23, 12]);
}

#[test]
fn cubes_that_share_a_corner() {
    let cubes = cells_at([2; 3], &[[0; 3], [1; 3]]);
    assert_eq!(types(&cubes), "{V3: 14, V6: 1}");
    assert_eq!(places(&cubes), [[[1; 3]; 2]]);
}

#[test]
fn hypercubes_that_share_a_corner() {
    let cubes = cells_at([2; 4], &[[0; 4], [1; 4]]);
    assert_eq!(types(&cubes), "{VX4: 30, VX8: 1}");
    assert_eq!(places(&cubes), [[[1; 4]; 2]]);
}

#[test]
fn edges_in_4d_are_counted_by_type() {
    let types =
        |other| format!("{:?}", cells_at([2; 4], &[[0; 4], other]).to_evm().edge_types().unwrap());
    assert_eq!(types([1, 0, 0, 0]), "{E3: 32}");
    assert_eq!(types([1, 1, 0, 0]), "{E3: 56, E5N: 4}");
    assert_eq!(types([1, 1, 1, 0]), "{E3: 62, E6: 1}");
    assert_eq!(types([1, 1, 1, 1]), "{E3: 64}");
    let all = evm_testkit::grid_of_noise::<4>(3000, 1).to_evm().edge_types().unwrap();
    assert_eq!(all.keys().join(" "), "E3 E4 E4N1 E4N2 E5N E6 E6N1 E6N2");
}

#[test]
fn the_checkerboard_touches_itself_at_its_inner_points() {
    assert_eq!(checkerboard([4, 4]).to_evm().classified_vertices().len(), 23);
    assert_eq!(places(&checkerboard([4, 4])).len(), 9);
}

#[test]
fn sponges_are_manifold() {
    assert_eq!(types(&menger_sponge(1)), "{V3: 32, V6: 8}");
    assert_eq!(menger_sponge(2).to_evm().classified_vertices().len(), 488);
    assert!(menger_sponge(2).to_evm().is_manifold());
}

#[test]
fn any_point_has_a_configuration() {
    let brick = Evm::from(hyperbox([0.0, 0.0], [1.0, 2.0]));
    let filled = |point| brick.configuration_at(point).unwrap().filled_orthants().collect_vec();
    assert_eq!(filled([0.5, 0.5]), [0, 1, 2, 3]);
    assert_eq!(filled([1.0, 0.5]), [0, 2]);
    assert_eq!(filled([-0.0, 2.0]), [1]);
    assert_eq!(filled([f64::MAX, f64::MIN]), []);
    assert!(brick.configuration_at([f64::NAN, 0.0]).is_err());
    assert!(brick.classified_elements(2).is_err());
    let widest = Evm::from(hyperbox([i128::MIN], [i128::MAX]));
    assert!(widest.configuration_at([i128::MAX]).unwrap().filled_orthants().eq([0]));
}
