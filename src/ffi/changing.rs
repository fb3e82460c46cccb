//! Tables that follow changing facts.

use super::boundary::{OpenSpace, enter, input, out, output};
use super::convert::*;
use super::types::*;
use super::update::STST_UPDATE_RUN;
use crate::api::{Attempt, Calling, Change, Error, Frame, Generator, Reader, Table};
use crate::subgoal::Kind;
use crate::term::Token;

/// From stst_call_from: another subgoal must be evaluated first. Then repeat the call.
pub const STST_REFRESH: i32 = 7;
/// Monotonic tables have work waiting, for the loop of stst_next_update.
pub const STST_UPDATE: i32 = 8;

/// Table flag: its subgoals follow changes to the dynamic predicates that they rest on.
pub const STST_INCREMENTAL: u32 = 32;
/// Table flag: as STST_INCREMENTAL, and single facts that come and go are passed on from answer to
/// answer, without evaluating again.
pub const STST_MONOTONIC: u32 = 64;
/// Table flag: the entry stands for a dynamic predicate. It must be variant, without argument modes.
/// Its subgoals are the calls that tables have made of it, and have no answers.
pub const STST_DYNAMIC: u32 = 128;

/// Calling flag: as stst_call_negated.
pub const STST_NEGATED: u32 = 1;
/// Calling flag: as stst_subgoal_search, for an engine with its own completion algorithm.
pub const STST_UNSCHEDULED: u32 = 2;

/// Change: the predicate has one fact more. Equal facts count twice.
pub const STST_ADDED: u32 = 1;
/// Change: it has one fact less.
pub const STST_REMOVED: u32 = 2;
/// Change: anything else, such as a rule, or all that unifies with a pattern.
pub const STST_CHANGED: u32 = 3;

/// Direction: what a subgoal has read.
pub const STST_READS: u32 = 1;
/// Direction: what has read it.
pub const STST_READERS: u32 = 2;

#[inline]
fn reader_of(handle: u64) -> Reader {
    match handle {
        STST_QUERY => Reader::Query,
        STST_UPDATE_RUN => Reader::Generator(Generator::update()),
        _ if Kind::Generator.names(handle) => Reader::Generator(Generator(handle)),
        _ => Reader::Frame(Frame(handle)),
    }
}

/// As stst_call, and records who calls. An incremental table takes no other call. `reader` is the
/// frame or the generator whose clause is running, or STST_QUERY; one of a table that is not
/// incremental records nothing. `flags` are any of STST_NEGATED and STST_UNSCHEDULED.
///
/// A subgoal that a change has made stale is a generator again, with a new frame; old cursors read
/// on. If that cannot be told yet, the call gives STST_REFRESH, and `call` is another subgoal's. Run
/// the loop of its generator, whose first goal stst_get_subgoal gives; or, with STST_UNSCHEDULED, call
/// the goal of its frame from STST_QUERY. Ignore the answers, and then repeat the call. Repeat it also
/// if that subgoal raised an error: it is raised again, inside the clauses that may catch it.
/// After STST_UPDATE, which writes no `call`, run the loop of stst_next_update and repeat the call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_call_from(
    space: *mut OpenSpace,
    reader: u64,
    table: TableHandle,
    tokens: *const Token,
    length: usize,
    flags: u32,
    call: *mut CallInfo,
) -> Status {
    enter!(space, |engine| {
        if flags & !(STST_NEGATED | STST_UNSCHEDULED) != 0 {
            return Err(Error::Unknown(&"calling flag"));
        }
        let (negated, unscheduled) = (flags & STST_NEGATED != 0, flags & STST_UNSCHEDULED != 0);
        let (place, calling) = (out(call, &"call")?, Calling { negated, unscheduled });
        match engine.call_from(reader_of(reader), Table(table), input(tokens, length)?, calling)? {
            Attempt::Called(call) => give(place, call),
            Attempt::Refresh(other) => give(place, other).map(|_| STST_REFRESH),
            Attempt::Update => Ok(STST_UPDATE),
        }
    })
}

/// Records a call of a dynamic predicate, before its clauses are tried. `reader` is as for
/// stst_call_from. If `tokens` is NULL it is the most general call, which any change concerns.
/// Errors: STST_ERROR_STATE if the entry is not STST_DYNAMIC.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_read_facts(
    space: *mut OpenSpace,
    reader: u64,
    table: TableHandle,
    tokens: *const Token,
    length: usize,
) -> Status {
    enter!(space, |engine| {
        let arguments = Some(input(tokens, length)?).filter(|_| !tokens.is_null());
        engine.read_facts(reader_of(reader), Table(table), arguments).map(ok)
    })
}

/// Says that a clause of a dynamic predicate has come or gone. `head` is its arguments, or NULL for
/// any; then `table` may be STST_ALL_TABLES. `change` is STST_ADDED, STST_REMOVED or STST_CHANGED.
/// For the entry of an incremental table, the subgoals that unify with `head` become stale, as they
/// do for their readers when they are abolished. It only marks, and never runs out of memory. It
/// gives STST_UPDATE if monotonic tables have work waiting, which can also be left to the next call.
/// Errors: STST_ERROR_STATE, which names it, if a running subgoal rests on the clause. The marks are
/// made even then, so that the tables are right whether or not the host goes on with the change.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_change(
    space: *mut OpenSpace,
    table: TableHandle,
    head: *const Token,
    length: usize,
    change: u32,
) -> Status {
    enter!(space, |engine| {
        let change = match change {
            STST_ADDED => Change::Added,
            STST_REMOVED => Change::Removed,
            STST_CHANGED => Change::Other,
            _ => return Err(Error::Unknown(&"kind of change")),
        };
        let head = Some(input(head, length)?).filter(|_| !head.is_null());
        Ok(if engine.change(one_or_all(table), head, change)? { STST_UPDATE } else { STST_OK })
    })
}

/// Lists the frames that an incremental subgoal has read, for STST_READS, or that have read a frame,
/// for STST_READERS. Calls of dynamic predicates are among them. The subgoals of one recursion have
/// all read each other. A read that a change has overtaken is left out.
/// Errors: STST_ERROR_BUFFER, with the number needed in `*count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_get_dependencies(
    space: *mut OpenSpace,
    frame: FrameHandle,
    direction: u32,
    frames: *mut FrameHandle,
    capacity: usize,
    count: *mut usize,
) -> Status {
    enter!(space, |engine| {
        if !matches!(direction, STST_READS | STST_READERS) {
            return Err(Error::Unknown(&"direction"));
        }
        let (mut frames, count) =
            (Listing::new(output(frames, capacity, &"frames")?), out(count, &"count")?);
        engine
            .dependencies(Frame(frame), direction == STST_READERS)?
            .for_each(|it| frames.push(it));
        frames.finish(count)
    })
}
