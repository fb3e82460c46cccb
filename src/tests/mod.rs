//! Seeded property tests of the exported functions. Worked examples, bad input, limits and threads
//! are tested from C, in `c_tests/`.
//!
//! `STST_TEST_SCALE=100 cargo test` runs a hundred times the seeds, and `STST_TEST_SEED=7` just one.

mod allocation;
mod api;
mod budget;
mod changing;
mod datalog;
mod files;
mod forward;
mod growth;
mod header;
mod misuse;
mod monotonic;
mod pool;
mod postponed;
mod ranking;
mod relations;
mod scheduler;
mod support;
mod table_space;
mod upkeep;

use std::panic::{AssertUnwindSafe, catch_unwind};
use support::choices::Choices;

/// Runs a property on so many seeds, and names the first few that fail. Every third seed runs again
/// without the short cuts.
fn for_seeds(count: u64, mut property: impl FnMut(u64)) {
    let setting =
        |name| std::env::var(name).ok().map(|text| text.parse::<u64>().expect("a number"));
    let all = 0..count * setting("STST_TEST_SCALE").unwrap_or(1);
    let mut passes = |seed, short_cuts| {
        crate::arena::short_cuts::ON.set(short_cuts);
        catch_unwind(AssertUnwindSafe(|| property(seed))).is_ok()
    };
    let fails = |&seed: &u64| seed % 3 == 2 && !passes(seed, false) || !passes(seed, true);
    let seeds = setting("STST_TEST_SEED").map_or(all, |seed| seed..seed + 1);
    let failing: Vec<_> = seeds.filter(fails).take(5).collect();
    assert!(failing.is_empty(), "seeds {failing:?} fail");
}

fn seeded(seed: u64) -> Choices<'static> {
    Choices::new(seed, None)
}
