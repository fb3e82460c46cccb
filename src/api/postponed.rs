//! Abolishing a part of a table: around the subgoals that are running, which may go when the
//! evaluation ends, and with the subgoals whose undefined answers rest on those that go.

use super::*;
use crate::arena::{Stack, hash};
use crate::space::pooled;
use crate::subgoal::{FrameRef, State};
use crate::term::Input;
use crate::trie::FrameIndex;

/// What is to be abolished when no generator is left.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Postponed {
    entry: EntryIndex,
    /// The handle of one subgoal, or `None` for all.
    frame: Option<u64>,
    with_dependants: bool,
}

impl Engine {
    /// The listed frames that go with a pattern, or all.
    fn chosen(
        &mut self,
        entry: EntryIndex,
        pattern: Option<Input>,
        exact: bool,
    ) -> Result<Stack<FrameIndex>> {
        if let Some(pattern) = pattern {
            return self.space.matching(entry, pattern, exact);
        }
        let (table, mut all) = (self.space.table(self.space.table_of(entry)), Stack::new());
        table.calls().listed(0).try_for_each(|frame| all.push(frame)).map(|()| all)
    }

    /// What rests on the subgoals that go with a pattern.
    pub(super) fn dependants(
        &mut self,
        entry: EntryIndex,
        pattern: Option<Input>,
        exact: bool,
    ) -> Result<Stack<FrameRef>> {
        if !self.space.has_negated() {
            return Ok(Stack::new());
        }
        let (table, frames) = (self.space.table_of(entry), self.chosen(entry, pattern, exact)?);
        self.space.dependants_of(frames.iter().map(|&frame| FrameRef { table, frame }))
    }

    /// Abolishes those of some subgoals that are still listed. A compiled table goes whole.
    pub(super) fn abolish_listed(&mut self, frames: &[FrameRef]) -> Result<()> {
        for &at in frames {
            let entry = self.space.table(at.table).declaration().entry;
            if self.space.table_of(entry) == at.table && self.space.table(at.table).is_compiled() {
                let how = Abolishing { running: Running::RunOn, ..Abolishing::default() };
                self.abolish_now(Some(entry), None, how)?;
            } else if self.space.is_listed(at) {
                self.abolish_frames(entry, &[at.frame])?;
                pooled::abolish(&mut self.space, Some(entry), None, false);
            }
        }
        Ok(())
    }

    fn abolish_frames(&mut self, entry: EntryIndex, frames: &[FrameIndex]) -> Result<()> {
        self.dependencies.settle(&mut self.space);
        if self.space.declaration(entry).upkeep != Upkeep::Never {
            self.dependencies.change(&self.space, entry, Some(frames));
        }
        self.dependencies.abolish_monotonic(&mut self.space, Some(entry), None);
        self.collector.note_abolished();
        self.space.abolish_frames(self.space.table_of(entry), frames)
    }

    /// As [`Engine::abolish_subgoals`] for one table, under [`Running::Defer`] or [`Running::Skip`].
    pub(super) fn abolish_around(
        &mut self,
        entry: EntryIndex,
        pattern: Option<Input>,
        how: Abolishing,
    ) -> Result<()> {
        let (table, with_dependants) = (self.space.table_of(entry), how.with_dependants);
        let (mut running, mut idle) = (Stack::<FrameRef>::new(), Stack::<FrameIndex>::new());
        if self.space.table(table).frames().evaluating() > 0 {
            for &frame in self.chosen(entry, pattern, how.exact)?.iter() {
                match self.space.state(FrameRef { table, frame }) {
                    State::Evaluating | State::Consuming => running.push(FrameRef { table, frame }),
                    _ => idle.push(frame),
                }?;
            }
        }
        if running.is_empty() {
            let how = Abolishing { running: Running::RunOn, ..how };
            return self.abolish_now(Some(entry), pattern, how);
        }
        if how.running == Running::Defer {
            let later = |frame| Postponed { entry, frame, with_dependants };
            // A file's subgoals have no frames to choose among.
            if pattern.is_none() || self.space.is_attached(table) {
                self.postpone(later(None))?;
            } else {
                for &at in running.iter() {
                    self.postpone(later(Some(self.space.frame_handle(at))))?;
                }
            }
        }
        let chosen = idle.iter().map(|&frame| FrameRef { table, frame });
        let dependants = self.space.dependants_of(chosen.filter(|_| with_dependants))?;
        self.abolish_frames(entry, &idle)?;
        pooled::abolish(&mut self.space, Some(entry), pattern, how.exact);
        self.abolish_listed(&dependants)
    }

    fn postpone(&mut self, postponed: Postponed) -> Result<()> {
        let hash = |it: Postponed| hash(it.frame.unwrap_or(it.entry.index() as u64));
        match self.postponed.find(hash(postponed), |it| it == postponed) {
            Some(_) => Ok(()),
            None => self.postponed.insert(hash(postponed), postponed, hash),
        }
    }

    /// After a loop has ended. Without memory, what is left waits for the next.
    #[inline(always)]
    pub(super) fn abolish_if_due(&mut self) {
        if self.postponed.len() > 0 && self.scheduler.is_idle() {
            self.abolish_postponed();
        }
    }

    #[cold]
    fn abolish_postponed(&mut self) {
        let mut all = std::mem::replace(&mut self.postponed, Set::new(self.space.work_heap()));
        all.retain(|postponed| self.carry_out(postponed).is_err());
        if all.len() > 0 {
            self.postponed = all;
        }
    }

    fn carry_out(&mut self, Postponed { entry, frame, with_dependants }: Postponed) -> Result<()> {
        let Some(frame) = frame else {
            let how = Abolishing { exact: false, running: Running::RunOn, with_dependants };
            return self.abolish_now(Some(entry), None, how);
        };
        let Ok(at) = self.space.frame_ref(frame) else { return Ok(()) };
        let mut frames = self.space.dependants_of(with_dependants.then_some(at).into_iter())?;
        frames.push(at)?;
        self.abolish_listed(&frames)
    }
}
