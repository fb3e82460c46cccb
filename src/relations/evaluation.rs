//! Running rules for the engine. What is left to do lies on a stack of steps, so nothing recurses.

use super::values::{ByInteger, keep};
use super::*;
use crate::api::{Attempt, Buffer, Calling, Cursor, Forwarded, Frame, Generator, Insertion};
use crate::api::{Read, Reader, Role, Symbol, Task, Update, Value};
use std::mem::take;

type Each<'a> = dyn Fn(&[Word], &mut Evaluation<'a>, &[Definition<'a>]) + 'a;
type Collect<'a> = dyn FnOnce(Vec<Word>, &mut Evaluation<'a>, &[Definition<'a>]) + 'a;

/// The rest of a rule, after a call.
pub(super) enum Then<'a> {
    Include,
    /// It gets some answers at a time.
    Each(Box<Each<'a>>),
    Collect(Box<Collect<'a>>),
}

impl Then<'_> {
    fn collects(&self) -> bool {
        matches!(self, Self::Collect(_))
    }
}

/// Whose rule is running.
#[derive(Clone, Copy)]
enum Owner {
    Query,
    Subgoal {
        generator: Generator,
        frame: Frame,
        relation: u32,
        width: u32,
    },
    /// A step of the loop that keeps monotonic tables up.
    Update,
}

impl Owner {
    fn generator(self) -> Option<Generator> {
        match self {
            Self::Query => None,
            Self::Subgoal { generator, .. } => Some(generator),
            Self::Update => Some(Generator::update()),
        }
    }
}

struct Continuation<'a> {
    owner: Owner,
    then: Then<'a>,
}

enum Step<'a> {
    Call { relation: usize, goal: Goal, rest: Continuation<'a> },
    Read { cursor: Cursor, rest: Continuation<'a> },
    Loop(Generator),
    Updates,
}

enum Fault {
    NotStratified,
    Tables(api::Error),
}

impl From<api::Error> for Fault {
    fn from(error: api::Error) -> Self {
        Self::Tables(error)
    }
}

type Outcome<T = ()> = Result<T, Fault>;

/// The continuations that the engine has a word for.
#[derive(Default)]
struct Suspended<'a> {
    places: Vec<Option<Continuation<'a>>>,
    free: Vec<u64>,
}

impl<'a> Suspended<'a> {
    /// Keeps a continuation if `offer` says that its word was taken.
    fn add(
        &mut self,
        rest: Continuation<'a>,
        offer: impl FnOnce(u64) -> api::Result<bool>,
    ) -> Outcome {
        if offer(self.free.last().copied().unwrap_or(self.places.len() as u64))? {
            match self.free.pop() {
                Some(word) => self.places[word as usize] = Some(rest),
                None => self.places.push(Some(rest)),
            }
        }
        Ok(())
    }

    fn remove(&mut self, word: u64) {
        self.places[word as usize] = None;
        self.free.push(word);
    }
}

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
}

impl Goal {
    /// The reverse of `arguments`.
    fn of(arguments: &[Symbol]) -> Self {
        match arguments[arguments.len() - 2] {
            key if matches!(key.value(), Value::Variable(_)) => Self::Group(keep(&arguments[0])),
            key => Self::Key(keep(&key)),
        }
    }

    /// The arguments of its call, and how many of them are used.
    #[inline]
    fn arguments(self, definition: &Definition, values: &mut Values) -> ([Word; 3], usize) {
        let [first, second] = [0, 1].map(|number| Value::Variable(number).into());
        match (self, &definition.group) {
            (Self::Key(key), None) => ([key, first, first], 2),
            (Self::Key(key), Some(group)) => ([group(key, values), key, first], 3),
            (Self::Group(group), _) => ([group, first, second], 3),
        }
    }
}

impl<'a> Evaluation<'a> {
    pub(super) fn new(upkeep: Upkeep) -> Self {
        Self {
            engine: Engine::with_hooks(ByInteger).expect("memory for an empty engine"),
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

    pub(super) fn change(&mut self, table: Table, fact: (impl Data, impl Data), change: Change) {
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

    fn call(
        &mut self,
        definitions: &[Definition<'a>],
        relation: usize,
        goal: Goal,
        rest: Continuation<'a>,
    ) -> Outcome {
        let definition @ Definition { table, facts, .. } = &definitions[relation];
        let (arguments, arity) = goal.arguments(definition, &mut self.values);
        let arguments = &arguments[..arity];
        let engine = &mut self.engine;
        if !engine.is_running(rest.owner.generator())? {
            return Ok(());
        }
        if matches!(rest.owner, Owner::Update)
            && !rest.then.collects()
            && engine.is_monotonic(*table)?
        {
            return self.suspended.add(rest, |word| engine.wait_for(*table, arguments, word));
        }
        let reader = rest.owner.generator().map_or(Reader::Query, Reader::Generator);
        if facts.is_some() {
            if self.upkeep != Upkeep::Never {
                engine.read_facts(reader, *table, Some(arguments))?;
            }
            definitions[relation].clauses[0](goal, self, definitions);
            let words = self.answers.drain(..).collect();
            return self.finish(definitions, rest, words);
        }
        let (next, first) = match engine.call_from(reader, *table, arguments, Calling::default())? {
            // By the time that it is resumed it has more to read at once.
            Attempt::Called(call) if call.role == Role::Consumer && !rest.then.collects() => {
                return self.suspend(call.cursor, rest);
            }
            Attempt::Called(call) => {
                (Step::Read { cursor: call.cursor, rest }, call.generator.map(Step::Loop))
            }
            Attempt::Refresh(call) => {
                (Step::Call { relation, goal, rest }, call.generator.map(Step::Loop))
            }
            Attempt::Update => (Step::Call { relation, goal, rest }, Some(Step::Updates)),
        };
        self.steps.push(next);
        self.steps.extend(first);
        Ok(())
    }

    /// Gives a continuation the answers that are there, and suspends it if more may come.
    fn read(
        &mut self,
        definitions: &[Definition<'a>],
        mut cursor: Cursor,
        rest: Continuation<'a>,
    ) -> Outcome {
        if rest.then.collects() {
            self.words.clear();
            while self.fetch(&mut cursor)?.ok_or(Fault::NotStratified)? {}
            let words = take(&mut self.words);
            return self.finish(definitions, rest, words);
        }
        if self.feed(definitions, &mut cursor, &rest)? {
            self.suspend(cursor, rest)
        } else {
            Ok(())
        }
    }

    fn suspend(&mut self, cursor: Cursor, rest: Continuation<'a>) -> Outcome {
        let owner = rest.owner.generator();
        self.suspended.add(rest, |word| Ok(self.engine.suspend(owner, cursor, word)?.is_some()))
    }

    /// Adds some answers to `words`, and says whether it did. `None` if the reader must wait.
    #[inline]
    fn fetch(&mut self, cursor: &mut Cursor) -> Outcome<Option<bool>> {
        Ok(match self.engine.read(cursor, u32::MAX, &mut self.buffer)? {
            Read::Answers { symbols, .. } => {
                self.words.extend(symbols.iter().map(keep));
                Some(true)
            }
            Read::Conditional(_) => unreachable!("no call is negated"),
            Read::Wait => None,
            Read::Done => Some(false),
        })
    }

    /// Runs a continuation with each unread answer, and says whether it must wait for more.
    fn feed(
        &mut self,
        definitions: &[Definition<'a>],
        cursor: &mut Cursor,
        rest: &Continuation<'a>,
    ) -> Outcome<bool> {
        if let (Then::Include, Owner::Subgoal { frame, relation, .. }) = (&rest.then, rest.owner)
            && definitions[relation as usize].join.is_none()
        {
            let pattern = [Value::Variable(0).into(); 2];
            loop {
                match self.engine.forward(cursor, frame, &pattern)? {
                    Forwarded::Paused => {}
                    end => return Ok(end == Forwarded::Wait),
                }
            }
        }
        loop {
            self.words.clear();
            match self.fetch(cursor)? {
                Some(true) => self.resume(definitions, rest)?,
                end => return Ok(end.is_none()),
            }
        }
    }

    /// Runs a continuation with the answers in `words`.
    #[inline]
    fn resume(&mut self, definitions: &[Definition<'a>], rest: &Continuation<'a>) -> Outcome {
        let words = take(&mut self.words);
        self.owner = rest.owner;
        match &rest.then {
            Then::Each(then) => then(&words, self, definitions),
            _ => self.answers.extend(&words),
        }
        self.words = words;
        self.insert_answers(definitions)
    }

    /// Runs a continuation with all its answers.
    fn finish(
        &mut self,
        definitions: &[Definition<'a>],
        rest: Continuation<'a>,
        words: Vec<Word>,
    ) -> Outcome {
        let Then::Collect(then) = rest.then else {
            self.words = words;
            return self.resume(definitions, &rest);
        };
        self.owner = rest.owner;
        then(words, self, definitions);
        self.insert_answers(definitions)
    }

    fn run_clauses(
        &mut self,
        definitions: &[Definition<'a>],
        relation: u64,
        goal: Goal,
    ) -> Outcome {
        definitions[relation as usize]
            .clauses
            .iter()
            .for_each(|clause| clause(goal, self, definitions));
        self.insert_answers(definitions)
    }

    /// Stores what the rule that has just run found.
    #[inline]
    fn insert_answers(&mut self, definitions: &[Definition<'a>]) -> Outcome {
        let Self { engine, answers, values, buffer, .. } = self;
        match self.owner {
            _ if answers.is_empty() => {}
            Owner::Subgoal { frame, relation, width, .. } => match &definitions[relation as usize]
                .join
            {
                None => _ = engine.insert_many(frame, answers, answers.len() / width as usize)?,
                Some(join) => {
                    for answer in answers.chunks(1) {
                        if engine.insert(frame, answer)? == Insertion::Join
                            && let Some([present]) = engine.present_answer(frame, answer, buffer)?
                        {
                            let joined = join(keep(present), answer[0], values);
                            engine.insert_joined(frame, &[joined])?;
                        }
                    }
                }
            },
            _ => answers.chunks(1).try_for_each(|answer| engine.derive(answer).map(drop))?,
        }
        answers.clear();
        Ok(())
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
                let goal = Goal::of(goal);
                self.owner = Owner::Update;
                self.run_clauses(definitions, self.engine.word(table)?, goal)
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
