use evm_io::geo::geo_types::{Polygon, Rect};
use evm_io::geo::{from_polygons, to_multi_polygon};

use crate::support::*;

#[test]
fn polygons_give_back_their_solid() {
    for solid in [noise(20, 1), noise(20, 2), Plane::new()] {
        assert_eq!(from_polygons(&to_multi_polygon(&solid)).unwrap(), solid);
        let real = solid.cast::<f64>().unwrap();
        assert_eq!(from_polygons(&to_multi_polygon(&real)).unwrap(), real);
    }
}

#[test]
fn a_hole_takes_nothing_from_another_polygon() {
    let square = |low, high| Rect::new((low, low), (high, high)).to_polygon();
    let frame =
        Polygon::new(square(0, 9).exterior().clone(), vec![square(1, 8).exterior().clone()]);
    let expected = boxes(&[[0, 0, 9, 9]]) ^ boxes(&[[1, 1, 8, 8]]) ^ boxes(&[[1, 1, 4, 4]]);
    assert_eq!(from_polygons(&[frame, square(0, 4)]).unwrap(), expected);
}

#[test]
fn a_slanted_edge_is_refused() {
    let triangle = Polygon::new(vec![(0, 0), (4, 0), (4, 3)].into(), vec![]);
    let message = from_polygons([&triangle]).unwrap_err().to_string();
    assert_eq!(message, "polygon 0: the edge from (4, 3) to (0, 0) is slanted");
}
