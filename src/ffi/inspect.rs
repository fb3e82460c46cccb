//! Looking into tables without calling them.

use super::boundary::{OpenSpace, enter, input, out, output};
use super::convert::*;
use super::types::*;
use crate::api::{Cursor, Error, Table};
use crate::term::Token;

/// Lists the subgoals of a table that unify with a pattern, which is written as a call. `flags` is 0,
/// or STST_EXACT_SUBGOAL for the pattern's variant alone, in any mode. It makes no subgoal, and takes
/// the time of stst_abolish_subgoals' search. A compiled table has none.
/// Errors: STST_ERROR_BUFFER, with the number needed in `*count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_find_subgoals(
    space: *mut OpenSpace,
    table: TableHandle,
    pattern: *const Token,
    length: usize,
    flags: u32,
    frames: *mut FrameHandle,
    capacity: usize,
    count: *mut usize,
) -> Status {
    enter!(space, |engine| {
        if flags & !STST_EXACT_SUBGOAL != 0 {
            return Err(Error::Unknown(&"flag"));
        }
        let (mut frames, count) =
            (Listing::new(output(frames, capacity, &"frames")?), out(count, &"count")?);
        engine.find_subgoals(Table(table), input(pattern, length)?, flags != 0, |it| {
            frames.push(it)
        })?;
        frames.finish(count)
    })
}

/// As stst_next_answer, but also gives what a subgoal with argument modes has so far, while it is
/// evaluating. It is for debuggers: an evaluation must not build on such an answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_inspect_answer(
    space: *mut OpenSpace,
    cursor: *mut CursorHandle,
    tokens: *mut Token,
    capacity: usize,
    length: *mut usize,
) -> Status {
    enter!(space, |engine| {
        let (tokens, length) = (output(tokens, capacity, &"tokens")?, out(length, &"length")?);
        let cursor = cursor.cast::<Cursor>().as_mut().ok_or(Error::Null(&"cursor"))?;
        super::answer::tell_read(engine.inspect(cursor, tokens), length).map(|(status, _)| status)
    })
}
