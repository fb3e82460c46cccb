//! A host of the safe interface for worked examples of any size: terms are integers, and clauses are
//! closures that say what to do next.

use crate::api::*;
use std::collections::HashMap;
use std::rc::Rc;

/// A call's arguments. `FREE` is a variable, each time another.
pub(super) type Tuple = Vec<i64>;
pub(super) const FREE: i64 = -1;

type Then = Rc<dyn Fn(&[i64]) -> Vec<Step>>;

pub(super) enum Step {
    /// The bindings of the goal's variables.
    Answer(Tuple),
    /// Goes on with the bindings of each answer or fact.
    Call(usize, Tuple, Then),
    Assert(usize, Tuple),
    Throw,
}

pub(super) fn call(
    predicate: usize,
    arguments: &[i64],
    then: impl Fn(&[i64]) -> Vec<Step> + 'static,
) -> Step {
    Step::Call(predicate, arguments.to_vec(), Rc::new(then))
}

pub(super) fn answer(bindings: &[i64]) -> Vec<Step> {
    vec![Step::Answer(bindings.to_vec())]
}

struct Predicate {
    table: Table,
    /// `None` for a dynamic one, whose facts are kept by their first argument.
    clauses: Option<Then>,
    facts: HashMap<i64, Vec<Tuple>>,
}

/// The generator whose clause runs, and its frame unless it is an update's.
type Owner = (Generator, Option<Frame>);

pub(super) struct Datalog {
    pub(super) engine: Engine,
    predicates: Vec<Predicate>,
    kept: HashMap<u64, (Then, Owner)>,
    /// The cursors that are being read.
    pub(super) held: Vec<u64>,
    /// How often each predicate's clauses ran, and with how many answers continuations did.
    pub(super) runs: Vec<u64>,
    pub(super) resumptions: u64,
    words: u64,
}

fn symbols(tuple: &[i64]) -> Vec<Symbol<'static>> {
    let mut variables = 0..;
    let value = |&it| {
        if it == FREE { Value::Variable(variables.next().unwrap()) } else { Value::Integer(it) }
    };
    tuple.iter().map(value).map(Into::into).collect()
}

fn tuple(symbols: &[Symbol]) -> Tuple {
    symbols
        .iter()
        .map(|it| if let Value::Integer(value) = it.value() { value } else { FREE })
        .collect()
}

impl Datalog {
    pub(super) fn new() -> Self {
        let (engine, kept) = (Engine::new().unwrap(), HashMap::new());
        Self {
            engine,
            predicates: vec![],
            kept,
            held: vec![],
            runs: vec![],
            resumptions: 0,
            words: 0,
        }
    }

    /// Predicates are numbered from 0, in the order of their making.
    fn add(&mut self, arity: u32, mode: Mode, configuration: Configuration, clauses: Option<Then>) {
        let table = self.engine.new_table(0, arity, mode).unwrap();
        self.engine.configure(table, configuration).unwrap();
        self.engine.set_word(table, self.runs.len() as u64).unwrap();
        self.predicates.push(Predicate { table, clauses, facts: HashMap::new() });
        self.runs.push(0);
    }

    pub(super) fn dynamic(&mut self, arity: u32, upkeep: Upkeep) {
        self.add(
            arity,
            Mode::Variant,
            Configuration { upkeep, dynamic: true, ..Default::default() },
            None,
        );
    }

    pub(super) fn table(
        &mut self,
        (arity, mode): (u32, Mode),
        configuration: Configuration,
        clauses: impl Fn(&[i64]) -> Vec<Step> + 'static,
    ) {
        self.add(arity, mode, configuration, Some(Rc::new(clauses)));
    }

    pub(super) fn handle(&self, predicate: usize) -> Table {
        self.predicates[predicate].table
    }

    pub(super) fn statistics(&self) -> Statistics {
        self.engine.statistics(None).unwrap()
    }

    pub(super) fn change(&mut self, predicate: usize, fact: &[i64], change: Change) -> Result<()> {
        let Predicate { table, facts, .. } = &mut self.predicates[predicate];
        self.engine.change(Some(*table), Some(&symbols(fact)), change)?;
        let facts = facts.entry(fact[0]).or_default();
        match change {
            Change::Removed => {
                _ = facts.remove(facts.iter().position(|it| it == fact).expect("a fact"))
            }
            _ => facts.push(fact.to_vec()),
        }
        Ok(())
    }

    pub(super) fn assert(&mut self, predicate: usize, fact: &[i64]) {
        self.change(predicate, fact, Change::Added).unwrap();
    }

    pub(super) fn retract(&mut self, predicate: usize, fact: &[i64]) {
        self.change(predicate, fact, Change::Removed).unwrap();
    }

    /// The answers of a query, in order of their values.
    pub(super) fn ask(&mut self, predicate: usize, arguments: &[i64]) -> Vec<Tuple> {
        let mut cursor = self.start(Reader::Query, predicate, arguments).unwrap();
        let mut answers: Vec<_> = std::iter::from_fn(|| self.next(&mut cursor)).collect();
        answers.sort();
        answers
    }

    pub(super) fn next(&mut self, cursor: &mut Cursor) -> Option<Tuple> {
        match self.engine.read(cursor, 1, &mut Buffer::default()).unwrap() {
            Read::Answers { symbols, .. } => Some(tuple(symbols)),
            _ => None,
        }
    }

    /// Makes a call, runs its loop, and collects if that is due.
    pub(super) fn start(
        &mut self,
        reader: Reader,
        predicate: usize,
        arguments: &[i64],
    ) -> Result<Cursor> {
        loop {
            match self.engine.call_from(
                reader,
                self.handle(predicate),
                &symbols(arguments),
                Calling::default(),
            )? {
                Attempt::Update => self
                    .update()
                    .inspect_err(|_| self.engine.cut(Some(Generator::update())).unwrap())?,
                Attempt::Refresh(other) => _ = self.run_loop(other),
                Attempt::Called(call) => return self.run_loop(call).map(|()| call.cursor),
            }
        }
    }

    fn run_loop(&mut self, call: Call) -> Result<()> {
        self.held.push(call.cursor.into());
        let outcome = call.generator.map_or(Ok(()), |it| self.run_tasks(it));
        if outcome.is_err() {
            self.engine.cut(call.generator).unwrap();
        }
        if call.generator.is_some() {
            self.collect_if_due();
        }
        self.held.pop();
        outcome
    }

    fn collect_if_due(&mut self) {
        if self.engine.is_collection_due() {
            self.engine.collect(&self.held).unwrap();
        }
    }

    fn run_tasks(&mut self, looping: Generator) -> Result<()> {
        loop {
            match self.engine.next_task(Some(looping))? {
                Task::RunClauses { frame, generator, word, .. } => {
                    let goal = tuple(self.engine.subgoal(frame, &mut Buffer::default())?);
                    self.run_clauses(word as usize, &goal, (generator, Some(frame)))?;
                }
                Task::Resume { consumer, word, .. } => {
                    while let Some(answer) = self.next(&mut consumer.into()) {
                        self.resume(word, &answer)?;
                    }
                }
                Task::Drop { word, .. } => _ = self.kept.remove(&word).expect("it is kept"),
                Task::Completed | Task::Return => return Ok(()),
            }
        }
    }

    pub(super) fn update(&mut self) -> Result<()> {
        loop {
            match self.engine.next_update(&mut Buffer::default())? {
                Update::RunClauses { table, goal } => {
                    let (goal, predicate) = (tuple(goal), self.engine.word(table)?);
                    self.run_clauses(predicate as usize, &goal, (Generator::update(), None))?;
                }
                Update::Resume { word, answer, .. } => {
                    let answer = tuple(answer);
                    self.resume(word, &answer)?;
                }
                Update::Drop { word } => _ = self.kept.remove(&word).expect("it is kept"),
                Update::Completed => {
                    self.collect_if_due();
                    return Ok(());
                }
            }
        }
    }

    fn resume(&mut self, word: u64, answer: &[i64]) -> Result<()> {
        let (then, owner) = self.kept[&word].clone();
        self.resumptions += 1;
        self.run(then(answer), owner)
    }

    fn run_clauses(&mut self, predicate: usize, goal: &[i64], owner: Owner) -> Result<()> {
        self.runs[predicate] += 1;
        let steps = match &self.predicates[predicate].clauses {
            Some(clauses) => clauses(goal),
            None => self.facts(predicate, goal).into_iter().map(Step::Answer).collect(),
        };
        self.run(steps, owner)
    }

    /// The bindings that facts give a call, whose first argument is known.
    fn facts(&self, predicate: usize, goal: &[i64]) -> Vec<Tuple> {
        let facts = self.predicates[predicate].facts.get(&goal[0]).into_iter().flatten();
        let fits = |fact: &&Tuple| {
            fact.iter().zip(goal).all(|(it, &wanted)| wanted == FREE || *it == wanted)
        };
        let bindings = |fact: &Tuple| {
            fact.iter().zip(goal).filter(|it| *it.1 == FREE).map(|it| *it.0).collect()
        };
        facts.filter(fits).map(bindings).collect()
    }

    fn run(&mut self, steps: Vec<Step>, owner: Owner) -> Result<()> {
        steps.into_iter().try_for_each(|step| match (step, owner.1) {
            (Step::Answer(bindings), Some(frame)) => {
                self.engine.insert(frame, &symbols(&bindings)).map(drop)
            }
            (Step::Answer(bindings), None) => self.engine.derive(&symbols(&bindings)).map(drop),
            (Step::Call(predicate, arguments, then), _) => {
                self.call(predicate, &arguments, then, owner)
            }
            (Step::Assert(predicate, fact), _) => self.change(predicate, &fact, Change::Added),
            (Step::Throw, _) => Err(Error::Write),
        })
    }

    fn call(
        &mut self,
        predicate: usize,
        arguments: &[i64],
        then: Then,
        owner: Owner,
    ) -> Result<()> {
        let (table, reader) = (self.handle(predicate), Reader::Generator(owner.0));
        self.words += 1;
        let word = self.words;
        let taken = if owner.1.is_none() && self.engine.is_monotonic(table)? {
            self.engine.wait_for(table, &symbols(arguments), word)?
        } else if self.predicates[predicate].clauses.is_none() {
            self.engine.read_facts(reader, table, Some(&symbols(arguments)))?;
            return self
                .facts(predicate, arguments)
                .iter()
                .try_for_each(|it| self.run(then(it), owner));
        } else {
            let mut cursor = self.start(reader, predicate, arguments)?;
            self.held.push(cursor.into());
            let mut read = Ok(());
            while read.is_ok()
                && let Some(answer) = self.next(&mut cursor)
            {
                read = self.run(then(&answer), owner);
            }
            self.held.pop();
            read?;
            self.engine.peek(cursor)? == Peek::Wait
                && self.engine.suspend(Some(owner.0), cursor, word)?.is_some()
        };
        self.kept.extend(taken.then_some((word, (then, owner))));
        Ok(())
    }
}
