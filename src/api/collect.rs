//! Abolishing, and freeing what is left.

use super::*;
use crate::arena::Stack;
use crate::space::{Abolition, Held, abolish, abolish_subgoals, collect, pooled};
use crate::term::Input;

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
        let (entry, entries) = self.victims(table)?;
        if !entries.clone().any(|it| self.space.table(self.space.table_of(it)).is_busy()) {
            self.before_abolishing(entries.clone(), None, false)?;
        }
        abolish(&mut self.space, entry)?;
        pooled::abolish(&mut self.space, entry, None, false);
        self.sweep_if_due();
        Ok(())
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
        let ((entry, entries), pattern) = (self.victims(table)?, pattern.map(Into::into));
        self.before_abolishing(entries.clone(), pattern, exact)?;
        abolish_subgoals(&mut self.space, entry, Abolition { pattern, exact, while_evaluating })?;
        pooled::abolish(&mut self.space, entry, pattern, exact);
        self.collector.note_abolished();
        Ok(())
    }

    /// The entry that is to be abolished, if it is one, and those whose readers must hear of it.
    fn victims(
        &self,
        table: Option<Table>,
    ) -> Result<(Option<EntryIndex>, impl Iterator<Item = EntryIndex> + Clone + use<>)> {
        let entry = table.map(|table| self.space.entry(table.0)).transpose()?;
        let most = if entry.is_none() && self.dependencies.is_unused() { 0 } else { usize::MAX };
        Ok((entry, self.entries(table)?.take(most)))
    }

    /// What has read an abolished subgoal is evaluated again, since its clauses may have changed.
    pub(super) fn before_abolishing(
        &mut self,
        mut entries: impl Iterator<Item = EntryIndex> + Clone,
        pattern: Option<Input>,
        exact: bool,
    ) -> Result<()> {
        self.dependencies.settle(&mut self.space);
        self.mark_changed(entries.clone(), pattern, exact)?;
        if entries.any(|entry| self.space.declaration(entry).upkeep == Upkeep::Monotonic) {
            self.dependencies.give_up_step();
            self.dependencies.clear_monotonic();
        }
        Ok(())
    }

    fn sweep_if_due(&mut self) {
        if self.dependencies.is_sweep_due() {
            self.dependencies.sweep(&mut self.space);
        }
    }

    /// Whether there is enough to free to pay for [`Engine::collect`].
    #[inline]
    pub fn is_collection_due(&self) -> bool {
        self.collector.is_due(&self.space) || self.dependencies.is_sweep_due()
    }

    /// Frees what was abolished, and the terms that nothing holds. `held` has the bits of the
    /// cursors, frames, delays and references that the host still uses. Other values are ignored.
    pub fn collect(&mut self, held: &[u64]) -> Result<()> {
        self.dependencies.settle(&mut self.space);
        self.sweep_if_due();
        let mut compared = Stack::<Held>::new();
        let mut frames = self.dependencies.held(&self.space);
        frames.try_for_each(|at| compared.push((at.table, Some(at.frame))))?;
        drop(frames);
        let mut cost = held.len();
        let named = self.scheduler.named().chain(compared.iter().copied()).inspect(|_| cost += 1);
        collect(&mut self.space, held, named)?;
        self.collector.note_collected(&mut self.space, cost);
        Ok(())
    }
}
