use serde_json::json;

use crate::solids::known;

#[test]
fn contacts_along_an_edge_or_at_a_corner_are_placed() {
    let folder = known();
    let edge = json!({
        "manifold": false,
        "vertices": 14,
        "extreme_vertices": 12,
        "vertex_types": {"V3": 12, "V5N": 2},
        "non_manifold_counts": [0, 1],
        "non_manifold": [{"dimension": 1, "bounds": {"min": [1, 1, 0], "max": [1, 1, 1]}}],
    });
    assert_eq!(folder.json("classify edge.csv"), edge);
    let corner = folder.json("classify corner.csv");
    assert_eq!(corner["vertex_types"], json!({"V3": 14, "V6": 1}));
    assert_eq!(corner["non_manifold"][0]["bounds"], json!({"min": [1, 1, 1], "max": [1, 1, 1]}));
}

#[test]
fn only_3d_and_4d_have_vertex_types() {
    let folder = known();
    folder.write("line.csv", "0,1\n");
    assert_eq!(folder.json("classify cube4.csv")["vertex_types"], json!({"VX4": 16}));
    for (name, manifold, vertices) in
        [("line", true, 2), ("checkerboard", false, 23), ("cube5", true, 32)]
    {
        let found = folder.json(&format!("classify {name}.csv"));
        assert_eq!((&found["manifold"], &found["vertices"]), (&json!(manifold), &json!(vertices)));
        assert!(found.get("vertex_types").is_none());
    }
}
