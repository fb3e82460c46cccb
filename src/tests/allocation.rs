//! Every allocation of a scenario fails in turn, and the scenario's checks still hold.

use super::support::doubts::check_doubts;
use super::support::evaluator::Tally;
use super::support::host::*;
use super::support::optima::check_optima;
use super::support::program::Kind;
use super::support::queries::{Trial, check_program};
use super::support::saved::{Outcomes, check_saving};
use super::support::shapes::Shape;
use super::support::wakeups::check_wakeups;
use super::support::walk::{Faults, Reach, Walk};
use super::{for_seeds, seeded};
use crate::arena::fault::fail_after;

/// The scenario gives the number of its calls that ran out of memory. Not every failed allocation
/// makes one: some only put off an optimisation.
pub(super) fn fail_each_allocation(scenario: impl FnMut() -> u32) {
    fail_allocations(u64::MAX, scenario);
}

/// Fails each of the first `dense` allocations, and then ever fewer, as the cost is quadratic.
pub(super) fn fail_allocations(dense: u64, mut scenario: impl FnMut() -> u32) {
    let mut reported = 0;
    for skip in
        std::iter::successors(Some(0), |skip: &u64| Some(skip + 1 + skip.saturating_sub(dense) / 8))
    {
        fail_after(Some(skip));
        let failures = scenario();
        if fail_after(None).is_some() {
            return assert!(failures == 0 && reported > 0, "{reported} of {skip} reported");
        }
        assert!(failures <= 1, "allocation {skip} failed {failures} calls");
        reported += u64::from(failures);
    }
}

fn walk(faults: Faults, mode: u32, seeds: u64, configured: bool) {
    for_seeds(seeds, |seed| {
        fail_allocations(if configured { 100 } else { u64::MAX }, || {
            let (choices, mut reach) = (&mut seeded(seed), Reach::default());
            let shape = Shape::random(choices);
            let shape = Shape { arity: shape.arity.min(3), batch: 14, ..shape };
            let mut walk = Walk::new(shape, &[mode], faults, &mut reach);
            if configured {
                walk.configure(choices);
            }
            (0..90).for_each(|_| walk.step(choices));
            walk.finish()
        });
    });
}

#[test]
fn a_failed_call_can_be_made_again() {
    for (mode, seeds) in MODES.into_iter().zip([2, 4, 8]) {
        walk(Faults::Retried, mode, seeds, false);
    }
}

#[test]
fn a_failed_call_can_be_given_up() {
    for (mode, seeds) in MODES.into_iter().zip([2, 4, 8]) {
        walk(Faults::GivenUp, mode, seeds, false);
    }
}

#[test]
fn references_loaders_and_abolishing_lose_nothing() {
    for (mode, seeds) in MODES.into_iter().zip([2, 2, 4]) {
        for faults in [Faults::Retried, Faults::GivenUp] {
            walk(faults, mode, seeds, true);
        }
    }
}

fn evaluate(kind: Kind, seeds: u64) {
    for_seeds(seeds, |seed| {
        let modes = if seed % 2 == 0 { &MODES[..] } else { &[STST_RETROACTIVE] };
        let trial = Trial { kind, modes, batched: seed % 3 > 0, abolishes: seed % 5 == 4 };
        fail_allocations(if kind == Kind::Stratified { u64::MAX } else { 100 }, || {
            let mut tally = Tally::default();
            check_program(&mut seeded(seed), trial, &mut tally);
            tally.failures
        });
    });
}

#[test]
fn the_scheduler_loses_nothing() {
    evaluate(Kind::Stratified, 24);
}

#[test]
fn argument_modes_lose_nothing() {
    evaluate(Kind::Moded, 12);
    for_seeds(12, |seed| fail_each_allocation(|| check_optima(&mut seeded(seed), 60)));
}

#[test]
fn negation_loses_nothing() {
    evaluate(Kind::Looping, 12);
    for_seeds(12, |seed| fail_each_allocation(|| check_doubts(&mut seeded(seed))));
}

#[test]
fn no_wakeup_is_lost() {
    for_seeds(4, |seed| {
        let mode = if seed % 3 == 0 { STST_SUBSUMPTIVE } else { STST_RETROACTIVE };
        fail_each_allocation(|| {
            let mut tally = Tally::default();
            check_wakeups(&mut seeded(seed), mode, &mut tally);
            tally.failures
        });
    });
}

#[test]
fn saving_and_reading_a_file_can_be_tried_again() {
    for_seeds(3, |seed| {
        fail_each_allocation(|| {
            let mut seen = Outcomes::default();
            check_saving(&mut seeded(seed), 30, 10, &mut seen);
            seen.failures
        });
    });
}
