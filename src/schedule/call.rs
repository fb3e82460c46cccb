//! What the engine tells the scheduler: calls, suspensions, demands for complete answers, cuts.

use super::consumers::Waiter;
use super::stack::Phase;
use super::*;
use crate::space::Request;
use crate::table::{Call, Horizon, Role};

impl Scheduler {
    /// Gives the call, and its generator's handle or 0.
    #[inline]
    pub(crate) fn call(&mut self, space: &mut Space, request: &Request) -> Result<(Call, u64)> {
        self.stack.reserve(space.heap())?;
        let horizon = self.stack.horizon();
        let mut call = space.subgoal_search(request, horizon)?;
        if call.role == Role::Consumer
            && horizon.0.is_some()
            && let Some(frame) = call.cursor.frame()
            && let Some(inside) = self.bring_inside(space, frame, horizon)?
        {
            call = Call { cursor: call.cursor, ..inside };
        }
        let generator = self.start(space, &call, Phase::Fresh);
        Ok((call, generator.map_or(0, |at| self.stack.handle(space, at))))
    }

    /// As `call`, for the call of a frame that was retired.
    pub(crate) fn call_again(&mut self, space: &mut Space, at: FrameRef) -> Result<(Call, u64)> {
        self.stack.reserve(space.heap())?;
        let call = space.call_again(at, self.stack.horizon())?;
        let generator = self.start(space, &call, Phase::Fresh);
        Ok((call, generator.map_or(0, |at| self.stack.handle(space, at))))
    }

    /// Makes a frame independent of the generators beyond a horizon, if it needs one and can be.
    fn bring_inside(
        &mut self,
        space: &mut Space,
        at: FrameRef,
        horizon: Horizon,
    ) -> Result<Option<Call>> {
        let producer = CompletionStack::producer(space, at)?;
        let Some(outer) = producer.filter(|_| !horizon.admits(producer)) else { return Ok(None) };
        match space.table(at.table).frames().state(at.frame) {
            State::Consuming => space.leave_producer(at, horizon).map(Some),
            _ if self.stack.is_indispensable(outer) => Ok(None),
            _ => space.take_over(at).map(Some),
        }
    }

    /// If a call is a generator: pushes it, and converts those that it subsumes.
    #[inline]
    pub(super) fn start(
        &mut self,
        space: &mut Space,
        call: &Call,
        phase: Phase,
    ) -> Option<GeneratorIndex> {
        let producer = call.cursor.frame().filter(|_| call.role == Role::Generator)?;
        let serial = self.tick();
        let at = self.stack.push(space, producer, phase, serial, self.consumers.next_index());
        // Without memory for this, a subsumed generator just runs on.
        if call.subsumed > 0
            && let Ok(subsumed) = space.subsumed(producer, self.stack.horizon())
        {
            for &frame in subsumed.iter() {
                _ = space.convert(FrameRef { frame, ..producer }, producer);
            }
        }
        Some(at)
    }

    /// Evaluates a frame in a scope of its own, for a caller that cannot wait. Gives `None` if the
    /// owner no longer runs.
    pub(crate) fn demand_complete(
        &mut self,
        space: &mut Space,
        owner: OwnerHandle,
        at: FrameRef,
    ) -> Result<Option<(Call, u64)>> {
        let Some(owner) = self.stack.running(space, owner)? else { return Ok(None) };
        self.stack.reserve(space.heap())?;
        self.stack.reserve_scope()?;
        let horizon = Horizon(Some(self.stack.end()));
        let call = match CompletionStack::producer(space, at)? {
            None => Some(space.restart(at, horizon)?),
            Some(producer) if Some(producer) == owner && self.stack.frame(producer) == at => None,
            Some(_) => self.bring_inside(space, at, horizon)?,
        };
        let Some(call) = call else {
            self.stack.entangle(owner);
            return Err(space.blame(Blame::Incomplete, at));
        };
        let Some(root) = self.start(space, &call, Phase::Fresh) else { return Ok(Some((call, 0))) };
        self.stack.open_scope(root, owner);
        Ok(Some((call, self.stack.handle(space, root))))
    }

    /// Suspends at a cursor, or at the end of all. Gives `None` if the owner no longer runs.
    #[inline]
    pub(crate) fn suspend(
        &mut self,
        space: &mut Space,
        owner: OwnerHandle,
        cursor: Option<Cursor>,
        word: u64,
    ) -> Result<Option<u64>> {
        let Some(owner) = self.stack.running(space, owner)? else { return Ok(None) };
        self.add_consumer(space, owner, cursor, (Waiter::Continuation, word)).map(Some)
    }

    /// Waiting without a continuation: an answer that a reader has missed makes its owner's clauses
    /// run again. Gives what to read in place of a cursor, or `None` if the owner no longer runs.
    pub(crate) fn run_again(
        &mut self,
        space: &mut Space,
        owner: OwnerHandle,
        handle: u64,
    ) -> Result<Option<u64>> {
        let cursor = space.locate(handle)?;
        let Some(owner) = self.stack.running(space, owner)? else { return Ok(None) };
        let Some(at) = cursor.frame() else { return Ok(Some(handle)) };
        if !is_incomplete(space, at) && CompletionStack::producer(space, at)?.is_none() {
            return Ok(Some(handle));
        }
        let generator = owner.ok_or(Error::State(&"the query has no clauses to run again"))?;
        let frame = self.stack.frame(generator);
        let modes = space.table(frame.table).declaration().modes.as_ref();
        if modes.is_some_and(|modes| modes.arguments().iter().any(|mode| mode.counts_twice())) {
            return Err(space.blame(Blame::CountsTwice, frame));
        }
        let waiter = (Waiter::Reading, self.stack.run(generator));
        self.add_consumer(space, owner, Some(cursor), waiter).map(Some)
    }

    #[inline]
    fn add_consumer(
        &mut self,
        space: &mut Space,
        owner: Owner,
        cursor: Option<Cursor>,
        waiter: (Waiter, u64),
    ) -> Result<u64> {
        self.consumers.reserve()?;
        if let Some(frame) = cursor.and_then(Cursor::frame)
            && let Some(producer) = self.stack.depend(space, frame)?
            && self.stack.is_indispensable(producer)
        {
            self.stack.entangle(owner);
        }
        let serial = self.tick();
        let at = self.consumers.push(space, cursor, owner, waiter, serial);
        Ok(self.consumers.handle(space, at))
    }

    pub(crate) fn cut(&mut self, space: &mut Space, owner: OwnerHandle) -> Result<()> {
        if let Some(owner) = self.stack.looping(space, owner)? {
            self.abandon(space, owner);
            // So that no watch outlasts its table. Without memory the next task does it.
            _ = self.consumers.wake(space, None);
        }
        Ok(())
    }

    /// Abandons a loop's generators, and drops the consumers that they own.
    pub(super) fn abandon(&mut self, space: &mut Space, owner: Owner) {
        let (first, base) = self.stack.extent(owner);
        self.consumers.end_owned(space, base, owner);
        self.stack.stop(space, first, Space::abandon);
        self.stack.pop(space, first);
        self.consumers.trim(self.stack.top_base());
    }
}
