//! Inserting and reading answers.

use super::boundary::{OpenSpace, State, enter, input, out, output, tell_needed};
use super::types::*;
use crate::answers::Insertion;
use crate::error::{Error, Result};
use crate::space::STST_END;
use crate::subgoal::Kind;
use crate::table::{Reading, Supply};
use crate::term::{Output, Token};
use std::mem::MaybeUninit;

pub(super) fn insertion_status(insertion: Insertion) -> Status {
    match insertion {
        Insertion::New => STST_OK,
        Insertion::Repeated => STST_REPEATED,
        Insertion::Pruned => STST_PRUNED,
        Insertion::Join => STST_JOIN,
    }
}

fn supply_status(supply: Supply) -> Status {
    match supply {
        Supply::Ready => STST_OK,
        Supply::Wait | Supply::Withheld => STST_WAIT,
        Supply::Done => STST_DONE,
    }
}

/// Gives the status and the number of answers.
#[inline(always)]
fn read(
    state: &mut State,
    handle: &mut CursorHandle,
    (tokens, most): (Output, u32),
    length: &mut MaybeUninit<usize>,
) -> Result<(Status, u32)> {
    if Kind::Cursor.names(*handle) {
        let cursor = state.space.locate(*handle)?;
        if let Some(batch) = state.space.read_one(cursor, tokens) {
            *handle = state.space.advance(*handle, cursor, &batch)?;
            length.write(batch.tokens);
            return Ok((STST_OK, 1));
        }
    }
    read_any(state, handle, (tokens, most), length)
}

/// A dependency frame reads like a cursor, but the scheduler keeps its position.
#[inline(never)]
fn read_any(
    State { space, scheduler }: &mut State,
    handle: &mut CursorHandle,
    (tokens, most): (Output, u32),
    length: &mut MaybeUninit<usize>,
) -> Result<(Status, u32)> {
    let (consumer, cursor, inside) = match *handle {
        STST_END => {
            length.write(0);
            return Ok((STST_DONE, 0));
        }
        _ if Kind::Consumer.names(*handle) => scheduler
            .locate(space, *handle)
            .map(|(at, cursor, inside)| (Some(at), cursor, inside))?,
        _ => (None, space.locate(*handle)?, false),
    };
    let reading = match space.read_plain(cursor, most, tokens) {
        Some(reading) => reading,
        None => {
            space.read(cursor, (inside, most), tokens).inspect_err(|it| tell_needed(it, length))?
        }
    };
    let batch = match reading {
        Reading::Answers(batch) => batch,
        Reading::Nothing(supply) => {
            consumer.into_iter().for_each(|consumer| scheduler.exhaust(consumer));
            length.write(0);
            return Ok((supply_status(supply), 0));
        }
    };
    match consumer {
        Some(consumer) => scheduler.advance(consumer, batch.next),
        None => *handle = space.advance(*handle, cursor, &batch)?,
    }
    length.write(batch.tokens);
    Ok((if batch.conditional { STST_CONDITIONAL } else { STST_OK }, batch.answers))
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
    enter!(space, |state| {
        let (answer, frame) = (input(tokens, length)?, state.space.frame_ref(frame)?);
        match state.space.insert_plain(frame, answer.tokens)? {
            Some(insertion) => Ok(insertion_status(insertion)),
            None => state.space.insert_answer(frame, answer, false).map(insertion_status),
        }
    })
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
    enter!(space, |state| {
        let frame = state.space.frame_ref(frame)?;
        state.space.insert_answers(frame, input(tokens, length)?, count).map(insertion_status)
    })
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
    enter!(space, |state| {
        let (tokens, length) = (output(tokens, capacity, &"tokens")?, out(length, &"length")?);
        let cursor = cursor.as_mut().ok_or(Error::Null(&"cursor"))?;
        read(state, cursor, (tokens, 1), length).map(|(status, _)| status)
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
    enter!(space, |state| {
        let (tokens, length) = (output(tokens, capacity, &"tokens")?, out(length, &"length")?);
        let count = out(count, &"count")?;
        let cursor = cursor.as_mut().ok_or(Error::Null(&"cursor"))?;
        let (status, answers) = read(state, cursor, (tokens, u32::MAX), length)?;
        count.write(answers as usize);
        Ok(status)
    })
}

/// Says without reading whether there is an answer: STST_OK, STST_WAIT or STST_DONE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_peek_answer(space: *mut OpenSpace, cursor: CursorHandle) -> Status {
    enter!(space, |state| {
        let (consumer, cursor, inside) = match cursor {
            STST_END => return Ok(STST_DONE),
            _ if Kind::Consumer.names(cursor) => state
                .scheduler
                .locate(&state.space, cursor)
                .map(|(at, cursor, inside)| (Some(at), cursor, inside))?,
            _ => (None, state.space.locate(cursor)?, false),
        };
        let status = supply_status(state.space.supply(cursor, inside)?);
        consumer
            .filter(|_| status == STST_WAIT)
            .into_iter()
            .for_each(|it| state.scheduler.exhaust(it));
        Ok(status)
    })
}
