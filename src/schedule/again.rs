//! Waiting without a continuation: an answer that a reader has missed makes its owner's clauses
//! run again.

use super::stack::CompletionStack;
use super::*;
use crate::subgoal::State;

/// What an answer does for a consumer that has not read it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Waiter {
    /// It is resumed.
    Continuation,
    /// Nothing: it never asked for more than was there, so a cut has removed it.
    Reading,
    /// Its owner's clauses run again.
    Exhausted,
}

/// What the engine reads in place of a cursor.
pub(crate) enum Reader {
    Cursor,
    Consumer(u64),
    Pruned,
}

pub(crate) fn run_again(
    scheduler: &mut Scheduler,
    space: &mut Space,
    owner: OwnerHandle,
    cursor: Cursor,
) -> Result<Reader> {
    let Some(running) = scheduler.running(space, owner)? else { return Ok(Reader::Pruned) };
    let Some(at) = frame_of(cursor) else { return Ok(Reader::Cursor) };
    let abandoned = space.table(at.table).frames().state(at.frame) == State::Incomplete;
    if !abandoned && CompletionStack::producer(space, at)?.is_none() {
        return Ok(Reader::Cursor);
    }
    let generator = running.ok_or(Error::State(&"the query has no clauses to run again"))?;
    let frame = scheduler.stack[generator].frame;
    let modes = space.table(frame.table).declaration().modes.as_ref();
    if modes.is_some_and(|modes| modes.arguments().iter().any(|mode| mode.counts_twice())) {
        return Err(space.blame(Blame::CountsTwice, frame));
    }
    let run = scheduler.stack[generator].reruns.into();
    let made = scheduler.suspend(space, owner, Some(cursor), (run, Waiter::Reading))?;
    Ok(made.map_or(Reader::Pruned, Reader::Consumer))
}

/// The engine has been told that a consumer must wait.
#[inline]
pub(crate) fn exhaust(scheduler: &mut Scheduler, at: ConsumerIndex) {
    let waiter = &mut scheduler.consumers[at].waiter;
    if *waiter == Waiter::Reading {
        *waiter = Waiter::Exhausted;
    }
}

/// Whether a reader was cut, or is from an earlier run of its owner, which has since read for
/// itself. Its word is the number of its run.
#[inline]
pub(super) fn is_spent(scheduler: &Scheduler, at: ConsumerIndex) -> bool {
    let consumer = &scheduler.consumers[at];
    match (consumer.waiter, consumer.owner) {
        (Waiter::Continuation, _) => false,
        (Waiter::Exhausted, Some(owner)) => consumer.word != scheduler.stack[owner].reruns.into(),
        _ => true,
    }
}

pub(super) fn rerun(
    scheduler: &mut Scheduler,
    space: &mut Space,
    at: ConsumerIndex,
) -> Option<Task> {
    let owner = scheduler.consumers[at].owner?;
    scheduler.consumers.end(space, at);
    scheduler.stack[owner].reruns = scheduler.stack[owner].reruns.wrapping_add(1);
    Some(scheduler.run_clauses(space, owner))
}
