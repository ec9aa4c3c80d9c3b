//! Each long operation on each of its kernels, as a [`Trial`].

use evm_bool::{Boolean, Morphology, Motion, Shadow, StructuringBox};
use evm_core::internal::Kernel::{BitPlanes, BitRow, Boxes, Counters, Line};
use evm_core::{Evm, Hyperbox, Location, Order, PointIndex};
use evm_testkit::memory::alone;
use evm_testkit::{Rng, Trial, grid_of_noise, hyperbox, random_boxes, random_boxes_in};
use evm_topo::{Classify, Components, Connectivity, ToPolygons, ToSurface, Topology};

use crate::{dense, sparse};

/// A test for each row: its name, its input, the work on that, and the checks.
macro_rules! trials {
    ($($name:ident: $input:pat = $made:expr => $work:expr, $($check:ident($($with:expr)?)).+;)*) => {$(
        #[test]
        fn $name() {
            let _alone = alone();
            let $input = $made;
            Trial::new(&|| Ok($work))$(.$check($($with)?))+;
        }
    )*};
}

/// Thousands of vertices. Each input is about the least whose work takes a few megabytes.
const K: usize = 1000;

fn two<S>(make: fn(usize, u64) -> S, vertices: usize) -> [S; 2] {
    [1, 2].map(|seed| make(vertices, seed))
}

fn boxes<const N: usize>(count: usize) -> Vec<Hyperbox<i64, N>> {
    random_boxes(count, &mut Rng::new(1))
}

/// Narrow rectangles that each pass thousands of coordinates.
fn wires(count: usize, seed: u64) -> Vec<Hyperbox<i64, 2>> {
    let rng = &mut Rng::new(seed);
    let wire = |_| {
        let [x, y] = [(); 2].map(|()| rng.between(0, 1 << 20));
        hyperbox([x, y], [x + 3, y + rng.between(1, 1 << 15)])
    };
    (0..count).map(wire).collect()
}

fn real<const N: usize>(vertices: usize, seed: u64) -> Evm<f64, N> {
    sparse(vertices, seed).cast().unwrap()
}

/// Small integers but for the last box, which makes a list of them widen when it is nearly full.
fn with_a_far_box(count: usize) -> Vec<Hyperbox<i64, 3>> {
    boxes(count).into_iter().chain([hyperbox([1 << 40; 3], [1 << 41; 3])]).collect()
}

fn cube<const N: usize>(radius: i64) -> StructuringBox<i64, N> {
    StructuringBox::radius(radius).unwrap()
}

/// The bounds of `solid` without a rim of 1.
fn inner<const N: usize>(solid: &Evm<i64, N>) -> Hyperbox<i64, N> {
    let bounds = solid.bounds().unwrap();
    hyperbox(bounds.min().map(|at| at + 1), bounds.max().map(|at| at - 1))
}

fn hollow<const N: usize>(solid: Evm<i64, N>) -> Evm<i64, N> {
    Evm::from(solid.bounds().unwrap()) ^ solid
}

/// Asks for all that components work out on demand.
fn every_other<const N: usize>(components: Components<i64, N>) -> Evm<i64, N> {
    let smallest = components.largest_first().next_back().unwrap();
    smallest.to_evm() ^ components.select(|component| component.index() % 2 == 0)
}

trials! {
    union_on_a_line: [a, b] = two(sparse::<1>, 250 * K) => a.union(&b), on(&[Line]).bounded().counted();
    union_of_cells: [a, b] = two(dense::<3>, 140 * K) => a.union(&b), on(&[BitPlanes]).bounded().reports().counted();
    union_of_layouts: [a, b] = two(sparse::<2>, 140 * K) => a.union(&b), on(&[BitRow]).bounded().reports().counted();
    union_of_wires: [a, b] = [1, 2].map(|seed| Evm::from_boxes(wires(35 * K, seed))) => a.union(&b), on(&[BitRow]).bounded().reports();
    union_of_sparse_solids: [a, b] = two(sparse::<3>, 80 * K) => a.union(&b), on(&[Boxes]).bounded().reports().counted();
    intersection_in_5d: [a, b] = two(sparse::<5>, 400 * K) => a.intersection(&b), on(&[Boxes]).bounded().reports();
    difference_of_floats: [a, b] = two(real::<3>, 50 * K) => a.difference(&b), bounded().reports().counted();
    xor: [a, b] = two(dense::<3>, 150 * K) => &a ^ &b, bounded().counted();
    subset: a = sparse::<3>(80 * K, 1) => a.is_subset(&a), bounded().reports();

    from_rectangles: list = boxes::<2>(40 * K) => Evm::from_boxes(&list), on(&[Counters]).bounded().reports().counted();
    from_wires: list = wires(50 * K, 1) => Evm::from_boxes(&list), bounded().reports();
    from_boxes: list = boxes::<3>(20 * K) => Evm::from_boxes(&list), on(&[Boxes]).bounded().reports().counted();
    from_boxes_in_6d: list = boxes::<6>(4 * K) => Evm::from_boxes(&list), bounded().reports();
    from_piled_boxes: list = random_boxes_in([1000; 3], 70 * K, 900, &mut Rng::new(1)) => Evm::from_boxes(&list), bounded().reports();
    from_boxes_that_widen: list = with_a_far_box(25 * K) => Evm::from_boxes(&list), bounded();
    from_vertices: a = dense::<3>(150 * K, 1) => Evm::from_vertices(a.vertices().rev())?, bounded().counted();
    from_float_vertices: a = real::<2>(60 * K, 1) => Evm::from_vertices(a.vertices())?, bounded();
    from_grid: c = grid_of_noise(600 * K, 1) => Evm::<i64, 3>::from_grid(c.shape, Order::ColumnMajor, &c.filled, |&is| is)?, bounded().reports().counted();
    from_one_slab: c = grid_of_noise::<2>(200 * K, 1) => Evm::<i64, 3>::from_grid([1, c.shape[0], c.shape[1]], Order::RowMajor, &c.filled, |&is| is)?, bounded();
    from_thick_slabs: c = grid_of_noise::<3>(300 * K, 1) => Evm::<i64, 3>::from_grid([3, c.shape[0] * c.shape[1] / 3, c.shape[2]], Order::RowMajor, &c.filled[..c.shape[0] * c.shape[1] / 3 * 3 * c.shape[2]], |&is| is)?, bounded();
    to_grid: a = dense::<3>(150 * K, 1) => a.to_grid(&inner(&a), Order::ColumnMajor)?, bounded().reports();

    union_of_many: all = [1, 2, 3, 4, 5].map(|seed| sparse::<2>(40 * K, seed)) => Evm::union_all(&all), bounded().reports().counted();
    union_of_many_boxes: all = Vec::from_iter(boxes::<2>(20 * K).into_iter().map(Evm::from)) => Evm::union_all(&all), bounded().counted();
    intersection_of_many: all = [1, 2, 3].map(|seed| dense::<3>(120 * K, seed)) => Evm::intersection_all(&all).unwrap(), bounded().reports().counted();
    xor_of_many: all = [1, 2, 3, 4, 5].map(|seed| dense::<3>(60 * K, seed)) => Evm::symmetric_difference_all(&all), bounded().counted();

    dilation_of_cells: a = dense::<3>(150 * K, 1).scale([1, 4, 4]).unwrap() => a.dilate(&StructuringBox::radii([0, 1, 1])?)?, on(&[BitPlanes]).bounded().reports().counted();
    dilation_of_a_layout: a = sparse::<2>(60 * K, 1) => a.dilate(&cube(3))?, on(&[Counters]).bounded().reports().counted();
    dilation_of_boxes: a = sparse::<3>(100 * K, 1) => a.dilate(&cube(3))?, on(&[Boxes]).bounded().reports().counted();
    erosion: a = sparse::<2>(60 * K, 1) => a.erode(&cube(3))?, bounded().reports().counted();
    opening: a = sparse::<2>(40 * K, 1) => a.open(&cube(3)), bounded().reports().counted();
    closing: a = sparse::<3>(16 * K, 1) => a.close(&cube(3))?, bounded().reports();
    shadow: a = sparse::<3>(100 * K, 1) => a.shadow::<2>(1)?, bounded().reports().counted();
    track: a = dense::<2>(15 * K, 1) => a.sweep::<3>((0..9).map(|t| (t..t + 1, [t, 0])))?, bounded().counted();

    scaling: a = dense::<3>(300 * K, 1) => a.scale([2, 3, 4])?, bounded().reports().counted();
    moving_floats: a = real::<2>(100 * K, 1) => a.translate([0.5, 0.25])?, bounded().reports().counted();
    reflection: a = dense::<3>(150 * K, 1) => a.reflect(1, 0)?, bounded().reports().counted();
    permutation: a = dense::<3>(300 * K, 1) => a.permute_axes([2, 0, 1])?, bounded().reports().counted();
    clipping: a = dense::<3>(150 * K, 1) => a.clip(&inner(&a)), bounded().reports().counted();
    section: a = dense::<3>(150 * K, 1) => a.section_at::<2>(1, 60)?, bounded().reports().counted();
    extrusion: a = dense::<2>(80 * K, 1) => a.extrude::<3>(1, 0..1)?, bounded().counted();
    into_boxes: a = sparse::<3>(150 * K, 1) => a.boxes().len(), bounded().reports();
    into_intervals: a = sparse::<1>(300 * K, 1) => a.boxes().len(), bounded().reports();
    point_index: a = sparse::<3>(120 * K, 1) => PointIndex::new(&a).locate([900; 3])?, bounded().reports();
    many_points: (index, points) = (PointIndex::new(&dense::<2>(K, 1)), vec![[7, 9]; 60 * K]) => index.locate_all(&points)?, bounded().reports();
    box_membership: a = dense::<3>(100 * K, 1) => a.locate_box(&inner(&a)).parts(Location::Inside).len(), bounded().reports();

    components_of_cells: a = dense::<2>(250 * K, 1) => every_other(a.components()), on(&[BitPlanes]).bounded().reports();
    components_of_boxes: a = sparse::<3>(160 * K, 1) => every_other(a.components()), on(&[Boxes]).bounded().reports();
    selection: all = sparse::<2>(160 * K, 1).components() => all.select(|one| one.index() % 2 == 0), bounded().reports().counted();
    cavities: a = hollow(sparse::<2>(60 * K, 1)) => a.cavities(Connectivity::FACE).len(), bounded().reports();
    filling_cavities: a = dense::<2>(150 * K, 1) => a.fill_cavities(Connectivity::FACE), bounded().reports().counted();
    euler_of_cells: a = dense::<3>(40 * K, 1) => a.euler_characteristic(), on(&[BitPlanes]).reports();
    euler_of_boxes: a = sparse::<3>(160 * K, 1) => a.euler_characteristic(), on(&[Boxes]).bounded().reports();
    betti_of_cells: a = dense::<4>(60 * K, 1) => a.betti_numbers()?, bounded().reports();
    betti_of_boxes: a = sparse::<4>(300 * K, 1) => a.betti_numbers()?, bounded().reports();
    periodic_components: a = dense::<4>(200 * K, 1) => a.periodic_components(Connectivity::FACE, &a.bounds().unwrap(), &[0, 1, 2, 3])?.len(), bounded().reports();
    differences: a = sparse::<3>(80 * K, 1) => a.differences(1)?.len(), bounded().reports();
    boundary_of_cells: a = dense::<3>(8 * K, 1) => a.boundary().counts(), bounded().reports();
    boundary_of_a_layout: a = sparse::<2>(30 * K, 1) => a.boundary().counts(), bounded().reports();
    cofacets_along_an_order: a = sparse::<3>(30 * K, 1) => a.boundary_along([2, 0, 1])?.element(0, 0).unwrap().cofacets().len(), bounded().reports();
    vertex_types_of_cells: a = dense::<3>(50 * K, 1) => a.vertex_types(), bounded().reports();
    vertices_of_boxes: a = sparse::<3>(45 * K, 1) => a.classified_vertices().len(), bounded().reports();
    classified_faces: a = dense::<3>(10 * K, 1) => a.classified_elements(2)?, bounded().reports();
    pinches: a = dense::<3>(25 * K, 1) => a.non_manifold_elements(), bounded().reports();
    surface_of_cells: a = dense::<3>(20 * K, 1) => a.to_surface()?, bounded().reports();
    surface_of_boxes: a = sparse::<3>(30 * K, 1) => a.to_surface()?, bounded().reports();
    polygons: a = dense::<2>(40 * K, 1) => a.to_polygons(), bounded().reports();
}
