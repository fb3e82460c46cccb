//! Subgoal frames, for engines with their own completion algorithm.

use super::boundary::{OpenSpace, enter, input, out, output, tell_needed, write_sized};
use super::types::*;
use crate::arena::Idx;
use crate::error::{Error, Result};
use crate::space::{Space, settle};
use crate::subgoal::{Cursor, FrameRef, Source, State};
use crate::table::{Call, Horizon, Role};
use crate::term::Token;

#[inline(always)]
pub(super) fn call_info(space: &mut Space, call: &Call) -> Result<CallInfo> {
    let (frame, cursor) = space.call_handles(call)?;
    let (role, producer) = match (call.role, call.cursor.source.frame()) {
        (Role::Generator, _) => (STST_GENERATOR, frame),
        (Role::Consumer, Some(frame)) => {
            (STST_CONSUMER, producer_handle(space, FrameRef { table: call.cursor.table, frame }))
        }
        _ => (STST_LOADER, 0),
    };
    let (variables, subsumed) = (call.variables, call.subsumed.into());
    Ok(CallInfo { role, variables, frame, producer, cursor, generator: 0, subsumed })
}

#[inline]
fn producer_handle(space: &Space, at: FrameRef) -> FrameHandle {
    let producer = space.table(at.table).frames().producer(at.frame);
    producer.map_or(0, |frame| space.frame_handle(FrameRef { frame, ..at }))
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
        let (info, entry) = (out(call, &"call")?, state.space.entry(table)?);
        let (call, how) = ((entry, input(tokens, length)?), (false, Horizon::default()));
        state.space.subgoal_search(
            call,
            how,
            #[inline(always)]
            |space, call| call_info(space, call).map(|told| _ = info.write(told)),
        )?;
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
        let subsumed = state.space.subsumed(producer, Horizon::default())?;
        let needed = *count.write(subsumed.len());
        let frames = frames.get_mut(..needed).ok_or(Error::Buffer { needed: needed as u32 })?;
        for (handle, &frame) in frames.iter_mut().zip(subsumed.iter()) {
            handle.write(state.space.frame_handle(FrameRef { frame, ..producer }));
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
        let frame = state.space.frame_ref(frame)?;
        let running = state.space.is_running(frame)?;
        if running {
            settle(&mut state.space, |_, members| members.push(frame))?;
            state.space.complete(frame);
        }
        Ok(done_unless_pruned(running))
    })
}

/// Stops a generator that a cut or an exception removed. Its answers stay. It and the frames that
/// consume from it become incomplete: a node that still reads one needs stst_restart. Gives
/// STST_PRUNED, and does nothing, if the frame is no longer evaluating.
/// Errors: STST_ERROR_STATE if it never was a generator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_abandon(space: *mut OpenSpace, frame: FrameHandle) -> Status {
    enter!(space, |state| {
        let frame = state.space.frame_ref(frame)?;
        let running = state.space.is_running(frame)?;
        if running {
            state.space.abandon(frame);
        }
        Ok(done_unless_pruned(running))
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
        let call = state.space.restart(frame, Horizon::default())?;
        info.write(call_info(&mut state.space, &call)?);
        Ok(STST_OK)
    })
}

/// As stst_restart, but a frame that consumes from a more general generator first leaves it, and
/// no running generator becomes its producer. It is for a caller that cannot wait for the
/// producer, such as a negation or findall/3.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_leave_producer(
    space: *mut OpenSpace,
    frame: FrameHandle,
    call: *mut CallInfo,
) -> Status {
    enter!(space, |state| {
        let (info, frame) = (out(call, &"call")?, state.space.frame_ref(frame)?);
        let call = state.space.leave_producer(frame, Horizon::closed())?;
        info.write(call_info(&mut state.space, &call)?);
        Ok(STST_OK)
    })
}

/// Lists a table's subgoals. Set `*frame` to 0, and each call replaces it by the next frame, until
/// one gives STST_DONE. A compiled table has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_next_subgoal(
    space: *mut OpenSpace,
    table: TableHandle,
    frame: *mut FrameHandle,
) -> Status {
    enter!(space, |state| {
        let (space, handle) = (&state.space, frame.as_mut().ok_or(Error::Null(&"frame"))?);
        let table = space.table_of(space.entry(table)?);
        let first = match *handle {
            0 => 0,
            // What is left of a table that was abolished meanwhile is no longer its subgoals.
            _ if space.frame_ref(*handle)?.table != table => return Ok(STST_DONE),
            _ => space.frame_ref(*handle)?.frame.index() + 1,
        };
        let frames =
            space.table(table).calls().listed(first).filter(|_| !space.table(table).is_compiled());
        let next =
            frames.map(|frame| space.frame_handle(FrameRef { table, frame })).find(|&it| it != 0);
        Ok(next.map(|next| *handle = next).map_or(STST_DONE, |()| STST_OK))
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
        let at = state.space.frame_ref(frame)?;
        let start = Cursor { table: at.table, source: Source::Frame(at.frame), position: 0 };
        let (cursor, space) = (state.space.cursor_handle(start)?, &state.space);
        let (table, frames) = (space.table(at.table), space.table(at.table).frames());
        let described = FrameInfo {
            size: 0,
            state: match frames.state(at.frame) {
                State::Evaluating => STST_EVALUATING,
                State::Consuming => STST_CONSUMING,
                State::Incomplete => STST_INCOMPLETE,
                State::Complete { .. } if table.is_compiled() => STST_COMPILED,
                State::Complete { .. } => STST_COMPLETE,
            },
            table: space.entry_handle(table.declaration().entry),
            producer: producer_handle(space, at),
            cursor,
            variables: frames.variables(at.frame),
            reserved: 0,
            timestamp: table.timestamp(at.frame).into(),
            answers: table.answers().count(frames.list(at.frame)).into(),
            pending: table.pending(at.frame).count() as u64,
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
