//! Abolishing, and freeing what is left.

use super::*;
use crate::space::{Abolition, abolish, abolish_subgoals, collect};

/// How [`Engine::abolish_subgoals`] chooses.
#[derive(Clone, Copy, Debug, Default)]
pub struct Abolishing {
    /// In a variant table, only the subgoal that is the pattern's variant.
    pub exact: bool,
    /// Let a subgoal that is evaluating run on for the callers that it has, and do not refuse.
    pub while_evaluating: bool,
}

impl Engine {
    /// Empties a table, or all, at once. Their frames and cursors go stale.
    pub fn abolish(&mut self, table: Option<Table>) -> Result<()> {
        let entries = self.entries(table)?;
        abolish(&mut self.space, entries)
    }

    /// Abolishes a table, or all, or the subgoals of one that unify with a pattern. New calls
    /// compute afresh, while old frames and cursors work on until [`Engine::collect`].
    pub fn abolish_subgoals(
        &mut self,
        table: Option<Table>,
        pattern: Option<&[Symbol]>,
        Abolishing { exact, while_evaluating }: Abolishing,
    ) -> Result<()> {
        if pattern.is_some() && table.is_none() {
            return Err(Error::WrongKind(&"table entry"));
        }
        let (entries, pattern) = (self.entries(table)?, pattern.map(Into::into));
        abolish_subgoals(&mut self.space, entries, Abolition { pattern, exact, while_evaluating })
    }

    /// Frees what was abolished, and the terms that nothing holds. `held` has the bits of the
    /// cursors, frames, delays and references that the host still uses. Other values are ignored.
    pub fn collect(&mut self, held: &[u64]) -> Result<()> {
        collect(&mut self.space, held, self.scheduler.named())
    }
}
