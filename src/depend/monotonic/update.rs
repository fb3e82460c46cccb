//! The host's loop for monotonic tables: one step at a time, so that all that a step derives or
//! awaits is known to rest on it.

use super::*;
use crate::answers::{Insertion, Modes};
use crate::error::Error;
use crate::term::{Output, STST_DELAY, Style, emit};

/// A goal that keeps losing answers in one update has answers that rest on those that they supersede.
/// From the first of these counts on it accumulates, and past the second its table is incremental.
const SOME_LOSSES: u8 = 2;
const MOST_LOSSES: u8 = 8;

#[derive(Clone, Copy)]
pub(crate) enum Update {
    Run {
        entry: EntryIndex,
    },
    /// `first` says that its goal's answers are being found from nothing.
    Resume {
        entry: EntryIndex,
        first: bool,
        word: u64,
    },
    Drop {
        word: u64,
    },
    Completed,
}

impl Dependencies {
    /// Ends the host's step, and gives the next with the length of its goal or answer.
    pub(crate) fn next_update(&mut self, tokens: Output) -> Result<(usize, Update)> {
        if !std::mem::replace(&mut self.monotonic.updating, true) {
            self.monotonic.outer = Some(self.open.end());
        }
        if !std::mem::take(&mut self.monotonic.undelivered) {
            let Monotonic { network, step, .. } = &mut self.monotonic;
            if let Some(Step { owner, resumes: None }) = step.take() {
                network.goals.all[owner].run = Run::Done;
            }
            if let Some(word) = network.take_dropped() {
                return Ok((0, Update::Drop { word }));
            }
            self.monotonic.step = self.next_step().inspect_err(|_| {
                self.monotonic.updating = false;
                self.clear_monotonic();
            })?;
        }
        let Monotonic { network, step, updating, undelivered, .. } = &mut self.monotonic;
        let Some(step) = *step else {
            if let Some(word) = network.take_dropped() {
                return Ok((0, Update::Drop { word }));
            }
            (*updating, network.round) = (false, network.round.wrapping_add(1));
            self.monotonic.caller = None;
            return Ok((0, Update::Completed));
        };
        let owner = &network.goals.all[step.owner];
        let (entry, first) = (owner.entry, owner.round == network.round);
        let (tuple, update) = match step.resumes {
            None => (network.goals.call(step.owner), Update::Run { entry }),
            Some(it) => (network.row(it.answer), Update::Resume { entry, first, word: it.word }),
        };
        let written =
            Symbols::of(tuple).and_then(|it| emit(&mut network.terms, &it, Style::Usual, tokens));
        *undelivered = written.is_err();
        written.map(|length| (length, update))
    }

    fn next_step(&mut self) -> Result<Option<Step>> {
        self.monotonic.network.collect_terms()?;
        loop {
            self.reset_stale_goals()?;
            self.reset_bereft_goals()?;
            if let Some(step) = self.monotonic.network.next_step()? {
                return Ok(Some(step));
            }
            if !self.has_updates() {
                return self.sweep_goals().map(|()| None);
            }
        }
    }

    /// Marks the copies of answers that changed, and resets the goals whose clauses read what did.
    #[inline]
    pub(super) fn reset_stale_goals(&mut self) -> Result<()> {
        while let Some(goal) = self.monotonic.network.changed.pop() {
            let source = self.monotonic.network.goals.all[goal].source;
            source.into_iter().for_each(|source| self.touch(source));
        }
        while let Some(node) = self.marks.clauses {
            self.marks.clauses = self.graph[node].link;
            let goal = Idx::new(self.graph[node].subject as usize);
            self.graph.remove(node);
            self.monotonic.network.goals.all[goal].clauses = None;
            self.fall_back(goal)?;
        }
        Ok(())
    }

    fn reset_bereft_goals(&mut self) -> Result<()> {
        while let Some(index) = self.monotonic.network.bereft.pop() {
            let network = &mut self.monotonic.network;
            let goal = &mut network.goals.all[index];
            goal.losses = if goal.round == network.round { goal.losses + 1 } else { 0 };
            goal.accumulates |= goal.losses >= SOME_LOSSES;
            match goal.losses {
                0 => self.fall_back(index)?,
                1..=MOST_LOSSES => network.reset(index)?,
                _ => self.demote(index),
            }
        }
        Ok(())
    }

    fn fall_back(&mut self, goal: GoalIndex) -> Result<()> {
        let network = &mut self.monotonic.network;
        self.entries[network.goals.all[goal].entry.index()].fallbacks += 1;
        network.reset(goal)
    }

    /// The step that the host is running. `None` if that was given up.
    fn step(&self) -> Result<Option<Step>> {
        match self.is_updating() && !self.monotonic.undelivered {
            true => Ok(self.monotonic.step),
            false => Err(Error::State(&"no update of a monotonic table is running")),
        }
    }

    pub(crate) fn is_step_running(&self) -> bool {
        self.monotonic.step.is_some()
    }

    /// The reader for what the running step calls without awaiting it.
    pub(crate) fn step_reader(&mut self) -> Result<Option<Reader>> {
        self.step()?.map(|step| self.node_for(step.owner, Kind::Clauses).map(Reader)).transpose()
    }

    /// The goal whose clause the step runs.
    fn step_owner(&self) -> Result<GoalIndex> {
        Ok(self.step()?.ok_or(Error::Ended(&"update"))?.owner)
    }

    pub(crate) fn step_goal(&mut self, tokens: Output) -> Result<usize> {
        let call = Symbols::of(self.monotonic.network.goals.call(self.step_owner()?))?;
        emit(&mut self.monotonic.network.terms, &call, Style::Usual, tokens)
    }

    fn modes<'a>(&self, space: &'a Space, goal: GoalIndex) -> Option<&'a Modes> {
        let goal = &self.monotonic.network.goals.all[goal];
        goal.moded.then(|| space.declaration(goal.entry).modes.as_deref()).flatten()
    }

    /// As `Modes::joins`, for the step's goal. A step that was given up has none.
    pub(crate) fn step_joins(&self, space: &Space) -> Result<Stack<Option<usize>>> {
        let Some(Step { owner, .. }) = self.step()? else { return Ok(Stack::new()) };
        let Network { terms, goals, .. } = &self.monotonic.network;
        let call = term::Goal { call: goals.call(owner), variables: goals.all[owner].variables };
        Modes::joins(self.modes(space, owner), terms, call)
    }

    #[inline]
    fn encode_answer(
        &mut self,
        space: &mut Space,
        step: Step,
        answer: Input,
        row: &mut Symbols,
    ) -> Result<()> {
        let network = &mut self.monotonic.network;
        network
            .encode(space, answer, network.goals.all[step.owner].variables as usize, row)
            .map(drop)
    }

    /// Writes the answer that another competes with, if there is one.
    pub(crate) fn present_answer(
        &mut self,
        space: &mut Space,
        answer: Input,
        tokens: Output,
    ) -> Result<Option<usize>> {
        let (Some(step), mut row) = (self.step()?, Symbols::new()) else { return Ok(None) };
        self.encode_answer(space, step, answer, &mut row)?;
        let Some(modes) = self.modes(space, step.owner) else { return Ok(None) };
        let network = &mut self.monotonic.network;
        let (_, rival) = network.rival(step.owner, &network.columns(step.owner, modes)?, &row)?;
        let rival = rival.map(|it| Symbols::of(network.row(it))).transpose()?;
        rival.map(|it| emit(&mut network.terms, &it, Style::Usual, tokens)).transpose()
    }

    pub(crate) fn derive(
        &mut self,
        space: &mut Space,
        answer: Input,
        joined: bool,
    ) -> Result<Insertion> {
        let Some(step) = self.step()? else { return Ok(Insertion::Pruned) };
        // What rests on a delay needs a completion, which the network never has.
        if answer.tokens().last().is_none_or(|it| it.kind != STST_DELAY) {
            let mut row = Symbols::new();
            self.encode_answer(space, step, answer, &mut row)?;
            let (modes, network) = (self.modes(space, step.owner), &mut self.monotonic.network);
            let Some(modes) = modes else {
                return network.add_answer(step.owner, &row, step.premises()).map(Insertion::of);
            };
            let columns = network.columns(step.owner, modes)?;
            if !columns.has_open_value(&row) {
                return network.compete(step, &columns, &row, joined);
            }
        }
        self.give_up_step();
        Ok(Insertion::Pruned)
    }

    /// Says whether the word was taken.
    pub(crate) fn wait_for(
        &mut self,
        space: &mut Space,
        entry: EntryIndex,
        call: Input,
        word: u64,
    ) -> Result<bool> {
        let Some(step) = self.step()? else { return Ok(false) };
        if !self.is_monotonic(space, entry) {
            return Err(Error::State(&"the table cannot be awaited: call it"));
        }
        self.entries.pad(entry.index() + 1, Default::default())?;
        let (network, mut tuple) = (&mut self.monotonic.network, Symbols::new());
        let variables = network.encode(space, call, space.declaration(entry).arity, &mut tuple)?;
        let goal =
            network.goal(space.declaration(entry), term::Goal { call: &tuple, variables })?;
        network.add_consumer(goal, step, word).map(|()| true)
    }
}
