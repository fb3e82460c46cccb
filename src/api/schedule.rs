//! The scheduler, for hosts that can only suspend and resume a goal.
//!
//! An **owner** is the generator whose clause some code belongs to, or `None` for the query.

use super::*;
use crate::handle::unless_null;
use crate::schedule;

/// What the host must do next in a generator's loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// Solve a subgoal, and insert its answers.
    RunClauses {
        /// The subgoal, which [`Engine::subgoal`] gives.
        frame: Frame,
        /// The number of its variables.
        variables: u32,
        /// The owner of its clauses.
        generator: Generator,
        /// The word of its table.
        word: u64,
    },
    /// Read a consumer, and run its continuation with each answer.
    Resume {
        /// What to read.
        consumer: Consumer,
        /// The subgoal whose answers are read.
        frame: Option<Frame>,
        /// The number of its variables.
        variables: u32,
        /// The owner of the continuation.
        owner: Option<Generator>,
        /// The host's name for the continuation.
        word: u64,
    },
    /// Free a continuation, which will not be resumed again.
    Drop {
        /// As [`Engine::suspend`] gave it.
        consumer: Consumer,
        /// The host's name for the continuation.
        word: u64,
    },
    /// The generator and all those started since are complete. The loop ends.
    Completed,
    /// An older generator leads this component, and will finish it. The loop ends.
    Return,
}

/// A moment, for [`Engine::require_complete`].
#[derive(Clone, Copy, Debug)]
pub struct Mark(pub(crate) u64);

const UPDATE: Option<Generator> = Some(Generator::update());

fn bits(owner: Option<Generator>) -> schedule::OwnerHandle {
    owner.map(u64::from)
}

impl Engine {
    /// Says what to do next in the loop of a call's generator, or of the query. Loops nest, and
    /// asking in an outer one cuts those inside it that have not ended.
    #[inline(always)]
    pub fn next_task(&mut self, generator: Option<Generator>) -> Result<Task> {
        let Self { space, scheduler, .. } = self;
        Ok(match scheduler.next_task(space, bits(generator))? {
            schedule::Task::RunClauses { frame, generator } => Task::RunClauses {
                frame: Frame(space.frame_handle(frame)),
                variables: space.table(frame.table).frames().variables(frame.frame),
                generator: Generator(generator),
                word: space.table_word(frame.table),
            },
            schedule::Task::Resume { cursor, owner, consumer, word } => Task::Resume {
                consumer: Consumer(consumer),
                frame: cursor.frame().and_then(|at| unless_null(Frame, space.frame_handle(at))),
                variables: space.table(cursor.table).variables(cursor.source),
                owner: owner.map(Generator),
                word,
            },
            schedule::Task::Drop { consumer, word } => {
                Task::Drop { consumer: Consumer(consumer), word }
            }
            schedule::Task::Completed => {
                self.abolish_if_due();
                Task::Completed
            }
            schedule::Task::Return => Task::Return,
        })
    }

    /// Whether an owner's clauses should still run: it was not converted, completed or cut.
    #[inline]
    pub fn is_running(&self, owner: Option<Generator>) -> Result<bool> {
        match owner {
            UPDATE => Ok(self.dependencies.is_step_running()),
            _ => self.scheduler.is_running(&self.space, bits(owner)),
        }
    }

    /// Suspends a continuation at a cursor. [`Task::Resume`] hands `word` back any number of times,
    /// then [`Task::Drop`] once. Gives `None`, and takes no word, if the owner no longer runs.
    #[inline]
    pub fn suspend(
        &mut self,
        owner: Option<Generator>,
        cursor: Cursor,
        word: u64,
    ) -> Result<Option<Consumer>> {
        if owner == UPDATE {
            self.dependencies.give_up_step();
            return Ok(None);
        }
        let cursor = (cursor != Cursor::end()).then(|| self.space.locate(cursor.0)).transpose()?;
        Ok(self.scheduler.suspend(&mut self.space, bits(owner), cursor, word)?.map(Consumer))
    }

    /// In place of [`Engine::suspend`], for a host that cannot keep a continuation. Gives what to
    /// read in place of a call's cursor: an answer that comes after its [`Read::Wait`] makes the
    /// owner's clauses run again. Gives `None` if the owner no longer runs.
    #[inline]
    pub fn run_again(
        &mut self,
        owner: Option<Generator>,
        cursor: Cursor,
    ) -> Result<Option<Cursor>> {
        if cursor == Cursor::end() {
            return Ok(Some(cursor));
        }
        if owner == UPDATE {
            let waits =
                self.space.locate(cursor.0)?.frame().is_some_and(|at| !self.space.is_complete(at));
            return if waits {
                self.suspend(owner, cursor, 0).map(|_| None)
            } else {
                Ok(Some(cursor))
            };
        }
        Ok(self.scheduler.run_again(&mut self.space, bits(owner), cursor.0)?.map(Cursor))
    }

    /// In place of [`Engine::suspend`], for a caller that cannot wait. If the result has a
    /// generator, run its loop, and then read on. Gives `None` if the owner no longer runs.
    pub fn demand_complete(
        &mut self,
        owner: Option<Generator>,
        frame: Frame,
    ) -> Result<Option<Call>> {
        let Self { space, scheduler, .. } = self;
        let owner = owner.filter(|_| owner != UPDATE);
        let demanded = scheduler.demand_complete(space, bits(owner), space.frame_ref(frame.0)?)?;
        demanded.map(|(call, generator)| Call::of(space, &call, generator)).transpose()
    }

    /// Ends a consumer that a cut removed. Its [`Task::Drop`] comes later.
    pub fn drop_consumer(&mut self, consumer: Consumer) -> Result<()> {
        self.scheduler.drop_consumer(&mut self.space, consumer.0)
    }

    /// Ends a generator's loop early, and abandons all generators started since. `None` ends
    /// every loop and drops every consumer.
    pub fn cut(&mut self, generator: Option<Generator>) -> Result<()> {
        if generator == UPDATE {
            self.dependencies.cut_update(&mut self.space);
            return Ok(());
        }
        self.scheduler.cut(&mut self.space, bits(generator))?;
        self.abolish_if_due();
        Ok(())
    }

    /// Notes the present moment, before a negated goal or a condition is tried.
    pub fn mark(&self) -> Mark {
        Mark(self.scheduler.mark())
    }

    /// Gives an error if a goal that was tried since `mark` has not failed, but is suspended.
    /// Otherwise says whether its owner still runs.
    pub fn require_complete(&self, owner: Option<Generator>, mark: Mark) -> Result<bool> {
        if owner == UPDATE {
            return self.is_running(owner);
        }
        self.scheduler.require_complete(&self.space, bits(owner), mark.0)
    }
}
