//! The measures under a context, and the choice of their kernel.

use evm_bool::Boolean;
use evm_core::Evm;
use evm_core::internal::Kernel::{BitPlanes, Boxes};
use evm_core::internal::kernels_of;
use evm_measure::Measure;
use evm_testkit::memory::{Counting, alone};
use evm_testkit::{Rng, Trial, grid_of_noise, in_dimensions, random_boxes, widened};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn counting_bits_obeys_a_context() {
    let _alone = alone();
    let solid = grid_of_noise::<3>(100_000, 1).to_evm();
    Trial::new(&|| Ok(solid.measures())).on(&[BitPlanes]).reports();
}

#[test]
fn adding_up_boxes_obeys_a_context() {
    let _alone = alone();
    let solid = Evm::from_boxes(random_boxes::<3>(36_000, &mut Rng::new(1)));
    Trial::new(&|| Ok(solid.measures())).on(&[Boxes]).bounded().reports();
}

#[test]
fn rounded_sums_do_not_depend_on_threads() {
    let _alone = alone();
    let solid = Evm::from_boxes(random_boxes::<3>(9000, &mut Rng::new(1)));
    let solid = solid.cast::<f64>().unwrap().scale([0.1; 3]).unwrap();
    Trial::new(&|| Ok(solid.measures())).reports();
}

#[test]
fn dense_solids_are_counted_and_sparse_ones_cut_into_boxes() {
    fn check<const N: usize>() {
        let cells = grid_of_noise::<N>(12_000, 1);
        let dense = ((cells.to_evm(), 1), if N == 1 { Boxes } else { BitPlanes });
        for ((solid, width), kernel) in [dense, (widened(&cells), Boxes)] {
            let facet = (width as u128).pow(N as u32 - 1);
            let ran = kernels_of(|| {
                let measures = solid.measures();
                assert_eq!(measures.content(), cells.content() * facet * width as u128);
                let boundary = cells.boundary_per_axis().map(|facets| facets * facet);
                assert_eq!(measures.boundary_content_per_axis(), boundary);
            });
            assert_eq!(ran, [kernel], "{N}D");
        }
    }
    let _alone = alone();
    in_dimensions!(check: 1, 2, 3, 4, 5, 6, 7, 8);
}
