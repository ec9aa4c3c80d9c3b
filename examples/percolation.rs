//! Whether a porous sample percolates, and its closed porosity. Needs `evm-core` and `evm-topo`.

use evm_core::{Error, Evm, Order, Quantity};
use evm_topo::{Component, Topology};

/// Four slices side by side, with `.` for a pore. The axes are row, slice and column.
const SCAN: &str = "
    #######  #######  #######  #######
    #.#####  #..####  ##.####  ##.####
    #######  ####.##  ####.##  #######
    #####.#  #######  ##.####  #######
    #######  #######  #######  #######";
const SHAPE: [usize; 3] = [5, 4, 7];

/// Whether a pore reaches the low face and the high face of the sample across `axis`.
fn reaches(pore: &Component<'_, usize, 3>, axis: usize) -> [bool; 2] {
    [pore.bounds().min()[axis] == 0, pore.bounds().max()[axis] == SHAPE[axis]]
}

fn main() -> Result<(), Error> {
    let voxels: Vec<char> = SCAN.chars().filter(|voxel| !voxel.is_whitespace()).collect();
    let pore_space: Evm<usize, 3> =
        Evm::from_grid(SHAPE, Order::RowMajor, &voxels, |&voxel| voxel == '.')?;
    let pores = pore_space.components();

    let percolates =
        [0, 1, 2].map(|axis| pores.iter().any(|pore| reaches(&pore, axis) == [true; 2]));
    println!("percolates along each axis: {percolates:?}");
    assert_eq!(percolates, [false, true, false]);

    let closed = pores.iter().filter(|pore| (0..3).all(|axis| reaches(pore, axis) == [false; 2]));
    let closed: Quantity = closed.map(|pore| pore.content()).sum();
    println!("closed porosity: {:.2}%", 100.0 * closed.to_f64() / voxels.len() as f64);
    // A pore of two voxels in the middle row, and one of a single voxel below it.
    assert_eq!(closed, 3);
    Ok(())
}

#[test]
fn gives_the_expected_answers() -> Result<(), Error> {
    main()
}
