//! Joins that the host computes, for STST_MODE_LATTICE.

use super::answer::insertion_status;
use super::boundary::{OpenSpace, enter, input, out, output, tell_needed};
use super::types::*;
use crate::term::Token;

/// After STST_JOIN: gives the answer that the frame has for the index of `answer`. Gives STST_DONE,
/// and a length of 0, if there is none, or the frame is no longer evaluating.
/// Errors: STST_ERROR_BUFFER, with the number of tokens needed in `*present_length`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_present_answer(
    space: *mut OpenSpace,
    frame: FrameHandle,
    answer: *const Token,
    length: usize,
    present: *mut Token,
    capacity: usize,
    present_length: *mut usize,
) -> Status {
    enter!(space, |state| {
        let (frame, needed) =
            (state.space.frame_ref(frame)?, out(present_length, &"present_length")?);
        let written = state.space.present_answer(
            frame,
            input(answer, length)?,
            output(present, capacity, &"present")?,
        );
        let written = written.inspect_err(|error| tell_needed(error, needed))?;
        needed.write(written.unwrap_or(0));
        Ok(if written.is_some() { STST_OK } else { STST_DONE })
    })
}

/// As stst_insert_answer, for an answer whose lattice arguments the host has replaced by their
/// joins with those of the present answer. It never gives STST_JOIN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_insert_joined(
    space: *mut OpenSpace,
    frame: FrameHandle,
    answer: *const Token,
    length: usize,
) -> Status {
    enter!(space, |state| {
        let (answer, frame) = (input(answer, length)?, state.space.frame_ref(frame)?);
        state.space.insert_answer(frame, answer, true).map(insertion_status)
    })
}
