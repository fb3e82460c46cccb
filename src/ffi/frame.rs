//! Subgoal frames, for engines with their own completion algorithm.

use super::boundary::{OpenSpace, enter, input, out, output, write_sized};
use super::convert::*;
use super::types::*;
use super::update::STST_UPDATE_RUN;
use crate::api::{Error, Frame, Table};
use crate::handle::unless_null;
use crate::term::Token;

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
    enter!(space, |engine| give(
        out(call, &"call")?,
        engine.subgoal_search(Table(table), input(tokens, length)?)?
    ))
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
    enter!(space, |engine| {
        let (mut frames, count) =
            (Listing::new(output(frames, capacity, &"frames")?), out(count, &"count")?);
        engine.subsumed(Frame(producer))?.for_each(|frame| frames.push(frame));
        frames.finish(count)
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
    enter!(space, |engine| engine.convert(Frame(frame), Frame(producer)).map(ok))
}

/// Marks a generator complete, and with it the frames that consume from it. The most general
/// subgoal of a retroactive table compiles the table, which converts every generator of it that
/// is still evaluating. Gives STST_PRUNED, and does nothing, if the frame is no longer evaluating.
/// Errors: STST_ERROR_STATE if it never was a generator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_complete(space: *mut OpenSpace, frame: FrameHandle) -> Status {
    enter!(space, |engine| engine.complete(Frame(frame)).map(ok_unless_pruned))
}

/// Stops a generator that a cut or an exception removed. Its answers stay. It and the frames that
/// consume from it become incomplete: a node that still reads one needs stst_restart. Gives
/// STST_PRUNED, and does nothing, if the frame is no longer evaluating.
/// Errors: STST_ERROR_STATE if it never was a generator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_abandon(space: *mut OpenSpace, frame: FrameHandle) -> Status {
    enter!(space, |engine| engine.abandon(Frame(frame)).map(ok_unless_pruned))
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
    enter!(space, |engine| give(out(call, &"call")?, engine.restart(Frame(frame))?))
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
    enter!(space, |engine| give(out(call, &"call")?, engine.leave_producer(Frame(frame))?))
}

/// Lists a table's subgoals. Set `*frame` to 0, and each call replaces it by the next frame, until
/// one gives STST_DONE. A compiled table has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_next_subgoal(
    space: *mut OpenSpace,
    table: TableHandle,
    frame: *mut FrameHandle,
) -> Status {
    enter!(space, |engine| {
        let handle = frame.as_mut().ok_or(Error::Null(&"frame"))?;
        let next = engine.next_subgoal(Table(table), unless_null(Frame, *handle))?;
        Ok(next.map(|next| *handle = next.0).map_or(STST_DONE, ok))
    })
}

/// Describes a frame, and changes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_get_frame_info(
    space: *mut OpenSpace,
    frame: FrameHandle,
    info: *mut FrameInfo,
) -> Status {
    enter!(space, |engine| write_sized(info, engine.describe(Frame(frame))?.into(), &"info"))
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
    enter!(space, |engine| {
        let (tokens, length) = (output(tokens, capacity, &"tokens")?, out(length, &"length")?);
        match frame {
            STST_UPDATE_RUN => give_length(length, engine.update_goal(tokens)),
            _ => give_length(length, engine.subgoal(Frame(frame), tokens)),
        }
    })
}
