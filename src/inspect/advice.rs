//! What a table's figures suggest. It takes a few passes over the subgoals, and no memory for each.

use super::report::{Count, Row};
use crate::answers::TableIndex;
use crate::arena::{Stack, work};
use crate::error::Result;
use crate::space::Space;
use crate::table::Mode;
use crate::term::{Symbols, matches};
use crate::trie::FrameIndex;
use std::cmp::Reverse;
use std::fmt;

/// So many of the most general subgoals are tried against all others.
const CANDIDATES: usize = 4;
/// Fewer subgoals or answers than these cost too little to be worth a word.
const FEW: u64 = 10;
const MANY: u64 = 1000;

/// What would make a table faster or smaller. It is shown as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Advice {
    /// Most calls that were evaluated are instances of one other.
    #[allow(missing_docs)]
    Subsume { instances: u64, calls: u64 },
    /// So many subgoals, most of all, were begun and are not complete.
    Unfinished(u64),
    /// So many subgoals, most of those that were evicted, were needed again.
    Recomputed(u64),
    /// Each answer was found so many times, on average.
    Repeats(u64),
    /// No call found its answers there.
    NeverHit,
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Subsume { instances, calls } => write!(
                f,
                "{} of these {} calls are instances of one other; `as retroactive` would run that \
                 one, if the predicate is a pure relation",
                Count(instances),
                Count(calls)
            ),
            Self::Unfinished(count) => write!(
                f,
                "{} calls were begun and are not complete; see whether an argument grows without end",
                Count(count)
            ),
            Self::Recomputed(count) => write!(
                f,
                "{} subgoals were evicted and then computed again; a larger budget would keep them",
                Count(count)
            ),
            Self::Repeats(times) => write!(
                f,
                "each answer was found {} times on average; a clause with one recursive call repeats \
                 less than one with two",
                Count(times)
            ),
            Self::NeverHit => f.write_str("this table was never hit; it may do as well untabled"),
        }
    }
}

/// `recomputed` counts the subgoals that were evaluated again after an eviction.
pub(crate) fn advise(
    space: &Space,
    table: TableIndex,
    row: &Row,
    recomputed: u64,
) -> Result<Option<Advice>> {
    if row.kind.dynamic || row.subgoals == 0 {
        return Ok(None);
    }
    let (frames, calls) = (space.table(table).frames(), space.table(table).calls());
    let unfinished = calls.listed(0).filter(|&frame| !frames.is_complete(frame)).count() as u64;
    let may_subsume = row.kind.mode != Mode::Retroactive && !row.kind.moded;
    let instances = if may_subsume { most_instances(space, table)? } else { 0 };
    let times = 1 + row.repeated / row.answers.max(1);
    Ok(if instances >= FEW && 2 * instances >= row.subgoals {
        Some(Advice::Subsume { instances, calls: row.subgoals })
    } else if unfinished >= MANY && 2 * unfinished >= row.subgoals {
        Some(Advice::Unfinished(unfinished))
    } else if recomputed >= MANY && 2 * recomputed >= row.evictions {
        Some(Advice::Recomputed(recomputed))
    } else if row.repeated >= MANY && times >= FEW && !row.kind.moded {
        Some(Advice::Repeats(times))
    } else {
        // Without its table, a predicate would give its repeats, and lose its modes and its upkeep.
        let only_stores =
            row.repeated == 0 && !row.kind.moded && !row.kind.shared && unfinished == 0;
        (row.hits == 0 && only_stores).then_some(Advice::NeverHit)
    })
}

/// The most generators that are instances of one other, among the likeliest few.
fn most_instances(space: &Space, table: TableIndex) -> Result<u64> {
    let (terms, frames, calls) =
        (space.terms(table), space.table(table).frames(), space.table(table).calls());
    let generators =
        || calls.listed(0).filter(|&frame| frames.was_generator(frame)).inspect(|_| work::count(1));
    let mut best = Stack::<(u64, Reverse<u32>, FrameIndex)>::new();
    for frame in generators().filter(|&frame| frames.variables(frame) > 0) {
        let variables = frames.variables(frame);
        best.push((
            terms.size(calls.get(frame)) - u64::from(variables),
            Reverse(variables),
            frame,
        ))?;
        best.sort_unstable();
        best.truncate(CANDIDATES);
    }
    let (mut most, mut bindings) = (0, Symbols::new());
    for &(.., general) in best.iter() {
        let mut count = 0;
        for other in generators().filter(|&other| other != general) {
            bindings.clear();
            count +=
                u64::from(matches(terms, calls.get(general), calls.get(other), &mut bindings)?);
        }
        most = most.max(count);
    }
    Ok(most)
}
