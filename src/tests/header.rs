#![cfg(feature = "header")]

#[test]
fn the_committed_header_is_current() {
    let generated = include_str!(concat!(env!("OUT_DIR"), "/stst.h"));
    assert!(
        generated == include_str!("../../include/stst.h"),
        "include/stst.h is stale: run `make header`"
    );
}
