//! References, abolishing while answers are still being read, and freeing what is left of both.

use super::boundary::{OpenSpace, array, enter, input, out, output};
use super::convert::*;
use super::types::*;
use crate::api::{Abolishing, Error, Reference, Running};
use crate::term::Token;

/// Opens a reference one level: gives its functor's token, and then one token for each argument,
/// which is a reference if that is compound. Equal terms have equal references. One stays good,
/// across abolishing, until a stst_collect neither is given it nor finds its term in a table.
/// Errors: STST_ERROR_BUFFER, with the number of tokens needed in `*length`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_open_reference(
    space: *mut OpenSpace,
    reference: u64,
    tokens: *mut Token,
    capacity: usize,
    length: *mut usize,
) -> Status {
    enter!(space, |engine| {
        let (tokens, length) = (output(tokens, capacity, &"tokens")?, out(length, &"length")?);
        give_length(length, engine.open_reference(Reference(reference), tokens))
    })
}

/// Abolishes the subgoals that unify with a pattern, which is written as a call. If `pattern` is
/// NULL it abolishes the whole table, or STST_ALL_TABLES. New calls compute afresh, while old
/// frames and cursors work on until stst_collect frees them. `flags` are any of
/// STST_EXACT_SUBGOAL and STST_WITH_DEPENDANTS, and at most one of STST_WHILE_EVALUATING,
/// STST_WHEN_COMPLETE and STST_ONLY_COMPLETE. The last two visit the chosen subgoals of a table that
/// is being evaluated. The first STST_WITH_DEPENDANTS that meets an undefined answer visits every
/// subgoal, for an index that is then kept up.
///
/// In the subsuming modes subgoals share answers. So the more general subgoals go too, as they
/// unify with the pattern. The others stay, but later generators of a retroactive table do not start
/// with their answers, nor convert them. A compiled table goes as a whole.
/// Errors: STST_ERROR_STATE, and nothing is abolished, if one of the subgoals is evaluating.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_abolish_subgoals(
    space: *mut OpenSpace,
    table: TableHandle,
    pattern: *const Token,
    length: usize,
    flags: u32,
) -> Status {
    enter!(space, |engine| {
        let running = match flags & !(STST_EXACT_SUBGOAL | STST_WITH_DEPENDANTS) {
            0 => Running::Refuse,
            STST_WHILE_EVALUATING => Running::RunOn,
            STST_WHEN_COMPLETE => Running::Defer,
            STST_ONLY_COMPLETE => Running::Skip,
            _ => return Err(Error::Unknown(&"abolishing flag")),
        };
        let pattern = Some(input(pattern, length)?).filter(|_| !pattern.is_null());
        let (exact, with_dependants) =
            (flags & STST_EXACT_SUBGOAL != 0, flags & STST_WITH_DEPENDANTS != 0);
        let how = Abolishing { exact, running, with_dependants };
        engine.abolish_subgoals(one_or_all(table), pattern, how).map(ok)
    })
}

/// Frees what stst_abolish_subgoals left, and the terms that nothing holds. `held` lists the
/// cursors, frames, delays and references that the host still uses; any other value is ignored, so
/// a host may scan its stacks conservatively. What the scheduler uses, or is evaluating, stays too.
/// Terms are looked at only once enough have piled up to pay for it. Call it after abolishing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_collect(
    space: *mut OpenSpace,
    held: *const u64,
    count: usize,
) -> Status {
    enter!(space, |engine| engine.collect(array(held, count, &"held")?).map(ok))
}

/// From stst_collection_due: call stst_collect.
pub const STST_DUE: i32 = 9;

/// Gives STST_DUE if there is enough to free to pay for stst_collect, and otherwise STST_OK. It costs
/// a few instructions. Ask after abolishing, after a change, and whenever a generator has ended.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_collection_due(space: *mut OpenSpace) -> Status {
    enter!(space, |engine| Ok(if engine.is_collection_due() { STST_DUE } else { STST_OK }))
}
