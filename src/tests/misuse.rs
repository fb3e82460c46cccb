//! The fuzz target's arbitrary calls, on seeds.

use super::support::host::*;
use super::support::misuse::misuse;
use super::{for_seeds, seeded};
use std::collections::HashSet;

#[test]
fn no_sequence_of_calls_breaks_a_space() {
    let mut statuses = HashSet::new();
    for_seeds(600, |seed| statuses.extend(misuse(&mut seeded(seed), 400)));
    // This host has no hook that re-enters, and seldom completes what a refresh needs.
    let mut expected = (STST_ERROR_FORMAT..=STST_DUE).filter(|status| {
        ![STST_ERROR_REENTERED, STST_ERROR_INTERNAL, STST_REFRESH].contains(status)
    });
    assert_eq!(expected.find(|status| !statuses.contains(status)), None);
}
