//! Sequences of ABI calls, chosen by the fuzzer's bytes and checked as in the property tests.

#![no_main]
#![allow(dead_code, reason = "the other target uses the test support for saved tables")]

include!("library.rs");

use arena::fault::fail_after;
use support::choices::Choices;
use support::evaluator::Tally;
use support::host::{MODES, STST_RETROACTIVE, STST_SUBSUMPTIVE};
use support::misuse::misuse;
use support::optima::check_optima;
use support::program::Kind;
use support::queries::{Trial, check_program};
use support::shapes::Shape;
use support::wakeups::check_wakeups;
use support::walk::{Faults, Reach, Walk};

const MOST_STEPS: usize = 400;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let choices = &mut Choices::new(0, Some(bytes));
    let modes: &[u32] = choices.one_of([&[STST_RETROACTIVE][..], &[STST_SUBSUMPTIVE], &MODES]);
    let faults = choices.one_of([Faults::None, Faults::None, Faults::Retried, Faults::GivenUp]);
    let skip = (faults != Faults::None).then(|| choices.below(1024) as u64);
    match choices.below(7) {
        0 => _ = misuse(choices, MOST_STEPS),
        1 | 4 => {
            let kind = choices.one_of([Kind::Stratified, Kind::Looping, Kind::Moded]);
            let (batched, abolishes) = (choices.percent(70), choices.percent(20));
            fail_after(skip);
            check_program(
                choices,
                Trial { kind, modes, batched, abolishes },
                &mut Tally::default(),
            );
        }
        2 => {
            fail_after(skip);
            check_wakeups(choices, modes[modes.len() - 1], &mut Tally::default());
        }
        5 => {
            fail_after(skip);
            check_optima(choices, MOST_STEPS);
        }
        _ => {
            let mut reach = Reach::default();
            let mut walk = Walk::new(Shape::random(choices), modes, faults, &mut reach);
            if choices.percent(60) {
                walk.configure(choices);
            }
            fail_after(skip);
            for _ in 0..MOST_STEPS {
                if !choices.exhausted() {
                    walk.step(choices);
                }
            }
            assert!(walk.finish() <= u32::from(skip.is_some()));
        }
    }
    fail_after(None);
});
