//! Minimum width and spacing violations on one layer of a layout. Needs `evm-core` and `evm-bool`.
//!
//! A place is too narrow if no square of the minimum size fits over it. Two corners that come close
//! only diagonally leave room for such squares, and are not reported.

use evm_bool::{Boolean, Morphology, StructuringBox};
use evm_core::{Error, Evm, Hyperbox};

const MIN_WIDTH: i32 = 4;
const MIN_SPACING: i32 = 4;

/// Opening and closing remove what is no wider than their box, so it is one unit under the rule.
fn under(minimum: i32) -> Result<StructuringBox<i32, 2>, Error> {
    StructuringBox::new([0; 2], [minimum - 1; 2])
}

fn main() -> Result<(), Error> {
    let neck = Hyperbox::new([20, 8], [30, 11])?;
    let metal = Evm::from_boxes([
        Hyperbox::new([0, 0], [20, 20])?,
        neck,
        Hyperbox::new([30, 0], [50, 20])?,
        // Two wires of exactly the minimum width and spacing, the first 2 from the pad.
        Hyperbox::new([52, 0], [56, 20])?,
        Hyperbox::new([60, 0], [64, 20])?,
    ]);

    let too_narrow = metal.difference(&metal.open(&under(MIN_WIDTH)?));
    let too_close = metal.close(&under(MIN_SPACING)?)?.difference(&metal);
    for (rule, violations) in [("width", &too_narrow), ("spacing", &too_close)] {
        for place in violations.boxes() {
            println!("{rule} violation from {:?} to {:?}", place.min(), place.max());
        }
    }
    assert_eq!(too_narrow, neck.into());
    assert_eq!(too_close, Hyperbox::new([50, 0], [52, 20])?.into());
    Ok(())
}

#[test]
fn gives_the_expected_answers() -> Result<(), Error> {
    main()
}
