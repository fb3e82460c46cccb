//! The scheduler against bottom-up evaluation, on random programs with cuts and negation.

use super::support::evaluator::{Tally, check_program};
use super::support::host::*;
use super::support::wakeups::check_wakeups;
use super::{for_seeds, seeded};

fn check(modes: &[u32], batched: bool, seeds: u64) -> Tally {
    let mut tally = Tally::default();
    for_seeds(seeds, |seed| check_program(&mut seeded(seed), modes, batched, &mut tally));
    assert!(tally.resumptions > 0 && tally.negations > 0 && tally.failures == 0, "{tally:?}");
    assert_eq!(tally.conversions > 0, modes.contains(&STST_RETROACTIVE), "{tally:?}");
    tally
}

#[test]
fn local_scheduling() {
    for mode in MODES {
        check(&[mode], false, 400);
    }
}

#[test]
fn batched_scheduling() {
    for mode in MODES {
        assert!(check(&[mode], true, 600).restarts > 0);
    }
}

#[test]
fn no_consumer_sleeps_through_an_answer() {
    for mode in [STST_SUBSUMPTIVE, STST_RETROACTIVE] {
        let mut tally = Tally::default();
        for_seeds(500, |seed| check_wakeups(&mut seeded(seed), mode, &mut tally));
        assert!(tally.resumptions > 1000 && tally.failures == 0, "{tally:?}");
    }
}

#[test]
fn mixed_modes() {
    for batched in [false, true] {
        check(&MODES, batched, 400);
    }
}
