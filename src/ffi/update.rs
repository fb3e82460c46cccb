//! The loop that keeps monotonic tables up to date.

use super::boundary::{OpenSpace, enter, input, out, output};
use super::convert::*;
use super::types::*;
use crate::api::{Table, Update};
use crate::term::Token;

/// In place of a generator or a reader: the clause that the latest stst_next_update has started.
pub const STST_UPDATE_RUN: u64 = 4;

/// A step of the loop of stst_next_update. Fields that a kind does not mention are 0. This struct
/// never grows.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct UpdateInfo {
    /// STST_RUN_CLAUSES, STST_RESUME, STST_DROP or STST_COMPLETED.
    pub kind: u32,
    /// Running or resuming: 1 if the goal's answers are being found from nothing, and so are no news.
    pub first: u32,
    /// Running or resuming: the predicate whose clause it is.
    pub table: TableHandle,
    /// Running: the word of that entry. Resuming or dropping: the word of stst_await.
    pub word: u64,
}

/// Says what to do next for monotonic tables, after STST_UPDATE. Ask again when the step is
/// exhausted, until STST_COMPLETED.
///
///   STST_RUN_CLAUSES  solve the goal in `tokens` with its clauses, a dynamic predicate's too, and
///                     stst_derive each solution
///   STST_RESUME       run the continuation with the one answer in `tokens`; it ends in stst_derive
///   STST_DROP         free the continuation. To hear of all, abolish every table and run the loop
///
/// A step's clause uses stst_await for a monotonic table or dynamic predicate. For any other, and
/// where its continuation cannot be kept, it uses stst_call_from or stst_read_facts, and is then run
/// again when that changes. STST_UPDATE_RUN is its reader and its owner. stst_get_subgoal gives its
/// goal, and stst_cut must be called with it if an exception leaves the loop. stst_suspend with it,
/// for a recursion through another kind of table, gives STST_PRUNED: the step's table is incremental
/// from then on, as it is after an answer with delays.
/// Errors: STST_ERROR_BUFFER, with the number of tokens needed in `*length`. Ask again, or stst_cut.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_next_update(
    space: *mut OpenSpace,
    update: *mut UpdateInfo,
    tokens: *mut Token,
    capacity: usize,
    length: *mut usize,
) -> Status {
    enter!(space, |engine| {
        let (update, length) = (out(update, &"update")?, out(length, &"length")?);
        let next = engine.next_update(output(tokens, capacity, &"tokens")?);
        let of_kind = |kind| UpdateInfo { kind, ..UpdateInfo::default() };
        let (mut info, symbols) = match next.inspect_err(|error| tell_needed(error, length))? {
            Update::RunClauses { table: Table(table), goal } => {
                (UpdateInfo { first: 1, table, ..of_kind(STST_RUN_CLAUSES) }, goal.len())
            }
            Update::Resume { table: Table(table), word, answer, first } => {
                (UpdateInfo { kind: STST_RESUME, first: first.into(), table, word }, answer.len())
            }
            Update::Drop { word } => (UpdateInfo { word, ..of_kind(STST_DROP) }, 0),
            Update::Completed => (of_kind(STST_COMPLETED), 0),
        };
        if info.kind == STST_RUN_CLAUSES {
            info.word = engine.word(Table(info.table))?;
        }
        length.write(symbols);
        give(update, info)
    })
}

/// Adds an answer that the step's clause has found: a term for each variable of its goal. Gives
/// STST_OK if it is new, STST_REPEATED if not, and STST_PRUNED if the step was given up. After
/// STST_JOIN, go on as for stst_insert_answer, with STST_UPDATE_RUN as the frame.
/// Errors: STST_ERROR_STATE outside the loop.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_derive(
    space: *mut OpenSpace,
    tokens: *const Token,
    length: usize,
) -> Status {
    enter!(space, |engine| engine.derive(input(tokens, length)?).map(insertion_status))
}

/// In a step, in place of a call: keeps the rest of the clause, to be resumed with every answer that
/// the call has or will have. `word` is the host's name for that continuation. Then fail. Gives
/// STST_PRUNED if the step was given up; then, as after an error, the word was not taken.
/// Errors: STST_ERROR_STATE if the entry is not kept up this way: it is not STST_MONOTONIC and variant,
/// has a mode other than min, max and lattice, was loaded, or has become incremental. Make the ordinary call then.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_await(
    space: *mut OpenSpace,
    table: TableHandle,
    tokens: *const Token,
    length: usize,
    word: u64,
) -> Status {
    enter!(space, |engine| engine
        .wait_for(Table(table), input(tokens, length)?, word)
        .map(ok_unless_pruned))
}
