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
    /// What becomes of the subgoals that are evaluating.
    pub running: Running,
    /// Also the complete subgoals, of any table, whose undefined answers rest on those that go.
    pub with_dependants: bool,
}

/// What abolishing does about a subgoal that is evaluating.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Running {
    /// It gives an error, and abolishes nothing.
    #[default]
    Refuse,
    /// The subgoal goes, but runs on for the callers that it has.
    RunOn,
    /// The subgoal goes when the scheduler's outermost loop ends.
    Defer,
    /// The subgoal stays.
    Skip,
}

impl Engine {
    /// Empties a table, or all, at once. Their frames and cursors go stale.
    pub fn abolish(&mut self, table: Option<Table>) -> Result<()> {
        let entry = self.entry(table)?;
        if !self.victims(entry).any(|it| self.space.table(self.space.table_of(it)).is_busy()) {
            self.before_abolishing(entry, None, false)?;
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
        how: Abolishing,
    ) -> Result<()> {
        if pattern.is_some() && table.is_none() {
            return Err(Error::WrongKind(&"table entry"));
        }
        let (entry, pattern) = (self.entry(table)?, pattern.map(Into::into));
        let goes_around = matches!(how.running, Running::Defer | Running::Skip);
        if goes_around && (entry.is_some() || !self.scheduler.is_idle()) {
            self.entries(table)?.try_for_each(|entry| self.abolish_around(entry, pattern, how))
        } else {
            self.abolish_now(entry, pattern, how)
        }
    }

    pub(super) fn abolish_now(
        &mut self,
        entry: Option<EntryIndex>,
        pattern: Option<Input>,
        Abolishing { exact, running, with_dependants }: Abolishing,
    ) -> Result<()> {
        let dependants = match entry {
            Some(entry) if with_dependants => self.dependants(entry, pattern, exact)?,
            _ => Stack::new(),
        };
        let while_evaluating = running == Running::RunOn;
        self.before_abolishing(entry, pattern, exact)?;
        abolish_subgoals(&mut self.space, entry, Abolition { pattern, exact, while_evaluating })?;
        pooled::abolish(&mut self.space, entry, pattern, exact);
        self.collector.note_abolished();
        self.abolish_listed(&dependants)
    }

    fn entry(&self, table: Option<Table>) -> Result<Option<EntryIndex>> {
        table.map(|table| self.space.entry(table.0)).transpose()
    }

    /// Of one entry or of all, those whose readers must hear that they are abolished.
    fn victims(&self, entry: Option<EntryIndex>) -> impl Iterator<Item = EntryIndex> + use<> {
        let all = if self.dependencies.is_unused() { 0 } else { self.space.entries().len() };
        entry.map_or(0..all, |it| it.index()..it.index() + 1).map(EntryIndex::new)
    }

    /// What has read an abolished subgoal is evaluated again, since its clauses may have changed.
    pub(super) fn before_abolishing(
        &mut self,
        entry: Option<EntryIndex>,
        pattern: Option<Input>,
        exact: bool,
    ) -> Result<()> {
        self.dependencies.settle(&mut self.space);
        self.mark_changed(self.victims(entry), pattern, exact)?;
        self.dependencies.abolish_monotonic(&mut self.space, entry, pattern);
        Ok(())
    }

    fn sweep_if_due(&mut self) {
        if self.dependencies.is_sweep_due() {
            self.dependencies.sweep(&mut self.space);
        }
    }

    /// Sets a soft bound on the `bytes` of [`Engine::statistics`]. Past it a collection is due, and
    /// drops the complete subgoals that are least used. A later call computes them again.
    pub fn set_memory_budget(&mut self, bytes: Option<usize>) -> Result<()> {
        self.space.set_budget(bytes)?;
        self.set_memory_limit(self.limit);
        Ok(())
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
        let mut named = Stack::<Held>::new();
        let compared = self.dependencies.held(&self.space).map(|at| (at.table, Some(at.frame)));
        self.scheduler.named().chain(compared).try_for_each(|it| named.push(it))?;
        let evicted = self.space.evict(held, &named)?;
        if evicted {
            self.dependencies.after_eviction(&mut self.space);
        }
        self.sweep_if_due();
        collect(&mut self.space, held, named.iter().copied())?;
        self.collector.note_collected(&mut self.space, held.len() + named.len());
        if evicted {
            self.space.note_evicted(held.len() + self.dependencies.swept());
        }
        Ok(())
    }
}
