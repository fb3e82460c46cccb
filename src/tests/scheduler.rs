//! The scheduler against bottom-up evaluation, on random programs with cuts, negation and
//! argument modes.

use super::support::evaluator::Tally;
use super::support::host::*;
use super::support::program::Kind;
use super::support::queries::{Trial, check_program};
use super::support::wakeups::check_wakeups;
use super::{for_seeds, seeded};

fn run(trial: Trial, seeds: u64) -> Tally {
    let mut tally = Tally::default();
    for_seeds(seeds, |seed| check_program(&mut seeded(seed), trial, &mut tally));
    assert!(tally.resumptions > 0 && tally.failures == 0, "{tally:?}");
    tally
}

/// Runs in each mode, and with the modes mixed.
fn run_each_mode(kind: Kind, batched: bool, seeds: u64) -> impl Iterator<Item = Tally> {
    let modes = MODES.chunks(1).chain([&MODES[..]]);
    modes.map(move |modes| run(Trial { kind, modes, batched, abolishes: false }, seeds))
}

fn check(modes: &[u32], batched: bool, seeds: u64) -> Tally {
    let tally = run(Trial { kind: Kind::Stratified, modes, batched, abolishes: false }, seeds);
    assert!(tally.negations > 0, "{tally:?}");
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
        let tally = check(&[mode], true, 600);
        assert!(tally.restarts > 0 && (tally.demands > 0 || mode == STST_VARIANT), "{tally:?}");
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

#[test]
fn argument_modes_under_local_scheduling() {
    for tally in run_each_mode(Kind::Moded, false, 250) {
        assert!(tally.joins > 0, "{tally:?}");
    }
}

#[test]
fn argument_modes_under_batched_scheduling() {
    for tally in run_each_mode(Kind::Moded, true, 250) {
        assert!(tally.joins > 0 && tally.restarts > 0 && tally.demands > 0, "{tally:?}");
    }
}

#[test]
fn loops_through_negation_under_local_scheduling() {
    for tally in run_each_mode(Kind::Looping, false, 250) {
        assert!(tally.delays > 0 && tally.undefined > 0, "{tally:?}");
    }
}

#[test]
fn loops_through_negation_under_batched_scheduling() {
    for tally in run_each_mode(Kind::Looping, true, 250) {
        assert!(tally.delays > 0 && tally.undefined > 0 && tally.restarts > 0, "{tally:?}");
    }
}

#[test]
fn abolishing_in_mid_evaluation_changes_no_answer() {
    for kind in [Kind::Stratified, Kind::Moded, Kind::Looping] {
        for batched in [false, true] {
            assert!(
                run(Trial { kind, modes: &MODES, batched, abolishes: true }, 150).abolitions > 0
            );
        }
    }
}
