//! Running rules for the engine. What is left to do lies on a stack of steps, so nothing recurses.

mod calls;

use super::hooks::Host;
use super::steps::*;
use super::values::keep;
use super::*;
use crate::api::{Buffer, Generator, Task, Update};
use std::mem::take;

pub(super) struct Evaluation<'a> {
    pub(super) engine: Engine,
    pub(super) upkeep: Upkeep,
    pub(super) values: Values,
    /// What the running rule has found, until it returns.
    pub(super) answers: Vec<Word>,
    owner: Owner,
    steps: Vec<Step<'a>>,
    suspended: Suspended<'a>,
    buffer: Buffer,
    words: Vec<Word>,
    /// Whether there may be tables, and whether the next question must first abolish them.
    asked: bool,
    outdated: bool,
    /// Under a budget: how many numbered values that no table has are put up with.
    pub(super) spare_values: Option<usize>,
}

impl<'a> Evaluation<'a> {
    pub(super) fn new(upkeep: Upkeep, names: Names) -> Self {
        Self {
            engine: Engine::with_hooks(Host(names)).expect("memory for an empty engine"),
            upkeep,
            values: Values::default(),
            answers: vec![],
            owner: Owner::Query,
            steps: vec![],
            suspended: Suspended::default(),
            buffer: Buffer::default(),
            words: vec![],
            asked: false,
            outdated: false,
            spare_values: None,
        }
    }

    /// Notes a call of the running rule.
    #[inline]
    pub(super) fn ask(&mut self, relation: usize, goal: Goal, then: Then<'a>) {
        self.steps.push(Step::Call {
            relation,
            goal,
            rest: Continuation { owner: self.owner, then },
        });
    }

    /// Makes the next question start from nothing.
    pub(super) fn forget(&mut self) {
        self.outdated = self.asked;
    }

    /// Between questions. Tables do not say which values they have, but each subgoal and answer has
    /// at most two. Once most values are sure to be unused, all go, and the tables with them.
    pub(super) fn drop_unused_values(&mut self) {
        let Some(spare) = self.spare_values.filter(|&it| self.values.count > it) else { return };
        let in_use = self.engine.statistics(None).map_or(0, |it| 2 * (it.subgoals + it.answers));
        if self.values.count > spare + 2 * in_use as usize {
            self.forget();
            self.values = Values::default();
        }
    }

    pub(super) fn change(&mut self, table: Table, fact: (impl Data, impl Data), change: Change) {
        self.drop_unused_values();
        if self.upkeep == Upkeep::Never || !self.asked || self.outdated {
            return self.forget();
        }
        let fact = [self.values.word(fact.0), self.values.word(fact.1)];
        if self.recover().is_err() || self.engine.change(Some(table), Some(&fact), change).is_err()
        {
            self.forget();
        }
    }

    pub(super) fn query(
        &mut self,
        definitions: &[Definition<'a>],
        relation: usize,
        key: Word,
    ) -> Result<Vec<Word>, Error> {
        self.evaluate(definitions, relation, key).map_err(|fault| match fault {
            Fault::NotStratified => Error::NotStratified,
            Fault::Tables(error) => {
                let mut message = String::new();
                _ = self.engine.explain(error, &mut message);
                Error::Tables(error, message)
            }
        })
    }

    fn evaluate(
        &mut self,
        definitions: &[Definition<'a>],
        relation: usize,
        key: Word,
    ) -> Outcome<Vec<Word>> {
        self.recover()?;
        if self.outdated {
            self.engine.abolish(None)?;
            self.outdated = false;
        }
        (self.asked, self.owner) = (true, Owner::Query);
        let found = |words, evaluation: &mut Self, _: &[Definition]| evaluation.words = words;
        self.ask(relation, Goal::Key(key), Then::Collect(Box::new(found)));
        // A loop stays on the stack until it ends, so that `recover` finds it.
        while let Some(step) = self.steps.pop() {
            match step {
                Step::Call { relation, goal, rest } => {
                    self.call(definitions, relation, goal, rest)?
                }
                Step::Read { cursor, rest } => self.read(definitions, cursor, rest)?,
                Step::Loop(generator) => {
                    self.steps.push(step);
                    self.do_task(definitions, generator)?;
                }
                Step::Updates => {
                    self.steps.push(step);
                    self.do_update(definitions)?;
                }
            }
        }
        self.collect_if_due()?;
        Ok(take(&mut self.words))
    }

    /// Ends what an error or a panic has left running.
    fn recover(&mut self) -> Outcome {
        self.answers.clear();
        if self.steps.is_empty() {
            return Ok(());
        }
        self.engine.cut(None)?;
        if self.steps.iter().any(|step| matches!(step, Step::Updates)) {
            self.engine.cut(Some(Generator::update()))?;
        }
        while let Task::Drop { word, .. } = self.engine.next_task(None)? {
            self.suspended.remove(word);
        }
        self.steps.clear();
        Ok(())
    }

    fn collect_if_due(&mut self) -> Outcome {
        if !self.engine.is_collection_due() {
            return Ok(());
        }
        let mut held = vec![];
        for step in &self.steps {
            if let Step::Call { rest, .. } | Step::Read { rest, .. } = step
                && let Owner::Subgoal { frame, .. } = rest.owner
            {
                held.push(frame.into());
            }
            held.push(if let Step::Read { cursor, .. } = *step { cursor.into() } else { 0 });
        }
        Ok(self.engine.collect(&held)?)
    }

    /// Runs something on a suspended continuation, which is out of its place meanwhile.
    #[inline]
    fn with_suspended(
        &mut self,
        word: u64,
        run: impl FnOnce(&mut Self, &Continuation<'a>) -> Outcome,
    ) -> Outcome {
        let rest = self.suspended.places[word as usize].take().expect("it was not dropped");
        let outcome = run(self, &rest);
        self.suspended.places[word as usize] = Some(rest);
        outcome
    }

    fn do_task(&mut self, definitions: &[Definition<'a>], generator: Generator) -> Outcome {
        match self.engine.next_task(Some(generator))? {
            Task::RunClauses { frame, variables: width, generator, word } => {
                let goal = Goal::of(self.engine.subgoal(frame, &mut self.buffer)?);
                self.owner = Owner::Subgoal { generator, frame, relation: word as u32, width };
                self.run_clauses(definitions, word, goal)
            }
            Task::Resume { consumer, word, .. } => self.with_suspended(word, |this, rest| {
                this.feed(definitions, &mut consumer.into(), rest).map(drop)
            }),
            Task::Drop { word, .. } => {
                self.suspended.remove(word);
                Ok(())
            }
            Task::Completed | Task::Return => {
                self.steps.pop();
                self.collect_if_due()
            }
        }
    }

    fn do_update(&mut self, definitions: &[Definition<'a>]) -> Outcome {
        match self.engine.next_update(&mut self.buffer)? {
            Update::RunClauses { table, goal } => {
                let (goal, relation) = (Goal::of(goal), self.engine.word(table)?);
                self.owner = Owner::Update { relation: relation as u32 };
                self.run_clauses(definitions, relation, goal)
            }
            Update::Resume { word, answer, .. } => {
                self.words.clear();
                self.words.push(keep(&answer[0]));
                self.with_suspended(word, |this, rest| this.resume(definitions, rest))
            }
            Update::Drop { word } => {
                self.suspended.remove(word);
                Ok(())
            }
            Update::Completed => {
                self.steps.pop();
                Ok(())
            }
        }
    }
}
