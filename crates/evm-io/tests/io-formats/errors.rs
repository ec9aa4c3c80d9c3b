use std::error::Error as _;
use std::io;

use evm_core::{Evm, Hyperbox};
use evm_io::{Error, ErrorKind, Grid, Hint, Model, ReadOptions, WriteOptions};

use crate::support::*;

#[test]
fn an_error_keeps_its_cause() {
    let missing = evm_io::read(fixture("none.csv"), &ReadOptions::default()).unwrap_err();
    let cause = missing.source().unwrap().downcast_ref::<io::Error>().unwrap();
    assert_eq!(cause.kind(), io::ErrorKind::NotFound);

    let mut picture = save(&bare(cuboid([0, 0], [9, 9])), "x.png");
    picture[20] ^= 1;
    assert!(load(picture, "x").unwrap_err().source().unwrap().is::<png::DecodingError>());
}

#[test]
fn the_errors_of_the_core_get_the_kind_that_fits() {
    let far = cuboid([0], [1000]);
    for (cause, kind) in [
        (Hyperbox::new([1], [0]).unwrap_err(), ErrorKind::InvalidArgument),
        (bare(far.clone()).solid().to_evm::<i32, 2>().unwrap_err(), ErrorKind::InvalidArgument),
        (Evm::from_vertices([[0]]).unwrap_err(), ErrorKind::Malformed),
        (bare(far).solid().to_evm::<i8, 1>().unwrap_err(), ErrorKind::Unsupported),
        (
            evm_bool::Budget::new(1).from_boxes([Hyperbox::new([0], [1]).unwrap()]).unwrap_err(),
            ErrorKind::Limit,
        ),
    ] {
        let error = Error::from(cause.clone());
        assert_eq!((error.kind(), error.source().unwrap().downcast_ref()), (kind, Some(&cause)));
    }
}

#[test]
fn selectors_in_a_plain_path_get_a_hint() {
    let hint = |name: &str| {
        let error = evm_io::read(fixture(name), &ReadOptions::default()).unwrap_err();
        error.typed_hint().cloned()
    };
    let expected = Hint::ParseInput { path: fixture("ball.nii.gz"), selectors: "label=3".into() };
    assert_eq!(hint("ball.nii.gz:label=3"), Some(expected));
    assert_eq!(hint("ball.nii.gz:copy"), None);
}

#[test]
fn warnings_have_hints_that_each_face_words() {
    let warning = load(fixture_bytes("ball.nii.gz"), "x:label=7").unwrap().warnings.remove(0);
    let choices = vec!["0".to_owned(), "1".to_owned()];
    assert_eq!(warning.typed_hint(), Some(&Hint::Available { key: "label", choices }));

    // A file's name is no flag, whatever it looks like.
    let model = Model::new(cuboid([0], [3]), Grid::from_shape(&[1])).unwrap();
    let warnings = evm_io::write_to(io::sink(), "--fit.npy", &model, &WriteOptions::default());
    let warning = warnings.unwrap().remove(0);
    let cause = "2 cells lie outside the grid and are left out";
    assert_eq!(warning.message(), format!("{cause}; `WriteOptions::fit` grows the grid"));
    assert_eq!(format!("{warning:#}"), format!("--fit.npy: {cause}; --fit grows the grid"));
    assert_eq!(
        warning.to_string_with(|_| "fit=True".into()),
        format!("--fit.npy: {cause}; fit=True")
    );
}

#[test]
#[should_panic = "the point is 2D, but the affine is 1D"]
fn an_affine_refuses_a_point_of_another_length() {
    evm_io::Affine::new([0.0; 3], vec![[1.0; 3]]).apply(&[1.0, 2.0]);
}
