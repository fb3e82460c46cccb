//! Inserting and reading answers.

use super::boundary::{OpenSpace, enter, input, out, output};
use super::convert::*;
use super::types::*;
use crate::api::{Cursor, Engine, Error, Forwarded, Frame, Peek, Read, Result};
use crate::term::{Output, Token};
use std::mem::MaybeUninit;

/// Gives the status and the number of answers.
#[inline(always)]
fn read(
    engine: &mut Engine,
    cursor: Option<&mut Cursor>,
    (tokens, most): (Output, u32),
    length: &mut MaybeUninit<usize>,
) -> Result<(Status, u32)> {
    tell_read(engine.read(cursor.ok_or(Error::Null(&"cursor"))?, most, tokens), length)
}

#[inline(always)]
pub(super) fn tell_read(
    read: Result<Read>,
    length: &mut MaybeUninit<usize>,
) -> Result<(Status, u32)> {
    let (status, written, count) = match read.inspect_err(|error| tell_needed(error, length))? {
        Read::Answers { symbols, count } => (STST_OK, symbols.len(), count),
        Read::Conditional(symbols) => (STST_CONDITIONAL, symbols.len(), 1),
        Read::Wait => (STST_WAIT, 0, 0),
        Read::Done => (STST_DONE, 0, 0),
    };
    length.write(written);
    Ok((status, count))
}

/// Inserts an answer that a generator's clauses found. Gives STST_OK if it is new to the frame,
/// STST_REPEATED if not, and STST_PRUNED if the frame is no longer evaluating. A ground call is
/// complete at its first answer that has no delays. With argument modes, STST_OK means new or
/// better, and STST_JOIN may come. The delays of the clause that found it follow the bindings.
/// Errors: STST_ERROR_STATE if the frame never was a generator; STST_ERROR_LIMIT also if, in a
/// retroactive table, the call with these bindings put in has more than STST_MAX_TOKENS.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_insert_answer(
    space: *mut OpenSpace,
    frame: FrameHandle,
    tokens: *const Token,
    length: usize,
) -> Status {
    enter!(space, |engine| engine
        .insert(Frame(frame), input(tokens, length)?)
        .map(insertion_status))
}

/// Inserts `count` answers, laid end to end, faster than one by one. Gives STST_OK if any was
/// new, and otherwise as stst_insert_answer. After an error those before the faulty one are
/// stored, and it does no harm to insert them again. They may have no delays, and need no join.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_insert_answers(
    space: *mut OpenSpace,
    frame: FrameHandle,
    tokens: *const Token,
    length: usize,
    count: usize,
) -> Status {
    enter!(space, |engine| engine
        .insert_many(Frame(frame), input(tokens, length)?, count)
        .map(insertion_status))
}

/// Reads the answer at `*cursor` into `*length` tokens and moves the cursor past it. Without one
/// it gives STST_WAIT or STST_DONE, and a length of 0; STST_OK and a length of 0 is a ground
/// call's answer. Given an stst_consumer, it moves the position that the scheduler keeps.
/// An answer that is not known to be true gives STST_CONDITIONAL.
/// Errors: STST_ERROR_BUFFER, with the number of tokens needed in `*length`; STST_ERROR_LIMIT if
/// unifying the call with a stored answer gives more than STST_MAX_TOKENS. No answer is skipped,
/// so that call cannot be read further.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_next_answer(
    space: *mut OpenSpace,
    cursor: *mut CursorHandle,
    tokens: *mut Token,
    capacity: usize,
    length: *mut usize,
) -> Status {
    enter!(space, |engine| {
        let (tokens, length) = (output(tokens, capacity, &"tokens")?, out(length, &"length")?);
        read(engine, cursor.cast::<Cursor>().as_mut(), (tokens, 1), length)
            .map(|(status, _)| status)
    })
}

/// As stst_next_answer, but reads some more answers if they are there and fit, end to end:
/// `*count` of them, at least one for STST_OK, in `*length` tokens. A conditional answer comes alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_next_answers(
    space: *mut OpenSpace,
    cursor: *mut CursorHandle,
    tokens: *mut Token,
    capacity: usize,
    length: *mut usize,
    count: *mut usize,
) -> Status {
    enter!(space, |engine| {
        let (tokens, length) = (output(tokens, capacity, &"tokens")?, out(length, &"length")?);
        let (count, cursor) = (out(count, &"count")?, cursor.cast::<Cursor>().as_mut());
        let (status, answers) = read(engine, cursor, (tokens, u32::MAX), length)?;
        count.write(answers as usize);
        Ok(status)
    })
}

/// Says without reading whether there is an answer: STST_OK, STST_WAIT or STST_DONE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_peek_answer(space: *mut OpenSpace, cursor: CursorHandle) -> Status {
    enter!(space, |engine| {
        Ok(match engine.peek(Cursor(cursor))? {
            Peek::Ready => STST_OK,
            Peek::Wait => STST_WAIT,
            Peek::Done => STST_DONE,
        })
    })
}

/// For a call that ends its clause: reads a cursor or an stst_consumer, and inserts in `frame` what
/// each answer makes of a pattern. The pattern is the call's variables in order, then the frame's
/// bindings in terms of those and of any others, then the clause's delays. For p(X,f(Z)) :- q(Z,X),
/// called as p(A,B), it is: variable 0, variable 1; variable 1, functor f/1, variable 0.
///
/// It ends as reading does, with STST_WAIT or STST_DONE; with STST_PRUNED if the frame is no longer
/// evaluating; with STST_OK after some thousand answers, to be called again; and with STST_JOIN
/// before an answer that the host must read, join and insert itself. The cursor moves past what was
/// inserted, also before an error. Errors: as stst_insert_answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_forward_answers(
    space: *mut OpenSpace,
    cursor: *mut CursorHandle,
    frame: FrameHandle,
    pattern: *const Token,
    length: usize,
) -> Status {
    enter!(space, |engine| {
        let cursor = cursor.cast::<Cursor>().as_mut().ok_or(Error::Null(&"cursor"))?;
        Ok(match engine.forward(cursor, Frame(frame), input(pattern, length)?)? {
            Forwarded::Paused => STST_OK,
            Forwarded::Join => STST_JOIN,
            Forwarded::Pruned => STST_PRUNED,
            Forwarded::Wait => STST_WAIT,
            Forwarded::Done => STST_DONE,
        })
    })
}
