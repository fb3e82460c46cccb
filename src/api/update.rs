//! The host's loop for monotonic tables.

use super::*;
use crate::depend;
use crate::term::fill;

/// What the host must do next to bring monotonic tables up to date.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Update<'a> {
    /// Solve a goal with its predicate's clauses, and [`Engine::derive`] each solution.
    RunClauses {
        /// The predicate, which may be a dynamic one.
        table: Table,
        /// The goal's arguments.
        goal: &'a [Symbol<'a>],
    },
    /// Run a continuation with one answer of what it awaits.
    Resume {
        /// The predicate whose clause it is the rest of.
        table: Table,
        /// The host's name for it.
        word: u64,
        /// A term for each variable of the awaited call.
        answer: &'a [Symbol<'a>],
        /// Whether its own goal's answers are being found from nothing, and so are no news.
        first: bool,
    },
    /// Free a continuation, which will not be resumed again.
    Drop {
        /// The host's name for it.
        word: u64,
    },
    /// All is up to date. The loop ends.
    Completed,
}

impl Generator {
    /// The owner of the clause that the latest [`Update`] has started. To suspend for it makes its
    /// table incremental, and ends the step.
    pub const fn update() -> Self {
        Self(4)
    }
}

impl Frame {
    /// After [`Engine::derive`] has given [`Insertion::Join`]: the frame for [`Engine::joins`],
    /// [`Engine::present_answer`] and [`Engine::insert_joined`].
    pub const fn update() -> Self {
        Self(Generator::update().0)
    }
}

impl Engine {
    /// Ends the last step of the loop, and gives the next. If the host leaves the loop early, it must
    /// [`Engine::cut`] [`Generator::update`], and the goals that were unfinished are forgotten.
    pub fn next_update<'a>(&'a mut self, room: &'a mut (impl Room + ?Sized)) -> Result<Update<'a>> {
        self.dependencies.settle(&mut self.space);
        // SAFETY: the network counts the tokens that it writes, and frees blobs only through `&mut`.
        let (symbols, update) =
            unsafe { fill(room, |tokens| self.dependencies.next_update(tokens)) }?;
        if let depend::Update::Run { entry } | depend::Update::Resume { entry, .. } = update {
            self.profile.updating = Some(entry);
        }
        let table = |entry| Table(self.space.entry_handle(entry));
        Ok(match update {
            depend::Update::Run { entry } => {
                Update::RunClauses { table: table(entry), goal: symbols }
            }
            depend::Update::Resume { entry, first, word } => {
                Update::Resume { table: table(entry), word, answer: symbols, first }
            }
            depend::Update::Drop { word } => Update::Drop { word },
            depend::Update::Completed => Update::Completed,
        })
    }

    /// The arguments of the goal whose clause the step runs.
    pub fn update_goal<'a>(
        &'a mut self,
        room: &'a mut (impl Room + ?Sized),
    ) -> Result<&'a [Symbol<'a>]> {
        // SAFETY: as for `next_update`.
        Ok(unsafe { fill(room, |tokens| Ok((self.dependencies.step_goal(tokens)?, ()))) }?.0)
    }

    /// Adds an answer of the goal whose clause the step runs.
    #[inline]
    pub fn derive(&mut self, answer: &[Symbol]) -> Result<Insertion> {
        self.dependencies.derive(&mut self.space, answer.into(), false)
    }

    /// Whether a step's call of a table or dynamic predicate may be an [`Engine::wait_for`].
    pub fn is_monotonic(&self, table: Table) -> Result<bool> {
        Ok(self.dependencies.is_monotonic(&self.space, self.space.entry(table.0)?))
    }

    /// In a step, in place of a call: keeps the rest of the clause, to be resumed with every answer
    /// that the call has or will have. Says whether `word` was taken; if not, the step was given up.
    #[inline]
    pub fn wait_for(&mut self, table: Table, arguments: &[Symbol], word: u64) -> Result<bool> {
        let entry = self.space.entry(table.0)?;
        self.note_call(Reader::Generator(Generator::update()), entry, true);
        self.dependencies.wait_for(&mut self.space, entry, arguments.into(), word)
    }
}
