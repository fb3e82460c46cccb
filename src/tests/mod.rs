//! Seeded property tests of the exported functions. Worked examples, bad input, limits and threads
//! are tested from C, in `c_tests/`.
//!
//! `STST_TEST_SCALE=100 cargo test` runs a hundred times the seeds.

mod allocation;
mod files;
mod header;
mod misuse;
mod scheduler;
mod support;
mod table_space;

use std::panic::{AssertUnwindSafe, catch_unwind};
use support::choices::Choices;

/// Runs a property on so many seeds, and names the one that fails.
fn for_seeds(count: u64, mut property: impl FnMut(u64)) {
    let scale = std::env::var("STST_TEST_SCALE").map_or(1, |text| text.parse().expect("a number"));
    for seed in 0..count * scale {
        assert!(catch_unwind(AssertUnwindSafe(|| property(seed))).is_ok(), "seed {seed} fails");
    }
}

fn seeded(seed: u64) -> Choices<'static> {
    Choices::new(seed, None)
}
