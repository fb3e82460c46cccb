//! A generator's loop: deciding what the engine does next.

use super::generator::Phase;
use super::*;
use crate::error::{Error, Result};
use crate::table::{FrameRef, Role, Space, State, Supply};

#[derive(Clone, Copy)]
pub(crate) enum Task {
    RunClauses { frame: FrameRef, generator: u64 },
    Resume { frame: FrameRef, owner: Owner, consumer: u64, word: u64 },
    Drop { consumer: u64, word: u64 },
    Completed,
    Return,
}

impl Scheduler {
    #[inline]
    pub(crate) fn next_task(&mut self, space: &mut Space, owner: Owner) -> Result<Task> {
        let at = self.find(space, owner)?.filter(|&at| self.phase(at) != Phase::Returned);
        let at = at.ok_or(Error::Ended(&"generator's loop"))?;
        // Control is back here, so the loops inside were left by a cut or an exception.
        while let Some(&inner) = self.loops.last().filter(|&&inner| inner != at) {
            self.abandon(space, inner);
        }
        self.next_dropped(space).map_or_else(|| self.work(space, at), Ok)
    }

    /// Out of line, so that the many reports of dropped consumers stay cheap.
    #[inline(never)]
    fn work(&mut self, space: &mut Space, at: u32) -> Result<Task> {
        loop {
            let task = if self.phase(at) == Phase::Fresh {
                self.set_phase(at, Phase::Looping);
                self.runs(space, at).then(|| self.run_clauses(space, at))
            } else {
                self.step(space, at)?
            };
            if let Some(task) = task.or_else(|| self.next_dropped(space)) {
                return Ok(task);
            }
        }
    }

    #[inline]
    fn phase(&self, at: u32) -> Phase {
        self.generators.get(at as usize).map_or(Phase::Looping, |generator| generator.phase)
    }

    fn set_phase(&mut self, at: u32, phase: Phase) {
        self.generators[at as usize].phase = phase;
    }

    fn run_clauses(&self, space: &Space, at: u32) -> Task {
        Task::RunClauses {
            frame: self.generators[at as usize].frame,
            generator: self.generator_handle(space, at),
        }
    }

    /// Does one piece of a loop's work, which may or may not be the engine's.
    #[inline]
    fn step(&mut self, space: &mut Space, at: u32) -> Result<Option<Task>> {
        if let Some(generator) = self.generators.get(at as usize) {
            // Its caller needs its answers too, even if a conversion has changed their source.
            let frame = generator.frame;
            if !self.runs(space, at) {
                if is_incomplete(space, frame) {
                    return self.restart(space, frame);
                }
                self.depend(space, frame)?;
            }
            if self.leaders.last() != Some(&at) {
                self.set_phase(at, Phase::Returned);
                self.loops.pop();
                return Ok(Some(Task::Return));
            }
        }
        if let Some(consumer) = self.take_resumed(at) {
            self.rest(space, consumer)?;
            return self.wake(space, consumer).map(|()| None);
        }
        self.wake(space, NONE)?;
        if let Some(consumer) = self.next_to_visit(at) {
            return self.visit(space, at, consumer);
        }
        self.complete(space, at);
        if self.dropped != NONE {
            // The engine may do anything between those reports, so check again after them.
            return Ok(None);
        }
        self.pop_generators(space, self.extent(at).0);
        Ok(Some(Task::Completed))
    }

    #[inline]
    fn visit(&mut self, space: &mut Space, leader: u32, at: u32) -> Result<Option<Task>> {
        let Consumer { frame, position, owner, word, .. } = self.consumers[at as usize];
        let supply =
            if self.runs(space, owner) { space.supply(frame, position)? } else { Supply::Done };
        match supply {
            Supply::Ready => {
                self.sweep(leader).resumed = Some(at);
                let owner = (owner != QUERY).then(|| self.generator_handle(space, owner));
                return Ok(Some(Task::Resume {
                    frame,
                    owner,
                    consumer: self.consumer_handle(space, at),
                    word,
                }));
            }
            Supply::Wait if is_incomplete(space, frame) => return self.restart(space, frame),
            Supply::Wait => self.wait(space, at)?,
            Supply::Done => self.end_consumer(space, at),
        }
        Ok(None)
    }

    /// Lets a consumer that was just resumed wait at once, so that we see what wakes it next.
    #[inline]
    fn rest(&mut self, space: &mut Space, at: u32) -> Result<()> {
        let Consumer { frame, position, .. } = self.consumers[at as usize];
        if space.supply(frame, position)? == Supply::Wait && !is_incomplete(space, frame) {
            self.wait(space, at)?;
        }
        Ok(())
    }

    /// A restarted generator joins the youngest component, whose loop runs its clauses.
    #[cold]
    fn restart(&mut self, space: &mut Space, frame: FrameRef) -> Result<Option<Task>> {
        self.reserve_generator(space)?;
        let call = space.restart(frame)?;
        Ok((call.role == Role::Generator).then(|| {
            let at = self.push_generator(space, call, Phase::Returned);
            self.run_clauses(space, at)
        }))
    }
}

fn is_incomplete(space: &Space, frame: FrameRef) -> bool {
    space.table(frame.table).frame(frame.id).state == State::Incomplete
}
