//! What the engine tells the scheduler: calls, suspensions, demands for complete answers, cuts.

use super::consumers::Consumer;
use super::stack::Phase;
use super::*;
use crate::arena::Idx;
use crate::subgoal::{Source, State};
use crate::table::{Call, EntryIndex, Horizon, Role};
use crate::term::Input;

impl Scheduler {
    /// Gives the call, and its generator's handle or 0.
    #[inline]
    pub(crate) fn call(
        &mut self,
        space: &mut Space,
        entry: EntryIndex,
        input: Input,
        negated: bool,
    ) -> Result<(Call, u64)> {
        self.stack.reserve(space.heap())?;
        let horizon = self.stack.horizon();
        let mut call = space.subgoal_search((entry, input), (negated, horizon), |_, &it| Ok(it))?;
        if let (Role::Consumer, Some(_), Some(frame)) =
            (call.role, horizon.0, frame_of(call.cursor))
        {
            call = Call {
                cursor: call.cursor,
                ..self.bring_inside(space, frame, horizon)?.unwrap_or(call)
            };
        }
        let generator = self.start(space, &call, Phase::Fresh);
        Ok((call, generator.map_or(0, |at| self.generator_handle(space, at))))
    }

    /// Makes a frame independent of the generators beyond a horizon, if it needs one and can be.
    pub(super) fn bring_inside(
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
        let producer = frame_of(call.cursor).filter(|_| call.role == Role::Generator)?;
        let age = (self.tick(), self.consumers.next_index());
        let at = self.stack.push(space, producer, phase, age);
        // Without memory for this, a subsumed generator just runs on.
        if call.subsumed > 0
            && let Ok(subsumed) = space.subsumed(producer, self.stack.horizon())
        {
            subsumed
                .iter()
                .for_each(|&frame| _ = space.convert(FrameRef { frame, ..producer }, producer));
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
        let Some(owner) = self.running(space, owner)? else { return Ok(None) };
        self.stack.reserve(space.heap())?;
        self.stack.reserve_scope()?;
        let horizon = Horizon(Some(self.stack.end()));
        let call = match CompletionStack::producer(space, at)? {
            None => Some(space.restart(at, horizon)?),
            Some(producer) if Some(producer) == owner && self.stack[producer].frame == at => None,
            Some(_) => self.bring_inside(space, at, horizon)?,
        };
        let Some(call) = call else {
            owner.into_iter().for_each(|owner| self.stack[owner].entangled = true);
            return Err(space.blame(Blame::Incomplete, at));
        };
        let root = self.start(space, &call, Phase::Fresh);
        root.into_iter().for_each(|root| self.stack.open_scope(root, owner));
        Ok(Some((call, root.map_or(0, |root| self.generator_handle(space, root)))))
    }

    /// Suspends at a cursor, or at the end of all. Gives `None` if the owner no longer runs.
    #[inline]
    pub(crate) fn suspend(
        &mut self,
        space: &mut Space,
        owner: OwnerHandle,
        cursor: Option<Cursor>,
        waiter: (u64, Waiter),
    ) -> Result<Option<u64>> {
        let Some(owner) = self.running(space, owner)? else { return Ok(None) };
        self.consumers.reserve()?;
        let producer =
            cursor.and_then(frame_of).map(|frame| self.stack.depend(space, frame)).transpose()?;
        if let (Some(Some(producer)), Some(owner)) = (producer, owner) {
            self.stack[owner].entangled |= self.stack.is_indispensable(producer);
        }
        let nowhere = Cursor { table: Idx::new(0), source: Source::Yes, position: 1 };
        let consumer = Consumer::new(waiter, self.tick(), cursor.unwrap_or(nowhere), owner);
        let at = match cursor {
            Some(_) => self.consumers.push(space, consumer),
            None => self.consumers.push_dropped(consumer),
        };
        Ok(Some(self.consumer_handle(space, at)))
    }

    pub(crate) fn cut(&mut self, space: &mut Space, owner: OwnerHandle) -> Result<()> {
        let has_loop =
            |owner: &Owner| owner.is_none_or(|at| self.stack[at].phase != Phase::Returned);
        if let Some(owner) = self.find(space, owner)?.filter(has_loop) {
            self.abandon(space, owner);
            // So that no watch outlasts its table. Without memory the next task does it.
            _ = self.consumers.wake(space, None);
        }
        Ok(())
    }

    /// Abandons a loop's generators, and drops the consumers that they own.
    pub(super) fn abandon(&mut self, space: &mut Space, owner: Owner) {
        let (first, base) = self.stack.extent(owner);
        for consumer in self.consumers.from(base) {
            if self.consumers[consumer].owner >= owner {
                self.consumers.end(space, consumer);
            }
        }
        for member in self.stack.members(first) {
            if self.stack.runs(space, Some(member)) {
                space.abandon(self.stack[member].frame);
            }
        }
        self.stack.pop(space, first);
        self.consumers.trim(self.stack.top_base());
    }
}
