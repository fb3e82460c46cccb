//! The scheduler, for engines that can only suspend and resume a goal.

use super::boundary::{OpenSpace, enter, input, out};
use super::convert::*;
use super::types::*;
use crate::api::{Consumer, Cursor, Error, Frame, Mark, Table};
use crate::term::Token;

/// Makes a tabled call under the scheduler: as stst_subgoal_search, but a generator converts the
/// generators that it subsumes, and the engine must then run its loop of stst_next_task.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_call(
    space: *mut OpenSpace,
    table: TableHandle,
    tokens: *const Token,
    length: usize,
    call: *mut CallInfo,
) -> Status {
    enter!(space, |engine| give(
        out(call, &"call")?,
        engine.call(Table(table), input(tokens, length)?)?
    ))
}

/// Says what to do next in the loop of a generator from stst_call, or of STST_QUERY. Ask again
/// when the task is exhausted, until STST_COMPLETED or STST_RETURN. The first STST_RUN_CLAUSES is
/// for the generator itself. Later ones restart subgoals that lost their producer, or follow
/// stst_run_again: they bring their own task.generator, and stst_get_subgoal gives the goal.
/// Loops nest. Asking in an outer one cuts those inside it that have not ended.
/// Errors: STST_ERROR_STALE if the loop has ended. After another error, ask again or stst_cut.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_next_task(
    space: *mut OpenSpace,
    generator: GeneratorHandle,
    task: *mut TaskInfo,
) -> Status {
    enter!(space, |engine| give(out(task, &"task")?, engine.next_task(owner(generator))?))
}

/// Gives STST_OK while a generator's clauses should run, and STST_PRUNED once it was converted,
/// completed or cut. Ask before each clause.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_running(space: *mut OpenSpace, generator: GeneratorHandle) -> Status {
    enter!(space, |engine| engine.is_running(owner(generator)).map(ok_unless_pruned))
}

/// Suspends a consumer at a cursor, usually one that gave STST_WAIT; any unread answers are simply
/// due. `generator` is its owner: the task.generator whose answer the continuation goes on to
/// insert, or STST_QUERY. `word` is the host's name for the continuation; STST_RESUME hands it
/// back any number of times, then STST_DROP once.
/// `*consumer` gets the dependency frame, unless `consumer` is NULL. Gives STST_PRUNED if the
/// owner no longer runs; then, as after an error, the word was not taken.
/// Errors: STST_ERROR_STATE if the producer was not started by the scheduler.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_suspend(
    space: *mut OpenSpace,
    generator: GeneratorHandle,
    cursor: CursorHandle,
    word: u64,
    consumer: *mut ConsumerHandle,
) -> Status {
    enter!(space, |engine| {
        let made = engine.suspend(owner(generator), Cursor(cursor), word)?;
        if let (Some(Consumer(handle)), false) = (made, consumer.is_null()) {
            consumer.write(handle);
        }
        Ok(ok_unless_pruned(made.is_some()))
    })
}

/// In place of stst_suspend, for an engine that cannot keep a continuation. Call it before reading
/// a call's cursor, with the caller's owner. Unless the call is complete, `*cursor` becomes an
/// stst_consumer. Read that, and simply fail at STST_WAIT: if another answer comes, a loop gives
/// STST_RUN_CLAUSES for `generator` again. A reader that stops before STST_WAIT, as after a cut,
/// causes no such run. No STST_RESUME or STST_DROP comes. This needs local scheduling.
/// Gives STST_PRUNED, and sets `*cursor` to STST_END, if the owner no longer runs.
/// Errors, for a call that is not complete: STST_ERROR_STATE if the owner is STST_QUERY, or has the
/// argument mode sum or last, which would count answers twice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_run_again(
    space: *mut OpenSpace,
    generator: GeneratorHandle,
    cursor: *mut CursorHandle,
) -> Status {
    enter!(space, |engine| {
        let handle = cursor.as_mut().ok_or(Error::Null(&"cursor"))?;
        let reader = engine.run_again(owner(generator), Cursor(*handle))?;
        *handle = reader.unwrap_or(Cursor::end()).0;
        Ok(ok_unless_pruned(reader.is_some()))
    })
}

/// In place of stst_suspend, for a caller that cannot wait: a negation, a condition, findall/3.
/// `frame` is the call's, whose cursor gave STST_WAIT, and `generator` the caller's owner.
/// If `call->role` is STST_GENERATOR, run the loop of `call->generator` to its end, and give the
/// caller no answer meanwhile. That evaluates the frame apart from every generator that is running
/// outside: it consumes from none, and takes over from identical ones, which are pruned. Then read
/// on with the old cursor. If that gives STST_WAIT again, the call truly depends on the clause
/// that made it. Gives STST_PRUNED if the owner no longer runs.
/// Errors: STST_ERROR_INCOMPLETE, which names the subgoal, if that dependency is known at once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_demand_complete(
    space: *mut OpenSpace,
    generator: GeneratorHandle,
    frame: FrameHandle,
    call: *mut CallInfo,
) -> Status {
    enter!(space, |engine| {
        let info = out(call, &"call")?;
        let demanded = engine.demand_complete(owner(generator), Frame(frame))?;
        demanded.map_or(Ok(STST_PRUNED), |call| give(info, call))
    })
}

/// Ends a consumer that a cut or an exception removed. It is not resumed again, and its STST_DROP
/// comes with a later task. Dropping it twice does no harm.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_drop_consumer(
    space: *mut OpenSpace,
    consumer: ConsumerHandle,
) -> Status {
    enter!(space, |engine| engine.drop_consumer(Consumer(consumer)).map(ok))
}

/// Ends a generator's loop early, for a cut or an exception. It and all generators started since
/// are abandoned, and the consumers that they own are dropped. Other consumers lose nothing: an
/// outer loop restarts what they need. STST_QUERY ends every loop and drops every consumer.
/// Pass the generator that was passed to stst_next_task, not a task.generator: one that has no
/// loop, or whose loop has ended, is left alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_cut(space: *mut OpenSpace, generator: GeneratorHandle) -> Status {
    enter!(space, |engine| engine.cut(owner(generator)).map(ok))
}

/// Notes the present moment, below 2^60, before a negated goal or a condition is tried.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_mark(space: *mut OpenSpace, mark: *mut u64) -> Status {
    enter!(space, |engine| give(out(mark, &"mark")?, engine.mark().0))
}

/// Asks whether a goal that `generator` (or STST_QUERY) tried since `mark` has really failed, or
/// is only suspended. STST_OK: it has failed, so take the else branch. STST_PRUNED: the generator
/// no longer runs, so take neither.
/// Errors: STST_ERROR_INCOMPLETE, whose message names the subgoal that the goal waits for.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stst_require_complete(
    space: *mut OpenSpace,
    generator: GeneratorHandle,
    mark: u64,
) -> Status {
    enter!(space, |engine| engine
        .require_complete(owner(generator), Mark(mark))
        .map(ok_unless_pruned))
}
