//! Inserting and reading answers.

use super::boundary::{OpenSpace, State, enter, input, out, output, tell_needed};
use super::types::*;
use crate::error::{Error, Result};
use crate::table::{FrameRef, Insertion, Kind, Supply};
use crate::term::{Input, Token};
use std::mem::MaybeUninit;

fn insertion_status(insertion: Insertion) -> Status {
    match insertion {
        Insertion::New => STST_OK,
        Insertion::Repeated => STST_REPEATED,
        Insertion::Pruned => STST_PRUNED,
    }
}

fn supply_status(supply: Supply) -> Status {
    match supply {
        Supply::Ready => STST_OK,
        Supply::Wait => STST_WAIT,
        Supply::Done => STST_DONE,
    }
}

impl State {
    /// A dependency frame reads like a cursor, but the scheduler keeps its position.
    #[inline(always)]
    fn locate(&self, cursor: CursorHandle) -> Result<(FrameRef, u32)> {
        if Kind::Consumer.names(cursor) {
            self.scheduler.position(&self.space, cursor)
        } else {
            self.space.locate(cursor)
        }
    }

    #[inline(always)]
    fn advance(
        &mut self,
        cursor: &mut CursorHandle,
        (frame, position): (FrameRef, u32),
        answers: u32,
    ) -> Result<()> {
        if Kind::Consumer.names(*cursor) {
            self.scheduler.advance(*cursor, answers);
        } else {
            *cursor = self.space.advance(*cursor, frame, position, answers)?;
        }
        Ok(())
    }

    /// Out of line, so that the short cut for a repeat stays small.
    #[inline(never)]
    fn insert(&mut self, frame: FrameHandle, answer: Input) -> Result<Status> {
        let frame = self.space.frame_ref(frame)?;
        self.space.insert_answer(frame, answer).map(insertion_status)
    }

    /// Out of line, so that the short cut for one answer stays small.
    #[inline(never)]
    fn read(
        &mut self,
        cursor: &mut CursorHandle,
        tokens: &mut [MaybeUninit<Token>],
        most: u32,
        length: &mut MaybeUninit<usize>,
    ) -> Result<(Status, u32)> {
        let (frame, position) = self.locate(*cursor)?;
        let batch = self
            .space
            .read(frame, position, tokens, most)
            .inspect_err(|error| tell_needed(error, length))?;
        self.advance(cursor, (frame, position), batch.answers)?;
        length.write(batch.tokens);
        Ok((supply_status(batch.supply), batch.answers))
    }
}

/// Inserts an answer that a generator's clauses found. Gives STST_OK if it is new to the frame,
/// STST_REPEATED if not, and STST_PRUNED if the frame is no longer evaluating. A ground call is
/// complete at its first answer.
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
        let answer = input(tokens, length)?;
        if state.space.repeats_quickly(frame, answer.tokens) {
            return Ok(STST_REPEATED);
        }
        state.insert(frame, answer)
    })
}

/// Inserts `count` answers, laid end to end, faster than one by one. Gives STST_OK if any was
/// new, and otherwise as stst_insert_answer. After an error those before the faulty one are
/// stored, and it does no harm to insert them again.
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
        let (frame, position) = state.locate(*cursor)?;
        let Some(loaded) = state.space.table(frame.table).load_quickly(frame.id, position, tokens)
        else {
            return state.read(cursor, tokens, 1, length).map(|(status, _)| status);
        };
        state.advance(cursor, (frame, position), 1)?;
        length.write(loaded);
        Ok(STST_OK)
    })
}

/// As stst_next_answer, but reads some more answers if they are there and fit, end to end:
/// `*count` of them, at least one for STST_OK, in `*length` tokens.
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
        let (status, answers) = state.read(cursor, tokens, u32::MAX, length)?;
        count.write(answers as usize);
        Ok(status)
    })
}

/// Gives what stst_next_answer would, STST_OK, STST_WAIT or STST_DONE, without reading.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_peek_answer(space: *mut OpenSpace, cursor: CursorHandle) -> Status {
    enter!(space, |state| {
        let (frame, position) = state.locate(cursor)?;
        state.space.supply(frame, position).map(supply_status)
    })
}
