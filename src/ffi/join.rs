//! Joins that the host computes, for STST_MODE_LATTICE.

use super::boundary::{OpenSpace, enter, input, out, output};
use super::convert::*;
use super::types::*;
use crate::api::Frame;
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
    enter!(space, |engine| {
        let (answer, needed) = (input(answer, length)?, out(present_length, &"present_length")?);
        let present =
            engine.present_answer(Frame(frame), answer, output(present, capacity, &"present")?);
        give_length(needed, present.map(Option::unwrap_or_default))?;
        Ok(if present?.is_some() { STST_OK } else { STST_DONE })
    })
}

/// Says which join is whose. For each variable of a frame's call it gives the number, from 1, of
/// the STST_MODE_LATTICE argument whose join applies to it, or 0 if the new value is to stay.
/// Errors: STST_ERROR_BUFFER, with the number of variables in `*count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_get_joins(
    space: *mut OpenSpace,
    frame: FrameHandle,
    arguments: *mut u32,
    capacity: usize,
    count: *mut usize,
) -> Status {
    enter!(space, |engine| {
        let (mut arguments, count) =
            (Listing::new(output(arguments, capacity, &"arguments")?), out(count, &"count")?);
        engine.joins(Frame(frame))?.for_each(|it| arguments.push(it.map_or(0, |at| at as u32 + 1)));
        arguments.finish(count)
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
    enter!(space, |engine| engine
        .insert_joined(Frame(frame), input(answer, length)?)
        .map(insertion_status))
}
