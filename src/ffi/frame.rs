//! Subgoal frames, for engines with their own completion algorithm.

use super::boundary::{OpenSpace, enter, input, out, output, tell_needed, write_sized};
use super::types::*;
use crate::error::Error;
use crate::table::{Call, FrameRef, Role, Space, State};
use crate::term::Token;

#[inline(always)]
pub(super) fn call_info(space: &Space, call: Call) -> CallInfo {
    let (table, frame) = (space.table(call.frame.table), call.frame);
    CallInfo {
        role: match call.role {
            Role::Generator => STST_GENERATOR,
            Role::Consumer => STST_CONSUMER,
            Role::Loader => STST_LOADER,
        },
        variables: table.frame(frame.id).variables,
        frame: if table.is_compiled() { 0 } else { space.frame_handle(frame) },
        producer: producer_handle(space, frame),
        cursor: space.first_cursor(frame),
        generator: 0,
        subsumed: call.subsumed.into(),
    }
}

#[inline(always)]
fn producer_handle(space: &Space, frame: FrameRef) -> FrameHandle {
    let producer = space.table(frame.table).producer(frame.id);
    producer.map_or(0, |id| space.frame_handle(FrameRef { id, ..frame }))
}

pub(super) fn done_unless_pruned(done: bool) -> Status {
    if done { STST_OK } else { STST_PRUNED }
}

/// Finds or makes the frame of a call, and says what the call is. A generator is evaluating from
/// here on, until stst_complete, stst_abandon or stst_convert. In a retroactive table it starts
/// with the stored answers that match it. An incomplete frame is restarted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_subgoal_search(
    space: *mut OpenSpace,
    table: TableHandle,
    tokens: *const Token,
    length: usize,
    call: *mut CallInfo,
) -> Status {
    enter!(space, |state| {
        let (info, id) = (out(call, &"call")?, state.space.handles.table_id(table)?);
        let call = state.space.subgoal_search(id, input(tokens, length)?)?;
        info.write(call_info(&state.space, call));
        Ok(STST_OK)
    })
}

/// Lists the evaluating generators that stst_convert would accept for this producer.
/// Errors: STST_ERROR_BUFFER, with the number needed in `*count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_subsumed_subgoals(
    space: *mut OpenSpace,
    producer: FrameHandle,
    frames: *mut FrameHandle,
    capacity: usize,
    count: *mut usize,
) -> Status {
    enter!(space, |state| {
        let (frames, count) = (output(frames, capacity, &"frames")?, out(count, &"count")?);
        let producer = state.space.frame_ref(producer)?;
        let needed = state.space.find_subsumed(producer)?;
        count.write(needed);
        let frames = frames.get_mut(..needed).ok_or(Error::Buffer { needed: needed as u32 })?;
        for (nth, frame) in frames.iter_mut().enumerate() {
            frame.write(state.space.frame_handle(state.space.subsumed(producer, nth)));
        }
        Ok(STST_OK)
    })
}

/// Turns an evaluating generator into a consumer of a more general one, or into a loader if that
/// is complete. Its pending answers join its return list, its consumers get the new producer, and
/// all cursors stay as they are. The engine should run no more of its clauses, and must see that
/// its caller reads the rest of its answers. Converting is never required.
/// Errors: STST_ERROR_STATE unless both frames are of one retroactive table, `frame` is
/// evaluating, and `producer` subsumes it and is evaluating or complete. A frame that once lost
/// its producer takes only a complete one, or cuts could restart it for ever.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_convert(
    space: *mut OpenSpace,
    frame: FrameHandle,
    producer: FrameHandle,
) -> Status {
    enter!(space, |state| {
        let (frame, producer) = (state.space.frame_ref(frame)?, state.space.frame_ref(producer)?);
        state.space.convert(frame, producer).map(|()| STST_OK)
    })
}

/// Marks a generator complete, and with it the frames that consume from it. The most general
/// subgoal of a retroactive table compiles the table, which converts every generator of it that
/// is still evaluating. Gives STST_PRUNED, and does nothing, if the frame is no longer evaluating.
/// Errors: STST_ERROR_STATE if it never was a generator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_complete(space: *mut OpenSpace, frame: FrameHandle) -> Status {
    enter!(space, |state| {
        let frame = state.space.generator_ref(frame)?;
        Ok(done_unless_pruned(state.space.complete(frame)))
    })
}

/// Stops a generator that a cut or an exception removed. Its answers stay. It and the frames that
/// consume from it become incomplete: a node that still reads one needs stst_restart. Gives
/// STST_PRUNED, and does nothing, if the frame is no longer evaluating.
/// Errors: STST_ERROR_STATE if it never was a generator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_abandon(space: *mut OpenSpace, frame: FrameHandle) -> Status {
    enter!(space, |state| {
        let frame = state.space.generator_ref(frame)?;
        Ok(done_unless_pruned(state.space.abandon(frame)))
    })
}

/// Gives an incomplete frame another producer, or makes it a generator, whose clauses the engine
/// must run from the first. Cursors stay as they are. Of a frame in any other state it reports
/// the role that another call would have.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_restart(
    space: *mut OpenSpace,
    frame: FrameHandle,
    call: *mut CallInfo,
) -> Status {
    enter!(space, |state| {
        let (info, frame) = (out(call, &"call")?, state.space.frame_ref(frame)?);
        let call = state.space.restart(frame)?;
        info.write(call_info(&state.space, call));
        Ok(STST_OK)
    })
}

/// Describes a frame, and changes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_get_frame_info(
    space: *mut OpenSpace,
    frame: FrameHandle,
    info: *mut FrameInfo,
) -> Status {
    enter!(space, |state| {
        let (space, at) = (&state.space, state.space.frame_ref(frame)?);
        let table = space.table(at.table);
        let frame = table.frame(at.id);
        let described = FrameInfo {
            size: 0,
            state: match frame.state {
                State::Evaluating => STST_EVALUATING,
                State::Consuming => STST_CONSUMING,
                State::Incomplete => STST_INCOMPLETE,
                State::Complete if table.is_compiled() => STST_COMPILED,
                State::Complete => STST_COMPLETE,
            },
            table: space.handles.table(at.table),
            producer: producer_handle(space, at),
            cursor: space.first_cursor(at),
            variables: frame.variables,
            reserved: 0,
            timestamp: frame.timestamp.into(),
            answers: frame.answers.len().into(),
            pending: table.pending_count(at.id).into(),
        };
        write_sized(info, described, &"info")
    })
}

/// Gives the arguments of a frame's subgoal, as they were called.
/// Errors: STST_ERROR_BUFFER, with the number of tokens needed in `*length`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_get_subgoal(
    space: *mut OpenSpace,
    frame: FrameHandle,
    tokens: *mut Token,
    capacity: usize,
    length: *mut usize,
) -> Status {
    enter!(space, |state| {
        let (tokens, length) = (output(tokens, capacity, &"tokens")?, out(length, &"length")?);
        let frame = state.space.frame_ref(frame)?;
        let written =
            state.space.subgoal(frame, tokens).inspect_err(|error| tell_needed(error, length))?;
        length.write(written);
        Ok(STST_OK)
    })
}
