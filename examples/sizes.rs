//! Prints the table of `docs/representations.md`: the same solids in each representation.

use std::error::Error;

use evm_bool::Boolean;
use evm_core::Evm;
use evm_io::ErrorKind;
use evm_io::representations::{Hyperoctree, from_patches, patches, simplices};
use evm_testkit::{Cells, Rng, hyperbox, menger_sponge, random_boxes};
use evm_topo::Topology;

const MAX_NODES: usize = 1_000_000;

fn print_row<const N: usize>(name: &str, solid: &Evm<i64, N>) -> Result<(), Box<dyn Error>> {
    let nodes = |tree: evm_io::Result<Hyperoctree<i64, N>>| match tree {
        Ok(tree) => {
            assert_eq!(tree.to_evm(), *solid);
            Ok(grouped(tree.nodes().len()))
        }
        Err(error) if error.kind() == ErrorKind::Limit => Ok(format!("> {}", grouped(MAX_NODES))),
        Err(error) => Err(error),
    };
    assert_eq!(from_patches(patches(solid))?, *solid);
    let bounds = solid.bounds().ok_or("the solid is empty")?;
    let side = |axis: usize| bounds.max()[axis].abs_diff(bounds.min()[axis]);
    let sizes = [
        grouped(solid.vertex_count()),
        grouped(solid.boxes().len()),
        grouped(patches(solid).count()),
        grouped(solid.boundary().counts().iter().sum::<usize>()),
        grouped(simplices(solid).count()),
        nodes(Hyperoctree::on_unit_grid(solid, MAX_NODES))?,
        nodes(Hyperoctree::on_own_grid(solid, MAX_NODES))?,
        grouped((0..N).map(side).product::<u64>()),
    ];
    println!("| {name} | {} |", sizes.join(" | "));
    Ok(())
}

fn grouped(count: impl ToString) -> String {
    let mut digits = count.to_string();
    (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
    digits
}

fn ball<const N: usize>(diameter: i64) -> Evm<i64, N> {
    let doubled_distance = |at: &i64| (2 * at + 1 - diameter).pow(2);
    let is_inside =
        |cell: [i64; N]| cell.iter().map(doubled_distance).sum::<i64>() <= diameter.pow(2);
    Cells::from_fn([diameter as usize; N], is_inside).to_evm()
}

fn main() -> Result<(), Box<dyn Error>> {
    println!(
        "| solid | extreme vertices | boxes | patches | boundary elements | simplices \
         | tree nodes, unit grid | tree nodes, own grid | grid cells |"
    );
    println!("| --- |{}", " ---: |".repeat(8));
    let rng = &mut Rng::new(1);
    print_row("cube of side 128", &hyperbox([0; 3], [128; 3]).into())?;
    print_row("cube of side 129", &hyperbox([0; 3], [129; 3]).into())?;
    print_row("Menger sponge, level 3", &menger_sponge(3).to_evm())?;
    print_row("3D ball, 64 across", &ball::<3>(64))?;
    print_row("4D ball, 16 across", &ball::<4>(16))?;
    print_row("32³ noise", &Cells::from_fn([32; 3], |_| rng.chance(0.5)).to_evm())?;
    print_row("1,000 random 2D boxes", &Evm::from_boxes(random_boxes::<2>(1000, rng)))?;
    print_row("100 random 3D boxes", &Evm::from_boxes(random_boxes::<3>(100, rng)))?;
    print_row("10 random 5D boxes", &Evm::from_boxes(random_boxes::<5>(10, rng)))
}

#[test]
fn every_representation_gives_its_solid_back() -> Result<(), Box<dyn Error>> {
    main()
}
