//! Small inputs whose results, or the steps towards them, fit no machine.

use evm_bool::{Boolean, Morphology, StructuringBox};
use evm_core::{Evm, Order};
use evm_testkit::memory::alone;
use evm_testkit::{assert_gives_up, hyperbox, slabs};
use evm_topo::{Classify, Connectivity, ToPolygons, ToSurface, Topology};

/// A test for each row: its name and its work, which may use the input above the rows.
macro_rules! give_up {
    ($input:pat = $made:expr; $($name:ident: $work:expr;)*) => {$(
        #[test]
        fn $name() {
            let _alone = alone();
            let $input = $made;
            assert_gives_up(&|| {
                _ = $work;
                Ok(())
            });
        }
    )*};
}

/// The slabs across each axis, which cross in `count^N` places.
fn crossing<const N: usize>(count: i64) -> [Evm<i64, N>; N] {
    std::array::from_fn(|axis| Evm::from_boxes(slabs(axis, count, 8)))
}

/// A checkerboard, which has extreme vertices only on its rim.
fn woven<const N: usize>(count: i64) -> Evm<i64, N> {
    Evm::symmetric_difference_all(crossing(count))
}

give_up! {
    [a, b] = crossing::<2>(8000);
    union_in_the_plane: a.union(&b);
    union_of_rectangles: Evm::from_boxes(a.boxes().chain(b.boxes()));
}

give_up! {
    all = crossing::<4>(200);
    intersection_of_many: Evm::intersection_all(&all);
    union_of_boxes: Evm::from_boxes(all.iter().flat_map(Evm::boxes));
}

give_up! {
    board = woven::<2>(8000);
    dilation: board.dilate(&StructuringBox::radius(1)?)?;
    polygons: board.to_polygons();
    boundary_in_the_plane: board.boundary();
    components_in_the_plane: board.components();
}

give_up! {
    board = woven::<3>(1000);
    boxes: board.boxes();
    cavities: board.cavities(Connectivity::FACE);
    euler_characteristic: board.euler_characteristic();
    differences: board.differences(0)?;
    boundary: board.boundary();
    classification: board.is_manifold();
    surface: board.to_surface()?;
}

give_up! {
    side = 1u8;
    one_box: Evm::from(hyperbox([0; 30], [side; 30]));
    one_cell: Evm::<u8, 30>::from_grid([side.into(); 30], Order::RowMajor, &[true], |&is| is)?;
}
