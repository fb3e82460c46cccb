//! A generator's loop: deciding what the engine does next.

use super::stack::Phase;
use super::*;
use crate::space::settle;
use crate::subgoal::Source;
use crate::table::Supply;

#[derive(Clone, Copy)]
pub(crate) enum Task {
    RunClauses { frame: FrameRef, generator: u64 },
    Resume { cursor: Cursor, owner: OwnerHandle, consumer: u64, word: u64 },
    Drop { consumer: u64, word: u64 },
    Completed,
    Return,
}

impl Scheduler {
    #[inline]
    pub(crate) fn next_task(&mut self, space: &mut Space, owner: OwnerHandle) -> Result<Task> {
        let at = self.stack.looping(space, owner)?.ok_or(Error::Ended(&"generator's loop"))?;
        // Control is back here, so the loops inside were left by a cut or an exception.
        while let Some(inner) = self.stack.loop_inside(at) {
            self.abandon(space, Some(inner));
        }
        loop {
            let task = match self.consumers.has_dropped() {
                true => self.consumers.take_dropped(space, self.stack.top_base()),
                false => self.step(space, at)?,
            };
            if let Some(task) = task {
                return Ok(task);
            }
        }
    }

    fn run_clauses(&mut self, space: &Space, at: GeneratorIndex) -> Task {
        self.stack.active = Some(at);
        Task::RunClauses { frame: self.stack.frame(at), generator: self.stack.handle(space, at) }
    }

    /// Does one piece of a loop's work, which may or may not be the engine's.
    #[inline]
    fn step(&mut self, space: &mut Space, owner: Owner) -> Result<Option<Task>> {
        if let Some(at) = owner {
            let (frame, runs) = (self.stack.frame(at), self.stack.runs(space, owner));
            if self.stack.begin_loop(at) {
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
            let resumed = self.stack.sweep(owner).take_resumed();
            let resumed = resumed.filter(|&it| self.consumers.is_awake(it));
            if let Some(resumed) = resumed {
                self.rest(space, resumed)?;
            }
            self.consumers.wake(space, resumed)?;
            // If that one waits for an older generator, this loop is about to end.
            if owner.is_some_and(|at| !self.stack.leads(at)) {
                return Ok(None);
            }
            if let Some(next) = self.consumers.next_to_visit(self.stack.sweep(owner), base, owner) {
                return self.visit(space, owner, next);
            }
            if self.consumers.release_best(space, owner)? || self.unblock(space, owner, base) {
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
        self.consumers.rank(space, &self.stack, leader, at)?;
        let (cursor, _) = self.consumers.cursor(space, &self.stack, at, false)?;
        let Suspension { owner, inside, .. } = self.consumers[at];
        let wanted = self.stack.runs(space, owner) && !self.consumers.is_spent(at, &self.stack);
        let supply = if wanted { space.supply(cursor, inside)? } else { Supply::Done };
        match (supply, cursor.frame()) {
            (Supply::Ready, _) => return Ok(Some(self.serve(space, leader, at))),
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

    /// Resumes a consumer that has an answer to read or, failing a continuation, reruns its owner.
    #[inline]
    fn serve(&mut self, space: &mut Space, leader: Owner, at: ConsumerIndex) -> Task {
        let Suspension { cursor, owner, .. } = self.consumers[at];
        if let Some(word) = self.consumers.continuation(at) {
            self.stack.sweep(leader).resume(at);
            self.stack.active = owner;
            let owner = owner.map(|owner| self.stack.handle(space, owner));
            let consumer = self.consumers.handle(space, at);
            return Task::Resume { cursor, owner, consumer, word };
        }
        let owner = owner.expect("the query has no readers");
        self.consumers.end(space, at);
        self.stack.rerun(owner);
        self.run_clauses(space, owner)
    }

    #[inline]
    fn wait(&mut self, space: &mut Space, at: ConsumerIndex, frame: FrameRef) -> Result<()> {
        self.stack.depend(space, frame)?;
        space.watch(frame).map(|watch| self.consumers.wait(space, at, watch))
    }

    /// Lets a consumer that was just resumed wait at once, so that we see what wakes it next.
    #[inline]
    fn rest(&mut self, space: &mut Space, at: ConsumerIndex) -> Result<()> {
        let (cursor, _) = self.consumers.cursor(space, &self.stack, at, false)?;
        let inside = self.consumers[at].inside;
        if let Some(frame) = cursor.frame()
            && space.supply(cursor, inside)? == Supply::Wait
            && !is_incomplete(space, frame)
        {
            self.wait(space, at, frame)?;
        }
        Ok(())
    }

    /// When nothing else is left to do, lets one withheld consumer of the component go on: a
    /// negation with a delay, or a reader that has proved to be inside. Says whether there was one.
    fn unblock(&mut self, space: &mut Space, leader: Owner, base: ConsumerIndex) -> bool {
        let released = self.consumers.release(space, base, |it| it.belongs_to(leader));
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
            running.try_for_each(|at| frames.push(stack.frame(at)))
        })?;
        stack.stop(space, first, Space::complete);
        space.check_pool()?;
        let served =
            base < self.consumers.next_index() && self.consumers.complete(space, leader, base);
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
