//! The host's loop for monotonic tables: one step at a time, so that all that a step derives or
//! awaits is known to rest on it.

use super::network::word_of;
use super::supports::{Content, Premises};
use super::*;
use crate::answers::Insertion;
use crate::error::Error;
use crate::term::{Output, STST_DELAY, Style, emit};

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
            if let Some(Step::Run(goal)) = step.take() {
                network.goals.all[goal].run = Run::Done;
            }
            if let Some(word) = network.take_dropped() {
                return Ok((0, Update::Drop { word }));
            }
            self.monotonic.step = self.next_step().inspect_err(|_| self.cut_update())?;
        }
        let Monotonic { network, step, updating, undelivered, .. } = &mut self.monotonic;
        let Some(step) = *step else {
            if let Some(word) = network.take_dropped() {
                return Ok((0, Update::Drop { word }));
            }
            (*updating, network.round) = (false, network.round.wrapping_add(1));
            return Ok((0, Update::Completed));
        };
        let owner = &network.goals.all[network.owner(step)];
        let (entry, first) = (owner.entry, owner.round == network.round);
        let (tuple, update) = match step {
            Step::Run(goal) => (network.goals.call(goal), Update::Run { entry }),
            Step::Resume { consumer, answer } => match network.supports[consumer].content {
                Content::Consumer { word, .. } => {
                    (network.row(answer), Update::Resume { entry, first, word: word_of(word) })
                }
                Content::Answer { .. } | Content::Run => unreachable!("only a consumer is resumed"),
            },
        };
        let written =
            Symbols::of(tuple).and_then(|it| emit(&mut network.terms, &it, Style::Usual, tokens));
        *undelivered = written.is_err();
        written.map(|length| (length, update))
    }

    fn next_step(&mut self) -> Result<Option<Step>> {
        self.monotonic.network.collect_terms()?;
        loop {
            while let Some(node) = self.marks.clauses {
                self.marks.clauses = self.graph[node].link;
                let (network, goal) =
                    (&mut self.monotonic.network, Idx::new(self.graph[node].subject as usize));
                self.graph.remove(node);
                network.goals.all[goal].clauses = None;
                self.entries[network.goals.all[goal].entry.index()].fallbacks += 1;
                network.reset(goal)?;
            }
            let step = self.monotonic.network.next_step()?;
            while let Some(goal) = self.monotonic.network.changed.pop() {
                self.monotonic.network.goals.all[goal]
                    .source
                    .into_iter()
                    .for_each(|it| self.touch(it));
            }
            if step.is_some() || self.marks.clauses.is_none() {
                return Ok(step);
            }
        }
    }

    /// Ends the host's loop early. What was half done cannot be told from the rest, so all goes.
    pub(crate) fn cut_update(&mut self) {
        if std::mem::take(&mut self.monotonic.updating) {
            self.clear_monotonic();
        }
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
        let goal = self.step()?.map(|step| self.monotonic.network.owner(step));
        goal.map(|goal| self.node_for(goal, Kind::Clauses).map(Reader)).transpose()
    }

    /// Writes the goal whose clause the step runs.
    pub(crate) fn step_goal(&mut self, tokens: Output) -> Result<usize> {
        let step = self.step()?.ok_or(Error::Ended(&"update"))?;
        let network = &mut self.monotonic.network;
        let call = Symbols::of(network.goals.call(network.owner(step)))?;
        emit(&mut network.terms, &call, Style::Usual, tokens)
    }

    pub(crate) fn derive(&mut self, space: &mut Space, answer: Input) -> Result<Insertion> {
        // What rests on a delay needs a completion, which the network never has.
        if self.step()?.is_some() && answer.tokens.last().is_some_and(|it| it.kind == STST_DELAY) {
            self.give_up_step();
        }
        let Some(step) = self.step()? else { return Ok(Insertion::Pruned) };
        let (network, mut row) = (&mut self.monotonic.network, Symbols::new());
        let goal = network.owner(step);
        let variables = network.goals.all[goal].variables as usize;
        space.spelled(answer, |answer| encode(&mut network.terms, answer, variables, &mut row))?;
        let premises = match step {
            Step::Run(_) => None,
            Step::Resume { consumer, answer } => Some(Premises { consumer, answer: Some(answer) }),
        };
        network.add_answer(goal, &row, premises).map(Insertion::of)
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
        let (arity, dynamic) = (space.declaration(entry).arity, space.declaration(entry).dynamic);
        let variables =
            space.spelled(call, |call| encode(&mut network.terms, call, arity, &mut tuple))?;
        let goal = network.goal((entry, dynamic), (&tuple, variables))?;
        network.add_consumer(goal, step, word).map(|()| true)
    }
}
