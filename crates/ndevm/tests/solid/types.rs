//! One set of points in many types of coordinates.

use std::collections::HashSet;

use ndevm::{CoordType, ErrorKind, Evm, Hyperbox, Solid};

use crate::cuboid;

fn typed<T: ndevm::Coord>(min: [T; 2], max: [T; 2]) -> Solid {
    Evm::from(Hyperbox::new(min, max).unwrap()).into()
}

#[test]
fn equal_sets_are_equal_and_hash_alike() {
    let alike = [
        typed([0_u8, 1], [4, 2]),
        typed([0_i16, 1], [4, 2]),
        typed([0_u64, 1], [4, 2]),
        typed([0_i128, 1], [4, 2]),
        typed([0_u128, 1], [4, 2]),
        typed([-0.0_f32, 1.0], [4.0, 2.0]),
        typed([0.0_f64, 1.0], [4.0, 2.0]),
    ];
    assert!(alike.iter().all(|a| alike.iter().all(|b| a == b && (a ^ b).unwrap().is_empty())));
    #[allow(clippy::mutable_key_type, reason = "what changes within is no part of the hash")]
    let distinct: HashSet<_> = alike.into_iter().collect();
    assert_eq!(distinct.len(), 1);
}

#[test]
fn sets_that_only_look_alike_differ() {
    // These two are stored as the same numbers, and the next two round to the same floats.
    assert_ne!(typed([0_u128; 2], [1; 2]), typed([i128::MIN; 2], [i128::MIN + 1; 2]));
    assert_ne!(cuboid([0], [(1_i64 << 53) + 1]), cuboid([0.0], [2_f64.powi(53)]));
    assert_ne!(cuboid([0], [0]), cuboid([0.0; 2], [0.0; 2]));
}

#[test]
fn results_widen_and_convert_back_only_where_they_fit() {
    let grown = typed([0_u8, 0], [255, 1]).dilate(1).unwrap();
    assert_eq!(grown.coord_type(), CoordType::I64);
    let expected = Evm::from(Hyperbox::new([-1_i16, -1], [256, 2]).unwrap());
    assert_eq!(Evm::try_from(&grown).ok(), Some(expected));
    assert_eq!(grown.to_evm::<u8, 2>().unwrap_err().kind(), ErrorKind::Unsupported);
    assert_eq!(grown.to_evm::<i16, 3>().unwrap_err().kind(), ErrorKind::InvalidArgument);
    assert_eq!(cuboid([0], [i64::MAX]).dilate(1).unwrap(), cuboid([-1], [1_i128 << 63]));
}

#[test]
fn types_that_no_one_type_holds_do_not_combine() {
    for other in [cuboid([-1], [0]), cuboid([0.0], [0.5])] {
        assert_eq!((cuboid([0], [u128::MAX]) | other).unwrap_err().kind(), ErrorKind::Mismatch);
    }
}

#[test]
fn dimensions_above_eight_work() {
    let pair = (cuboid([0; 10], [2; 10]) | cuboid([1; 10], [3; 10])).unwrap();
    let info = pair.info().unwrap();
    assert_eq!((info.content.to_u128(), info.components, info.euler), (Some(2047), 1, 1));
}
