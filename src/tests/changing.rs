//! Incremental and monotonic tables against evaluation from nothing, as clauses come and go.

use super::allocation::fail_allocations;
use super::support::evaluator::Tally;
use super::support::host::*;
use super::support::program::Kind;
use super::support::queries::{Trial, check_changes};
use super::{for_seeds, seeded};

const KINDS: [Kind; 3] = [Kind::Stratified, Kind::Moded, Kind::Looping];
const BOTH: [u32; 2] = [STST_INCREMENTAL, STST_MONOTONIC];

fn run(kind: Kind, modes: &[u32], upkeeps: &[u32], seeds: u64) -> Tally {
    let mut tally = Tally::default();
    for_seeds(seeds, |seed| {
        let trial = Trial { kind, modes, batched: seed % 2 == 1, abolishes: seed % 7 == 6 };
        check_changes(&mut seeded(seed), trial, upkeeps, 10, &mut tally);
    });
    tally
}

#[test]
fn incremental_tables_give_what_evaluating_from_nothing_gives() {
    for kind in KINDS {
        for modes in [&[STST_VARIANT][..], &[STST_SUBSUMPTIVE], &MODES] {
            let tally = run(kind, modes, &[STST_INCREMENTAL], 40);
            assert!(tally.reevaluations > 0 && tally.fallbacks == 0, "{tally:?}");
            assert!(tally.refreshes > 0 || !modes.contains(&STST_VARIANT), "{tally:?}");
        }
    }
}

#[test]
fn so_do_monotonic_tables() {
    for kind in KINDS {
        let tally = run(kind, &[STST_VARIANT], &[STST_MONOTONIC], 200);
        assert!(tally.updates > 0 && tally.fallbacks > 0, "{tally:?}");
    }
}

#[test]
fn so_do_both_together() {
    for kind in KINDS {
        let tally = run(kind, &[STST_VARIANT, STST_VARIANT, STST_RETROACTIVE], &BOTH, 80);
        assert!(tally.refreshes > 0 && tally.fallbacks > 0, "{tally:?}");
    }
}

#[test]
fn a_failed_allocation_leaves_nothing_stale() {
    for_seeds(9, |seed| {
        let (kind, upkeeps) =
            (KINDS[seed as usize % 3], [&BOTH[..1], &BOTH[1..], &BOTH][seed as usize / 3 % 3]);
        let modes = &[STST_VARIANT, STST_VARIANT, STST_VARIANT, STST_SUBSUMPTIVE];
        let trial = Trial { kind, modes, batched: seed % 2 == 1, abolishes: false };
        fail_allocations(30, || {
            let mut tally = Tally::default();
            check_changes(&mut seeded(seed), trial, upkeeps, 4, &mut tally);
            tally.failures
        });
    });
}
