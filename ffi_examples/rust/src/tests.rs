use std::{env, process::Command};

use super::*;

#[test]
fn answers_and_errors() {
    let mut paths = Paths::new(&EDGES).unwrap();
    for (from, nodes) in [(4, &[1, 2, 3][..]), (2, &[3, 2]), (5, &[]), (4, &[1, 2, 3])] {
        assert_eq!(paths.reachable(from).unwrap(), nodes);
    }
    paths.path = Table::from_bits(0);
    assert!(paths.reachable(4).unwrap_err().to_string().contains("table"));
}

/// Runs itself in another process, which panics.
#[test]
fn the_hosts_panics_still_print() {
    if env::var_os("PANIC").is_some() {
        panic!("the host found {:?}", Paths::new(&EDGES).unwrap().reachable(3).unwrap());
    }
    let mut child = Command::new(env::current_exe().unwrap());
    let output = child.args(["still_print", "--nocapture"]).env("PANIC", "1").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("the host found [2, 3]"));
}
