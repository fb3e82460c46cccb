//! A generator's loop: deciding what the engine does next.

use super::stack::Phase;
use super::*;
use crate::space::settle;
use crate::subgoal::{Source, State};
use crate::table::Supply;

#[derive(Clone, Copy)]
pub(crate) enum Task {
    RunClauses { frame: FrameRef, generator: u64 },
    Resume { cursor: Cursor, owner: OwnerHandle, consumer: u64, word: u64 },
    Drop { consumer: u64, word: u64 },
    Completed,
    Return,
}

/// Whether a consumer's owner belongs to the component that a loop is completing.
fn is_inside(owner: Owner, leader: Owner) -> bool {
    owner.is_some() && owner >= leader
}

fn is_incomplete(space: &Space, at: FrameRef) -> bool {
    space.table(at.table).frames().state(at.frame) == State::Incomplete
}

impl Scheduler {
    #[inline]
    pub(crate) fn next_task(&mut self, space: &mut Space, owner: OwnerHandle) -> Result<Task> {
        let has_loop =
            |owner: &Owner| owner.is_none_or(|at| self.stack[at].phase != Phase::Returned);
        let at =
            self.find(space, owner)?.filter(has_loop).ok_or(Error::Ended(&"generator's loop"))?;
        // Control is back here, so the loops inside were left by a cut or an exception.
        while let Some(inner) = self.stack.loop_inside(at) {
            self.abandon(space, Some(inner));
        }
        loop {
            if let Some(dropped) = self.consumers.take_dropped() {
                let (consumer, word) =
                    (self.consumer_handle(space, dropped), self.consumers[dropped].word);
                let has_continuation = self.consumers[dropped].waiter == Waiter::Continuation;
                self.consumers.trim(self.stack.top_base());
                if has_continuation {
                    return Ok(Task::Drop { consumer, word });
                }
                continue;
            }
            if let Some(task) = self.step(space, at)? {
                return Ok(task);
            }
        }
    }

    pub(super) fn run_clauses(&self, space: &Space, at: GeneratorIndex) -> Task {
        Task::RunClauses {
            frame: self.stack[at].frame,
            generator: self.generator_handle(space, at),
        }
    }

    /// Does one piece of a loop's work, which may or may not be the engine's.
    #[inline]
    fn step(&mut self, space: &mut Space, owner: Owner) -> Result<Option<Task>> {
        if let Some(at) = owner {
            let (frame, runs) = (self.stack[at].frame, self.stack.runs(space, owner));
            if self.stack[at].phase == Phase::Fresh {
                self.stack[at].phase = Phase::Looping;
                return Ok(runs.then(|| self.run_clauses(space, at)));
            }
            // Its caller needs its answers too, even if a conversion has changed their source.
            if !runs {
                if is_incomplete(space, frame) {
                    return self.restart(space, frame);
                }
                self.stack.depend(space, frame)?;
            }
            if !self.stack.leads(at) {
                self.stack.leave_loop(at);
                return Ok(Some(Task::Return));
            }
        }
        let base = self.stack.extent(owner).1;
        if base < self.consumers.next_index() {
            if let Some(resumed) =
                self.stack.sweep(owner).resumed.take().filter(|&it| self.consumers.is_awake(it))
            {
                self.rest(space, resumed)?;
                return self.consumers.wake(space, Some(resumed)).map(|()| None);
            }
            self.consumers.wake(space, None)?;
            if let Some(consumer) = self.consumers.next_to_visit(self.stack.sweep(owner), base) {
                return self.visit(space, owner, consumer);
            }
            if self.unblock(space, owner, base) {
                return Ok(None);
            }
        }
        self.complete(space, owner)
    }

    #[inline]
    fn visit(
        &mut self,
        space: &mut Space,
        leader: Owner,
        at: ConsumerIndex,
    ) -> Result<Option<Task>> {
        let consumer = &mut self.consumers[at];
        consumer.inside = is_inside(consumer.owner, leader);
        let (cursor, owner, word, inside) =
            (consumer.cursor, consumer.owner, consumer.word, consumer.inside);
        let supply = if self.stack.runs(space, owner) && !again::is_spent(self, at) {
            space.supply(cursor, inside)?
        } else {
            Supply::Done
        };
        match (supply, frame_of(cursor)) {
            (Supply::Ready, _) if self.consumers[at].waiter == Waiter::Exhausted => {
                return Ok(again::rerun(self, space, at));
            }
            (Supply::Ready, _) => {
                self.stack.sweep(leader).resumed = Some(at);
                let owner = owner.map(|owner| self.generator_handle(space, owner));
                return Ok(Some(Task::Resume {
                    cursor,
                    owner,
                    consumer: self.consumer_handle(space, at),
                    word,
                }));
            }
            (Supply::Done, _) | (_, None) => self.consumers.end(space, at),
            (_, Some(frame)) if is_incomplete(space, frame) => return self.restart(space, frame),
            (_, Some(frame)) => {
                if supply == Supply::Withheld {
                    self.consumers.withhold(at)?;
                }
                self.wait(space, at, frame)?;
            }
        }
        Ok(None)
    }

    #[inline]
    fn wait(&mut self, space: &mut Space, at: ConsumerIndex, frame: FrameRef) -> Result<()> {
        self.stack.depend(space, frame)?;
        space.watch(frame).map(|watch| self.consumers.wait(space, at, watch))
    }

    /// Lets a consumer that was just resumed wait at once, so that we see what wakes it next.
    #[inline]
    fn rest(&mut self, space: &mut Space, at: ConsumerIndex) -> Result<()> {
        let (cursor, inside) = (self.consumers[at].cursor, self.consumers[at].inside);
        match frame_of(cursor) {
            Some(frame)
                if space.supply(cursor, inside)? == Supply::Wait
                    && !is_incomplete(space, frame) =>
            {
                self.wait(space, at, frame)
            }
            _ => Ok(()),
        }
    }

    /// When nothing else is left to do, lets one withheld consumer of the component go on: a
    /// negation with a delay, or a reader that has proved to be inside. Says whether there was one.
    fn unblock(&mut self, space: &mut Space, leader: Owner, base: ConsumerIndex) -> bool {
        let released =
            self.consumers.release(space, base, |consumer| is_inside(consumer.owner, leader));
        if let Some(Cursor { table, source: Source::Negation(frame), .. }) =
            released.map(|at| self.consumers[at].cursor)
        {
            let (table, context, _) = space.open(table);
            table.frames_mut().delay(frame, context.news);
        }
        released.is_some()
    }

    /// Completes the component that a loop leads, and drops its consumers. Those outside it that
    /// were waiting for final answers get them first.
    #[inline]
    fn complete(&mut self, space: &mut Space, leader: Owner) -> Result<Option<Task>> {
        let (stack, (first, base)) = (&self.stack, self.stack.extent(leader));
        settle(space, |space, frames| {
            let mut running = stack.members(first).filter(|&at| stack.runs(space, Some(at)));
            running.try_for_each(|at| frames.push(stack[at].frame))
        })?;
        for member in stack.members(first) {
            if stack.runs(space, Some(member)) {
                space.complete(stack[member].frame);
            }
        }
        let mut served = false;
        if base < self.consumers.next_index() {
            for consumer in self.consumers.from(base) {
                if !self.consumers.is_withheld(consumer) {
                    self.consumers.end(space, consumer);
                }
            }
            while self.consumers.release(space, base, |_| true).is_some() {
                served = true;
            }
            // Without memory, the watches that have ended are freed later.
            _ = self.consumers.wake(space, None);
        }
        if served || self.consumers.has_dropped() {
            // The engine may do anything between those tasks, so check again after them.
            return Ok(None);
        }
        self.stack.pop(space, first);
        self.consumers.trim(self.stack.top_base());
        Ok(Some(Task::Completed))
    }

    /// A restarted generator joins the youngest component, whose loop runs its clauses.
    #[cold]
    fn restart(&mut self, space: &mut Space, frame: FrameRef) -> Result<Option<Task>> {
        self.stack.reserve(space.heap())?;
        let call = space.restart(frame, self.stack.horizon())?;
        Ok(self.start(space, &call, Phase::Returned).map(|at| self.run_clauses(space, at)))
    }
}
