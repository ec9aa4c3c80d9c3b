use serde_json::{Value, json};

use crate::solids::known;

#[test]
fn elements_of_all_orders_and_of_one() {
    let folder = known();
    for (arguments, counts) in [
        ("square.csv", &[4, 4][..]),
        ("cube5.csv", &[32, 80, 80, 40, 10]),
        ("cube4.csv --order 0,1,2,3", &[16, 8, 4, 2]),
        ("notched.csv", &[14, 21, 9]),
        ("notched.csv --order 0,1,2", &[14, 7, 3]),
        ("edge.csv", &[14, 23, 12]),
        ("checkerboard.csv --order 0,1", &[23, 16]),
        ("sponge2.csv", &[488, 984, 414]),
    ] {
        assert_eq!(folder.json(&format!("boundary {arguments}"))["elements"], json!(counts));
    }
    for order in ["0,1", "0,1,1", "1,2,3"] {
        assert!(folder.error(&format!("boundary cube.csv --order {order}")).contains("is 0,1,2"));
    }
    assert!(folder.error("boundary cube.csv -o cube.stl").contains("`convert`"));
}

#[test]
fn the_file_holds_the_incidence_and_the_way_out() {
    let folder = known();
    folder.ok("boundary cube.csv -o cube.json");
    let file: Value = serde_json::from_slice(&folder.read("cube.json")).unwrap();
    let list = |value: &Value| value.as_array().unwrap().clone();
    let at = |value: &Value| value.as_u64().unwrap() as usize;
    let levels = &file["by_dimension"];
    assert_eq!(list(levels).iter().map(|level| list(level).len()).collect::<Vec<_>>(), [8, 12, 6]);
    let owners = [(1, list(&levels[1])), (2, list(&levels[2])), (3, vec![file.clone()])];
    for (dimension, owner) in owners.iter().flat_map(|(n, all)| all.iter().map(move |one| (n, one)))
    {
        assert_eq!(list(&owner["facets"]).len(), 2 * dimension);
        for facet in list(&owner["facets"]) {
            let element = &levels[dimension - 1][at(&facet["index"])];
            let vertices = element.get("vertices").map_or(vec![facet["index"].clone()], list);
            assert_eq!(vertices.len(), 1 << (dimension - 1));
            for vertex in vertices {
                let coordinate = &levels[0][at(&vertex)]["point"][at(&facet["axis"])];
                assert_eq!(*coordinate, i32::from(facet["outward"] == 1));
            }
        }
    }
}
