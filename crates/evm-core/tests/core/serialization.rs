use evm_core::{Evm, Hyperbox};
use evm_testkit::{hyperbox, menger_sponge};

#[test]
fn solids_round_trip_as_lists_of_vertices() {
    assert_eq!(serde_json::to_string(&Evm::from(hyperbox([1], [3]))).unwrap(), "[[1],[3]]");
    let sponge = menger_sponge(2).to_evm();
    let text = serde_json::to_string(&sponge).unwrap();
    assert_eq!(serde_json::from_str::<Evm<i64, 3>>(&text).unwrap(), sponge);
}

#[test]
fn what_is_read_is_validated() {
    for text in ["[[0,0],[0,1]]", "[[0],[1]]", "[[0,0,0],[0,1,0]]", "[[0,0],[0,0]]"] {
        assert!(serde_json::from_str::<Evm<i32, 2>>(text).is_err(), "{text}");
    }
    assert_eq!(serde_json::from_str::<Hyperbox<i32, 1>>("[[1],[2]]").unwrap(), hyperbox([1], [2]));
    assert!(serde_json::from_str::<Hyperbox<i32, 1>>("[[2],[1]]").is_err());
}
