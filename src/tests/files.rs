//! Saved tables agree with the relation that they were computed from, and no file breaks a space.

use super::support::forged::forge_and_read;
use super::support::host::*;
use super::support::saved::{Outcomes, check_saving};
use super::{for_seeds, seeded};
use std::collections::HashSet;

#[test]
fn a_file_answers_the_calls_that_were_saved_or_are_subsumed() {
    let mut seen = Outcomes::default();
    for_seeds(200, |seed| _ = check_saving(&mut seeded(seed), 150, 100, &mut seen));
    assert!(
        seen.variants.min(seen.subsumed).min(seen.unsaved) > 1000
            && seen.answers > 10000
            && seen.undefined > 1000
    );
}

#[test]
fn no_content_breaks_a_space() {
    let mut statuses = HashSet::new();
    for_seeds(50, |seed| forge_and_read(&mut seeded(seed), 30, &mut statuses));
    assert!(
        [STST_DONE, STST_ERROR_FORMAT, STST_ERROR_TERM]
            .iter()
            .all(|status| statuses.contains(status))
    );
}
